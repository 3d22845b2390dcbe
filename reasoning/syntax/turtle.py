"""Turtle, out. pyoxigraph's own writer puts escapes into prefixed names, which OWLAPI and Protégé cannot read."""

from collections.abc import Iterable
from itertools import groupby

from reasoning.model import vocabulary as v
from reasoning.model.terms import Term, Triple, is_blank
from reasoning.syntax.prefixes import Prefixes
from reasoning.syntax.sparql_terms import Spelling, string


def turtle(triples: Iterable[Triple], prefixes: Prefixes) -> str:
    """Neighbouring triples of one subject share it."""
    name = Spelling(prefixes)

    def term(value: Term) -> str:
        if isinstance(value, str):
            return value if is_blank(value) else name(value)
        ending = (
            f"@{value.language}"
            if value.language
            else ""
            if value.datatype == v.STRING
            else f"^^{name(value.datatype)}"
        )
        return string(value.lexical) + ending

    statements = [
        f"{term(subject)} "
        + " ;\n    ".join(f"{'a' if p == v.TYPE else name(p)} {term(o)}" for _, p, o in group)
        + " .\n"
        for subject, group in groupby(triples, key=lambda triple: triple[0])
    ]
    return "".join([*(f"@prefix{line.removeprefix('PREFIX')} .\n" for line in name.declarations()), "\n", *statements])
