import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from extractors.sources.file import file_source
from extractors.typing.dl_typing import type_graph
from reasoning.model import vocabulary as v
from reasoning.model.terms import local_name
from reasoning.world.world import World
from tests.support.generated import EX, INDIVIDUALS, expression, expressions, random_triples, seeds, world_of
from tests.support.plain import PlainWorld


@given(seeds, st.sampled_from(["none", "hierarchy", "owl"]), st.lists(expressions, min_size=3, max_size=3))
@settings(max_examples=150)
def test_bitsets_agree_with_plain_sets(seed, inference, several):
    triples = random_triples(seed, owl=True)
    world, plain = world_of(triples, inference), PlainWorld(triples, INDIVIDUALS, inference)
    for each in several:
        assert set(world.instances(each)) == plain.instances(each)


@given(seeds, expressions)
@settings(max_examples=10)
def test_bitsets_across_word_boundaries(seed, tested):
    individuals = INDIVIDUALS + [f"{EX}j{number}" for number in range(51 + seed % 3)]
    triples = random_triples(seed, individuals=individuals)
    assert set(world_of(triples, "none").instances(tested)) == PlainWorld(triples, individuals, "none").instances(
        tested
    )


@pytest.fixture
def instances(turtle):
    def ask(text, question, inference="owl"):
        world = World(type_graph(file_source(turtle(text)).graph).ontology, inference)
        return "".join(map(local_name, world.instances(expression(question))))

    return ask


@pytest.mark.parametrize(
    ("text", "question", "at_owl", "at_hierarchy"),
    [
        (":u owl:propertyChainAxiom (:p :b) . :x :p :y . :y :b :z .", "u value z", "x", ""),
        (":P owl:equivalentClass [ owl:onProperty :c ; owl:someValuesFrom owl:Thing ] . :x :c :y .", "P", "x", ""),
        (":F owl:intersectionOf (:M :P) . :x a :M, :P . :y a :M . :z a :F .", "F and M", "xz", ""),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:allValuesFrom :B ] . :x a :A ; :r :y .", "B", "y", ""),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:hasValue :k ] . :x a :A .", "r value k", "x", ""),
        (":U owl:equivalentClass [ owl:unionOf (:A :B) ] . :x a :A . :y a :U .", "U", "xy", "y"),
        (":x a [ owl:onProperty :r ; owl:someValuesFrom :B ] . :r rdfs:domain :D .", "D", "x", ""),
        (":x :r :y, :z . :y owl:sameAs :z .", "r min 2 Thing", "", "x"),
        (":x owl:sameAs :y . :y a :A . :w :r :x .", "r some A", "w", ""),
    ],
)
def test_what_the_owl_level_adds(instances, text, question, at_owl, at_hierarchy):
    assert instances(text, question) == at_owl
    assert instances(text, question, "hierarchy") == at_hierarchy


def test_missing_facts_prove_no_definition(instances):
    text = ":V owl:equivalentClass [ owl:onProperty :eats ; owl:allValuesFrom :Plant ] . :x a :Animal ."
    assert instances(text, "V") == ""
    assert instances(text, "eats only Plant") == "x"


def test_thing_is_the_individuals(instances):
    assert instances(':A rdfs:subClassOf :B ; :note "n" . :r a owl:ObjectProperty . :x a :A ; :r :y .', "Thing") == "xy"


def test_a_chain_of_50000_subclasses():
    chain = {(f"{EX}C{number}", v.SUBCLASS_OF, f"{EX}C{number + 1}") for number in range(50_000)}
    assert world_of(chain | {(EX + "x", v.TYPE, EX + "C0")}, "owl").instances(expression("C50000")) == [EX + "x"]


def test_who_certainly_fails_a_part_of_a_definition_is_in_its_complement(turtle):
    text = """
        :Valid owl:equivalentClass [ owl:intersectionOf ( :Signed :Dated ) ] . :Signed rdfs:subClassOf :Written .
        :Void owl:equivalentClass [ owl:intersectionOf ( :Deed [ owl:complementOf :Valid ] ) ] .
        :undated a :Deed, [ owl:complementOf :Dated ] . :spoken a :Deed, [ owl:complementOf :Written ] .
        :good a :Deed, :Signed, :Dated . :unknown a :Deed, :Signed ."""
    assert dllearn.retrieve("Void", source=turtle(text)).instances == [EX + "spoken", EX + "undated"]
