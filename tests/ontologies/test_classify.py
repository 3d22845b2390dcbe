import pytest
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from extractors.files.ontologies import read_ontology
from reasoning.classification.external import GaveUpError
from reasoning.classification.konclude import classify as by_konclude
from reasoning.classification.reasoners import classified
from reasoning.classification.taxonomy import Taxonomy
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import signature
from tests.support.generated import EX
from tests.support.ontologies import random_axioms
from tests.support.servers import hosted
from tests.support.shared import DATA, examples, problems

PARENTS = """
:Parent owl:equivalentClass [ a owl:Restriction ; owl:onProperty :child ; owl:someValuesFrom :Person ] .
:Mother rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :child ; owl:someValuesFrom :Person ] .
:Father rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :child ; owl:someValuesFrom :Person ] .
:a a :Mother . :b a :Father . :c a :Parent . :d a :Person . :e a :Dog . :f a :Cat .
"""


def classes_of(axioms):
    return {each.iri for each in signature(axioms) if isinstance(each, e.Class)} - {e.THING.iri, e.NOTHING.iri}


def test_it_agrees_with_konclude_on_random_el_ontologies(konclude):
    each = [random_axioms(seed, 12, el=True, stem=f"{EX}{seed}/") for seed in range(150)]
    # They share one run of Konclude, so none may speak of everything.
    each = [own for own in each if e.THING not in signature(own)]
    axioms = [axiom for own in each for axiom in own]
    theirs, compared = by_konclude(axioms, classes_of(axioms)), 0
    for own in each:
        ours = classified(own, names := classes_of(own), "el")
        assert not ours.doubts and ours.unsatisfiable == theirs.unsatisfiable & names
        assert ours.above == {name: theirs.above[name] for name in ours.above}
        compared += sum(map(len, ours.above.values())) - len(ours.above)
    assert compared > 300


@pytest.mark.parametrize(
    "axioms",
    [
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:r :C))) TransitiveObjectProperty(:r) "
        "SubObjectPropertyOf(:r :s) SubClassOf(ObjectSomeValuesFrom(:s :C) :B)",
        "SubClassOf(:A ObjectHasSelf(:r)) SubClassOf(:A :C) SubClassOf(ObjectSomeValuesFrom(:r :C) :B)",
        "ReflexiveObjectProperty(:r) SubObjectPropertyOf(:r :s) "
        "SubClassOf(ObjectIntersectionOf(:A ObjectHasSelf(:s)) :B)",
        "SubClassOf(:A ObjectHasValue(:r :i)) ClassAssertion(:C :i) SubClassOf(ObjectSomeValuesFrom(:r :C) :B)",
        "SubClassOf(:A ObjectIntersectionOf(ObjectHasValue(:r :i) ObjectHasValue(:s :i))) "
        "ObjectPropertyRange(:r :C) SubClassOf(ObjectSomeValuesFrom(:s :C) :B)",
        'SubClassOf(:A DataHasValue(:d "5"^^xsd:integer)) SubDataPropertyOf(:d :f) '
        "SubClassOf(DataSomeValuesFrom(:f xsd:decimal) :B)",
        "SubClassOf(:A ObjectOneOf(:i)) SameIndividual(:i :j) ClassAssertion(:B :j)",
        "SubClassOf(owl:Thing :B) Declaration(Class(:A))",
    ],
)
def test_the_corners_of_el(ontology, axioms):
    found = dllearn.classify(ontology(axioms))
    assert EX + "B" in found.superclasses("A") and found.complete and not found.unsatisfiable


def test_unsatisfiable_inconsistent_and_incomplete(ontology, konclude):
    clash = (
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :C))) DisjointClasses(:B :C) SubClassOf(:D :B)"
    )
    for reasoner in ("el", "konclude", "rustdl"):
        found = dllearn.classify(ontology(clash), reasoner=reasoner, probes=["B or C"])
        assert (found.unsatisfiable, found.subsumptions, found.probes) == (
            [EX + "A"],
            1,
            {"B or C": [EX + each for each in "BCD"]},
        )
        assert not dllearn.classify(ontology(clash + " ClassAssertion(:A :i)"), reasoner=reasoner).consistent
    beyond = dllearn.classify(ontology("SubClassOf(:A ObjectAllValuesFrom(:r :B))"))
    assert not beyond.complete and "ObjectAllValuesFrom" in beyond.warnings[0]


def test_a_hasty_inconsistency_is_not_believed(ontology, konclude, monkeypatch):
    """Without the options Konclude says so of WebOnt-description-logic-203, in one run of twenty."""

    def answer(path, classes, options, seconds):
        if options:
            raise GaveUpError("was stopped")
        return Taxonomy({}, set(classes), consistent=False)

    monkeypatch.setattr("reasoning.classification.konclude._answer", answer)
    found = dllearn.classify(ontology("SubClassOf(:A ObjectUnionOf(:B :C)) ClassAssertion(:A :i)"), reasoner="konclude")
    assert (found.consistent, found.complete) == (True, False)
    assert "Konclude calls the ontology inconsistent, but" in found.warnings[0]


def test_the_input_can_be_written_with_its_inferences(ontology, tmp_path):
    path = ontology(
        """Annotation(rdfs:label "Zoo") SubClassOf(Annotation(rdfs:comment "sure") :A :B) ClassAssertion(:A :i)
        SubClassOf(:B ObjectSomeValuesFrom(:r :C)) EquivalentClasses(:D ObjectSomeValuesFrom(:r :C))
        AnnotationAssertion(rdfs:label :A "a")"""
    )
    done = CliRunner().invoke(app, ["classify", "-i", str(path), "--with-input", "-o", str(out := tmp_path / "o.owl")])
    assert done.exit_code == 0, done.output
    given, written = read_ontology(path), read_ontology(out)
    news = {each for each in written.axioms() if not isinstance(each, a.Declaration)} ^ set(given.axioms())
    assert news == {a.SubClassOf(e.Class(EX + "B"), e.Class(EX + "D"))}
    assert (written.iri, written.annotations) == (given.iri, given.annotations)
    with pytest.raises(dllearn.InputError, match="Give --output"):
        dllearn.classify(path, with_input=True)


def test_real_ontologies(data, konclude, tmp_path):
    galen = dllearn.load_ontology(data / "ontologies/galen-el.nt.gz")
    found = dllearn.classify(galen)
    assert (found.subsumptions, found.complete) == (453_710, True)
    assert 3000 < dllearn.segment(galen, "Heart").classes < found.classes / 4
    for name, expected in (("pizza", 500), ("wine", 653)):
        path = data / f"ontologies/{name}.owl.gz"
        theirs, ours = (
            dllearn.classify(path, reasoner="konclude", output=tmp_path / "inferred.owl"),
            dllearn.classify(path),
        )
        assert theirs.subsumptions == dllearn.classify(tmp_path / "inferred.owl").subsumptions == expected
        assert not ours.complete and set(ours.unsatisfiable) <= set(theirs.unsatisfiable)
        assert all(ours._taxonomy.above[name] <= above for name, above in theirs._taxonomy.above.items())


def test_learning_with_a_classifiers_hierarchy(turtle, oxigraph):
    path = turtle(PARENTS)
    for source in (path, hosted(oxigraph, path)):
        sides = {"positive": [EX + each for each in "abc"], "negative": [EX + each for each in "def"]}
        best = dllearn.learn(source=source, **sides, inference="hierarchy", fragment={"reasoner": "el"}).best
        assert (best.functional, best.verified) == (f"<{EX}Parent>", True) and "Mother" in best.sparql


@pytest.mark.parametrize("inference", ["hierarchy", "owl"])
def test_a_bottom_module_changes_no_answer(data, inference):
    source = dllearn.open_source(DATA / "learning/semantic-bible.owl.gz")
    for problem in problems("semantic-bible")[:3]:
        keys = {
            "source": source,
            **examples(problem),
            "inference": inference,
            "learner": {"constructors": ["and", "or", "some"], "max_nesting": 1},
        }
        plain, reduced = (dllearn.learn(**keys, fragment={"reduce": each}).solutions for each in ("none", "bot"))
        assert [each.functional for each in plain] == [each.functional for each in reduced]


@pytest.mark.parametrize("method", ["bot", "star", "segment"])
def test_a_reduced_schema_is_smaller(turtle, method):
    source = turtle(":a a :A . :b a :B . :A rdfs:subClassOf :B . :X rdfs:subClassOf :Y .")
    assert (
        dllearn.load_ontology(source=source, fragment={"reduce": method}).logical_axioms
        == dllearn.load_ontology(source=source).logical_axioms - 1
    )
