"""The values of one data property on one layer, kept so that those in a data range are found without testing each."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Any

import numpy as np

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import Value, is_ordered, value_of
from reasoning.model.ranges import contains
from reasoning.world.bitsets import Flags, Ints, flags_of
from reasoning.world.facts import NONE


class ValueIndex:
    def __init__(self, values: list[Value]) -> None:
        self.values = values
        self._in_order: dict[str, tuple[list[Any], Ints]] = {}
        self._inside: dict[e.DataRange, Flags] = {}

    def in_order(self, kind: str) -> tuple[list[Any], Ints]:
        """The keys of the values of an ordered kind, ascending, and where each is among `values`."""
        if kind not in self._in_order:
            listed = sorted((value.key, at) for at, value in enumerate(self.values) if value.kind == kind)
            self._in_order[kind] = [key for key, _ in listed], np.array([at for _, at in listed], np.int64)
        return self._in_order[kind]

    @cached_property
    def _places(self) -> dict[Value | None, int]:
        return {value: at for at, value in enumerate(self.values)}

    def inside(self, data_range: e.DataRange) -> Flags:
        """Which of `values` lie in it."""
        if isinstance(data_range, e.DataOneOf):
            places = [self._places.get(value_of(each), -1) for each in data_range.literals]
            return flags_of(np.array([at for at in places if at >= 0], np.int64), len(self.values))
        if isinstance(data_range, e.DatatypeRestriction) and all(
            each.facet in (v.MIN_INCLUSIVE, v.MAX_INCLUSIVE) for each in data_range.facets
        ):
            inside = self.inside(data_range.datatype)
            for each in data_range.facets:
                bound = value_of(each.value)
                keys, at = self.in_order(bound.kind) if bound and is_ordered(bound.kind) else ([], NONE)
                key: Any = bound and bound.key
                is_lower = each.facet == v.MIN_INCLUSIVE
                kept = at[bisect_left(keys, key) :] if is_lower else at[: bisect_right(keys, key)]
                inside = inside & flags_of(kept, len(self.values))
            return inside
        if data_range not in self._inside:
            self._inside[data_range] = np.array([contains(data_range, each) for each in self.values], np.bool_)
        return self._inside[data_range]
