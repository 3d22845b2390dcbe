"""Reading why a server gave no whole answer. The status alone does not tell: a time-out may look like "busy"."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress

from extractors.dialects import DIALECTS
from extractors.dialects.dialect import Dialect
from extractors.http.failures import IncompleteError, MalformedError, TimedOutError
from extractors.http.network import BUSY
from reasoning.errors import SourceError

_TOO_COSTLY = re.compile("|".join(sign for each in DIALECTS.values() for sign in each.too_costly))
_BROKEN_OFF = re.compile("|".join(sign for each in DIALECTS.values() for sign in each.broken_off))
#: Of a server that no dialect describes.
_TIMED_OUT = re.compile(r"(?<![\w/#:-])(timed?[ -]?out|time limit)\b", re.I)
#: A request that took too long, and a gateway that has stopped waiting, in the standard's numbers and in Cloudflare's.
_GAVE_UP = (408, 504, 524)
_ADVICE = {
    401: " It wants credentials: give the source an `auth` key, and check them.",
    403: " Check the credentials, and give the source a `contact`.",
    404: " Is this the address of the SPARQL endpoint?",
    405: " Is this the address of the SPARQL endpoint?",
}
#: In bytes: how much of an error is read, from each of its ends.
_READ = 1 << 19


def excerpt(text: str) -> str:
    """The start of a server's message, on one line and without the query that it may echo."""
    plain = re.sub(r"<(/?[a-zA-Z][a-zA-Z0-9]*(\s[^>]*)?|![^>]*)>", " ", text[:4000].partition("SPARQL query:")[0])
    return "".join(char for char in " ".join(plain.split()) if char.isprintable())[:300]


def refusal(
    url: str, query: str, dialect: Dialect, status: int, headers: Mapping[str, str], body: bytes
) -> SourceError | None:
    """None for a reply that claims to be whole, and for one that only says "busy"."""
    marks = (each.partial_header for each in DIALECTS.values() if each.partial_header)
    if status == 206 or any(headers.get(name) == value for name, value in marks):
        return TimedOutError(f"{url} ran out of time, and gave only part of an answer")
    if status == 200:
        return None
    # The answer to a failed login may repeat what was sent.
    text = "not allowed" if status in (401, 407) else _said(body, query)
    said = excerpt(text) or "no message"
    if status not in (401, 403, 404, 407):
        if sign := _TOO_COSTLY.search(text):
            own = said if sign[0] in said else excerpt(text[sign.start() :].partition("\n")[0])
            return TimedOutError(f"{url} found it too costly: {own}")
        means_time_out = status == dialect.time_out_status or (status != 400 and _TIMED_OUT.search(text))
        if status in _GAVE_UP or (means_time_out and "Retry-After" not in headers):
            return TimedOutError(f"{url} found it too costly ({status}): {said}")
    if status in (413, 414, 431):
        return IncompleteError(f"{url} found it too long ({status}): {said}")
    kind = MalformedError if status == 400 else SourceError
    return None if status in BUSY else kind(f"{url} answered {status}: {said}.{_ADVICE.get(status, '')}")


def _said(body: bytes, query: str) -> str:
    """Less the echo of the query, whose own words must not pass for the server's."""
    text = (body if len(body) < 2 * _READ else body[:_READ] + body[-_READ:]).decode(errors="replace")
    with suppress(ValueError, AttributeError, RecursionError):
        told = map(json.loads(text).get, ("code", "exception", "message", "detailedMessage", "error"))
        text = ": ".join(map(str, filter(None, told))) or text
    return text.replace(f"SPARQL-QUERY: queryStr={query}", "").replace(query, "")


def broken_off(text: str) -> str | None:
    """What a server has put after the part of an answer, to say that it has given up."""
    return excerpt(text[found.start() :]) if (found := _BROKEN_OFF.search(text)) else None


def row_cap(headers: Mapping[str, str]) -> int | None:
    announced = (headers.get(each.row_cap_header, "") for each in DIALECTS.values() if each.row_cap_header)
    return next((int(cap) for cap in announced if cap.isdigit()), None)
