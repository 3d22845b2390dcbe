"""What the stages of one search share."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Layers
from dllearn.learning.ranking.description_length import Candidate, Scoring
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model.structure import length, order

#: How many of the best candidates are kept for the final ranking.
POOL = 400
#: And how many of them may cover the same examples as the best.
ALIKE = 18
#: The bytes that evaluated candidates may take before they are forgotten.
_MEMORY = 16 << 20
#: Work: for evaluating a candidate, for each step of its length, and for each example.
_WORK, _STEP_WORK, _EXAMPLE_WORK = 35, 1, 0.01


class Traced(NamedTuple):
    candidate: Candidate
    parent: e.ClassExpression | None


class Impasse(NamedTuple):
    """No expression covers the positive without the negative. With no positive named: all positives without it; and
    with neither: all positives without all negatives.
    """

    positive: str | None
    negative: str | None
    #: No expression makes fewer errors on the examples.
    errors: int
    #: Whether the two are bisimilar, so that neither can be had without the other.
    are_alike: bool = False


class Context:
    def __init__(
        self, problem: SearchProblem, clock: Clock, on_best: Callable[[Candidate], None], tracing: bool = False
    ) -> None:
        self.problem, self.clock, self.language, self._on_best = problem, clock, problem.language, on_best
        world = problem.world
        # Whatever is learned is joined to the start class, so the examples outside it are settled already.
        inside = world.evaluator.flags(problem.start_class)
        positives, negatives = (world.facts.numbers(sorted(side)) for side in (problem.positives, problem.negatives))
        self.positives = int(inside[positives].sum())
        self.root = Layers(problem, positives[inside[positives]], negatives[inside[negatives]]).root
        self.scoring = Scoring(problem, self.positives)
        self.trace: list[Traced] | None = [] if tracing else None
        #: No expression up to this length fits perfectly.
        self.none_perfect_to = 0
        #: The work that had been done when the best fit and length were reached; and why the search ended, once it has.
        self.improved_at, self.stopped = 0.0, "time_limit"
        #: Why none does at any length, where that is known.
        self.impasse: Impasse | None = None
        #: Whether some examples differ only further off than an expression can look, if at all.
        self.is_too_deep = False
        self._candidates: dict[e.ClassExpression, Candidate] = {}
        self.best = self.candidate(e.THING)
        self._pool = {self.best.expression: self.best}

    @cached_property
    def examples(self) -> list[str]:
        """Those within the start class, in the order of the root layer."""
        problem = self.problem
        names = sorted(problem.positives) + sorted(problem.negatives)
        return list(compress(names, problem.world.covers(problem.start_class, names)))

    @property
    def is_at_ceiling(self) -> bool:
        """Whether nothing can fit better than the best."""
        best, scoring = self.best, self.scoring
        errors = scoring.positives - best.covered + best.wrong
        return scoring.is_perfect(best) or bool(
            self.impasse and errors <= self.impasse.errors and scoring.measure == "accuracy"
        )

    def candidate(self, expression: e.ClassExpression) -> Candidate:
        if found := self._candidates.get(expression):
            return found
        if len(self._candidates) * (500 + self.root.size // 8) > _MEMORY:
            self._candidates.clear()
        flags, bits, _, _ = self.root.evaluate(expression)
        covered, wrong = int(np.count_nonzero(flags[: self.positives])), int(np.count_nonzero(flags[self.positives :]))
        score, size = float(self.scoring.score(covered, wrong)), length(expression)
        self.clock.work += _WORK + _STEP_WORK * size + _EXAMPLE_WORK * self.root.size
        found = Candidate(expression, size, bits, covered, wrong, score, np.packbits(flags).tobytes())
        return self._candidates.setdefault(expression, found)

    def is_sound(self, expression: e.ClassExpression) -> bool:
        return self.root.evaluate(expression).sound

    def rank(self, candidate: Candidate) -> tuple[tuple[float, ...], str]:
        """A total order that is the same in every run."""
        return self.scoring.rank(candidate), order(candidate.expression)

    def found(self, candidate: Candidate, parent: e.ClassExpression | None) -> None:
        if self.trace is not None:
            self.trace.append(Traced(candidate, parent))
        self._pool[candidate.expression] = candidate
        if self.scoring.rank(candidate) < self.scoring.rank(self.best):
            if (candidate.score, candidate.length) != (self.best.score, self.best.length):
                self.improved_at = self.clock.work
            self.best = candidate
            self._on_best(candidate)
        if len(self._pool) > 8 * POOL:
            self._pool = {each.expression: each for each in self.ranked()}

    def ranked(self) -> list[Candidate]:
        """Best first, and only a few that cover the same examples."""
        alike: Counter[bytes] = Counter()
        kept = []
        for each in sorted(self._pool.values(), key=self.scoring.rank):  # Ties stay in the order of finding.
            alike[each.extension] += 1
            if alike[each.extension] <= (ALIKE if each.extension == self.best.extension else ALIKE // 6):
                kept.append(each)
        return sorted(kept[:POOL], key=self.rank)
