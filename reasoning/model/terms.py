"""RDF terms."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from reasoning.collector import collector_paused
from reasoning.model.vocabulary import STRING


class Literal(NamedTuple):
    lexical: str
    datatype: str = STRING
    language: str = ""


#: An IRI, a blank node (`_:label`) or a literal.
Term = str | Literal
Triple = tuple[str, str, Term]
#: What is said of one subject: (predicate, object).
Tuple = tuple[str, Term]
#: A graph, by subject.
Tuples = dict[str, set[Tuple]]
#: The same, for reading only.
TuplesView = Mapping[str, Collection[Tuple]]
#: A row of a query's result, by variable.
Row = dict[str, Term]

_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.\-]*:[^\x00-\x20\x7f<>"{}|^`\\\ud800-\udfff]*')


def is_blank(term: Term) -> bool:
    return isinstance(term, str) and term.startswith("_:")


def is_unknown_value(iri: str) -> bool:
    """A skolem IRI, such as Wikidata has for an unknown value, is a blank node in disguise."""
    return "/.well-known/genid/" in iri


def is_writable(iri: str) -> bool:
    """Whether the IRI is absolute, and can stand between angle brackets in a query or a document."""
    return _IRI.fullmatch(iri) is not None


def local_name(iri: str) -> str:
    """What follows the last `#`, or else the last `/` or `:`."""
    for mark in "#/:":
        head, _, tail = iri.rpartition(mark)
        if head and tail:
            return tail
    return iri


def namespace(iri: str) -> str:
    return iri.removesuffix(local_name(iri))


def category_name(iri: str) -> str | None:
    """What follows "Category:", or its translation, in the IRI of a Wikipedia category."""
    found = re.search(r"([/#]Category|\.dbpedia\.org/resource/[^/:_]+):([^_].*)", iri)
    return found[2] if found else None


@collector_paused()
def by_subject(triples: Iterable[Triple]) -> Tuples:
    graph: Tuples = {}
    for subject, predicate, value in triples:
        if subject in graph:
            graph[subject].add((predicate, value))
        else:
            graph[subject] = {(predicate, value)}
    return graph


def term_order(term: Term) -> tuple[str, ...]:
    """A sort key that puts resources and literals in one order."""
    return (term,) if isinstance(term, str) else term
