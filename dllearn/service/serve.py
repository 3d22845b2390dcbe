"""The library over HTTP."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any

from dllearn.jobs.spreading import Crew, file_locks
from dllearn.jobs.travelling import can_travel
from dllearn.jobs.worker import Worker
from dllearn.service import warming
from dllearn.service.settings import Door, Setup, is_loopback
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.progress import Progress, silent
from reasoning.cores import cores
from reasoning.errors import InputError
from reasoning.extras import need_extra

TOKEN_VARIABLE = "DLLEARN_SERVICE_TOKEN"
#: Look-ups have a worker of their own, so that no search can hold them up. So many of them may wait.
_LOOKUP_QUEUE = 64


def serve(
    task: TaskLike = None,
    *,
    source: Any = None,
    host: str = "127.0.0.1",
    port: int = 8000,
    token: str | None = None,
    server_names: Iterable[str] = (),
    allow_origins: Iterable[str] = (),
    workers: int | None = None,
    queue: int = 16,
    timeout: float = 120,
    max_rows: int = 100_000,
    memory: int = 2048,
    on_start: Callable[[str, list[str]], None] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> None:
    """Serve the HTTP API and the Navigator until SIGTERM or Ctrl-C. The task is given as for `learn`.

    `on_start` is called with the service's URL and the source's warnings, once it listens.
    """
    for name in ("fastapi", "uvicorn"):
        need_extra("service", name, "the service")
    from dllearn.service.app import Service
    from dllearn.service.pool import Pool
    from dllearn.service.server import Server, listening

    door = _door(host, token or os.environ.get(TOKEN_VARIABLE) or None, server_names, allow_origins)
    limits = ("queue", queue, 0), ("timeout", timeout, 0.1), ("max-rows", max_rows, 1), ("memory", memory, 256)
    for name, value, least in limits:
        if not least <= value < 1 << 40:
            raise InputError(f"--{name} cannot be {value}: it is a number from {least} up")
    loaded = load_task(task, source, keys=keys).with_full_paths()
    size = Crew(workers).workers or max(2, min(cores(), 4))
    if not can_travel(loaded):
        raise InputError("a source or a rule that is a Python object cannot be served. Name a file, a store or a URL.")
    setup = Setup(loaded, timeout, max_rows, memory, door.is_private)
    with ExitStack() as stack:
        listener, first = stack.enter_context(listening(door.host, port)), Worker()
        stack.callback(first.end)
        (progress or silent)("Opening the source")
        about = first.call(warming.describe, setup, on_event=progress or silent)
        searches = Pool(size, queue, timeout, partial(warming.for_jobs, setup))
        lookups = Pool(1, _LOOKUP_QUEUE, timeout, partial(warming.for_lookups, setup), first)
        app = Service(setup, about, searches, lookups, stack.enter_context(file_locks())).app(door)
        url = f"http://{f'[{door.host}]' if ':' in door.host else door.host}:{listener.getsockname()[1]}/"
        Server(app, (searches, lookups), lambda: on_start(url, about["warnings"]) if on_start else None).run_on(
            listener
        )


def _door(host: str, token: str | None, names: Iterable[str], origins: Iterable[str]) -> Door:
    def tidy(given: Iterable[str]) -> tuple[str, ...]:
        return tuple(each.strip().rstrip("/").lower() for each in ([given] if isinstance(given, str) else given))

    door = Door(host.strip("[] ").lower(), token, tidy(names), tidy(origins))
    if not is_loopback(door.host) and token is None:
        raise InputError(
            f"on {host!r} other machines can reach the service, so it needs a token. Set {TOKEN_VARIABLE}."
        )
    if token is not None and not re.fullmatch(r"[!-~]+", token):
        raise InputError("the token may hold only ASCII letters, digits and punctuation")
    for name in door.server_names:
        if not re.fullmatch(r"[\w.-]+", name):
            raise InputError(f"{name!r} is no server name. Write it without scheme and port, as in graph.example.org.")
    for origin in door.origins:
        if not re.fullmatch(r"https?://[\w.:\[\]-]+", origin):
            raise InputError(f"{origin!r} is no origin. Write it as in https://app.example.org.")
    return door
