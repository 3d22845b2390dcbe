"""Listening, and shutting down."""

import signal
import socket
import threading
from collections.abc import Callable, Sequence

import uvicorn
from starlette.types import ASGIApp

from dllearn.service.pool import Pool
from reasoning.errors import InputError


def listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).partition(" (while")[0]
        raise InputError(
            f"cannot listen on {host} port {port}: {reason}. Choose another with --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Or each kept connection waits 40 ms for a reply.
    return listener


class Server(uvicorn.Server):
    def __init__(self, app: ASGIApp, pools: Sequence[Pool], on_start: Callable[[], None]) -> None:
        config = uvicorn.Config(
            app, log_level="warning", lifespan="off", ws="none", server_header=False, timeout_graceful_shutdown=5
        )
        super().__init__(config)
        self.pools, self.on_start = pools, on_start

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        for pool in self.pools:
            pool.start()
        await super().startup(sockets)
        self.on_start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """The jobs end first, so that each client gets an answer and no connection has to be waited for."""
        for pool in self.pools:
            await pool.close()
        await super().shutdown(sockets)

    def run_on(self, listener: socket.socket) -> None:
        """uvicorn raises the signal again when it has shut down. SIGTERM is then no reason to die."""
        if threading.current_thread() is not threading.main_thread():
            self.run([listener])
            return
        before = signal.signal(signal.SIGTERM, lambda *_: None)
        try:
            self.run([listener])
        finally:
            signal.signal(signal.SIGTERM, before)
