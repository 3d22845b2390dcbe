"""Reading SPARQL results, in JSON or XML, and telling whole ones from those that only look whole."""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from xml.etree import ElementTree

from extractors.http.failures import CutOffError, TimedOutError
from extractors.http.refusals import broken_off, excerpt, row_cap
from reasoning.errors import SourceError
from reasoning.model.terms import Literal, Row, Term
from reasoning.model.vocabulary import LANG_STRING, STRING

_XML = "{http://www.w3.org/2005/sparql-results#}"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
#: XML 1.0 has no control characters, though data does. While it is parsed they stand so far on, among the private ones.
_SHIFT = 0x10FF00
_CONTROL = re.compile(rb"[\x00-\x08\x0b-\x0c\x0e-\x1f]|&#(?:0*([12]?[0-9]|3[01])|[xX]0*(1?[0-9a-fA-F]));")
_SHIFTED_BACK = {_SHIFT + code: code for code in range(32)}


class Reply(NamedTuple):
    #: The answer to an ASK is one empty row, or none.
    rows: list[Row]
    variables: list[str]
    #: The row cap that the server announced with this reply.
    cap: int | None


def read_reply(url: str, headers: Mapping[str, str], body: bytes, masked: Callable[[bytes], bytes] = bytes) -> Reply:
    """Of status 200. What a message quotes of it is `masked` first."""
    content = body.removeprefix(b"\xef\xbb\xbf").lstrip()
    is_xml = content[:1] == b"<" and _XML[1:-1].encode() in content[:2000]
    try:
        return Reply(*(_from_xml if is_xml else _from_json)(content), row_cap(headers))
    except (ValueError, SyntaxError, LookupError, TypeError, AttributeError, RecursionError) as error:
        is_cut = isinstance(error, ValueError | SyntaxError) and (is_xml or content[:1] in (b"{", b""))
    body = masked(body)
    if trailer := broken_off((body if is_cut else body[-4000:]).decode(errors="replace")):
        raise TimedOutError(f"{url} broke off its answer: {trailer}")
    if is_cut:
        raise CutOffError(f"{url} broke off its answer")
    raise SourceError(
        f"{url} answered with {headers.get('Content-Type', 'something').partition(';')[0]}, not SPARQL JSON or XML "
        f"results: {excerpt(body[:4000].decode(errors='replace'))!r}. Is this the address of the SPARQL endpoint?"
    )


def _from_json(content: bytes) -> tuple[list[Row], list[str]]:
    found = json.loads(content, strict=False)
    bindings = [{}] * found["boolean"] if isinstance(found.get("boolean"), bool) else found["results"]["bindings"]
    rows = [{name: _term(value) for name, value in row.items()} for row in bindings]
    return rows, list(map(str, (found.get("head") or {}).get("vars") or ()))


def _from_xml(content: bytes) -> tuple[list[Row], list[str]]:
    def shifted(found: re.Match[bytes]) -> bytes:
        code = int(found[1]) if found[1] else int(found[2], 16) if found[2] else found[0][0]
        return b"&#%d;" % (_SHIFT + code)

    def term(node: ElementTree.Element) -> Term:
        kind, text = node.tag.removeprefix(_XML), (node.text or "").translate(_SHIFTED_BACK)
        value = ElementTree.tostring(node, "unicode") if kind == "triple" else text
        return _term({"type": kind, "value": value, "datatype": node.get("datatype"), "xml:lang": node.get(_LANGUAGE)})

    if b"<!ENTITY" in content[: content.find(_XML[1:-1].encode())]:  # Results have none, and they can fill the memory.
        raise TypeError
    root = ElementTree.fromstring(_CONTROL.sub(shifted, content))
    if (boolean := root.findtext(_XML + "boolean")) is not None:
        return [{}] * (boolean.strip() in ("true", "1")), []
    if (results := root.find(_XML + "results")) is None:
        raise TypeError
    rows = [
        {each.attrib["name"]: term(each[0]) for each in row if len(each) and each[0].tag != _XML + "unbound"}
        for row in results
    ]
    return rows, [each.attrib["name"] for each in root.iter(_XML + "variable")]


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
