"""Fetching Linked Data documents: negotiated, redirected, and politely."""

import re
import ssl
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import urldefrag, urljoin
from urllib.request import getproxies, proxy_bypass

import httpx

from extractors.http.addresses import RefusedError, UnknownHostError, checked_address
from extractors.http.credentials import Origin, check_url, may_send, origin
from extractors.http.network import BUSY, MAX_REDIRECTS, MAX_WAIT, REDIRECTS, Connection, Network, pause_after
from reasoning.errors import InputError

ACCEPT = "text/turtle, application/n-triples;q=0.9, application/rdf+xml;q=0.8, application/ld+json;q=0.6, */*;q=0.1"
MAX_DOCUMENT_BYTES = 32 << 20
#: The seconds between two requests to a host that the user has not named.
DELAY = 0.05
#: After so many documents in a row that it could not deliver, a host is not asked again.
_GIVE_UP = 8


class UnavailableError(Exception):
    """A document cannot be had. The message says why."""

    def __init__(self, reason: str, lasting: bool = False) -> None:
        super().__init__(reason)
        #: Whether the server said so, and would say so again.
        self.lasting = lasting


class DeadLinkError(UnavailableError):
    """Nothing is there. But no server has said so, and so it is not remembered."""


class Fetched(NamedTuple):
    #: Where it was found, as if there were no mirror: the base of its relative IRIs.
    url: str
    media_type: str
    content: bytes
    charset: str | None = None


@dataclass(frozen=True)
class Manners:
    #: By namespace: the mirror that is asked in its place.
    rewrite: Mapping[str, str] = field(default_factory=dict)
    allow_hosts: tuple[str, ...] = ()
    #: At one time, to one host.
    connections: int = 4
    delay: float | None = None
    credentials_url: str | None = None
    #: In place of the limit for a Linked Data document.
    max_bytes: int | None = None


class _Host:
    def __init__(self, client: httpx.Client, connections: int) -> None:
        self.client, self.slots, self.lock = client, threading.Semaphore(connections), threading.Lock()
        self.not_before = 0.0
        self.failures = 0

    def turn(self, delay: float) -> float:
        """Take the next moment at which the host may be asked, and give the seconds until then."""
        with self.lock:
            now = time.monotonic()
            start = max(now, self.not_before)
            self.not_before = start + delay
        return start - now

    def hold(self, seconds: float) -> None:
        with self.lock:
            self.not_before = max(self.not_before, time.monotonic() + seconds)


class Lookups:
    def __init__(self, network: Network, connection: Connection, manners: Manners) -> None:
        for url in (*manners.rewrite.values(), *filter(None, [manners.credentials_url])):
            check_url(url)
        self.network, self.connection, self.manners = network, connection, manners
        self._mirrors = sorted(manners.rewrite.items(), key=lambda entry: -len(entry[0]))
        named = [origin(url) for url in (*manners.rewrite.values(), *filter(None, [manners.credentials_url]))]
        self._allowed = {host.lower() for host in manners.allow_hosts} | {f"{host}:{port}" for _, host, port in named}
        self._hosts: dict[Origin, _Host] = {}
        self._lock = threading.Lock()
        try:
            bundle = connection.ca_bundle
            self._tls = ssl.create_default_context(cafile=bundle) if bundle else httpx.create_ssl_context()
        except OSError as error:
            raise InputError(f"the certificates cannot be read: {error}") from None

    def close(self) -> None:
        for host in self._hosts.values():
            host.client.close()

    def mirrored(self, url: str) -> str:
        return next((mirror + url.removeprefix(space) for space, mirror in self._mirrors if url.startswith(space)), url)

    def identity(self, url: str) -> object:
        """What, beside the URL, decides the answer."""
        credentials = self.connection.credentials
        user = [credentials and credentials.identity, *filter(None, [self.connection.headers_identity])]
        return [ACCEPT, self.mirrored(url), self._mirrors, sorted(self._allowed), *user]

    def fetch(self, url: str) -> Fetched:
        for _ in range(MAX_REDIRECTS):
            target = self.mirrored(url)
            status, headers, content = self._get(target)
            if status == 200:
                media_type, _, more = headers.get("Content-Type", "").lower().partition(";")
                charset = re.search(r'charset="?([a-z0-9._-]+)', more)
                return Fetched(url, media_type.strip(), content, charset[1] if charset else None)
            if status not in REDIRECTS or "Location" not in headers:
                gone = status in (404, 410)
                raise UnavailableError(f"its link is dead ({status})" if gone else f"its server answers {status}", gone)
            try:
                found = urldefrag(urljoin(target, headers["Location"])).url
            except ValueError:
                raise UnavailableError("its server redirects to something that is no URL") from None
            originals = (
                space + found.removeprefix(mirror) for space, mirror in self._mirrors if found.startswith(mirror)
            )
            url = next(originals, found)
        raise UnavailableError("its server redirects in a circle")

    def _proxy(self, url: str) -> str | None:
        scheme, host, _ = origin(url)
        proxies = getproxies()
        return self.connection.proxy or (None if proxy_bypass(host) else proxies.get(scheme) or proxies.get("all"))

    def _host(self, url: str) -> _Host:
        """Each host has a client of its own, so that a connection checked for one name never serves another."""
        with self._lock:
            if origin(url) not in self._hosts:
                headers = {
                    "Accept": ACCEPT,
                    "User-Agent": self.connection.user_agent(f"python-httpx/{httpx.__version__}"),
                }
                proxy, seconds = self._proxy(url), self.connection.timeout
                client = httpx.Client(headers=headers, verify=self._tls, proxy=proxy, timeout=seconds, trust_env=False)
                self._hosts[origin(url)] = _Host(client, self.manners.connections)
            return self._hosts[origin(url)]

    def _get(self, url: str) -> tuple[int, httpx.Headers, bytes]:
        if self.network.offline:
            self.network.count_request(url)
        try:
            address = checked_address(url, self._allowed, proxied=bool(re.match("https?://", url) and self._proxy(url)))
        except UnknownHostError as error:
            raise DeadLinkError(str(error)) from None
        except (RefusedError, ValueError) as error:
            raise UnavailableError(str(error) if isinstance(error, RefusedError) else "its link is no URL") from None
        host, (_, name, port) = self._host(url), origin(url)
        is_named = name in self._allowed or f"{name}:{port}" in self._allowed
        delay = (0 if is_named else DELAY) if self.manners.delay is None else self.manners.delay
        reason = f"{name} has stopped answering"
        with host.slots:
            for attempt in range(self.connection.retries + 1):
                if host.failures >= _GIVE_UP:
                    break
                self.network.wait(name, host.turn(delay))
                self.network.count_request(url)
                try:
                    status, headers, content = self._once(host.client, url, address)
                except (httpx.InvalidURL, UnicodeError):
                    raise UnavailableError("its link is no plain http or https URL") from None
                except httpx.HTTPError as error:
                    slow = isinstance(error, httpx.TimeoutException)
                    reason = f"{name} does not answer in time" if slow else f"the connection to {name} fails"
                    if "CERTIFICATE_VERIFY_FAILED" in str(error):
                        raise UnavailableError(f"the certificate of {name} is not trusted; see `ca_bundle`") from None
                    self.network.sleep(pause_after(attempt) if attempt < self.connection.retries else 0)
                    continue
                if status not in BUSY:
                    host.failures = 0
                    return status, headers, content
                reason = f"{name} stays busy ({status})"
                pause = pause_after(attempt, status, headers.get("Retry-After"))
                if pause > MAX_WAIT:
                    host.failures = _GIVE_UP
                    break
                host.hold(pause)
        host.failures += 1
        raise UnavailableError(reason)

    def _auth(self, url: str) -> tuple[httpx.Auth | None, dict[str, str]]:
        credentials, given_for = self.connection.credentials, self.manners.credentials_url
        if not (given_for and may_send(given_for, url)):
            return None, {}
        headers = dict(self.connection.headers)
        if credentials is None or credentials.scheme == "bearer":
            return None, headers | ({"Authorization": f"Bearer {credentials.secret}"} if credentials else {})
        kind = httpx.DigestAuth if credentials.scheme == "digest" else httpx.BasicAuth
        return kind(credentials.user, credentials.secret), headers

    def _once(self, client: httpx.Client, url: str, address: str | None) -> tuple[int, httpx.Headers, bytes]:
        auth, headers = self._auth(url)
        target, extensions = httpx.URL(url), {}
        if address:
            headers["Host"], extensions["sni_hostname"] = target.netloc.decode(), target.raw_host.decode()
            target = target.copy_with(host=address)
        seconds = min(self.connection.timeout, self.network.time_left(url))
        deadline, content = time.monotonic() + seconds, bytearray()
        with client.stream(
            "GET", target, headers=headers, auth=auth, timeout=seconds, extensions=extensions
        ) as response:
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > (most := self.manners.max_bytes or MAX_DOCUMENT_BYTES):
                    raise UnavailableError(f"its document is larger than {most >> 20} MB")
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("too slow")
        return response.status_code, response.headers, bytes(content)
