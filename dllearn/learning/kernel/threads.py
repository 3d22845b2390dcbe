"""Calls of the compiled kernel side by side. It lets go of Python's lock, so threads reach the other cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from dllearn.learning.kernel import compiled
from reasoning.cores import cores

Item = TypeVar("Item")
T = TypeVar("T")
#: Less work than this is done sooner than it is handed over.
_WORTH_SHARING = 150
_MOST = 4


class Threads:
    def __init__(self) -> None:
        helpers = min(cores(), _MOST) - 1 if compiled.KERNEL else 0
        self._helpers, self._executor = helpers, ThreadPoolExecutor(helpers) if helpers else None

    def map(self, function: Callable[[Item], T], items: Sequence[Item], work: float) -> list[T]:
        if not self._executor or len(items) < 2 or work < _WORTH_SHARING:
            return [function(each) for each in items]
        waiting, done = iter(enumerate(items)), dict[int, T]()

        def drain() -> None:
            for number, each in waiting:
                done[number] = function(each)

        helping = [self._executor.submit(drain) for _ in range(min(self._helpers, len(items) - 1))]
        drain()
        for each in helping:
            if not each.cancel():
                each.result()
        return [done[number] for number in range(len(items))]

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown()
