"""Candidates for a few examples: what all positives share, joined by `and` for as long as that raises the odds."""

from dllearn.learning.context import Context
from dllearn.learning.propose.shared_features import shared_features
from dllearn.learning.ranking.odds import Hypotheses, Hypothesis, bits_of
from reasoning.model import expressions as e

#: How many features and classes are tried; and how many conjunctions of one size grow, by how many of the features.
_FEATURES, _CLASSES, _BEAM, _PARTNERS = 40, 4, 3, 8
_MOST_CONJUNCTS = 4


def propose_conjunctions(context: Context, found: list[e.ClassExpression], hypotheses: Hypotheses) -> None:
    """Weighs them, beside those that a search has `found` against the negatives, which can say more."""
    problem, weigh = context.problem, hypotheses.weigh
    nested = problem.language.max_nesting is None or problem.language.max_nesting > 1
    shared = shared_features(problem.world, problem.positives, 1.0, problem.language, nested)
    features, start = sorted(filter(context.is_sound, shared), key=bits_of)[:_FEATURES], problem.joined(e.THING)
    if "and" not in problem.language:
        weigh([start, *found, *(features if start == e.THING else ())])
        return
    # Every conjunction begins with the likeliest class: what kind of thing is meant.
    kinds = weigh(map(problem.joined, [each for each in features if isinstance(each, e.Class)][:_CLASSES]))
    kind = kinds[0].expression if kinds else start
    feature_of = {e.conjunction(kind, each): each for each in features}
    weigh([kind, *found, *(e.conjunction(kind, each) for each in found), *feature_of])
    level = weigh(feature_of)
    partners = [feature_of[each.expression] for each in _promising(level)]
    for _ in range(_MOST_CONJUNCTS - 2):
        longer = {e.conjunction(each.expression, partner) for each in level[:_BEAM] for partner in partners}
        level = weigh(longer - hypotheses.weighed.keys())
    # A rejected example narrows what the positives share; it does not replace it.
    likeliest = min(weigh(hypotheses.weighed), key=lambda each: each.cost_but_for_errors, default=None)
    if likeliest and likeliest.errors:
        weigh(e.conjunction(likeliest.expression, each) for each in found)


def _promising(ranked: list[Hypothesis]) -> list[Hypothesis]:
    """Half are the likeliest as they stand, and the rest those that would be if a conjunct mended their errors."""
    mendable = sorted(ranked, key=lambda each: each.cost_but_for_errors)
    return list(dict.fromkeys([*ranked[: _PARTNERS // 2], *mendable]))[:_PARTNERS]
