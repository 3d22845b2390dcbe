"""The budget of a search, which counts work, and the clock behind it.

Work is counted in the microseconds that it takes on a quiet machine of today. The count follows from the input alone,
so a search that its budget ends gives the same answer under any load. The clock only ends one that runs late.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTimeError(Exception):
    """Raised anywhere in a search, and caught where the best so far is kept."""


class OverAllowanceError(Exception):
    """One stage has done as much work as it may. The search goes on."""


class Clock:
    def __init__(self, seconds: float, budget: float = math.inf) -> None:
        self.started = time.perf_counter()
        self.seconds, self.budget = seconds, budget
        #: How many candidates have been evaluated.
        self.tested = 0
        self.work, self._allowed = 0.0, math.inf
        #: Whether the clock has ended anything, so that another run may give another answer.
        self.ran_late = False

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def is_up(self) -> bool:
        if self.work > self.budget:
            return True
        self.ran_late |= (is_late := self.elapsed > self.seconds)
        return is_late

    @property
    def is_spent(self) -> bool:
        """Whether the next tick would raise."""
        return self.work > self._allowed or self.is_up

    def tick(self, work: float = 0, tested: int = 0) -> None:
        self.work += work
        self.tested += tested
        if self.is_up:
            raise OutOfTimeError
        if self.work > self._allowed:
            raise OverAllowanceError

    @contextmanager
    def allowing(self, work: float) -> Iterator[None]:
        """The block is left when it has done so much work."""
        outer, self._allowed = self._allowed, min(self._allowed, self.work + work)
        try:
            yield
        except OverAllowanceError:
            if self.work > outer:
                raise
        finally:
            self._allowed = outer
