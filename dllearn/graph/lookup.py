"""Finding things by their names, on any source."""

from contextlib import suppress
from typing import Any

from dllearn.graph.labels import labels_of, preferred_languages, readable
from dllearn.graph.name_index import CLASS_TYPES, NameIndex, closeness, index_of, words
from dllearn.workspace.workspace import Workspace
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Impatient
from reasoning.errors import InputError, SourceError
from reasoning.model import vocabulary as v
from reasoning.model.terms import category_name, is_writable
from reasoning.syntax.sparql.terms import is_quotable, string

#: How many labels an endpoint is asked for, and how many seconds it has to find them.
_SCANNED, _PATIENCE = 200, 3.0


def matches(workspace: Workspace, q: str, kind: str, limit: int) -> list[dict[str, Any]]:
    """Each has `iri`, `label`, and the label of a class that it is in as its `description`."""
    index, text, wants_classes = index_of(workspace), q.strip(), kind == "class"
    spelt = _spelt_out(text, workspace)
    found = spelt or (index.search(text, wants_classes, limit) if index else _asked(text, workspace))
    tuples = workspace.source.acquire(found, EVERYTHING.narrowed([v.TYPE, v.SUBCLASS_OF])).tuples if found else {}
    types = {iri: sorted(str(o) for p, o in tuples.get(iri, ()) if p == v.TYPE and isinstance(o, str)) for iri in found}

    def is_class(iri: str) -> bool:
        return bool(
            category_name(iri) or set(types[iri]) & set(CLASS_TYPES) or any(p != v.TYPE for p, _ in tuples.get(iri, ()))
        )

    if not (spelt or index):  # An endpoint need not declare its classes, so this only orders them.
        found.sort(key=lambda iri: is_class(iri) != wants_classes)
    found = found[:limit]
    labels = labels_of({*found, *(each for iri in found for each in types[iri][:30])}, {}, workspace)
    return [
        {"iri": iri, "label": readable(iri, labels), "description": _description(iri, types[iri], labels, index)}
        for iri in found
    ]


def _description(iri: str, types: list[str], labels: dict[str, str], index: NameIndex | None) -> str:
    if category_name(iri):
        return "category"
    if index and iri in index.members:
        return "class"
    told = [each for each in types if is_writable(each) and not v.is_built_in(each)]
    narrowest = min(told, key=lambda each: (each not in labels, index.members[each] if index else 0), default=None)
    return readable(narrowest, labels) if narrowest else ""


def _spelt_out(text: str, workspace: Workspace) -> list[str]:
    """An IRI, a CURIE or a pasted address."""
    with suppress(InputError):
        if ":" in text and (iri := workspace.terms.spelt_out(text)) and is_writable(iri):
            return [iri]
    return []


def _asked(text: str, workspace: Workspace) -> list[str]:
    """The very name is found through the source's own index. A part of one takes a scan, which may be too slow."""
    if not text or not is_quotable(text):
        return []
    spelt = dict.fromkeys([text, text[0].upper() + text[1:], text.title(), text.lower()])
    found = sorted(workspace.terms.called(list(spelt)))
    if isinstance(endpoint := workspace.queryable, Impatient) and len(text) > 2:
        languages = ", ".join(map(string, preferred_languages(workspace.task.language)))
        tests = f"isIRI(?x) && CONTAINS(LCASE(STR(?l)), {string(text.lower())}) && LCASE(LANG(?l)) IN ({languages})"
        try:
            rows = endpoint.select_briefly(
                f"SELECT ?x ?l {{ ?x <{v.LABEL}> ?l FILTER({tests}) }} LIMIT {_SCANNED}", None, _PATIENCE
            )
        except SourceError:
            workspace.warn("the source is too slow to search inside names. Type the whole name.")
        else:
            ranked = sorted(
                (closeness(words(text), words(row["l"][0])), len(row["l"][0]), str(row["x"])) for row in rows
            )
            found += [iri for _, _, iri in ranked[:30]]
    return list(filter(is_writable, dict.fromkeys(found)))
