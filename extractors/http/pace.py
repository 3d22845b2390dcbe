"""Keeping to an endpoint's rate, also when several processes or machines ask it.

Whoever is about to send takes the endpoint's lock, and holds it for as long as the others have to wait. So no two
clocks have to agree.
"""

import ipaddress
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from urllib.parse import urlsplit

#: Gives the lock of that name which all workers of a job share.
Locks = Callable[[str], AbstractContextManager[object]]
shared_locks: ContextVar[Locks | None] = ContextVar("shared_locks", default=None)


def _is_near(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_private
    except ValueError:
        return host == "localhost"


class Pace:
    def __init__(self, url: str, rate: float | None) -> None:
        parts = urlsplit(url)
        self._name, self._locks = f"{parts.hostname}-{parts.port}", shared_locks.get()
        self._interval = 1 / rate if rate else 0.0
        #: Public services ask for one request at a time. A stated rate says what this one can take.
        self._one_at_a_time = rate is None and not _is_near(parts.hostname or "")
        self._last = -self._interval

    def held(self) -> AbstractContextManager[object]:
        """No other worker begins a request meanwhile."""
        return self._locks(self._name) if self._locks else nullcontext()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Around one request."""
        with self.held():
            time.sleep(self._interval if self._locks else max(0.0, self._last + self._interval - time.monotonic()))
            self._last = time.monotonic()
            if self._one_at_a_time:
                yield
                return
        yield
