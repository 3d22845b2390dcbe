"""Testing for a class that has too many classes below it: from the individuals' own classes upwards."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from dllearn.graph.asking import whole_or_in_halves
from dllearn.graph.bounded import Bound, Bounded, Listed, Window
from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.schema import SchemaReader
from extractors.dialects.virtuoso import MOST_LISTED, limited
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import ordered
from reasoning.model.terms import is_writable
from reasoning.syntax.sparql.layout import subquery, union

Route = tuple[e.ObjectPropertyExpression, ...]
#: Past so many, it pays to ask first which of the listed classes occur; and how many individuals to expect there.
_COMPARISONS, _BEHIND_A_HUB = 5_000_000, 25_000


@dataclass(frozen=True)
class Upwards:
    asked: EndpointSchema
    schema: SchemaReader
    writer: Callable[[Sequence[e.ClassExpression], Listed], Bounded]
    #: The stated classes of what a route leads to from some individuals.
    stated: dict[tuple[Bound, Route], set[str]]

    def listed(self, tests: Sequence[tuple[e.ClassExpression, Bound]], patience: float | None) -> Listed | None:
        """For each wide class in the expressions: those below it that the tested individuals are stated to be in.
        None where the individuals have too many classes for that. Raises SourceError.
        """
        uses = [(bound, *use) for each, bound in tests for use in _classes_in(each, (), getattr(bound, "start", None))]
        wide = {name for bound, route, name in uses if self.schema.is_wide(name) or self._is_long(name, bound, route)}
        places = list(dict.fromkeys((bound, route) for bound, route, name in uses if name in wide))
        if fresh := [each for each in places if each not in self.stated]:
            self._ask_classes(fresh, self.writer([each for each, _ in tests], {}), patience)
        if len(stated := set[str]().union(*map(self.stated.__getitem__, places))) >= MOST_LISTED:
            return None if any(map(self.schema.is_wide, wide)) else {}
        return {name: sorted({name, *self._below(name, stated, patience)}) for name in sorted(wide)}

    def _is_long(self, name: str, bound: Bound, route: Route) -> bool:
        """Virtuoso holds each individual against each listed class, and no time limit stops it meanwhile. Any number
        of individuals may lie behind a link that is followed backwards.
        """
        rows = bound.rows if isinstance(bound, Window) else len(bound)
        rows = max(rows, _BEHIND_A_HUB * any(isinstance(each, e.ObjectInverseOf) for each in route))
        return rows * self.schema.listed_in(e.Class(name)) > _COMPARISONS

    def _ask_classes(self, places: list[tuple[Bound, Route]], writer: Bounded, patience: float | None) -> None:
        def ask(some: Sequence[tuple[Bound, Route]]) -> list[set[str]]:
            bound = [writer.classes(*each, f"?x{at}") for at, each in enumerate(some)]
            branches = [limited(named, subquery(f"DISTINCT {named}", lines), MOST_LISTED) for named, lines in bound]
            query = writer.query("SELECT *", union(branches))
            rows = self.asked.asker.rows("list the classes of some individuals", query, patience)
            return [{str(row[named[1:]]) for row in rows if named[1:] in row} for named, _ in bound]

        (bound, route), *others = places
        if others or isinstance(bound, Window):
            self.stated.update(zip(places, whole_or_in_halves(ask, tuple(places)), strict=True))
        else:
            self.stated[bound, route] = set[str]().union(*whole_or_in_halves(lambda some: ask([(some, route)]), bound))

    def _below(self, wide: str, stated: set[str], patience: float | None) -> set[str]:
        if not self.schema.is_wide(wide):
            return stated.intersection(self.schema.listed_below(wide) or ())
        parents, level = dict[str, set[str]](), set(filter(is_writable, stated))
        steps = self.schema.most_steps(wide)
        for _ in range(steps):
            at_hand = self.schema.fetched_parents(level)
            asked = self.asked.parents(level - at_hand.keys(), self.schema.spellings(v.SUBCLASS_OF), patience)
            parents |= self.schema.as_read(at_hand | asked)
            if not (level := set().union(*map(parents.__getitem__, level)) - parents.keys() - {wide}):
                break
        found = {wide}
        for _ in range(steps):
            if not (
                fresh := {name for name, own in parents.items() if name not in found and not own.isdisjoint(found)}
            ):
                break
            found |= fresh
        return found & stated


def _classes_in(expression: e.ClassExpression, route: Route, start: object) -> Iterator[tuple[Route, str]]:
    """Each with the links that lead to it. A conjunct that is the start needs no test."""
    match expression:
        case e.Class(iri) if expression not in (start, e.THING, e.NOTHING):
            yield route, iri
        case e.ObjectIntersectionOf(operands) | e.ObjectUnionOf(operands):
            own = start if isinstance(expression, e.ObjectIntersectionOf) and not route else None
            yield from (use for each in ordered(operands) for use in _classes_in(each, route, own))
        case e.ObjectComplementOf(operand):
            yield from _classes_in(operand, route, None)
    if isinstance(expression, e.ObjectQuantifier):
        yield from _classes_in(expression.filler, (*route, expression.property), None)
