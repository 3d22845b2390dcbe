"""Conditions that are quick to apply directly. The engine applies any other, to the different values."""

import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from reasoning.querying.algebra import Expression
from reasoning.querying.dictionary import BLANK, IRI, LITERAL, UNBOUND, Dictionary, term_of
from reasoning.querying.rows import Rows
from reasoning.querying.tables import among
from reasoning.world.bitsets import Flags
from reasoning.world.facts import distinct

_KINDS = {"ISIRI": IRI, "ISURI": IRI, "ISBLANK": BLANK, "ISLITERAL": LITERAL}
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
#: Says whether a term passes; None if only the engine can say.
Test = Callable[[str], bool | None]


def _is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 18


def _needed_text(condition: Expression) -> str | None:
    """What the spelling of each term that passes has in it. Looking for that first spares most of them the test."""
    match condition.tokens:
        case (name, "(", variable, ",", text, ")") if name in _SUBSTRING and variable[0] == "?":
            return found[1] if (found := re.fullmatch(r'"([\w .,-]+)"', text)) else None
    return None


def _quick_test(condition: Expression) -> Test | None:
    match condition.tokens:
        case (name, "(", variable, ",", text, ")") if (
            name in _SUBSTRING and variable[0] == "?" and text[0] == text[-1] == '"' and '"' not in text[1:-1]
        ):
            holds, wanted = _SUBSTRING[name], term_of(text)[0]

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


def decided(condition: Expression, rows: Rows, terms: Dictionary) -> tuple[Flags, Flags]:
    """The rows that certainly pass, and those that only the engine can judge."""
    nothing = np.zeros(rows.size, np.bool_)
    match condition.tokens:
        case (*sign, "BOUND", "(", name, ")") if sign in ([], ["!"]):
            return (rows.column(name) == UNBOUND) == bool(sign), nothing
        case (*sign, test, "(", name, ")") if sign in ([], ["!"]) and test in _KINDS and name[0] == "?":
            column = rows.column(name)
            return ((terms.kinds(column) == _KINDS[test]) != bool(sign)) & (column != UNBOUND), nothing
        case (one, "=" | "!=" as relation, other) if {one[0], other[0]} <= {"?", "<"}:
            first, second = (rows.column(e) if e[0] == "?" else terms.numbered([e]) for e in (one, other))
            is_bound = (first != UNBOUND) & (second != UNBOUND) | nothing
            # A resource equals only itself; literals may be equal by value.
            is_plain = terms.are_resources(first) | terms.are_resources(second)
            return is_bound & is_plain & ((first == second) == (relation == "=")), is_bound & ~is_plain
    if (quick := _quick_test(condition)) is None:
        return nothing, ~nothing
    column, needle = rows.column(condition.variables[0]), _needed_text(condition)
    places = (terms.may_hold(needle, column) if needle else column != UNBOUND).nonzero()[0]
    values = distinct(column[places])
    verdicts, passing, open_ = list(map(quick, terms.texts(values))), nothing, nothing.copy()
    passing[places] = among(column[places], values[[each is True for each in verdicts]])
    open_[places] = among(column[places], values[[each is None for each in verdicts]])
    return passing, open_
