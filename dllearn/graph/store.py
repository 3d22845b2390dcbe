"""The instances of an expression from a store's tables, where that is right and faster than its engine."""

from collections.abc import Sequence

import numpy as np

from dllearn.graph.schema import SchemaReader
from dllearn.workspace.workspace import Workspace
from extractors.sources.store import StoreSource
from reasoning.model import expressions as e
from reasoning.querying.algebra import UnsupportedError
from reasoning.querying.expressions import TableEvaluator, can_evaluate, needed_tables
from reasoning.syntax.sparql.writer import SparqlWriter
from reasoning.world.bitsets import Ints

#: In a larger store, loading a table may cost far more than the few queries that it would save.
_MOST_TRIPLES = 10_000_000


class StoreTables:
    """Each method gives None where the engine has to answer."""

    def __init__(self, workspace: Workspace, schema: SchemaReader) -> None:
        self.workspace, self.schema = workspace, schema
        self.store = workspace.raw if isinstance(workspace.raw, StoreSource) else None
        self.is_large = self.store is not None and self.store.triples > _MOST_TRIPLES
        #: Whether enough will be asked to pay for loading. Tables that are loaded already are always used.
        self.may_load = False

    def instances(self, expression: e.ClassExpression) -> Ints | None:
        if self.store is None:
            return None
        with self.store.tables() as tables:
            may_load = self.may_load and not self.is_large
            if not (may_load or tables.terms):
                return None
            dialect = self.schema.dialect([expression])
            if not can_evaluate(expression, dialect) or not (
                may_load or all(map(tables.holds, needed_tables(expression, dialect)))
            ):
                return None
            if not (dialect.all_are_individuals or SparqlWriter(dialect, self.workspace.prefixes).is_pure(expression)):
                return None
            tables.begin()
            if not isinstance(evaluator := tables.derived.get(TableEvaluator), TableEvaluator):
                evaluator = tables.derived[TableEvaluator] = TableEvaluator(tables)
            try:
                return np.flatnonzero(evaluator.instances(expression, dialect))
            except UnsupportedError:
                return None

    def named(self, expression: e.ClassExpression) -> list[str] | None:
        if self.store is None:
            return None
        with self.store.tables() as tables:
            found = self.instances(expression)
            return (
                None
                if found is None
                else [term[1:-1] for term in map(tables.terms.__getitem__, found.tolist()) if term[0] == "<"]
            )

    def covered(self, expression: e.ClassExpression, names: Sequence[str]) -> set[str] | None:
        if self.store is None:
            return None
        with self.store.tables() as tables:
            if (found := self.instances(expression)) is None:
                return None
            inside = np.isin([tables.numbers.get(f"<{name}>", -1) for name in names], found)
            return {name for name, fits in zip(names, inside, strict=True) if fits}
