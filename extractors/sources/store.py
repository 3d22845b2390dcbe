"""A local triple store, on pyoxigraph."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph as ox

from extractors.documents import from_node, new_scope
from extractors.filters import EVERYTHING, Filters
from extractors.sources.protocol import Acquired, Row, describe, gather_incoming
from extractors.store_folder import open_for_reading
from reasoning.errors import SourceError
from reasoning.model.terms import Tuple


class StoreSource:
    """It goes on showing the store as it was when it was opened."""

    def __init__(self, folder: Path) -> None:
        self.name = str(folder)
        self._store, manifest = open_for_reading(folder)
        self.prefixes = manifest.prefixes
        self._scope = new_scope()

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        with self._reading():
            return describe(resources, self._tuples, filters)

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        def pointing_at(resource: str) -> dict[str, Collection[str]]:
            subjects: dict[str, list[str]] = defaultdict(list)
            for quad in (
                self._store.quads_for_pattern(None, None, node, ox.DefaultGraph())
                if (node := self._node(resource))
                else ()
            ):
                if len(held := subjects[quad.predicate.value]) <= limit:  # One more than the limit shows a hub.
                    held.append(str(from_node(quad.subject, self._scope)))
            return dict(subjects)

        with self._reading():
            return gather_incoming(resources, pointing_at, filters, limit)

    def select(self, query: str) -> list[Row]:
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

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError, SyntaxError) as error:
            raise SourceError(f"the store {self.name} cannot answer: {error}") from None


def unchecked_node(iri: str) -> ox.NamedNode | None:
    """Dumps hold IRIs that are not quite valid. Only the lenient parser makes a node of one."""
    escaped = "".join(char if char.isalnum() else f"\\U{ord(char):08X}" for char in iri)
    try:
        (quad,) = ox.parse(f"<{escaped}> <a:p> <a:o> .", ox.RdfFormat.N_TRIPLES, lenient=True)
    except (SyntaxError, ValueError):
        return None
    return quad.subject if isinstance(quad.subject, ox.NamedNode) else None
