"""The default search: every short expression by increasing length, and then refinement in ever wider passes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.kernel.blocks import Width
from dllearn.learning.kernel.holes import Hole, fill, holes
from dllearn.learning.kernel.tables import OverBudgetError, Pool, Tables
from dllearn.learning.propose.frontier import Frontier
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import BITS
from dllearn.learning.simplify.rewrites import requantified, simplified
from reasoning.model import expressions as e
from reasoning.model.structure import length

COMPLETE = Width(length=12, keep=200_000, pairs=500_000, support=0, cuts=40, numbers=40)
COMPLETE_BUDGET = 500_000
#: Unless the very shortest is asked for, a perfect answer up to this length needs no further pass.
SHORT = 10
#: A search without any pass lists the expressions up to this length.
SHORTEST = 3
#: From this pass on, one that brings nothing ends the search, if the best is within the noise.
PATIENCE = 2


class Pass(NamedTuple):
    #: Its support is a share of the smaller side of the examples.
    width: Width
    #: How many candidates of one size each front holds, and how many are refined.
    beam: int
    refinements: int


PASSES = (
    Pass(Width(length=7, keep=200, pairs=1500, support=0.2, cuts=6, numbers=5), 1, 24),
    Pass(Width(length=9, keep=400, pairs=3000, support=0.1, cuts=10, numbers=8), 2, 48),
    Pass(Width(length=9, keep=1500, pairs=12_000, support=0.03, cuts=16, numbers=12), 3, 150),
    Pass(Width(length=11, keep=3000, pairs=30_000, support=0, cuts=24, numbers=20), 5, 400),
    Pass(Width(length=11, keep=8000, pairs=100_000, support=0, cuts=32, numbers=30), 8, 1500),
    Pass(Width(length=13, keep=16_000, pairs=250_000, support=0, cuts=40, numbers=40), 16, 6000),
)


def width_of(number: int, context: Context) -> Width:
    width = PASSES[number].width
    smaller = min(context.positives, context.root.size - context.positives)
    return replace(width, support=width.support * min(smaller, 100))


def search_auto(context: Context, passes: int | None = None) -> str:
    scoring, frontier = context.scoring, Frontier(context)
    frontier.widen(10)
    if _list_short(context, frontier, SHORTEST if passes == 0 else COMPLETE.length):
        return "solved"
    tables = Tables(width_of(0, context), context.clock)
    for number, (_, beam, refinements) in enumerate(PASSES[:passes]):
        before = scoring.rank(context.best)
        if number and (not scoring.is_perfect(context.best) or number > 1):
            tables.clear()
            tables = Tables(width_of(number, context), context.clock)
        frontier.widen(beam)
        # Once an answer is perfect, only a shorter one is looked for, and that needs less.
        for _ in range(refinements // 2 if scoring.is_perfect(context.best) else refinements):
            if (candidate := frontier.next()) is None:
                break
            _refine(candidate, context, tables, frontier)
        idle = scoring.rank(context.best)[:-1] == before[:-1]
        perfect = scoring.is_perfect(context.best)
        short = context.none_perfect_to + 1 if scoring.noise == 0 else SHORT
        if perfect and (idle or context.best.length <= short):
            return "solved"
        if idle and number >= PATIENCE and scoring.is_admissible(context.best.score):
            return "converged"
    return "solved" if scoring.is_perfect(context.best) else "converged"


def _list_short(context: Context, frontier: Frontier, longest: int) -> bool:
    """List every expression for as long as that is cheap. Says whether one settles the search."""
    tables = Tables(COMPLETE, context.clock, COMPLETE_BUDGET)
    table, (top, *_) = tables.of(context.root), holes(e.THING, context.root)
    try:
        for size in range(1, longest + 1):
            level = table.level(size)
            pool = Pool(context.root, [level.block])
            covered, wrong = fill(top, pool, len(pool.bits), context.positives)
            frontier.offer(covered, wrong, np.full(len(covered), size), pool.bits, pool.build, None)
            if ((covered == context.positives) & (wrong == 0)).any():
                # A longer expression can be a cheaper one, so only a search by length may stop here.
                return context.scoring.noise == 0 or size < 3
            if not level.examined:
                break
            context.none_perfect_to = size
    except OverBudgetError:
        pass
    finally:
        tables.clear()
    return False


def openings(hole: Hole, context: Context) -> Iterator[tuple[Hole, int, float]]:
    """The hole itself, and those beside it, each with the length and the bits that the expression gains by it."""
    yield hole, -length(hole.part), -hole.layer.evaluate(hole.part).bits
    if hole.part not in (e.THING, e.NOTHING):
        if "and" in context.language and hole.within is not e.ObjectIntersectionOf:
            yield hole.joined(both=True), 1, BITS["and"]
        if "or" in context.language and hole.within is not e.ObjectUnionOf:
            yield hole.joined(both=False), 1, BITS["or"]


def _refine(candidate: Candidate, context: Context, tables: Tables, frontier: Frontier) -> None:
    expression = candidate.expression
    near = [simplified(candidate, context)]
    for place in holes(expression, context.root):
        near += [context.candidate(place.rebuild(other)) for other in requantified(place, context.language)]
        for hole, more_length, more_bits in openings(place, context):
            room = frontier.limits()[0] - candidate.length - more_length
            if room < 1 or np.array_equal(hole.when_true, hole.when_false):
                continue
            pool = tables.of(hole.layer).pool(min(room, max(3, tables.width.length - 2 * hole.nesting)))
            count = pool.up_to(room)
            covered, wrong = fill(hole, pool, count, context.positives)
            if hole.strict:
                covered = np.where(pool.shaky[:count], 0, covered)
            lengths = pool.lengths[:count] + (candidate.length + more_length)
            bits = pool.bits[:count] + (candidate.bits + more_bits)
            frontier.offer(covered, wrong, lengths, bits, partial(_filled, hole, pool), expression)
            context.clock.tick(count)
    frontier.admit(near, expression)


def _filled(hole: Hole, pool: Pool, at: int) -> e.ClassExpression:
    return hole.rebuild(pool.build(at))
