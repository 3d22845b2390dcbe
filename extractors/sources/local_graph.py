"""Triples of this machine, which do not change: their tables, their names, and a user's query on the engine."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from itertools import chain, repeat
from weakref import WeakKeyDictionary

import pyoxigraph as ox

from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Source
from extractors.store import engine
from extractors.store.index import Tell, with_names
from extractors.store.loading import add_quads
from extractors.store.name_search import NameIndex
from extractors.store.spelling import quads_from, settled, spelt_triples
from reasoning.collector import collector_paused
from reasoning.errors import SourceError
from reasoning.model.terms import Tuples
from reasoning.querying.building import Batch, tables_of
from reasoning.querying.tables import Tables
from reasoning.world.bitsets import Ints

#: A predicate, and the numbers of subjects and of objects.
Portion = tuple[str, Ints, Ints]
_AT_ONCE = 50_000


class LocalGraph(ABC):
    #: Whether another process can open the same triples.
    can_be_shared = False

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def tables(self, progress: Tell) -> Tables: ...

    @abstractmethod
    def names(self, progress: Tell) -> NameIndex: ...

    @abstractmethod
    def _engine(self, more: Iterator[Iterator[ox.Quad]]) -> AbstractContextManager[ox.Store]:
        """With its triples, and for the time being some more."""

    def run(
        self, checked: str, prefixes: dict[str, str], budget: float = math.inf, more: Iterable[Portion] = ()
    ) -> engine.Rows | bool:
        """As if the graph had more triples. Rows take about eight times the size of their text."""
        with self._reading(), self._engine(self._quads(more)) as store:
            found = store.query(checked, prefixes=prefixes)
            return bool(found) if isinstance(found, ox.QueryBoolean) else engine.rows_of(found, budget / 8)

    def _quads(self, portions: Iterable[Portion]) -> Iterator[Iterator[ox.Quad]]:
        for predicate, subjects, objects in portions:
            texts = self.tables(lambda _: None).terms.texts
            for some in (slice(at, at + _AT_ONCE) for at in range(0, len(subjects), _AT_ONCE)):
                yield quads_from(zip(texts(subjects[some]), repeat(predicate), texts(objects[some])))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError, SyntaxError) as error:
            raise SourceError(f"the store {self.name} cannot answer: {error}") from None


class _InMemory(LocalGraph):
    """Each of its parts is made when it is first needed."""

    def __init__(self, graphs: list[Tuples]) -> None:
        super().__init__("in memory")
        self._graphs, self._names = graphs, list[NameIndex]()

    def tables(self, progress: Tell) -> Tables:
        return self._tables

    def names(self, progress: Tell) -> NameIndex:
        self._names = self._names or [with_names(self._tables, progress).names]
        return self._names[0]

    @contextmanager
    def _engine(self, more: Iterator[Iterator[ox.Quad]]) -> Iterator[ox.Store]:
        first = next(more, None)
        yield self._stated if first is None else self._with(chain([first], more))

    def _with(self, more: Iterable[Iterator[ox.Quad]]) -> ox.Store:
        stated = self._quads((predicate, *table.pairs()) for predicate, table in self._tables.each())
        add_quads(store := ox.Store(), chain.from_iterable(chain(stated, more)))
        return store

    @cached_property
    def _stated(self) -> ox.Store:
        return self._with(())

    @cached_property
    def _tables(self) -> Tables:
        batch = Batch()
        with collector_paused():
            for terms in spelt_triples((s, p, o) for each in self._graphs for s, own in each.items() for p, o in own):
                batch.add(terms)
            return tables_of(batch, settled)


_GRAPHS: WeakKeyDictionary[Source, tuple[list[Source], LocalGraph]] = WeakKeyDictionary()


def graph_of(sources: Sequence[Source]) -> LocalGraph | None:
    """Of one store, or of graphs in memory, for which it is kept as long as they are. None for anything else."""
    first, *others = sources
    if isinstance(first, LocalGraph) and not others:
        return first
    if len(graphs := [each.graph for each in sources if isinstance(each, MemorySource)]) < len(sources):
        return None
    if first not in _GRAPHS or _GRAPHS[first][0] != others:
        _GRAPHS[first] = others, _InMemory(graphs)
    return _GRAPHS[first][1]
