"""Choosing among rules for noisy data.

Many rules then describe the examples nearly as briefly as the best, and which is first is partly luck. The one that
agrees most with a vote of them all, each weighted by its description length, does better on new examples.
"""

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.ranking.description_length import FEW_EXAMPLES, Candidate

#: A description that is longer by this many bits has half the vote.
_HALVING = 8.0
#: The chosen rule's description is at most this many bits longer than the shortest.
_SLACK = 10.0
#: For each step of its length, a rule has to agree with the vote on this share of the examples more.
_PRICE = 0.001


def most_typical(ranked: list[Candidate], context: Context) -> Candidate:
    """The first, unless it leaves errors among many examples and the noise is for dllearn to judge."""
    scoring, problem, size = context.scoring, context.problem, context.root.size
    if problem.noise is not None or problem.drawn or size < FEW_EXAMPLES or scoring.is_perfect(ranked[0]):
        return ranked[0]
    excess = np.array([scoring.description_length(each.bits, each.score) for each in ranked])
    excess -= excess.min()
    weights = np.exp2(-excess / _HALVING)
    vote = np.zeros(size)
    for weight, each in zip(weights / weights.sum(), ranked, strict=True):
        vote += weight * _covered(each, size)
    shares = np.full(size, 1 / scoring.examples)
    if problem.measure != "accuracy":
        shares[: context.positives], shares[context.positives :] = (
            0.5 / scoring.positives,
            0.5 / max(1, scoring.negatives),
        )
    near = [each for each, more in zip(ranked, excess, strict=True) if more <= _SLACK]
    return min(near, key=lambda each: round(np.abs(vote - _covered(each, size)) @ shares + _PRICE * each.length, 9))


def _covered(candidate: Candidate, size: int) -> np.ndarray[tuple[int, ...], np.dtype[np.uint8]]:
    return np.unpackbits(np.frombuffer(candidate.extension, np.uint8), count=size)
