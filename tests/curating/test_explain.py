import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import parts
from reasoning.syntax.manchester.writer import manchester
from reasoning.syntax.rdf.turtle import literal_text
from tests.support.generated import EX, INDIVIDUALS, expressions, random_triples, seeds
from tests.support.plain import PlainWorld
from tests.support.web import linked_data, serve

GRAPH = """
:ann a :Poet ; :mother :eve ; :age 40 ; :wrote :ode, :memo .
:eve a :Doctor ; :bornIn :rome . :ode a :Poem . :memo a :Note .
:Poet rdfs:subClassOf :Writer . :Writer rdfs:subClassOf :Person . :mother rdfs:subPropertyOf :parent .
:bob a :Writer ; :age 40 ; :wrote :memo ; :drives :car . :cy a :Person ; :age 40 ; :wrote :memo .
"""
MONOTONE = (
    e.Class,
    e.ObjectIntersectionOf,
    e.ObjectUnionOf,
    e.ObjectSomeValuesFrom,
    e.ObjectHasValue,
    e.ObjectHasSelf,
    e.ObjectMinCardinality,
    e.DataHasValue,
    e.DataSomeValuesFrom,
    e.DataMinCardinality,
)


def short(triples):
    return {" ".join(each.rpartition("/")[2].rpartition("#")[2] for each in triple) for triple in triples}


def test_the_triples_of_a_match(host):
    found = dllearn.explain("ex:Person and ex:parent some (ex:bornIn value ex:rome)", "ex:ann", host(GRAPH))
    assert (found.member, found.verified, found.vacuous, found.failed) == (True, True, [], [])
    assert short(found.triples) == {
        "ann type Poet",
        "Poet subClassOf Writer",
        "Writer subClassOf Person",
        "ann mother eve",
        "mother subPropertyOf parent",
        "eve bornIn rome",
    }


def test_the_part_that_fails_and_why(host):
    found = dllearn.explain("ex:Person and ex:wrote only ex:Poem and ex:age some integer[< 30]", "ex:ann", host(GRAPH))
    assert not found.member
    assert found.failed == ["ex:age some xsd:integer[< 30]", "ex:wrote only ex:Poem"]
    assert [each["text"] for each in found.reasons[1:]] == [
        "the age of ann is 40, which is not less than 30",
        "ann wrote memo, which is not a poem",
    ]
    assert [EX + "ann", EX + "age", f'"40"^^<{v.INTEGER}>'] in found.triples and "ann type Poet" not in short(
        found.triples
    )


@pytest.mark.parametrize(
    ("text", "subjects"),
    [
        ("drives only Poem", ["ann"]),
        ("drives max 1 Thing", ["ann"]),
        ("not (drives some Thing)", ["ann"]),
        ("mother some (drives only Poem)", ["eve"]),
        ("Poet or drives only Poem", []),
        ("wrote only (Poem or Note)", []),
        ("drives some Thing", []),
    ],
)
def test_a_match_that_rests_on_a_missing_value(turtle, text, subjects):
    found = dllearn.explain(text, "ann", source=turtle(GRAPH))
    assert [each["subject"] for each in found.vacuous] == [EX + each for each in subjects]
    assert ("only because" in found.message) == bool(subjects)


def test_owl_inferences_are_traced_to_stated_triples(turtle):
    source = turtle(
        """:partOf a owl:TransitiveProperty ; owl:inverseOf :hasPart . :a :partOf :b . :c :hasPart :b .
        :c :partOf :d . :x :partOf :a .
        :Piece owl:equivalentClass [ a owl:Restriction ; owl:onProperty :partOf ; owl:hasValue :c ] ."""
    )
    named = {each for each in short(dllearn.explain("Piece", "a", source=source).triples) if "_:" not in each}
    assert named == {"a partOf b", "c hasPart b", "partOf inverseOf hasPart", "partOf type TransitiveProperty"}


@given(seeds, expressions, st.sampled_from(INDIVIDUALS), st.sampled_from(["none", "hierarchy", "owl"]), st.booleans())
@settings(max_examples=150)
def test_the_verdict_is_right_and_the_triples_are_stated_and_enough(seed, expression, name, inference, fetched):
    triples = random_triples(seed, owl=inference == "owl")
    memory = MemorySource(triples, "generated")

    class Remote:
        acquire, incoming = staticmethod(memory.acquire), staticmethod(memory.incoming)

    source = (
        Remote()
        if fetched and inference != "owl" and not any(isinstance(each, e.ObjectInverseOf) for each in parts(expression))
        else memory
    )
    found = dllearn.explain(manchester(expression, "<{}>".format), name, source=source, inference=inference)
    assert found.member == PlainWorld(triples, INDIVIDUALS, inference).holds(expression, name)
    used = {each for each in triples if each[:2] in {tuple(triple[:2]) for triple in found.triples}}
    spelt = {(s, p, o if isinstance(o, str) else literal_text(o)): (s, p, o) for s, p, o in used}
    assert all(tuple(triple) in spelt or triple[2].startswith('"') for triple in found.triples)
    if found.member and all(
        isinstance(each, MONOTONE) for each in parts(expression) if isinstance(each, e.ClassExpression)
    ):
        shown = {spelt[key] for key in map(tuple, found.triples) if key in spelt} | {
            each for each in used if not isinstance(each[2], str)
        }
        assert PlainWorld(shown, INDIVIDUALS, inference).holds(expression, name)


def test_over_linked_data(turtle):
    with serve(linked_data(dllearn.open_source(turtle(GRAPH)).everything(EVERYTHING))) as site:
        task = {"source": {"type": "linked-data", "rewrite": {"http://": f"{site.url}/"}}, "prefixes": {"ex": EX}}
        found = dllearn.explain("ex:parent some ex:Doctor and ex:age min 1", "ex:ann", task)
        assert (found.member, found.verified) == (True, None)
        assert dllearn.diff("ex:ann", "ex:bob", task).only_second[0]["english"] == "drives car"


def test_an_unknown_term_is_refused(host):
    with pytest.raises(dllearn.InputError, match="no triples about ex:nobody"):
        dllearn.explain("not ex:Poet", "ex:nobody", host(GRAPH))


def test_diff(host):
    found = dllearn.diff("ex:ann", "ex:bob", host(GRAPH))

    def listed(facts):
        return [(each["manchester"].replace("ex:", ""), each["inherited"], each["count"]) for each in facts]

    assert listed(found.only_first) == [
        ("Poet", False, 1),
        ("wrote value ode", False, 1),
        ("mother value eve", False, 1),
        ("parent value eve", True, 1),
    ]
    assert listed(found.only_second) == [("drives value car", False, 1)]
    assert listed(found.common) == [
        ("Writer", False, 2),
        ("wrote value memo", False, 3),
        ("Person", True, 3),
        ("age value 40", False, None),
    ]


@pytest.mark.parametrize(
    ("text", "asked", "said"),
    [
        (":A rdfs:subClassOf :B . :x a :A .", "B", "every a is a b"),
        (":owner rdfs:domain :Pet . :x :owner :y .", "Pet", 'whatever has a value for "owner" is a pet'),
        (":pet rdfs:range :Animal . :y :pet :x .", "Animal", 'every value of "pet" is an animal'),
        (":pet owl:inverseOf :owner . :y :pet :x .", "owner value y", '"owner" is the inverse of "pet"'),
        (":part a owl:TransitiveProperty . :x :part :y . :y :part :z .", "part value z", '"part" is transitive'),
        (":spouse a owl:SymmetricProperty . :y :spouse :x .", "spouse value y", '"spouse" holds in both directions'),
        (":mass rdfs:subPropertyOf :size . :x :mass 3 .", "size value 3", '"mass" implies "size"'),
        (
            ":aunt owl:propertyChainAxiom (:mother :sister) . :x :mother :y . :y :sister :z .",
            "aunt value z",
            '"mother" followed by "sister" implies "aunt"',
        ),
        (
            ":Pet owl:equivalentClass [ owl:intersectionOf (:Animal [ owl:onProperty :owner ; owl:hasValue :Ann ]) ] ."
            ":x a :Animal ; :owner :Ann .",
            "Pet",
            "being a pet is the same as being an animal whose owner is Ann",
        ),
        (
            "[ owl:onProperty :owner ; owl:hasValue :Ann ] rdfs:subClassOf :Pet . :x :owner :Ann .",
            "Pet",
            "everything whose owner is Ann is a pet",
        ),
        (
            ":x a [ owl:onProperty :owner ; owl:hasValue :Ann ] .",
            "owner value Ann",
            "x is something whose owner is Ann",
        ),
    ],
)
def test_an_axiom_is_a_sentence(turtle, text, asked, said):
    found = dllearn.explain(asked, "x", source=turtle(text))
    assert [each.lower() for each in found.axioms] == [said.lower()] and found.reasons[0]["axioms"] == found.axioms
    assert not any("_:" in " ".join(each) or "/owl#" in each[1] or "rdf-schema" in each[1] for each in found.facts)
    assert set(map(tuple, found.facts)) < set(map(tuple, found.triples))


def test_a_wine_is_explained_without_lists(data):
    found = dllearn.explain("wine:DryRedWine", "ChateauMargaux", source=data / "ontologies/wine.owl.gz")
    assert [each[2].rpartition("#")[2] for each in found.facts] == ["Margaux"] and "Margaux" in found.axioms[0]
    assert "every Medoc is something whose color is Red" in found.axioms
