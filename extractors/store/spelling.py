"""Triples as the texts that tables are made of, and back. The tables spell each term as the engine gives it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

import pyoxigraph as ox

from extractors.files.nodes import Spelt
from extractors.files.serializing import is_valid_iri
from reasoning.model.terms import Term, Triple
from reasoning.querying.dictionary import term_of

_AT_ONCE = 50_000
_LINE = re.compile(r'(<[^>]*+>|_:\S++) (<[^>]*+>) (<[^>]*+>|["_].*) \.\n')
_TAG = re.compile(r"([a-zA-Z]+(-[a-zA-Z0-9]+)*)?")


class Written(NamedTuple):
    #: Subject, predicate and object of each, as N-Triples has them. `settled` does the rest.
    terms: list[str]
    #: A line for each, unless an IRI or a triple term is in the way.
    lines: str | None


def written(quads: Sequence[ox.Quad]) -> Written:
    text = (ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b"").decode()
    parts = _LINE.split(text)
    if len(parts) // 4 == len(quads) == text.count("\n") and not any(parts[::4]):
        del parts[::4]
        return Written(parts, text)
    return Written([_spelt(term) for quad in quads for term in (quad.subject, quad.predicate, quad.object)], None)


def spelt(quads: Sequence[ox.Quad]) -> list[str]:
    return written(quads).terms


def _spelt(term: object) -> str:
    return f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term)


def spelt_triples(triples: Iterable[Triple]) -> Iterator[list[str]]:
    """The same in portions, for a graph in memory. A literal loses a language tag that is none."""
    remaining, texts = iter(triples), Spelt()
    while some := list(chain.from_iterable(islice(remaining, _AT_ONCE))):
        for term in dict.fromkeys(some):
            if term not in texts and isinstance(term, str) and not term.startswith("_:"):
                texts[term] = f"<{term}>"
            elif not isinstance(term, str) and not _TAG.fullmatch(term.language):
                texts[term] = texts[type(term)(term.lexical)]
        yield list(map(texts.__getitem__, some))


def settled(terms: list[str]) -> list[str]:
    """The engine has its own canonical form of a typed literal, and TSV its own escapes."""
    unsettled = [
        at for at, term in enumerate(terms) if (term[0] == '"' and (term[-1] == ">" or "\\" in term)) or term[1] == "<"
    ]
    for start in range(0, len(unsettled), _AT_ONCE):
        lines = "".join([f"<a:{at}> <a:p> {terms[at]} .\n" for at in unsettled[start : start + _AT_ONCE]])
        (store := ox.Store()).extend(ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True))
        rows = store.query("SELECT ?s ?o { ?s ?p ?o }").serialize(format=ox.QueryResultsFormat.TSV) or b""  # type: ignore[arg-type]
        for row in rows.decode().split("\n")[1:-1]:
            place, _, term = row.partition(">\t")
            terms[int(place[3:])] = term
    return terms


def scoped_term(text: str, scope: str) -> Term:
    """As `from_node` gives it, from a term of the tables."""
    if text[0] == "_" or text.startswith("<<"):
        return scope + (text[2:] if text[0] == "_" else text.encode().hex())
    term = term_of(text)
    return (
        term
        if isinstance(term, str) or not term.language
        else term._replace(language=term.language.partition("--")[0].lower())
    )


def quads_from(triples: Iterable[Sequence[str]]) -> Iterator[ox.Quad]:
    """From the terms of tables. Only the lenient parser makes a node of an IRI that is not quite valid."""
    texts = Spelt()

    def text(term: str) -> str:
        return term if term[0] == '"' or term.startswith("<<") else texts[term_of(term)]

    lines = "".join([f"{text(s)} {text(p)} {text(o)} .\n" for s, p, o in triples])
    # Inside a triple term, a number is written bare.
    yield from ox.parse(lines, ox.RdfFormat.TURTLE if "<<(" in lines else ox.RdfFormat.N_TRIPLES, lenient=True)


def rdf_text(triples: Iterable[Sequence[str]], prefixes: Mapping[str, str] | None) -> str:
    """As Turtle, with those of the prefixes that are used; or without any, as N-Triples."""
    lines = ox.serialize(quads := list(quads_from(triples)), format=ox.RdfFormat.N_TRIPLES) or b""
    if prefixes is not None:
        used = {
            name: space for name, space in prefixes.items() if f"<{space}".encode() in lines and is_valid_iri(space)
        }
        lines = ox.serialize(quads, format=ox.RdfFormat.TURTLE, prefixes=used) or b""
    return lines.decode()
