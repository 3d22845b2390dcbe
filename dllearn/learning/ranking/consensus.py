"""Choosing among rules for noisy data.

Many rules then describe the examples nearly as briefly as the best, and which is first is partly luck. The one that
agrees most with a vote of them all, each weighted by its description length, does better on new examples.
"""

from typing import Any

import numpy as np

from dllearn.learning.ranking.description_length import Candidate, Scoring, measured
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem


def most_typical(
    ranked: list[Candidate], problem: SearchProblem, scoring: Scoring, positives: int, size: int
) -> Candidate:
    """The first, unless it leaves errors among many examples and the noise is for dllearn to judge.

    An extension is of `size` examples, those within the start class, and begins with so many `positives`.
    """
    if problem.noise is not None or not scoring.has_many_examples or scoring.is_perfect(ranked[0]):
        return ranked[0]
    covered, wrong, lengths, bits = np.array([(each.covered, each.wrong, each.length, each.bits) for each in ranked]).T
    by_entropy = scoring.entropy(covered.astype(np.int64), wrong.astype(np.int64)) * (1 + DESCRIPTION.optimism * bits)
    by_errors = scoring.description_length(bits, np.array([each.score for each in ranked]))
    share = DESCRIPTION.vote_entropy if problem.measure == "accuracy" else 1
    excess = share * (scoring.stated(bits) + by_entropy) + (1 - share) * by_errors
    excess -= excess.min()
    says = np.exp2(-excess / DESCRIPTION.vote_halving)
    says /= says.sum()

    def covers(each: Candidate) -> Any:
        return np.unpackbits(np.frombuffer(each.extension, np.uint8), count=size)

    inside, outside = np.ones(len(ranked)), np.zeros(len(ranked))
    if problem.measure != "accuracy":
        # An example may then be worth covering though it is likelier negative. So a rule's vote is the share of
        # positives on that side of it, drawn a little towards the share among all.
        weight, base = DESCRIPTION.shrinkage * bits, positives / size
        inside = (covered + weight * base) / (covered + wrong + weight)
        outside = (positives - covered + weight * base) / (size - covered - wrong + weight)
    vote = says @ outside + sum(say * covers(each) for say, each in zip(says * (inside - outside), ranked, strict=True))
    expected = np.array([vote @ covers(each) for each in ranked])
    scores = measured(problem.measure, expected, covered + wrong - expected, vote.sum(), size - vote.sum())
    scores = np.round(scores - DESCRIPTION.vote_price * lengths, 9)
    if problem.measure == "accuracy":
        scores[(excess > DESCRIPTION.vote_slack) | (covered <= wrong)] = -np.inf
    return ranked[int(scores.argmax())]
