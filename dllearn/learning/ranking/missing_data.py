"""Whether an answer holds of the examples only because the source says nothing."""

from collections.abc import Sequence

import numpy as np

from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.model.value_sets import as_sets
from reasoning.world.bitsets import Flags, flags_of
from reasoning.world.world import World


def rests_on_missing_data(expression: e.ClassExpression, world: World, positives: Sequence[str]) -> bool:
    """It does if a `not`, `only` or `max` is about a property for which something that it is applied to, starting from
    the positives, has no value at all. `not A` does only for what has no class.
    """
    if not any(isinstance(part, e.RestsOnAbsence) for part in parts(expression)):
        return False
    reached = np.zeros(world.size, np.bool_)
    reached[world.facts.numbers(positives)] = True
    return _rests(expression, reached, world)


def _rests(expression: e.ClassExpression, reached: Flags, world: World) -> bool:
    inside = reached & world.evaluator.flags(expression)
    if isinstance(expression, e.Junction):
        return any(_rests(each, inside, world) for each in expression.operands)
    if isinstance(expression, e.RestsOnAbsence):
        about = expression.operand if isinstance(expression, e.ObjectComplementOf) else expression
        if (inside & ~_is_described(as_sets(about), world)).any():
            return True
    if isinstance(expression, e.ObjectQuantifier):
        sources, targets = world.facts.pairs(expression.property)
        return _rests(expression.filler, flags_of(targets[inside[sources]], world.size), world)
    return False


def _is_described(about: e.ClassExpression, world: World) -> Flags:
    """Who has any value for the property that it begins with, or any class."""
    match getattr(about, "property", None):
        case None if isinstance(about, e.Class):
            return flags_of(world.types.entries(np.arange(world.size))[0], world.size)
        case None:
            return np.ones(world.size, np.bool_)
        case e.DataProperty() as prop:
            return world.evaluator.flags(e.DataSomeValuesFrom(prop, e.ANY_LITERAL))
        case role:
            return world.evaluator.flags(e.ObjectSomeValuesFrom(role, e.THING))
