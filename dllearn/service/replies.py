"""From a job to its response: at once, or as a stream of events."""

import asyncio
import json
from typing import Any

from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from dllearn.service.pool import Job, Pool
from dllearn.service.problems import ProblemError

EVENTS, WARNINGS = "text/event-stream", "Dllearn-Warnings"
#: In seconds. A proxy takes a silent stream for a dead one.
_HEARTBEAT = 15
_LAST = ("result", "error", "cancelled")


class JobResponse(Response):
    """A client that goes away cancels its job."""

    def __init__(self, pool: Pool, job: Job, streams: bool) -> None:
        super().__init__()
        self.pool, self.job, self.streams = pool, job, streams

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            self.pool.cancel(self.job.id)

        watching = asyncio.create_task(watch())
        try:
            if self.streams:
                await self._stream(send)
            else:
                await (await self._whole())(scope, receive, send)
        finally:
            watching.cancel()
            self.pool.cancel(self.job.id)

    async def _whole(self) -> Response:
        while (event := await self.job.events.get())[0] not in _LAST:
            pass
        name, data = event
        if name == "result":
            told = {WARNINGS: json.dumps([each[:300] for each in data.warnings[:8]])} if data.warnings else {}
            return Response(data.content, headers=told, media_type=data.media_type)
        return (data if name == "error" else ProblemError(409, "the job was cancelled")).response()

    async def _stream(self, send: Send) -> None:
        async def write(text: str, more: bool = True) -> None:
            await send({"type": "http.response.body", "body": text.encode(), "more_body": more})

        headers = [(b"content-type", EVENTS.encode()), (b"x-accel-buffering", b"no")]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await write(_event(name := "job", {"id": self.job.id}))
        while name not in _LAST:
            try:
                async with asyncio.timeout(_HEARTBEAT):
                    name, data = await self.job.events.get()
            except TimeoutError:
                await write(":\n\n")
            else:
                await write(_event(name, data), name not in _LAST)


def _event(name: str, data: Any) -> str:
    text = data.content.decode() if name == "result" else data.to_json() if name == "error" else json.dumps(data)
    return f"event: {name}\ndata: {text}\n\n"
