"""How good an expression is: its fit, weighed against its size.

Without a given noise the weighing is by description length. The examples' labels are sent as an expression and then
as the list of its exceptions; the expression with the shortest message wins.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem
from dllearn.task.options import Measure
from reasoning.model.expressions import ClassExpression


def number_bits(number: int) -> float:
    return 1 + DESCRIPTION.number * math.log2(max(1, number))


def has_many_examples(problem: SearchProblem) -> bool:
    """More than a person picks with care."""
    sides = len(problem.positives), len(problem.negatives)
    return sum(sides) >= DESCRIPTION.few_examples or min(sides) >= DESCRIPTION.few_on_a_side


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
        self.has_many_examples = has_many_examples(problem)
        self.examples = n = self.positives + self.negatives
        self._rounded = lru_cache(1 << 14)(lambda bits, score: round(float(self.description_length(bits, score)), 9))
        self.best_possible: float = self.score(reachable, 0)
        self.scale = min(1.0, n / DESCRIPTION.few_examples)
        self._log_factorials = np.cumsum(np.log2(np.maximum(1, np.arange(n + 2))))
        # Half the prior goes to "no exceptions"; the rest is spread over their possible numbers.
        self._errors, wrong = np.arange(n + 1.0), np.arange(1, n + 1)
        choices = np.cumsum(np.log2(np.maximum((n - wrong + 1) / wrong, DESCRIPTION.least_choice)))
        self._exception_bits = np.concatenate(([0.0], math.log2(max(2, n / 2)) + choices))

    def score(self, covered: Any, wrong: Any) -> Any:
        return measured(self.measure, covered, wrong, self.positives, self.negatives)

    @property
    def error_prices(self) -> tuple[float, float]:
        """About what a missed positive and a covered negative cost the measure, in the errors of accuracy."""
        if self.measure == "accuracy":
            return 1, 1
        if self.measure == "f1":
            return 1.25, 0.75
        return self.examples / 2 / self.positives, self.examples / 2 / max(1, self.negatives)

    def description_length(self, bits: Any, score: Any) -> Any:
        """For numbers or arrays."""
        stated = self.stated(bits)
        exceptions = np.interp(self.examples * (1 - score), self._errors, self._exception_bits)
        return stated + exceptions * (1 + DESCRIPTION.optimism * bits)

    def entropy(self, covered: Any, wrong: Any) -> Any:
        """The bits of the labels, sent apart for the examples that are covered and the others, by Laplace's rule."""
        factorials, missed, right = self._log_factorials, self.positives - covered, self.negatives - wrong
        return sum(
            factorials[a + b + 1] - factorials[a] - factorials[b] for a, b in ((covered, wrong), (missed, right))
        )

    def is_chance(self, covered: int, wrong: int, bits: float) -> bool:
        """Whether an expression of its size would tell as much of labels that were dealt at random."""
        told = self.entropy(self.positives, self.negatives) - self.entropy(covered, wrong)
        return bool(told < DESCRIPTION.chance * (bits + DESCRIPTION.luck))

    def stated(self, bits: Any) -> Any:
        return self.scale * (DESCRIPTION.weight + DESCRIPTION.growth * bits) * bits

    def costs(self, covered: Any, wrong: Any, lengths: Any, bits: Any) -> Any:
        """For numbers or arrays: one number that orders as `rank` does, but for the closest ties."""
        score = self.score(covered, wrong)
        by_fit = 1e9 * (2 - score) + (lengths + bits / 1e4) / 100
        if self.noise == 0:
            return by_fit
        own = self.description_length(bits, score)
        return own if self.noise is None else np.where(1 - score <= self.noise + 1e-9, own, by_fit)

    def cost(self, candidate: Candidate) -> float:
        return float(self.costs(candidate.covered, candidate.wrong, candidate.length, candidate.bits))

    def is_perfect(self, candidate: Candidate) -> bool:
        return candidate.score >= self.best_possible - 1e-12

    def is_admissible(self, score: float) -> bool:
        return self.noise is None or 1 - score <= self.noise + 1e-9

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        """Lower is better. Outside the allowed noise only the fit counts; with none allowed, fit and then length."""
        if self.noise == 0 or not self.is_admissible(candidate.score):
            return 1, -round(candidate.score, 12), candidate.length, round(candidate.bits, 9)
        return 0, self._rounded(candidate.bits, candidate.score), candidate.length
