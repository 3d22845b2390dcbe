"""Names as people read them."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Tuple, category_name, is_blank, is_unknown_value, local_name

_SKOS = "http://www.w3.org/2004/02/skos/core#"
ALT_LABEL = _SKOS + "altLabel"
#: Those that give a thing its name, the likeliest first.
LABEL_PREDICATES = (
    v.LABEL,
    _SKOS + "prefLabel",
    "http://schema.org/name",
    "https://schema.org/name",
    "http://xmlns.com/foaf/0.1/name",
    "http://purl.org/dc/terms/title",
    "http://purl.org/dc/elements/1.1/title",
    ALT_LABEL,
)
_REGIONAL: dict[str, tuple[str, ...]] = {"en": ("en-gb", "en-us"), "pt": ("pt-br", "pt-pt")}
_REGIONAL |= {each: (f"{each}-{each}",) for each in ("de", "es", "fr", "it", "nl")}
_HUMP = re.compile(
    r"(?<=[a-z]{2})(?<!Mac)(?=[A-Z])|(?<=[A-Z][a-z])(?<!Mc|Ph)(?=[A-Z])|(?<=[A-Z0-9]{2})(?=[A-Z][a-z]{2})"
)


def label_predicates(more: Iterable[str]) -> tuple[str, ...]:
    """With a task's own."""
    return tuple(dict.fromkeys((*LABEL_PREDICATES[:-1], *more, ALT_LABEL)))


def preferred_languages(language: str) -> tuple[str, ...]:
    plain = language.lower().partition("-")[0]
    return tuple(dict.fromkeys((language.lower(), plain, "mul", "", *_REGIONAL.get(plain, ()), "en")))


def best_label(
    tuples: Iterable[Tuple], languages: Sequence[str], predicates: Sequence[str] = LABEL_PREDICATES
) -> str | None:
    """Of what is said of one subject: the label in the first of the languages that has one. An alias comes last."""
    found = [
        (predicate == ALT_LABEL, languages.index(value.language), predicates.index(predicate), value.lexical)
        for predicate, value in tuples
        if predicate in predicates and isinstance(value, Literal) and value.language in languages
    ]
    return next((printable(text) for *_, text in sorted(found) if text.strip()), None)


def printable(text: str) -> str:
    """On one line, and without what could steer a terminal."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def split_name(name: str) -> str:
    """worksIn is "works in", and RedWine "Red Wine". A name that has spaces or underscores is divided already.

    The Navigator does the same, in words.js.
    """
    if "_" in name or " " in name:
        return " ".join(name.replace("_", " ").split()) or name
    words = _HUMP.split(name)
    is_small = "a" <= name[:1] <= "z"
    return " ".join(each.lower() if is_small and re.fullmatch("[A-Z][a-z0-9]*", each) else each for each in words)


def readable(name: str, labels: dict[str, str]) -> str:
    """The one name under which a thing is shown."""
    if is_blank(name) or is_unknown_value(name):
        return labels.get(name, "something unnamed")
    return labels.get(name) or split_name(printable(unquote(category_name(name) or local_name(name.removesuffix("/")))))
