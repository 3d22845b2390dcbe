"""How likely it is that a person means an expression by a few examples.

cost = the expression's bits + a price for each error + n * log2(its instances), where n examples were volunteered.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from dllearn.graph.protocol import Graph
from dllearn.learning.ranking.twins import without_twins
from dllearn.learning.ranking.weights import BITS, ODDS
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model.structure import order, ordered, parts

_CONSTRUCTORS: dict[type, float] = {
    e.Class: BITS["class"],
    e.ObjectIntersectionOf: BITS["and"],
    e.ObjectUnionOf: BITS["or"] + ODDS.name,
    e.ObjectComplementOf: ODDS.absence * BITS["not"],
    e.ObjectInverseOf: BITS["inverse"],
    e.ObjectSomeValuesFrom: BITS["some"] + ODDS.name,
    e.ObjectHasValue: BITS["value"] + ODDS.name,
    e.ObjectAllValuesFrom: ODDS.absence * BITS["only"],
    e.DataAllValuesFrom: ODDS.absence * BITS["only"] + BITS["data"],
    e.ObjectMinCardinality: BITS["min"] + 2 * ODDS.name,
    e.ObjectMaxCardinality: ODDS.absence * BITS["max"] + ODDS.name,
    e.DataHasValue: BITS["data"] + ODDS.name,
    e.DataSomeValuesFrom: BITS["data"] + ODDS.name,
    e.FacetRestriction: ODDS.name,
}


@dataclass(frozen=True)
class Hypothesis:
    expression: e.ClassExpression
    #: In the whole source where it can list them, and else in the fragment.
    instances: int
    errors: int
    #: In bits; the lower, the likelier.
    cost: float

    @property
    def cost_but_for_errors(self) -> float:
        return self.cost - ODDS.error * self.errors


def bits_of(expression: e.ClassExpression) -> float:
    """`and` and `or` count once for each joint."""
    times = ((part, len(part.operands) - 1 if isinstance(part, e.Junction) else 1) for part in parts(expression))
    return sum(_CONSTRUCTORS.get(type(part), 0) * number for part, number in times)


class Hypotheses:
    """All that have been weighed against one set of examples."""

    def __init__(self, problem: SearchProblem, graph: Graph, volunteered: int) -> None:
        """Only `volunteered` positives say how narrow the class is: the others were put to the person."""
        self.problem, self.graph = problem, graph
        self._evidence = min(volunteered, ODDS.most_evidence) if volunteered > 1 else ODDS.lone_evidence
        self.weighed: dict[e.ClassExpression, Hypothesis] = {}

    def weigh(self, expressions: Iterable[e.ClassExpression]) -> list[Hypothesis]:
        """Likeliest first. What a source that can be asked does not count is left out."""
        graph = self.graph
        listed = [each for each in ordered(set(expressions)) if graph.can_list(each) or not graph.can_be_asked]
        fresh = [each for each in listed if each not in self.weighed]
        for expression, count in zip(fresh, graph.count(fresh), strict=True):
            if count.is_exact or not graph.can_be_asked:
                self.weighed[expression] = self._hypothesis(expression, count.exact)
        found = (self.weighed[each] for each in listed if each in self.weighed)
        return sorted(found, key=lambda each: (each.cost, order(each.expression)))

    def leading(self, most: int) -> list[Hypothesis]:
        """The likeliest, and those after it that make no more errors and have other instances."""
        if not (ranked := self.weigh(self.weighed)):
            return [self._hypothesis(e.THING, self.graph.count([e.THING], patience=0)[0].exact)]
        fitting = {each.expression: each for each in ranked if each.errors <= ranked[0].errors}
        marks = {expression: (each.instances, each.errors) for expression, each in fitting.items()}
        kept = without_twins(list(fitting), most, marks.get, self.problem.world, self.graph.count)
        return [fitting[each] for each in kept]

    def _hypothesis(self, expression: e.ClassExpression, counted: int | None) -> Hypothesis:
        problem = self.problem
        instances = len(problem.world.instances(expression)) if counted is None else counted
        covered = problem.world.covered(expression, problem.positives + problem.negatives)
        errors = len(covered.symmetric_difference(problem.positives))
        cost = bits_of(expression) + ODDS.error * errors + self._evidence * math.log2(max(1, instances))
        return Hypothesis(expression, instances, errors, round(cost, 9))
