"""Turtle, out. pyoxigraph's own writer puts escapes into prefixed names, which OWLAPI and Protégé cannot read."""

from collections.abc import Callable, Iterable
from itertools import groupby

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term, Triple, is_blank
from reasoning.syntax.prefixes import Prefixes
from reasoning.syntax.sparql.terms import Spelling, string


def literal_text(literal: Literal, name: Callable[[str], str] = "<{}>".format) -> str:
    """By default as in N-Triples."""
    if literal.language:
        return f"{string(literal.lexical)}@{literal.language}"
    return string(literal.lexical) + ("" if literal.datatype == v.STRING else f"^^{name(literal.datatype)}")


def turtle(triples: Iterable[Triple], prefixes: Prefixes) -> str:
    """Neighbouring triples of one subject share it."""
    name = Spelling(prefixes)

    def term(value: Term) -> str:
        if isinstance(value, str):
            return value if is_blank(value) else name(value)
        return literal_text(value, name)

    statements = [
        f"{term(subject)} "
        + " ;\n    ".join(f"{'a' if p == v.TYPE else name(p)} {term(o)}" for _, p, o in group)
        + " .\n"
        for subject, group in groupby(triples, key=lambda triple: triple[0])
    ]
    return "".join([*(f"@prefix{line.removeprefix('PREFIX')} .\n" for line in name.declarations()), "\n", *statements])
