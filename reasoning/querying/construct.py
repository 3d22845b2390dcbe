"""CONSTRUCT, as a SELECT and a template, so that it runs wherever a SELECT does."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from reasoning.querying.algebra import HIDDEN, Path, Pattern
from reasoning.querying.dictionary import IRI, kind_of
from reasoning.querying.triples_parser import AsStored, TriplesParser


class Construct(NamedTuple):
    select: str
    #: Subject, predicate and object. A blank node is a hidden variable.
    template: list[tuple[str, str, str]]

    def triples(self, variables: Sequence[str], rows: Iterable[Sequence[str]]) -> list[tuple[str, str, str]]:
        """Sorted, each once. Those are left out that have an unbound variable, or a term where it cannot stand."""
        found: set[tuple[str, str, str]] = set()
        blanks = {each for triple in self.template for each in triple if each.startswith(HIDDEN)}
        for number, row in enumerate(rows):
            values = dict(zip(variables, row, strict=True))
            values |= {each: f"_:new{number}n{each.removeprefix(HIDDEN)}" for each in blanks}
            for triple in self.template:
                s, p, o = (values.get(each, "") if each[0] == "?" else each for each in triple)
                if s and p and o and kind_of(s) >= IRI and kind_of(p) == IRI:
                    found.add((s, p, o))
        return sorted(found)


def construct_of(text: str, prefixes: Mapping[str, str], as_stored: AsStored) -> Construct:
    """The rest of the query stays as it was written."""
    parser, patterns = TriplesParser(text, prefixes, as_stored), list[Pattern]()
    parser.has_paths = False
    parser.declarations()
    parser.expect("CONSTRUCT")
    keyword, is_short = parser.written[parser.at - 1], parser.peek() != "{"
    while parser.next() != "{":
        pass
    while not parser.take("}"):
        if not parser.take("."):
            parser.triples(patterns)
    rest = text[keyword.end if is_short else parser.written[parser.at - 1].end :]
    template = [(s, p.predicate if isinstance(p, Path) else p, o) for s, p, o, _ in patterns]
    names = dict.fromkeys(name for each in patterns for name in each.variables if not name.startswith(HIDDEN))
    return Construct(f"{text[: keyword.start]}SELECT {' '.join(names) or '?nothing'} {rest}", template)
