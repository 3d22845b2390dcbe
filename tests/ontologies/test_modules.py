import json
import random
import re
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from extractors.files.ontologies import read_ontology
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.signature import entity_order, signature
from reasoning.modules import atoms as atoms_module
from reasoning.modules.atoms import decompose
from reasoning.modules.extraction import Extractor
from reasoning.modules.formulas import minimal_signatures
from reasoning.modules.hypergraph import Hypergraph
from tests.support import plain_locality as plain
from tests.support.generated import EX, seeds
from tests.support.ontologies import axioms_of, random_axioms, reference, run_owlapi, unpacked
from tests.support.shared import ROOT

sides = st.sampled_from(["bot", "top"])
WORKED = """SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:C ObjectIntersectionOf(:A :D :H))
SubClassOf(:D ObjectIntersectionOf(:E :I)) SubClassOf(:E :F) SubClassOf(:F :D) SubClassOf(:G ObjectIntersectionOf(:A
:F))
SubClassOf(ObjectIntersectionOf(:H :I) :G)"""


def standard(text):
    """OWLAPI's own rendering has three words that the functional syntax lacks."""
    text = re.sub(r"facetRestriction\((\w+) ([^)]*)\)", r"xsd:\1 \2", text).replace(
        "DataRangeRestriction", "DatatypeRestriction"
    )
    return re.sub(r"\bInverseOf\(", "ObjectInverseOf(", text)


def some_names(axioms, seed):
    names = sorted(signature(axioms) - {e.THING, e.NOTHING}, key=entity_order)
    return random.Random(seed).sample(names, min(len(names), seed % 4))


@given(seeds, st.sampled_from(["bot", "top", "star"]))
@settings(max_examples=400)
def test_a_module_is_what_its_definition_says(seed, method):
    axioms = random_axioms(seed)
    extractor, names = Extractor(axioms), some_names(axioms, seed)
    members = extractor.members(names, method)
    assert set(extractor.listed(members)) == plain.module(axioms, names, method)
    for goal in extractor.listed(members)[:3]:
        steps, known = extractor.why(goal, names, method, members), set(names)
        for step in steps:
            assert set(step.because) <= known
            assert not plain.is_local(step.axiom, step.because, plain.FULL if method == "top" else plain.EMPTY)
            known |= signature(step.axiom)
        assert steps[-1].axiom == goal


@given(seeds, sides, st.sampled_from([3, 1000]), st.booleans())
@settings(max_examples=400)
def test_atoms_and_their_dependencies_are_what_the_definition_says(seed, side, block, el):
    axioms = random_axioms(seed, 14, el, classes=14)
    circuit, expected = Extractor(axioms).circuit(side), plain.atoms(axioms, side)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(atoms_module, "BLOCK", block)
        found = decompose(circuit)
    listed = [
        frozenset(each for each, own in zip(axioms, found.of, strict=True) if own == at)
        for at in range(len(found.depends))
    ]
    assert set(listed) == expected.keys()
    for atom, direct in zip(listed, found.depends, strict=True):
        below = {other for other in listed if other != atom and other <= expected[atom]}
        assert {listed[each] for each in direct} == {
            one for one in below if not any(one <= expected[other] for other in below - {one})
        }
    names = some_names(axioms, seed)
    for level in ("plain", "partly_condensed", "condensed"):
        graph = Hypergraph(circuit, found, level)
        reached = graph.reached(circuit.symbols.numbered(names))
        assert {axioms[each] for node in reached for each in graph.axioms[node]} == plain.module(axioms, names, side)


@given(seeds, sides)
def test_the_formula_gives_the_minimal_signatures(seed, side):
    axioms = random_axioms(seed, 3)
    circuit, outside = Extractor(axioms).circuit(side), plain.EMPTY if side == "bot" else plain.FULL
    for axiom, formula in zip(axioms, circuit.formulas, strict=True):
        names = signature(axiom) - {e.THING, e.NOTHING}
        enough = {
            frozenset(each)
            for size in range(len(names) + 1)
            for each in combinations(names, size)
            if not plain.is_local(axiom, each, outside)
        }
        found = {frozenset(circuit.symbols.entities[number] for number in each) for each in minimal_signatures(formula)}
        assert found == {each for each in enough if not any(each - {name} in enough for name in each)}


def test_the_worked_case(ontology, tmp_path):
    found = dllearn.atoms(ontology(WORKED), output=tmp_path / "atoms.dot")
    assert (found.atoms, found.largest, found.tautologies) == (2, 5, 0)
    graphs = {level: found.graph(level) for level in ("plain", "partly-condensed", "condensed")}
    assert [[len(node["axioms"]) for node in each.nodes] for each in graphs.values()] == [[1] * 8, [3, 3, 1, 1], [5, 3]]
    condensed = graphs["condensed"]
    assert condensed.nodes[1]["signature"] == [EX + each for each in "DEFI"]
    assert (condensed.roots, condensed.leaves, condensed.nodes[1]["parents"], condensed.module("E")) == (
        [0],
        [1],
        [0],
        [1],
    )
    assert graphs["plain"].nodes[7]["non_local"] == {"all": [EX + "H", EX + "I"]}
    assert "0 -> 1;" in (tmp_path / "atoms.dot").read_text()


def test_exponentially_many_signatures_stay_a_formula(ontology):
    unions = " ".join(f"ObjectUnionOf(:A{number} :B{number})" for number in range(60))
    graph = dllearn.atoms(ontology(f"SubClassOf(ObjectIntersectionOf({unions}) :C)")).graph(signatures=5)
    assert [len(each) for each in graph.nodes[0]["minimal_signatures"]] == [60] * 5


@pytest.mark.parametrize("name", reference())
def test_the_counts_of_owlapi(data, name):
    expected = reference()[name]
    loaded = dllearn.load_ontology(data / expected["data"], imports="ignore")
    assert loaded.logical_axioms == expected["logical_axioms"]
    for case in expected["modules"]:
        sizes = {method: size for method, size in case.items() if method != "signature"}
        assert {
            method: dllearn.module(loaded, case["signature"], method=method).logical_axioms for method in sizes
        } == sizes
    found = dllearn.atoms(loaded)
    assert {key: getattr(found, key) for key in expected["atoms"]} == expected["atoms"]


@pytest.mark.parametrize("name", ["pizza", "sio", "koala"])
def test_the_axioms_of_owlapi(owlapi, name, tmp_path):
    path = unpacked(name, tmp_path)
    run_owlapi("sigs,modules", path, tmp_path / "sigs", tmp_path / "modules")
    run_owlapi("atoms", path, "BOT", tmp_path / "atoms.tsv")
    loaded = dllearn.load_ontology(path, imports="ignore")

    def read(lines):
        return frozenset(axioms_of(standard("\n".join(lines))))

    compared = 0
    for file in sorted((tmp_path / "modules").glob("*-[01].*.slme.txt")):
        stem, method, *_ = file.name.split(".")
        if (theirs := file.read_text()) == file.with_name(f"{stem}.{method}.modularizer.txt").read_text():
            assert read(dllearn.module(loaded, tmp_path / f"sigs/{stem}.sig", method=method).axioms) == read(
                theirs.splitlines()
            )
            compared += 1
    assert compared >= 12
    rows = [line.split("\t") for line in (tmp_path / "atoms.tsv").read_text().splitlines()]
    theirs = {}
    for _, number, text in (row for row in rows if row[0] == "axiom"):
        theirs.setdefault(number, []).append(text)
    assert {read(node["axioms"]) for node in dllearn.atoms(loaded).graph().nodes} == set(map(read, theirs.values()))


PETS = """Declaration(Class(:Cat)) AnnotationAssertion(rdfs:label :Cat "cat") AnnotationAssertion(rdfs:label :Dog "dog")
SubClassOf(:Cat :Animal) SubClassOf(:Cat ObjectHasValue(:eats :fish)) SubClassOf(:Dog :Animal)
ClassAssertion(:Cat :tom) ClassAssertion(:Dog :rex) ClassAssertion(:Food :fish)"""


@pytest.mark.parametrize(
    ("mode", "expected"), [("include", "fish rex tom"), ("minimal", "tom"), ("definitions", "fish"), ("exclude", "")]
)
def test_individuals_as_robot_has_them(ontology, mode, expected):
    found = dllearn.module(ontology(PETS), "cat", individuals=mode)
    assert sorted(re.findall(r"ClassAssertion\(\S+ <.*/(\w+)>\)", "\n".join(found.axioms))) == expected.split()
    assert any("ObjectHasValue" in each for each in found.axioms) == (mode != "exclude")


def test_a_module_stands_alone_and_lists_unknown_terms(ontology, tmp_path):
    (tmp_path / "terms.txt").write_text(":Cat  # mine\n:Cot\n")
    found = dllearn.module(
        ontology(PETS), [tmp_path / "terms.txt", "Unicorn"], individuals="exclude", output=tmp_path / "cat.ttl"
    )
    assert found.unknown_terms == [":Cot", "Unicorn"] and "terms.txt:2" in found.warnings[0]
    written = read_ontology(tmp_path / "cat.ttl")
    assert {each.entity for each in written.others} >= {e.Class(EX + "Cat"), e.Class(EX + "Animal")}
    assert [
        each.subject
        for each in written.axioms()
        if isinstance(each, a.AnnotationAssertion) and each.property.iri == v.LABEL
    ] == [EX + "Cat"]
    assert EX + "o" in {each.value for each in written.annotations}
    with pytest.raises(dllearn.InputError, match="nothing is called 'Unicorn'"):
        dllearn.module(ontology(PETS), "Unicorn")


def test_the_command_with_a_folder_of_signatures_a_task_and_why(ontology, tmp_path):
    def run(*flags):
        done = CliRunner().invoke(app, ["module", *map(str, flags)])
        assert done.exit_code == 0, done.output
        return done.stdout

    (tmp_path / "sigs").mkdir()
    for name in "AE":
        (tmp_path / f"sigs/{name}.sig").write_text(f"{EX}{name}\n")
    found = json.loads(
        run(
            "-i",
            ontology(WORKED),
            "--method",
            "BOT",
            "--term-file",
            tmp_path / "sigs",
            "-o",
            tmp_path / "out",
            "--json",
        )
    )
    assert {name: each["logical_axioms"] for name, each in found["modules"].items()} == {"A": 8, "E": 3}
    assert dllearn.load_ontology(tmp_path / "out/E.owl").logical_axioms == 3
    assert [
        line.split()[0] for line in run("-i", ontology(WORKED), "-t", "E", "--why", "F SubClassOf D").splitlines()[3:]
    ] == [":E", ":F"]
    assert "is not in the module" in run("-i", ontology(WORKED), "-t", "E", "--why", "SubClassOf(:A :B)")
    assert (
        json.loads(run("--task", ROOT / "configs/demo.yaml", "-t", "Astronomer", "--individuals", "exclude", "--json"))[
            "logical_axioms"
        ]
        == 2
    )
