"""The compiled kernel against NumPy, and the moves of both against the plain semantics."""

import os
import random

import numpy as np
import pytest
from hypothesis import given, settings

from dllearn.learning.kernel import best_moves as m
from dllearn.learning.kernel import compiled, threads
from dllearn.learning.kernel.blocks import Width
from dllearn.learning.kernel.counting import successors_in
from dllearn.learning.kernel.holes import fill, holes
from dllearn.learning.kernel.keys import Anchor, Keys
from dllearn.learning.kernel.lookahead import Lookahead
from dllearn.learning.kernel.moves import Moves
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.kernel.value_index import ValueIndex
from dllearn.learning.search import Search
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import value_of
from reasoning.model.ranges import contains
from reasoning.model.structure import length
from reasoning.world.bitsets import pack, unpack
from tests.support.generated import EX, VALUES, data_ranges, expression, random_triples, seeds, world_of
from tests.support.posed import context_of, node_names, random_context

WIDTH = Width(length=5, keep=300, pairs=400, support=0, cuts=4, numbers=4)


@pytest.fixture
def both(monkeypatch):
    """Gives a function's results with the compiled kernel and without."""
    if compiled.KERNEL is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the compiled kernel was not built")

    def run(function):
        first = function()
        with monkeypatch.context() as patch:
            patch.setattr(compiled, "KERNEL", None)
            return first, function()

    return run


def crowd(seed, size=150):
    """More nodes than fit two words, some with many links."""
    names, rng = [f"{EX}i{number}" for number in range(size)], random.Random(seed)
    triples = random_triples(seed, individuals=names)
    triples |= {(x, EX + "r", y) for x in names[::7] for y in rng.sample(names, rng.randrange(40))}
    return world_of(triples), tuple(names[:70]), tuple(names[70:137])


def moves_of(context):
    tables = Tables(WIDTH, context.clock)
    return Moves(context.root, lambda layer: tables.of(layer).blocks(4), Lookahead(tables))


def random_job(context, moves, rng, looks_ahead):
    pool = Tables(WIDTH, context.clock).of(context.root).pool(7 - 3 * looks_ahead)
    one, two, three = (pool.build(rng.randrange(len(pool) // 2, len(pool))) for _ in range(3))
    whole = one if looks_ahead else e.disjunction(one, e.conjunction(two, e.negation(three)))
    keys = Keys(context.positives, context.root.size - context.positives, 3, 2, 0.5)
    tree, anchor = moves.tree(whole, context.root), rng.choice([one, whole])
    chosen = m.Settings(keys, length(whole) + rng.choice([2, 100]), rng.randint(1, 3), rng.random() < 0.5)
    anchored = Anchor(context.root.evaluate(anchor).flags, length(anchor))
    return m.Job(tree, anchored, chosen, moves.ways(tree) if looks_ahead else ())


@pytest.mark.parametrize(("seed", "looks_ahead"), [*((seed, False) for seed in range(10)), (10, True), (11, True)])
def test_both_kernels_find_the_same_moves(both, seed, looks_ahead):
    def moves_found():
        context = context_of(SearchProblem(*crowd(seed))) if seed % 2 else random_context(seed)[0]
        moves = moves_of(context)
        table, tested = m.best_moves(moves, random_job(context, moves, random.Random(seed), looks_ahead))
        return table.tolist(), tested

    fast, plain = both(moves_found)
    assert fast == plain and len(fast[0]) > 3


@given(seeds)
@settings(max_examples=12)
def test_a_move_covers_what_its_result_does(seed):
    (context, plain), rng = random_context(seed), random.Random(seed)
    moves, names = moves_of(context), node_names(context.root)
    job = random_job(context, moves, rng, seed % 3 == 0)
    rows = m.best_moves(moves, job)[0].tolist()
    for row in rng.sample(rows, min(12, len(rows))):
        made = moves.made(job.tree, *row[m.PLACE : m.ENTRY + 1])
        holds = [plain.holds(made, name) for name in names]
        assert (row[m.COVERED], row[m.WRONG]) == (sum(holds[: context.positives]), sum(holds[context.positives :]))
        assert length(made) <= row[m.LENGTH]


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4, 5, 8, 9, 17, 50])
def test_both_kernels_count_to_any_number(both, number):
    world = crowd(number)

    def filled():
        context = context_of(SearchProblem(*world))
        whole = expression(f"B or not (r min {number} (A or (r max {number} (s only C))))")
        tables = Tables(WIDTH, context.clock)
        pools = [(hole, tables.of(hole.layer).pool(5)) for hole in holes(whole, context.root)]
        return [np.array(fill(hole, pool, len(pool), context.positives)).tolist() for hole, pool in pools]

    fast, plain = both(filled)
    assert fast == plain


def test_successors_are_counted_in_binary(both):
    step = context_of(SearchProblem(*crowd(1))).root.steps[e.ObjectProperty(EX + "r")]
    fillers = np.random.default_rng(0).random((70, step.width)) < 0.7
    for digits in both(lambda: successors_in(step, pack(fillers).T)):
        counts = sum(unpack(each.T, step.parent.size).astype(int) << at for at, each in enumerate(digits))
        assert counts.tolist() == [step.count(each).tolist() for each in fillers]


@given(data_ranges)
def test_the_values_in_a_range_are_those_that_it_contains(data_range):
    values = list(dict.fromkeys(value_of(each) for listed in VALUES.values() for each in listed))
    ranges = [data_range]
    if isinstance(data_range, e.DatatypeRestriction):
        bounds = zip((v.MIN_INCLUSIVE, v.MAX_INCLUSIVE), sorted(each.value for each in data_range.facets), strict=False)
        ranges.append(e.DatatypeRestriction(data_range.datatype, frozenset(e.FacetRestriction(*b) for b in bounds)))
    for each in ranges:
        assert ValueIndex(values).inside(each).tolist() == [contains(each, value) for value in values]


def test_a_search_that_its_budget_ends_is_the_same_with_any_kernel_and_any_cores(both, monkeypatch):
    world = crowd(5)

    def searched():
        search = Search(SearchProblem(*world, noise=0), 600)
        search.clock.budget = 150_000
        search.run("auto", 3)
        assert (search.stopped, search.clock.ran_late) == ("time_limit", False)
        return list(search.answers(3)), search.clock.tested, search.clock.work

    fast, plain = both(searched)
    monkeypatch.setattr(threads, "cores", lambda: 1)
    assert fast == plain == searched()


def test_the_compiled_kernel_refuses_an_array_that_is_too_short(both):
    with pytest.raises(ValueError, match="too short"):
        compiled.KERNEL.slices(b"", 64, 1)
