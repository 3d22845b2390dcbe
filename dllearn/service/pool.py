"""A fixed number of worker processes, and a bounded queue before them."""

import asyncio
import math
import secrets
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from dllearn.jobs.worker import Worker
from dllearn.service.problems import ProblemError, of_error
from reasoning.errors import DllearnError

#: A cancelled job may take so many seconds to end by itself. After that its process goes, with all that it has loaded.
GRACE = 1.0
Call = Callable[[], Any]


class Job:
    """`events` has (name, data). The last is "result", "error" or "cancelled", and `over` gets its data."""

    def __init__(self, call: Call) -> None:
        self.call, self.id = call, secrets.token_urlsafe(16)
        self.events: asyncio.Queue[tuple[str, Any]] = asyncio.Queue()
        self.over: asyncio.Future[Any] = asyncio.get_running_loop().create_future()

    def tell(self, event: tuple[str, Any]) -> None:
        if not self.over.done():
            self.events.put_nowait(event)

    def end(self, name: str, data: Any) -> None:
        self.tell((name, data))
        if not self.over.done():
            self.over.set_result(data)


class Pool:
    def __init__(self, size: int, queue: int, timeout: float, prepare: Call, first: Worker | None = None) -> None:
        """Each new worker runs `prepare` before it takes a job."""
        self.size, self.queue, self.timeout, self._prepare = size, queue, timeout, prepare
        self._spare = [first] if first else []
        self._waiting: deque[Job] = deque()
        self._running: set[Job] = set()
        self._arrival = asyncio.Event()
        self._threads = ThreadPoolExecutor(size)
        self._slots: list[asyncio.Task[None]] = []
        self._ready, self._usual_seconds = 0, 1.0

    def start(self) -> None:
        self._slots = [asyncio.create_task(self._slot()) for _ in range(self.size)]

    async def close(self) -> None:
        slots, self._slots = self._slots, []
        for job in (*self._waiting, *self._running):
            job.end("error", ProblemError(503, "the service is shutting down"))
        for slot in slots:
            slot.cancel()
        await asyncio.gather(*slots, return_exceptions=True)
        self._threads.shutdown()

    def state(self) -> dict[str, int]:
        return {"size": self.size, "ready": self._ready, "busy": len(self._running), "waiting": len(self._waiting)}

    def submit(self, call: Call) -> Job:
        if not self._slots:
            raise ProblemError(503, "the service is shutting down")
        if len(self._waiting) + len(self._running) >= self.size + self.queue:
            wait = math.ceil(self._usual_seconds * max(1, len(self._waiting)) / self.size)
            raise ProblemError(429, "all workers are busy, and the queue is full", {"Retry-After": str(min(wait, 60))})
        self._waiting.append(job := Job(call))
        self._arrival.set()
        return job

    def cancel(self, job_id: str) -> bool:
        for job in (*self._waiting, *self._running):
            if job.id == job_id and not job.over.done():
                job.end("cancelled", {})
                with suppress(ValueError):
                    self._waiting.remove(job)
                return True
        return False

    async def _slot(self) -> None:
        while True:
            worker = self._spare.pop() if self._spare else Worker()
            try:
                with suppress(DllearnError):  # Each job will meet the same error, and report it.
                    await self._call(worker, self._prepare, lambda event: None)
                self._ready += 1
                try:
                    await self._work(worker)
                finally:
                    self._ready -= 1
            finally:
                worker.end()

    async def _work(self, worker: Worker) -> None:
        """Until the worker has to be replaced."""
        was_alive = worker.is_alive
        while True:
            while not self._waiting:
                self._arrival.clear()
                await self._arrival.wait()
            if was_alive and not worker.is_alive:  # One that never lived fails a job, so that the fault is seen.
                return
            self._running.add(job := self._waiting.popleft())
            try:
                if not await self._run(worker, job):
                    return
            finally:
                self._running.remove(job)

    def _call(self, worker: Worker, call: Call, on_event: Callable[[Any], object]) -> asyncio.Future[Any]:
        return asyncio.get_running_loop().run_in_executor(self._threads, partial(worker.call, call, on_event=on_event))

    async def _run(self, worker: Worker, job: Job) -> bool:
        """Says whether the worker can go on."""
        started = time.monotonic()
        loop = asyncio.get_running_loop()
        outcome = self._call(worker, job.call, lambda event: loop.call_soon_threadsafe(job.tell, event))
        try:
            await asyncio.wait([outcome, job.over], timeout=self.timeout, return_when=asyncio.FIRST_COMPLETED)
            if job.over.done():
                await asyncio.wait([outcome], timeout=GRACE)
            if not outcome.done():
                job.end(
                    "error", ProblemError(504, f"the job was stopped at this service's limit of {self.timeout:g} s")
                )
                return False
            job.end("result", outcome.result())
        except DllearnError as error:
            job.end("error", of_error(error))
        finally:
            outcome.cancel()
            self._usual_seconds += (time.monotonic() - started - self._usual_seconds) / 8
        return worker.is_alive
