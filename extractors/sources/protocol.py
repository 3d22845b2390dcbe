"""What a source is. `Source` is all that one has to be; the other protocols are abilities that it may add."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

from extractors.dialects.dialect import Dialect
from extractors.sources.filters import EVERYTHING, Filters
from reasoning.model.terms import Row, Tuple, Tuples, is_blank


class Cut(NamedTuple):
    """The source has, or may have, more about this resource than it gave."""

    resource: str
    reason: str
    #: None when any predicate may be affected.
    predicate: str | None = None
    incoming: bool = False


class NothingThere(str):
    """The reason of a cut where the source has answered, and has nothing: asking again would not help."""


@dataclass
class Acquired:
    #: By subject. The blank nodes that the tuples lead to are subjects too, under labels that no other node has.
    tuples: Tuples = field(default_factory=dict)
    cut: list[Cut] = field(default_factory=list)

    def add(self, other: "Acquired") -> None:
        for subject, tuples in other.tuples.items():
            self.tuples.setdefault(subject, set()).update(tuples)
        self.cut += other.cut


@runtime_checkable
class Source(Protocol):
    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        """The (predicate, object) tuples of the resources that pass the filters, with their blank nodes."""


@runtime_checkable
class Reversible(Protocol):
    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        """The triples that point at the resources, by their subjects.

        Where more than `limit` share a resource and a predicate, none of them is given, and a `Cut` names both.
        """


@runtime_checkable
class Queryable(Protocol):
    def select(self, query: str) -> list[Row]:
        """All rows of a SPARQL SELECT query."""


@runtime_checkable
class Server(Protocol):
    """A source that can be queried, and that may run out of time."""

    def select_for(self, purpose: str, query: str, seconds: float | None = None, rows: int | None = None) -> list[Row]:
        """`purpose` completes "the query to …". With `rows`, so many show that the reply is whole enough."""

    def dialect(self) -> Dialect: ...


@runtime_checkable
class Whole(Protocol):
    def everything(self, filters: Filters) -> Tuples:
        """All that the source holds. The result must not be changed."""


HUB = "more links point at it than the fan-out budget allows"


def name_of(source: object) -> str:
    """What messages call a source."""
    return str(getattr(source, "name", type(source).__name__))


def prefixes_of(source: object) -> dict[str, str]:
    return dict(getattr(source, "prefixes", {}))


def describe(resources: Iterable[str], lookup: Callable[[str], Iterable[Tuple]], filters: Filters) -> Acquired:
    """`acquire` for a source that can look up any subject, blank or not."""
    found: Tuples = {}
    pending = list(resources)
    while pending:
        subject = pending.pop()
        if subject not in found:
            found[subject] = {each for each in lookup(subject) if filters.allows(subject, *each)}
            pending += [str(value) for _, value in found[subject] if is_blank(value)]
    return Acquired({subject: tuples for subject, tuples in found.items() if tuples})


def gather_incoming(
    resources: Iterable[str], lookup: Callable[[str], dict[str, Collection[str]]], filters: Filters, limit: int
) -> Acquired:
    """`incoming` for a source that can look up, by predicate, the subjects that point at a resource."""
    found = Acquired()
    for resource in resources:
        for predicate, subjects in lookup(resource).items():
            if not filters.allows("", predicate, resource):
                continue
            if len(subjects) > limit:
                found.cut.append(Cut(resource, HUB, predicate, incoming=True))
                continue
            for subject in subjects:
                found.tuples.setdefault(subject, set()).add((predicate, resource))
    return found
