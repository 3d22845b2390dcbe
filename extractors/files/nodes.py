"""From pyoxigraph's nodes to terms, and back."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import Any

import pyoxigraph as ox

from reasoning.model.terms import Literal, Term, Triple
from reasoning.model.vocabulary import LANG_STRING
from reasoning.syntax.rdf.turtle import literal_text

_scopes = count(1)
_BATCH = 20_000
_ENDS_AN_IRI = re.compile(r"[>\\\r\n]")


def new_scope() -> str:
    """A beginning for blank node labels that no other document or reply in this process has."""
    return f"_:d{next(_scopes)}n"


def from_node(node: object, scope: str) -> Term:
    if isinstance(node, ox.NamedNode):
        return node.value
    if isinstance(node, ox.Literal):
        language = node.language
        datatype = LANG_STRING if language else node.datatype.value
        return tuple.__new__(Literal, (node.value, datatype, language.lower() if language else ""))  # Twice as quick.
    # A quoted triple is something that has no name, as a blank node is.
    return scope + (node.value if isinstance(node, ox.BlankNode) else str(node).encode().hex())


def triples_of(quads: Iterable[ox.Quad]) -> Iterator[Triple]:
    """The triples of all graphs. Equal terms share one object, which halves the memory of a large graph."""
    scope = new_scope()
    seen: dict[Term, Any] = {}
    share, named = seen.setdefault, ox.NamedNode
    for subject, predicate, value, _ in quads:
        first = subject.value if type(subject) is named else from_node(subject, scope)
        last, middle = value.value if type(value) is named else from_node(value, scope), predicate.value
        yield share(first, first), share(middle, middle), share(last, last)


class Spelt(dict[Term, str]):
    """Terms as N-Triples has them."""

    def __missing__(self, term: Term) -> str:
        if not isinstance(term, str):
            return literal_text(term, self.__getitem__)
        if term.startswith("_:"):
            is_plain = re.fullmatch(r"_:\w([\w.-]*[\w-])?", term, re.ASCII)
            text = term if is_plain else f"_:{term.encode().hex()}"
        else:
            text = "<" + _ENDS_AN_IRI.sub(lambda found: f"\\u{ord(found[0]):04X}", term) + ">"
        self[term] = text
        return text


def quads_of(triples: Iterable[Triple]) -> Iterator[ox.Quad]:
    """By way of N-Triples, since only the parser makes a node of an odd IRI. Raises SyntaxError for a bad tag."""
    remaining = iter(triples)
    while batch := list(islice(remaining, _BATCH)):
        spelt = Spelt()
        text = "".join([f"{spelt[s]} {spelt[p]} {spelt[o]} .\n" for s, p, o in batch])
        yield from ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True)
