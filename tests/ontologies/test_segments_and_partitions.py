import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, sparse

import dllearn
from dllearn.ontologies.axiom_text import axiom_text
from extractors.files.ontologies import read_ontology
from reasoning.classification.classifier import Classifier
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import signature
from reasoning.model.terms import local_name
from reasoning.modules.normalised_cut import AxiomGraph, second_eigenvector
from reasoning.modules.partitions import partition
from reasoning.modules.segments import Limits, Segmenter
from reasoning.modules.symbols import Symbols
from reasoning.syntax.functional.writer import functional
from tests.support.generated import EX, seeds
from tests.support.ontologies import axioms_of, random_axioms

BODY = """
SubClassOf(:Heart :Organ) SubClassOf(:Lung :Organ) SubClassOf(:Organ :Part) SubClassOf(:Heart
ObjectSomeValuesFrom(:hasPart :Valve))
EquivalentClasses(:BigHeart ObjectIntersectionOf(:Heart ObjectSomeValuesFrom(:hasSize :Big)))
SubClassOf(:Valve :Flap) SubClassOf(:Mitral :Valve) SubClassOf(:Flap ObjectSomeValuesFrom(:madeOf :Tissue))
SubClassOf(:Tissue :Stuff)
SubClassOf(:Valve ObjectSomeValuesFrom(:partOf :Heart)) SubClassOf(:Wall ObjectSomeValuesFrom(:partOf :Heart))
SubObjectPropertyOf(:hasPart :structure) SubObjectPropertyOf(:madeOf :structure) SubObjectPropertyOf(:hasOrgan :hasPart)
InverseObjectProperties(:hasPart :partOf) DisjointClasses(:Heart :Lung :Valve)
"""
WORKED = """SubClassOf(ObjectIntersectionOf(:C1 :C2) :X) SubClassOf(:C3 ObjectComplementOf(:C2))
SubClassOf(ObjectIntersectionOf(:X :C4 :C5) :Y) SubClassOf(ObjectComplementOf(:C4) ObjectComplementOf(:Y))
SubClassOf(ObjectIntersectionOf(:Y :C6) :H) SubClassOf(ObjectIntersectionOf(:Y :T) :H) SubClassOf(:C3 :X)
SubClassOf(ObjectComplementOf(:C3) :C2) SubClassOf(ObjectComplementOf(:X) ObjectComplementOf(:Y))
SubClassOf(ObjectComplementOf(:C5) ObjectComplementOf(:Y))"""


def texts(segment):
    return {axiom_text(each, local_name) for each in axioms_of(" ".join(segment.axioms))}


@pytest.mark.parametrize(
    ("limits", "classes", "properties", "boundary"),
    [
        ({}, "Big BigHeart Flap Heart Organ Part Stuff Tissue Valve", 5, 0),
        ({"depth": 1}, "Big BigHeart Flap Heart Organ Part Valve", 3, 3),
        ({"depth": 0}, "BigHeart Heart Organ Part", 0, 4),
        ({"properties": "structure"}, "BigHeart Flap Heart Organ Part Stuff Tissue Valve", 3, 0),
        ({"exclude_properties": "structure"}, "Big BigHeart Heart Organ Part", 1, 0),
        ({"properties": "partOf", "reciprocal": ["partOf"]}, "BigHeart Flap Heart Organ Part Valve Wall", 1, 0),
    ],
)
def test_what_a_segment_reaches(ontology, limits, classes, properties, boundary):
    found = dllearn.segment(ontology(BODY), "Heart", **limits)
    assert sorted(map(local_name, found.depths)) == classes.split()
    assert (found.properties, found.boundary_classes, found.input_classes) == (properties, boundary, 12)


def test_what_a_segment_says(ontology, tmp_path):
    path = ontology(BODY)
    assert "BigHeart SubClassOf Heart" in texts(dllearn.segment(path, "Heart", exclude_properties="hasSize"))
    one_way = texts(dllearn.segment(path, "Heart", reciprocal=["partOf"]))
    assert "Valve SubClassOf partOf some Heart" in one_way and "Heart SubClassOf hasPart some Valve" not in one_way
    shallow = texts(dllearn.segment(path, "Heart", depth=1, output=tmp_path / "heart.owl"))
    assert {"Valve SubClassOf Flap", "Heart DisjointWith Valve"} <= shallow and not any(
        "madeOf" in each for each in shallow
    )
    marked = {
        local_name(each.subject)
        for each in read_ontology(tmp_path / "heart.owl").axioms()
        if "boundaryClass> <" in functional(each)
    }
    assert marked == {"Big", "Flap", "Valve"}
    with pytest.raises(dllearn.InputError, match="no property"):
        dllearn.segment(path, "Heart", properties="Valve")


@given(seeds, st.sampled_from([0, 1, 9]), st.sampled_from([(), (EX + "r",), (EX + "t",)]))
@settings(max_examples=200)
def test_a_segment_never_says_more_than_its_source(seed, depth, excluded):
    axioms = random_axioms(seed, 12, el=True)
    found = Segmenter(axioms).segment([EX + "C0"], Limits(excluded=excluded, depth=depth))
    new = [each for each in found.axioms if each not in axioms and not isinstance(each, a.DisjointClasses)]
    classifier = Classifier(axioms, [each.sup for each in new])
    assert all(classifier.entails(each.sub, each.sup) for each in new)
    assert {each.iri for each in signature(found.axioms) if isinstance(each, e.Class)} - {
        e.THING.iri
    } <= found.depths.keys()


@pytest.mark.parametrize("method", ["separator", "ncut"])
def test_the_worked_partition(ontology, method, tmp_path):
    found = dllearn.partition(ontology(WORKED), method=method, output=tmp_path / "part.ofn")
    order = list(map(functional, axioms_of(WORKED)))
    assert [[order.index(each) + 1 for each in part["axioms"]] for part in found.parts] == [
        [1, 2, 7, 8],
        [3, 4, 9, 10],
        [5, 6],
    ]
    assert found.links == [{"parts": [1, 2], "symbols": [EX + "X"]}, {"parts": [2, 3], "symbols": [EX + "Y"]}]
    assert found.balance == pytest.approx(10 / 12, abs=1e-3)
    assert [dllearn.load_ontology(tmp_path / f"part-{number}.ofn").logical_axioms for number in (1, 2, 3)] == [4, 4, 2]


@given(seeds, st.sampled_from(["separator", "ncut"]), st.integers(1, 9))
@settings(max_examples=80)
def test_every_axiom_is_in_exactly_one_part(seed, method, limit):
    axioms = random_axioms(seed, 25, classes=7 + seed % 60)
    parts = partition(Symbols(axioms), method, limit)
    assert sorted(each for part in parts for each in part) == list(range(len(axioms)))
    assert max(map(len, parts)) <= limit


@given(seeds)
def test_the_implicit_matrix_is_that_of_jaccard(seed):
    rng = np.random.default_rng(seed)
    incidence = rng.random((12, 9)) < 0.3
    incidence[:, 0] = True
    overlap = incidence.astype(float) @ incidence.T
    dense = overlap / (np.add.outer(overlap.diagonal(), overlap.diagonal()) - overlap) - np.eye(12)
    graph, rows = AxiomGraph.of(sparse.csr_array(incidence.astype(float))), np.arange(2, 11)
    assert np.allclose([graph.times(each) for each in np.eye(12)], dense)
    assert np.allclose([graph.among(rows).times(each) for each in np.eye(9)], dense[2:11, 2:11])
    degrees = np.diag(dense.sum(axis=1))
    vector = second_eigenvector(graph.times, dense.sum(axis=1))
    assert vector @ (degrees - dense) @ vector / (vector @ degrees @ vector) == pytest.approx(
        linalg.eigvalsh(degrees - dense, degrees)[1], abs=1e-3
    )
