"""The expressions that a person may mean by a few examples, each with its odds; and what best tells them apart."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dllearn.graph.sparql import AtLeast, WholeSource, shuffled
from dllearn.learning.problem import Problem
from dllearn.learning.propose.shared_features import shared_features
from dllearn.learning.ranking.description_length import BITS
from dllearn.learning.search import Search
from reasoning.model import expressions as e
from reasoning.model.structure import order, ordered, parts
from reasoning.syntax.sparql.writer import is_anchored

#: In bits: what a name costs, and what it costs to be wrong about an example.
_NAME, _ERROR = 2.0, 24.0
_CONSTRUCTORS: dict[type, float] = {
    e.Class: BITS["class"],
    e.ObjectComplementOf: 2 * BITS["not"],
    e.ObjectInverseOf: BITS["inverse"],
    e.ObjectSomeValuesFrom: BITS["some"] + _NAME,
    e.ObjectHasValue: BITS["value"] + _NAME,
    e.ObjectAllValuesFrom: 2 * BITS["only"],
    e.DataAllValuesFrom: 2 * BITS["only"] + BITS["data"],
    e.ObjectMinCardinality: BITS["min"] + 2 * _NAME,
    e.ObjectMaxCardinality: 2 * BITS["max"] + _NAME,
    e.DataHasValue: BITS["data"] + _NAME,
    e.DataSomeValuesFrom: BITS["data"] + _NAME,
    e.FacetRestriction: _NAME,
}
#: Conjunctions grow from the best few of the last size, by the best few features.
_BEAM, _PARTNERS, _MOST_CONJUNCTS, _MOST_FEATURES = 3, 8, 4, 40
#: People do not pick examples at random, so more of them than this say no more about how narrow the class is.
_MOST_EVIDENCE = 6
#: Everything has some trait of its own, so a single example says little more than what kind of thing is meant.
_LONE_EVIDENCE = 0.3
#: A hypothesis that costs this many bits more has half the say in choosing a question.
_HALVING = 2.5


@dataclass(frozen=True)
class Hypothesis:
    expression: e.ClassExpression
    instances: int
    errors: int
    #: In bits; the lower, the likelier.
    cost: float


def _bits(expression: e.ClassExpression) -> float:
    joints = {e.ObjectIntersectionOf: BITS["and"], e.ObjectUnionOf: BITS["or"] + _NAME}
    return sum(
        joints[type(part)] * (len(part.operands) - 1)
        if isinstance(part, e.Junction)
        else _CONSTRUCTORS.get(type(part), 0)
        for part in parts(expression)
    )


class Hypotheses:
    def __init__(self, problem: Problem, source: WholeSource, volunteered: int) -> None:
        """Only `volunteered` positives say how narrow the class is: the others were put to the person."""
        self.problem, self.source = problem, source
        self._evidence = min(volunteered, _MOST_EVIDENCE) if volunteered > 1 else _LONE_EVIDENCE
        self._weighed: dict[e.ClassExpression, Hypothesis] = {}

    def leading(self, search: Search, most: int) -> list[Hypothesis]:
        """What the positives share, in conjunctions; and what the search has found, which can say more."""
        problem = self.problem
        nested = problem.language.max_nesting is None or problem.language.max_nesting > 1
        features = shared_features(problem.world, problem.positives, 1.0, problem.language, nested)
        features = sorted(filter(search.context.is_sound, features), key=_bits)[:_MOST_FEATURES]
        classes = [each for each in features if isinstance(each, e.Class)]
        base = search.joined(e.THING)
        if "and" in problem.language and (kinds := self._weigh(search.joined(each) for each in classes[:4])):
            base = kinds[0].expression
        found = search.contenders(6) if problem.negatives else []
        self._weigh([base, *found, *(e.conjunction(base, each) for each in found if "and" in problem.language)])
        partners = {
            e.conjunction(base, each): each for each in features if "and" in problem.language or base == e.THING
        }
        level = self._weigh(partners)
        best = [partners[each.expression] for each in sorted(level, key=lambda each: each.cost - _ERROR * each.errors)]
        best = list(dict.fromkeys([*(partners[each.expression] for each in level[: _PARTNERS // 2]), *best]))[
            :_PARTNERS
        ]
        for _ in range(_MOST_CONJUNCTS - 2 if "and" in problem.language else 0):
            level = self._weigh(
                {e.conjunction(each.expression, more) for each in level[:_BEAM] for more in best} - self._weighed.keys()
            )
        if found and self._weighed and "and" in problem.language:
            # A rejected example narrows what the positives share; it does not replace it.
            shared = min(self._weigh(self._weighed), key=lambda each: each.cost - _ERROR * each.errors)
            self._weigh(e.conjunction(shared.expression, each) for each in found if shared.errors)
        distinct: dict[tuple[int, int], Hypothesis] = {}
        for each in self._weigh(self._weighed) or self._weigh([e.THING], anywhere=True):
            distinct.setdefault((each.instances, each.errors), each)
        ranked = list(distinct.values())
        return [each for each in ranked if each.errors <= ranked[0].errors][:most]

    def _weigh(self, expressions: Iterable[e.ClassExpression], anywhere: bool = False) -> list[Hypothesis]:
        """Best first. Counting what has no anchor would go through the whole source."""
        source, world, problem = self.source, self.problem.world, self.problem
        listed = [each for each in ordered(set(expressions)) if anywhere or not source.endpoint or is_anchored(each)]
        fresh = [each for each in listed if each not in self._weighed]
        is_counted = source.whole or (source.endpoint and not anywhere)
        numbers = source.counts(fresh) if is_counted else [AtLeast(len(world.instances(each))) for each in fresh]
        for expression, number in zip(fresh, numbers, strict=True):
            if number is None:
                continue
            covered = world.covers(expression, problem.positives + problem.negatives)
            errors = int((~covered[: len(problem.positives)]).sum() + covered[len(problem.positives) :].sum())
            cost = _bits(expression) + _ERROR * errors + self._evidence * math.log2(max(1, number))
            self._weighed[expression] = Hypothesis(expression, number, errors, round(cost, 9))
        return sorted(
            filter(None, map(self._weighed.get, listed)), key=lambda each: (each.cost, order(each.expression))
        )


def best_question(
    leaders: Sequence[Hypothesis], covered: Sequence[set[str]], pool: Iterable[str], seed: int
) -> tuple[str | None, bool]:
    """The one of the pool on which the leaders are most evenly divided, and whether they are divided at all."""
    weights = [2 ** ((leaders[0].cost - each.cost) / _HALVING) for each in leaders]

    def unevenness(name: str) -> float:
        return round(
            abs(
                2
                * sum(weight for weight, inside in zip(weights, covered, strict=True) if name in inside)
                / sum(weights)
                - 1
            ),
            9,
        )

    chosen = min(pool, key=lambda name: (unevenness(name), shuffled(name, seed)), default=None)
    return chosen, chosen is not None and unevenness(chosen) < 1
