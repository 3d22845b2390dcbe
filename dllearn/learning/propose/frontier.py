"""The candidates worth refining: for each size, the few that no smaller ones beat.

Three fronts are kept. One goes by the score. One favours precision, for a part that another `or` can complete, and
one recall, for a part that another `and` can. They let the search take a step that does not pay by itself.
"""

import heapq
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import STEERING
from reasoning.model import expressions as e
from reasoning.world.bitsets import Floats, Ints

MAX_LENGTH = 120
#: When bits are the size: how many make one step of it.
_STEP = 2.0
_MAX_SIZE = 400
_TIE = 1e-7
_PRECISE, _GENERAL = 1, 2


class Frontier:
    def __init__(self, context: Context) -> None:
        self.context, self.scoring = context, context.scoring
        self.width = 1
        self._by_length = self.scoring.noise == 0
        self._bias = STEERING.exact_bias if self._by_length else STEERING.bias
        self._fronts: list[list[tuple[int, float, Candidate]]] = [[], [], []]
        self._floors = np.full((3, _MAX_SIZE + 1), -np.inf)
        self._known: set[e.ClassExpression] = set()
        self._refined: set[e.ClassExpression] = set()
        self._turn = 0

    def widen(self, width: int) -> None:
        """Begin a pass, in which everything may be refined again."""
        self.width = width
        self._refined.clear()
        self._known.clear()
        self._fronts = [[], [], []]
        self.admit([self.context.candidate(e.THING), *self.context.ranked()], None)

    def limits(self) -> tuple[int, float]:
        """The length and the bits past which nothing can beat the best."""
        best, scoring = self.context.best, self.scoring
        if self._by_length or not scoring.is_admissible(best.score):
            return (best.length if scoring.is_perfect(best) else MAX_LENGTH), np.inf
        longest = best.length + 4 if scoring.is_perfect(best) else MAX_LENGTH
        return longest, scoring.most_bits(scoring.description_length(best.bits, best.score)) + 4 * _STEP

    def _sizes(self, lengths: Any, bits: Any) -> Any:
        return np.minimum(lengths if self._by_length else (bits / _STEP).astype(np.int64), _MAX_SIZE)

    def _keys(self, covered: Any, wrong: Any, bits: Any) -> tuple[Any, Any, Any]:
        recall, fallout = covered / self.scoring.positives, wrong / max(1, self.scoring.negatives)
        tie = bits * _TIE / self.scoring.examples
        precise, general = recall - self._bias * fallout, self._bias * recall - fallout
        return self.scoring.score(covered, wrong) - tie, precise - tie, general - tie

    def offer(
        self,
        covered: Ints,
        wrong: Ints,
        lengths: Ints,
        bits: Floats,
        build: Callable[[int], e.ClassExpression],
        parent: e.ClassExpression | None,
    ) -> None:
        """Of a scored batch, build only those that make a front."""
        sizes = self._sizes(lengths, bits)
        within = (bits <= self.limits()[1]) & (covered > 0)
        chosen: set[int] = set()
        for floors, keys in zip(self._floors, self._keys(covered, wrong, bits), strict=True):
            above = np.flatnonzero((keys > floors[sizes]) & within)
            if len(above) > self.width:
                above = above[np.lexsort((-keys[above], sizes[above]))]
                heads = np.ones(len(above), np.bool_)
                heads[self.width :] = sizes[above[self.width :]] != sizes[above[: -self.width]]
                best: list[float] = []
                above = np.array([at for at in above[heads].tolist() if _enters(best, float(keys[at]), self.width)])
            chosen.update(above.tolist())
        expressions = dict.fromkeys(build(at) for at in sorted(chosen))
        if fresh := [self.context.candidate(each) for each in expressions if each not in self._known]:
            self.admit(fresh, parent)

    def admit(self, candidates: list[Candidate], parent: e.ClassExpression | None) -> None:
        entries: list[list[tuple[int, float, Candidate]]] = [list(front) for front in self._fronts]
        for candidate in candidates:
            if candidate.expression in self._known or not self.context.is_sound(candidate.expression):
                continue
            self._known.add(candidate.expression)
            self.context.found(candidate, parent)
            size = min(candidate.length if self._by_length else int(candidate.bits / _STEP), _MAX_SIZE)
            for front, key in zip(entries, self._keys(candidate.covered, candidate.wrong, candidate.bits), strict=True):
                front.append((size, -key, candidate))
        for number, front in enumerate(entries):
            front.sort(key=lambda entry: entry[:2])
            best: list[float] = []
            alike: Counter[bytes] = Counter()
            kept = []
            floors = self._floors[number]
            floors[:] = -np.inf
            for size, key, candidate in front:
                crowded = alike[candidate.extension] >= 2 and not self.scoring.is_perfect(candidate)
                if not crowded and _enters(best, -key, self.width):
                    alike[candidate.extension] += 1
                    kept.append((size, key, candidate))
                    if len(best) == self.width:
                        floors[size:] = best[0]
            self._fronts[number] = kept

    def next(self) -> Candidate | None:
        """The fronts take turns. Each gives its most promising candidate that has not been refined in this pass."""
        length, bits = self.limits()
        for _ in self._fronts:
            self._turn = (self._turn + 1) % len(self._fronts)
            small = (each for _, _, each in self._fronts[self._turn] if each.length <= length + 2 and each.bits <= bits)
            waiting = [each for each in small if each.expression not in self._refined and not self._overfits(each)]
            if waiting:
                chosen = min(waiting, key=self._promise)
                self._refined.add(chosen.expression)
                return chosen
        return None

    def _overfits(self, candidate: Candidate) -> bool:
        """Whether it is much larger than the best, and its fit is far from paying for that."""
        best, scoring = self.context.best, self.scoring
        if self._by_length or not scoring.is_admissible(best.score) or candidate.bits <= best.bits + STEERING.larger:
            return False
        return scoring.description_length(candidate.bits, candidate.score) > scoring.rank(best)[1] + STEERING.worse

    def _promise(self, candidate: Candidate) -> float:
        """Its description length, if most of the errors of the kind that its front tolerates were mended for free."""
        missed = (self.scoring.positives - candidate.covered) / (STEERING.bias if self._turn == _PRECISE else 1)
        wrong = candidate.wrong / (STEERING.bias if self._turn == _GENERAL else 1)
        score = self.scoring.score(self.scoring.positives - missed, wrong)
        lenient = self._by_length or not self.scoring.is_admissible(self.context.best.score)
        return self.scoring.description_length(candidate.bits * (STEERING.leniency if lenient else 1), score)


def _enters(best: list[float], key: float, width: int) -> bool:
    """Keep the `width` greatest keys in a heap, and say whether this is one."""
    if len(best) < width:
        heapq.heappush(best, key)
        return True
    return heapq.heappushpop(best, key) != key
