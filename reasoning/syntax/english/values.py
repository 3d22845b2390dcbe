"""Literals and data ranges in words."""

import re
from collections.abc import Iterable
from decimal import Decimal

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, NUMBER_PATTERN, NUMERIC
from reasoning.model.structure import ordered, ordered_facets, ordered_literals
from reasoning.model.terms import Literal, local_name

_NUMBER_BOUNDS = {">=": "at least {}", "<=": "at most {}", ">": "more than {}", "<": "less than {}"}
_DATE_BOUNDS = {">=": "{} or later", "<=": "{} or earlier", ">": "after {}", "<": "before {}"}
_OPPOSITES = {">=": "<", "<=": ">", ">": "<=", "<": ">="}
_OF_TEXT = {
    "length": "of {} characters",
    "minLength": "of at least {} characters",
    "maxLength": "of at most {} characters",
    "pattern": "matching {}",
    "langRange": "in the language {}",
}
_KINDS = {
    v.STRING: "a text",
    v.LANG_STRING: "a text with a language tag",
    v.BOOLEAN: "true or false",
    v.DATE: "a date",
    v.DATE_TIME: "a date and time",
    v.YEAR: "a year",
    v.YEAR_MONTH: "a month",
    e.ANY_LITERAL.iri: "any value",
}
#: The digits of such a property's values are not grouped.
_NO_AMOUNT = re.compile(r"(?i)\b(year|id|code|zip|postcode|isbn|issn|identifier)\b|\b(number|no)$")
#: A list of more values than the first number is cut to the second.
_LONGEST, _SHOWN = 10, 5


def listing(values: Iterable[str], word: str = "or") -> str:
    """As in "France, Italy or Spain". Semicolons set apart names such as "Paris, Texas"."""
    listed = list(values)
    if len(listed) > _LONGEST:
        listed[_SHOWN:] = [f"{'one of ' * (word == 'or')}{len(listed) - _SHOWN:,} others"]
    *first, last = listed or ["nothing"]
    separator = "; " if any(", " in each for each in listed) else ", "
    return f"{separator.join(first)} {word} {last}" if first else last


def literal_words(literal: Literal, label: str = "") -> str:
    """`label` is that of its property. A number that may be a year or a code keeps its digits together."""
    text = literal.lexical
    if literal.datatype in NUMERIC and re.fullmatch(NUMBER_PATTERN, text):
        number = Decimal(text)
        if not -7 < number.adjusted() < 21 and number:
            return text
        is_name = _NO_AMOUNT.search(label) or (number == int(number) and 1000 < abs(number) < 2100 and number % 500)
        text = format(number, "f" if is_name else ",f")
        return text.rstrip("0").removesuffix(".") if "." in text else text
    if literal.datatype in CALENDAR_PATTERNS:
        return text.replace("T", " ")
    if literal.datatype in NUMERIC or literal.datatype == v.BOOLEAN:
        return text
    return f"“{text}”" if '"' in text else f'"{text}"'


def range_words(data_range: e.DataRange, label: str = "") -> str:
    """It follows "is"."""
    match data_range:
        case e.Datatype(iri):
            return "a number" if iri in NUMERIC else _KINDS.get(iri) or f"a value of the type {local_name(iri)}"
        case e.DataOneOf(literals):
            return listing(dict.fromkeys(literal_words(each, label) for each in ordered_literals(literals)))
        case e.DatatypeRestriction(datatype):
            facets = [(v.FACET_NAMES[f.facet], literal_words(f.value, label)) for f in ordered_facets(data_range)]
            if [symbol for symbol, _ in facets] == [">=", "<="]:
                return f"from {facets[0][1]} to {facets[1][1]}"
            bounds = _OF_TEXT | (_DATE_BOUNDS if datatype.iri in CALENDAR_PATTERNS else _NUMBER_BOUNDS)
            if facets[1:] and datatype.iri in CALENDAR_PATTERNS:
                bounds |= {">=": "no earlier than {}", "<=": "no later than {}"}
            told = " and ".join(bounds.get(symbol, f"with {symbol} {{}}").format(text) for symbol, text in facets)
            return told if facets[0][0][0] in "<>" else f"{range_words(datatype)} {told}"
        case e.DataComplementOf(operand):
            return opposite_words(operand, label) or f"other than {range_words(operand, label)}"
        case e.DataIntersectionOf(operands) | e.DataUnionOf(operands):
            word = " and " if isinstance(data_range, e.DataIntersectionOf) else " or "
            return f"({word.join(range_words(each, label) for each in ordered(operands))})"


def opposite_words(data_range: e.DataRange, label: str) -> str | None:
    """ "Less than 5 or more than 9", for from 5 to 9. None for what is not made of bounds."""
    if not isinstance(data_range, e.DatatypeRestriction):
        return None
    bounds = _DATE_BOUNDS if data_range.datatype.iri in CALENDAR_PATTERNS else _NUMBER_BOUNDS
    flipped = [(_OPPOSITES.get(v.FACET_NAMES[f.facet], ""), f.value) for f in ordered_facets(data_range)]
    if not all(symbol for symbol, _ in flipped):
        return None
    told = [bounds[symbol].format(literal_words(value, label)) for symbol, value in flipped]
    return (", or " if any(" or " in each for each in told) else " or ").join(told)
