"""Patterns whose work is bounded: by a list of individuals, or by a window on a start."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from dllearn.graph.starts import Start, is_indexed
from extractors.dialects.virtuoso import PADDING, limited, unplanned
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, ordered
from reasoning.model.value_sets import has_bare_set
from reasoning.model.vocabulary import TYPE
from reasoning.syntax.sparql.layout import Lines, block, subquery, union, values
from reasoning.syntax.sparql.terms import among, iri_ref
from reasoning.syntax.sparql.writer import SparqlWriter, is_anchored

#: By a wide class: those classes below it that stand for it in one query.
Listed = Mapping[str, list[str]]


class Window(NamedTuple):
    start: Start
    #: None if it takes in all matches.
    limit: int | None
    #: How many matches it has.
    rows: int
    #: Its individuals, where they have been listed.
    names: tuple[str, ...] | None = None

    def at_most(self, limit: int) -> "Window":
        return Window(self.start, limit, limit, self.names and self.names[:limit])


#: Which individuals a query looks at: these names, or those in a window.
Bound = tuple[str, ...] | Window


class Bounded:
    """The writer of one query."""

    def __init__(self, writer: SparqlWriter, has_lateral: bool, in_starts: Listed, in_tests: Listed) -> None:
        self._starting, self._testing = _with(writer, in_starts), _with(writer, in_tests)
        self._plain, self._has_lateral, self.query = writer, has_lateral, writer.query

    def starting_from(self, listed: Listed) -> "Bounded":
        other = copy(self)
        other._starting = _with(self._starting, listed)
        return other

    def matches(self, start: Start, x: str) -> Lines:
        """Binds `x` once for each match."""
        writer = self._starting
        match start:
            case _ if is_indexed(start):
                return writer.pattern(start, x)
            case e.ObjectUnionOf(operands):
                return union([self.matches(each, x) for each in ordered(operands)])
            case e.ObjectSomeValuesFrom(role, end) if end != e.THING:
                y, link = writer.link(x, role, is_bound=True)
                return subquery(f"DISTINCT {y}", self.matches(end, y)) + self._then(link)
            case e.ObjectSomeValuesFrom() | e.DataSomeValuesFrom():
                return writer.link(x, start.property)[1]
        return writer.mentions(x) if start == e.THING else writer.pattern(start, x)

    def is_own_start(self, expression: e.ClassExpression, start: Start) -> bool:
        """Whether its instances are just what the start matches, so that nothing is left to test."""
        return expression == start and self.is_pure(start) and self._says_all(start)

    def individuals(self, bound: Bound, x: str) -> Lines:
        """Binds `x` to each once."""
        if not isinstance(bound, Window):
            return values(x, list(map(iri_ref, bound)))
        if bound.names is not None:
            return values(x, list(map(iri_ref, bound.names)) or [PADDING])
        own = copy(self)
        own._starting = self._starting if bound.limit else self._plain  # Only a window may leave out subclasses.
        lines = own.matches(bound.start, x)
        return subquery(f"DISTINCT {x}", limited(x, lines, bound.limit) if bound.limit else lines)

    def instances(self, expression: e.ClassExpression, bound: Bound, x: str) -> Lines:
        """A subquery that binds `x` once to each instance among them. Each conjunct tests what the earlier ones leave:
        side by side, their matches would multiply, and fill the memory.
        """
        return self._instances(expression, bound, x, partial(self.individuals, bound, x))

    def repeats(self, expression: e.ClassExpression, window: Window) -> bool:
        """Whether the test has subqueries, each of which has to list the window's individuals again."""
        calls: list[None] = []

        def scope() -> Lines:
            calls.append(None)
            return []

        self._instances(expression, window, "?x", scope)
        return bool(calls)

    def _instances(self, expression: e.ClassExpression, bound: Bound, x: str, scope: Callable[[], Lines]) -> Lines:
        own, start = partial(self.individuals, bound, x), bound.start if isinstance(bound, Window) else None
        is_guarded = isinstance(bound, Window) and bound.names is None and not self.is_pure(expression)
        lines = self._testing.individuals.among(x, own) if is_guarded else own()
        untested = e.conjuncts(expression) - {e.THING} - ({start} if start and self._says_all(start) else set())
        for part in sorted(ordered(untested), key=lambda part: (not is_anchored(part), not individuals_in(part))):
            if isinstance(part, e.ObjectCardinality | e.DataCardinality) and not self._has_lateral:
                lines = self._testing.counted_within(part, x, lines, scope)
            else:
                lines = subquery(f"DISTINCT {x}", lines + self._tested(part, x, scope))
        return lines if lines[0].startswith("{") else subquery(f"DISTINCT {x}", lines)

    def classes(self, bound: Bound, route: tuple[e.ObjectPropertyExpression, ...], x: str) -> tuple[str, Lines]:
        """A variable for the stated classes of what the route leads to from them, and the lines that bind it."""
        lines = self.individuals(bound, x)
        for role in route:
            x, link = self._testing.link(x, role, is_bound=True)
            lines = subquery(f"DISTINCT {x}", lines + self._then(link))
        named, link = self._testing.link(x, e.ObjectProperty(TYPE))
        return named, lines + self._then(link)

    def links(self, bound: Bound, role: e.ObjectPropertyExpression, x: str) -> tuple[str, Lines]:
        """A variable for what the role leads to from them, and the lines that bind it once for each link."""
        y, link = self._testing.link(x, role, is_bound=True)
        return y, self.individuals(bound, x) + self._then(link)

    def first_types(self, names: Sequence[str], most: int) -> tuple[str, Lines]:
        """A variable for these classes, bound once for each of the first so many statements of a member."""
        named, link = self._starting.link("?x", e.ObjectProperty(TYPE))
        return named, limited(named, values(named, list(map(iri_ref, names))) + self._then(link), most)

    def _tested(self, part: e.ClassExpression, x: str, scope: Callable[[], Lines]) -> Lines:
        if isinstance(part, e.ObjectOneOf):  # Virtuoso joins two lists wrongly.
            return [f"FILTER({unplanned(among(x, part.individuals))})"]
        if self._has_lateral and not has_bare_set(part):  # That lists x again.
            return block("LATERAL", self._testing.within(part, x, None))
        return self._testing.within(part, x, scope)

    def _then(self, lines: Lines) -> Lines:
        return block("LATERAL", lines) if self._has_lateral else lines

    def is_pure(self, expression: e.ClassExpression) -> bool:
        """Whether it holds of nothing but individuals, without a guard."""
        writer = self._starting
        return is_anchored(expression) and (writer.schema.all_are_individuals or writer.is_pure(expression))

    def _says_all(self, start: Start) -> bool:
        """Whether `matches` leaves out none of the conditions that the start has as an expression."""
        match start:
            case _ if is_indexed(start):
                return True
            case e.ObjectUnionOf(operands):
                return all(map(self._says_all, operands))
            case e.ObjectSomeValuesFrom(role, end):
                return not self._starting.needs_guard(role) and (end == e.THING or self._says_all(end))
        return start != e.THING and not isinstance(start, e.DataSomeValuesFrom)


def _with(writer: SparqlWriter, listed: Listed) -> SparqlWriter:
    """It shares its variables and prefixes with the first."""
    other, below = copy(writer), writer.schema.below
    other.schema = replace(writer.schema, below=lambda name: listed.get(name) or below(name))
    return other
