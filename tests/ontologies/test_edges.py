import json

import pytest
from hypothesis import given, settings
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from reasoning.classification.taxonomy import classify_el
from reasoning.classification.twigs import pruned
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from tests.ontologies.test_segments_and_partitions import texts
from tests.support.generated import EX, seeds
from tests.support.ontologies import random_axioms


@given(seeds)
@settings(max_examples=150)
def test_pruning_twigs_changes_no_subsumption(seed):
    names = [f"{EX}C{number}" for number in range(16)]
    axioms = [*random_axioms(seed, 8, el=True), a.ClassAssertion(e.Class(names[8 + seed % 8]), EX + "i")]
    axioms += [a.SubClassOf(e.Class(names[at]), e.Class(names[(seed // at) % at])) for at in range(7, 16)]
    plain, (rest, twigs) = classify_el(axioms, names), pruned(axioms)
    quick = classify_el(rest, set(names) - twigs.keys())
    quick.graft(twigs)
    assert twigs and (quick.unsatisfiable, quick.subsumptions()) == (plain.unsatisfiable, plain.subsumptions())
    assert {name: quick.superclasses(name) for name in plain.above} == plain.above


def test_why_follows_the_treatment_of_individuals(ontology):
    path = ontology("SubClassOf(:A ObjectHasValue(:r :i)) SubClassOf(:A :B) ClassAssertion(:B :j)")
    assert dllearn.module(path, "A", individuals="exclude", why="i").why is None
    assert len(dllearn.module(path, "A", individuals="minimal", why="ClassAssertion(:B :j)").why) == 1


def test_a_segment_keeps_what_connects_its_classes_at_the_limit(ontology):
    hand = ontology(
        "SubClassOf(:Finger ObjectSomeValuesFrom(:partOf :Hand)) SubClassOf(:Hand "
        "ObjectSomeValuesFrom(:hasPart :Finger)) "
        "InverseObjectProperties(:partOf :hasPart) EquivalentClasses(:U ObjectUnionOf(:C :D))"
    )
    assert "Hand SubClassOf hasPart some Finger" in texts(dllearn.segment(hand, "Hand", reciprocal="partOf", depth=1))
    assert dllearn.segment(hand, "U", depth=0).logical_axioms == 1


def test_an_unread_import_makes_a_hierarchy_incomplete(turtle):
    path = turtle(":o a owl:Ontology ; owl:imports :absent . :A rdfs:subClassOf :B .")
    assert not dllearn.classify(path).complete and dllearn.classify(path, imports="ignore").complete


def test_unknown_terms_cost_only_their_own_module(ontology, tmp_path):
    path = ontology("SubClassOf(:A :B)")
    (folder := tmp_path / "sigs").mkdir()
    (folder / "good.sig").write_text(":A\nfoo:bar\n")
    (folder / "bad.sig").write_text(":Z\n")
    done = CliRunner().invoke(app, ["module", "-i", str(path), "-T", str(folder), "--json"])
    found = json.loads(done.stdout)
    assert (done.exit_code, list(found["errors"]), found["modules"]["good"]["unknown_terms"]) == (
        2,
        ["bad"],
        ["foo:bar"],
    )


@pytest.mark.parametrize(("flag", "cause"), [("-i", "takes one ontology"), ("-o", "is also the input")])
def test_the_input_is_neither_dropped_nor_overwritten(ontology, flag, cause):
    path = ontology("SubClassOf(:A :B)")
    before, done = path.read_bytes(), CliRunner().invoke(app, ["classify", "-i", str(path), flag, str(path)])
    assert done.exit_code == 2 and cause in done.stderr and path.read_bytes() == before
