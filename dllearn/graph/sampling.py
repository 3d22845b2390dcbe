"""An order of names that looks random, and depends on nothing but the names and a seed."""

import hashlib
import heapq
from collections.abc import Iterable
from functools import lru_cache, partial


@lru_cache(maxsize=1 << 18)
def shuffled(name: str, seed: int) -> str:
    """The name's place in that order. A server gives the same for MD5(CONCAT("seed ", STR(?x)))."""
    return hashlib.md5(f"{seed} {name}".encode(errors="replace"), usedforsecurity=False).hexdigest()


def in_random_order(names: Iterable[str], seed: int, most: int | None = None) -> list[str]:
    place = partial(shuffled, seed=seed)
    return sorted(names, key=place) if most is None else heapq.nsmallest(most, names, key=place)
