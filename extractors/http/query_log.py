"""The log of queries, which `--debug` shows."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOG = logging.getLogger("dllearn.queries")


@contextmanager
def logged(source: str, purpose: str, query: str) -> Iterator[Callable[[int], None]]:
    """Around one query. Tell what it gives the number of rows."""
    started, rows = time.perf_counter(), list[int]()
    outcome = "interrupted"
    try:
        yield rows.append
        outcome = f"{sum(rows):,} rows"
    except Exception as error:
        outcome = f"failed: {error}"
        raise
    finally:
        LOG.debug("%.3f s to %s at %s, %s\n%s", time.perf_counter() - started, purpose, source, outcome, query)
