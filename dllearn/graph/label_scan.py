"""Finding a part of a name on an endpoint. No index serves that, so it is done only where the labels are few."""

from collections.abc import Sequence

from dllearn.graph.asking import Asker
from dllearn.graph.sources import Sources
from dllearn.graph.windows import number_in
from extractors.store.name_index import words
from reasoning.errors import SourceError
from reasoning.model.labels import preferred_languages
from reasoning.syntax.sparql.terms import string

#: How many labels may be looked through, and in how many seconds; how many are asked for, and how many are kept.
MOST_LABELS, _PATIENCE, _FOUND, _KEPT = 500_000, 3.0, 200, 30


def containing(text: str, asker: Asker, sources: Sources, predicates: Sequence[str]) -> list[str]:
    """The closest first."""
    label = " UNION ".join(f"{{ ?x <{each}> ?l }}" for each in predicates)
    languages = ", ".join(map(string, preferred_languages(sources.task.language)))
    tests = f"isIRI(?x) && CONTAINS(LCASE(STR(?l)), {string(text.lower())}) && LCASE(LANG(?l)) IN ({languages})"
    try:
        counting = f"SELECT (COUNT(*) AS ?n) {{ {{ SELECT ?x {{ {label} }} LIMIT {MOST_LABELS} }} }}"
        if number_in(asker.rows("count the labels", counting, _PATIENCE, 1), "n") >= MOST_LABELS:
            sources.warn("the source is too large to search inside names. Type the whole name.")
            return []
        rows = asker.rows(
            "search inside names", f"SELECT ?x ?l {{ {label} FILTER({tests}) }} LIMIT {_FOUND}", _PATIENCE, 0
        )
    except SourceError:
        sources.warn("the source is too slow to search inside names. Type the whole name.")
        return []
    ranked = sorted((_closeness(words(text), words(row["l"][0])), len(row["l"][0]), str(row["x"])) for row in rows)
    return [iri for _, _, iri in ranked[:_KEPT]]


def _closeness(wanted: str, name: str) -> int:
    """Of two results of `words`; the lower, the closer."""
    return 0 if name == wanted else 1 if f" {wanted} " in f" {name} " else 2
