"""The SPARQL protocol: one query, one reply."""

import copy
import re
import time
from base64 import b64encode
from typing import Any, NamedTuple
from urllib.parse import urljoin

import requests
import urllib3
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth
from SPARQLWrapper import DIGEST, JSON, POST, URLENCODED, SPARQLWrapper

from extractors.http.cache import key_of
from extractors.http.credentials import Credentials, check_url, may_send, origin, slow_hash
from extractors.http.network import (
    BUSY,
    MAX_REDIRECTS,
    MAX_REPLY_BYTES,
    MAX_WAIT,
    REDIRECTS,
    Connection,
    Network,
    pause_after,
)
from extractors.http.pace import Pace
from extractors.http.results import CutOffError, IncompleteError, read_reply, row_cap
from reasoning.errors import InputError, SourceError
from reasoning.model.terms import Row

ACCEPT = "application/sparql-results+json"


class Reply(NamedTuple):
    rows: list[Row]
    #: The row cap that the server announced with this reply.
    cap: int | None


class _Header(AuthBase):
    """Given even when empty, since requests would otherwise take credentials from ~/.netrc."""

    def __init__(self, value: str | None = None) -> None:
        self._value = value

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._value:
            request.headers["Authorization"] = self._value
        return request


def _auth(credentials: Credentials | None) -> AuthBase:
    if credentials is None or credentials.scheme == "bearer":
        return _Header(f"Bearer {credentials.secret}" if credentials else None)
    if credentials.scheme == "digest":
        return HTTPDigestAuth(credentials.user, credentials.secret)
    return HTTPBasicAuth(credentials.user.encode(), credentials.secret.encode())


class Endpoint:
    """SPARQLWrapper builds each request. A requests session sends it, for keep-alive, gzip and proxies."""

    def __init__(self, wrapper: SPARQLWrapper, network: Network, connection: Connection) -> None:
        check_url(wrapper.endpoint)
        self.network, self._connection = network, connection
        self._first_url = self._url = wrapper.endpoint
        #: For messages: the query string may hold a key.
        self.name = self._url.partition("?")[0]
        credentials = connection.credentials
        if wrapper.user and wrapper.passwd:
            credentials = Credentials(
                "digest" if wrapper.http_auth == DIGEST else "basic", wrapper.user, wrapper.passwd
            )
        self._auth = _auth(credentials)
        self._secrets = [str(value).encode() for value in wrapper.customHttpHeaders.values() if value]
        if credentials:
            login = f"{credentials.user}:{credentials.secret}"
            self._secrets += [b64encode(login.encode()), credentials.secret.encode()]
        #: The moment before which the server has asked not to be sent anything.
        self._not_before = 0.0
        self._timeout = wrapper.timeout or connection.timeout
        self._private_headers = dict(wrapper.customHttpHeaders)
        self._wrapper = _builder(wrapper)
        self._session = requests.Session()
        agent = wrapper.agent if not wrapper.agent.startswith("sparqlwrapper ") else connection.user_agent
        self._session.headers.update({"User-Agent": agent, "Accept": ACCEPT})
        private = slow_hash(repr(sorted(self._private_headers.items()))) if self._private_headers else ""
        self._identity = [self._url, sorted(wrapper.parameters.items()), credentials and credentials.identity, private]
        self._reached = False
        self._pace = Pace(self._url, connection.rate_limit)

    @staticmethod
    def at(url: str, graph: str | None, network: Network, connection: Connection) -> "Endpoint":
        wrapper = SPARQLWrapper(url)
        if graph:
            wrapper.addParameter("default-graph-uri", graph)
        return Endpoint(wrapper, network, connection)

    def key(self, *parts: object) -> str:
        """A cache key for something that this endpoint told this user."""
        return key_of(self._identity, ACCEPT, *parts)

    def close(self) -> None:
        self._session.close()

    def query(self, text: str, seconds: float | None = None) -> Reply:
        """Raises IncompleteError where a smaller query might succeed, and SourceError where none would."""
        timeout = min(self._timeout, seconds or self._timeout)
        self._wrapper.queryString = text  # `setQuery` would scan it all for its form, which is slow.
        built = self._wrapper._createRequest()
        attempt = 0
        if (pause := self._not_before - time.monotonic()) > 0:
            self._pause(pause)
        while True:
            status, retry_after = None, None
            try:
                status, headers, body = self._follow(built.data, timeout)
                if status not in BUSY:
                    if status != 200 or not body.lstrip().startswith(b"{"):  # It will be quoted in a message.
                        for secret in self._secrets:
                            body = body.replace(secret, b"***")
                    return Reply(read_reply(self.name, status, headers, body), row_cap(headers))
                retry_after = headers.get("Retry-After")
                kind = IncompleteError if status == 504 and attempt else SourceError
                failure: SourceError = kind(f"{self.name} stays busy or unavailable (it answers {status})")
            except CutOffError as error:
                failure = error
            except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
                failure = self._explain(error, timeout)
            pause = pause_after(attempt, status, retry_after)
            # What is too costly is for the caller to split, and a server that never answered is probably not there.
            patient = status in BUSY or self._reached
            costly = isinstance(failure, IncompleteError) and not isinstance(failure, CutOffError)
            limit = 0 if costly else self._connection.retries if patient else 1
            if attempt >= min(limit, self._connection.retries) or pause > MAX_WAIT:
                if status == 429 or retry_after:
                    self._not_before = time.monotonic() + pause
                if pause <= MAX_WAIT:
                    raise failure
            self._pause(pause)
            attempt += 1

    def _pause(self, seconds: float) -> None:
        if seconds > MAX_WAIT:
            raise SourceError(f"{self.name} asks for a pause of {seconds:.0f} s. Try again then.")
        with self._pace.held():
            self.network.wait(self.name, seconds)

    def _follow(self, form: Any, timeout: float) -> tuple[int, Any, bytes]:
        """Redirects are followed by hand, because requests would turn the POST into a GET without the query."""
        url = self._url
        for _ in range(MAX_REDIRECTS):
            trusted = may_send(self._first_url, url)
            self.network.count_request(self.name)
            proxy, bundle = self._connection.proxy, self._connection.ca_bundle
            with (
                self._pace.turn(),
                self._session.post(
                    url,
                    data=form,
                    headers={
                        **(self._private_headers if trusted else {}),
                        "Content-Type": "application/x-www-form-urlencoded",
                        "Accept": ACCEPT,
                    },
                    auth=self._auth if trusted else _Header(),
                    allow_redirects=False,
                    stream=True,
                    timeout=(min(10.0, timeout), timeout),
                    proxies={"http": proxy, "https": proxy} if proxy else None,
                    verify=str(bundle) if bundle else True,
                ) as response,
            ):
                self._reached = True
                body = self._read(response, time.monotonic() + timeout - response.elapsed.total_seconds())
            if response.status_code not in REDIRECTS or "Location" not in response.headers:
                self._url = url
                return response.status_code, response.headers, body
            try:
                url = urljoin(url, response.headers["Location"])
                check_url(url)
            except (InputError, ValueError):
                raise SourceError(f"{self.name} redirects to something that is not an http or https URL") from None
        raise SourceError(f"{self.name} redirects in a circle")

    def _read(self, response: requests.Response, deadline: float) -> bytes:
        body = bytearray()
        while chunk := response.raw.read1(1 << 16, decode_content=True):
            body += chunk
            if len(body) > MAX_REPLY_BYTES:
                raise IncompleteError(f"{self.name} sent a reply of more than {MAX_REPLY_BYTES >> 20} MB")
            if time.monotonic() > deadline:
                raise requests.ReadTimeout
        return bytes(body)

    def _explain(self, error: Exception, timeout: float) -> SourceError:
        if isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError):
            return IncompleteError(f"{self.name} gave no answer within {timeout:g} s")
        if isinstance(error, requests.exceptions.SSLError):
            return SourceError(
                f"{self.name}: TLS failed. If a private authority signed it, give the source a `ca_bundle`."
            )
        if isinstance(error, requests.exceptions.ProxyError):
            return SourceError(f"{self.name}: the proxy cannot be reached, or refuses the connection")
        if isinstance(error, urllib3.exceptions.ProtocolError | urllib3.exceptions.DecodeError):
            return CutOffError(f"{self.name} broke off its answer")
        # The library's own text would repeat the URL with its query string.
        cause = re.search(r"\[(?:Errno|WinError) -?\d+\] ([\w ]+)", str(error))
        reason = "it timed out" if isinstance(error, requests.Timeout) else "the connection was closed"
        if "NameResolutionError" in str(error):
            reason = f"the host {origin(self._url)[1]} is unknown"
        elif cause:
            reason = cause[1].lower()
        return SourceError(f"cannot reach {self.name}: {reason}. Check the address and your connection.")


def _builder(wrapper: SPARQLWrapper) -> SPARQLWrapper:
    """A copy that builds form POSTs. Those are what every server takes."""
    builder = copy.copy(wrapper)
    builder.parameters = copy.deepcopy(wrapper.parameters)
    builder.setQuery("ASK {}")  # Whatever it was set to, it now sends no update.
    builder.setMethod(POST)
    builder.setRequestMethod(URLENCODED)
    builder.setReturnFormat(JSON)
    builder.setOnlyConneg(True)
    builder.user = builder.passwd = None  # For digest it would install an opener for the whole process.
    return builder
