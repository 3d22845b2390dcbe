"""The literals of the tables as values; and a property's numbers and dates in their order, to cut a range from."""

import re
from bisect import bisect_left, bisect_right
from operator import itemgetter
from typing import Any

import numpy as np

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, INTEGER_BOUNDS, NUMBER, Value, is_ordered, repaired, value_of
from reasoning.model.ranges import contains, kind_of
from reasoning.model.terms import Literal
from reasoning.querying.dictionary import LITERAL, Dictionary, term_of
from reasoning.world.bitsets import Ints
from reasoning.world.facts import NONE

#: Most literals are plain texts, dates and whole numbers, which need no repair.
_DATE = re.compile(rf'"(?=[0-9]{{4}}-..-.."){CALENDAR_PATTERNS[v.DATE]}"\^\^<{re.escape(v.DATE)}>').fullmatch
_WHOLE = re.compile(r"-?[0-9]{1,18}").fullmatch


def read_value(term: str) -> tuple[Value, str] | None:
    """The value and the language of a literal, unless it is ill-formed."""
    if term[-1] == '"' and "\\" not in term:
        return Value(v.STRING, term[1:-1]), ""
    if _DATE(term):
        return Value(v.DATE, (int(term[1:5]), term[5:11])), ""
    if _WHOLE(term):
        return Value(NUMBER, int(term)), ""
    tidy = repaired(literal) if isinstance(literal := term_of(term), Literal) else None
    return (value, tidy.language) if tidy and (value := value_of(tidy)) else None


def is_interval(data_range: e.DataRange) -> bool:
    return (
        isinstance(data_range, e.DatatypeRestriction)
        and is_ordered(kind := kind_of(data_range.datatype))
        and all(
            v.FACET_SYMBOLS.get(each.facet, "=")[0] in "<>" and getattr(value_of(each.value), "kind", None) == kind
            for each in data_range.facets
        )
    )


class OrderedValues:
    def __init__(self, objects: Ints, terms: Dictionary) -> None:
        literals, found = objects[terms.kinds(objects) == LITERAL], dict[str, list[tuple[Any, int]]]()
        for number, read in zip(literals.tolist(), map(read_value, terms.texts(literals)), strict=True):
            if read and is_ordered(read[0].kind):
                found.setdefault(read[0].kind, []).append((read[0].key, number))
        for own in found.values():
            own.sort(key=itemgetter(0))
        self._keys = {kind: [key for key, _ in own] for kind, own in found.items()}
        self._numbers = {kind: np.array([number for _, number in own], np.int64) for kind, own in found.items()}
        self.size = sum(map(len, self._keys.values()))

    def within(self, interval: e.DatatypeRestriction) -> Ints:
        """The numbers of the literals, sorted."""
        keys = self._keys.get(kind := kind_of(interval.datatype), [])
        first, end = 0, len(keys)
        for facet in interval.facets:
            symbol, bound = v.FACET_SYMBOLS[facet.facet], value_of(facet.value)
            assert bound
            at = (bisect_left if symbol in (">=", "<") else bisect_right)(keys, bound.key)
            first, end = (max(first, at), end) if symbol[0] == ">" else (first, min(end, at))
        found = self._numbers.get(kind, NONE)[first:end]
        if interval.datatype.iri in INTEGER_BOUNDS and len(found):
            found = found[np.array([contains(interval.datatype, Value(kind, key)) for key in keys[first:end]])]
        return np.sort(found)
