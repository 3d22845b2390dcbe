"""What a search by name shows of each thing that it has found."""

from collections.abc import Callable, Iterable
from typing import TypedDict

from dllearn.graph.name_index import CLASS_TYPES, NameIndex
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Source
from reasoning.model import vocabulary as v
from reasoning.model.labels import readable
from reasoning.model.terms import category_name, is_writable


class Match(TypedDict):
    iri: str
    label: str
    #: The label of a class that it is in.
    description: str


def described(
    found: Iterable[str],
    wants_classes: bool,
    limit: int,
    index: NameIndex | None,
    source: Source,
    labels_of: Callable[[set[str]], dict[str, str]],
) -> list[Match]:
    iris = list(filter(is_writable, dict.fromkeys(found)))
    tuples = source.acquire(iris, EVERYTHING.narrowed([v.TYPE, v.SUBCLASS_OF])).tuples if iris else {}
    types = {iri: sorted(o for p, o in tuples.get(iri, ()) if p == v.TYPE and isinstance(o, str)) for iri in iris}

    def is_class(iri: str) -> bool:
        has_superclass = any(p != v.TYPE for p, _ in tuples.get(iri, ()))
        return bool(category_name(iri) or set(types[iri]) & set(CLASS_TYPES) or has_superclass)

    if not index:  # An endpoint need not declare its classes, so this only orders them.
        iris.sort(key=lambda iri: is_class(iri) != wants_classes)
    labels = labels_of({each for iri in iris[:limit] for each in (iri, *types[iri][:30])})
    return [
        Match(iri=iri, label=readable(iri, labels), description=_description(iri, types[iri], labels, index))
        for iri in iris[:limit]
    ]


def _description(iri: str, types: list[str], labels: dict[str, str], index: NameIndex | None) -> str:
    if category_name(iri):
        return "category"
    if index and iri in index.members:
        return "class"
    told = [each for each in types if is_writable(each) and not v.is_built_in(each)]
    narrowest = min(told, key=lambda each: (each not in labels, index.members[each] if index else 0), default=None)
    return readable(narrowest, labels) if narrowest else ""
