"""A local store. It answers from its tables where that is right and faster, and else as an endpoint does."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from dllearn.graph.asking import PATIENCE
from dllearn.graph.batching import in_batches
from dllearn.graph.name_index import SUBCLASSING, TYPING, Census, NameIndex, kept_index
from dllearn.graph.protocol import UNKNOWN, Count, Expressions
from dllearn.graph.sampling import in_random_order
from dllearn.graph.schema import listed_classes
from dllearn.graph.sparql import MOST_COUNTS, SparqlGraph
from dllearn.graph.windows import ROOM
from extractors.dialects.virtuoso import listed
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
from reasoning.world.hierarchy import Hierarchy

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
        cap = cap if self._is_small else cap and min(cap, _MOST_COUNTED)
        wanted = self._uncounted(expressions[:MOST_COUNTS] if patience else [], cap)
        loss = "answers are ranked without some of their counts"
        self._asker.in_parts(
            "count", in_batches(wanted, ROOM), lambda batch, _: self._ask_counts(batch, cap, None), loss
        )
        return [self._counts.get(each, UNKNOWN) for each in expressions]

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
            found.append(self._listed(each, f"LIMIT {size}") if named is None else sorted(named))
        return found

    def instances(self, expression: e.ClassExpression) -> list[str]:
        """The engine is slow to join or unite whole tables, so for that they are loaded."""
        found = self._named_on_tables(expression, isinstance(expression, e.Junction))
        return self._listed(expression) if found is None else sorted(found)

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        if (found := self._named_on_tables(expression)) is None:
            found = self._listed(expression, f'ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}')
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

    def classes(self, branch: str | None) -> dict[str, bool]:
        rows, spellings = partial(self._asker.rows, "list the classes"), self._schema.spellings
        used = {str(row["c"]) for p in spellings(v.TYPE) for row in rows(f"SELECT DISTINCT ?c {{ ?x <{p}> ?c }}")}
        links = (
            f"SELECT DISTINCT ?c ?d {{ ?c <{p}> ?d FILTER(isIRI(?c) && isIRI(?d)) }}" for p in spellings(v.SUBCLASS_OF)
        )
        edges = [(str(row["c"]), str(row["d"])) for query in links for row in rows(query)]
        declared = rows(f"SELECT DISTINCT ?c {{ {listed('?t', sorted(v.CLASS_TYPES))} ?c a ?t }}")
        known = {*used, *(name for edge in edges for name in edge), *(str(row["c"]) for row in declared)}
        return listed_classes(known, used, Hierarchy(edges), branch, self.sources, self.settings)

    def name_index(self) -> NameIndex | None:
        return kept_index(self.sources, lambda: _census(self.store)) if self._is_small else None

    @property
    def _is_small(self) -> bool:
        return self.store.triples <= MOST_TRIPLES

    def _listed(self, expression: e.ClassExpression, modifiers: str = "") -> list[str]:
        query = f"{self._of_named(expression, 'SELECT ?x')} {modifiers}"
        return sorted({str(row["x"]) for row in self._asker.rows("list the instances of an expression", query)})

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
    for predicate in (*TYPING, *SUBCLASSING):
        for subject, value in rows(f"SELECT ?s ?o {{ ?s <{predicate}> ?o }}"):
            census.note_schema(subject, predicate, value)
    for predicate in LABEL_PREDICATES:
        for subject, text in rows(f"SELECT ?s ?o {{ ?s <{predicate}> ?o FILTER(isLiteral(?o)) }}"):
            census.labels.extend([(subject, label)] if isinstance(label := term_of(text), Literal) else ())
    return census
