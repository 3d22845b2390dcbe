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

from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem
from dllearn.task.options import Measure
from reasoning.model.expressions import ClassExpression


def number_bits(number: int) -> float:
    return 1 + DESCRIPTION.number * math.log2(max(1, number))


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
    def __init__(self, problem: SearchProblem, reachable: int) -> None:
        """`reachable` positives lie within the start class."""
        self.measure, self.noise = problem.measure, problem.noise
        self.positives, self.negatives = len(problem.positives), len(problem.negatives)
        self.examples = n = self.positives + self.negatives
        self._by_share = problem.drawn and problem.noise is None
        self._missed_bits = math.log2(self.negatives + 1) + DESCRIPTION.missed
        self._most_bits = self.positives * self._missed_bits
        self.best_possible: float = self.score(reachable, 0)
        self._scale = min(1.0, n / DESCRIPTION.few_examples)
        # Half the prior goes to "no exceptions"; the rest is spread over their possible numbers.
        wrong = np.arange(1, n + 1)
        choices = np.cumsum(np.log2(np.maximum((n - wrong + 1) / wrong, DESCRIPTION.least_choice)))
        self._exception_bits = np.concatenate(([0.0], math.log2(max(2, n / 2)) + choices))

    def score(self, covered: Any, wrong: Any) -> Any:
        if self._by_share:
            bits = covered * np.log2(wrong + 1) + (self.positives - covered) * self._missed_bits
            return 1 - bits / self._most_bits
        return measured(self.measure, covered, wrong, self.positives, self.negatives)

    def description_length(self, bits: float, score: float) -> float:
        stated = self._scale * (DESCRIPTION.weight + DESCRIPTION.growth * bits) * bits
        if self._by_share:
            return stated + (1 - score) * self._most_bits
        errors = self.examples * (1 - score)
        below = min(int(errors), self.examples - 1)
        low, high = self._exception_bits[below : below + 2].tolist()
        return float(stated + (low + (high - low) * (errors - below)) * (1 + DESCRIPTION.optimism * bits))

    def most_bits(self, description_length: float) -> float:
        """Of an expression with this description length and no exceptions."""
        weight, growth = DESCRIPTION.weight, DESCRIPTION.growth
        return (math.sqrt(weight**2 + 4 * growth * description_length / self._scale) - weight) / (2 * growth)

    def is_perfect(self, candidate: Candidate) -> bool:
        return candidate.score >= self.best_possible - 1e-12

    def is_admissible(self, score: float) -> bool:
        return self.noise is None or 1 - score <= self.noise + 1e-9

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        """Lower is better. Outside the allowed noise only the fit counts; with none allowed, fit and then length."""
        if self.noise == 0 or not self.is_admissible(candidate.score):
            return 1, -round(candidate.score, 12), candidate.length, round(candidate.bits, 9)
        return 0, round(self.description_length(candidate.bits, candidate.score), 9), candidate.length
