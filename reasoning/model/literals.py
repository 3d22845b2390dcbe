"""The values of literals. Stores rewrite lexical forms and datatypes, so dllearn compares what they denote."""

import math
import re
import struct
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term

INTEGER_BOUNDS: dict[str, tuple[float, float]] = {
    v.INTEGER: (-math.inf, math.inf),
    v.XSD + "nonNegativeInteger": (0, math.inf),
    v.XSD + "positiveInteger": (1, math.inf),
    v.XSD + "nonPositiveInteger": (-math.inf, 0),
    v.XSD + "negativeInteger": (-math.inf, -1),
}
for _name, _bits in (("long", 64), ("int", 32), ("short", 16), ("byte", 8)):
    INTEGER_BOUNDS[v.XSD + _name] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGER_BOUNDS[v.XSD + "unsigned" + _name.title()] = (0, 2**_bits - 1)

NUMERIC = frozenset({*INTEGER_BOUNDS, v.DECIMAL, v.DOUBLE, v.FLOAT, v.OWL + "real", v.OWL + "rational"})
NUMBER = "number"
#: The kind of NaN, which has no place in the order of numbers.
NAN = "NaN"

# These patterns also go into exported SPARQL, so they keep to the syntax that every engine has.
# Virtuoso writes the year -44 with three digits.
_YEAR = "(-[0-9]{3,}|[0-9]{4})"
_MONTH = "-(0[1-9]|1[0-2])"
_DAY = f"({_MONTH}-(0[1-9]|[12][0-9])|-(0[13-9]|1[0-2])-30|-(0[13578]|1[02])-31)"
_TIME = "T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?"
_ZONE = "(Z|[+-][0-9]{2}:[0-9]{2})?"
CALENDAR_PATTERNS = {
    v.YEAR: _YEAR + _ZONE,
    v.YEAR_MONTH: _YEAR + _MONTH + _ZONE,
    v.DATE: _YEAR + _DAY + _ZONE,
    v.DATE_TIME: _YEAR + _DAY + _TIME + _ZONE,
}
#: The same with the slips whose meaning is plain: more precision than the datatype has, and a time that is left out or
#: follows a space.
_ANY_TIME = f"([T ]{_TIME[1:]})?"
LENIENT_PATTERNS = {
    v.YEAR: f"{_YEAR}({_MONTH}|{_DAY}{_ANY_TIME})?{_ZONE}",
    v.YEAR_MONTH: f"{_YEAR}({_MONTH}|{_DAY}{_ANY_TIME}){_ZONE}",
    **dict.fromkeys((v.DATE, v.DATE_TIME), _YEAR + _DAY + _ANY_TIME + _ZONE),
}
NUMBER_PATTERN = "[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?[0-9]{1,2})?"
#: How many characters after the year take part in a comparison.
CALENDAR_WIDTH = {v.YEAR: 0, v.YEAR_MONTH: 3, v.DATE: 6, v.DATE_TIME: 15}
#: By datatype: what follows the year in its first and its last moment.
YEAR_ENDS = {
    v.YEAR: ("", ""),
    v.YEAR_MONTH: ("-01", "-12"),
    v.DATE: ("-01-01", "-12-31"),
    v.DATE_TIME: ("-01-01T00:00:00", "-12-31T23:59:59"),
    v.INTEGER: ("", ""),
}

_CALENDAR = {datatype: re.compile(pattern) for datatype, pattern in CALENDAR_PATTERNS.items()}
_INTEGER = re.compile(r"[+-]?[0-9]{1,4000}")
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)")
_DOUBLE = re.compile(_DECIMAL.pattern + r"([eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_BOOLEANS = {"true": "true", "1": "true", "false": "false", "0": "false"}

Key = float | str | tuple[int, str] | tuple[str, str]


class Value(NamedTuple):
    """Two literals denote the same thing when their values are equal. Keys of one ordered kind can be compared."""

    #: `NUMBER` for all numeric datatypes; otherwise the datatype.
    kind: str
    key: Key


def is_ordered(kind: str) -> bool:
    return kind == NUMBER or kind in CALENDAR_PATTERNS


def _single_precision(number: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", number))[0])
    except OverflowError:
        return math.copysign(math.inf, number)


def _floating(number: float, datatype: str) -> Literal:
    if math.isnan(number):
        return Literal("NaN", datatype)
    if math.isinf(number):
        return Literal("INF" if number > 0 else "-INF", datatype)
    if datatype == v.FLOAT:
        exact = number
        number = next(
            short for digits in range(1, 18) if _single_precision(short := float(f"{exact:.{digits}g}")) == exact
        )
    return Literal(repr(number + 0.0), datatype)


def _calendar(text: str, datatype: str) -> Literal | None:
    match = _CALENDAR[datatype].fullmatch(text)
    if match is None or len(match[1]) > 20:
        return None
    rest = re.sub(r"[+-]00:00$", "Z", text[match.end(1) :])
    rest = re.sub(r"\.([0-9]*?)0*(?=[Z+-]|$)", lambda fraction: "." + fraction[1] if fraction[1] else "", rest)
    return Literal(write_year(int(match[1])) + rest, datatype)


def write_year(year: int) -> str:
    return f"{year:05d}" if year < 0 else f"{year:04d}"


@lru_cache(maxsize=1 << 16)
def canonical(literal: Literal) -> Literal | None:
    """The one spelling that dllearn keeps for the literal, or None when it is ill-formed."""
    lexical, datatype, language = literal
    if language:
        return Literal(lexical, v.LANG_STRING, language.lower())
    text = lexical.strip(" \t\r\n")
    if datatype in INTEGER_BOUNDS:
        low, high = INTEGER_BOUNDS[datatype]
        return Literal(str(int(text)), v.INTEGER) if _INTEGER.fullmatch(text) and low <= int(text) <= high else None
    if datatype == v.DECIMAL:
        if not _DECIMAL.fullmatch(text) or len(text) > 4000:
            return None
        whole, _, fraction = format(Decimal(text), "f").partition(".")
        fraction = fraction.rstrip("0")
        return Literal(f"{whole}.{fraction}", datatype) if fraction else Literal(str(int(whole)), v.INTEGER)
    if datatype in (v.DOUBLE, v.FLOAT):
        if not _DOUBLE.fullmatch(text):
            return None
        return _floating(_single_precision(float(text)) if datatype == v.FLOAT else float(text), datatype)
    if datatype == v.BOOLEAN:
        return Literal(_BOOLEANS[text], datatype) if text in _BOOLEANS else None
    if datatype in _CALENDAR:
        return _calendar(text, datatype)
    return None if datatype == v.LANG_STRING else literal


@lru_cache(maxsize=1 << 16)
def repaired(literal: Literal) -> Literal | None:
    """As `canonical`, and also for data whose meaning is plain although its form is wrong.

    "1930-01-01T00:00:00"^^xsd:gYear is 1930, "True" is true, and "2.5"^^xsd:integer is 2.5.
    """
    if tidy := canonical(literal):
        return tidy
    text, datatype = literal.lexical, literal.datatype
    if datatype == v.BOOLEAN:
        return canonical(Literal(text.lower(), datatype))
    if datatype in INTEGER_BOUNDS or datatype == v.DECIMAL:
        is_number = len(text) < 100 and re.fullmatch(NUMBER_PATTERN, text)
        return canonical(Literal(format(Decimal(text), "f"), v.DECIMAL)) if is_number else None
    if datatype in LENIENT_PATTERNS and (match := re.fullmatch(LENIENT_PATTERNS[datatype], text)):
        rest = re.sub(r"(Z|[+-][0-9]{2}:[0-9]{2})$", "", text[match.end(1) :]).replace(" ", "T") + "T00:00:00"
        return canonical(Literal(match[1] + rest[: CALENDAR_WIDTH[datatype]], datatype))
    return None


def tidied(term: Term) -> Term:
    """A literal as typing reads it, or as it stands if that cannot. Any other term stays."""
    return (repaired(term) or term) if isinstance(term, Literal) else term


@lru_cache(maxsize=1 << 16)
def value_of(literal: Literal) -> Value | None:
    """What the literal denotes, or None when it is ill-formed.

    Dates and times count as they are written, to the second: the time zone takes no part.
    """
    tidy = canonical(literal)
    if tidy is None:
        return None
    lexical, datatype, language = tidy
    if datatype == v.INTEGER:
        return Value(NUMBER, int(lexical))
    if datatype in (v.DECIMAL, v.DOUBLE, v.FLOAT):
        if lexical == "NaN":
            return Value(NAN, lexical)
        return Value(NUMBER, _single_precision(float(lexical)) if datatype == v.FLOAT else float(lexical))
    if datatype in _CALENDAR:
        year = re.match("-?[0-9]+", lexical)
        assert year is not None
        return Value(datatype, (int(year[0]), lexical[year.end() : year.end() + CALENDAR_WIDTH[datatype]]))
    return Value(datatype, (lexical, language) if language else lexical)
