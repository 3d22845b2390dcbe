"""The time that a run has in all, and how its stages share it."""

import math
import time
from collections.abc import Callable

#: Shares of the whole time. By then the fragment stops growing; the search ends; and no more is asked of a server.
FETCHING, SEARCHING, ASKING = 0.5, 0.75, 0.95


class Deadline:
    def __init__(
        self, seconds: float | None = None, warn: Callable[[str], None] = lambda _: None, fetching: float = FETCHING
    ) -> None:
        self.seconds, self._fetching, self._warn = seconds, fetching, warn
        self.restart()

    def restart(self) -> None:
        self._started, self.was_reached = time.monotonic(), False

    def share(self, is_essential: bool) -> float:
        """Until when something may be fetched for a fragment."""
        return ASKING if is_essential else self._fetching

    def left(self, share: float = ASKING) -> float:
        """The seconds until that share of the time has passed."""
        return math.inf if self.seconds is None else self._started + share * self.seconds - time.monotonic()

    def note_reached(self) -> None:
        """For whoever leaves something undone because of it."""
        self.was_reached = True
        self._warn(f"work was left undone to keep within max_seconds ({self.seconds:g}); this is the best so far")
