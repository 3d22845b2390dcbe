"""The ways in which a query fails, by what the caller can do about each."""

from collections.abc import Sequence

from reasoning.errors import SourceError
from reasoning.model.terms import Row


class IncompleteError(SourceError):
    """No whole answer came. A smaller query may succeed."""


class TimedOutError(IncompleteError):
    """The server ran out of time or memory, or expects to. The same query is not sent again."""


class CutOffError(IncompleteError):
    """The reply ends too early and says nothing of why, so the same query may succeed too."""


class CappedError(IncompleteError):
    """The rows do not fit into as few replies as the caller allows."""

    def __init__(self, message: str, rows: Sequence[Row] = ()) -> None:
        super().__init__(message)
        #: Those that came.
        self.rows = rows


class MalformedError(SourceError):
    """The server does not understand the query."""


class BudgetSpentError(SourceError):
    """No more requests may be made."""

    #: For a cut in the fragment.
    reason = "the request budget is spent"


class TimeUpError(BudgetSpentError):
    reason = "the run's time is up"
