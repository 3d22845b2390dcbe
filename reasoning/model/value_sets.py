"""A value set and the union that says the same: `r some {a, b}` and `r value a or r value b`."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from reasoning.model import expressions as e
from reasoning.model.structure import ordered, parts


def is_value_set(part: object) -> bool:
    return isinstance(part, e.ObjectSomeValuesFrom | e.DataSomeValuesFrom) and bool(e.listed_values(part))


def each_value(value_set: Any) -> list[e.ClassExpression]:
    """`r value a` for each of its values."""
    return [e.with_value_among(value_set.property, [each]) for each in ordered(e.listed_values(value_set))]


@lru_cache(maxsize=1 << 12)
def as_unions(expression: e.ClassExpression) -> e.ClassExpression:
    """At any depth. A set after `only`, `min` or `max` stays."""
    return (
        e.disjunction(*each_value(expression))
        if is_value_set(expression)
        else with_inner_changed(expression, as_unions)
    )


def as_sets(expression: e.ClassExpression) -> e.ClassExpression:
    """With the alternatives that are values of one property put together, at any depth."""
    return union_with_sets(with_inner_changed(expression, as_sets))


def union_with_sets(*operands: e.ClassExpression) -> e.ClassExpression:
    """With those that are values of one property put together."""
    if not isinstance(expression := e.disjunction(*operands), e.ObjectUnionOf):
        return expression
    others = [each for each in expression.operands if not e.listed_values(each)]
    sets = (e.with_value_among(prop, values) for prop, values in _values_by_property(expression).items())
    return e.disjunction(*others, *sets)


def _values_by_property(union: e.ObjectUnionOf) -> dict[e.ObjectPropertyExpression | e.DataProperty, set[Any]]:
    """Of those alternatives that only name values."""
    found = defaultdict[e.ObjectPropertyExpression | e.DataProperty, set[Any]](set)
    for each in union.operands:
        if (prop := getattr(each, "property", None)) and (values := e.listed_values(each)):
            found[prop] |= values
    return found


def further_alternatives(part: object) -> int:
    """Of a union or a set: all but the first."""
    match part:
        case e.ObjectUnionOf(members) | e.ObjectOneOf(members) | e.DataOneOf(members):
            return max(0, len(members) - 1)
    return 0


def set_after(restriction: object) -> e.ObjectOneOf | None:
    """The individuals that its values are to be among, or not among."""
    filler = getattr(restriction, "filler", None)
    inner = filler.operand if isinstance(filler, e.ObjectComplementOf) else filler
    return inner if isinstance(inner, e.ObjectOneOf) else None


def has_bare_set(expression: e.ClassExpression) -> bool:
    """Whether some `{a, b}` stands elsewhere than straight after a restriction."""
    return sum(isinstance(part, e.ObjectOneOf) - bool(set_after(part)) for part in parts(expression)) > 0


def with_inner_changed(
    expression: e.ClassExpression, change: Callable[[e.ClassExpression], e.ClassExpression]
) -> e.ClassExpression:
    """With its operands or its filler changed."""
    if isinstance(expression, e.Junction):
        if (changed := frozenset(map(change, expression.operands))) == expression.operands:
            return expression
        return e.disjunction(*changed) if isinstance(expression, e.ObjectUnionOf) else e.conjunction(*changed)
    if isinstance(expression, e.ObjectComplementOf):
        return e.ObjectComplementOf(change(expression.operand))
    if isinstance(expression, e.ObjectQuantifier):
        return replace(expression, filler=change(expression.filler))
    return expression
