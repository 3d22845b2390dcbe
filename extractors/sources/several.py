"""Several sources as one."""

from collections.abc import Sequence

from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import Acquired, Cut, Reversible, Source, Whole, name_of, prefixes_of
from reasoning.model.terms import Tuples
from reasoning.model.vocabulary import TABLES


def incoming_from(source: Source, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
    """`incoming` for any source. One that cannot give the links says so."""
    if isinstance(source, Reversible):
        return source.incoming(resources, filters, limit)
    reason = f"{name_of(source)} cannot list the links that point at it"
    return Acquired(cut=[Cut(resource, reason, incoming=True) for resource in resources])


class SeveralSources:
    def __init__(self, sources: Sequence[Source]) -> None:
        self.sources = sources
        self.name = " or ".join(map(name_of, sources))
        self.prefixes = {prefix: iri for source in reversed(sources) for prefix, iri in prefixes_of(source).items()}

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        found = Acquired()
        for source in self.sources:
            found.add(source.acquire(self._for(source, resources), filters))
        return found

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        found = Acquired()
        for source in self.sources:
            found.add(incoming_from(source, self._for(source, resources), filters, limit))
        return found

    def _for(self, source: Source, resources: Sequence[str]) -> Sequence[str]:
        """No server knows the rows of a user's table, and none is told their identifiers."""
        if not (hasattr(source, "network") and any(getattr(each, "is_table", False) for each in self.sources)):
            return resources
        return [each for each in resources if not each.startswith(TABLES)]

    def everything(self, filters: Filters) -> Tuples:
        """Only for sources that are all `Whole`."""
        found = Acquired()
        for source in self.sources:
            assert isinstance(source, Whole)
            found.add(Acquired(source.everything(filters)))
        return found.tuples
