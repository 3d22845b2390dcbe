"""The order of terms in ORDER BY. The engine's own is not total where types are mixed, and then ends the process."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMERIC
from reasoning.model.terms import Literal
from reasoning.querying.dictionary import Dictionary, term_of
from reasoning.world.bitsets import Ints

_UNBOUND, _BLANK, _IRI, _NUMBER, _MOMENT, _DURATION, _TEXT, _TRIPLE = range(8)
_DAY = 86_400
_MOMENTS = {v.XSD + each for each in ("dateTime", "date", "gYearMonth", "gYear", "time")}
_DURATIONS = {v.XSD + each for each in ("duration", "yearMonthDuration", "dayTimeDuration")}
_FIGURE = r"(\d+(?:\.\d+)?)"
_AS_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?|INF)")
_AS_MOMENT = re.compile(
    rf"(?:(-?\d{{4,18}})(?:-(0\d|1[012])(?:-(\d\d))?)?)?(?:T?(\d\d):(\d\d):{_FIGURE})?(?:Z|([+-]\d\d):(\d\d))?"
)
_AS_DURATION = re.compile(rf"(-)?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:{_FIGURE}S)?")
#: In seconds: an average year and month, a day, an hour, a minute and a second.
_UNITS = 31_556_952, 2_629_746, _DAY, 3600, 60, 1


def sort_ranks(column: Ints, terms: Dictionary) -> Ints:
    """Terms of equal value have the same rank."""
    numbers, places = np.unique(column, return_inverse=True)
    keys = list(map(_key, terms.texts(numbers)))
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return np.array(list(map(ranks.__getitem__, keys)), np.int64)[places]


def _key(text: str) -> tuple[Any, ...]:
    if not text or text.startswith("<<"):
        return (_TRIPLE if text else _UNBOUND), text
    if not isinstance(term := term_of(text), Literal):
        return (_BLANK if text[0] == "_" else _IRI), term
    if term.datatype in NUMERIC and _AS_NUMBER.fullmatch(term.lexical):
        return _NUMBER, Decimal(term.lexical)
    if term.datatype in _MOMENTS and (found := _AS_MOMENT.fullmatch(term.lexical)):
        return _MOMENT, _seconds(*found.groups())
    if term.datatype in _DURATIONS and (found := _AS_DURATION.fullmatch(term.lexical)):
        length = sum(Decimal(each or 0) * unit for each, unit in zip(found.groups()[1:], _UNITS, strict=True))
        return _DURATION, -length if found[1] else length
    return _TEXT, *term


def _seconds(year: str, month: str, day: str, hour: str, minute: str, second: str, zone: str, more: str) -> Decimal:
    """A moment without a time zone counts as UTC. The calendar repeats every 400 years."""
    cycles, rest = divmod(int(year or 0), 400)
    days = 146_097 * cycles + date(400 + rest, int(month or 1) or 1, 1).toordinal() + int(day or 1)
    offset = 60 * int(zone) + int(zone[0] + more) if zone else 0
    return days * _DAY + 60 * (60 * int(hour or 0) + int(minute or 0) - offset) + Decimal(second or 0)
