"""Names as people read them."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import unquote

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Tuple, category_name, is_blank, is_unknown_value, local_name

LABEL_PREDICATES = (v.LABEL, "http://www.w3.org/2004/02/skos/core#prefLabel")


def preferred_languages(language: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((language.lower(), language.lower().partition("-")[0], "mul", "", "en")))


def best_label(tuples: Iterable[Tuple], languages: Sequence[str]) -> str | None:
    """Of what is said of one subject: the label in the first of the languages that has one."""
    found = [
        (languages.index(value.language), LABEL_PREDICATES.index(predicate), value.lexical)
        for predicate, value in tuples
        if predicate in LABEL_PREDICATES and isinstance(value, Literal) and value.language in languages
    ]
    return next((printable(text) for _, _, text in sorted(found) if text.strip()), None)


def printable(text: str) -> str:
    """On one line, and without what could steer a terminal."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text).split())


def readable(name: str, labels: dict[str, str]) -> str:
    if is_blank(name) or is_unknown_value(name):
        return labels.get(name, "something unnamed")
    return labels.get(name) or printable(unquote(category_name(name) or local_name(name))).replace("_", " ")
