"""One HTTP exchange with an endpoint: credentials, redirects, the rate, and limits on time and size."""

import re
import time
from base64 import b64encode
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urljoin

import requests
import urllib3
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from extractors.http.credentials import Credentials, check_url, may_send, origin
from extractors.http.failures import CutOffError, IncompleteError, TimedOutError
from extractors.http.network import MAX_REDIRECTS, MAX_REPLY_BYTES, REDIRECTS, Connection, Network
from extractors.http.pace import Pace
from reasoning.errors import InputError, SourceError

#: What may go wrong before a reply is whole.
FAULTS = (requests.RequestException, urllib3.exceptions.HTTPError)


class Response(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes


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


class Transport:
    """A requests session, for keep-alive, gzip and proxies."""

    def __init__(self, url: str, agent: str, network: Network, connection: Connection) -> None:
        self._first_url = self._url = url
        #: For messages: the query string may hold a key.
        self.name = url.partition("?")[0]
        self._network, self._connection = network, connection
        self.pace, self.has_reached = Pace(url, connection.rate_limit), False
        self._auth, self._secrets = _auth(connection.credentials), [each.encode() for each in connection.secrets]
        if credentials := connection.credentials:
            login = f"{credentials.user}:{credentials.secret}"
            self._secrets += [b64encode(login.encode()), credentials.secret.encode()]
        self._session = requests.Session()
        self._session.headers["User-Agent"] = agent

    def close(self) -> None:
        self._session.close()

    def send(self, method: str, form: str, accept: str, timeout: float) -> Response:
        """Redirects are followed by hand, because requests would turn a POST into a GET without the query."""
        url, is_post = self._url, method == "POST"
        own = {"Accept": accept} | ({"Content-Type": "application/x-www-form-urlencoded"} if is_post else {})
        proxy, bundle = self._connection.proxy, self._connection.ca_bundle
        for _ in range(MAX_REDIRECTS):
            trusted = may_send(self._first_url, url)
            self._network.count_request(self.name)
            with (
                self.pace.turn(),
                self._session.request(
                    method,
                    url,
                    data=form if is_post else None,
                    params=None if is_post else form,
                    headers={**(self._connection.headers if trusted else {}), **own},
                    auth=self._auth if trusted else _Header(),
                    allow_redirects=False,
                    stream=True,
                    timeout=(min(10.0, timeout), timeout),
                    proxies={"http": proxy, "https": proxy} if proxy else None,
                    verify=str(bundle) if bundle else True,
                ) as response,
            ):
                self.has_reached = True
                body = self._read(response, time.monotonic() + timeout - response.elapsed.total_seconds())
            if response.status_code not in REDIRECTS or "Location" not in response.headers:
                self._url = url
                return Response(response.status_code, response.headers, body)
            try:
                url = urljoin(url, response.headers["Location"])
                url = url if is_post else re.sub(r"(?<=[?&])(query|default-graph-uri)=[^&]*&?", "", url).rstrip("?&")
                check_url(url)
            except (InputError, ValueError):
                raise SourceError(f"{self.name} redirects to something that is not an http or https URL") from None
        raise SourceError(f"{self.name} redirects in a circle")

    def masked(self, body: bytes) -> bytes:
        """Without the secrets that a server may have echoed."""
        for secret in self._secrets:
            body = body.replace(secret, b"***")
        return body

    def _read(self, response: requests.Response, deadline: float) -> bytes:
        body = bytearray()
        while chunk := response.raw.read1(1 << 16, decode_content=True):
            body += chunk
            if len(body) > MAX_REPLY_BYTES:
                raise IncompleteError(f"{self.name} sent a reply of more than {MAX_REPLY_BYTES >> 20} MB")
            if time.monotonic() > deadline:
                raise requests.ReadTimeout
        return bytes(body)

    def explain(self, error: Exception, timeout: float) -> SourceError:
        """One of FAULTS."""
        if isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError):
            return TimedOutError(f"{self.name} gave no answer within {timeout:g} s")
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
