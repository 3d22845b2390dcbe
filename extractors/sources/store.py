"""A local triple store, on pyoxigraph."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from itertools import chain, groupby
from math import inf
from operator import itemgetter
from pathlib import Path

import numpy as np
import pyoxigraph as ox

from extractors.files.nodes import from_node, new_scope, triples_of
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.local_graph import LocalGraph
from extractors.sources.protocol import Acquired, describe, gather_incoming
from extractors.store import engine, index
from extractors.store.folder import copy_database, open_for_reading
from extractors.store.held_imports import without_held_imports
from extractors.store.index import Tell
from extractors.store.loading import add_quads
from extractors.store.name_search import NameIndex
from extractors.store.spelling import scoped_term
from reasoning.model import vocabulary as v
from reasoning.model.terms import Row, Triple, Tuple, is_blank
from reasoning.querying.algebra import UnsupportedError
from reasoning.querying.evaluation import Evaluation
from reasoning.querying.inference import Inference, inferred
from reasoning.querying.parser import parse_query
from reasoning.querying.tables import Tables, TooManyRowsError, among
from reasoning.world.facts import distinct

#: In bytes.
_FEW_ROWS = 16 << 20


class StoreSource(LocalGraph):
    """It goes on showing the store as it was when it was opened."""

    can_be_shared = True

    def __init__(self, folder: Path) -> None:
        self._store, self._manifest = open_for_reading(folder)
        super().__init__(str(folder))
        self.prefixes, self._folder, self.triples = self._manifest.prefixes, folder.resolve(), self._manifest.triples
        self._database = self._manifest.database(self._folder)
        with self._reading():
            self._signed = index.signature(self._database)
        self._index: index.Index | None = None
        self._scope, self._later = new_scope(), self
        self._selected, self._joined = lru_cache(maxsize=256)(self._select), lru_cache(maxsize=12)(self._on_tables)

    def tables(self, progress: Tell) -> Tables:
        return self._indexed(progress).tables

    def names(self, progress: Tell) -> NameIndex:
        return self._indexed(progress).names

    def _indexed(self, progress: Tell) -> index.Index:
        if self._index is None:
            with self._reading():
                build = partial(index.by_scanning, self._store, self.triples, progress)
                self._index = index.kept_or_built(self._folder, self._signed, build, progress)
        return self._index

    @contextmanager
    def _engine(self, more: Iterator[Iterator[ox.Quad]]) -> Iterator[ox.Store]:
        """More triples go into a copy of the database, which shares its table files."""
        if (first := next(more, None)) is None:
            yield self._store
            return
        with tempfile.TemporaryDirectory(prefix="dllearn-", ignore_cleanup_errors=True) as folder:
            copy_database(self._database, Path(folder) / "copy", os.symlink)
            add_quads(store := ox.Store(f"{folder}/copy"), chain(first, chain.from_iterable(more)))
            yield store

    def current(self) -> "StoreSource":
        """The store as it is now."""
        if not self._later._manifest.is_current(self._folder):
            self._later = StoreSource(self._folder)
        return self._later

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        stated: dict[str, list[Tuple]] = defaultdict(list)
        level = set(resources)
        while level:
            triples = list(self._triples(sorted(level), True, filters))
            for subject, predicate, value in triples:
                stated[subject].append((predicate, value))
            level = {str(value) for *_, value in triples if is_blank(value)} - stated.keys()
        return describe(resources, stated.__getitem__, filters)

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        pointing: dict[str, dict[str, Collection[str]]] = defaultdict(dict)
        for (resource, predicate), own in groupby(
            self._triples(resources, False, filters, limit + 1), itemgetter(0, 1)
        ):
            pointing[resource][predicate] = [str(subject) for *_, subject in own]
        return gather_incoming(resources, pointing.__getitem__, filters, limit)

    def _triples(self, names: Sequence[str], forwards: bool, filters: Filters, most: float = inf) -> Iterator[Triple]:
        """Each with the name first; and of one name and predicate, no more than so many."""
        tables, scope = self.tables(lambda _: None), self._scope
        terms = tables.terms
        numbers = terms.found(
            f"_:{each.removeprefix(scope)}" if each.startswith(scope) else f"<{each}>" for each in names
        )
        rows, predicates, ends = tables.about(numbers, forwards, most)
        used = distinct(predicates).tolist()
        iris = {number: term[1:-1] for number, term in zip(used, terms.texts(np.array(used, int)), strict=True)}
        wanted = [number for number, iri in iris.items() if filters.allows_predicate(iri) or iri in v.STRUCTURE]
        kept = among(predicates, np.array(wanted, int))
        values, places = np.unique(ends[kept], return_inverse=True)
        read = [scoped_term(each, scope) for each in terms.texts(values)]
        columns = (names, rows[kept]), (iris, predicates[kept]), (read, places)
        return zip(*(map(known.__getitem__, column.tolist()) for known, column in columns), strict=True)

    def everything_stored(self) -> list[Triple]:
        """To be read as one ontology."""
        with self._reading():
            return without_held_imports(triples_of(self._store))

    def select(self, query: str) -> list[Row]:
        return list(self._selected(query))

    def _on_tables(self, query: str) -> list[Row]:
        evaluation = Evaluation(
            inferred(self.tables(lambda _: None), Inference("none")), partial(engine.over, ""), _FEW_ROWS
        )
        with suppress(UnsupportedError, TooManyRowsError):
            if not (parsed := parse_query(query, {}, engine.as_stored)).beyond:
                rows, read = evaluation.select(parsed.select), cache(partial(scoped_term, scope=self._scope))
                names = [name[1:] for name in rows.columns]
                return [
                    {name: read(text) for name, text in zip(names, row, strict=True) if text}
                    for row in zip(*map(evaluation.terms.texts, rows.columns.values()), strict=True)
                ]
        return self.select(query)

    def _select(self, query: str) -> list[Row]:
        with self._reading():
            solutions = self._store.query(query)
            assert isinstance(solutions, ox.QuerySolutions)
            names = [variable.value for variable in solutions.variables]
            return [
                {name: from_node(row[name], self._scope) for name in names if row[name] is not None}
                for row in solutions
            ]


class TablesFirst:
    """For queries whose work a LIMIT bounds only in the engine, which gets those that would leave many rows."""

    def __init__(self, store: StoreSource) -> None:
        self._store, self.name = store, store.name

    def select(self, query: str) -> list[Row]:
        return list(self._store._joined(query))
