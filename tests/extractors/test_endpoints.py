"""Endpoints that misbehave. A real server answers; a proxy adds the faults that it will not produce on demand."""

import base64
import hashlib
import json
import re
import ssl
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

import pytest
import trustme
from SPARQLWrapper import SPARQLWrapper

import dllearn
from extractors.fragment.extractor import Extraction
from extractors.fragment.plan import Plan
from extractors.http.network import pause_after
from extractors.sources.file import file_source
from tests.support import servers
from tests.support.fragments import comparable
from tests.support.servers import hosted
from tests.support.shared import GREEKS
from tests.support.web import RESULTS, Reply, forward, serve, spoiling, with_rows

THINKERS = [f"http://example.org/greeks/{name}" for name in ("Plato", "Aristotle", "Thales", "Euclid", "Pyrrho")]
EXPECTED = comparable(file_source(GREEKS).acquire(THINKERS).tuples)


@pytest.fixture(scope="module")
def greeks(oxigraph):
    return hosted(oxigraph, GREEKS)


@pytest.fixture
def real(greeks):
    return partial(forward, greeks["url"])


@pytest.fixture
def connect(greeks):
    """Opens a site as the endpoint. Its pauses are recorded in `slept`, and not taken."""

    def open_site(site, cache=True, **keys):
        source = dllearn.open_source({**greeks, "url": site.url + "/sparql", **keys}, cache=cache)
        source.slept = []
        source.endpoint.network.sleep = source.slept.append
        return source

    return open_site


def fetched(source):
    return comparable(source.acquire(THINKERS).tuples)


def first_then(faulty, real, times=1):
    numbers = count()
    return lambda request: faulty(request) if next(numbers) < times else real(request)


def test_requests_are_form_posts_with_the_filters_in_them(real, greeks):
    with serve(real) as site:
        keys = {"depth": 1, "exclude_predicates": ["http://example.org/greeks/work"], "literals": False}
        dllearn.extract(
            source={**greeks, "url": site.url, "contact": "me@example.org"}, positive=THINKERS, fragment=keys
        )
    first = site.requests[0]
    assert (first.method, first.headers["Accept"]) == ("POST", RESULTS["Content-Type"])
    assert re.fullmatch(r"dllearn/[\d.]+ \(me@example.org\) python-requests/[\d.]+", first.headers["User-Agent"])
    assert "gzip" in first.headers["Accept-Encoding"]
    assert "greeks/work" in first.query and "!isLiteral(?o)" in first.query
    assert b"timeout=" not in first.body and b"output=" not in first.body


def test_a_silent_row_cap(real, connect):
    with serve(lambda request: with_rows(real(request), lambda rows: rows[:7])) as site:
        assert fetched(connect(site)) == EXPECTED


def test_pages_that_ignore_their_offset_are_no_answer(real, connect):
    def stuck(request):
        request.body = re.sub(rb"OFFSET\+\d+", b"OFFSET+0", request.body)
        return with_rows(real(request), lambda rows: rows[:7])

    with serve(stuck) as site, pytest.raises(dllearn.SourceError, match=r"counted \d+ rows, but its pages held 7"):
        fetched(connect(site))


FAULTS = {
    "unmarked anytime": lambda reply: with_rows(reply, lambda rows: rows[:4]),
    "S1TAT": lambda reply: Reply(200, with_rows(reply, lambda _: []).body, {**RESULTS, "X-SQL-State": "S1TAT"}),
    "206": lambda reply: Reply(206, with_rows(reply, lambda _: []).body, RESULTS),
    "S1T00": lambda _: Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out"),
    "too costly": lambda _: Reply(500, b"Virtuoso 42000 Error The estimated execution time 9 exceeds the limit of 1"),
    "cut body": lambda reply: Reply(200, reply.body, RESULTS, "cut"),
    "cut JSON": lambda reply: Reply(200, reply.body[:300], RESULTS),
    "Oxigraph": lambda reply: Reply(200, reply.body[:300] + b"The SPARQL operation has been cancelled", RESULTS),
    "Fuseki": lambda reply: Reply(200, reply.body[:300] + b"\n##  Query cancelled due to timeout", RESULTS),
    "QLever": lambda reply: Reply(200, reply.body[:300] + b"\n!!!!>># An error has occurred: memory", RESULTS),
    "Wikidata": lambda reply: Reply(
        200, reply.body[:300] + b"SPARQL-QUERY: x\njava.util.concurrent.TimeoutException", RESULTS
    ),
    "reset": lambda _: Reply(fault="reset"),
    "502": lambda _: Reply(502),
    "504": lambda _: Reply(504),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_spoilt_answer_is_fetched_again_and_never_cached(real, connect, fault):
    with serve(first_then(lambda request: FAULTS[fault](real(request)), real)) as site:
        assert fetched(connect(site)) == EXPECTED
        asked = len(site.requests)
        assert fetched(connect(site)) == EXPECTED
        assert len(site.requests) == asked > 1


@pytest.mark.parametrize("fault", sorted(FAULTS.keys() - {"unmarked anytime"}))
def test_a_lasting_fault_is_an_error(real, connect, fault):
    with serve(lambda request: FAULTS[fault](real(request))) as site, pytest.raises(dllearn.SourceError) as raised:
        fetched(connect(site))
    assert site.url in str(raised.value)
    assert fault != "QLever" or "memory" in str(raised.value)


@pytest.mark.parametrize("how", ["refuses", "stalls"])
def test_a_batch_that_times_out_is_halved_and_not_sent_again(real, connect, how):
    def choosy(request):
        if sum(name in request.query for name in THINKERS) <= 2:
            return real(request)
        time.sleep(0.6 if how == "stalls" else 0)
        return FAULTS["S1T00"](None)

    with serve(choosy) as site:
        assert fetched(connect(site, timeout=0.4)) == EXPECTED
    asked = [request.query for request in site.requests]
    assert len(set(asked)) == len(asked)
    assert [size for query in asked if (size := sum(name in query for name in THINKERS)) > 2] == [5, 3]


def test_a_real_timeout():
    with servers.oxigraph("--timeout-s", "1") as server:
        source = dllearn.open_source(hosted(server, GREEKS))
        with pytest.raises(dllearn.SourceError, match=r"broke off|too costly"):
            source.endpoint.query("SELECT ?b { ?a ?b ?c LATERAL { ?d ?e ?f LATERAL { ?g ?h ?i } } }", 30)


def test_retry_after_is_kept_and_other_pauses_grow(real, connect):
    replies = iter([Reply(429, headers={"Retry-After": "7"}), Reply(429), Reply(503), Reply(503)])
    with serve(lambda request: next(replies, None) or real(request)) as site:
        source = connect(site)
        assert fetched(source) == EXPECTED
    assert source.slept[:2] == [7, 60]
    assert source.slept[2] < source.slept[3]
    assert pause_after(0, 503, "Wed, 21 Oct 2015 07:28:00 GMT") == 0


def test_a_ban_is_not_waited_out(connect):
    with serve(lambda _: Reply(429, headers={"Retry-After": "86400"})) as site:
        with pytest.raises(dllearn.SourceError, match="pause of 86400 s"):
            fetched(connect(site))
        assert len(site.requests) == 1


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (
            Reply(200, b"<html><b>Go away</b></html>", {"Content-Type": "text/html"}),
            "text/html, not SPARQL JSON.*Go away",
        ),
        (Reply(404), "answered 404.*address of the SPARQL endpoint"),
        (Reply(401), "wants credentials"),
        (Reply(400, b"Virtuoso 37000 Error SP030: syntax error"), "answered 400: Virtuoso 37000"),
        (Reply(302, headers={"Location": "/sparql"}), "redirects in a circle"),
        (Reply(302, headers={"Location": "file:///data"}), "not an http or https URL"),
    ],
)
def test_what_is_no_endpoint(connect, reply, message):
    with serve(lambda _: reply) as site, pytest.raises(dllearn.SourceError, match=message):
        fetched(connect(site))


@pytest.mark.parametrize("status", [301, 302, 303, 307])
def test_a_redirect_keeps_the_post_but_not_the_credentials(real, connect, monkeypatch, status):
    monkeypatch.setenv("DLLEARN_TOKEN", "sesame")
    with serve(real) as other, serve(lambda _: Reply(status, headers={"Location": other.url})) as site:
        assert fetched(connect(site, auth="bearer")) == EXPECTED
    assert site.requests[0].headers["Authorization"] == "Bearer sesame"
    assert other.requests[0].method == "POST"
    assert "Authorization" not in other.requests[0].headers


def guarded(scheme, real):
    def md5(text):
        return hashlib.md5(text.encode()).hexdigest()

    def answer(request):
        given = request.headers.get("Authorization", "")
        fields = dict(re.findall(r'(\w+)="?([^",]*)', given))
        middle = ":".join(fields.get(name, "") for name in ("nonce", "nc", "cnonce", "qop"))
        right = {
            "basic": given == "Basic " + base64.b64encode(b"ali:sesame").decode(),
            "bearer": given == "Bearer sesame",
            "digest": fields.get("response") == md5(f"{md5('ali:cave:sesame')}:{middle}:{md5('POST:/sparql')}"),
        }[scheme]
        challenge = {"WWW-Authenticate": 'Digest realm="cave", nonce="n", qop="auth"'}
        return real(request) if right else Reply(401, f"you sent {given}".encode(), challenge)

    return answer


@pytest.mark.parametrize("scheme", ["basic", "digest", "bearer"])
def test_credentials(real, connect, monkeypatch, cache_dir, scheme):
    for name, value in (("USERNAME", "ali"), ("PASSWORD", "sesame"), ("TOKEN", "sesame")):
        monkeypatch.setenv(f"DLLEARN_{name}", value)
        monkeypatch.setenv(f"DLLEARN_OTHER_{name}", "barley")
    with serve(guarded(scheme, real)) as site:
        assert fetched(connect(site, auth=scheme)) == EXPECTED
        for keys in ({}, {"auth": scheme, "account": "other"}):  # Neither is served from the first user's cache.
            with pytest.raises(dllearn.SourceError, match="401") as raised:
                fetched(connect(site, **keys))
    assert not re.search("barley|YmFybGV5", str(raised.value))
    assert not any(re.search(b"sesame|YWxpOnNlc2FtZQ", file.read_bytes()) for file in cache_dir.iterdir())


def test_a_configured_wrapper_is_used_and_left_as_it_was(real, greeks):
    with serve(guarded("digest", real)) as site:
        wrapper = SPARQLWrapper(site.url + "/sparql", defaultGraph=greeks["graph"], agent="mine/1")
        wrapper.setHTTPAuth("DIGEST")
        wrapper.setCredentials("ali", "sesame")
        wrapper.addCustomHttpHeader("X-Key", "k")
        before = json.dumps(vars(wrapper), default=str)
        assert fetched(dllearn.open_source(wrapper)) == EXPECTED
    assert (site.requests[-1].headers["User-Agent"], site.requests[-1].headers["X-Key"]) == ("mine/1", "k")
    assert json.dumps(vars(wrapper), default=str) == before


def test_credentials_come_from_the_environment_only():
    with pytest.raises(dllearn.InputError, match="DLLEARN_USERNAME") as raised:
        dllearn.open_source("http://ali:sesame@127.0.0.1:9/sparql")
    assert "sesame" not in str(raised.value)
    with pytest.raises(dllearn.InputError, match="needs the environment variable DLLEARN_TOKEN"):
        dllearn.open_source({"url": "http://127.0.0.1:9/sparql", "auth": "bearer"})


@pytest.mark.parametrize("by", ["key", "environment"])
def test_a_proxy(real, greeks, monkeypatch, by):
    with serve(real) as proxy:
        keys = {"proxy": proxy.url} if by == "key" else monkeypatch.setenv("HTTP_PROXY", proxy.url) or {}
        assert fetched(dllearn.open_source({**greeks, "url": "http://endpoint.invalid/sparql", **keys})) == EXPECTED
    assert proxy.requests[0].path == "http://endpoint.invalid/sparql"


def test_a_ca_bundle(real, connect, tmp_path):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with serve(real, tls) as site:
        with pytest.raises(dllearn.SourceError, match="ca_bundle"):
            fetched(connect(site))
        assert fetched(connect(site, ca_bundle=tmp_path / "ca.pem")) == EXPECTED


def test_labels_that_mean_nothing_outside_one_reply(oxigraph, turtle, connect):
    text = " ".join(f":s{n} :p [ :q [ :r [ :v {n} ] ] ], ( 1 2 {n} ) ." for n in range(12))
    path, subjects = (
        turtle(text + " :s0 :loop _:a . _:a :next _:b . _:b :next _:a ."),
        [f"http://example.org/s{n}" for n in range(12)],
    )
    keys = hosted(oxigraph, path)

    def relabelled(rows):
        labels = {}
        for term in (term for row in rows[:40] for term in row.values() if term["type"] == "bnode"):
            term["value"] = labels.setdefault(term["value"], f"b{len(labels)}")
        return rows[:40]

    with serve(lambda request: with_rows(forward(keys["url"], request), relabelled)) as site:
        found = connect(site, graph=keys["graph"]).acquire(subjects)
    assert comparable(found.tuples) == comparable(file_source(path).acquire(subjects).tuples)
    assert found.cut == []


def test_spoilt_replies_never_shrink_a_fragment(real, connect):
    expected = comparable(Extraction(file_source(GREEKS), Plan()).run(THINKERS).graph)
    remembered = {}

    def quick(request):
        return remembered.get(request.body) or remembered.setdefault(request.body, real(request))

    def run(seed):
        with serve(spoiling(quick, seed, stall=1.0)) as site:
            try:
                gathered = Extraction(connect(site, cache=False, timeout=0.7), Plan()).run(THINKERS)
            except dllearn.SourceError as error:
                assert site.url in str(error)
                return False
        assert (comparable(gathered.graph), gathered.cut) == (expected, set())
        return True

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(run, range(100))) >= 90


@pytest.mark.parametrize("scheme", ["basic", "bearer"])
@pytest.mark.parametrize("status", [200, 400])
def test_echoed_credentials_stay_out_of_messages(connect, monkeypatch, scheme, status):
    for name, value in (("USERNAME", "ali"), ("PASSWORD", "sesame"), ("TOKEN", "sesame")):
        monkeypatch.setenv(f"DLLEARN_{name}", value)
    with serve(lambda request: Reply(status, request.headers["Authorization"].encode())) as site:
        source = connect(site, auth=scheme)
        with pytest.raises(dllearn.SourceError, match=r"(Basic|Bearer) \*\*\*"):
            fetched(source)


@pytest.mark.parametrize("seconds", [30, 3600])
def test_retry_after_also_holds_for_the_next_query(connect, seconds):
    with serve(lambda _: Reply(429, headers={"Retry-After": seconds})) as site:
        source = connect(site, retries=0)
        for _ in range(2):
            with pytest.raises(dllearn.SourceError):
                fetched(source)
    assert (len(site.requests), [round(each, -1) for each in source.slept]) == ((2, [30]) if seconds == 30 else (1, []))
