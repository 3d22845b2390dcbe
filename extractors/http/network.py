"""What the sources of one run share: the cache, the count of requests, and the rules for trying again."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from extractors.http.cache import Cache
from extractors.http.credentials import Credentials, slow_hash
from extractors.http.deadline import ASKING, Deadline
from extractors.http.failures import BudgetSpentError, TimeUpError
from extractors.http.time_outs import TimeOuts
from reasoning.errors import SourceError

BUSY = (429, 502, 503, 504)
REDIRECTS = (301, 302, 303, 307, 308)
MAX_REDIRECTS = 8
MAX_REPLY_BYTES = 256 << 20
#: A server that asks for a longer pause than this, in seconds, is given up on.
MAX_WAIT = 600.0
#: By the reason of a cut: the key that would have avoided it.
BUDGETS = {BudgetSpentError.reason: "fragment.max_requests", TimeUpError.reason: "max_seconds"}


@dataclass(frozen=True)
class Connection:
    """How to reach one source."""

    credentials: Credentials | None = None
    #: Seconds without a complete reply before a request is given up.
    timeout: float = 130.0
    #: How often a failed request is tried again.
    retries: int = 5
    #: Without one, HTTP_PROXY, HTTPS_PROXY and NO_PROXY apply.
    proxy: str | None = field(default=None, repr=False)
    ca_bundle: Path | None = None
    #: An address at which the operator of the server can reach the user.
    contact: str | None = None
    #: Requests a second, for all workers together.
    rate_limit: float | None = None
    #: They go wherever the credentials may. And those parts of them that no message may repeat.
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def headers_identity(self) -> str:
        """Keeps the cache entries of different headers apart."""
        return slow_hash(repr(sorted(self.headers.items()))) if self.headers else ""

    def user_agent(self, library: str) -> str:
        """In the form that Wikimedia's policy asks for: the client, a contact, and the library."""
        return " ".join([f"dllearn/{version('dllearn')}", *([f"({self.contact})"] if self.contact else []), library])


@dataclass
class Network:
    cache: Cache | None = None
    offline: bool = False
    max_requests: int | None = None
    #: How many requests have gone out.
    requests: int = 0
    on_wait: Callable[[str], None] = lambda message: None
    sleep: Callable[[float], None] = time.sleep
    deadline: Deadline = field(default_factory=Deadline)
    time_outs: TimeOuts = field(default_factory=TimeOuts)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def recall(self, key: str) -> Any:
        """Offline, an old answer is better than none."""
        return self.cache.get(key, any_age=self.offline) if self.cache else None

    def remember(self, key: str, value: object) -> None:
        if self.cache:
            self.cache.put(key, value)

    def count_request(self, url: str) -> None:
        """Call before each request."""
        if self.offline:
            raise SourceError(f"{url}: the answer is not in the cache. Run once without `offline` (--offline).")
        self.time_left(url)
        with self._lock:
            if self.max_requests is not None and self.requests >= self.max_requests:
                spent = f"{BudgetSpentError.reason} ({self.max_requests})"
                raise BudgetSpentError(f"{url}: {spent}. Raise fragment.max_requests.")
            self.requests += 1

    def time_left(self, url: str, share: float = ASKING) -> float:
        """Until that share of the run's time has passed. Raises TimeUpError if it has."""
        if (left := self.deadline.left(share)) <= 0:
            raise self.time_up(url)
        return left

    def time_up(self, url: str) -> TimeUpError:
        self.deadline.note_reached()
        return TimeUpError(f"{url}: {TimeUpError.reason} ({self.deadline.seconds:g} s). Raise max_seconds.")

    @contextmanager
    def within(self, run: "Network") -> Iterator[None]:
        """For a source that was opened before a run: meanwhile it keeps that run's time, and reports to it."""
        own = self.deadline, self.time_outs
        self.deadline, self.time_outs = run.deadline, run.time_outs
        try:
            yield
        finally:
            self.deadline, self.time_outs = own

    def wait(self, url: str, seconds: float, share: float = ASKING) -> None:
        if seconds > 0 and seconds >= self.deadline.left(share):
            raise self.time_up(url)
        if seconds >= 1:
            self.on_wait(f"{url} is busy; waiting {seconds:.0f} s")
        self.sleep(seconds)


def pause_after(attempt: int, status: int | None = None, retry_after: str | None = None) -> float:
    """Seconds to wait. Wikidata bans clients that do not keep to Retry-After, and asks for 60 s without one."""
    backoff = min(30.0, 0.1 * 3.0**attempt)
    if retry_after is not None:
        try:
            if retry_after.strip().isdigit():
                return float(retry_after)
            return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
        except (TypeError, ValueError):
            pass
    return 60.0 if status == 429 else backoff
