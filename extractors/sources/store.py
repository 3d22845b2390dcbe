"""A local triple store, on pyoxigraph."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path

import pyoxigraph as ox

from extractors.files.nodes import from_node, new_scope, triples_of
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.local_graph import LocalGraph
from extractors.sources.protocol import Acquired, describe, gather_incoming
from extractors.store import index
from extractors.store.folder import copy_database, open_for_reading, read_manifest
from extractors.store.held_imports import without_held_imports
from extractors.store.index import Tell
from extractors.store.loading import add_quads
from extractors.store.name_search import NameIndex
from reasoning.model.terms import Row, Triple, Tuple
from reasoning.querying.tables import Tables


class StoreSource(LocalGraph):
    """It goes on showing the store as it was when it was opened."""

    can_be_shared = True

    def __init__(self, folder: Path) -> None:
        self._store, self._manifest = open_for_reading(folder)
        super().__init__(str(folder))
        self.prefixes, self._folder, self.triples = self._manifest.prefixes, folder.resolve(), self._manifest.triples
        self.classes, self._database = self._manifest.classes, self._manifest.database(self._folder)
        with self._reading():
            self._signed = index.signature(self._database)
        self._index: index.Index | None = None
        self._scope, self._later = new_scope(), self
        self._selected = lru_cache(maxsize=256)(self._select)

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
        if read_manifest(self._folder) != self._later._manifest:
            self._later = StoreSource(self._folder)
        return self._later

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        with self._reading():
            return describe(resources, self._tuples, filters)

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        def pointing_at(resource: str) -> dict[str, Collection[str]]:
            subjects: dict[str, list[str]] = defaultdict(list)
            node = self._node(resource)
            for quad in self._store.quads_for_pattern(None, None, node, ox.DefaultGraph()) if node else ():
                if len(held := subjects[quad.predicate.value]) <= limit:  # One more than the limit shows a hub.
                    held.append(str(from_node(quad.subject, self._scope)))
            return dict(subjects)

        with self._reading():
            return gather_incoming(resources, pointing_at, filters, limit)

    def everything_stored(self) -> list[Triple]:
        """To be read as one ontology."""
        with self._reading():
            return without_held_imports(triples_of(self._store))

    def select(self, query: str) -> list[Row]:
        return list(self._selected(query))

    def _select(self, query: str) -> list[Row]:
        with self._reading():
            solutions = self._store.query(query)
            assert isinstance(solutions, ox.QuerySolutions)
            names = [variable.value for variable in solutions.variables]
            return [
                {name: from_node(row[name], self._scope) for name in names if row[name] is not None}
                for row in solutions
            ]

    def _tuples(self, subject: str) -> Iterator[Tuple]:
        for quad in (
            self._store.quads_for_pattern(node, None, None, ox.DefaultGraph()) if (node := self._node(subject)) else ()
        ):
            yield quad.predicate.value, from_node(quad.object, self._scope)

    def _node(self, name: str) -> ox.NamedNode | ox.BlankNode | None:
        try:
            return ox.BlankNode(name.removeprefix(self._scope)) if name.startswith(self._scope) else ox.NamedNode(name)
        except ValueError:
            return unchecked_node(name)


def unchecked_node(iri: str) -> ox.NamedNode | None:
    """Dumps hold IRIs that are not quite valid. Only the lenient parser makes a node of one."""
    escaped = "".join(char if char.isalnum() else f"\\U{ord(char):08X}" for char in iri)
    try:
        (quad,) = ox.parse(f"<{escaped}> <a:p> <a:o> .", ox.RdfFormat.N_TRIPLES, lenient=True)
    except (SyntaxError, ValueError):
        return None
    return quad.subject if isinstance(quad.subject, ox.NamedNode) else None
