"""Class expressions in the shape in which a person says them: without double negations, and "no" for "only not"."""

from typing import Literal, NamedTuple

from reasoning.model import expressions as e
from reasoning.model.value_sets import as_sets
from reasoning.syntax.manchester.writer import KEYWORDS

Quantifier = Literal["some", "no", "only", "at least", "at most", "exactly", "other than"]
Property = e.ObjectPropertyExpression | e.DataProperty
_AMOUNTS: dict[str, Quantifier] = {"min": "at least", "max": "at most", "exactly": "exactly"}


class Condition(NamedTuple):
    """A restriction. A single value is a set of one."""

    property: Property
    quantifier: Quantifier
    filler: e.ClassExpression | e.DataRange
    number: int = 0

    def negated(self) -> "Condition":
        prop, quantifier, filler, number = self
        match quantifier:
            case "some" | "no":
                return Condition(prop, "no" if quantifier == "some" else "some", filler)
            case "only":
                return Condition(prop, "some", _complement(filler))
            case "at least" | "at most":
                is_least = quantifier == "at least"
                return _counting(prop, "at most" if is_least else "at least", filler, number + (-1 if is_least else 1))
        return self._replace(quantifier="other than" if quantifier == "exactly" else "exactly")


def _complement(filler: e.ClassExpression | e.DataRange) -> e.ClassExpression | e.DataRange:
    if isinstance(filler, e.ClassExpression):
        return pushed(e.ObjectComplementOf(filler))
    return filler.operand if isinstance(filler, e.DataComplementOf) else e.DataComplementOf(filler)


def _counting(
    prop: Property, quantifier: Quantifier, filler: e.ClassExpression | e.DataRange, number: int
) -> Condition:
    if (quantifier, number) in (("at most", 0), ("exactly", 0), ("at least", 1)):
        return Condition(prop, "some" if number else "no", filler)
    return Condition(prop, quantifier, filler, number)


def pushed(part: e.ClassExpression) -> e.ClassExpression:
    """The same, with no `not` before another one, a junction or Thing; and with one property's values as a set."""
    if isinstance(part, e.ObjectUnionOf) and e.listed_values(value_set := as_sets(part)):
        return value_set
    if isinstance(part, e.Junction):
        join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else e.disjunction
        return join(*map(pushed, part.operands))
    if isinstance(part, e.ObjectMinCardinality | e.DataMinCardinality) and not part.cardinality:
        return e.THING
    if not isinstance(part, e.ObjectComplementOf):
        return part
    inner = pushed(part.operand)
    if isinstance(inner, e.Junction):
        join = e.disjunction if isinstance(inner, e.ObjectIntersectionOf) else e.conjunction
        return join(*(pushed(e.ObjectComplementOf(each)) for each in inner.operands))
    if inner in (e.THING, e.NOTHING):
        return e.NOTHING if inner == e.THING else e.THING
    return inner.operand if isinstance(inner, e.ObjectComplementOf) else e.ObjectComplementOf(inner)


def condition_of(part: e.ClassExpression) -> Condition | None:
    """Of what is `pushed`. None for what is no restriction or its negation, and for `Self`."""
    if isinstance(part, e.ObjectComplementOf):
        return (inner := condition_of(part.operand)) and inner.negated()
    if isinstance(part, e.ObjectHasValue):
        return Condition(part.property, "some", e.ObjectOneOf(frozenset({part.individual})))
    if isinstance(part, e.DataHasValue):
        return Condition(part.property, "some", e.DataOneOf(frozenset({part.literal})))
    if not isinstance(part, e.ObjectQuantifier | e.DataQuantifier):
        return None
    filler = pushed(part.filler) if isinstance(part, e.ObjectQuantifier) else part.filler
    if isinstance(part, e.ObjectCardinality | e.DataCardinality):
        return _counting(part.property, _AMOUNTS[KEYWORDS[type(part)]], filler, part.cardinality)
    if KEYWORDS[type(part)] == "some":
        return Condition(part.property, "some", filler)
    if filler == e.NOTHING or isinstance(filler, e.DataComplementOf) or _is_negative(filler):
        return Condition(part.property, "no", _complement(filler))
    return Condition(part.property, "only", filler)


def _is_negative(filler: e.ClassExpression | e.DataRange) -> bool:
    if isinstance(filler, e.Junction):
        return all(map(_is_negative, filler.operands))
    inner = condition_of(filler) if isinstance(filler, e.ClassExpression) else None
    return inner.quantifier == "no" if inner else isinstance(filler, e.ObjectComplementOf)
