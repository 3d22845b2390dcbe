"""What is no definition, however well it fits."""

from collections.abc import Iterator
from dataclasses import replace

from dllearn.learning.ranking.merit import Fit
from dllearn.learning.ranking.weights import MERIT
from dllearn.problem.problem import Problem
from reasoning.model import expressions as e
from reasoning.model.structure import ordered, parts
from reasoning.model.value_sets import is_value_set


def is_mere_superclass(fit: Fit, superclasses: dict[e.ClassExpression, float]) -> bool:
    """Whether it is one of the `superclasses`, which come with their sizes, or its conditions rule out few of the
    others there, or it only trims one that nearly fits already. What two superclasses have in common can be a
    definition.
    """
    own = e.conjuncts(fit.expression)
    only_excludes = (
        all(isinstance(each, e.RestsOnAbsence) for each in own - superclasses.keys()) and own - superclasses.keys()
    )
    for part in own & superclasses.keys():
        if only_excludes and fit.f1 < 1 and fit.members >= MERIT.good * superclasses[part]:
            return True
        if fit.instances - fit.shared >= MERIT.kept * (superclasses[part] - fit.members):
            return True
    unions = (each for each in e.conjuncts(fit.expression) if isinstance(each, e.ObjectUnionOf))
    return any(each.operands & superclasses.keys() for each in unions)


def asks_for_any_literal(expression: e.ClassExpression) -> bool:
    """That some text or number is there says how the data was gathered, and not what the class is."""
    return any(
        isinstance(part, e.DataSomeValuesFrom) and isinstance(part.filler, e.Datatype) for part in parts(expression)
    )


def without_lone_cases(expression: e.ClassExpression, problem: Problem) -> e.ClassExpression:
    """Less each alternative that only one of the sampled members needs, such as that member's own salary."""
    world, members = problem.knowledge.world, problem.positives
    while True:
        least = int(world.covers(expression, members).sum()) - 1
        enough = (each for each in with_one_alternative_less(expression) if world.covers(each, members).sum() >= least)
        if (shorter := next(enough, None)) is None:
            return expression
        expression = shorter


def with_one_alternative_less(expression: e.ClassExpression) -> Iterator[e.ClassExpression]:
    """At any depth."""
    if isinstance(expression, e.Junction):
        joined = e.disjunction if isinstance(expression, e.ObjectUnionOf) else e.conjunction
        for operand in ordered(expression.operands):
            others = expression.operands - {operand}
            if joined is e.disjunction:
                yield joined(*others)
            yield from (joined(each, *others) for each in with_one_alternative_less(operand))
    elif isinstance(expression, e.ObjectSomeValuesFrom | e.DataSomeValuesFrom) and is_value_set(expression):
        values = e.listed_values(expression)
        yield from (
            e.with_value_among(expression.property, values - {each}) for each in ordered(values) if len(values) > 1
        )
    elif isinstance(expression, e.ObjectOneOf) and len(names := expression.individuals) > 1:
        yield from (e.ObjectOneOf(names - {each}) for each in sorted(names))
    elif isinstance(expression, e.ObjectSomeValuesFrom | e.ObjectMinCardinality):
        yield from (replace(expression, filler=each) for each in with_one_alternative_less(expression.filler))
