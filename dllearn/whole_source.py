"""Asking the whole source about expressions: their SPARQL, their counts, and which examples they cover."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property

from dllearn.knowledge import Knowledge
from dllearn.source_schema import SourceSchema
from dllearn.workspace import Workspace
from extractors.sources.protocol import Impatient, Queryable, Row
from extractors.sources.sparql_queries import batches
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.terms import Literal, is_blank, is_writable
from reasoning.syntax.sparql import SparqlWriter, sparql
from reasoning.syntax.sparql_layout import Lines, block, union, values
from reasoning.syntax.sparql_terms import iri_ref
from reasoning.world.world import World

_COUNTS_A_QUERY = 12
#: Counts only refine a ranking, so they are not waited for longer than this, in seconds.
_PATIENCE = 15.0


class WholeSource:
    """A graph in memory is evaluated, an endpoint or a store is queried, and any other source cannot be asked."""

    def __init__(self, workspace: Workspace, whole: Knowledge | None) -> None:
        self.workspace, self.whole = workspace, whole
        self.schema = SourceSchema(workspace, whole)

    @cached_property
    def endpoint(self) -> Queryable | None:
        """None where the SPARQL could not mean what the learner saw."""
        return None if self.whole or any(map(callable, self.workspace.rules)) else self.workspace.queryable

    @property
    def can_be_asked(self) -> bool:
        return bool(self.whole or self.endpoint)

    def sparql(self, expression: e.ClassExpression) -> str:
        return sparql(expression, self.schema.dialect([expression]), self.workspace.prefixes)

    def _writer(self, expressions: Iterable[e.ClassExpression]) -> SparqlWriter:
        return SparqlWriter(self.schema.dialect(expressions), self.workspace.prefixes)

    def counts(self, expressions: Sequence[e.ClassExpression]) -> list[int | None]:
        if self.whole:
            return [int(self.whole.world.evaluator.flags(each).sum()) for each in expressions]
        found: list[int | None] = [None] * len(expressions)
        self.schema.dialect(expressions)
        for start in range(0, len(expressions), _COUNTS_A_QUERY) if self.endpoint else ():
            some = expressions[start : start + _COUNTS_A_QUERY]
            writer = self._writer(some)
            branches = [
                block(
                    "", block(f"SELECT (COUNT(DISTINCT ?x{at}) AS ?count{at}) WHERE", writer.instances(each, f"?x{at}"))
                )
                for at, each in enumerate(some, start)
            ]
            try:
                rows = self._select(writer.query("SELECT *", union(branches)), len(some))
            except SourceError as error:
                self.workspace.warn(f"answers that fit equally are ranked without their counts: {error}")
                return [None] * len(expressions)
            for name, number in (cell for row in rows for cell in row.items()):
                if isinstance(number, Literal) and number.lexical.isdigit():
                    found[int(name.removeprefix("count"))] = int(number.lexical)
        return found

    def covered(self, expressions: Sequence[e.ClassExpression], examples: Sequence[str]) -> list[set[str] | None]:
        """For each expression: the examples that the source takes for instances, or None if it would not say."""
        if self.whole:
            return [_covered_in(self.whole.world, each, examples) for each in expressions]
        if not self.endpoint or not all(map(is_writable, examples)):
            return [None] * len(expressions)
        try:
            return list(self._ask_covered(expressions, examples))
        except SourceError as error:
            if len(expressions) > 1 and not self.workspace.network.offline:
                # One costly answer must not cost the best its check.
                return self.covered(expressions[:1], examples) + self._one_by_one(expressions[1:], examples)
            self.workspace.warn(f"not every answer could be checked on the source: {error}")
            return [None] * len(expressions)

    def _one_by_one(self, expressions: Sequence[e.ClassExpression], examples: Sequence[str]) -> list[set[str] | None]:
        found: list[set[str] | None] = []
        for each in expressions:
            found += [None] if found.count(None) > 1 else self.covered([each], examples)
        return found

    def _ask_covered(self, expressions: Sequence[e.ClassExpression], examples: Sequence[str]) -> list[set[str]]:
        found: list[set[str]] = [set() for _ in expressions]
        for batch in batches(examples):
            writer = self._writer(expressions)
            listed = list(map(iri_ref, batch))
            branches = [covering(writer, each, f"?x{at}", listed) for at, each in enumerate(expressions)]
            for name, example in (
                cell for row in self._select(writer.query("SELECT *", union(branches))) for cell in row.items()
            ):
                found[int(name.removeprefix("x"))].add(str(example))
        return found

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        """Named instances in an order that looks random, and is the same for the same seed on every source."""
        if self.whole:
            named = [each for each in self.whole.world.instances(expression) if not is_blank(each)]
            return sorted(named, key=lambda name: shuffled(name, seed))[:size]
        writer = self._writer([expression])
        inner = block("", block("SELECT DISTINCT ?x WHERE", [*writer.instances(expression, "?x"), "FILTER(isIRI(?x))"]))
        query = writer.query("SELECT ?x", inner)
        try:
            rows = self._select(f'{query} ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}')
        except SourceError:
            rows = self._select(f"{query} LIMIT {size}")
            self.workspace.warn("the source could not shuffle a class, so its first members stand in for a sample")
        return sorted(
            (str(row["x"]) for row in rows if is_writable(str(row["x"]))), key=lambda name: shuffled(name, seed)
        )

    def _select(self, query: str, rows: int | None = None) -> list[Row]:
        assert self.endpoint is not None
        if rows is not None and isinstance(self.endpoint, Impatient):
            return self.endpoint.select_briefly(query, rows, _PATIENCE)
        return self.endpoint.select(query)


def covering(writer: SparqlWriter, expression: e.ClassExpression, x: str, listed: list[str]) -> Lines:
    """A subquery for those of the listed individuals that are instances."""
    return block("", block(f"SELECT DISTINCT {x} WHERE", values(x, listed) + writer.pattern(expression, x, bound=True)))


def shuffled(name: str, seed: int) -> str:
    return hashlib.md5(f"{seed} {name}".encode(errors="replace"), usedforsecurity=False).hexdigest()


def _covered_in(world: World, expression: e.ClassExpression, examples: Sequence[str]) -> set[str]:
    return {name for name, fits in zip(examples, world.covers(expression, examples), strict=True) if fits}
