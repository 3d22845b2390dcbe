import heapq
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.propose.refinement import complement, refine
from dllearn.learning.propose.vocabulary import Vocabulary
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length, order, parts
from reasoning.model.terms import Literal
from tests.support.generated import EX, expression, random_triples, seeds, world_of
from tests.support.posed import random_context

SCHEMA = (v.SUBCLASS_OF, v.SUBPROPERTY_OF)


def test_every_refinement_is_subsumed_by_its_parent():
    """In the world that it was made for, and in others that share only the schema."""
    kinds = set()

    @given(seeds, st.randoms(use_true_random=True))
    @settings(max_examples=40)
    def check(seed, rng):
        context, _ = random_context(seed)
        schema = {triple for triple in random_triples(seed) if triple[1] in SCHEMA}
        others = [{triple for triple in random_triples(seed + n) if triple[1] not in SCHEMA} for n in (1, 2)]
        worlds = [context.problem.world, *(world_of(schema | facts) for facts in others)]
        words, parent = Vocabulary(context.root, context.clock), e.THING
        for _ in range(6):
            children = list(islice(refine(parent, words, length(parent) + rng.choice([0, 1, 2, 4, 4])), 3000))
            for child in rng.sample(children, min(25, len(children))):
                assert not any((each.evaluator.bits(child) & ~each.evaluator.bits(parent)).any() for each in worlds), (
                    parent,
                    child,
                )
                kinds.update(map(type, parts(child)))
            parent = rng.choice([child for child in children if child != e.NOTHING] or [e.THING])

    check()
    assert kinds >= {
        e.ObjectIntersectionOf,
        e.ObjectUnionOf,
        e.ObjectComplementOf,
        e.ObjectSomeValuesFrom,
        e.ObjectAllValuesFrom,
        e.ObjectMinCardinality,
        e.ObjectMaxCardinality,
        e.ObjectHasValue,
        e.ObjectInverseOf,
        e.DataHasValue,
        e.DatatypeRestriction,
    }


@pytest.fixture(scope="module")
def words():
    people = [f"{EX}i{number}" for number in range(3)]
    triples = {(EX + "B", v.SUBCLASS_OF, EX + "A"), (EX + "s", v.SUBPROPERTY_OF, EX + "r")}
    triples |= {(x, v.TYPE, EX + name) for x, name in zip(people, "ABC", strict=True)}
    triples |= {(x, EX + "r", y) for x in people for y in people} | {(people[0], EX + "s", y) for y in people}
    triples |= {(x, EX + "size", Literal(str(10 * number + 1), v.INTEGER)) for number, x in enumerate(people)}
    context = Context(
        SearchProblem(world_of(triples), tuple(people[:1]), tuple(people[1:])), Clock(600), lambda best: None
    )
    return Vocabulary(context.root, context.clock)


@pytest.mark.parametrize(
    "text",
    [
        "B",
        "not A",
        "B and not C",
        "B or C",
        "s some B",
        "r only not A",
        "s only Nothing",
        "r min 3 B",
        "r max 1 B",
        "s max 0 Thing",
        "r max 1 (B or C)",
        "(r some B) or (r some C)",
        "A and (B or not C)",
        "r some (s only C)",
        "s value i1",
        "size some integer[>= 5, <= 15]",
        "size value 11",
    ],
)
def test_it_can_be_reached_from_thing(words, text):
    """By a search that prefers what looks like the target."""
    target = expression(text)
    wanted = set(parts(target))
    queue, seen = [(0, "", e.THING)], {e.THING}
    while queue and target not in seen and len(seen) < 60_000:
        for child in set(refine(heapq.heappop(queue)[2], words, length(target))) - seen:
            seen.add(child)
            heapq.heappush(queue, (len(wanted ^ set(parts(child))), order(child), child))
    assert target in seen


def test_the_complement_is_in_negation_normal_form():
    assert complement(expression("A and r only (B or s min 2 C)")) == expression(
        "not A or r some (not B and s max 1 C)"
    )
