"""The cache of what endpoints and Linked Data servers have answered."""

from contextlib import closing
from typing import Any

from extractors.http.cache import Cache


def cache_info() -> dict[str, Any]:
    """The cache's `folder`, its number of `entries`, and its size in `bytes`."""
    with closing(Cache()) as cache:
        return cache.info()


def cache_clear() -> dict[str, Any]:
    """Empty the cache. Gives `cache_info`."""
    with closing(Cache()) as cache:
        cache.clear()
        return cache.info()
