"""What one condition can be changed into, by its form alone."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from dllearn.graph.protocol import Property
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, INTEGER_BOUNDS, NUMERIC, YEAR_ENDS, value_of, write_year
from reasoning.model.structure import ordered
from reasoning.model.terms import Literal, Term
from reasoning.model.value_sets import as_sets, as_unions, union_with_sets

Condition = e.ClassExpression
_LOWER, _UPPER = (v.MIN_INCLUSIVE, v.XSD + "minExclusive"), (v.MAX_INCLUSIVE, v.XSD + "maxExclusive")


class Site(NamedTuple):
    """A part of a condition."""

    part: Condition
    #: The properties that lead to it from an instance.
    route: tuple[e.ObjectPropertyExpression, ...]
    #: Whether a wider part makes a wider condition.
    is_positive: bool
    #: Gives the condition with something else in the part's place.
    replaced: Callable[[Condition], Condition]


def sites(condition: Condition) -> Iterator[Site]:
    """The whole first."""

    def walk(site: Site) -> Iterator[Site]:
        def inner(own: Condition, rebuilt: Callable[[Condition], Condition], **changes: Any) -> Iterator[Site]:
            return walk(site._replace(part=own, replaced=lambda new: site.replaced(rebuilt(new)), **changes))

        yield site
        if isinstance(part := site.part, e.Junction):
            join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else union_with_sets
            for each in ordered(part.operands):
                yield from inner(each, lambda new, others=part.operands - {each}: join(new, *others))  # type: ignore[misc]
        elif isinstance(part, e.ObjectComplementOf):
            yield from inner(part.operand, e.negation, is_positive=not site.is_positive)
        elif isinstance(part, e.ObjectQuantifier) and not e.listed_values(part):
            is_monotone = not isinstance(part, e.ObjectMaxCardinality | e.ObjectExactCardinality)
            route = (*site.route, part.property)
            yield from inner(
                part.filler,
                lambda new: e.refilled(part, new),
                route=route,
                is_positive=site.is_positive and is_monotone,
            )

    return walk(Site(condition, (), True, lambda new: new))


def loosened(condition: Condition) -> Iterator[Condition]:
    """Without one of its inner conditions, or with any value in place of those that it names."""
    for part, route, is_positive, replaced in sites(condition):
        if is_positive and route and isinstance(part, e.ObjectIntersectionOf):
            yield from (replaced(e.conjunction(*part.operands - {each})) for each in ordered(part.operands))
        elif is_positive and (prop := getattr(part, "property", None)) and not isinstance(part, e.RestsOnAbsence):
            yield replaced(present(prop))


def present(prop: Property) -> Condition:
    """It has some value."""
    if isinstance(prop, e.DataProperty):
        return e.DataSomeValuesFrom(prop, e.ANY_LITERAL)
    return e.ObjectSomeValuesFrom(prop, e.THING)


def with_fewer_alternatives(condition: Condition) -> Iterator[Condition]:
    for site in sites(condition):
        if isinstance(union := as_unions(site.part), e.ObjectUnionOf) and len(union.operands) <= 12:
            yield from (
                site.replaced(as_sets(e.disjunction(*union.operands - {each}))) for each in ordered(union.operands)
            )


def value_site(condition: Condition) -> Site | None:
    """The first part that names a value, or else a class."""
    every = list(sites(condition))
    classes = (each for each in every if isinstance(each.part, e.Class) and each.part != e.THING)
    return next((each for each in every if e.listed_values(each.part)), None) or next(classes, None)


def with_values(site: Site, values: Iterable[Term], keeps_own: bool = False) -> Condition:
    """In place of the site's own, or beside them. The values of a class are other classes."""
    part: Any = site.part
    if isinstance(part, e.Class):
        return site.replaced(e.disjunction(*(e.Class(str(each)) for each in values), *[part] * keeps_own))
    own: Any = {*values, *(e.listed_values(part) if keeps_own else ())}
    return site.replaced(e.with_value_among(part.property, own))


class Threshold(NamedTuple):
    """The limits of a number, a date or a count, as text. An empty one is open."""

    site: Site
    datatype: str
    least: str
    most: str
    #: Whether the value itself is outside.
    is_over: bool = False
    is_under: bool = False

    @property
    def kind(self) -> str:
        if isinstance(self.site.part, e.ObjectCardinality | e.ObjectSomeValuesFrom):
            return "count"
        return "date" if self.datatype in CALENDAR_PATTERNS else "number"

    def changed(self, least: str, most: str) -> Condition:
        part: Any = self.site.part
        low, high = (self._read(text.strip(), end) if text.strip() else None for end, text in enumerate((least, most)))
        if not (low or high):
            raise InputError("give a lower limit, an upper limit, or both")
        first, last = (each and value_of(each) for each in (low, high))
        if first and last and first.key > last.key:  # type: ignore[operator]
            raise InputError(f"the lower limit {least.strip()} is above the upper limit {most.strip()}")
        if self.kind == "count":
            kinds: Any = zip((e.ObjectMinCardinality, e.ObjectMaxCardinality), (low, high), strict=True)
            if low and low == high:
                return self.site.replaced(e.ObjectExactCardinality(int(low.lexical), part.property, part.filler))
            own: Any = (kind(int(each.lexical), part.property, part.filler) for kind, each in kinds if each)
            return self.site.replaced(e.conjunction(*own))
        bounds = {_LOWER[self.is_over]: low, _UPPER[self.is_under]: high}
        datatype = next(
            (each.datatype for each in (low, high) if each and each.datatype != self.datatype), self.datatype
        )
        facets = (e.FacetRestriction(facet, each._replace(datatype=datatype)) for facet, each in bounds.items() if each)
        restriction = e.DatatypeRestriction(e.Datatype(datatype), frozenset(facets))
        return self.site.replaced(e.DataSomeValuesFrom(part.property, restriction))

    def beyond(self, number: str, is_lower: bool, is_exclusive: bool) -> Condition:
        """With this one limit. An upper limit on a count, but for 0, holds only of what has the property."""
        if self.kind == "count":
            own = int(self._read(number, 0).lexical) + is_exclusive * (1 if is_lower else -1)
            return self.changed(*((str(own), "") if is_lower else ("1" * (own > 0), str(own))))
        return self._replace(is_over=is_exclusive, is_under=is_exclusive).changed(
            *((number, "") if is_lower else ("", number))
        )

    def _read(self, text: str, end: int) -> Literal:
        """A year stands for its first moment as a lower limit, and for its last as an upper one."""
        datatype = self.datatype
        if self.kind == "count" and not re.fullmatch("[0-9]{1,6}", text):
            raise InputError(f"{text!r} is no count. Write a whole number, such as 2.")
        if self.kind == "date":
            is_late = end != (self.is_under if end else self.is_over)
            if re.fullmatch("-?[0-9]{1,4}", text):
                text = write_year(int(text)) + YEAR_ENDS[datatype][is_late]
            elif datatype == v.DATE_TIME and "T" not in text:
                text += YEAR_ENDS[datatype][is_late][6:]
        elif re.fullmatch(r"-?[0-9]{1,3}([, ][0-9]{3})+(\.[0-9]+)?", text):
            text = re.sub("[, ]", "", text)
        if datatype in INTEGER_BOUNDS:
            datatype = v.INTEGER if re.fullmatch("[+-]?[0-9]+", text) else v.DECIMAL
        if value_of(literal := Literal(text, datatype)) is None or text == "NaN":
            example = (
                f"1990 or 1990{YEAR_ENDS[datatype][0]}".removesuffix(" or 1990")
                if self.kind == "date"
                else "1500 or 2.5"
            )
            raise InputError(f"{text!r} is no {self.kind}. Write it as in {example}.")
        return literal


def threshold_of(condition: Condition) -> Threshold | None:
    every = list(sites(condition))
    for site in every:
        match site.part:
            case e.DataHasValue(_, Literal(lexical, datatype)) if datatype in NUMERIC or datatype in CALENDAR_PATTERNS:
                return Threshold(site, datatype, lexical, lexical)
            case e.DataSomeValuesFrom(_, e.DatatypeRestriction(e.Datatype(datatype), facets)):
                own = {each.facet: each.value.lexical for each in facets}
                if own.keys() <= {*_LOWER, *_UPPER} and (datatype in NUMERIC or datatype in CALENDAR_PATTERNS):
                    least, most = (own.get(side[0]) or own.get(side[1], "") for side in (_LOWER, _UPPER))
                    return Threshold(site, datatype, least, most, _LOWER[1] in own, _UPPER[1] in own)
            case e.ObjectMinCardinality(n) | e.ObjectMaxCardinality(n) | e.ObjectExactCardinality(n):
                has_least = not isinstance(site.part, e.ObjectMaxCardinality)
                has_most = not isinstance(site.part, e.ObjectMinCardinality)
                return Threshold(site, v.INTEGER, str(n) * has_least, str(n) * has_most)
    is_link = isinstance(condition, e.ObjectSomeValuesFrom) and isinstance(condition.filler, e.Class)
    return Threshold(every[0], v.INTEGER, "1", "") if is_link else None
