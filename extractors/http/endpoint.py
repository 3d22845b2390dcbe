"""The SPARQL protocol: one query, one reply."""

import re
import time
from dataclasses import replace
from urllib.parse import urlencode

import requests
from SPARQLWrapper import DIGEST, SPARQLWrapper

from extractors.dialects import DIALECTS
from extractors.dialects.dialect import ANY_SERVER, Dialect
from extractors.http.cache import key_of
from extractors.http.credentials import Credentials, Scheme, check_url
from extractors.http.deadline import ASKING
from extractors.http.failures import CutOffError, IncompleteError, TimedOutError
from extractors.http.network import MAX_WAIT, Connection, Network, pause_after
from extractors.http.query_log import logged
from extractors.http.refusals import refusal
from extractors.http.results import Reply, read_reply
from extractors.http.transport import FAULTS, Response, Transport
from reasoning.errors import SourceError

JSON, XML = "application/sparql-results+json", "application/sparql-results+xml"
#: In bytes. Servers refuse a URL of more than 8 KB, and Virtuoso cuts one of 10 KB short without a word.
_LONGEST_GET = 7500
#: With these a server, or what stands before it, says that it takes no POST.
_NO_POST = (403, 404, 405, 411, 415, 501)
_LACKS_QUERY = re.compile(
    rb"(?i)(missing|no|empty|required)\W+(\w+\W+)?query\b|query\W+(\w+\W+){0,2}(missing|required)"
)


class Endpoint:
    """A SPARQLWrapper says where it is and what to send along. That library's own requests could be neither cached,
    compressed nor kept alive, so they go through a `Transport`.
    """

    def __init__(
        self, wrapper: SPARQLWrapper, network: Network, connection: Connection, dialect: Dialect | None = None
    ) -> None:
        check_url(wrapper.endpoint)
        if wrapper.user and wrapper.passwd:
            scheme: Scheme = "digest" if wrapper.http_auth == DIGEST else "basic"
            connection = replace(connection, credentials=Credentials(scheme, wrapper.user, wrapper.passwd))
        if own := dict(wrapper.customHttpHeaders):
            connection = replace(connection, headers=own, secrets=tuple(str(each) for each in own.values() if each))
        agent = wrapper.agent
        if agent.startswith("sparqlwrapper "):
            agent = connection.user_agent(f"python-requests/{requests.__version__}")
        self._transport = Transport(wrapper.endpoint, agent, network, connection)
        self.network, self.name, self._retries = network, self._transport.name, connection.retries
        self._timeout = wrapper.timeout or connection.timeout
        self._parameters = [(name, value) for name, values in wrapper.parameters.items() for value in values]
        user = connection.credentials and connection.credentials.identity
        self._identity = [wrapper.endpoint, sorted(wrapper.parameters.items()), user, connection.headers_identity]
        #: The moment before which the server has asked not to be sent anything.
        self._not_before = 0.0
        #: What the server has turned out to need, and to be. None until it has replied.
        self._method, self._accept, self._dialect = "POST", JSON, dialect
        self._is_dialect_settled, self._has_answered = dialect is not None, False
        #: Whether it has given the rows of a UNION in another order than that of its sides.
        self.mixes_unions = False

    @staticmethod
    def at(
        url: str, graph: str | None, network: Network, connection: Connection, dialect: Dialect | None = None
    ) -> "Endpoint":
        return Endpoint(SPARQLWrapper(url, defaultGraph=graph), network, connection, dialect)

    def key(self, *parts: object) -> str:
        """A cache key for something that this endpoint told this user."""
        return key_of(self._identity, JSON, *parts)

    def close(self) -> None:
        self._transport.close()

    @property
    def never_cuts(self) -> bool:
        """Whether it is known to give all rows, or else an error."""
        return bool(self._dialect and self._dialect.never_cuts)

    def dialect(self) -> Dialect:
        """As the task sets it, or as the server's replies show. The cache keeps it, since the wording of queries, and
        so their keys, may depend on it. Without a reply so far, it is that of any server.
        """
        if not self._is_dialect_settled:
            stored = self.network.recall(key := self.key("dialect"))
            if stored is None and (self._dialect is not None or not self.network.offline):
                self.network.remember(key, stored := (self._dialect or ANY_SERVER).name)
            self._dialect, self._is_dialect_settled = DIALECTS.get(stored or "", ANY_SERVER), True
        return self._dialect or ANY_SERVER

    def query(
        self, text: str, seconds: float | None = None, purpose: str = "answer a question", share: float = ASKING
    ) -> Reply:
        """Raises IncompleteError where a smaller query might succeed, and SourceError where none would.

        `purpose` completes "the query to …". It is not sent after that `share` of the run's time has passed.
        """
        self.network.time_outs.check(self.name, text)
        self.network.time_left(self.name, share)
        try:
            with logged(self.name, purpose, text) as note_rows:
                reply = self._persistently(text, min(self._timeout, seconds or self._timeout), share)
                note_rows(len(reply.rows))
        except SourceError as error:
            if self._transport.has_reached or isinstance(error, TimedOutError):
                error.args = (f"the query to {purpose} failed: {error}",)
            if isinstance(error, TimedOutError):
                self.network.time_outs.note(self.name, text, purpose, error)
            raise
        return reply

    def _persistently(self, text: str, patience: float, share: float) -> Reply:
        """Tries again where the fault lay not with the query."""
        attempt = 0
        if (pause := self._not_before - time.monotonic()) > 0:
            self._pause(pause, share)
        while True:
            status, retry_after = None, None
            timeout = min(patience, self.network.time_left(self.name, share))
            try:
                status, headers, _ = response = self._negotiated(text, timeout)
                retry_after = headers.get("Retry-After")
                if reply := self._read(text, response):
                    return reply
                failure = SourceError(f"{self.name} stays busy or unavailable (it answers {status})")
            except CutOffError as error:
                failure = error
            except FAULTS as error:
                failure = self._transport.explain(error, timeout)
                if timeout < patience and self.network.deadline.left(share) < 0.05:
                    raise self.network.time_up(self.name) from None
                if isinstance(failure, TimedOutError):
                    raise failure from None
            pause = pause_after(attempt, status, retry_after)
            # A server that never answered is probably not there.
            is_last = attempt >= min(self._retries, self._retries if self._transport.has_reached else 1)
            if (status == 429 or retry_after) and (is_last or pause > min(MAX_WAIT, self.network.deadline.left(share))):
                self._not_before = time.monotonic() + pause
            if is_last and pause <= MAX_WAIT:
                raise failure
            self._pause(pause, share)
            attempt += 1

    def _negotiated(self, text: str, timeout: float) -> Response:
        """By a form POST and in JSON, which nearly every server takes; and else by GET, or in XML, from then on."""
        form = urlencode([*self._parameters, ("query", text)], safe="/")
        if self._method == "GET" and len(form) > _LONGEST_GET:
            raise IncompleteError(f"{self.name} takes only GET requests, for which it is too long")
        response = self._transport.send(self._method, form, self._accept, timeout)
        if response.status == 406 and self._accept == JSON:
            self._accept = XML
            return self._negotiated(text, timeout)
        refuses = response.status in _NO_POST or (response.status == 400 and _LACKS_QUERY.search(response.body[:300]))
        if refuses and self._method == "POST" and not self._has_answered:
            probe = urlencode([*self._parameters, ("query", "ASK {}")], safe="/")
            if self._transport.send("GET", probe, self._accept, timeout).status in (200, 406):
                self._method = "GET"
                return self._negotiated(text, timeout)
        self._has_answered |= response.status == 200
        return response

    def _read(self, text: str, response: Response) -> Reply | None:
        """None if the server is busy."""
        status, headers, body = response
        if not self._is_dialect_settled and not (self._dialect and self._dialect.name):
            self._dialect = next((each for each in DIALECTS.values() if each.has_signed(headers)), ANY_SERVER)
        masked = self._transport.masked
        if error := refusal(
            self.name, text, self._dialect or ANY_SERVER, status, headers, body if status == 200 else masked(body)
        ):
            if retry_after := headers.get("Retry-After"):
                self._not_before = time.monotonic() + pause_after(0, status, retry_after)
            raise error
        return read_reply(self.name, headers, body, masked) if status == 200 else None

    def _pause(self, seconds: float, share: float) -> None:
        if seconds > MAX_WAIT:
            raise SourceError(f"{self.name} asks for a pause of {seconds:.0f} s. Try again then.")
        with self._transport.pace.held():
            self.network.wait(self.name, seconds, share)
