"""Choosing among rules for noisy data.

Many rules then describe the examples nearly as briefly as the best, and which is first is partly luck. The one that
agrees most with a vote of them all, each weighted by its description length, does better on new examples.
"""

from itertools import compress
from typing import Any

import numpy as np

from dllearn.learning.ranking.description_length import Candidate, Scoring
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem


def most_typical(
    ranked: list[Candidate], problem: SearchProblem, scoring: Scoring, positives: int, size: int
) -> Candidate:
    """The first, unless it leaves errors among many examples and the noise is for dllearn to judge.

    An extension is of `size` examples, those within the start class, and begins with so many `positives`.
    """
    if problem.noise is not None or problem.drawn or size < DESCRIPTION.few_examples or scoring.is_perfect(ranked[0]):
        return ranked[0]

    def covers(each: Candidate) -> Any:
        return np.unpackbits(np.frombuffer(each.extension, np.uint8), count=size)

    excess = np.array([scoring.description_length(each.bits, each.score) for each in ranked])
    excess -= excess.min()
    says = np.exp2(-excess / DESCRIPTION.vote_halving)
    vote = sum(say * covers(each) for say, each in zip(says / says.sum(), ranked, strict=True))
    shares = np.full(size, 1 / scoring.examples)
    if problem.measure != "accuracy":
        shares[:positives], shares[positives:] = 0.5 / scoring.positives, 0.5 / max(1, scoring.negatives)

    def disagreement(each: Candidate) -> float:
        return round(float(np.abs(vote - covers(each)) @ shares) + DESCRIPTION.vote_price * each.length, 9)

    return min(compress(ranked, excess <= DESCRIPTION.vote_slack), key=disagreement)
