"""schema.org's JSON-LD context, without fetching it; and its dates, numbers and links, which pages write as text."""

import re
from typing import Any

import pyoxigraph as ox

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
    value, name = quad.object, re.sub(r"^https?://schema\.org/", "", quad.predicate.value)
    if name == quad.predicate.value or not isinstance(value, ox.Literal) or value.datatype.value != v.STRING:
        return quad
    text = value.value.strip()
    if re.match("https?://", text) and is_writable(text) and name not in _TEXTS:
        try:
            return ox.Quad(quad.subject, quad.predicate, ox.NamedNode(re.sub(r"^https://schema\.org/", _SCHEMA, text)))
        except ValueError:
            return quad
    if is_date := _DATES.fullmatch(name):
        text = re.sub(r"(T[0-9]{2}:[0-9]{2})(?=[Z+-]|$)", r"\1:00", text)
    kinds = (v.DATE, v.DATE_TIME, v.YEAR_MONTH, v.YEAR) if is_date else (v.DECIMAL,) * bool(_NUMBERS.fullmatch(name))
    found = next(filter(None, (canonical(Literal(text, each)) for each in kinds)), None)
    return (
        ox.Quad(quad.subject, quad.predicate, ox.Literal(found[0], datatype=ox.NamedNode(found[1]))) if found else quad
    )
