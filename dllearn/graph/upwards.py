"""Testing for a class that has too many classes below it: from the individuals' own classes upwards."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from dllearn.graph.bounded import Bound, Bounded, Listed
from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.schema import SchemaReader
from extractors.dialects.virtuoso import MOST_LISTED, limited
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import ordered
from reasoning.model.terms import is_writable
from reasoning.syntax.sparql.layout import subquery, union

Route = tuple[e.ObjectPropertyExpression, ...]


@dataclass(frozen=True)
class Upwards:
    asked: EndpointSchema
    schema: SchemaReader
    writer: Callable[[Sequence[e.ClassExpression], Listed], Bounded]

    def listed(self, tests: Sequence[tuple[e.ClassExpression, Bound]], patience: float | None) -> Listed | None:
        """For each wide class in the expressions: those below it that the tested individuals are stated to be in.
        None where the individuals have too many classes for that. Raises SourceError.
        """
        uses = [
            (bound, *use) for each, bound in tests for use in self._wide_in(each, (), getattr(bound, "start", None))
        ]
        if not uses:
            return {}
        writer, branches = self.writer([each for each, _ in tests], {}), []
        for at, (bound, route) in enumerate(dict.fromkeys(use[:2] for use in uses)):
            named, lines = writer.classes(bound, route, f"?x{at}")
            branches.append(limited(named, subquery(f"DISTINCT {named}", lines), MOST_LISTED))
        rows = self.asked.asker.rows(
            "list the classes of some individuals", writer.query("SELECT *", union(branches)), patience
        )
        stated = {each for row in rows for each in row.values() if isinstance(each, str) and is_writable(each)}
        if len(stated) >= MOST_LISTED or any(
            sum(name in row for row in rows) >= MOST_LISTED for name in set().union(*rows)
        ):
            return None
        return {name: sorted({name, *self._below(name, stated, patience)}) for name in sorted({use[2] for use in uses})}

    def _wide_in(self, expression: e.ClassExpression, route: Route, start: object) -> Iterator[tuple[Route, str]]:
        """A conjunct that is the start needs no test."""
        match expression:
            case e.Class(iri) if expression != start and self.schema.is_wide(iri):
                yield route, iri
            case e.ObjectIntersectionOf(operands) | e.ObjectUnionOf(operands):
                own = start if isinstance(expression, e.ObjectIntersectionOf) else None
                yield from (use for each in ordered(operands) for use in self._wide_in(each, route, own))
            case e.ObjectComplementOf(operand):
                yield from self._wide_in(operand, route, None)
        if isinstance(expression, e.ObjectQuantifier):
            yield from self._wide_in(expression.filler, (*route, expression.property), None)

    def _below(self, wide: str, stated: set[str], patience: float | None) -> set[str]:
        parents, level = dict[str, set[str]](), stated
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
