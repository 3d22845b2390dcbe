"""Each server's way of saying that a query was too much for it."""

import json
from contextlib import suppress
from functools import partial

import pytest

import dllearn
from extractors.dialects import DIALECTS
from extractors.http.failures import TimedOutError
from tests.support import servers
from tests.support.servers import hosted
from tests.support.shared import GREEKS
from tests.support.web import Reply, forward, serve

EX = "http://example.org/greeks/"
#: Longer than the start of a message that is shown, and with words of its own that look like a server's.
QUERY = "SELECT * { <urn:timeout> ?p 'timed out' } #" + "." * 9000
#: By server: its reply, and the reason that has to reach the user.
LATE = {
    "Wikidata": (
        Reply(500, f"SPARQL-QUERY: queryStr={QUERY}\njava.util.concurrent.TimeoutException\n".encode()),
        "TimeoutE",
    ),
    "QLever": (
        Reply(429, json.dumps({"query": QUERY, "exception": "Operation timed out."}).encode()),
        "Operation timed",
    ),
    "QLever's memory": (Reply(500, b'{"exception": "Tried to allocate 9 GB"}'), "allocate 9 GB"),
    "Fuseki": (Reply(503, b"Query timed out"), "Query timed out"),
    "Fuseki, without a word": (Reply(503, headers={"Fuseki-Request-Id": "7"}), "503"),
    "RDF4J": (Reply(503, b"Query evaluation took too long"), "took too long"),
    "Neptune": (Reply(500, b'{"code": "TimeLimitExceededException"}'), "TimeLimitExceeded"),
    "Virtuoso": (Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out"), "SR171"),
    "a gateway": (Reply(504, b"<html><h1>Gateway Time-out</h1></html>"), "Gateway Time-out"),
    "an unknown server": (Reply(500, b"execution time limit reached"), "time limit"),
}


def opened(site, **keys):
    source = dllearn.open_source({"url": site.url, **keys}, cache=False)
    source.slept = []
    source.network.sleep = source.slept.append
    return source


@pytest.mark.parametrize("server", LATE)
def test_a_time_out_is_neither_waited_out_nor_sent_again(server):
    reply, reason = LATE[server]
    with serve(lambda _: reply) as site:
        source = opened(site)
        for _ in range(2):
            with pytest.raises(TimedOutError, match=f"the query to count the sheep failed: {site.url}.*{reason}"):
                source.endpoint.query(QUERY, purpose="count the sheep")
    assert (len(site.requests), source.slept) == (1, [])


@pytest.mark.parametrize(
    ("reply", "keys", "is_late"),
    [
        (Reply(503), {}, False),
        (Reply(503), {"dialect": "RDF4J"}, True),
        (Reply(503, headers={"Retry-After": "1"}), {"dialect": "rdf4j"}, False),
        (Reply(429), {"dialect": "qlever"}, True),
        (Reply(429), {"dialect": "blazegraph"}, False),
        (Reply(500, f"Cannot run {QUERY}".encode()), {}, False),
    ],
)
def test_the_dialect_says_what_a_bare_status_means(reply, keys, is_late):
    with serve(lambda _: reply) as site, pytest.raises(dllearn.SourceError) as raised:
        opened(site, **keys).endpoint.query(QUERY)
    assert isinstance(raised.value, TimedOutError) == is_late


def test_an_unknown_dialect():
    with pytest.raises(dllearn.InputError, match=r"unknown dialect 'jena'. The dialects are blazegraph, fuseki"):
        dllearn.open_source({"url": "http://127.0.0.1:9/", "dialect": "jena"})


def test_a_server_is_known_by_its_replies_and_then_from_the_cache(server, request):
    keys, name = hosted(server, GREEKS), request.node.callspec.id
    (source := dllearn.open_source(keys)).acquire([EX + "Plato"])
    assert source.dialect() is dllearn.open_source(keys, offline=True).dialect() is DIALECTS[name]


def test_a_real_time_out_on_jena(jena):
    with servers.jena(max_seconds=1) as server, pytest.raises(TimedOutError, match="Query timed out"):
        dllearn.open_source(hosted(server, GREEKS)).select("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }")


def test_only_an_example_has_to_come(oxigraph):
    greeks = hosted(oxigraph, GREEKS)

    def choosy(request):
        return LATE["Fuseki"][0] if "Socrates" in request.query else forward(greeks["url"], request)

    with serve(choosy) as site:
        extract = partial(dllearn.extract, source={**greeks, "url": site.url})
        fragment = extract(positive=[EX + "Plato"])
        with pytest.raises(dllearn.SourceError, match=r"the query to fetch the facts .* Query timed out"):
            extract(positive=[EX + "Socrates"])
    assert [(each["resource"], each["reason"]) for each in fragment.cut] == [
        (EX + "Socrates", "the server did not answer in time")
    ]
    assert (fragment.individuals > 5, len(fragment.warnings)) == (True, 2)


def test_a_server_that_does_nothing_in_time_is_soon_left_alone():
    with serve(lambda _: LATE["Fuseki"][0]) as site, suppress(TimedOutError):
        opened(site).acquire([f"{EX}{number}" for number in range(4000)])
    assert len(site.requests) <= 11


def test_a_whole_reply_is_evaluated_once(virtuoso):
    greeks = hosted(virtuoso, GREEKS)
    with serve(partial(forward, greeks["url"])) as site:
        assert len(opened(site, graph=greeks["graph"]).select("SELECT * { ?s ?p ?o }")) > 500
    assert [each.query.count("?s ?p ?o") for each in site.requests] == [1]


def test_a_pause_that_outlasts_the_run_is_kept(oxigraph):
    greeks = hosted(oxigraph, GREEKS)

    def answer(request):
        return Reply(429, headers={"Retry-After": 120}) if site.requests[3:] else forward(greeks["url"], request)

    with serve(answer) as site:
        result = dllearn.learn(
            source={**greeks, "url": site.url}, positive=[EX + "Plato", EX + "Xenophon"], max_seconds=60
        )
    assert len(site.requests) == 4 and [each for each in result.warnings if "max_seconds" in each]
