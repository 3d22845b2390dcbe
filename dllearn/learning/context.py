"""What the stages of one search share."""

from collections import Counter
from collections.abc import Callable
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


class Traced(NamedTuple):
    candidate: Candidate
    parent: e.ClassExpression | None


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
        self.best = self.candidate(e.THING)
        self._pool = {self.best.expression: self.best}

    def candidate(self, expression: e.ClassExpression) -> Candidate:
        flags, bits, _, _ = self.root.evaluate(expression)
        covered, wrong = np.count_nonzero(flags[: self.positives]), np.count_nonzero(flags[self.positives :])
        score = float(self.scoring.score(covered, wrong))
        return Candidate(
            expression, length(expression), bits, int(covered), int(wrong), score, np.packbits(flags).tobytes()
        )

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
