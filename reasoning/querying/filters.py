"""Filters on one variable that are quick to apply directly. The engine applies any other to the different values."""

import operator
import re
from collections.abc import Callable
from typing import Any

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from reasoning.querying.algebra import Filter
from reasoning.querying.tables import term_of

_SUBSTRING: dict[str, Callable[[str, str], bool]] = {
    "CONTAINS": operator.contains,
    "STRSTARTS": str.startswith,
    "STRENDS": str.endswith,
}
_COMPARISONS: dict[str, Any] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
_BLOCK = 128
#: Says whether a term passes; None if only the engine can say.
Test = Callable[[str], bool | None]


def _is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 18


def needed_text(condition: Filter) -> str | None:
    """What the spelling of each term that passes has in it. Looking for that first spares most of them the test."""
    match condition.tokens:
        case (name, "(", variable, ",", text, ")") if name.upper() in _SUBSTRING and variable[0] == "?":
            return found[1] if (found := re.fullmatch(r'"([\w .,-]+)"', text)) else None
    return None


def holding(needle: str, terms: list[str], numbers: list[int]) -> list[int]:
    """The numbers of the terms that have it in them. One look at many terms together rules most of them out."""
    found = []
    for start in range(0, len(numbers), _BLOCK):
        block = numbers[start : start + _BLOCK]
        if needle in "".join(operator.itemgetter(*block)(terms)):
            found += [each for each in block if needle in terms[each]]
    return found


def quick_test(condition: Filter) -> Test | None:
    match condition.tokens:
        case (name, "(", variable, ",", text, ")") if (
            name.upper() in _SUBSTRING and variable[0] == "?" and text[0] == text[-1] == '"' and '"' not in text[1:-1]
        ):
            holds, wanted = _SUBSTRING[name.upper()], term_of(text)[0]

            def test(term: str) -> bool:
                if term[0] != '"':
                    return False
                if term[-1] == '"' and "\\" not in term:
                    return holds(term[1:-1], wanted)
                found = term_of(term)
                if not isinstance(found, Literal):
                    return False
                return found.datatype in (v.STRING, v.LANG_STRING) and holds(found.lexical, wanted)

            return test
        case (variable, sign, number) if sign in _COMPARISONS and variable[0] == "?" and _is_whole(number):
            return lambda term: _COMPARISONS[sign](int(term), int(number)) if _is_whole(term) else None
    return None
