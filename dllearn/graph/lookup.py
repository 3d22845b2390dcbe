"""What a search by name shows of each thing that it has found."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypedDict

from dllearn.graph.namesakes import DESCRIPTIONS, description_in, differences, is_telling
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Source
from extractors.store.name_search import CLASS_TYPES, TYPING, NameIndex
from reasoning.model import vocabulary as v
from reasoning.model.labels import preferred_languages, readable
from reasoning.model.terms import category_name, is_writable


class Match(TypedDict):
    iri: str
    label: str
    #: The source's own, or the label of a class that it is in.
    description: str


def described(
    found: Iterable[str],
    wants_classes: bool,
    limit: int,
    index: NameIndex | None,
    source: Source,
    labels_of: Callable[[set[str]], dict[str, str]],
    language: str,
    with_members: Callable[[list[str]], set[str]],
) -> list[Match]:
    iris = list(filter(is_writable, dict.fromkeys(found)))
    languages = tuple(filter(None, preferred_languages(language)))
    filters = replace(
        EVERYTHING.narrowed([*TYPING, v.SUBCLASS_OF, *DESCRIPTIONS]), languages=languages, is_essential=False
    )
    tuples = source.acquire(iris, filters).tuples if iris else {}
    used = with_members(iris) if iris[1:] and not index else set()
    types = {iri: sorted(str(o) for p, o in tuples.get(iri, ()) if p in TYPING and is_telling(o)) for iri in iris}

    def is_class(iri: str) -> bool:
        has_superclass = any(p == v.SUBCLASS_OF for p, _ in tuples.get(iri, ()))
        return bool(
            category_name(iri)
            or any((v.TYPE, each) in tuples.get(iri, ()) for each in CLASS_TYPES)
            or has_superclass
            or iri in used
        )

    if not index:  # An endpoint need not declare its classes, so this only orders them.
        iris.sort(key=lambda iri: is_class(iri) != wants_classes)
    labels = labels_of({each for iri in iris[:limit] for each in (iri, *types[iri][:30])})
    matches = [
        Match(
            iri=iri,
            label=readable(iri, labels),
            description=description_in(tuples.get(iri, ()), language) or _kind(iri, types[iri], labels, index),
        )
        for iri in iris[:limit]
    ]
    more = differences({each["iri"]: f"{each['label']}: {each['description']}" for each in matches}, source, labels_of)
    for each in matches:
        each["description"] = "; ".join(filter(None, [each["description"], more.get(each["iri"])]))
    return matches


def _kind(iri: str, types: list[str], labels: dict[str, str], index: NameIndex | None) -> str:
    if category_name(iri):
        return "category"
    if index and index.members(iri) is not None:
        return "class"
    narrowest = min(types, key=lambda each: (each not in labels, (index and index.members(each)) or 0), default=None)
    return readable(narrowest, labels) if narrowest else ""
