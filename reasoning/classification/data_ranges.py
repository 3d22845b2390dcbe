"""What is certain about two data ranges, by OWL's value spaces: there an xsd:double is never an xsd:integer."""

import math

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import INTEGER_BOUNDS, NUMERIC, Value, value_of
from reasoning.model.ranges import contains
from reasoning.model.terms import Literal

#: Each holds those after it.
_NESTED = (
    (v.OWL + "real", v.OWL + "rational", v.DECIMAL, v.INTEGER),
    (v.RDF + "PlainLiteral", v.STRING, *(v.XSD + name for name in ("normalizedString", "token", "NMTOKEN", "Name"))),
    (v.XSD + "Name", v.XSD + "NCName"),
    (v.DATE_TIME, v.XSD + "dateTimeStamp"),
)


def _space(datatype: str) -> str | None:
    """Datatypes of different spaces share no value. None for one that OWL does not define."""
    if datatype in NUMERIC - {v.DOUBLE, v.FLOAT}:
        return "real"
    if datatype in (*_NESTED[1], *_NESTED[2], v.LANG_STRING, v.XSD + "language"):
        return "text"
    if datatype in _NESTED[3]:
        return "time"
    return datatype if datatype in v.OWL_DATATYPES - {e.ANY_LITERAL.iri} else None


def single(data_range: e.DataRange) -> Literal | None:
    listed = data_range.literals if isinstance(data_range, e.DataOneOf) else ()
    return next(iter(listed)) if len(listed) == 1 else None


def identity(literal: Literal) -> tuple[str, Value] | None:
    """Equal just for literals of the same value; None where dllearn cannot tell."""
    space, value = _space(literal.datatype), value_of(literal)
    plain = literal.datatype in (*INTEGER_BOUNDS, v.DECIMAL, v.DOUBLE, v.FLOAT, v.BOOLEAN, v.STRING, v.LANG_STRING)
    return (space, value) if space and value and plain else None


def _base(data_range: e.DataRange) -> str | None:
    if literal := single(data_range):
        return literal.datatype
    if isinstance(data_range, e.DatatypeRestriction):
        return data_range.datatype.iri
    return data_range.iri if isinstance(data_range, e.Datatype) else None


def _wider(datatype: str) -> set[str]:
    found = {datatype}
    if datatype in INTEGER_BOUNDS:
        low, high = INTEGER_BOUNDS[datatype]
        found |= {name for name, (first, last) in INTEGER_BOUNDS.items() if first <= low and high <= last}
    for nest in reversed(_NESTED):
        found |= {name for at, each in enumerate(nest) if each in found for name in nest[:at]}
    return found


def _bounds(data_range: e.DataRange) -> tuple[tuple[float, int], tuple[float, int]] | None:
    """Of a range of numbers. The second of each pair is the side to which an exclusive bound leans."""
    if _base(data_range) not in NUMERIC or single(data_range):
        return None
    low, high = ((each, 0) for each in INTEGER_BOUNDS.get(_base(data_range) or "", (-math.inf, math.inf)))
    for facet in data_range.facets if isinstance(data_range, e.DatatypeRestriction) else ():
        symbol, value = v.FACET_SYMBOLS[facet.facet], value_of(facet.value)
        if symbol[0] not in "<>" or value is None or not isinstance(value.key, int | float):
            return None
        if symbol[0] == ">":
            low = max(low, (value.key, int(symbol == ">")))
        else:
            high = min(high, (value.key, -int(symbol == "<")))
    return low, high


def _can_judge(literal: Literal, data_range: e.DataRange) -> bool:
    base, other = _base(data_range), single(data_range)
    understood = identity(other) if other else base in NUMERIC or base in (v.STRING, v.BOOLEAN, v.RDF + "PlainLiteral")
    return bool(identity(literal) and understood)


def lies_within(inner: e.DataRange, outer: e.DataRange) -> bool:
    if outer in (inner, e.ANY_LITERAL):
        return True
    one, other = _base(inner), _base(outer)
    if one is None or other is None or _space(one) != _space(other):
        return False
    if (literal := single(inner)) and _can_judge(literal, outer) and (value := value_of(literal)):
        return contains(outer, value)
    if isinstance(outer, e.Datatype):
        return other in _wider(one)
    first, second = _bounds(inner), _bounds(outer)
    return bool(other in _wider(one) and first and second and second[0] <= first[0] and first[1] <= second[1])


def are_apart(first: e.DataRange, second: e.DataRange) -> bool:
    one, other = (_space(_base(each) or "") for each in (first, second))
    if one is None or other is None:
        return False
    if one != other:
        return True
    for inner, outer in ((first, second), (second, first)):
        if (literal := single(inner)) and _can_judge(literal, outer):
            return not lies_within(inner, outer)
    left, right = _bounds(first), _bounds(second)
    return bool(left and right and (left[1] < right[0] or right[1] < left[0]))


def is_decided(inner: e.DataRange, outer: e.DataRange) -> bool:
    """Whether the two functions above say all that there is to say."""
    return lies_within(inner, outer) or are_apart(inner, outer)
