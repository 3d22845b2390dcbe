"""A local store. It answers from its tables where that is right and faster, and else as an endpoint does."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from dllearn.graph.name_index import Census, NameIndex, kept_index
from dllearn.graph.protocol import PATIENCE, Count, Expressions
from dllearn.graph.sampling import in_random_order
from dllearn.graph.sparql import SparqlGraph
from extractors.sources.store import StoreSource
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES
from reasoning.model.terms import Literal, is_blank, is_writable
from reasoning.querying.algebra import UnsupportedError
from reasoning.querying.expressions import TableEvaluator, can_evaluate, needed_tables
from reasoning.querying.tables import term_of
from reasoning.syntax.sparql.writer import SparqlWriter
from reasoning.world.bitsets import Ints

#: In a larger store, a table or an index of names may cost far more than the few queries that it would save.
MOST_TRIPLES = 10_000_000
#: There, a count for a ranking stops at this.
_MOST_COUNTED = 10_000


@dataclass(frozen=True, eq=False)
class StoreGraph(SparqlGraph):
    store: StoreSource
    #: Whether enough will be asked to pay for loading tables. Those that are loaded already are always used.
    keeps_asking: bool

    def warm(self) -> None:
        self._on_tables(e.Class(v.DLLEARN + "Any"))

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = PATIENCE) -> list[Count]:
        """In a large store counting stops early, so that learning does not slow down as the store grows."""
        self._count_on_tables(expressions if patience else [])
        return super().count(expressions, cap if self._is_small else cap and min(cap, _MOST_COUNTED), patience)

    def count_exactly(self, expressions: Expressions, patience: float | None = None) -> list[int]:
        self._count_on_tables(expressions)
        return super().count_exactly(expressions, patience)

    def _count_on_tables(self, expressions: Expressions) -> None:
        wanted = self._uncounted(expressions, None)
        self._counts.update({each: Count(len(on)) for each in wanted if (on := self._on_tables(each)) is not None})

    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        found = []
        for each, size in zip(expressions, most, strict=True):
            named = self._named_on_tables(each, most=size)
            found += super().members([each], [size]) if named is None else [sorted(named)]
        return found

    def instances(self, expression: e.ClassExpression) -> list[str]:
        """The engine is slow to join or unite whole tables, so for that they are loaded."""
        found = self._named_on_tables(expression, isinstance(expression, e.Junction))
        return super().instances(expression) if found is None else sorted(found)

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        if (found := self._named_on_tables(expression)) is None:
            return super().sample(expression, size, seed)
        return in_random_order(filter(is_writable, found), seed, size)

    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        found: list[set[str] | None] = []
        with self.store.tables() as tables:
            for each in expressions:
                if (instances := self._on_tables(each)) is None:
                    return super().covered(expressions, names)
                inside = np.isin([tables.numbers.get(f"<{name}>", -1) for name in names], instances)
                found.append(set(compress(names, inside)))
        return found

    def name_index(self) -> NameIndex | None:
        return kept_index(self.sources, lambda: _census(self.store)) if self._is_small else None

    @property
    def _is_small(self) -> bool:
        return self.store.triples <= MOST_TRIPLES

    def _named_on_tables(
        self, expression: e.ClassExpression, pays: bool = False, most: int | None = None
    ) -> list[str] | None:
        with self.store.tables() as tables:
            if (found := self._on_tables(expression, pays)) is None:
                return None
            return [term[1:-1] for term in map(tables.terms.__getitem__, found[:most].tolist()) if term[0] == "<"]

    def _on_tables(self, expression: e.ClassExpression, pays: bool = False) -> Ints | None:
        """The numbers of its instances, or None where the engine has to answer."""
        may_load = (pays or self.keeps_asking) and self._is_small
        with self.store.tables() as tables:
            if not (may_load or tables.terms) or not can_evaluate(expression, schema := self._schema.of([expression])):
                return None
            if not (may_load or all(map(tables.holds, needed_tables(expression, schema)))):
                return None
            if not (schema.all_are_individuals or SparqlWriter(schema, self.sources.prefixes).is_pure(expression)):
                return None
            tables.begin()
            if not isinstance(evaluator := tables.derived.get(TableEvaluator), TableEvaluator):
                evaluator = tables.derived[TableEvaluator] = TableEvaluator(tables)
            try:
                return np.flatnonzero(evaluator.instances(expression, schema))
            except UnsupportedError:
                return None


def _census(store: StoreSource) -> Census:
    def rows(query: str) -> list[list[str]]:
        found = store.run(query, {})
        assert not isinstance(found, bool)
        return [[cell[1:-1] if cell[0] == "<" else cell for cell in row] for row in found[1] if not is_blank(row[0])]

    census = Census(Counter(), Counter(), [], {each for (each,) in rows("SELECT DISTINCT ?p { ?s ?p ?o }")})
    for pattern in ("?x ?p ?o", "?s ?p ?x FILTER(isIRI(?x))"):
        census.mentions.update(
            {iri: int(n) for iri, n in rows(f"SELECT ?x (COUNT(*) AS ?n) {{ {pattern} }} GROUP BY ?x")}
        )
    for predicate in (v.TYPE, v.SUBCLASS_OF):
        for subject, value in rows(f"SELECT ?s ?o {{ ?s <{predicate}> ?o }}"):
            census.note_schema(subject, predicate, value)
    for predicate in LABEL_PREDICATES:
        for subject, text in rows(f"SELECT ?s ?o {{ ?s <{predicate}> ?o FILTER(isLiteral(?o)) }}"):
            census.labels.extend([(subject, label)] if isinstance(label := term_of(text), Literal) else ())
    return census
