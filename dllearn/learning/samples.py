"""Ranking for a labelled sample, or a given noise. The search's cost decides which examples the answer should cover,
and the odds choose among the answers that cover just those.
"""

from dataclasses import replace

import numpy as np

from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.odds import Hypotheses, Hypothesis
from dllearn.learning.ranking.rivals import Rival, rivals_among
from dllearn.learning.ranking.traits import looks_back
from dllearn.learning.search import Search
from reasoning.model.expressions import THING
from reasoning.model.structure import length

#: For each example, a census has at most so many individuals of the same kind.
_CENSUS = 10


def rivals_for_sample(search: Search, hypotheses: Hypotheses, wanted: int) -> list[Rival]:
    scoring, found = search.context.scoring, search.answers(wanted)
    tested = {each.expression: each for each in hypotheses.tested(search.contenders(wanted))}
    priced = {tested[answer]: candidate for answer, candidate in found.items() if answer in tested}
    unseen = [each for each in hypotheses.weighed.values() if search.problem.is_partial and looks_back(each.expression)]
    for each in sorted(unseen, key=lambda each: scoring.rank(_candidate(each, search)))[:1]:
        candidate = _candidate(each, search)
        if all(scoring.rank(candidate) < scoring.rank(other) for other in priced.values()):
            priced = {each: candidate} | priced
    if not priced:
        return rivals_among(hypotheses.weigh([search.problem.joined(THING)]), hypotheses, wanted)
    leader = next(iter(priced))
    # Where the examples leave errors, they are no choice of a person's, and nothing is added to narrow an answer.
    longest = length(leader.expression) if search.problem.noise == 0 or not leader.is_exact else np.inf
    equals = {
        each.expression
        for each in (*tested.values(), *hypotheses.weighed.values())
        if np.array_equal(each.covers, leader.covers) and length(each.expression) <= longest
    }
    if scoring.has_many_examples and (not leader.is_exact or _is_census(search, hypotheses)):
        equals = {leader.expression}  # The search's own order stands.
    rivals = rivals_among(hypotheses.ranked(hypotheses.weigh(equals, np.inf)), hypotheses, wanted)

    def odds(candidate: Candidate) -> float:
        own, best = (scoring.description_length(each.bits, each.score) for each in (candidate, priced[leader]))
        return float(2 ** min(0, best - own)) * (
            scoring.rank(candidate)[0] == 0 or candidate.score >= priced[leader].score
        )

    others = {each.extension: odds(each) for each in reversed(search.context.ranked())}
    total = 1 + sum(share for extension, share in others.items() if extension != priced[leader].extension)
    rivals = [replace(each, confidence=each.confidence / total) for each in rivals]
    for each, candidate in priced.items():
        if each is not leader and (len(equals) == 1 or not np.array_equal(each.covers, leader.covers)):
            left = max(0.0, 1 - sum(one.confidence for one in rivals))
            share = min(odds(candidate) / total, rivals[-1].confidence, left)
            rivals.append(Rival(each, (each,), confidence=share))
    return rivals


def _is_census(search: Search, hypotheses: Hypotheses) -> bool:
    """Whether the examples are a good part of all that there is of their kind, as far as that is known without asking.
    They were then labelled as they came, and not picked from the instances of an answer.
    """
    root = search.context.root
    kind = next((each for each, members in root.classes.items() if np.array_equal(members, root.everyone)), THING)
    (count,) = hypotheses.graph.count([kind], _CENSUS * root.size + 1, patience=0)
    return count.is_exact and count.number <= _CENSUS * root.size


def _candidate(hypothesis: Hypothesis, search: Search) -> Candidate:
    positives, size = len(search.problem.positives), length(hypothesis.expression)
    covered, wrong = int(hypothesis.covers[:positives].sum()), int(hypothesis.covers[positives:].sum())
    score = float(search.context.scoring.score(covered, wrong))
    return Candidate(hypothesis.expression, size, search.bits(hypothesis.expression), covered, wrong, score, b"")
