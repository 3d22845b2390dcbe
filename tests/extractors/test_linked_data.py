import socket
import threading
import time
from itertools import pairwise

import pytest

import dllearn
from extractors.http import addresses
from extractors.sources.file import file_source
from tests.support.generated import EX
from tests.support.shared import GREEKS
from tests.support.web import Reply, linked_data, serve

TURTLE = {"Content-Type": "text/turtle"}


def mirror(site, namespace=EX, **keys):
    return {"type": "linked-data", "rewrite": {namespace: site.url + "/"}, **keys}


def pages(**replies):
    return lambda request: replies.get(request.path[1:], Reply(404))


def says(text):
    return Reply(200, text.encode(), TURTLE)


def test_learning_from_linked_data_and_its_cache():
    task = {
        "positive": ["ex:Plato", "ex:Xenophon", "ex:Aristippus"],
        "negative": ["ex:Aristotle", "ex:Socrates", "ex:Thucydides", "ex:Diogenes"],
    }
    with serve(linked_data(file_source(GREEKS).graph)) as site:
        first, second = (
            dllearn.learn(source=mirror(site, "http://"), prefixes={"ex": EX + "greeks/"}, **task) for _ in range(2)
        )
    assert first.best.manchester == second.best.manchester == "ex:teacher value ex:Socrates"
    assert (first.best.verified, first.inference) == (None, "hierarchy")
    assert (first.fragment["requests"], second.fragment["requests"]) == (len(site.requests), 0)


def test_a_resource_keeps_the_iri_that_was_asked_for():
    document = says(f'<{EX}thing> <p> <other> . <{EX}other> <p> "not its to say" .')
    with serve(
        pages(
            thing=Reply(303, headers={"Location": "/hop"}),
            hop=Reply(301, headers={"Location": EX + "doc"}),
            doc=document,
        )
    ) as site:
        assert dllearn.open_source(mirror(site)).acquire([EX + "thing"]).tuples == {
            EX + "thing": {(EX + "p", EX + "other")}
        }
    assert all(request.headers["Accept"].startswith("text/turtle") for request in site.requests)


def test_hash_iris_share_one_request():
    with serve(pages(ns=says("<#a> <#p> 1 . <#b> <#p> 2 ."))) as site:
        assert len(dllearn.open_source(mirror(site)).acquire([EX + "ns#a", EX + "ns#b"]).tuples) == 2
    assert len(site.requests) == 1


def test_links_lead_across_knowledge_bases():
    here = pages(
        x=says("<x> <http://www.w3.org/2002/07/owl#sameAs> <http://other.example/x> ."), n=says("<n> a <City> .")
    )
    with serve(here) as one, serve(pages(x=says("<x> a <Capital> ."))) as other:
        source = {"type": "linked-data", "rewrite": {EX: one.url + "/", "http://other.example/": other.url + "/"}}
        result = dllearn.learn(
            source=source, positive=[EX + "x"], negative=[EX + "n"], inference="owl", learner={"constructors": ["and"]}
        )
    assert result.best.manchester == "<http://other.example/Capital>"


def test_bad_links_are_counted_and_do_not_end_the_run():
    site_map = pages(
        x=says(
            "<x> <http://www.w3.org/2002/07/owl#differentFrom> <dead>, <gone>, <page>, <broken>, <loop>, "
            "<down>, <good> ."
        ),
        page=Reply(200, b"<html></html>", {"Content-Type": "text/html; charset=utf-8"}),
        broken=says("<broken> <p"),
        loop=Reply(303, headers={"Location": "/loop"}),
        down=Reply(fault="reset"),
        good=says('<good> <http://www.w3.org/2000/01/rdf-schema#label> "good" .'),
    )
    with serve(site_map) as site:
        fragment = dllearn.extract(source=mirror(site, retries=1), positive=[EX + "x"])
    assert {cut["resource"].removeprefix(EX) for cut in fragment.cut} == {
        "dead",
        "gone",
        "page",
        "broken",
        "loop",
        "down",
    }
    assert fragment.triples == 8
    assert f"the fragment is cut short at <{EX}dead> and 1 more: its link is dead (404)" in fragment.warnings


def test_a_passing_failure_is_not_cached():
    replies = iter([Reply(500), Reply(429, headers={"Retry-After": "0"}), says("<x> <p> 1 .")])
    with serve(lambda _: next(replies)) as site:
        first, second = (dllearn.open_source(mirror(site)).acquire([EX + "x"]) for _ in range(2))
    assert (len(first.cut), len(second.tuples), second.cut) == (1, 1, [])


def test_look_ups_are_concurrent_and_bounded():
    active, seen, lock = 0, [], threading.Lock()

    def slow(_):
        nonlocal active
        with lock:
            active += 1
            seen.append(active)
        time.sleep(0.1)
        with lock:
            active -= 1
        return says("")

    with serve(slow) as site:
        dllearn.open_source(mirror(site, connections=3)).acquire([f"{EX}{number}" for number in range(15)])
    assert max(seen) == 3


def test_a_host_is_given_its_pauses():
    with serve(lambda _: says("")) as site:
        source, moments = dllearn.open_source(mirror(site, delay=100)), []
        source.network.sleep = moments.append
        source.acquire([f"{EX}{number}" for number in range(4)])
    assert all(later - earlier > 90 for earlier, later in pairwise(sorted(moments)))
    assert len(moments) == 4


@pytest.mark.parametrize(
    "address",
    [
        "10.0.0.1",
        "127.0.0.1",
        "169.254.1.1",
        "100.64.0.1",
        "0.0.0.0",
        "::1",
        "fd00::1",
        "::ffff:192.168.0.1",
        "64:ff9b::a00:1",
    ],
)
def test_a_private_address_is_refused(monkeypatch, address):
    monkeypatch.setattr(addresses, "resolve", lambda host, port: ["93.184.215.14", address])
    with pytest.raises(addresses.RefusedError, match="private address"):
        addresses.checked_address("http://inside.example/x", (), proxied=False)
    assert addresses.checked_address("http://inside.example/x", ["inside.example"], proxied=False) is None


def test_links_and_redirects_do_not_lead_inside(monkeypatch, tmp_path):
    monkeypatch.setattr(addresses, "resolve", lambda host, port: ["127.0.0.1"])
    with (
        serve(lambda _: says("</a> <p> 1 .")) as inside,
        serve(pages(hop=Reply(303, headers={"Location": inside.url + "/a"}))) as site,
    ):
        links = [inside.url + "/a", EX + "hop", (tmp_path / "x.ttl").as_uri()]
        found = dllearn.open_source(mirror(site)).acquire(links)
        assert ({cut.resource for cut in found.cut}, inside.requests) == (set(links), [])
        assert dllearn.open_source(mirror(site, allow_hosts=["127.0.0.1"])).acquire(links[:1]).tuples


def test_the_checked_address_is_the_one_connected_to(monkeypatch):
    monkeypatch.setattr(addresses, "resolve", lambda host, port: ["127.0.0.1"])
    monkeypatch.setattr(addresses, "is_public", lambda address: True)
    with serve(lambda _: says("</a> <p> 1 .")) as site:
        host = site.url.replace("http://127.0.0.1", "public.example")
        assert dllearn.open_source("linked-data").acquire([f"http://{host}/a"]).tuples
    assert site.requests[0].headers["Host"] == host


def test_an_unknown_host_is_a_dead_link(monkeypatch):
    def unknown(host, port):
        raise socket.gaierror

    monkeypatch.setattr(addresses, "resolve", unknown)
    with pytest.raises(dllearn.InputError, match=r"no triples about .*the host is unknown"):
        dllearn.extract(source="linked-data", positive=["http://nowhere.invalid/x"])


def test_credentials_stay_with_their_host(monkeypatch):
    monkeypatch.setenv("DLLEARN_TOKEN", "sesame")
    with serve(lambda _: says("")) as other, serve(lambda _: Reply(303, headers={"Location": other.url})) as site:
        dllearn.open_source(mirror(site, auth="bearer", url=site.url, allow_hosts=["127.0.0.1"])).acquire([EX + "x"])
    assert site.requests[0].headers["Authorization"] == "Bearer sesame"
    assert "Authorization" not in other.requests[0].headers


@pytest.mark.parametrize("document", ["", "<other> <s> <z> ."])
def test_a_document_that_says_nothing_proves_nothing(document):
    site_map = pages(p=says("<p> <r> <y> ."), n=says("<n> <r> <w> ."), y=says(document), w=says("<w> <s> <z> ."))
    with serve(site_map) as site:
        keys = {"constructors": ["some", "only", "not"]}
        result = dllearn.learn(source=mirror(site), positive=[EX + "p"], negative=[EX + "n"], learner=keys)
    assert result.best.accuracy == 0.5
    assert EX + "y" in {cut["resource"] for cut in result.fragment["cut"]}


def test_unknown_incoming_links_are_not_absent():
    symmetric = says("<knows> a <http://www.w3.org/2002/07/owl#SymmetricProperty> .")
    with serve(pages(p=says("<p> a <A> ."), n=says("<n> a <A> ; <knows> <y> ."), knows=symmetric)) as site:
        result = dllearn.learn(source=mirror(site), positive=[EX + "p"], negative=[EX + "n"], inference="owl")
    assert result.best.accuracy == 0.5


@pytest.mark.parametrize("kind", ["text/html", "text/plain", "application/xml"])
def test_an_example_that_is_a_web_page_is_bad_input_whatever_its_media_type(kind):
    page = Reply(200, b"<!DOCTYPE html><html></html>", {"Content-Type": kind})
    with serve(lambda _: page) as site, pytest.raises(dllearn.InputError, match="only a web page"):
        mirrors = dict.fromkeys(("http://", "https://"), site.url + "/")  # The other scheme is tried as well.
        dllearn.extract(source={"type": "linked-data", "rewrite": mirrors}, positive=[EX + "x"])
