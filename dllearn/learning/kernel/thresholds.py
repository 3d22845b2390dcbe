"""Where to cut numbers and dates, and how to say the cut."""

import math
from bisect import bisect_left, bisect_right
from decimal import Decimal
from functools import cached_property

import numpy as np

from dllearn.learning.kernel.layers import Attribute
from dllearn.learning.language import number_type
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_WIDTH, NUMBER, Key, write_year
from reasoning.model.terms import Literal
from reasoning.world.bitsets import Ints

#: A round number keeps at least this share of the gap between itself and the values on either side.
_MARGIN = Decimal("0.2")


def round_between(low: float, high: float, whole: bool) -> Decimal | None:
    """The roundest number inside the gap, and of those the nearest to its middle. None if there is no room."""
    if not (math.isfinite(low) and math.isfinite(high)):
        return None
    first, last = Decimal(repr(low)), Decimal(repr(high))
    margin, middle = (last - first) * _MARGIN, (first + last) / 2
    top = max(abs(first), abs(last)).adjusted() + 1
    for exponent in range(top, -1 if whole else top - 18, -1):
        for step in (Decimal(5).scaleb(exponent), Decimal(1).scaleb(exponent)):
            nearest = (middle / step).to_integral_value() * step
            if first + margin <= nearest <= last - margin and low < float(nearest) < high:
                return nearest + 0
    return None


def scale_of(attribute: Attribute, kind: str) -> "Scale":
    if kind not in attribute.scales:
        attribute.scales[kind] = Scale(attribute, kind)
    scale: Scale = attribute.scales[kind]
    return scale


class Scale:
    """The values of one ordered kind that a layer has for a data property. Cut `i` lies below the `i`th of them."""

    def __init__(self, attribute: Attribute, kind: str) -> None:
        self.attribute, self.kind = attribute, kind
        self.keys, self._positions = attribute.index.in_order(kind)
        self.size = len(self.keys)
        #: For each value of the attribute: its place on this scale, or -1.
        self.ranks = np.full(attribute.width, -1)
        self.ranks[self._positions] = np.arange(self.size)
        self._facets: dict[tuple[int, int, bool], e.FacetRestriction] = {}

    def literal(self, rank: int) -> Literal:
        return self.attribute.literal(int(self.attribute.used[self._positions[rank]]))

    @cached_property
    def datatype(self) -> e.Datatype:
        if self.kind != NUMBER:
            return e.Datatype(self.kind)
        stated = self.attribute.parent.layers.world.stated_numbers(self.attribute.property.iri)
        is_uniform = len({each.datatype for each in stated}) == 1
        return number_type([next(iter(stated))] if is_uniform else map(self.literal, range(self.size)))

    def cuts(self, most: int) -> Ints:
        """All cuts if they are few; else up to `most`, evenly spread over those where the label changes."""
        if self.size - 1 <= most:
            return np.arange(1, self.size)
        attribute, layer = self.attribute, self.attribute.parent
        positive, negative = (
            np.bincount(attribute.columns, side[attribute.rows], attribute.width)[self._positions] > 0
            for side in (layer.positive, layer.negative)
        )
        changes = np.flatnonzero((positive[1:] & negative[:-1]) | (negative[1:] & positive[:-1])) + 1
        if len(changes) <= most:
            return changes
        return changes[((np.arange(most) + 0.5) * len(changes) / most).astype(np.int64)]

    def cut_at(self, key: Key, lower: bool) -> int:
        """The cut that an inclusive lower or upper bound makes."""
        return (bisect_left if lower else bisect_right)(self.keys, key)

    def between(self, start: int, end: int) -> e.DataRange:
        """The range that holds the values from rank `start` up to, but without, rank `end`."""
        facets = [self.facet(start, start, True)] if start > 0 else []
        facets += [self.facet(end, end, False)] if end < self.size else []
        return e.DatatypeRestriction(self.datatype, frozenset(facets)) if facets else self.datatype

    def facet(self, first: int, last: int, lower: bool) -> e.FacetRestriction:
        """A lower or an upper bound that lies at any of the cuts from `first` to `last`."""
        if (first, last, lower) not in self._facets:
            bound = self._round(first - 1, last, lower) or self._typed(self.literal(last if lower else first - 1))
            self._facets[first, last, lower] = e.FacetRestriction(v.MIN_INCLUSIVE if lower else v.MAX_INCLUSIVE, bound)
        return self._facets[first, last, lower]

    def _round(self, below: int, above: int, lower: bool) -> Literal | None:
        low, high = self.keys[below], self.keys[above]
        if isinstance(low, tuple) and isinstance(high, tuple):
            year = round_between(int(low[0]), int(high[0]), whole=True)
            rest = "-01-01T00:00:00" if lower else "-12-31T23:59:59"
            return (
                None if year is None else Literal(write_year(int(year)) + rest[: CALENDAR_WIDTH[self.kind]], self.kind)
            )
        assert isinstance(low, int | float) and isinstance(high, int | float)
        if max(abs(low), abs(high)) > 1e300:
            return None
        number = round_between(low, high, whole=self.datatype.iri == v.INTEGER)
        if number is None:
            return None
        is_plain = abs(number.adjusted()) < 16 or self.datatype.iri in (v.INTEGER, v.DECIMAL)
        text = format(number.normalize(), "f") if is_plain else repr(float(number))
        return Literal(text + ".0" * (self.datatype.iri == v.DECIMAL and "." not in text), self.datatype.iri)

    def _typed(self, literal: Literal) -> Literal:
        """OWL wants a facet's value to be of the datatype that it restricts."""
        exact = self.kind != NUMBER or literal.datatype == v.FLOAT or self.datatype.iri == v.FLOAT
        return literal if exact else Literal(literal.lexical, self.datatype.iri)
