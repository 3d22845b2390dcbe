"""Asking a source that is not in memory for the things that have some names."""

from collections.abc import Sequence

from dllearn.graph.asking import Asker
from extractors.http.failures import IncompleteError
from reasoning.model import vocabulary as v
from reasoning.model.labels import preferred_languages
from reasoning.model.terms import Literal, Row
from reasoning.syntax.sparql.terms import iri_ref, string

#: How many labels a query asks for, and how many things may have them.
_LABELS, _NAMESAKES = 100, 5000
#: So many IRIs are tried for their use.
_GUESSES = 40
_SELECT = f"SELECT DISTINCT ?x ?l ?p WHERE {{ %s FILTER(isIRI(?x)) }} LIMIT {_NAMESAKES}"
#: A thing, its name, and the predicate between them.
Named = tuple[str, str, str]


def _forms(labels: Sequence[str], language: str) -> list[str]:
    tags = [language, *filter(None, preferred_languages(language))]
    endings = dict.fromkeys(("", f"^^{iri_ref(v.STRING)}", *(f"@{each}" for each in tags)))
    return [string(label) + ending for label in labels for ending in endings]


def _listed(forms: list[str], predicates: Sequence[str]) -> str:
    values = f"VALUES ?l {{ {' '.join(forms)} }}"
    if list(predicates) == [v.LABEL]:
        return f"{values} ?x <{v.LABEL}> ?l"
    return " UNION ".join(f"{{ {values} ?x {p} ?l BIND({p} AS ?p) }}" for p in map(iri_ref, predicates))


def _named(rows: list[Row]) -> list[Named]:
    return [(str(r["x"]), r["l"].lexical, str(r.get("p", v.LABEL))) for r in rows if isinstance(r["l"], Literal)]


def labelled(asker: Asker, labels: Sequence[str], language: str, predicates: Sequence[str]) -> list[Named]:
    """A server that is slow to join a list of labels gets a pattern for each."""
    purpose, rows = "look up names", None
    if len(labels) * len(predicates) <= _LABELS or not labels[1:]:
        forms = _forms(labels, language)
        try:
            rows = asker.rows(purpose, _SELECT % _listed(forms, predicates)) if labels else []
        except IncompleteError:
            pairs = ((p, each) for p in map(iri_ref, predicates) for each in forms)
            patterns = " UNION ".join(f"{{ ?x {p} {each} BIND({each} AS ?l) BIND({p} AS ?p) }}" for p, each in pairs)
            rows = None if labels[1:] else asker.rows(purpose, _SELECT % patterns)
    if rows is None or (len(rows) == _NAMESAKES and labels[1:]):
        halves = labels[: len(labels) // 2], labels[len(labels) // 2 :]
        return [each for half in halves for each in labelled(asker, half, language, predicates)]
    return _named(rows)


def namesakes_at(asker: Asker, labels: Sequence[str], language: str) -> list[Named] | None:
    """By rdfs:label, in one query that may fail."""
    query = _SELECT % _listed(_forms(labels, language), [v.LABEL])
    rows = asker.optional("find namesakes", query) if labels else []
    return None if rows is None or len(rows) == _NAMESAKES else _named(rows)


def in_use(asker: Asker, iris: Sequence[str]) -> set[str]:
    """Those that are a predicate or a value, as a class or a property may be that has no triples of its own."""
    sides = [(at, each) for at, iri in enumerate(map(iri_ref, iris)) for each in (f"{iri} ?o", f"?p {iri}")]
    branches = " UNION ".join(f"{{ SELECT ?s{at} {{ ?s{at} {each} }} LIMIT 1 }}" for at, each in sides)
    rows = asker.optional("look up local names", f"SELECT * {{ {branches} }}") if 0 < len(iris) <= _GUESSES else None
    return {iris[int(variable[1:])] for row in rows or () for variable in row}
