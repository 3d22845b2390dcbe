"""The columns of a list of instances: their titles, and their values as text."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from dllearn.graph.protocol import Property
from dllearn.results.english import Phrasing
from extractors.store.name_index import words
from reasoning.model import expressions as e
from reasoning.model.labels import readable
from reasoning.model.literals import value_of
from reasoning.model.terms import Literal, Term, is_blank, is_unknown_value
from reasoning.syntax.rdf.turtle import literal_text
from reasoning.syntax.sparql.columns import Column


def property_text(prop: Property, phrasing: Phrasing) -> str:
    """As `retrieve` takes it."""
    return "inverse " * isinstance(prop, e.ObjectInverseOf) + phrasing.prefixes.shorten(e.property_iri(prop))


def titles_of(properties: Sequence[Property], phrasing: Phrasing) -> list[str]:
    """Namesakes keep their prefix."""

    def title(prop: Property) -> str:
        label = readable(e.property_iri(prop), phrasing.labels)
        if not isinstance(prop, e.ObjectInverseOf):
            return label
        return f"inverse of {label}" if label.split()[-1:] in (["of"], ["in"], ["by"], ["to"]) else f"{label} of"

    plain = list(map(title, properties))
    taken = [*plain, "iri", "label"]
    return [
        own + f" ({property_text(prop, phrasing)})" * (taken.count(own) > 1)
        for own, prop in zip(plain, properties, strict=True)
    ]


def term_text(value: Term) -> str:
    return literal_text(value) if isinstance(value, Literal) else "_:" if is_blank(value) else value


def shown_text(value: Term, labels: dict[str, str]) -> str:
    return value.lexical if isinstance(value, Literal) else readable(value, labels)


def texts_of(values: Iterable[Term], phrasing: Phrasing) -> dict[Term, str]:
    """Namesakes among them keep their prefix."""
    plain = {each: shown_text(each, phrasing.labels) for each in values}
    named = {each for each in plain if isinstance(each, str) and not (is_blank(each) or is_unknown_value(each))}
    uses = Counter(plain[each] for each in named)
    return plain | {
        each: f"{plain[each]} ({phrasing.prefixes.shorten(each)})" for each in named if uses[plain[each]] > 1
    }


def column_of(head: Column, values: dict[str, list[Term]], phrasing: Phrasing) -> dict[str, Any]:
    def in_order(own: list[Term]) -> list[Term]:
        return sorted(own, key=lambda each: sort_key(each, phrasing.labels))

    texts = texts_of((each for own in values.values() for each in own), phrasing)
    filled = {name: in_order(own) for name, own in values.items() if own}
    return {
        "property": property_text(head.property, phrasing),
        "title": head.title,
        "values": {name: list(map(term_text, own)) for name, own in filled.items()},
        "texts": {name: [texts[each] for each in own] for name, own in filled.items()},
    }


def sort_key(value: Term, labels: dict[str, str]) -> tuple[Any, ...]:
    """Numbers by value, then dates of any precision, then all else by its text."""
    held, text = value_of(value) if isinstance(value, Literal) else None, shown_text(value, labels)
    if held and isinstance(held.key, int | float) and held.key == held.key:
        return 0, held.key, text
    if held and isinstance(held.key, tuple) and isinstance(held.key[0], int):
        return 1, held.key[0], text.lstrip("-")
    return 2, words(text), text
