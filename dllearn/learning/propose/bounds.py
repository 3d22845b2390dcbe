"""Round limits on a number or a date that all of some individuals keep to."""

from collections.abc import Iterator

from dllearn.learning.language import boundable, number_type, round_bounds
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, YEAR_ENDS, Value, write_year
from reasoning.model.terms import Literal
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct, split
from reasoning.world.world import World

#: Whole numbers in this range are rounded as years are.
_YEARS = range(1000, 2200)


def shared_bounds(world: World, nodes: Ints) -> Iterator[e.ClassExpression]:
    for prop, rows, targets in world.data.by_label(nodes):
        if len(distinct(rows)) < len(nodes):
            continue
        own: list[list[Value]] = [[] for _ in nodes]
        for row, number in zip(rows.tolist(), targets.tolist(), strict=True):
            own[row].append(world.facts.values[number])
        if all(numbers := list(map(boundable, own))):
            used = distinct(split(world.facts.data[prop.iri])[1]).tolist()
            datatype, low, high = (
                number_type(world.literal(prop.iri, n) for n in used),
                min(map(max, numbers)),
                max(map(min, numbers)),
            )
            if datatype.iri == v.INTEGER and low in _YEARS and high in _YEARS:
                yield from _years(prop, v.INTEGER, int(low), int(high))
            else:
                yield from round_bounds(prop, datatype, low, high)
        for kind in CALENDAR_PATTERNS:
            years = [[int(x.key[0]) for x in each if x.kind == kind and isinstance(x.key, tuple)] for each in own]
            if all(years) and max(map(max, years)) < 9990:
                yield from _years(prop, kind, min(map(max, years)), max(map(min, years)))


def _years(prop: e.DataProperty, datatype: str, low: int, high: int) -> Iterator[e.ClassExpression]:
    """From the decade of `low` on, up to that of `high`, and within the one year, decade or century that holds both."""

    def bounded(first: int | None, last: int | None) -> e.ClassExpression:
        limits = zip((v.MIN_INCLUSIVE, v.MAX_INCLUSIVE), (first, last), YEAR_ENDS[datatype], strict=True)
        facets = (
            e.FacetRestriction(facet, Literal(write_year(year) + end, datatype))
            for facet, year, end in limits
            if year is not None
        )
        return e.DataSomeValuesFrom(prop, e.DatatypeRestriction(e.Datatype(datatype), frozenset(facets)))

    yield bounded(low // 10 * 10, None)
    yield bounded(None, high // 10 * 10 + 9)
    span = next((each for each in (1, 10, 100) if low // each == high // each), None)
    if span and (span > 1 or YEAR_ENDS[datatype][0]):  # One year alone is a shared value.
        yield bounded(low // span * span, low // span * span + span - 1)
