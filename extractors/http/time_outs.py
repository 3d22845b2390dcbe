"""What servers have failed to do within a run, so that they are not burdened with it again."""

from collections import Counter
from collections.abc import Callable, Hashable

from extractors.http.failures import TimedOutError


class TimeOuts:
    def __init__(self, warn: Callable[[str], None] = lambda _: None) -> None:
        self._warn = warn
        self._errors: dict[tuple[str, str], TimedOutError] = {}
        self._told: set[tuple[str, str]] = set()
        #: By a kind of query: how often one has failed that could not be made smaller.
        self.of_kind: Counter[Hashable] = Counter()

    def note(self, server: str, query: str, purpose: str, error: TimedOutError) -> None:
        """No time-out goes untold, even where smaller queries make it good."""
        self._errors[server, query] = error
        if (server, purpose) not in self._told:
            self._told.add((server, purpose))
            self._warn(str(error))

    def check(self, server: str, query: str) -> None:
        """Call before sending it."""
        if error := self._errors.get((server, query)):
            raise TimedOutError(*error.args)
