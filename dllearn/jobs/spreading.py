"""One function over many items, each failing on its own."""

import re
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any, TypeVar

from dllearn.jobs.worker import Worker, as_error, attempt
from extractors.http.pace import Locks
from reasoning.cores import cores
from reasoning.errors import DllearnError, InputError

Item = TypeVar("Item")
T = TypeVar("T")


@dataclass(frozen=True)
class Crew:
    """Who does the work."""

    #: Processes on this machine; by default one for each core. With one, it is the caller's own.
    workers: int | None = None
    #: The address of a Dask scheduler, whose workers are used instead.
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError(f"the number of workers cannot be {self.workers}")
        if self.workers and self.scheduler:
            raise InputError("give either a number of local workers or a scheduler, which has its own")


def spread(
    function: Callable[[Item], T], items: Sequence[Item], crew: Crew
) -> Generator[tuple[int, T | DllearnError], None, None]:
    """Each item's number and its result or error, as they finish. Closing the iterator ends the work."""
    if crew.scheduler:
        from dllearn.jobs.cluster import on_cluster

        return on_cluster(function, items, crew.scheduler)
    workers = min(crew.workers or cores(), len(items))
    if workers > 1:
        return _in_processes(function, items, workers)
    return ((number, attempt(function, item, None)) for number, item in enumerate(items))


@contextmanager
def file_locks() -> Iterator[Locks]:
    with tempfile.TemporaryDirectory(prefix="dllearn-", ignore_cleanup_errors=True) as folder:
        yield partial(_file_lock, folder)


def _file_lock(folder: str, name: str) -> AbstractContextManager[object]:
    from filelock import FileLock

    return FileLock(Path(folder) / re.sub(r"[^\w.-]", "_", name)).acquire(poll_interval=0.005)


def _in_processes(
    function: Callable[[Item], T], items: Sequence[Item], size: int
) -> Generator[tuple[int, T | DllearnError], None, None]:
    waiting: SimpleQueue[int] = SimpleQueue()
    finished: SimpleQueue[tuple[int, Any]] = SimpleQueue()
    for number in range(len(items)):
        waiting.put(number)
    stopped = Event()

    def work(slot: int, locks: Locks) -> None:
        with suppress(Empty):
            while not stopped.is_set():
                number = waiting.get_nowait()
                try:
                    if not workers[slot].is_alive:
                        workers[slot] = Worker()
                    outcome = None if stopped.is_set() else workers[slot].call(attempt, function, items[number], locks)
                    finished.put((number, outcome))
                except Exception as error:
                    finished.put((number, error if isinstance(error, DllearnError) else as_error(error)))
        workers[slot].end()

    with file_locks() as locks:
        workers = [Worker() for _ in range(size)]
        threads = [Thread(target=work, args=(slot, locks), daemon=True) for slot in range(size)]
        try:
            for thread in threads:
                thread.start()
            for _ in items:
                yield finished.get()
        finally:
            stopped.set()
            for worker in workers:
                worker.kill()
            for thread in threads:
                thread.join()
