"""`r some {a, b}` and `d some {1, 2}`: in every output, on every source, and from positives alone."""

import random

import pytest
from hypothesis import given, settings

import dllearn
from dllearn.learning.ranking.merit import Fit
from dllearn.learning.ranking.missing_data import rests_on_missing_data
from dllearn.learning.ranking.traits import Pricing
from dllearn.suggesting.entailment import Judge
from dllearn.suggesting.flaws import with_one_alternative_less
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.terms import local_name
from reasoning.model.value_sets import as_sets, as_unions
from reasoning.syntax.english.writer import english
from reasoning.syntax.manchester.writer import manchester
from reasoning.world.subsumption import subsumes
from tests.support import generated
from tests.support.generated import EX, expression, random_triples, world_of

WORLD = world_of(random_triples(5))
#: By property: its nth value.
VALUES = {
    "country": "ex:k{}".format,
    "code": '"c {}"'.format,
    "name": '"Köln {}"@de'.format,
    "size": lambda n: f"{n}.5" if n % 2 else str(n),
    "born": lambda n: f'"{1700 + n}-01-02"^^xsd:date',
}


def people(number, values, properties=("country",)):
    facts = (f":p{n} :{prop} {VALUES[prop](n % values)} ." for n in range(number) for prop in properties)
    return "\n".join([*facts, *(f":p{n} a :Person ." for n in range(number))]).replace("ex:", ":")


def among(prop, numbers):
    return f"ex:{prop} some {{{', '.join(map(VALUES[prop], numbers))}}}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("country some {Spain, Italy}", "whose country is Italy or Spain"),
        ("country some {Spain, Italy, France}", "whose country is France, Italy or Spain"),
        (
            "country value Spain or country value Italy or country value France",
            "whose country is France, Italy or Spain",
        ),
        ('misc some {10, 9, "x"}', 'whose misc is 9, 10 or "x"'),
        ('misc some {"a, b", "c", "d"}', 'whose misc is "a, b"; "c" or "d"'),
        (f"size some {set(range(200))}", "whose size is 0, 1, 2, 3, 4 or one of 195 others"),
        ("home some (country some {Spain, Italy})", "whose home's country is Italy or Spain"),
        ("inverse capital some {Spain, Italy}", "that is the capital of Italy or Spain"),
        ("not country some {Spain, Italy}", "that does not have Italy or Spain as its country"),
        ("not size some {1, 2}", "whose size, if given, is not 1 or 2"),
    ],
    ids=lambda each: each[:40],
)
def test_english(text, words):
    assert english(expression(text), local_name) == f"something {words}"


def test_numbers_are_written_in_their_order():
    assert manchester(expression('misc some {"x", 10, 9, -1.5}'), local_name) == 'misc some {-1.5, 9, 10, "x"}'


@given(generated.with_value_sets, generated.with_value_sets)
@settings(max_examples=150)
def test_a_set_is_treated_as_its_union(own, other):
    union, pricing = as_unions(own), Pricing(5)
    assert WORLD.instances(own) == WORLD.instances(union) == WORLD.instances(as_sets(union))
    assert pricing.traits(own) == pricing.traits(union)
    assert Fit(own, 9, 8, 9).is_patchwork == Fit(union, 9, 8, 9).is_patchwork
    assert not subsumes(own, other, WORLD) or set(WORLD.instances(own)) >= set(WORLD.instances(other))


@pytest.mark.parametrize(
    ("wide", "narrow"),
    [
        ("r some {i1, i2, i3}", "r some {i1, i2}"),
        ("r some {i1, unseen}", "r value unseen"),
        ("r value i1 or r value i2 or A", "r some {i1, i2}"),
        ("s some (r some {i1, i2, i3})", "s some (r value i1 or r value i2)"),
        ("r some Thing", "r some {i1, unseen}"),
        ("size some {1, 5, 7}", "size some {1, 5.0}"),
        ("size some {1, 5}", "size value 5"),
    ],
)
def test_subsumption(wide, narrow):
    wide, narrow = expression(wide), expression(narrow)
    assert subsumes(wide, narrow, WORLD) and not subsumes(narrow, wide, WORLD)


@pytest.mark.parametrize("text", ["not r some {i1, i2}", "not (r value i1 or r value i2)", "not size some {1, 5}"])
def test_missing_data(text):
    assert rests_on_missing_data(expression(text), WORLD, generated.INDIVIDUALS)


def test_as_a_definition():
    def merit(text):
        return Fit(expression(text), 1000, 1000, 1000).merit

    assert merit("r some {a, b, c}") == merit("size some {1, 2, 3}") == pytest.approx(merit("A or B or C") - 0.004)
    shorter = set(with_one_alternative_less(expression("A and r some {a, b}")))
    assert shorter == {expression("A and r value a"), expression("A and r value b")}
    axioms = [
        a.SubClassOf(expression("r value a"), e.Class(EX + "B")),
        a.DisjointClasses(frozenset(map(expression, "AB"))),
    ]
    assert Judge(EX + "A", [value_set := expression("r some {a, b}")], axioms).clashes(value_set, both_ways=True)


def test_long_sets_on_every_source(host):
    task = host(people(250, 250, VALUES))
    for prop in VALUES:
        found = dllearn.retrieve(f"ex:Person and {among(prop, range(200))}", **task)
        assert (found.count, found.warnings) == (200, [])
        assert len(dllearn.query(found.sparql, **task).rows) == 200
    assert dllearn.retrieve(f"{among('country', range(200))} and not {among('code', range(190))}", **task).count == 10


def test_explanations(host):
    task = host(people(9, 9, VALUES))

    def said(text, name):
        (reason,) = dllearn.explain(text, name, **task).reasons
        return reason["text"], reason["reasons"]

    assert said(among("country", range(3)), "ex:p1") == ("the country of p1 is k1", [])
    assert said(among("size", range(3)), "ex:p4") == ("the size of p4 is 4, not 0, 1.5 or 2", [])


@pytest.mark.parametrize(("prop", "positives"), [("country", 800), ("country", 200), ("code", 200)])
def test_many_positives_give_their_values(turtle, prop, positives):
    task = {"source": turtle(people(2000, 100, [prop])), "prefixes": {"ex": EX}}
    chosen = random.Random(1).sample([n for n in range(2000) if n % 100 < 40], positives)
    best = dllearn.learn(**task, positive=[f"ex:p{n}" for n in chosen]).best
    assert (best.manchester, best.length) == (dllearn.retrieve(among(prop, range(40)), **task).manchester, 81)


def test_a_value_set_is_learned_on_every_source(host):
    result = dllearn.learn(**host(people(200, 50)), positive=[f"ex:p{n}" for n in range(200) if n % 50 < 8])
    best = result.best
    assert (best.manchester, best.instance_count, best.verified) == (among("country", range(8)), 32, True)
    assert result.warnings == []


def test_a_list_of_the_examples_values_is_no_answer(turtle):
    """Each has a country of its own, and among many links some that it shares with others by chance."""
    rng = random.Random(0)
    links = "\n".join(f":p{n} :sees :t{m} ." for n in range(1000) for m in rng.sample(range(1500), 40))
    result = dllearn.learn(source=turtle(people(1000, 1000) + links), positive=[f":p{n}" for n in range(120)])
    assert not [each for each in result.solutions if "{" in each.manchester]


def test_without_some_the_values_are_a_union(turtle):
    task = {"source": turtle(people(100, 20)), "learner": {"constructors": ["or", "value"]}}
    best = dllearn.learn(**task, positive=[f":p{n}" for n in (0, 1, 20, 21, 40, 41)]).best
    assert best.manchester == "(:country value :k0) or (:country value :k1)"
