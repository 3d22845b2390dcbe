"""What a request has to pass before any route sees it."""

import asyncio
import hmac
import re
import socket
from ipaddress import ip_address

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dllearn.service.problems import ProblemError
from dllearn.service.settings import Door, is_loopback

#: In bytes, and in seconds for it to arrive.
MAX_BODY, _PATIENCE = 2 << 20, 30
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, door: Door) -> None:
        self.app, self.door = app, door
        machine = [] if is_loopback(door.host) else [socket.gethostname().lower()]
        self.names = {door.host, *door.server_names, *machine}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        try:
            headers = Headers(scope=scope)
            self._check_host(headers.get("host", ""))
            self._check_origin(headers, scope["path"])
            self._check_token(headers, scope["path"])
            held = [await _body(headers, receive)]
        except ProblemError as problem:
            await problem.response()(scope, receive, with_headers)
            return

        async def again() -> Message:
            return held.pop() if held else await receive()

        await self.app(scope, again, with_headers)

    def _check_host(self, header: str) -> None:
        """Another site can point a name of its own at this address, but it cannot make a browser send the address."""
        found = re.fullmatch(r"(?:\[([^\]]+)\]|([^:]+))(?::[0-9]+)?", header.lower())
        name = found[1] or found[2] if found else ""
        if not (name in self.names or is_loopback(name) or (_is_address(name) and not is_loopback(self.door.host))):
            raise ProblemError(
                400, "this service does not go by that name. Its operator can add one with --server-name."
            )

    def _check_origin(self, headers: Headers, path: str) -> None:
        if (origin := headers.get("origin", "").lower()) in self.door.origins:
            return
        is_other = origin and origin.partition("://")[2] != headers["host"].lower()
        if is_other or (path.startswith("/api/") and headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            raise ProblemError(
                403, "pages of other origins are not served. The operator can allow one with --allow-origin."
            )

    def _check_token(self, headers: Headers, path: str) -> None:
        """The page and the description hold no data."""
        if self.door.token is None or not path.startswith("/api/") or path == "/api/health":
            return
        scheme, _, given = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode(), self.door.token.encode()):
            raise ProblemError(
                401, "send this service's token as `Authorization: Bearer TOKEN`", {"WWW-Authenticate": "Bearer"}
            )


def _is_address(name: str) -> bool:
    try:
        return bool(ip_address(name))
    except ValueError:
        return False


async def _body(headers: Headers, receive: Receive) -> Message:
    body, length = bytearray(), headers.get("content-length", "")
    too_large = ProblemError(413, f"a request may have {MAX_BODY >> 20} MB", {"Connection": "close"})
    if length.isdecimal() and int(length) > MAX_BODY:
        raise too_large
    try:
        async with asyncio.timeout(_PATIENCE):
            while (message := await receive())["type"] == "http.request":
                if len(body := body + message.get("body", b"")) > MAX_BODY:
                    raise too_large
                if not message.get("more_body"):
                    if body and headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
                        raise ProblemError(415, "send the body as `Content-Type: application/json`")
                    return {"type": "http.request", "body": bytes(body)}
    except TimeoutError:
        pass
    raise ProblemError(408, "the request did not arrive whole", {"Connection": "close"})
