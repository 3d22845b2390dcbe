"""The batch paths against the plain semantics."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from dllearn.learning.kernel.blocks import Width
from dllearn.learning.kernel.holes import fill, holes
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.language import Language
from dllearn.learning.search import Search
from dllearn.learning.simplify.rewrites import simplified
from reasoning.model import expressions as e
from reasoning.model.structure import length
from tests.support.generated import CLASSES, ROLES, seeds
from tests.support.posed import node_names, random_context

WIDTH = Width(length=7, keep=150, pairs=400, support=0, cuts=4, numbers=4)
RANDOM = st.randoms(use_true_random=True)


def pool_of(context, layer=None, size=7):
    return Tables(WIDTH, context.clock).of(layer or context.root).pool(size)


@given(seeds, RANDOM)
@settings(max_examples=20)
def test_a_table_holds_the_extensions_of_its_expressions(seed, rng):
    context, plain = random_context(seed)
    pool, names = pool_of(context), node_names(context.root)
    for at in rng.sample(range(len(pool.bits)), 80):
        built, word = pool.build(at), int(pool.extensions[0, at])
        expected = [plain.holds(built, name) for name in names]
        assert [bool(word >> bit & 1) for bit in range(len(names))] == expected, built
        assert context.root.evaluate(built).flags.tolist() == expected
        assert length(built) <= pool.lengths[at]


@given(seeds, RANDOM)
@settings(max_examples=15)
def test_filling_a_hole_scores_as_rebuilding_does(seed, rng):
    context, plain = random_context(seed)
    tables, names = Tables(WIDTH, context.clock), node_names(context.root)
    pool = tables.of(context.root).pool(7)
    whole = e.conjunction(
        pool.build(rng.randrange(len(pool.bits))), e.negation(pool.build(len(pool.bits) - rng.randint(1, 300)))
    )
    for hole in (each for place in holes(whole, context.root) for each in (place, place.joined(rng.random() < 0.5))):
        fillings = tables.of(hole.layer).pool(4)
        covered, wrong = fill(hole, fillings, len(fillings.bits), context.positives)
        for at in rng.sample(range(len(covered)), min(4, len(covered))):
            holds = [plain.holds(hole.rebuild(fillings.build(at)), name) for name in names]
            assert (covered[at], wrong[at]) == (sum(holds[: context.positives]), sum(holds[context.positives :]))


@given(seeds, RANDOM)
@settings(max_examples=15)
def test_simplifying_loses_nothing(seed, rng):
    context, _ = random_context(seed)
    pool = pool_of(context)
    one, two, three = (pool.build(at) for at in rng.sample(range(len(pool.bits)), 3))
    before = context.candidate(e.disjunction(e.conjunction(one, two), e.conjunction(one, three)))
    after = simplified(before, context)
    assert after.score >= before.score
    assert after.length < before.length or before.length <= length(one) + 1 + length(e.disjunction(two, three))


def extensions_by_length(plain, longest):
    """Every extension that ALCQ has at each length, over the whole world."""
    everyone = frozenset(plain.individuals)
    successors = [{x: plain.successors(x, e.ObjectProperty(role)) for x in everyone} for role in ROLES]
    found = {1: {everyone, frozenset(), *(frozenset(plain.instances(e.Class(name))) for name in CLASSES)}}
    for size in range(2, longest + 1):
        level = {everyone - each for each in found[size - 1]}
        for left in range(1, size - 1):
            level |= {
                join
                for one, other in product(found[left], found[size - 1 - left])
                for join in (one & other, one | other)
            }
        for links, filler in product(successors, found.get(size - 2, ())):
            level |= {
                frozenset(x for x in everyone if links[x] & filler),
                frozenset(x for x in everyone if links[x] <= filler),
            }
        for links, filler, number in product(successors, found.get(size - 3, ()), range(1, 11)):
            enough = frozenset(x for x in everyone if len(links[x] & filler) >= number)
            level |= {enough, everyone - enough}
        found[size] = level
    return found


def test_what_is_proven_shortest_is():
    proofs = []

    @given(seeds)
    @settings(max_examples=40)
    def check(seed):
        language = Language(frozenset({"and", "or", "not", "some", "only", "min", "max"}))
        context, plain = random_context(seed, language, examples=8, noise=0)
        problem = context.problem
        search = Search(problem, 20)
        search.run("auto", 1)
        (best,) = search.answers(1)
        examples, positives = {*problem.positives, *problem.negatives}, set(problem.positives)
        fitting = [
            size
            for size, level in extensions_by_length(plain, 6).items()
            if any(each & examples == positives for each in level)
        ]
        if fitting:
            assert (length(best), plain.instances(best) & examples) == (fitting[0], positives)
            proofs.append(search.lower_bound == length(best))
        assert search.context.none_perfect_to < min(fitting, default=np.inf)

    check()
    assert len(proofs) > 10 and all(proofs)
