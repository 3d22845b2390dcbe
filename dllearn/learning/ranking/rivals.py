"""From costs to confidence: each answer's share of the odds among its rivals.

Answers with the same instances pool their odds. And of two that are about as likely, the one that has more in common
with the other likely answers is the better bet, since it is nearly right when one of those is meant.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dllearn.learning.ranking.odds import SLACK, Hypotheses, Hypothesis, by_cost
from dllearn.learning.ranking.twins import with_their_twins
from dllearn.learning.ranking.weights import ODDS
from reasoning.model import expressions as e
from reasoning.world.bitsets import Floats
from reasoning.world.subsumption import subsumes
from reasoning.world.world import World

#: How many answers are rivals, unless more are wanted; and how many are looked through for their twins.
RIVALS, _WITH_TWINS = 12, 40
#: The instances of a rival are listed if it has at most so many, and the lists at most so many in all; else some are.
_LISTED, _IN_ALL, _SOME = 500, 1500, 30


@dataclass(frozen=True, eq=False)
class Rival:
    hypothesis: Hypothesis
    #: Those with the same instances, the cheapest first. `hypothesis` is that one, or a named class among them.
    twins: tuple[Hypothesis, ...]
    #: Some of its instances, or all.
    members: frozenset[str] = frozenset()
    confidence: float = 0.0
    #: Its confidence but for the preference for narrowing, which keeps an answer steady and is no evidence.
    support: float = 0.0

    @property
    def is_listed(self) -> bool:
        return self.hypothesis.count.exact == len(self.members)


def rivals_among(ranked: list[Hypothesis], hypotheses: Hypotheses, wanted: int) -> list[Rival]:
    """The most confident first."""
    world, graph = hypotheses.problem.world, hypotheses.graph
    plain = [each for each in ranked if not hypotheses.is_redundant(each)] or ranked
    known = {each.expression: each for each in _narrowing_first(plain, world)[: _WITH_TWINS + wanted]}

    def mark(expression: e.ClassExpression) -> Hashable:
        own = known[expression]
        return (own.count, own.covers.tobytes()) if own.count.is_exact else expression

    groups = with_their_twins(list(known), max(RIVALS, wanted), mark, world, graph.count)
    alike = [(first, *others) for first, others in groups.items()]
    rivals = [
        Rival(
            known[next((one for one in each if isinstance(one, e.Class) and one != e.THING), each[0])],
            tuple(map(known.__getitem__, each)),
        )
        for each in alike
    ]
    sizes, left = dict[Rival, int](), _IN_ALL
    for each in rivals[:RIVALS]:
        own, behind = each.hypothesis, each.twins[0].cost - rivals[0].twins[0].cost
        if graph.can_list(own.expression) and behind <= 2 * SLACK:
            is_whole = own.count.is_exact and own.size <= min(_LISTED, left) and behind <= SLACK
            sizes[each] = max(own.count.number, 1) if is_whole else _SOME
            left -= sizes[each]
    lists = dict(
        zip(sizes, graph.members([each.hypothesis.expression for each in sizes], list(sizes.values())), strict=True)
    )
    rivals = [replace(each, members=frozenset(lists.get(each, ()))) for each in rivals]
    alike_in_f1, by_evidence = likeness(rivals, world), {each.expression: each.cost for each in plain}

    def shares(cost: Callable[[Hypothesis], float]) -> list[float]:
        pooled = [-np.logaddexp2.reduce([-cost(twin) for twin in each.twins]) for each in rivals]
        return list(map(float, confidences(np.array(pooled), alike_in_f1)))

    both = zip(rivals, shares(lambda each: each.cost), shares(lambda each: by_evidence[each.expression]), strict=True)
    told = (replace(each, confidence=confidence, support=support) for each, confidence, support in both)
    return sorted(told, key=lambda each: -round(each.confidence, 12))


def confidences(costs: Floats, alike: Floats) -> Floats:
    """`alike` has the F1 of each against each."""
    odds = np.exp2(costs.min() - costs)
    says = odds**ODDS.own * (alike @ odds / odds.sum()) ** ODDS.agreement
    return np.asarray(says / says.sum())


def likeness(rivals: Sequence[Rival], world: World) -> Floats:
    """The F1 of each against each, or 0 where their overlap is not known."""

    def f1(one: Rival, other: Rival) -> float:
        narrow, wide = sorted((one.hypothesis, other.hypothesis), key=lambda each: each.size)
        if one.is_listed and other.is_listed:
            shared: float = len(one.members & other.members)
        else:
            shared = narrow.size * (wide.count.is_exact and subsumes(wide.expression, narrow.expression, world))
        return 2 * shared / max(1, narrow.size + wide.size)

    found = np.eye(len(rivals))
    for at, one in enumerate(rivals[:RIVALS]):
        found[at, :at] = found[:at, at] = list(map(partial(f1, one), rivals[:at]))
    return found


def _narrowing_first(ranked: list[Hypothesis], world: World) -> list[Hypothesis]:
    """Where the positives alone favour an answer that covers a negative, those that narrow it are the likelier."""
    favoured = min(ranked, key=lambda each: each.cost_without_negatives)
    if "wrong" not in favoured.traits or favoured.expression == e.THING:
        return ranked

    def narrows(each: Hypothesis) -> bool:
        return "wrong" not in each.traits and subsumes(favoured.expression, each.expression, world)

    return by_cost(replace(each, traits={**each.traits, "narrows": 1}) if narrows(each) else each for each in ranked)
