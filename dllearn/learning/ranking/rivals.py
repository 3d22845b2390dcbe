"""From costs to confidence: each answer's share of the odds among its rivals.

Answers with the same instances pool their odds. And of two that are about as likely, the one that has more in common
with the other likely answers is the better bet, since it is nearly right when one of those is meant.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dllearn.learning.ranking.odds import SLACK, Hypotheses, Hypothesis, by_cost
from dllearn.learning.ranking.twins import with_their_twins
from dllearn.learning.ranking.weights import ODDS
from reasoning.model import expressions as e
from reasoning.model.structure import length
from reasoning.model.value_sets import as_unions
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
    #: Those with the same instances, the cheapest first. `hypothesis` is the plainest of them.
    twins: tuple[Hypothesis, ...]
    #: Some of its instances, or all.
    members: frozenset[str] = frozenset()
    confidence: float = 0.0

    @property
    def is_listed(self) -> bool:
        return self.hypothesis.count.exact == len(self.members)


def rivals_among(ranked: list[Hypothesis], hypotheses: Hypotheses, wanted: int) -> list[Rival]:
    """The most confident first."""
    world, graph = hypotheses.problem.world, hypotheses.graph
    plain = _once_each([each for each in ranked if not hypotheses.is_redundant(each)] or ranked)
    narrowing = _narrowings(plain, world)
    favoured = sorted(plain, key=lambda each: each.cost - ODDS.steadiness * (each in narrowing))
    known = {each.expression: each for each in favoured[: _WITH_TWINS + wanted]}

    def mark(expression: e.ClassExpression) -> Hashable:
        own = known[expression]
        return (own.count, own.covers.tobytes()) if own.count.is_exact else expression

    groups = with_their_twins(list(known), max(RIVALS, wanted), mark, world, graph.count)

    def rival(twins: list[e.ClassExpression]) -> Rival:
        plainest = min(twins, key=lambda each: (each == e.THING, length(as_unions(each)), known[each].cost))
        return Rival(known[plainest], tuple(by_cost(known[each] for each in twins)))

    rivals = [rival([first, *others]) for first, others in groups.items()]
    sizes, left = dict[Rival, int](), _IN_ALL
    for each in rivals[:RIVALS]:
        own, behind = each.hypothesis, each.twins[0].cost - plain[0].cost
        if graph.can_list(own.expression) and behind <= 2 * SLACK:
            is_whole = own.count.is_exact and own.size <= min(_LISTED, left) and behind <= SLACK
            sizes[each] = max(own.count.number, 1) if is_whole else _SOME
            left -= sizes[each]
    lists = dict(
        zip(sizes, graph.members([each.hypothesis.expression for each in sizes], list(sizes.values())), strict=True)
    )
    rivals = [replace(each, members=frozenset(lists.get(each, ()))) for each in rivals]
    costs = np.array([-np.logaddexp2.reduce([-twin.cost for twin in each.twins]) for each in rivals])
    alike, narrows = likeness(rivals, world), np.array([not narrowing.isdisjoint(each.twins) for each in rivals])
    # A narrowing gets no more of a lead than it needs, so that the doubt stays visible.
    tried = (confidences(costs - lead * narrows, alike) for lead in np.linspace(0, ODDS.steadiness, 25))
    shares = next((each for each in tried if narrows[each.argmax()]), confidences(costs, alike))
    told = (replace(each, confidence=share) for each, share in zip(rivals, shares.tolist(), strict=True))
    return sorted(told, key=lambda each: -round(each.confidence, 12))


def _once_each(ranked: list[Hypothesis]) -> list[Hypothesis]:
    """A value set and the union of its values are one answer, which must not pool its odds with itself."""
    longest_first = sorted(ranked, key=lambda each: -length(each.expression))
    shortest = {as_unions(each.expression): each for each in longest_first}
    return [each for each in ranked if shortest[as_unions(each.expression)] is each]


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


def _narrowings(ranked: list[Hypothesis], world: World) -> set[Hypothesis]:
    """Where the positives alone favour an answer that covers a negative: those that narrow it, and cover none."""
    leaders = sorted(ranked, key=lambda each: each.cost_without_negatives)[:RIVALS]
    alike = likeness([Rival(each, (each,)) for each in leaders], world)
    favoured = leaders[int(confidences(np.array([each.cost_without_negatives for each in leaders]), alike).argmax())]
    if "wrong" not in favoured.traits or favoured.expression == e.THING:
        return set()
    return {each for each in ranked if each.is_exact and subsumes(favoured.expression, each.expression, world)}
