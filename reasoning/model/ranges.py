"""Which values lie in a data range."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import INTEGER_BOUNDS, NAN, NUMBER, NUMERIC, Value, is_ordered, value_of
from reasoning.model.patterns import compiled
from reasoning.model.terms import Literal

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
    "length": operator.eq,
    "minLength": operator.ge,
    "maxLength": operator.le,
}
TEXT_KINDS = (v.STRING, v.LANG_STRING)


def kind_of(datatype: e.Datatype) -> str:
    return NUMBER if datatype.iri in NUMERIC else datatype.iri


def contains(data_range: e.DataRange, value: Value) -> bool:
    """Numbers go by value: 5 is an xsd:double, and 5.0 an xsd:integer."""
    match data_range:
        case e.Datatype(iri):
            if iri in INTEGER_BOUNDS:
                low, high = INTEGER_BOUNDS[iri]
                return isinstance(value.key, int | float) and value.key % 1 == 0 and low <= value.key <= high
            if value.kind == NAN and iri in (v.DOUBLE, v.FLOAT):
                return True
            if iri == v.RDF + "PlainLiteral":
                return value.kind in TEXT_KINDS
            return data_range == e.ANY_LITERAL or value.kind == kind_of(data_range)
        case e.DatatypeRestriction(datatype, facets):
            return contains(datatype, value) and all(_meets(value, facet) for facet in facets)
        case e.DataOneOf(literals):
            return value in values_of(literals)
        case e.DataIntersectionOf(operands):
            return all(contains(operand, value) for operand in operands)
        case e.DataUnionOf(operands):
            return any(contains(operand, value) for operand in operands)
        case e.DataComplementOf(operand):
            return not contains(operand, value)


@lru_cache(maxsize=1 << 8)
def values_of(literals: frozenset[Literal]) -> frozenset[Value]:
    return frozenset(filter(None, map(value_of, literals)))


def _meets(value: Value, facet: e.FacetRestriction) -> bool:
    symbol, bound = v.FACET_SYMBOLS.get(facet.facet), value_of(facet.value)
    if symbol is None or bound is None:
        return False
    if symbol[0] in "<>":
        return value.kind == bound.kind and is_ordered(value.kind) and COMPARISONS[symbol](value.key, bound.key)
    text, language = value.key if isinstance(value.key, tuple) else (value.key, "")
    if symbol == "pattern":
        return bool((pattern := compiled(facet.value.lexical)) and pattern.fullmatch(str(text)))
    if symbol == "langRange":
        return in_language_range(language, facet.value.lexical)
    return COMPARISONS[symbol](len(str(text)), bound.key)


def in_language_range(language: str, wanted: str) -> bool:
    return bool(language) and (wanted == "*" or f"{language}-".startswith(wanted.lower() + "-"))


def check_facet(datatype: e.Datatype, facet: e.FacetRestriction) -> None:
    """Raise InputError unless the facet makes sense on the datatype."""
    symbol, bound, kind = v.FACET_SYMBOLS.get(facet.facet), value_of(facet.value), kind_of(datatype)
    if symbol is None:
        raise InputError(f"<{facet.facet}> is not a facet of OWL 2")
    if symbol[0] in "<>":
        fits = bound is not None and is_ordered(kind) and bound.kind == kind
    elif is_ordered(kind) or kind == v.BOOLEAN or bound is None:
        fits = False
    else:
        fits = bound.kind == (v.STRING if symbol in ("pattern", "langRange") else NUMBER)
    if fits and symbol == "pattern" and compiled(facet.value.lexical) is None:
        raise InputError(f"the pattern {facet.value.lexical!r} is not a regular expression of XML Schema")
    if not fits:
        raise InputError(f"the facet {symbol} {facet.value.lexical!r} does not apply to <{datatype.iri}>")
