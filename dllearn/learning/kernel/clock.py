"""The time limit, and the count of work done."""

import time


class OutOfTimeError(Exception):
    """Raised anywhere in a search, and caught where the best so far is kept."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.started = time.perf_counter()
        self.seconds = seconds
        #: How many candidates have been evaluated.
        self.tested = 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def is_up(self) -> bool:
        return self.elapsed > self.seconds

    def tick(self, tested: int = 0) -> None:
        self.tested += tested
        if self.is_up:
            raise OutOfTimeError
