"""The default search: refinement in ever wider passes, exact fitting where errors remain, and then the proof."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from dllearn.learning.context import Context
from dllearn.learning.kernel.blocks import Width
from dllearn.learning.kernel.layers import Layer
from dllearn.learning.kernel.lookahead import Lookahead
from dllearn.learning.kernel.moves import Moves
from dllearn.learning.kernel.pools import Sized
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.kernel.threads import Threads
from dllearn.learning.kernel.value_sets import telling_sets, telling_sets_behind
from dllearn.learning.propose.beam import PLAIN, Beam
from dllearn.learning.propose.bounded_fitting import BoundedFitting
from dllearn.learning.propose.exact_fitting import ExactFitting


class Pass(NamedTuple):
    #: Its support is a share of the smaller side of the examples.
    width: Width
    beam: int
    #: What a bit of an expression counts for; and by how many a larger one may be worse than the best, and be refined.
    bit: float
    slack: float
    refinements: int
    lookaheads: int = 0


_NARROW = Width(length=4, keep=250, pairs=1000, support=0.1, cuts=6, numbers=5)
_MIDDLE = Width(length=7, keep=800, pairs=3000, support=0.03, cuts=12, numbers=8)
_WIDE = Width(length=8, keep=3000, pairs=12_000, support=0, cuts=24, numbers=16)
_WIDEST = Width(length=10, keep=8000, pairs=50_000, support=0, cuts=40, numbers=30)
PASSES = (
    Pass(_NARROW, 1, 0.5, 6, 80),
    Pass(_MIDDLE, 3, 0.5, 12, 140),
    Pass(_NARROW, 3, 1, 16, 100, 14),
    Pass(_WIDE, 4, 0.5, 16, 400),
    Pass(_MIDDLE, 12, 0.8, 24, 1000, 16),
    Pass(_WIDEST, 16, 0.4, 32, 3000),
    Pass(_WIDE, 64, 0.7, 48, 10_000, 64),
    Pass(_WIDEST, 256, 0.2, 96, 100_000),
)
#: In place of any pass: the classes, the values and the like alone.
_GLANCE = Pass(Width(length=3, keep=2000, pairs=20_000, support=0, cuts=40, numbers=0), 10, 0.5, math.inf, 0)
#: For a few examples, an exact answer up to this length needs no further pass, unless the very shortest is asked for.
_SHORT = 10
#: With `noise: 0`: the work without gain that ends the search for a shorter answer, for each square of its bits.
_PATIENCE = 150
#: The share of the budget, and the pass, after which errors are mended whatever that takes; and the least work for an
#: earlier try.
_MENDING_SHARE, _MENDED_BY, _MENDING_WORK = 0.55, 1, 20_000
#: The errors that are few enough to be mended after the first pass. They double with each further one.
_FEW_ERRORS = 4
#: The work of one length of a table after which there is no next, for each pair of its width.
_LISTING_WORK = 2.5
#: From so many examples on, a pass is shorter.
_VERY_MANY = 3000
#: The work that a proof gets after the briefest search.
_LEAST_PROOF = 20_000


def width_of(number: int, context: Context) -> Width:
    width = PASSES[number].width
    smaller = min(context.positives, context.root.size - context.positives)
    return replace(width, support=width.support * min(smaller, 100))


def _plan(number: int, context: Context) -> Pass:
    """Among very many examples each step is dear, and so plainly right or wrong that few are needed."""
    plan, share = PASSES[number], min(1, _VERY_MANY / context.root.size)
    refinements, lookaheads = round(plan.refinements * max(share, 0.1)), round(plan.lookaheads * share)
    return plan._replace(width=width_of(number, context), refinements=refinements, lookaheads=lookaheads)


def _order(context: Context) -> Iterator[int]:
    """Where an exact answer is wanted, and the first pass has no short one, looking ahead comes before wider tables."""
    yield 0
    lacks_one = not context.scoring.is_perfect(context.best) or context.best.length > PLAIN
    yield from (2, 1) if context.scoring.noise == 0 and lacks_one else (1, 2)
    yield from range(3, len(PASSES))


def search_auto(context: Context, passes: int | None = None) -> str:
    with closing(_Passes(context)) as search:
        if passes == 0:
            search.refine(_GLANCE)
        for number in islice(_order(context), passes):
            if search.settles(number, mends=passes is None):
                break
        is_exact = context.scoring.is_perfect(context.best)
        context.stopped = "solved" if is_exact else "converged"
        if is_exact:
            search.prove(math.inf if context.problem.proves else max(_LEAST_PROOF, search.work) - search.proof.work)
    return context.stopped


class _Passes:
    def __init__(self, context: Context) -> None:
        self.context, self.clock, self.scoring = context, context.clock, context.scoring
        self.proof, self._fitting, self._threads = BoundedFitting(context), ExactFitting(context), Threads()
        #: Whether the first pass is done, and errors may be mended.
        self._has_passed = False
        self._pools: dict[Width, tuple[Tables, Moves]] = {}

    @property
    def work(self) -> float:
        """Without that of the proof."""
        return self.clock.work - self.proof.work

    def close(self) -> None:
        self._threads.close()
        self.proof.close()
        self._forget(keep=set())

    def refine(self, plan: Pass) -> None:
        if plan.width not in self._pools:
            tables = Tables(plan.width, self.clock)
            self._pools[plan.width] = tables, Moves(self.context.root, partial(_blocks, tables), Lookahead(tables))
        beam = Beam(self.context, self._pools[plan.width][1], plan.beam, plan.bit, plan.slack)
        beam.run(self._threads, plan.refinements, plan.lookaheads, self._mend_if_late)

    def prove(self, work: float) -> None:
        with self.clock.allowing(work):
            self.proof.run()

    def settles(self, number: int, mends: bool) -> bool:
        """Makes a pass, and says whether the search can end."""
        context, clock, scoring = self.context, self.clock, self.scoring
        before, started, width = scoring.rank(context.best), clock.work, width_of(number, context)
        self._forget(keep={width, width_of(0, context), width_of(1, context)})
        with clock.allowing(self._patience if number > 1 else math.inf):
            self.refine(_plan(number, context))
        self._has_passed = mends
        if mends and (work := self._mending_work(number, clock.work - started)):
            with clock.allowing(work):
                self._fitting.run()
        is_idle = scoring.rank(context.best)[:-1] == before[:-1]
        if scoring.noise != 0:
            is_short = (
                scoring.is_perfect(context.best)
                and context.best.length <= _SHORT
                and not context.scoring.has_many_examples
            )
            is_idle &= number > 1 or not self._is_stuck  # Looking ahead has not had its turn.
            return is_short or (is_idle and (scoring.is_admissible(context.best.score) or context.is_at_ceiling))
        if scoring.is_perfect(context.best):
            self.prove(max(_LEAST_PROOF, self.work / 2) - self.proof.work)
            if context.best.length <= context.none_perfect_to + 1:
                return True
        return is_idle and self._patience <= 0

    @property
    def _patience(self) -> float:
        """The work that is left for finding a shorter answer. A long one is the likelier to have one."""
        context, scoring = self.context, self.scoring
        if scoring.noise != 0 or not context.is_at_ceiling:
            return math.inf
        return _PATIENCE * scoring.scale * context.best.bits**2 - (self.clock.work - context.improved_at)

    @property
    def _must_mend(self) -> bool:
        return not self._fitting.is_done and not self.scoring.is_admissible(self.context.best.score)

    @property
    def _is_stuck(self) -> bool:
        """Whether the best does hardly better than Thing or Nothing."""
        context, best = self.context, self.context.best
        errors = context.positives - best.covered + best.wrong
        return 10 * errors > 9 * min(context.positives, context.root.size - context.positives)

    def _mend_if_late(self) -> None:
        if self._has_passed and self.clock.work > _MENDING_SHARE * self.clock.budget and self._must_mend:
            self._fitting.run()

    def _mending_work(self, number: int, last_pass: float) -> float:
        """Mending many errors mostly memorises them, so refinement has its chance first. But where that has hardly
        done better than Thing, one deep difference may be all that it lacks.
        """
        context, best = self.context, self.context.best
        errors = context.positives - best.covered + best.wrong
        if not errors or self._fitting.is_done:
            return 0
        if self._must_mend and number >= _MENDED_BY:
            return math.inf
        is_small = not context.scoring.has_many_examples or (self._must_mend and errors <= _FEW_ERRORS << number)
        return max(_MENDING_WORK, last_pass / 2) if self._is_stuck or is_small else 0

    def _forget(self, keep: set[Width]) -> None:
        for width in self._pools.keys() - keep:
            self._pools.pop(width)[0].clear()


def _blocks(tables: Tables, layer: Layer) -> Sized:
    """Behind a link a table is shorter. Any ends where the next length would be too much work for its width."""
    table, width = tables.of(layer), tables.width
    length, longest = min(4, width.length), width.length - 2 * (layer.depth > 0)
    table.level(length)
    while length < longest and table.level(length).work <= _LISTING_WORK * width.pairs:
        table.level(length := length + 1)
    return [*table.blocks(length), *telling_sets(layer), *(() if layer.depth else telling_sets_behind(layer))]
