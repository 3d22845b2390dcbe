"""A process that runs functions of dllearn's, one at a time, and can be ended at any moment.

It is started afresh and not forked, and imports nothing of the caller's program, so that needs no `__main__` guard.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from extractors.http.pace import Locks, shared_locks
from reasoning.errors import DllearnError

T = TypeVar("T")
_START = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from dllearn.jobs.worker import serve; serve()"
_channel: IO[bytes] | None = None
_sending = threading.Lock()


class WorkerError(DllearnError):
    """The process ended, or the function failed in a way that is a fault of dllearn's."""


class Worker:
    def __init__(self) -> None:
        # There is a process for each core, so the numerical libraries must not start a thread for each too.
        environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        command = [sys.executable, "-c", _START, json.dumps(sys.path)]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self, function: Callable[..., T], *arguments: Any, on_event: Callable[[Any], object] = lambda event: None
    ) -> T:
        process = self._process
        assert process.stdin and process.stdout
        try:
            _write(process.stdin, (function, arguments))
            while (message := pickle.load(process.stdout))[0] == "event":
                on_event(message[1])
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.end()
            raise WorkerError(f"its process ended unexpectedly (status {process.returncode})") from None
        if message[0] == "error":
            raise message[1]
        result: T = message[1]
        return result

    def kill(self) -> None:
        """From any thread. A call that is under way raises WorkerError."""
        self._process.kill()

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                stream and stream.close()


def _write(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def emit(event: object) -> None:
    """From a function in a worker to its caller's `on_event`. Anywhere else it does nothing."""
    if _channel is not None:
        with _sending:
            _write(_channel, ("event", event))


def as_error(error: Exception) -> DllearnError:
    """In a form that can travel between processes."""
    from reasoning.errors import InputError, SourceError

    kind = next((each for each in (InputError, SourceError) if isinstance(error, each)), None)
    return kind(str(error)) if kind else WorkerError(f"dllearn failed unexpectedly ({type(error).__name__}: {error})")


def attempt(function: Callable[[Any], T], item: object, locks: Locks | None) -> T | DllearnError:
    try:
        return under_locks(locks, function, item)
    except Exception as error:
        return as_error(error)


def under_locks(locks: Locks | None, function: Callable[..., T], *arguments: Any) -> T:
    """All who are given the same locks share each endpoint's rate limit."""
    token = shared_locks.set(locks)
    try:
        return function(*arguments)
    finally:
        shared_locks.reset(token)


def serve() -> None:
    global _channel
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to deal with.
    _channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    calls: SimpleQueue[tuple[Callable[..., object], tuple[object, ...]]] = SimpleQueue()

    def listen() -> None:
        """In a thread, so that a caller's death ends the work at once."""
        try:
            with os.fdopen(os.dup(0), "rb") as incoming:
                while True:
                    calls.put(pickle.load(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = calls.get()
        try:
            message = "result", function(*arguments)
        except Exception as error:
            message = "error", as_error(error)
        with _sending:
            _write(_channel, message)
