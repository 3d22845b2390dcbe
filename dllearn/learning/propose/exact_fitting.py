"""The best fit that the language has, at any length: the best candidate so far, with each of its errors mended."""

from collections import Counter
from functools import cached_property

import numpy as np

from dllearn.learning.context import Context, Impasse
from dllearn.learning.propose.separation import Separation, TooDeepError
from dllearn.learning.propose.vertex_cover import least_cover
from reasoning.model import expressions as e
from reasoning.world.bitsets import Ints


class ExactFitting:
    """It keeps what it has worked out, so a run that was cut short can be taken up again."""

    def __init__(self, context: Context) -> None:
        self.context, self.is_done = context, False
        self._positives, self._negatives = np.split(np.arange(context.root.size), [context.positives])

    @cached_property
    def _separation(self) -> Separation:
        return Separation(self.context.root, self.context.clock)

    def run(self) -> None:
        """Hands the fit to `context.found`. If it is not exact, `context.impasse` says why."""
        context = self.context
        try:
            found = self._mended(self._positives, self._negatives)
            if found is None:
                found = self._mended(*self._without_conflicts())
        except TooDeepError:
            found, context.is_too_deep = None, True
        if found is not None:
            context.found(context.candidate(found), None)
        self.is_done = True

    def _mended(self, positives: Ints, negatives: Ints) -> e.ClassExpression | None:
        context, between = self.context, self._separation.between
        if "and" not in context.language or "or" not in context.language:
            return between(positives, negatives)
        flags = context.root.evaluate(best := context.best.expression).flags
        narrowing = between(positives[flags[positives]], negatives[flags[negatives]])
        widening = narrowing and between(positives[~flags[positives]], negatives)
        return narrowing and widening and context.language.union(e.conjunction(best, narrowing), widening)

    def _without_conflicts(self) -> tuple[Ints, Ints]:
        """Of a positive and a negative that cannot be told apart, one is an error. This gives up the fewest."""
        context, root, standing = self.context, self.context.root, self._separation.representatives(self.context.root)
        positives, negatives = (Counter(standing[side].tolist()) for side in (self._positives, self._negatives))
        conflicts, told = [], [root.evaluate(context.best.expression).flags]
        for positive in positives:
            left = np.array(list(negatives))
            for flags in (each for each in told if each[positive]):
                left = left[flags[left]]
            context.clock.tick(10 + len(told) * (1 + len(negatives) / 500))
            while len(left):
                if (found := self._separation.between([positive], left[:1])) is None:
                    conflicts.append((positive, int(left[0])))
                    left = left[1:]
                else:
                    told.append(flags := root.evaluate(found).flags)
                    left = left[flags[left]]
        missed, wrong = least_cover(positives, negatives, conflicts)
        errors = sum(positives[each] for each in missed) + sum(negatives[each] for each in wrong)
        outside = context.scoring.positives - context.positives

        def name(side: Ints, node: int) -> str:
            return context.examples[int(side[standing[side] == node][0])]

        if conflicts:
            positive, negative = min(conflicts, key=lambda pair: pair[0] != pair[1])
            context.impasse = Impasse(
                name(self._positives, positive), name(self._negatives, negative), errors + outside, positive == negative
            )
        else:  # For lack of a connective.
            stuck = (each for each in negatives if self._separation.between(self._positives, [each]) is None)
            negative_name = next((name(self._negatives, each) for each in stuck), None)
            context.impasse = Impasse(None, negative_name, 1 + outside)
        return (
            self._positives[~np.isin(standing[self._positives], list(missed))],
            self._negatives[~np.isin(standing[self._negatives], list(wrong))],
        )
