"""Sending questions to a source that can be queried, so that a failure costs only what failed."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import TypeVar

from extractors.dialects.dialect import ANY_SERVER, Dialect
from extractors.http.failures import BudgetSpentError, IncompleteError, TimedOutError, TimeUpError
from extractors.http.network import Network
from extractors.http.query_log import logged
from extractors.sources.protocol import Queryable, Server, name_of
from reasoning.errors import SourceError
from reasoning.model.terms import Row

T = TypeVar("T")
R = TypeVar("R")

#: What only improves an answer is not waited for longer than this, in seconds.
PATIENCE = 10.0
#: After so many time-outs of queries with one purpose, no more of them are sent in this run; and after so many other
#: failures, no more of one set of batches.
_TIME_OUTS, _FAILURES = 5, 3
#: A failed batch of up to so many is sent one by one, which finds the slow one at the cost of one more time-out.
_SINGLY = 16


def whole_or_in_halves(ask: Callable[[tuple[T, ...]], list[R]], items: tuple[T, ...]) -> list[R]:
    """For a step that several questions need alike. They would all repeat its query, which is not sent twice."""
    try:
        return ask(items)
    except TimedOutError:
        if not (half := len(items) // 2):
            raise
        return ask(items[:half]) + ask(items[half:])


class Asker:
    """Each `purpose` completes "the query to …"."""

    def __init__(
        self, source: Queryable, network: Network, warn: Callable[[str], None], dialect: Dialect | None = None
    ) -> None:
        self.source, self.name, self._network, self._warn = source, name_of(source), network, warn
        #: For the message of whoever cannot go on without what was lost.
        self.last_failure = ""
        self._server, self._given = source if isinstance(source, Server) else None, dialect

    @cached_property
    def dialect(self) -> Dialect:
        return self._given or (self._server.dialect() if self._server else ANY_SERVER)

    def rows(self, purpose: str, query: str, patience: float | None = None, enough: int | None = None) -> list[Row]:
        """All of them, or a reply that has `enough`. Raises SourceError."""
        if self._server:
            return self._server.select_for(purpose, query, patience, enough)
        with logged(self.name, purpose, query) as note_rows:
            note_rows(len(found := self.source.select(query)))
        return found

    def optional(self, purpose: str, query: str, loss: str = "", enough: int | None = None) -> list[Row] | None:
        """For a query that only improves an answer. A failure gives None, and a warning that begins with the `loss`."""
        if self._failed[self.name, purpose] > 1:
            self.lose(loss, None)
            return None
        try:
            return self.rows(purpose, query, PATIENCE, enough)
        except SourceError as error:
            self._failed[self.name, purpose] += isinstance(error, TimedOutError)
            self.lose(loss, error)
            return None

    def attempt(self, purpose: str, ask: Callable[[], None], loss: str) -> bool:
        """Whether it has succeeded. For what a server that has run out of time once will not do another time."""
        failure = None
        if not self._failed[self.name, purpose]:
            try:
                ask()
                return True
            except SourceError as error:
                self._failed[self.name, purpose] += isinstance(failure := error, TimedOutError)
        self.lose(loss, failure)
        return False

    def in_parts(
        self,
        purpose: str,
        batches: Iterable[list[T]],
        ask: Callable[[list[T], bool], None],
        loss: str,
        kind: Callable[[T], Hashable] = lambda each: each,
    ) -> None:
        """Calls `ask` with each batch, and with the parts of one that fails. One that was alone gets a last try, for
        which `ask` is told to ask for less. What fails even so, and all of its `kind`, is left out from then on.
        """
        failed, failures, own = self._failed, 0, (self.name, purpose)
        pending = [(batch, 0) for batch in batches]
        while pending:
            given, tries = pending.pop(0)
            is_open = failed[own] < _TIME_OUTS and failures < _FAILURES
            if len(batch := [each for each in given if is_open and not failed[own, kind(each)]]) < len(given):
                self.lose(loss, None)
            try:
                if batch:
                    ask(batch, tries < 0)
            except SourceError as error:
                is_final = isinstance(error, BudgetSpentError) or self._network.offline
                failed[own] += (is_late := isinstance(error, TimedOutError))
                failures += not (is_final or isinstance(error, IncompleteError))
                if batch[1:] and not is_final:
                    size = 1 if len(batch) <= _SINGLY else -(-len(batch) // 4)
                    pending += [(batch[at : at + size], 1) for at in range(0, len(batch), size)]
                elif is_late and not tries:
                    pending.append((batch, -1))
                else:
                    failed[own, kind(batch[0])] += is_late
                    self.lose(loss, error)

    def lose(self, loss: str, error: SourceError | None) -> None:
        """A time-out, and the end of the run's time, have been told already."""
        self.last_failure = f": {error}" if error else self.last_failure
        is_told = error is None or isinstance(error, TimedOutError | TimeUpError)
        if loss:
            self._warn(loss if is_told else f"{loss}: {error}")

    @property
    def _failed(self) -> Counter[Hashable]:
        return self._network.time_outs.of_kind
