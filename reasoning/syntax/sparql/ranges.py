"""Data ranges as SPARQL conditions.

Every condition is true or false for every literal, never an error, so that it can be negated. Comparisons are guarded
by datatype, because Virtuoso compares anything with anything and takes booleans and durations for numbers.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import (
    CALENDAR_PATTERNS,
    CALENDAR_WIDTH,
    INTEGER_BOUNDS,
    LENIENT_PATTERNS,
    NUMBER,
    NUMBER_PATTERN,
    NUMERIC,
    value_of,
    write_year,
)
from reasoning.model.patterns import translated
from reasoning.model.ranges import kind_of, values_of
from reasoning.model.structure import ordered, ordered_facets, ordered_literals
from reasoning.model.terms import Literal
from reasoning.syntax.sparql.terms import Spelling, has_text, is_one_of, string

_NOT_NUMBERS = tuple(v.XSD + name for name in ("boolean", "duration", "dayTimeDuration", "yearMonthDuration"))
_LENGTHS = {"length": "=", "minLength": ">=", "maxLength": "<="}


def in_range(data_range: e.DataRange, value: str, name: Spelling) -> str:
    """A condition on the variable `value`, which is bound to a literal."""
    match data_range:
        case e.Datatype():
            return _restricted(data_range, [], value, name)
        case e.DatatypeRestriction(datatype):
            tests = [_facet(facet, value, name) for facet in ordered_facets(data_range)]
            return _restricted(datatype, tests, value, name)
        case e.DataOneOf(literals):
            return equals_any(literals, value, name)
        case e.DataComplementOf(operand):
            return f"!({in_range(operand, value, name)})"
        case e.DataIntersectionOf(operands) | e.DataUnionOf(operands):
            connective = " && " if isinstance(data_range, e.DataIntersectionOf) else " || "
            return "(" + connective.join(f"({in_range(each, value, name)})" for each in ordered(operands)) + ")"


def well_formed(value: str, name: Spelling) -> str:
    """A condition that keeps out the literals that local evaluation leaves out."""
    numeric = ", ".join(name(each) for each in sorted(NUMERIC) if each.startswith(v.XSD))
    truth = f'LCASE(STR({value})) IN ("true", "false", "1", "0")'
    tests = [(f"IN ({numeric})", f"isNumeric({value})"), (f"= {name(v.BOOLEAN)}", truth)]
    tests += [
        (f"= {name(iri)}", f"REGEX(STR({value}), {string(f'^{pattern}$')})")
        for iri, pattern in LENIENT_PATTERNS.items()
    ]
    cases = "".join(f"IF(DATATYPE({value}) {which}, {test}, " for which, test in tests)
    return f'IF(LANG({value}) != "", true, {cases}true{")" * len(tests)})'


def as_number(value: str, name: Spelling) -> str:
    """An expression for the literal, in which a number that its own datatype does not allow has become a double."""
    numeric = ", ".join(map(name, sorted({*INTEGER_BOUNDS, v.DECIMAL})))
    is_slip = f"!isNumeric({value}) && DATATYPE({value}) IN ({numeric}) && REGEX(STR({value}), "
    is_slip += f"{string(f'^{NUMBER_PATTERN}$')})"
    return f"IF({is_slip}, {name(v.DOUBLE)}(STR({value})), {value})"


def _restricted(datatype: e.Datatype, tests: list[str], value: str, name: Spelling) -> str:
    iri = datatype.iri
    if kind_of(datatype) == NUMBER:
        if iri in INTEGER_BOUNDS:
            low, high = INTEGER_BOUNDS[iri]
            bounds = [f"{value} {sign} {bound}" for sign, bound in ((">=", low), ("<=", high)) if math.isfinite(bound)]
            tests = [*tests, *bounds, f"{value} = FLOOR({value})"]
        others = ", ".join(map(name, _NOT_NUMBERS))
        guard = f"isNumeric({value}) && DATATYPE({value}) NOT IN ({others})"
        anything = "true" if iri in (v.DOUBLE, v.FLOAT) else f"{value} = {value}"  # Only these two hold NaN.
        return f"IF({guard}, {' && '.join(tests) or anything}, false)"
    tagged, untagged = f'LANG({value}) != ""', f'LANG({value}) = ""'
    if datatype == e.ANY_LITERAL:
        guard = f"isLiteral({value})"
    elif iri == v.LANG_STRING:
        guard = tagged
    elif iri == v.RDF + "PlainLiteral":
        guard = f"({tagged} || DATATYPE({value}) = {name(v.STRING)})"
    else:
        guard = f"{untagged} && DATATYPE({value}) = {name(iri)}"
    if iri in CALENDAR_PATTERNS:
        guard += f" && REGEX(STR({value}), {string('^' + LENIENT_PATTERNS[iri] + '$')})"
    # Outside IF, Virtuoso can turn a test of the datatype into a look-up that finds nothing.
    return f"IF({guard}, {' && '.join(tests) or 'true'}, false)"


def equals_any(literals: Iterable[Literal], value: str, name: Spelling) -> str:
    """Those of one kind share a guard and a list."""
    kinds = defaultdict[tuple[str, str], list[Literal]](list)
    for literal in ordered_literals(literals):
        if wanted := value_of(literal):
            kinds[NUMBER if wanted.kind == NUMBER else literal.datatype, (literal.language or "").lower()].append(
                literal
            )
    return _either([_equals_one_kind(*kind, own, value, name) for kind, own in kinds.items()])


def _equals_one_kind(kind: str, language: str, literals: list[Literal], value: str, name: Spelling) -> str:
    if kind == NUMBER:  # Only whole numbers are listed: Virtuoso finds 0 IN (0.1, 0.2).
        numbers = dict.fromkeys(_number(each, name) for each in literals)
        whole = [each for each in numbers if each.lstrip("-").isdigit()]
        tests = [f"{value} = {each}" for each in numbers if each not in whole]
        tests += [is_one_of(value, whole)] if whole else []
        return _restricted(e.Datatype(v.DOUBLE), [_either(tests)], value, name)
    if kind in CALENDAR_PATTERNS:
        early = [each for each in literals if _year_and_rest(each)[0] < 0]
        tests = [_calendar("=", each, value, name) for each in early]
        if texts := [_calendar_text(each) for each in literals if each not in early]:
            tests.append(is_one_of(_leading(kind, value), texts))
    elif kind == v.BOOLEAN:
        truths = sorted(str(each.key) for each in values_of(frozenset(literals)))
        tests = [f'LCASE(STR({value})) IN ("{each}", "{int(each == "true")}")' for each in truths]
    else:
        tests = [has_text(value, each.lexical) for each in literals if not each.lexical.isascii()]
        if texts := [string(each.lexical) for each in literals if each.lexical.isascii()]:
            tests.append(is_one_of(f"STR({value})", texts))
    test = _either(tests)
    if language:
        return f"({test} && LCASE(LANG({value})) = {string(language)})"
    return _restricted(e.Datatype(kind), [test], value, name)


def _either(tests: list[str]) -> str:
    """In halves, since a long chain of `||` is nested too deeply for some parsers."""
    if len(tests) < 2:
        return tests[0] if tests else "false"
    return f"({_either(tests[: len(tests) // 2])} || {_either(tests[len(tests) // 2 :])})"


def _number(literal: Literal, name: Spelling) -> str:
    value = value_of(literal)
    assert value is not None and isinstance(value.key, int | float)
    if isinstance(value.key, int):
        return str(value.key)
    if math.isinf(value.key):
        return f'"{"-" if value.key < 0 else ""}INF"^^{name(v.DOUBLE)}'
    text = repr(value.key)
    return text if "e" in text else text + "e0"


def _facet(facet: e.FacetRestriction, value: str, name: Spelling) -> str:
    symbol, bound = v.FACET_SYMBOLS[facet.facet], facet.value
    if symbol in _LENGTHS:
        return f"STRLEN(STR({value})) {_LENGTHS[symbol]} {_number(bound, name)}"
    if symbol == "pattern":
        return f"REGEX(STR({value}), {string(f'^({translated(bound.lexical, categories=True)})$')})"
    if symbol == "langRange":
        return f"langMatches(LANG({value}), {string(bound.lexical)})"
    if bound.datatype in CALENDAR_PATTERNS:
        return _calendar(symbol, bound, value, name)
    return f"{value} {symbol} {_number(bound, name)}"


def _calendar(symbol: str, bound: Literal, value: str, name: Spelling) -> str:
    """Dates are compared as text: Virtuoso orders those before the year 1 wrongly, and gYear has no order in SPARQL."""
    year, rest = _year_and_rest(bound)
    width, text = CALENDAR_WIDTH[bound.datatype], _as_text(bound.datatype, value)
    if year >= 0:  # The minus sign sorts before every digit.
        return f"{_leading(bound.datatype, value)} {symbol} {_calendar_text(bound)}"
    found = f'{name(v.INTEGER)}(REPLACE(STR({value}), "^(-?[0-9]+).*$", "$1"))'
    if not width:
        return f"{found} {symbol} {year}"
    tail = f'REPLACE({text}, "^-?[0-9]+(.{{{width}}}).*$", "$1")'
    same_year = f"{found} = {year} && {tail} {symbol} {string(rest)}"
    return f"({same_year})" if symbol == "=" else f"({found} {symbol[0]} {year} || ({same_year}))"


def _year_and_rest(date: Literal) -> tuple[int, str]:
    found = value_of(date)
    if found is None or not isinstance(found.key, tuple) or not isinstance(found.key[0], int):
        raise InputError(f"{date.lexical!r} is not a value of <{date.datatype}>")
    return found.key[0], found.key[1]


def _calendar_text(date: Literal) -> str:
    year, rest = _year_and_rest(date)
    return string(write_year(year) + rest)


def _leading(datatype: str, value: str) -> str:
    """An expression for what is compared of a date from the year 0 on."""
    return f"SUBSTR({_as_text(datatype, value)}, 1, {4 + CALENDAR_WIDTH[datatype]})"


def _as_text(datatype: str, value: str) -> str:
    if datatype == v.DATE_TIME:  # Its time may be left out, or follow a space.
        return f'REPLACE(REPLACE(STR({value}), "^(-?[0-9]+-..-..)([Z+-].*)?$", "$1 00:00:00"), " ", "T")'
    return f"STR({value})"
