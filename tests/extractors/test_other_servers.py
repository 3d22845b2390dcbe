"""Servers that want a GET, XML or headers; a simple engine; and a user's own query."""

from dataclasses import replace
from functools import partial
from urllib.parse import urlsplit

import pytest
import rdflib

import dllearn
from extractors.http.results import read_reply
from extractors.sources.file import file_source
from tests.support.fragments import comparable
from tests.support.servers import hosted
from tests.support.shared import GREEKS
from tests.support.web import RESULTS, Reply, forward, serve, with_rows

EX, XML = "http://example.org/greeks/", "application/sparql-results+xml"
PUPILS = {"positive": [EX + name for name in ("Plato", "Xenophon", "Aristippus")], "cache": False}
LEARNED = f"<{EX}teacher> value <{EX}Socrates>"


@pytest.fixture(scope="module")
def greeks(server):
    return hosted(server, GREEKS)


@pytest.mark.parametrize("refusal", [Reply(405), Reply(501), Reply(400, b"Missing query parameter")])
def test_a_server_that_takes_only_get(greeks, refusal):
    def answer(request):
        form, headers = (
            urlsplit(request.path).query,
            {**request.headers, "Content-Type": "application/x-www-form-urlencoded"},
        )
        if request.method == "POST" or len(form) > 8000:
            return refusal if request.method == "POST" else Reply(414)
        return forward(greeks["url"], replace(request, body=form.encode(), headers=headers))

    with serve(answer) as site:
        source = {**greeks, "url": site.url}
        assert dllearn.learn(source=source, **PUPILS).best.manchester == LEARNED
        assert [each.method for each in site.requests].count("POST") == 1
        names = [EX + "Plato", *(f"{EX}nobody{number}" for number in range(400))]
        assert list(dllearn.open_source(source).acquire(names).tuples) == names[:1]
    assert max(len(each.path) for each in site.requests) < 8000


@pytest.mark.parametrize("refuses", [True, False])
def test_a_server_that_gives_only_xml(server, turtle, refuses):
    path = turtle(':x :p :y, "a <b> & é"@de, "7"^^xsd:integer, "", "two\\nlines", [ :q 1.5 ] .')
    keys = hosted(server, path)

    def answer(request):
        if refuses and request.headers["Accept"] != XML:
            return Reply(406)
        return forward(keys["url"], replace(request, headers={**request.headers, "Accept": XML}))

    with serve(answer) as site:
        found = dllearn.open_source(source := {**keys, "url": site.url}).acquire(names := ["http://example.org/x"])
        assert [dllearn.query(f"ASK {{ ?s ?p {each} }}", source=source).boolean for each in (7, 8)] == [True, False]
    assert comparable(found.tuples) == comparable(file_source(path).acquire(names).tuples)


def test_odd_xml():
    start = '<sparql xmlns="http://www.w3.org/2005/sparql-results#"><results><result><binding name="x"><literal>'
    whole = f"{start}a&#1;\x02&#xA;</literal></binding></result></results></sparql>".encode()
    assert read_reply("it", {}, whole).rows[0]["x"].lexical == "a\x01\x02\n"
    with pytest.raises(dllearn.SourceError, match="broke off"):
        read_reply("it", {}, whole.removesuffix(b"</results></sparql>"))
    with pytest.raises(dllearn.SourceError, match="not SPARQL JSON or XML"):
        read_reply("it", {}, b'<!DOCTYPE sparql [<!ENTITY a "b">]>' + whole)


def test_headers(oxigraph, monkeypatch, cache_dir, tmp_path):
    greeks, task = hosted(oxigraph, GREEKS), tmp_path / "task.yaml"

    def guarded(request):
        key = request.headers["X-Api-Key"]
        return forward(greeks["url"], request) if key == "key sesame" else Reply(400, f"{key} is wrong".encode())

    with serve(guarded) as site:
        headers = '{X-Api-Key: "key ${DLLEARN_KEY}", Time-Limit: 5}'
        task.write_text(f"source:\n  url: {site.url}\n  graph: {greeks['graph']}\n  headers: {headers}")
        monkeypatch.setenv("DLLEARN_KEY", "sesame")
        with dllearn.Dialogue(task, positive=PUPILS["positive"]) as dialogue:
            assert dialogue.result.best.manchester == LEARNED and "sesame" not in dialogue.to_yaml()
        monkeypatch.setenv("DLLEARN_KEY", "barley")
        with pytest.raises(dllearn.SourceError, match=r"key \*\*\* is wrong"):
            dllearn.learn(task, positive=PUPILS["positive"])
    assert site.requests[0].headers["Time-Limit"] == "5"
    assert not any(b"sesame" in file.read_bytes() for file in cache_dir.iterdir())


def test_headers_do_not_follow_a_redirect_elsewhere():
    with serve(lambda _: Reply(400)) as other, serve(lambda _: Reply(307, headers={"Location": other.url})) as site:
        with pytest.raises(dllearn.SourceError):
            dllearn.open_source({"url": site.url, "headers": {"X-Team": "blue"}}).acquire([EX])
        keys = {"type": "linked-data", "url": site.url, "headers": {"X-Team": "blue"}, "allow_hosts": "127.0.0.1"}
        dllearn.open_source(keys).acquire([site.url + "/thing"])
    assert [[request.headers.get("X-Team") for request in each.requests] for each in (site, other)] == [
        ["blue"] * 2,
        [None] * 2,
    ]


@pytest.mark.parametrize(
    ("headers", "message"),
    [
        ({"Authorization": "Bearer sesame"}, "carries a secret"),
        ({"X-Api-Key": "sesame"}, "carries a secret"),
        ({"X-Api-Key": "${HOME}"}, "begin with DLLEARN_"),
        ({"X-Api-Key": "${DLLEARN_NONE}"}, "needs the environment variable DLLEARN_NONE"),
        ({"X-Team": "sesame\r\nX-Other: b"}, "cannot stand in an HTTP header"),
        ({"X Team": "a"}, "cannot be the name"),
        ({"Host": "elsewhere"}, "cannot be set"),
    ],
)
def test_bad_headers(headers, message):
    with pytest.raises(dllearn.InputError, match=message) as raised:
        dllearn.open_source({"url": "http://127.0.0.1:9/", "headers": headers})
    assert "sesame" not in str(raised.value)


def test_the_contact_may_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("DLLEARN_CONTACT", "me@example.org")
    with serve(lambda _: Reply(400)) as site, pytest.raises(dllearn.SourceError):
        dllearn.open_source(site.url).acquire([EX])
    assert " (me@example.org) " in site.requests[0].headers["User-Agent"]


def test_blank_nodes_on_a_simple_engine(turtle):
    """rdflib matches each side of a join on its own, which among the other triples here would take minutes."""
    text = ":A owl:equivalentClass [ owl:unionOf ( :B :C :D [ owl:onProperty :r ; owl:hasValue :x ] ) ] ."
    graph = rdflib.Graph().parse(path := turtle(text + " ".join(f":s{n} :p :o{n} ." for n in range(5000))))
    with serve(lambda request: Reply(200, graph.query(request.query).serialize(format="json"), RESULTS)) as site:
        found = dllearn.open_source(site.url).acquire(names := ["http://example.org/A"])
    assert (comparable(found.tuples), found.cut) == (comparable(file_source(path).acquire(names).tuples), [])


def test_blank_nodes_that_do_not_come_are_reported_as_cut(oxigraph, turtle):
    keys = hosted(oxigraph, turtle(":x :p [ :q 1 ] ; :r :y ."))
    with serve(lambda each: Reply(504) if "isBlank" in each.query else forward(keys["url"], each)) as site:
        found = dllearn.open_source({**keys, "url": site.url}).acquire(["http://example.org/x"])
    assert found.tuples == {"http://example.org/x": {("http://example.org/r", "http://example.org/y")}}
    assert [cut.predicate for cut in found.cut] == ["http://example.org/p"]
    assert dllearn.cache_info()["entries"] == 0


def test_a_secret_is_masked_in_messages_but_not_in_data(monkeypatch):
    monkeypatch.setenv("DLLEARN_KEY", "sesame")
    data = b'\xef\xbb\xbf{"results": {"bindings": [{"x": {"type": "literal", "value": "sesame oil"}}]}}'
    replies = iter([data, b'{"error": "bad key sesame"}'])
    with serve(lambda _: Reply(200, next(replies), RESULTS)) as site:
        endpoint = dllearn.open_source({"url": site.url, "headers": {"X-Key": "${DLLEARN_KEY}"}}).endpoint
        assert endpoint.query("SELECT ?x {}").rows[0]["x"].lexical == "sesame oil"
        with pytest.raises(dllearn.SourceError, match=r"bad key \*\*\*"):
            endpoint.query("SELECT ?x {}")


def test_an_answer_stands_though_the_row_cap_cannot_be_found(virtuoso):
    text = f"SELECT ?x {{ ?x a <{EX}Mathematician> }}"
    assert len(dllearn.query(text, source=hosted(virtuoso, GREEKS), fragment={"max_requests": 1}).rows) == 12


@pytest.mark.parametrize(
    "text",
    [
        "SELECT ?x FROM <GRAPH> { ?x a <http://example.org/greeks/Mathematician> }",
        "# ASK, or INSERT?\nSELECT ?x (RAND() AS ?chance) { ?x a <http://example.org/greeks/Mathematician> }",
        "PREFIX ask: <http://example.org/greeks/>\nSELECT ?x { ?x a ask:Mathematician } ORDER BY DESC(?x)",
    ],
)
def test_a_query_is_sent_as_written_and_cached(greeks, text):
    text = text.replace("GRAPH", greeks["graph"])
    with serve(partial(forward, greeks["url"])) as site:
        ask = partial(dllearn.query, source={**greeks, "url": site.url})
        rows, is_true = ask(text).rows, ask("ASK { ?s ?p ?o }").boolean
    assert len(rows) == 12 and site.requests[0].query == text
    assert not [each for each in site.requests[1:] if "Mathematician" in each.query]
    assert (ask(text, offline=True).rows, ask("ASK { ?s ?p ?o }", offline=True).boolean) == (rows, is_true)


def test_what_only_the_server_knows_is_left_to_it():
    text = 'SELECT ?xLabel { ?x wdt:P31 ?c SERVICE wikibase:label { bd:serviceParam wikibase:language "en" } }'
    body = b'{"head": {"vars": ["xLabel"]}, "results": {"bindings": [{"xLabel": {"type": "uri", "value": "a:b"}}]}}'
    with serve(lambda _: Reply(200, body, RESULTS)) as site:
        assert dllearn.query(text, source=site.url).rows == [{"xLabel": "a:b"}]
        for refused, message in (("INSERT DATA { <a:a> <a:b> 1 }", "never writes"), ("DESCRIBE <a:b>", "only SELECT")):
            with pytest.raises(dllearn.InputError, match=message):
                dllearn.query(refused, source=site.url)
    assert [each.query for each in site.requests] == [f"PREFIX wdt: <http://www.wikidata.org/prop/direct/>\n{text}"]


def test_a_query_that_the_server_cannot_read_is_bad_input(greeks):
    with pytest.raises(dllearn.InputError, match="answered 400"):
        dllearn.query("SELECT ?x { ?x a }", source=greeks)


@pytest.mark.parametrize("is_announced", [True, False])
def test_repeated_rows_past_the_cap(capped_virtuoso, is_announced):
    keys = hosted(capped_virtuoso, GREEKS)
    with serve(lambda each: (forward if is_announced else unannounced)(keys["url"], each)) as site:
        ask = partial(dllearn.query, source=site.url, inference="none")
        found = ask(f"SELECT ?c FROM <{keys['graph']}> {{ ?x a ?c }}").rows
        assert len(ask(f"SELECT ?c FROM <{keys['graph']}> {{ ?x a ?c }} LIMIT 37").rows) == 37
        with pytest.raises(dllearn.SourceError, match="cuts the rows off at 37"):
            ask(f"SELECT ?c (RAND() AS ?r) FROM <{keys['graph']}> {{ ?x a ?c }}")
    whole = dllearn.query("SELECT ?c { ?x a ?c }", source=GREEKS, inference="none").rows
    assert sorted(row["c"] for row in found) == sorted(row["c"] for row in whole)


def unannounced(url, request):
    return with_rows(forward(url, request), list)
