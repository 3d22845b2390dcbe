"""One pass of refinement, with a beam for each key of keys.py and each length.

An expression is refined if fewer than the beam's width of those that have been are both as short and as good. The best
move from each expression is followed in any case, so every start is taken as far as it leads.
"""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.kernel import best_moves as m
from dllearn.learning.kernel.best_moves import SIZES, Job, Settings, best_moves
from dllearn.learning.kernel.compiled import BIT, LANES
from dllearn.learning.kernel.keys import ENTROPY, ERRORS, KEYS, NARROWER, VALUE_BIT, WIDER, Anchor, Keys
from dllearn.learning.kernel.moves import Moves, Tree
from dllearn.learning.kernel.threads import Threads
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import DESCRIPTION, STEERING
from dllearn.learning.simplify.rewrites import shortcuts
from reasoning.model import expressions as e
from reasoning.world.bitsets import Ints

#: How many expressions are refined side by side, however many cores there are.
_BATCH = 4
#: How many expressions that cover the same examples are refined, unless they rival the best.
_ALIKE = 2
#: No move makes an expression longer than this.
_LONGEST = 1 << 20
#: The longest expression that it looks ahead from, and the share of the examples on which two of those have to differ.
PLAIN, _UNLIKE = 30, 0.04
#: Shortening a best answer longer than this waits until such a share of the budget is spent, or the beam is so wide.
#: It mostly memorises, and refining it is dear.
_UNWIELDY, _LAST_SHARE, _LAST_WIDTH = 150, 0.7, 16
#: How many moves from one expression are kept for the harvest, and how many that takes for each unit of the width.
_RUNNERS_UP, _HARVEST = 24, 60
#: The queue of those that are refined whether or not they make a beam.
_FOLLOWED = KEYS
#: Work: for each expression that is refined, for each move that is tried, and for LANES moves over one link or node.
_WORK, _MOVE_WORK, _LINK_WORK = 450, 0.02, 0.003


class _Start(NamedTuple):
    """An expression to be refined. Without an anchor it is its own."""

    candidate: Candidate
    anchor: Anchor | None = None


class _Move(NamedTuple):
    tree: Tree
    anchor: Anchor
    #: As in a table of moves, and then the value by entropy.
    row: list[int]


def _keys(context: Context, bit: float) -> Keys:
    missed, wrong = (STEERING.error * each for each in context.scoring.error_prices)
    negatives = context.root.size - context.positives
    return Keys(context.positives, negatives, missed, wrong, context.scoring.scale * bit)


class Beam:
    def __init__(self, context: Context, moves: Moves, width: int, bit: float, slack: float) -> None:
        """`slack` is the bits by which an expression may be worse than the best by entropy, if it is also larger."""
        self.context, self.moves, self.width, self._slack = context, moves, width, slack * VALUE_BIT
        self.keys = _keys(context, bit)
        #: For each key and length: the best values of those that were refined and are no longer. And the last of each.
        self._beams = np.full((KEYS, SIZES, width), np.inf)
        self._floors = self._beams[:, :, -1]
        #: Heaps of value, number, length, and what is waiting.
        self._queues: list[list[tuple[float, int, int, Candidate | _Move]]] = [[] for _ in range(KEYS + 1)]
        #: What has been refined, to look ahead from: those that are their own anchors, and the others.
        self._unlooked: list[list[tuple[float, int, _Start]]] = [[], []]
        self._followed: Candidate | None = None
        self._looked: list[int] = []
        self._runners_up: list[tuple[float, int, _Move]] = []
        self._numbers, self._turn = count(), 0
        self._refined: set[tuple[e.ClassExpression, bool]] = set()
        self._alike: Counter[Hashable] = Counter()
        self._has_many = context.root.size >= DESCRIPTION.few_examples
        self._least, self._least_bits = np.inf, 0

    def run(self, threads: Threads, refinements: int, lookaheads: int, meanwhile: Callable[[], None]) -> None:
        """Whenever it has done so many refinements, or all, it looks ahead from two of the best, so many times.

        `meanwhile` is called after each batch, and may find a better expression in its own way.
        """
        self._seed(self.context.ranked())
        self._follow_best()
        self._refine([_Start(self.context.candidate(e.THING))], threads, 4 * self.width + 1)
        for number in range(lookaheads + 1):
            if number and (starts := list(filter(None, map(self._unlike_earlier, self._unlooked)))):
                self._refine(starts, threads, 4, looks_ahead=True)
            for _ in range(refinements // _BATCH // (4 if number else 1)):
                if not (batch := self._batch()):
                    break
                self._refine(batch, threads, min(self.width, 8) + 1)
                meanwhile()
                self._follow_best()
        self._harvest()

    def _unlike_earlier(self, waiting: list[tuple[float, int, _Start]]) -> _Start | None:
        """To look ahead from. From one that covers nearly the same examples as another, it would see the same."""
        while waiting:
            start = heapq.heappop(waiting)[-1]
            covered = int.from_bytes(start.candidate.extension)
            if all((covered ^ each).bit_count() > _UNLIKE * self.context.root.size for each in self._looked):
                self._looked.append(covered)
                return start
        return None

    def _harvest(self) -> None:
        """Moves that made no beam may still be worth a place among the answers, and a say in their vote."""
        left, alike = _HARVEST * min(self.width, 4), Counter[tuple[int, ...]]()
        for _, _, move in sorted(self._runners_up):
            alike[mark := tuple(move.row[m.COVERED : m.LENGTH + 1])] += 1
            if alike[mark] <= (_ALIKE if self._has_many else self.width + 2):
                self._made(move)
                if not (left := left - 1) or self.context.clock.is_spent:
                    break

    def _refine(self, batch: list[_Start], threads: Threads, kept: int, looks_ahead: bool = False) -> None:
        context, moves = self.context, self.moves
        settings, jobs = Settings(self.keys, self._longest, kept, self._has_many), []
        for candidate, anchor in batch:
            tree = moves.tree(candidate.expression, context.root)
            jobs.append(Job(tree, anchor or self._anchor(candidate), settings, moves.ways(tree) if looks_ahead else ()))
        work = np.inf if looks_ahead else sum(each.tree.links for each in jobs) * _LINK_WORK
        for start, (tree, anchor, *_), (table, tested) in zip(
            batch, jobs, threads.map(partial(best_moves, moves), jobs, work), strict=True
        ):
            if len(table):
                self._take(start.candidate, tree, anchor, table)
            links = tree.links / tree.rounds * (1 + looks_ahead)
            context.clock.tick(_WORK + tested * (_MOVE_WORK + _LINK_WORK * links / LANES), tested)

    @property
    def _longest(self) -> int:
        return self.context.best.length + STEERING.detour if self.context.is_at_ceiling else _LONGEST

    def _anchor(self, candidate: Candidate) -> Anchor:
        return Anchor(self.context.root.evaluate(candidate.expression).flags, candidate.length)

    def _values(self, candidate: Candidate) -> tuple[int, int]:
        return self.keys.values(candidate.covered, candidate.wrong, round(candidate.bits * BIT))

    def _push(self, queue: int, value: float, length: int, waiting: Candidate | _Move) -> None:
        heapq.heappush(self._queues[queue], (value, next(self._numbers), length, waiting))

    def _seed(self, candidates: list[Candidate]) -> None:
        self._refined.add((e.THING, False))
        for each in candidates:
            for key, value in enumerate(self._values(each)):
                self._push(key, value, each.length, each)
        self.context.clock.tick(15 * len(candidates))

    def _batch(self) -> list[_Start]:
        """The queues take turns, and each gives the best that it has waiting."""
        batch: list[_Start] = []
        idle = 0
        while len(batch) < _BATCH and idle <= KEYS:
            self._turn = (self._turn - 1) % (KEYS + 1)
            found = self._next(self._turn)
            batch, idle = ([*batch, found], 0) if found else (batch, idle + 1)
        return batch

    def _next(self, key: int) -> _Start | None:
        queue, longest = self._queues[key], self._longest
        while queue:
            value, _, length, waiting = heapq.heappop(queue)
            self.context.clock.work += 6
            is_in_beam = key == _FOLLOWED or value < self._floors[key, min(length, SIZES - 1)]
            if length <= longest and is_in_beam and (start := self._started(key, value, waiting)):
                return start
        return None

    def _started(self, key: int, value: float, waiting: Candidate | _Move) -> _Start | None:
        """None if it overfits, or if enough like it have been refined."""
        if isinstance(waiting, _Move):
            covered, wrong, length, bits, entropy = waiting.row[m.COVERED :]
        else:
            covered, wrong, length, bits = waiting.covered, waiting.wrong, waiting.length, round(waiting.bits * BIT)
            entropy = self._values(waiting)[ENTROPY]
        if key != _FOLLOWED and self._overfits(bits, entropy if key == ERRORS else value):
            return None
        # What pays already is its own anchor, so that the next step can be taken from it.
        is_anchored, best = key in (WIDER, NARROWER) and entropy > value + VALUE_BIT, self.context.best
        most = _ALIKE + self.width * (covered - wrong >= best.covered - best.wrong and length <= best.length + 2)
        # Among many examples the same numbers mostly mean the same examples, which saves building the expression.
        self._alike[covered, wrong, is_anchored] += self._has_many
        if self._alike[covered, wrong, is_anchored] > 2 * most and waiting is not best:
            return None
        candidate = self._made(waiting) if isinstance(waiting, _Move) else waiting
        if (candidate.expression, is_anchored) in self._refined or not self.context.is_sound(candidate.expression):
            return None
        self._refined.add((candidate.expression, is_anchored))
        self._alike[candidate.extension, is_anchored] += 1
        if self._alike[candidate.extension, is_anchored] > most and candidate is not self.context.best:
            return None
        self._note(candidate, key, value)
        start = _Start(candidate, waiting.anchor if is_anchored and isinstance(waiting, _Move) else None)
        if candidate.length <= PLAIN:
            promise = (value if is_anchored else entropy) + STEERING.plainness * VALUE_BIT * candidate.bits
            heapq.heappush(self._unlooked[is_anchored], (promise, next(self._numbers), start))
        return start

    def _made(self, move: _Move) -> Candidate:
        context = self.context
        candidate = context.candidate(self.moves.made(move.tree, *move.row[m.PLACE : m.ENTRY + 1]))
        context.clock.work += 45
        if context.is_sound(candidate.expression):
            context.found(candidate, move.tree.expression)
        return candidate

    def _overfits(self, bits: Any, value: Any) -> Any:
        """Whether it is larger than the best by entropy, and its fit is far from paying for that."""
        return (bits > self._least_bits) & (value > self._least + self._slack)

    def _note(self, candidate: Candidate, key: int, value: float) -> None:
        entropy, errors = self._values(candidate)
        if entropy < self._least:
            self._least, self._least_bits = entropy, round(candidate.bits * BIT)
        values: list[float] = [entropy, errors, np.inf, np.inf]
        if WIDER <= key < KEYS:
            values[key] = value
        beams = self._beams[:, min(candidate.length, SIZES - 1) :]
        np.minimum(beams[:, :, -1], np.array(values)[:, None], out=beams[:, :, -1])
        beams.sort(axis=2)
        self.context.clock.work += 20 + 2 * self.width

    def _take(self, start: Candidate, tree: Tree, anchor: Anchor, table: Ints) -> None:
        """The moves that make a beam wait their turn. The best by entropy and by the task's own cost are followed."""
        context, scoring, before = self.context, self.context.scoring, self.context.best
        keys, values, _, _, _, covered, wrong, lengths, bits = table.T
        entropies = self.keys.values(covered, wrong, bits)[ENTROPY]
        rows = np.column_stack((table, entropies))
        is_good = values < self._floors[keys, np.minimum(lengths, SIZES - 1)]
        context.clock.work += 1.5 * len(rows) + 8 * start.length
        for row in rows[is_good & ~self._overfits(bits, np.where(keys == ERRORS, entropies, values))].tolist():
            self._push(row[m.KEY], row[m.VALUE], row[m.LENGTH], _Move(tree, anchor, row))
        if (row := rows[entropies.argmin()].tolist())[-1] < self._values(start)[ENTROPY]:
            self._push(_FOLLOWED, row[-1], row[m.LENGTH], _Move(tree, anchor, row))
        costs = scoring.costs(covered, wrong, lengths, bits / BIT)
        order = costs.argsort(kind="stable")[: _RUNNERS_UP * (4 if start.length == 1 else 1)]
        for cost, row in zip(costs[order].tolist(), rows[order].tolist(), strict=True):
            self._runners_up.append((cost, next(self._numbers), _Move(tree, anchor, row)))
        if len(self._runners_up) > 100 * _HARVEST:
            self._runners_up = sorted(self._runners_up)[: 50 * _HARVEST]
        if costs[order[0]] < scoring.cost(before):
            self._made(_Move(tree, anchor, rows[order[0]].tolist()))
        if start.score >= before.score and start.length <= min(_UNWIELDY, before.length + STEERING.detour):
            for each in shortcuts(start, context):
                context.found(each, start.expression)
        self._follow_best()

    def _follow_best(self) -> None:
        best, clock = self.context.best, self.context.clock
        is_due = best.length <= _UNWIELDY or clock.work > _LAST_SHARE * clock.budget or self.width >= _LAST_WIDTH
        if best is not self._followed and is_due:
            self._followed = best
            self._push(_FOLLOWED, -np.inf, 0, best)
