"""schema.org's JSON-LD context, without fetching it; and its dates, numbers and links, which pages write as text."""

import re
from typing import Any

import pyoxigraph as ox

from extractors.files.spreadsheets.numbers import written
from reasoning.model import vocabulary as v
from reasoning.model.literals import canonical
from reasoning.model.terms import Literal, is_writable
from reasoning.syntax.prefixes import WELL_KNOWN

_SCHEMA = WELL_KNOWN["schema"]
_ADDRESS = r"https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?"
_CONTEXT = {"@vocab": _SCHEMA, "schema": _SCHEMA, "id": "@id", "type": "@type"}
_DATES = re.compile("date[A-Z].*|.*Date|valid(From|Through|Until)|priceValidUntil|expires|(start|end)Time")
_NUMBERS = re.compile(
    "((low|high|min|max)P|p)rice|ratingValue|(best|worst)Rating|.*Count|numberOf.*|latitude|longitude|position"
    "|(min|max)Value|copyrightYear"
)
_ENUMERATED = re.compile("availability|itemCondition|eventStatus|eventAttendanceMode|bookFormat|dayOfWeek")
#: Their values are text, also where they look like an address.
_TEXTS = {"name", "alternateName", "description", "headline", "text", "identifier", "target", "urlTemplate"}


def names_its_context(head: str) -> bool:
    return (
        re.search(rf'"@(context|import)"\s*:\s*(\[[^\]]{{0,5000}}?)?"{_ADDRESS}"', head.replace("\\/", "/")) is not None
    )


def with_context(value: Any, is_context: bool = False) -> Any:
    """JSON in which the context stands in place of its address."""
    if isinstance(value, list):
        return [with_context(each, is_context) for each in value]
    if not isinstance(value, dict):
        return _CONTEXT if is_context and isinstance(value, str) and re.fullmatch(_ADDRESS, value.strip()) else value
    if is_context and re.fullmatch(_ADDRESS, str(value.get("@import"))):
        value = _CONTEXT | {key: each for key, each in value.items() if key != "@import"}
    return {key: with_context(each, key == "@context") for key, each in value.items()}


def as_meant(quad: ox.Quad) -> ox.Quad:
    """ "19.99" is a price, "2020-05-01" a date, and "https://schema.org/InStock" a thing."""
    predicate, value = _plain(quad.predicate), quad.object
    name = predicate.value.removeprefix(_SCHEMA)
    if isinstance(value, ox.NamedNode):
        value = _plain(value)
    elif name != predicate.value and isinstance(value, ox.Literal) and value.datatype.value == v.STRING:
        value = _thing(name, value.value.strip()) or _figure(name, value.value.strip()) or value
    return ox.Quad(quad.subject, predicate, value, quad.graph_name)


def _plain(name: ox.NamedNode) -> ox.NamedNode:
    """Pages write schema.org's terms with either scheme."""
    term = re.fullmatch(r"https://schema\.org/([A-Za-z0-9]+)", name.value)
    return ox.NamedNode(_SCHEMA + term[1]) if term else name


def _thing(name: str, text: str) -> ox.NamedNode | None:
    if _ENUMERATED.fullmatch(name) and re.fullmatch("([A-Z][a-z]+)+", text):
        return ox.NamedNode(_SCHEMA + text)
    if name in _TEXTS or not (re.match("https?://", text) and is_writable(text)):
        return None
    try:
        return _plain(ox.NamedNode(text))
    except ValueError:
        return None


def _figure(name: str, text: str) -> ox.Literal | None:
    """Where a number could be read in two ways, its decimal mark is a point, as schema.org demands."""
    kinds: tuple[str, ...] = ()
    if _DATES.fullmatch(name):
        text = re.sub(r"[T ]([0-9]{2}:[0-9]{2})(?=[Z+-]|$)", r"T\1:00", text)
        text = re.sub(r"(:[0-9.]+) ?([+-][0-9]{2}):?([0-9]{2})$", r"\1\2:\3", text).replace(" ", "T", 1)
        kinds = v.DATE, v.DATE_TIME, v.YEAR_MONTH, v.YEAR
    elif _NUMBERS.fullmatch(name) and (number := written(text)):
        text, kinds = number.value(number.marks[0]) or text, (v.DECIMAL,)
    elif re.match("(is|has|requires)[A-Z]|.*Allowed", name) and text.lower() in ("true", "false"):
        text, kinds = text.lower(), (v.BOOLEAN,)
    found = next(filter(None, (canonical(Literal(text, each)) for each in kinds)), None)
    return ox.Literal(found[0], datatype=ox.NamedNode(found[1])) if found else None
