"""How likely it is that a person means an expression by some examples. In bits:

cost = the price of the expression + that of its errors + evidence * log2(its instances in the whole source)
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from dllearn.graph.asking import PATIENCE
from dllearn.graph.protocol import UNKNOWN, Count, Graph
from dllearn.learning.ranking.missing_data import rests_on_missing_data
from dllearn.learning.ranking.traits import (
    Pricing,
    Traits,
    bits_of,
    looks_back,
    with_values_freed,
    without_mere_presence,
)
from dllearn.learning.ranking.weights import ODDS
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, order, ordered
from reasoning.model.value_sets import as_unions, each_value, is_value_set
from reasoning.world.bitsets import Flags

#: Counting stops at the first number, and goes on up to the second only for an answer that may still win.
_CAP, _HIGHEST_CAP = 5000, 1_000_000
#: How often the leaders are counted on, while one that has not been is in front.
_RECOUNTS = 3
#: How often it is asked whether the leader only picks out what is well described.
_CREDITED = 3
#: An answer that costs so many bits more than the best, however few its instances, is not worth counting.
SLACK = 10.0
#: Whoever names fewer positives than this wants more than those.
_MANY = 5
#: In bits.
_MANY_COINCIDENCES = 6
#: The traits that only the negatives give.
_OF_NEGATIVES = ("wrong", "far")


@dataclass(frozen=True, eq=False)
class Hypothesis:
    expression: e.ClassExpression
    #: For each positive and then each negative.
    covers: Flags
    traits: Traits
    #: The bits for each doubling of its instances.
    evidence: float
    count: Count = UNKNOWN
    #: The count, or what is assumed for lack of one.
    size: float = 1
    #: If the examples are likelier picked from only those instances that are described as fully: what that saves.
    saving: float = 0

    @cached_property
    def cost(self) -> float:
        return round(bits_of(self.traits) + self.evidence * math.log2(max(1, self.size)) - self.saving, 9)

    @property
    def cost_without_negatives(self) -> float:
        return round(self.cost - bits_of({name: self.traits.get(name, 0) for name in _OF_NEGATIVES}), 9)

    def most_instances(self, cost: float) -> float:
        """With more, it would cost more than that; so there is no need to count further."""
        return float(2 ** min(math.log2(_HIGHEST_CAP), (cost - bits_of(self.traits)) / self.evidence))

    @property
    def is_exact(self) -> bool:
        return not ("wrong" in self.traits or "missed" in self.traits)


def by_cost(hypotheses: Iterable[Hypothesis]) -> list[Hypothesis]:
    """Between equals, `r min 3` says more than `r min 2`."""

    def rank(each: Hypothesis) -> tuple[float, int, str]:
        return (
            each.cost,
            -sum(getattr(part, "cardinality", 0) for part in e.conjuncts(each.expression)),
            order(as_unions(each.expression)),
        )

    return sorted(hypotheses, key=rank)


class Hypotheses:
    """All that have been weighed against one set of examples."""

    def __init__(self, problem: SearchProblem, graph: Graph, pricing: Pricing, is_counted: bool) -> None:
        """`graph` is one for ranking. `is_counted` says that it is the whole source."""
        self.problem, self.graph, self.pricing, self._is_counted = problem, graph, pricing, is_counted
        self.examples, self._positives = problem.positives + problem.negatives, len(problem.positives)
        counted = min(self._positives, ODDS.most_evidence)
        self.evidence = max(counted / 2, counted - ODDS.discount) if counted > 1 else ODDS.lone_evidence
        self.evidence *= 1 - ODDS.fame_discount * min(1, pricing.coincidences / _MANY_COINCIDENCES)
        self._nodes, self._error = problem.world.facts.numbers(self.examples), counted / self._positives
        everyone = np.ones(len(self.examples), np.bool_)
        self._covers: dict[e.ClassExpression, Flags | None] = dict.fromkeys(problem.constraints.kept, everyone)
        self._hopeless: set[e.ClassExpression] = set()
        #: By answer: the size that it is priced by at most, for the sake of its well-described instances.
        self._described: dict[e.ClassExpression, float] = {}
        self.weighed: dict[e.ClassExpression, Hypothesis] = {}

    @property
    def least_cost(self) -> float:
        return min((each.cost for each in self.weighed.values()), default=math.inf)

    def tested(self, expressions: Iterable[e.ClassExpression]) -> list[Hypothesis]:
        """On the examples, and as if these were their only instances: at the least that each can cost."""
        listed = ordered(filter(self.problem.allows, set(expressions)))
        conjuncts = {part for each in listed for part in e.conjuncts(each)}
        self._test(conjuncts | set(map(with_values_freed, conjuncts if self.problem.negatives else ())))
        return by_cost(filter(None, map(self._tested, listed)))

    def weigh(self, expressions: Iterable[e.ClassExpression], slack: float = SLACK) -> list[Hypothesis]:
        """Likeliest first. What the source would not test on the examples is left out."""
        listed = set(expressions)
        fresh, limit = self.tested(listed - self.weighed.keys()), self.least_cost + slack
        # One that covers a negative may be narrowed later, so its size is needed if the positives favour it.
        hopeful = [each for each in fresh if each.cost_without_negatives <= limit]
        self._count([each for each in hopeful if self.graph.can_list(each.expression)], _CAP)
        self._count([each for each in fresh if each.expression not in self.weighed], _CAP, patience=0)
        self._hopeless |= {
            each.expression
            for each in fresh
            if each not in hopeful and not self.weighed[each.expression].count.is_exact
        }
        return by_cost(self.weighed[each] for each in listed if each in self.weighed)

    def credit_well_described(self) -> None:
        """People name things that they know, and of those a graph says more. So that the examples all have some rare
        property, whatever its value, is likelier chance than meant: physicists whose religion is recorded. Where such
        an answer leads, its part that names a value is priced by those of its instances that have the property too.
        """
        for _ in range(_CREDITED):
            leader = by_cost(self.weighed.values())[0]
            if not (split := without_mere_presence(leader.expression)):
                return
            plain, described, properties = split
            self.weigh([plain, described], math.inf)
            own, narrow = self.weighed.get(plain), self.weighed.get(described)
            if not (own and narrow and narrow.count.is_exact and np.array_equal(own.covers, leader.covers)):
                return
            size = narrow.size * 2 ** (ODDS.described * properties / self.evidence)
            self._described[plain] = min(self._described.get(plain, size), size)
            self.weighed[plain] = self._sized(own, own.count)

    def ranked(self, among: Iterable[Hypothesis] | None = None) -> list[Hypothesis]:
        """Those whose counts stopped at the cap are counted on, if they could win. One that was not worth counting
        stays only if it fits the examples otherwise than the best, which shows that it is another answer.
        """
        listed = by_cost(self.weighed.values() if among is None else among)
        listed = [each for each in listed if not (each.is_exact and each.expression in self._hopeless)] or listed
        recounted: set[e.ClassExpression] = set()
        for _ in range(_RECOUNTS if self._is_counted else 0):
            limit = listed[0].cost + SLACK / 2
            capped = [each for each in listed if each.count.number and not each.count.is_exact]
            hopeful = [
                each
                for each in capped
                if each.expression not in recounted and each.most_instances(limit) >= each.count.number
            ]
            if not hopeful or (recounted and listed[0] not in hopeful):
                break
            self._count(hopeful := hopeful[:8], math.ceil(max(each.most_instances(limit) for each in hopeful)))
            self._count(capped, _CAP, patience=0)  # What was counted in a window grows with what that is a part of.
            recounted.update(each.expression for each in hopeful)
            listed = by_cost(self.weighed[each.expression] for each in listed)
        return listed

    def covered(self, hypothesis: Hypothesis) -> set[str]:
        return set(compress(self.examples, hypothesis.covers))

    def is_redundant(self, hypothesis: Hypothesis) -> bool:
        """Whether it has the same instances without one of its conditions."""
        own = e.conjuncts(hypothesis.expression)
        shorter = [e.conjunction(*own - {each}) for each in own if own - {each}]
        for part in own:
            if isinstance(part, e.ObjectSomeValuesFrom) and len(inner := e.conjuncts(part.filler)) > 1:
                shorter += [
                    e.conjunction(e.refilled(part, e.conjunction(*inner - {each})), *own - {part}) for each in inner
                ]
        others = filter(None, map(self.weighed.get, shorter))
        return hypothesis.count.is_exact and any(each.count == hypothesis.count for each in others)

    def _count(self, hypotheses: list[Hypothesis], cap: int, patience: float = PATIENCE) -> None:
        counts = self.graph.count([each.expression for each in hypotheses], cap, patience) if hypotheses else []
        self.weighed |= {each.expression: self._sized(each, n) for each, n in zip(hypotheses, counts, strict=True)}

    def _sized(self, hypothesis: Hypothesis, count: Count) -> Hypothesis:
        if count.is_exact:
            size: float = count.number
        elif count.number and self._is_counted:
            size = ODDS.likely(count)
        else:
            size = max(count.number, self._assumed(hypothesis.expression))
        is_a_list = count.exact == self._positives < _MANY and hypothesis.is_exact
        traits = {**hypothesis.traits, "nothing else": 1} if is_a_list else hypothesis.traits
        size = max(size, int(hypothesis.covers.sum()), 1)
        saving = self.evidence * math.log2(max(1, size / self._described.get(hypothesis.expression, size)))
        return replace(hypothesis, traits=traits, count=count, size=size, saving=saving)

    def _assumed(self, expression: e.ClassExpression) -> float:
        backward, forward, wide, all_else = ODDS.sizes
        match expression:
            case _ if expression in self.weighed:
                return self.weighed[expression].size
            case _ if is_value_set(expression):
                return sum(map(self._assumed, each_value(expression)))
            case e.ObjectIntersectionOf(operands):
                named = sum(isinstance(each, e.Class) or bool(individuals_in(each)) for each in operands)
                factor = 1 if self._is_counted else ODDS.narrowed ** max(0, named - 1)
                return factor * min(map(self._assumed, operands))
            case e.ObjectUnionOf(operands):
                return sum(map(self._assumed, operands))
            case e.ObjectHasValue(role):
                return backward if isinstance(role, e.ObjectInverseOf) else forward
            case e.DataHasValue():
                return forward
            case e.ObjectSomeValuesFrom(_, filler):
                return min(ODDS.behind_a_link * self._assumed(filler), ODDS.behind_a_link * wide)
        return all_else if expression == e.THING or isinstance(expression, e.RestsOnAbsence) else wide

    def _test(self, conjuncts: set[e.ClassExpression]) -> None:
        """A fragment may lack incoming links, so for those the source is asked."""
        fresh, problem = ordered(conjuncts - self._covers.keys()), self.problem
        asked = [each for each in fresh if problem.world.coverage and looks_back(each)]
        for each, told in zip(asked, self.graph.covered(asked, self.examples) if asked else (), strict=True):
            self._covers[each] = None if told is None else np.array([name in told for name in self.examples])
        self._covers |= {
            each: problem.world.evaluator.flags(each)[self._nodes] for each in fresh if each not in self._covers
        }

    def _tested(self, expression: e.ClassExpression) -> Hypothesis | None:
        own, problem = (
            [told for each in e.conjuncts(expression) if (told := self._covers[each]) is not None],
            self.problem,
        )
        if len(own) < len(e.conjuncts(expression)):
            return None
        covers = np.logical_and.reduce(own)
        covered, wrong = int(covers[: self._positives].sum()), int(covers[self._positives :].sum())
        traits = {"missed": self._error * (self._positives - covered), "wrong": self._error * wrong}
        traits["missing"] = rests_on_missing_data(
            e.conjunction(*e.conjuncts(expression) - kept) if (kept := problem.constraints.kept) else expression,
            problem.world,
            problem.positives,
        )
        if negatives := len(problem.negatives):
            freed = [self._covers[with_values_freed(each)] for each in e.conjuncts(expression)]
            near = np.logical_and.reduce([np.ones_like(covers), *(each for each in freed if each is not None)])
            traits["far"] = float(np.mean(~near[self._positives :])) * min(negatives, ODDS.most_near)
        traits = self.pricing.traits(expression) | {name: number for name, number in traits.items() if number}
        return Hypothesis(expression, covers, traits, self.evidence, size=covered + wrong)
