import pytest

from extractors.sources.file import file_source
from extractors.typing.dl_typing import type_graph
from reasoning.model import axioms as a
from reasoning.model.terms import local_name
from tests.support.generated import EX, expression


@pytest.fixture
def typed(turtle):
    return lambda text, **options: type_graph(file_source(turtle(text)).graph, **options)


def names(iris):
    return sorted(map(local_name, iris))


def test_no_declarations_are_needed(typed):
    found = typed(':x a :A ; :r :y ; :age 5 ; rdfs:label "x" . :A rdfs:subClassOf :B ; :source :book .')
    ontology = found.ontology
    assert (names(ontology.individuals), names(ontology.classes)) == (["x", "y"], ["A", "B"])
    assert (names(ontology.object_properties), names(ontology.data_properties)) == (["r"], ["age"])
    assert found.warnings(str) == []


def test_values_win_over_a_declaration(typed):
    found = typed(':p a owl:ObjectProperty ; rdfs:range :C . :x :p "text" ; a :C .')
    assert names(found.ontology.data_properties) == ["p"]
    assert "a class stands where a datatype belongs" in found.warnings(local_name)[0]


def test_a_property_without_values_is_typed_by_its_axioms(typed):
    ontology = typed(":d rdfs:range xsd:int ; rdfs:subPropertyOf :e . :r rdfs:range :C .").ontology
    assert (names(ontology.data_properties), names(ontology.object_properties)) == (["d", "e"], ["r"])


def test_a_property_used_both_ways_goes_by_the_majority(typed):
    found = typed(':x :p :y, :z, "text" ; :q 1, 2, :y .')
    assert (len(found.ontology.links[EX + "p"]), len(found.ontology.values[EX + "q"])) == (2, 2)
    assert found.warnings(local_name) == [
        "used with both resources and literals, and read as object properties: p (literal values left out: 1)",
        "used with both resources and literals, and read as data properties: q (resource values left out: 1)",
    ]


def test_a_class_that_is_also_an_individual(typed):
    found = typed(":x a :Eagle . :y :studies :Eagle . :Eagle a :Species .")
    assert found.ontology.members[EX + "Species"] == [EX + "Eagle"]
    assert found.warnings(local_name) == ["used as both class and individual, and read as one of each: Eagle"]


def test_an_example_is_an_individual(typed):
    assert names(typed(":A rdfs:subClassOf :B .", examples=[EX + "A"]).ontology.individuals) == ["A"]


def test_a_type_between_classes(typed):
    text = ":x a :Eagle . :Eagle a :Bird ."
    assert typed(text).ontology.axioms == set()
    assert typed(text, class_types_as_subclasses=True).ontology.axioms == {
        a.SubClassOf(expression("Eagle"), expression("Bird"))
    }


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (':x :d "abc"^^xsd:integer, 1 .', "ill-formed literals left out: 1 (of d)"),
        (":A rdfs:subClassOf _:b . _:b owl:complementOf _:b .", "circular"),
        (":A owl:unionOf [ rdf:first :B ] .", "a broken list"),
        (":o a owl:Ontology ; owl:imports :other .", "imports are not read"),
    ],
)
def test_what_is_left_out_is_reported(typed, text, warning):
    (said,) = typed(text).warnings(local_name)
    assert warning in said
