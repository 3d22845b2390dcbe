"""How good an expression is: its fit, weighed against its size.

Without a given noise the weighing is by description length. The examples' labels are sent as an expression and then
as the list of its exceptions; the expression with the shortest message wins.

Drawn negatives are no exceptions, only a sample of what else there is. The message then names each positive among
what the expression covers, so the narrower expression wins unless it costs more to say than it saves.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dllearn.learning.problem import Problem
from dllearn.task.options import Measure
from reasoning.model.expressions import ClassExpression

#: The bits of each constructor, before those of its names: the more often people mean one, the cheaper it is.
BITS = {"class": 1.5, "and": 2.0, "or": 3.5, "not": 3.0, "some": 2.5, "value": 2.5, "data": 4.5}
BITS |= {"only": 4.5, "min": 3.5, "max": 4.5, "inverse": 1.0, "general": 2.0}
#: What one bit of an expression counts for. A code that spells each name out overstates how many really different
#: expressions there are, so it is less than one. It grows with the bits, since long rules are seldom meant.
WEIGHT, GROWTH = 0.35, 0.003
#: A searched-for expression makes fewer errors on its examples than on others, by about this share for each bit.
OPTIMISM = 0.0005
#: With fewer examples than this, nothing is significant, and they were chosen with care: fitting them counts for more.
FEW_EXAMPLES = 40
#: With positives alone: what a missed one costs, in bits beyond naming it.
MISSED = 6


def number_bits(number: int) -> float:
    return 1 + 1.5 * math.log2(max(1, number))


def measured(measure: Measure, covered: Any, wrong: Any, positives: int, negatives: int) -> Any:
    """For numbers or arrays of `covered` positives and `wrong`ly covered negatives."""
    if measure == "f1":
        return 2 * covered / (covered + wrong + positives)
    if measure == "balanced_accuracy" and negatives:
        return (covered / positives + (negatives - wrong) / negatives) / 2
    return (covered + negatives - wrong) / (positives + negatives)


@dataclass(frozen=True, slots=True)
class Candidate:
    expression: ClassExpression
    length: int
    bits: float
    covered: int
    wrong: int
    score: float
    #: Which examples it covers.
    extension: bytes


class Scoring:
    def __init__(self, problem: Problem, reachable: int) -> None:
        """`reachable` positives lie within the start class."""
        self.measure, self.noise = problem.measure, problem.noise
        self.positives, self.negatives = len(problem.positives), len(problem.negatives)
        self.examples = n = self.positives + self.negatives
        self._by_share = problem.drawn and problem.noise is None
        self._most_bits = self.positives * (math.log2(self.negatives + 1) + MISSED)
        self.best_possible: float = self.score(reachable, 0)
        self._scale = min(1.0, n / FEW_EXAMPLES)
        # Half the prior goes to "no exceptions"; the rest is spread over their possible numbers.
        wrong = np.arange(1, n + 1)
        choices = np.cumsum(np.log2(np.maximum((n - wrong + 1) / wrong, 1.05)))
        self._exception_bits = np.concatenate(([0.0], math.log2(max(2, n / 2)) + choices))

    def score(self, covered: Any, wrong: Any) -> Any:
        if self._by_share:
            missed = self.positives - covered
            bits = covered * np.log2(wrong + 1) + missed * (math.log2(self.negatives + 1) + MISSED)
            return 1 - bits / self._most_bits
        return measured(self.measure, covered, wrong, self.positives, self.negatives)

    def description_length(self, bits: float, score: float) -> float:
        stated = self._scale * (WEIGHT + GROWTH * bits) * bits
        if self._by_share:
            return stated + (1 - score) * self._most_bits
        errors = self.examples * (1 - score)
        below = min(int(errors), self.examples - 1)
        low, high = self._exception_bits[below : below + 2].tolist()
        return float(stated + (low + (high - low) * (errors - below)) * (1 + OPTIMISM * bits))

    def most_bits(self, description_length: float) -> float:
        """Of an expression with this description length and no exceptions."""
        return (math.sqrt(WEIGHT**2 + 4 * GROWTH * description_length / self._scale) - WEIGHT) / (2 * GROWTH)

    def is_perfect(self, candidate: Candidate) -> bool:
        return candidate.score >= self.best_possible - 1e-12

    def is_admissible(self, score: float) -> bool:
        return self.noise is None or 1 - score <= self.noise + 1e-9

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        """Lower is better. Outside the allowed noise only the fit counts; with none allowed, fit and then length."""
        if self.noise == 0 or not self.is_admissible(candidate.score):
            return 1, -round(candidate.score, 12), candidate.length, round(candidate.bits, 9)
        return 0, round(self.description_length(candidate.bits, candidate.score), 9), candidate.length
