"""What the sources of one run share: the cache, the count of requests, and the rules for trying again."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from extractors.http.cache import Cache
from extractors.http.credentials import Credentials
from reasoning.errors import SourceError

BUSY = (429, 502, 503, 504)
REDIRECTS = (301, 302, 303, 307, 308)
MAX_REDIRECTS = 8
MAX_REPLY_BYTES = 256 << 20
#: A server that asks for a longer pause than this, in seconds, is given up on.
MAX_WAIT = 600.0
SPENT = "the request budget is spent"


class BudgetSpentError(SourceError):
    """No more requests may be made."""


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

    @property
    def user_agent(self) -> str:
        return f"dllearn/{version('dllearn')}" + (f" ({self.contact})" if self.contact else "")


@dataclass
class Network:
    cache: Cache | None = None
    offline: bool = False
    max_requests: int | None = None
    #: How many requests have gone out.
    requests: int = 0
    on_wait: Callable[[str], None] = lambda message: None
    sleep: Callable[[float], None] = time.sleep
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
            raise SourceError(f"{url}: the answer is not in the cache. Run once without --offline.")
        with self._lock:
            if self.max_requests is not None and self.requests >= self.max_requests:
                raise BudgetSpentError(f"{url}: {SPENT} ({self.max_requests}). Raise fragment.max_requests.")
            self.requests += 1

    def wait(self, url: str, seconds: float) -> None:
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
