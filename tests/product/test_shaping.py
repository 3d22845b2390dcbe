"""Rules, presets and budgets, from a task to a query that the source answers."""

import pytest

import dllearn
from tests.support.generated import EX
from tests.support.servers import hosted
from tests.support.shared import GREEKS, ROOT
from tests.support.web import Reply, forward, serve

EXAMPLES = {"positive": [":p1", ":p2"], "negative": [":n1", ":n2"], "prefixes": {"": EX}}
CATEGORIES = [{"predicate": ":subject", "as": "rdf:type"}, {"predicate": ":broader", "as": "rdfs:subClassOf"}]


@pytest.fixture
def learn(server, turtle):
    """Gives the result, and the local names that the best answer's query returns."""

    def run(text, learner=None, **fragment):
        source = hosted(server, turtle(text))
        result = dllearn.learn(source=source, **EXAMPLES, fragment=fragment, learner=learner or {})
        rows = dllearn.open_source(source).select(result.best.sparql)
        return result, " ".join(sorted(row["x"].removeprefix(EX) for row in rows))

    return run


def test_categories_as_classes(learn):
    text = """:p1 :subject :Noir . :p2 :subject :Heist . :x :subject :Caper . :n1 :subject :Musical . :n2 :subject
    :Western .
        :Noir :broader :Crime . :Heist :broader :Crime . :Caper :broader :Heist . :Crime :broader :Film, :Noir2 .
        :Musical :broader :Film . :Western :broader :Film . :Noir2 :broader :Crime2 . :Crime2 :broader :Noir2, :Far ."""
    result, found = learn(text, rules=CATEGORIES)
    assert (result.best.manchester, result.best.verified, found) == (":Crime", True, "p1 p2 x")
    assert ":subject" in result.best.sparql
    assert "the hierarchy is followed 3 steps up only" in result.warnings[-1]


def test_tags_as_classes(learn):
    text = ':p1 :tag "süß & sour" . :p2 :tag "süß & sour"@de, "hot" . :x :tag "süß & sour" .'
    text += ' :n1 :tag "hot" . :n2 :tag "mild" .'
    result, found = learn(text, literals=False, rules=[{"predicate": ":tag", "values_as_classes": EX + "tag/"}])
    assert (result.best.manchester, result.best.verified, found) == (
        f"<{EX}tag/s%C3%BC%C3%9F%20%26%20sour>",
        True,
        "p1 p2 x",
    )


@pytest.mark.parametrize(("old", "new"), [("<http://old.example/UK>", ":UK"), ("http://old.example/", EX)])
def test_a_replaced_value(learn, old, new):
    text = ":p1 :in :UK . :p2 :in <http://old.example/UK> . :n1 :in :France . :n2 :in <http://old.example/Spain> ."
    result, found = learn(text, rules=[{"replace": old, "with": new}])
    assert (result.best.manchester, result.best.verified, result.best.sparql_note, found) == (
        ":in value :UK",
        True,
        None,
        "p1 p2",
    )


def test_one_predicate_read_as_another(learn):
    result, found = learn(
        ":p1 :town :a . :p2 :city :a . :n1 :town :b . :n2 :city :b .", rules=[{"predicate": ":town", "as": ":city"}]
    )
    assert (result.best.manchester, result.best.verified, found) == (":city value :a", True, "p1 p2")


def test_filters_are_in_the_query(learn):
    text = ":p1 :r :a . :p2 :r :b . :n1 :r :junk . :n2 a :C . :x :r :junk ."
    result, found = learn(text, exclude_objects=[":junk"])
    assert (result.best.manchester, result.best.verified, found) == (":r some owl:Thing", True, "p1 p2")


def test_classes_are_no_instances(learn):
    result, found = learn(
        ":p1 :by :a . :p2 :by :a . :n1 a :C ; :by :b . :n2 a :C . :C :by :a .", {"constructors": ["value"]}
    )
    assert (result.best.manchester, found) == (":by value :a", "p1 p2")


def test_a_function_may_pull_in_another_source(oxigraph, turtle):
    extra = dllearn.open_source(turtle(":p1 :rated :good . :p2 :rated :good . :n1 :rated :bad ."))

    def add_ratings(subject, tuples):
        return tuples | extra.acquire([subject]).tuples.get(subject, set())

    source = hosted(oxigraph, turtle(":p1 a :F . :p2 a :F . :n1 a :F . :n2 a :F ."))
    best = dllearn.learn(source=source, **EXAMPLES, fragment={"rules": [add_ratings]}).best
    assert (best.manchester, best.verified, best.sparql_note) == (
        ":rated value :good",
        None,
        "the query cannot undo a rule written in Python",
    )
    with pytest.raises(dllearn.InputError, match=r"must give \(predicate, object\) pairs"):
        dllearn.learn(source=source, **EXAMPLES, fragment={"rules": [lambda subject, tuples: ["x"]]})


def test_the_schema_in_a_file_and_the_data_at_an_endpoint(oxigraph, turtle):
    sources = [
        turtle(":A rdfs:subClassOf :C . :B rdfs:subClassOf :C ."),
        hosted(oxigraph, turtle(":p1 a :A . :p2 a :B . :n1 a :D . :n2 a :E .")),
    ]
    result = dllearn.learn(source=sources, **EXAMPLES)
    assert (result.best.manchester, result.best.verified, result.inference) == (":C", None, "hierarchy")
    assert "all the sources" in result.best.sparql_note


def test_what_sparql_cannot_infer_is_said(oxigraph, turtle):
    path = turtle(":r owl:inverseOf :s . :a :s :p1, :p2 . :n1 a :A . :n2 a :B . :p1 a :A . :p2 a :B .")
    for source, verified in ((path, True), (hosted(oxigraph, path), None)):
        best = dllearn.learn(source=source, **EXAMPLES, inference="owl").best
        assert (best.accuracy, best.verified) == (1, verified)
        assert (
            "^:s" in best.sparql or "^:r" in best.sparql if verified else "no other OWL inference" in best.sparql_note
        )
        assert (best.sparql_note is None) == (source == path)


def test_a_disputed_answer_is_mended_and_learned_again(learn):
    """The fan-out budget hides that a negative has the value too."""
    text = ":p1 :r :z ; :s :k ; :t 1 . :p2 :r :z ; :s :k . :n1 :r :a, :b, :c, :z . :n2 :s :k ."
    result, found = learn(text, {"constructors": ["and", "value"]}, max_fan_out=2)
    assert (result.best.manchester, result.best.verified, found) == ("(:r value :z) and (:s value :k)", True, "p1 p2")


def test_the_request_budget_holds(oxigraph):
    result = dllearn.learn(
        ROOT / "configs/demo.yaml",
        source=hosted(oxigraph, GREEKS),
        positive=["g:Thales"],
        negative=["g:Plato"],
        prefixes={"g": EX + "greeks/"},
        fragment={"max_requests": 1},
    )
    assert (result.fragment["requests"], result.best.verified) == (1, None)
    assert {cut["reason"] for cut in result.fragment["cut"]} == {"the request budget is spent"}


def test_the_dbpedia_preset(turtle):
    dbo = "http://dbpedia.org/ontology/"
    path = turtle(f':x <{dbo}wikiPageWikiLink> :y ; <{dbo}abstract> "a" ; <{dbo}thumbnail> :t ; <{dbo}genre> :g .')
    assert [
        dllearn.extract(source=path, positive=[":x"], fragment={"preset": name}).triples for name in ("dbpedia", "none")
    ] == [1, 4]


def test_presets_go_by_host():
    from extractors.fragment.presets import preset_for

    hosts = ("dbpedia.org", "de.dbpedia.org", "query.wikidata.org", "notdbpedia.org")
    assert [preset_for(f"https://{host}/sparql") for host in hosts] == ["dbpedia", "dbpedia", "wikidata", "none"]


def test_the_wikidata_preset(server, turtle):
    text = """@prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
        wd:Q1 wdt:P31 wd:Q10 ; wdt:P17 wd:Q30 ; :statement :s ; a :Item . wd:Q2 wdt:P31 wd:Q11 ; wdt:P17 wd:Q30 .
        wd:Q3 wdt:P31 wd:Q10 ; wdt:P17 wd:Q31 . wd:Q4 wdt:P31 wd:Q12 ; wdt:P17 wd:Q30 . wd:Q5 wdt:P31 wd:Q13 ; wdt:P17
        wd:Q30 .
        wd:Q10 wdt:P279 wd:Q20 . wd:Q11 wdt:P279 wd:Q20 . wd:Q20 rdfs:label "town"@en, "Ort"@de, "x"@mul .
        wd:Q30 rdfs:label "Peru"@mul, "Pérou"@fr . wd:P17 rdfs:label "country"@en ."""
    source = hosted(server, turtle(text))
    best = dllearn.learn(
        source=source,
        positive=["wd:Q1", "wd:Q2"],
        negative=["wd:Q3", "wd:Q4", "wd:Q5"],
        fragment={"preset": "wikidata"},
    ).best
    assert (best.english, best.verified) == ("a town whose country is Peru", True)
    assert "wdt:P31" in best.sparql and " a " not in best.sparql
    assert len(dllearn.open_source(source).select(best.sparql)) == 2


def test_a_blank_node_that_is_fetched_twice_counts_once(server, turtle):
    path = turtle(":part a owl:TransitiveProperty . :a :part :b . :b :part [ a :W ] .")
    keys = {"positive": [EX + "a"], "inference": "owl", "fragment": {"depth": 2}}
    found = [dllearn.extract(source=source, **keys) for source in (path, hosted(server, path))]
    assert [(each.individuals, each.triples) for each in found] == [(3, 4), (3, 4)]


@pytest.mark.parametrize("start", ["inverse :r some :A", ":s some (:s some (:s some :A))"])
def test_a_start_class_is_not_judged_past_the_edge(learn, start):
    text = (
        ":a a :A ; :r :p1, :p2, :n1 . :p1 a :B ; :s :y . :p2 a :B ; :s :y . :n1 :s :y . :n2 a :B . :y :s :z . "
        ":z :s :a ."
    )
    result, found = learn(text, {"start_class": start}, depth=1)
    assert (result.best.accuracy, result.best.verified, found) == (1, True, "p1 p2")


def test_an_example_that_the_budget_leaves_out_is_an_error(turtle):
    path = turtle(":p1 a :A . :p2 a :A . :n1 a :A ; :d 1, 2, 3, 4, 5, 6, 7, 8, 9 . :n2 a :B .")
    keys = {"source": path, **EXAMPLES, "fragment": {"depth": 1, "max_triples": 8}}
    assert dllearn.extract(**keys).triples == 3
    with pytest.raises(dllearn.InputError, match="no room for the example :n1"):
        dllearn.learn(**keys)


def test_a_class_needs_something_to_compare_with(turtle):
    with pytest.raises(dllearn.InputError, match="no non-members"):
        dllearn.learn(source=turtle(":a a :A . :b a :A ."), examples={"of_class": ":A"})


def test_a_failure_in_mending_keeps_the_answer(oxigraph, turtle):
    source = hosted(oxigraph, turtle(":p1 :r :z . :p2 :r :z . :n1 :r :a, :b, :c, :z . :n2 :r :a ."))
    stages = []
    with serve(lambda request: Reply(400) if "lacks" in stages[-1] else forward(source["url"], request)) as site:
        keys = {"fragment": {"max_fan_out": 2}, "progress": stages.append}
        result = dllearn.learn(source={**source, "url": site.url}, **EXAMPLES, **keys)
    assert (result.best.manchester, result.best.verified, result.best.proven_shortest) == (":r value :z", False, False)
    assert "could not be fetched" in result.warnings[0]


def test_an_example_that_is_a_class_is_found_by_the_query(server, turtle):
    path = turtle(
        ":p1 a :Species . :p2 a :Species . :n1 a :Species, :Tame . :n2 a :Tame . :harry a :p1 . "
        ":Meta a :Species . :m a :Meta ."
    )
    at = hosted(server, path)
    for source in (path, at):
        best = dllearn.learn(source=source, **EXAMPLES, learner={"start_class": ":Species"}).best
        assert {row["x"] for row in dllearn.open_source(at).select(best.sparql)} == {EX + "p1", EX + "p2"}


def test_a_misspelt_predicate_is_reported(turtle):
    keys = {"exclude_predicates": [":wrok", ":work"], "rules": [{"predicate": ":inn", "as": ":at"}]}
    fragment = dllearn.extract(source=turtle(":p1 :work :a ; :in :b ."), fragment=keys)
    assert fragment.warnings == ["filters or rules name predicates that were not found: :inn, :wrok"]


def test_a_default_prefix_does_not_hide_a_named_one(turtle, tmp_path):
    path = turtle(f"@prefix : <http://www.w3.org/2002/07/owl#> . <{EX}x> a <{EX}A> .")
    dllearn.extract(source=path, output=tmp_path / "f.owl")
    assert "<owl:Ontology" in (tmp_path / "f.owl").read_text()
