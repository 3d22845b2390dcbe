"""What accepting a suggestion exports."""

import pyoxigraph as ox

import dllearn
from dllearn.suggesting.review import review_of
from dllearn.workflows.suggest import suggested
from tests.support.generated import EX
from tests.support.servers import PREFIXES
from tests.support.town import BAKERS, MISSING, WRONG, town

WD, WDT = "http://www.wikidata.org/entity/", "http://www.wikidata.org/prop/direct/"


def reviewed(term, task):
    found = suggested(term, task, None, None, {}, for_review=True)
    return found, review_of(found)


def applied(review, text, graph=None):
    (store := ox.Store()).load(PREFIXES + text, ox.RdfFormat.TURTLE, to_graph=graph and ox.NamedNode(graph))
    for verb, items in (("delete", review["misfits"]), ("insert", review["candidates"])):
        store.update(f"{verb} DATA {{ {' '.join(triple for each in items for triple in each[verb])} }}")
    return store


def test_the_changes_make_the_members_those_of_the_definition(host):
    text = town(":Pastry rdfs:subClassOf :Baker . :p1 a :Pastry .")
    found, review = reviewed("ex:Baker", task := host(text))
    assert (found.misfits, found.candidates) == (WRONG, MISSING)
    assert [each.get("note") for each in review["misfits"]] == ["Person 1 also leaves Pastry", None]
    store = applied(review, text, task["source"]["graph"] if isinstance(task["source"], dict) else None)
    members = store.query(
        f"SELECT ?x {{ ?x a/<http://www.w3.org/2000/01/rdf-schema#subClassOf>* <{EX}Baker> }}",
        use_default_graph_as_union=True,
    )
    assert {row["x"].value for row in members} == BAKERS
    assert not any("quick" in each for each in review["misfits"] + review["candidates"])


def test_a_member_by_inference_has_no_triple_to_delete(turtle):
    found, review = reviewed("Baker", {"source": turtle(town(":kneads rdfs:domain :Baker . :p5 :kneads :Clay ."))})
    item = review["misfits"][found.misfits.index(EX + "p5")]
    assert (item["delete"], item["note"]) == ([], "no triple states that Person 5 is in Baker, so none can be deleted")


def test_a_change_that_does_more_or_less_than_it_seems_has_a_note(turtle):
    more = ":kneads rdfs:domain :Baker . :p2 :kneads :Clay . :odd a :Baker ; :sells :Nails . "
    more += ":Mayor owl:disjointWith :Baker . :p12 a :Mayor ."
    found, review = reviewed("Baker", {"source": turtle(town(more))})
    assert found.disjoint_candidates == MISSING[:1]
    assert [each.get("note") for each in review["misfits"] + review["candidates"]] == [
        "odd also leaves Person",
        None,
        "by the ontology's axioms, Person 2 may still be in Baker",
        "Person 12 is in a class that is disjoint with Baker, so the ontology becomes inconsistent",
        None,
    ]


def test_wikidata_gets_its_own_predicate_and_quick_statements(turtle):
    def item(number):
        kinds = "wd:Q5, wd:Q7" if (number % 3 == 0 and number != 12) or number == 1 else "wd:Q5"
        return f"wd:Q{100 + number} wdt:P31 {kinds} ; wdt:P106 wd:Q{20 + number % 3} ."

    source = turtle(f"@prefix wd: <{WD}> . @prefix wdt: <{WDT}> . " + " ".join(map(item, range(60))))
    _, review = reviewed("wd:Q7", {"source": source, "fragment": {"preset": "wikidata"}})
    (misfit,), (candidate,) = review["misfits"], review["candidates"]
    assert (misfit["delete"], misfit["quick"]) == ([f"<{WD}Q101> <{WDT}P31> <{WD}Q7> ."], ["-Q101\tP31\tQ7"])
    assert (candidate["insert"], candidate["quick"]) == ([f"<{WD}Q112> <{WDT}P31> <{WD}Q7> ."], ["Q112\tP31\tQ7"])


def test_a_category_is_stated_as_a_subject(turtle):
    category, subject = "<http://dbpedia.org/resource/Category:Bakers>", "<http://purl.org/dc/terms/subject>"
    _, review = reviewed(category, {"source": turtle(town().replace(", :Baker ;", f" ; {subject} {category} ;"))})
    assert review["candidates"][0]["insert"] == [f"<{MISSING[0]}> {subject} {category} ."]
    assert review["misfits"][0]["delete"] == [f"<{WRONG[0]}> {subject} {category} ."]


def test_a_value_that_a_rule_reads_as_a_class_stays_a_value(turtle):
    rules = [{"predicate": f"<{EX}tag>", "values_as_classes": EX + "tag/"}]
    source = turtle(text := town().replace(", :Baker ;", ' ; :tag "a \\"b\\" }" ;'))
    _, review = reviewed(f"<{EX}tag/a%20%22b%22%20%7D>", {"source": source, "fragment": {"rules": rules}})
    tagged = applied(review, text).quads_for_pattern(None, ox.NamedNode(EX + "tag"), ox.Literal('a "b" }'))
    assert {each.subject.value for each in tagged} == BAKERS


def test_suggest_alone_asks_nothing_for_a_review(turtle):
    assert dllearn.suggest("Baker", source=turtle(town())).statements is None
