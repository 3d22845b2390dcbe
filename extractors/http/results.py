"""Reading SPARQL JSON results, and telling whole ones from those that only look whole."""

import json
import re
from collections.abc import Mapping
from typing import Any

from extractors.dialects import DIALECTS
from reasoning.errors import SourceError
from reasoning.model.terms import Literal, Row, Term
from reasoning.model.vocabulary import LANG_STRING, STRING


class IncompleteError(SourceError):
    """The server ran out of time, or its answer was cut. A smaller query may succeed."""


class CutOffError(IncompleteError):
    """The reply ends too early and says nothing of why, so the same query may succeed too."""


def excerpt(text: str) -> str:
    """The start of a server's message, on one line and without the query that it may echo."""
    plain = re.sub(r"<(/?[a-zA-Z][a-zA-Z0-9]*(\s[^>]*)?|![^>]*)>", " ", text[:4000].partition("SPARQL query:")[0])
    return "".join(char for char in " ".join(plain.split()) if char.isprintable())[:300]


def read_reply(url: str, status: int, headers: Mapping[str, str], body: bytes) -> list[Row]:
    marks = [each.partial_header for each in DIALECTS if each.partial_header]
    if status == 206 or any(headers.get(name) == value for name, value in marks):
        raise IncompleteError(f"{url} ran out of time, and gave only part of an answer")
    if status != 200:
        # The answer to a failed login may repeat what was sent.
        said = "not allowed" if status in (401, 407) else excerpt(body[:4000].decode(errors="replace"))
        signs = ["timed? ?out", *(sign for each in DIALECTS for sign in each.too_costly)]
        if status in (408, 413, 414) or (status not in (401, 403, 404) and re.search("|".join(signs), said, re.I)):
            raise IncompleteError(f"{url} found a query too costly: {said}")
        advice = {
            401: " It wants credentials: give the source an `auth` key, and check them.",
            403: " Check the credentials, and give the source a `contact`.",
            404: " Is this the address of the SPARQL endpoint?",
            405: " Is this the address of the SPARQL endpoint?",
        }
        raise SourceError(f"{url} answered {status}: {said or 'no message'}.{advice.get(status, '')}")
    try:
        found = json.loads(body, strict=False)
        bindings = [{}] * found["boolean"] if isinstance(found.get("boolean"), bool) else found["results"]["bindings"]
        return [{name: _term(value) for name, value in row.items()} for row in bindings]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        is_cut = isinstance(error, ValueError) and body.lstrip()[:1] in (b"{", b"")
        signs = [sign for each in DIALECTS for sign in each.broken_off]
        if trailer := re.search(
            f"({'|'.join(signs)}).*", (body if is_cut else body[-4000:]).decode(errors="replace"), re.S
        ):
            raise IncompleteError(f"{url} broke off its answer: {excerpt(trailer[0])}") from None
        if is_cut:
            raise CutOffError(f"{url} broke off its answer") from None
        raise SourceError(
            f"{url} answered with {headers.get('Content-Type', 'something').partition(';')[0]}, not SPARQL JSON "
            f"results: {excerpt(body[:4000].decode(errors='replace'))!r}. Is this the address of the SPARQL endpoint?"
        ) from None


def row_cap(headers: Mapping[str, str]) -> int | None:
    announced = (headers.get(each.row_cap_header, "") for each in DIALECTS if each.row_cap_header)
    return next((int(cap) for cap in announced if cap.isdigit()), None)


def _term(value: Any) -> Term:
    kind, text = value["type"], value["value"]
    if kind == "triple":
        return "_:" + json.dumps(text, sort_keys=True).encode().hex()
    if not isinstance(text, str):
        raise TypeError(text)
    if kind in ("uri", "bnode"):
        return text if kind == "uri" else "_:" + text
    if value.get("xml:lang"):
        return Literal(text, LANG_STRING, value["xml:lang"].lower())
    return Literal(text, value.get("datatype") or STRING)
