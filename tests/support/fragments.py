"""Comparing graphs: literals by value, and blank nodes by what is said of them."""

import hashlib
from collections import Counter

from extractors.sources.linked_data import SILENT
from reasoning.model.literals import value_of
from reasoning.model.terms import Literal, is_blank


def real_cuts(cuts):
    """Linked Data cannot tell a resource without triples from one whose document is lacking, and reports both."""
    return [cut for cut in cuts if cut.reason != SILENT]


def comparable(graph):
    """The triples of named subjects, with each blank node replaced by a digest of its structure."""

    def term(value, path=()):
        if isinstance(value, Literal):
            found = value_of(value)
            return found and (found.kind, float(found.key) if found.kind == "number" else found.key)
        if not is_blank(value):
            return value
        if value in path:
            return "cycle"
        inside = sorted({repr((p, term(o, (*path, value)))) for p, o in graph.get(value, ())})
        return "_:" + hashlib.md5(repr(inside).encode()).hexdigest()

    named = [(s, p, o) for s, tuples in graph.items() if not is_blank(s) for p, o in tuples]
    plain = {(s, p, term(o)) for s, p, o in named if not is_blank(o)}
    return Counter(each for each in plain if each[2] is not None) + Counter(
        (s, p, term(o)) for s, p, o in named if is_blank(o)
    )
