"""Asking the whole source about expressions: their SPARQL, their counts, and which examples they cover."""

import hashlib
import heapq
import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.schema import SchemaReader
from dllearn.graph.store import StoreTables
from dllearn.workspace.workspace import Workspace
from extractors.sources.protocol import Impatient, Queryable, name_of
from extractors.sources.sparql_queries import batches
from reasoning.errors import InputError, SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.model.terms import Literal, Row, is_blank, is_writable
from reasoning.syntax.sparql.layout import Lines, block, union, values
from reasoning.syntax.sparql.terms import iri_ref
from reasoning.syntax.sparql.writer import SparqlWriter, sparql
from reasoning.world.world import World

_COUNTS_A_QUERY = 12
#: Counts only refine a ranking, so they are not waited for longer than this, in seconds.
_PATIENCE = 15.0
MOST_COUNTED = 10_000


class AtLeast(int):
    """Where counting stopped."""


class WholeSource:
    """A graph in memory is evaluated, an endpoint or a store is queried, and any other source cannot be asked."""

    def __init__(self, workspace: Workspace, whole: Knowledge | None) -> None:
        self.workspace, self.whole = workspace, whole
        self.schema = SchemaReader(workspace, whole)
        self._counts: dict[e.ClassExpression, int] = {}
        self.tables = StoreTables(workspace, self.schema)

    @staticmethod
    def of(workspace: Workspace, examples: Iterable[str] = ()) -> "WholeSource":
        return WholeSource(workspace, Knowledge.whole(workspace, examples) if workspace.in_memory else None)

    @cached_property
    def endpoint(self) -> Queryable | None:
        """None where the SPARQL could not mean what the learner saw."""
        return None if self.whole or any(map(callable, self.workspace.rules)) else self.workspace.queryable

    @property
    def can_be_asked(self) -> bool:
        return bool(self.whole or self.endpoint)

    def take_in(self, examples: Sequence[str]) -> None:
        """A class or a property becomes an individual too when it is given as an example."""
        if self.whole and not self.whole.typed.ontology.individuals.issuperset(examples):
            self.whole = self.schema.whole = self.whole.grown(examples)
            self._counts.clear()

    def sparql(self, expression: e.ClassExpression) -> str:
        return sparql(expression, self.schema.dialect([expression]), self.workspace.prefixes)

    def _writer(self, expressions: Iterable[e.ClassExpression]) -> SparqlWriter:
        return SparqlWriter(self.schema.dialect(expressions), self.workspace.prefixes)

    def require(self) -> None:
        """For work that has to list instances."""
        workspace = self.workspace
        if self.can_be_asked:
            return
        if any(map(callable, workspace.rules)):
            raise InputError("a query cannot undo a rule written in Python, so a class's members cannot be listed")
        if len(workspace.sources) > 1:
            raise InputError(
                "several sources cannot list a class's members together, unless all are files. "
                "Load them into one store with `dllearn store load`."
            )
        raise InputError(f"{name_of(workspace.raw)} cannot list a class's members. Use an endpoint, a store or a file.")

    def counts(self, expressions: Sequence[e.ClassExpression]) -> list[int | None]:
        """For a ranking, which can do without them."""
        try:
            return list(self.count(expressions, _PATIENCE)) if self.can_be_asked else [None] * len(expressions)
        except SourceError as error:
            self.workspace.warn(f"answers are ranked without some of their counts: {error}")
            return [None] * len(expressions)

    def rough_counts(self, expressions: Sequence[e.ClassExpression]) -> list[int | None]:
        """In a large store counting stops early, so that learning does not slow down as the store grows."""
        if not (self.endpoint and self.tables.is_large):
            return self.counts(expressions)
        found: list[int | None] = []
        for each in expressions:
            writer = self._writer([each])
            inner = writer.query("SELECT DISTINCT ?x", writer.instances(each, "?x"))
            number = len(self._select(f"{inner} LIMIT {MOST_COUNTED}"))
            found.append(AtLeast(number) if number == MOST_COUNTED else number)
        return found

    def count(self, expressions: Sequence[e.ClassExpression], patience: float = math.inf) -> list[int]:
        wanted = [each for each in dict.fromkeys(expressions) if each not in self._counts]
        if self.whole:
            self._counts |= {each: int(self.whole.world.evaluator.flags(each).sum()) for each in wanted}
        elif wanted:
            self.schema.dialect(wanted)
            self._counts |= {each: len(found) for each in wanted if (found := self.tables.instances(each)) is not None}
            wanted = [each for each in wanted if each not in self._counts]
            for start in range(0, len(wanted), _COUNTS_A_QUERY):
                self._ask_counts(wanted[start : start + _COUNTS_A_QUERY], patience)
        return [self._counts[each] for each in expressions]

    def _ask_counts(self, expressions: Sequence[e.ClassExpression], patience: float) -> None:
        writer = self._writer(expressions)
        branches = [
            block("", block(f"SELECT (COUNT(DISTINCT ?x{at}) AS ?count{at}) WHERE", writer.instances(each, f"?x{at}")))
            for at, each in enumerate(expressions)
        ]
        query, endpoint = writer.query("SELECT *", union(branches)), self.endpoint
        rows = (
            endpoint.select_briefly(query, len(branches), patience)
            if isinstance(endpoint, Impatient)
            else self._select(query)
        )
        numbers = {name: number for row in rows for name, number in row.items()}
        for at, each in enumerate(expressions):
            number = numbers.get(f"count{at}")
            if not isinstance(number, Literal) or not number.lexical.isdigit():
                raise SourceError(f"{name_of(endpoint)} did not count the instances of an expression")
            self._counts[each] = int(number.lexical)

    def instances(self, expression: e.ClassExpression) -> list[str]:
        """All that have a name, sorted; and under each of their names, where owl:sameAs gives several."""
        if self.whole:
            world = self.whole.world
            flags = world.evaluator.flags(expression).tolist()
            return sorted(name for name, number in world.facts.index.items() if flags[number] and not is_blank(name))
        if (found := self.tables.named(expression)) is not None:
            return sorted(found)
        return sorted({str(row["x"]) for row in self._select(self.named(expression, "SELECT ?x"))})

    def count_named(self, expression: e.ClassExpression) -> int:
        if self.whole:
            return len(self.instances(expression))
        (row,) = self._select(self.named(expression, "SELECT (COUNT(*) AS ?n)"))
        return int(row["n"][0])

    def named(self, expression: e.ClassExpression, select: str, more: Sequence[str] = ()) -> str:
        """A query in which ?x is each named instance once, with `more` lines about it."""
        writer = self._writer([expression])
        inner = block("", block("SELECT DISTINCT ?x WHERE", [*writer.instances(expression, "?x"), "FILTER(isIRI(?x))"]))
        return writer.query(select, [*inner, *more])

    def covered(self, expressions: Sequence[e.ClassExpression], examples: Sequence[str]) -> list[set[str] | None]:
        """For each expression: the examples that the source takes for instances, or None if it would not say."""
        if self.whole:
            return [_covered_in(self.whole.world, each, examples) for each in expressions]
        if not self.endpoint or not all(map(is_writable, examples)):
            return [None] * len(expressions)
        if None not in (quick := [self.tables.covered(each, examples) for each in expressions]):
            return quick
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
            branches = [
                covering(writer, each, f"?x{at}", listed, bool(self.tables.store))
                for at, each in enumerate(expressions)
            ]
            for name, example in (
                cell for row in self._select(writer.query("SELECT *", union(branches))) for cell in row.items()
            ):
                found[int(name.removeprefix("x"))].add(str(example))
        return found

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        """Named instances in an order that looks random, and is the same for the same seed on every source."""
        if self.whole:
            named = [each for each in self.whole.world.instances(expression) if not is_blank(each)]
            return heapq.nsmallest(size, named, key=lambda name: shuffled(name, seed))
        if (found := self.tables.named(expression)) is not None:
            return heapq.nsmallest(size, filter(is_writable, found), key=lambda name: shuffled(name, seed))
        query = self.named(expression, "SELECT ?x")
        try:
            rows = self._select(f'{query} ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}')
        except SourceError:
            rows = self._select(f"{query} LIMIT {size}")
            self.workspace.warn("the source could not shuffle a class, so its first members stand in for a sample")
        return sorted(
            (str(row["x"]) for row in rows if is_writable(str(row["x"]))), key=lambda name: shuffled(name, seed)
        )

    def _select(self, query: str) -> list[Row]:
        assert self.endpoint is not None
        return self.endpoint.select(query)


def covering(
    writer: SparqlWriter, expression: e.ClassExpression, x: str, listed: list[str], lateral: bool = False
) -> Lines:
    """A subquery for those of the listed individuals that are instances.

    Without LATERAL, which not every endpoint has, Oxigraph finds all instances first.
    """
    lines = writer.pattern(expression, x, bound=True)
    lateral = lateral and not any(isinstance(part, e.ObjectOneOf) for part in parts(expression))  # It lists x again.
    return block(
        "", block(f"SELECT DISTINCT {x} WHERE", values(x, listed) + (block("LATERAL", lines) if lateral else lines))
    )


@lru_cache(maxsize=1 << 18)
def shuffled(name: str, seed: int) -> str:
    return hashlib.md5(f"{seed} {name}".encode(errors="replace"), usedforsecurity=False).hexdigest()


def _covered_in(world: World, expression: e.ClassExpression, examples: Sequence[str]) -> set[str]:
    return {name for name, fits in zip(examples, world.covers(expression, examples), strict=True) if fits}
