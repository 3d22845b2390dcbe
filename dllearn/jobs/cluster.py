"""Jobs on the workers of a Dask scheduler."""

import time
from asyncio import CancelledError
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError as FuturesCancelled
from contextlib import AbstractContextManager, contextmanager
from importlib.metadata import version
from typing import Any, TypeVar

from dllearn.jobs.worker import WorkerError, attempt
from reasoning.errors import DllearnError, InputError, SourceError
from reasoning.extras import need_extra

Item = TypeVar("Item")
T = TypeVar("T")
#: In seconds: for the scheduler to answer, and for it to have a worker.
_CONNECTING, _WITHOUT_WORKERS = 10, 60


def _lock(name: str) -> AbstractContextManager[object]:
    """It is held on a lease, which runs out when its worker dies."""
    from distributed import Lock

    lock: AbstractContextManager[object] = Lock(f"dllearn-{name}")
    return lock


def _run(function: Callable[[Item], T], item: Item, expected: str) -> T | DllearnError:
    if version("dllearn") != expected:
        return SourceError(
            f"a worker has dllearn {version('dllearn')}, but this is {expected}. Install the same on all."
        )
    return attempt(function, item, _lock)


@contextmanager
def connected(address: str) -> Iterator[Any]:
    need_extra("cluster", "distributed", "a scheduler")
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECTING, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{address!r} is no address of a scheduler, such as tcp://host:8786: {error}") from None
    except OSError:
        raise SourceError(f"cannot reach the scheduler {address}. Start one with `dask scheduler`.") from None
    with client, client.as_current():
        yield client


def cluster_size(address: str) -> int:
    with connected(address) as client:
        return len(client.nthreads())


def on_cluster(
    function: Callable[[Item], T], items: Sequence[Item], address: str
) -> Generator[tuple[int, T | DllearnError], None, None]:
    """The scheduler gives a dead worker's items to another."""
    with connected(address) as client:
        from distributed import wait

        own = version("dllearn")
        # Dask would look for tasks inside a tuple or a list, so the arguments travel in a function.
        numbers = {
            client.submit(_Job(function, item, own), pure=False, priority=-number): number
            for number, item in enumerate(items)
        }
        manned = time.monotonic()
        while numbers:
            try:
                done = wait(list(numbers), timeout=2, return_when="FIRST_COMPLETED").done
            except TimeoutError:
                manned = time.monotonic() if _has_workers(client, address) else manned
                if time.monotonic() - manned > _WITHOUT_WORKERS:
                    raise SourceError(
                        f"the scheduler {address} has no workers. Start some with `dask worker {address}`."
                    ) from None
                continue
            except (OSError, CancelledError, FuturesCancelled):
                raise SourceError(f"the scheduler {address} has gone away") from None
            for future in done:
                yield numbers.pop(future), _outcome(future, address)


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except (OSError, AttributeError):
        raise SourceError(f"the scheduler {address} has gone away") from None


def _outcome(future: Any, address: str) -> Any:
    if future.status == "cancelled":
        raise SourceError(f"the scheduler {address} has gone away")
    try:
        return future.result()
    except Exception as error:
        return WorkerError(f"the cluster could not run it ({type(error).__name__}: {error})")


class _Job:
    def __init__(self, function: Callable[[Any], object], item: object, expected: str) -> None:
        self.arguments = function, item, expected

    def __call__(self) -> object:
        return _run(*self.arguments)
