from collections import Counter

import pytest

from extractors.fragment.extractor import Extraction
from extractors.fragment.fetcher import FAN_OUT, FULL
from extractors.fragment.plan import Plan
from extractors.sources.file import file_source
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import HUB, Cut
from extractors.typing.dl_typing import type_graph
from reasoning.model.terms import is_blank, local_name
from reasoning.world.world import World
from tests.support.generated import EX, INDIVIDUALS, ROLES, expression, random_triples

GRAPH = """
:x a :X ; :r :y ; :via [ :r :b ] . :y a :Y ; :r :z, :x . :z a :Z ; :r :far . :b a :B ; :r :z . :far a :Far .
:X rdfs:subClassOf :Up ; owl:disjointWith :Other ; :madeBy :someone ; a :Meta . :Meta rdfs:subClassOf :MetaTop .
:Up owl:equivalentClass [ owl:onProperty :q ; owl:someValuesFrom :Filler ] . :Filler rdfs:subClassOf :Top .
:r rdfs:subPropertyOf :s ; rdfs:domain :Domain . :s a owl:TransitiveProperty . :Domain rdfs:subClassOf :Top .
:someone a :Person .
"""
ONLY_DATA = {"close_after_recursion": False, "superclasses": False, "property_information": False}


@pytest.fixture
def extract(turtle):
    return lambda text=GRAPH, start="x", **plan: Extraction(file_source(turtle(text)), Plan(**plan)).run([EX + start])


def subjects(gathered):
    return {local_name(subject) for subject in gathered.graph if not is_blank(subject)}


@pytest.mark.parametrize(("depth", "expected"), [(0, ""), (1, "x"), (2, "x y b"), (3, "x y b z")])
def test_depth_and_that_a_blank_node_costs_none(extract, depth, expected):
    gathered = extract(depth=depth, **ONLY_DATA)
    assert subjects(gathered) == set(expected.split())
    assert EX + "x" in gathered.individuals


@pytest.mark.parametrize(
    ("switch", "gained"),
    [("close_after_recursion", "y b"), ("superclasses", "X Up Filler"), ("property_information", "r s")],
)
def test_each_switch(extract, switch, gained):
    assert subjects(extract(depth=1, **{**ONLY_DATA, switch: True})) == {"x", *gained.split()}


def test_the_rim_has_classes_but_no_links(extract):
    gathered = extract(depth=1)
    assert {local_name(p) for p, _ in gathered.graph[EX + "y"]} == {"type"}
    assert EX + "y" in gathered.coverage.typed - gathered.coverage.expanded


def test_from_a_class_only_vocabulary_is_followed(extract):
    assert {local_name(p) for p, _ in extract().graph[EX + "X"]} == {"subClassOf", "disjointWith", "type"}
    assert "Meta" in subjects(extract(class_types_as_subclasses=True)) - subjects(extract())


def test_nothing_is_visited_twice(turtle):
    source, asked = file_source(turtle(GRAPH)), Counter()

    class Counting:
        def acquire(self, resources, filters=EVERYTHING):
            asked.update(resources)
            return source.acquire(resources, filters)

    Extraction(Counting(), Plan(depth=3)).run([EX + "x", EX + "y"])
    assert set(asked.values()) == {1}


def test_incoming_links_and_hubs(extract):
    text = ":a :r :x ; a :A . " + " ".join(f":fan{number} :likes :x ." for number in range(6))
    gathered = extract(text, depth=1, incoming=True, max_fan_out=5)
    assert subjects(gathered) == {"a"}
    assert gathered.cut == {Cut(EX + "x", HUB, EX + "likes", incoming=True)}


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (":child owl:inverseOf :parent . :m :child :x ; a :A .", "parent some A"),
        (":parent owl:inverseOf :child . :son rdfs:subPropertyOf :child . :m :son :x ; a :A .", "parent some A"),
        (":wed a owl:SymmetricProperty . :m :wed :x ; a :A .", "wed some A"),
        (":in a owl:TransitiveProperty . :x :in :a . :a :in :b . :b :in :c . :c a :A .", "in some A"),
        (
            ":in a owl:TransitiveProperty ; owl:inverseOf :has . :a :has :x . :b :has :a . :b :in :c . :c a :A .",
            "in some A",
        ),
        (":x owl:sameAs :a . :b owl:sameAs :a ; :r :c . :c a :A .", "r some A"),
        (":x a :B . :A owl:equivalentClass :B .", "A"),
    ],
)
def test_the_owl_level_fetches_what_it_needs(extract, text, question):
    gathered = extract(text + " :stranger :knows :x .", depth=1, owl=True)
    world = World(type_graph(gathered.graph, known=gathered.individuals).ontology, "owl", gathered.coverage)
    assert world.covers(expression(question), [EX + "x"]).all()
    assert "stranger" not in subjects(gathered)


def test_the_fan_out_budget(extract):
    gathered = extract(":x a :A, :B, :C ; :r :c, :b, :a ; :s :a .", depth=1, max_fan_out=2)
    assert {local_name(o) for _, o in gathered.graph[EX + "x"]} == {"A", "B", "C", "a", "b"}
    assert gathered.cut == {Cut(EX + "x", FAN_OUT, EX + "r")}


def test_the_triple_budget(extract):
    text = " ".join(f":x :r :y{number} . :y{number} :s :a, :b, :c, :d ." for number in range(10))
    gathered = extract(text, max_triples=30)
    assert 20 > gathered.triples > 10
    short = {cut.resource for cut in gathered.cut if cut.reason == FULL}
    assert short == {f"{EX}y{number}" for number in range(10)} - gathered.coverage.expanded


def test_a_bounded_hierarchy_says_so(extract):
    text = ":x a :C0 . " + " ".join(f":C{number} rdfs:subClassOf :C{number + 1}, :C0 ." for number in range(9))
    gathered = extract(text, max_class_depth=2)
    assert subjects(gathered) == {"x", "C0", "C1"}
    assert [cut.resource for cut in gathered.cut] == [EX + "C2"]
    assert gathered.coverage.hierarchy_cut


@pytest.mark.parametrize(
    "plan", [{"depth": 1}, {"depth": 3}, {"depth": 2, "incoming": True}, {"depth": 2, "owl": True}]
)
@pytest.mark.parametrize("seed", range(8))
def test_growing_a_fragment_gives_the_same_and_asks_nothing_twice(seed, plan):
    triples = {each for each in random_triples(seed, owl=True) if each[1] != ROLES[0]}
    source, asked = MemorySource(triples, "generated"), Counter()
    at_once = Extraction(source, Plan(**plan)).run(INDIVIDUALS[:4])
    acquire = source.acquire

    def counting(resources, filters):
        asked.update(resources if filters.only is None else ())
        return acquire(resources, filters)

    source.acquire = counting
    grown = Extraction(source, Plan(**plan))
    for example in INDIVIDUALS[:4]:
        grown.run([example])
    assert (grown.gathered.graph, grown.coverage) == (at_once.graph, at_once.coverage)
    assert set(asked.values()) == {1}
