"""A graph in memory. Files and `rdflib.Graph`s become one."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import Acquired, describe, gather_incoming
from reasoning.model.terms import Triple, Tuples, by_subject


class MemorySource:
    def __init__(self, triples: Iterable[Triple], name: str, prefixes: dict[str, str] | None = None) -> None:
        self.graph = by_subject(triples)
        self.name, self.prefixes = name, prefixes or {}
        #: Of reading it.
        self.warnings: list[str] = []
        self.is_table = False

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        return describe(resources, lambda subject: self.graph.get(subject, ()), filters)

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        return gather_incoming(resources, self._pointing_at, filters, limit)

    def everything(self, filters: Filters) -> Tuples:
        if filters == EVERYTHING:
            return self.graph
        return {s: {each for each in tuples if filters.allows(s, *each)} for s, tuples in self.graph.items()}

    def _pointing_at(self, resource: str) -> dict[str, Collection[str]]:
        return dict(self._reversed.get(resource, {}))

    @cached_property
    def _reversed(self) -> dict[str, dict[str, list[str]]]:
        index: dict[str, dict[str, list[str]]] = {}
        for subject, tuples in self.graph.items():
            for predicate, value in tuples:
                if isinstance(value, str):
                    index.setdefault(value, {}).setdefault(predicate, []).append(subject)
        return index
