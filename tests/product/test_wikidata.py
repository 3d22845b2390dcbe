"""Wikidata's names, as people write them."""

import pytest

import dllearn
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support.servers import hosted
from tests.support.web import Reply, forward, serve

WD = "http://www.wikidata.org/entity/"
DATA = f"""
@prefix wd: <{WD}> . @prefix wdt: <http://www.wikidata.org/prop/direct/> . @prefix schema: <http://schema.org/> .
wd:P17 rdfs:label "country"@en . wd:Q6256 rdfs:label "country"@en ; wdt:P279 wd:Q7275 .
wd:Q515 rdfs:label "city"@en . wd:Q11 rdfs:label "city"@en ; wdt:P31 wd:Q13 . wd:Q13 rdfs:label "magazine"@en .
wd:Q38 rdfs:label "Italy"@en ; wdt:P31 wd:Q6256 . wd:Q30 wdt:P31 wd:Q6256 .
wd:Q220 rdfs:label "Rome"@en ; schema:description "capital of Italy"@en, "Hauptstadt"@de ; wdt:P31 wd:Q515 ;
    wdt:P17 wd:Q38 .
wd:Q101 rdfs:label "Rome"@en ; wdt:P31 wd:Q515 ; wdt:P17 wd:Q30 . wd:Q490 wdt:P31 wd:Q515 ; wdt:P17 wd:Q38 .
wd:Q1 wdt:P19 wd:Q220 . wd:Q2 wdt:P19 wd:Q220 . wd:Q9 owl:sameAs wd:Q38 .
"""


@pytest.fixture
def task(host):
    """An endpoint is recognised by its data."""
    keys = host(DATA)
    return keys if isinstance(keys["source"], dict) else {**keys, "fragment": {"preset": "wikidata"}}


def test_properties_by_label_and_by_number(task):
    for text in ("country value Italy", "P17 value Q38", "wd:P17 value wd:Q9", "wd:Q515 and country value Italy"):
        found = dllearn.retrieve(text, **task)
        assert (found.instances, "wdt:P17" in found.manchester) == ([WD + "Q220", WD + "Q490"], True), text
    assert dllearn.retrieve("country some country", **task).count == 3
    assert dllearn.retrieve("inverse country some Thing", **task).count == 2


@pytest.mark.parametrize("limit", [None, 0])
def test_a_merged_item_is_not_listed_beside_its_target(turtle, limit):
    found = dllearn.retrieve("inverse P17 some Thing", source=turtle(DATA), limit=limit)
    assert (found.count, found.instances) == (2, [WD + "Q30", WD + "Q38"][:limit])


def test_a_filter_takes_a_property_by_number(task):
    keys = {**task, "fragment": {**task.get("fragment", {}), "exclude_predicates": ["P17"]}}
    assert "P17" in dllearn.learn(**task, positive=["Q220", "Q490"]).best.manchester
    assert "P17" not in dllearn.learn(**keys, positive=["Q220", "Q490"]).best.manchester


def test_namesakes_are_told_apart_with_the_best_known_first(task):
    with pytest.raises(dllearn.InputError, match=r"wd:Q220 \(Rome: capital of Italy\), wd:Q101 \(Rome: city\)\. Write"):
        dllearn.learn(**task, positive=["Rome"])


def test_pages_in_wikipedia_count_before_links(host):
    pages = "wd:Q101 <http://wikiba.se/ontology#sitelinks> 40 . wd:Q220 <http://wikiba.se/ontology#sitelinks> 3 ."
    with pytest.raises(dllearn.InputError, match=r"could be wd:Q101 .* wd:Q220"):
        dllearn.learn(**host(DATA + pages), positive=["Rome"])


def test_look_up(task):
    with open_workspace(load_task(task)) as workspace:

        def first(text, wants_classes):
            return workspace.graph().find(text, wants_classes, 5, workspace.terms.names)[0]

        assert (first("city", True)["iri"], first("city", False)["iri"]) == (WD + "Q515", WD + "Q11")
        assert first("Rome", False) == {"iri": WD + "Q220", "label": "Rome", "description": "capital of Italy"}


def test_an_endpoint_with_data_of_its_own_is_no_mirror(oxigraph, turtle):
    source = hosted(oxigraph, turtle(DATA + ":shop a :Shop ; :in wd:Q220 ."))
    assert dllearn.retrieve("<http://example.org/Shop>", source=source).count == 1
    assert dllearn.retrieve("wd:Q515", source=source).count == 3
    assert dllearn.retrieve("wd:Q515", source=source, fragment={"preset": "none"}).count == 0


def test_a_mirror_that_does_not_say_so(oxigraph, turtle):
    source = hosted(oxigraph, turtle(DATA))
    with serve(
        lambda each: Reply(500) if each.query.startswith("SELECT ?x { ?x <") else forward(source["url"], each)
    ) as site:
        found = dllearn.retrieve("wd:Q515", source={**source, "url": site.url})
    assert found.count == 3 and "whether it holds Wikidata" in found.warnings[0]


def test_natural_slips_get_a_hint(task):
    assert "write `PROPERTY value wd:Q38`" in dllearn.retrieve("country some Italy", **task).warnings[-1]
    assert [each for each in dllearn.retrieve("P31 value Q515", **task).warnings if "write just that class" in each]


def test_where_the_fetched_triples_do_not_show_it_the_source_decides(server, turtle):
    found = dllearn.explain("P31 value Q515", "Q220", source=hosted(server, turtle(DATA)))
    assert (found.member, found.verified, found.reasons, found.failed) == (True, False, [], [])
    assert found.message.startswith("By the source's own query engine, Rome is something")


def test_no_verdict_rests_on_links_that_did_not_come(oxigraph, turtle):
    source = hosted(oxigraph, turtle(DATA))

    def choosy(request):
        return Reply(504) if "?x0" in request.query or "(?o ?p)" in request.query else forward(source["url"], request)

    with serve(choosy) as site, pytest.raises(dllearn.SourceError, match=r"cannot be told.*cut short at wd:Q220"):
        dllearn.explain("inverse P19 min 2 Thing", "Q220", source={**source, "url": site.url})
