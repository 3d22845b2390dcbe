"""Sets of names given as IRIs or namespaces."""

from collections.abc import Iterable
from dataclasses import dataclass

_NAMESPACE_ENDS = ("/", "#", ":", "_", "*")


@dataclass(frozen=True, slots=True)
class NameSet:
    iris: frozenset[str] = frozenset()
    namespaces: tuple[str, ...] = ()

    @staticmethod
    def of(entries: Iterable[str]) -> "NameSet":
        """An entry that ends in `/`, `#`, `:`, `_` or `*` is a namespace; any other is one IRI."""
        listed = set(entries)
        namespaces = {entry for entry in listed if entry.endswith(_NAMESPACE_ENDS)}
        return NameSet(frozenset(listed - namespaces), tuple(sorted({each.removesuffix("*") for each in namespaces})))

    def __contains__(self, iri: str) -> bool:
        return iri in self.iris or iri.startswith(self.namespaces)

    def __bool__(self) -> bool:
        return bool(self.iris or self.namespaces)

    def __or__(self, other: "NameSet") -> "NameSet":
        return NameSet(self.iris | other.iris, tuple(sorted({*self.namespaces, *other.namespaces})))
