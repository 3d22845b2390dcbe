"""The triples that follow and are not stated, for an engine that infers nothing: those that a query can meet."""

from collections.abc import Iterator

import numpy as np

from reasoning.querying.algebra import PAIR_BYTES, Path, Pattern
from reasoning.querying.inference import Inferred
from reasoning.querying.relations import Relation, Run
from reasoning.querying.tables import Pairs, TooManyRowsError, among
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct, join

#: In bytes: so much is used at a time, however small the budget. A lone term's triples cannot be divided.
_AT_A_TIME = 32 << 20


def unstated(graph: Inferred, patterns: list[Pattern] | None) -> Iterator[tuple[str, Ints, Ints]]:
    """In portions: a predicate, subjects and objects. Without patterns, all of them."""
    for name, ends in _wanted(graph, patterns).items():
        if name not in graph.extended:
            continue
        relation, stated = graph.relation(name), graph.tables.table(name)
        for subject, value in {("?", "?")} if ("?", "?") in ends else ends:
            forwards = subject != "?" or value == "?"
            named = subject if forwards else value
            starts = relation.origins(True, Run()) if named == "?" else graph.tables.terms.found([named])
            for keys, others in _portions(relation, starts[starts >= 0], forwards):
                rows, known = stated.lookup(own := distinct(keys), forwards)
                is_new = ~among(keys << 32 | others, join(own[rows], known))
                if is_new.any():
                    yield (name, keys[is_new], others[is_new]) if forwards else (name, others[is_new], keys[is_new])


def _wanted(graph: Inferred, patterns: list[Pattern] | None) -> dict[str, set[tuple[str, str]]]:
    """By predicate: the subjects and objects that it is asked with, where `?` is any."""
    found: dict[str, set[tuple[str, str]]] = {}

    def note(path: Path | str, ends: tuple[str, str]) -> None:
        if isinstance(path, str) or path.kind in ("!", "link"):
            for name in [path.predicate] if isinstance(path, Path) and path.kind == "link" else graph.predicates:
                found.setdefault(name, set()).add(ends)
        else:
            for part in path.parts:
                note(part, ends[::-1] if path.kind == "^" else ends if path.kind in "|?" else ("?", "?"))

    for subject, path, value, _ in [Pattern("?", "?", "?", "")] if patterns is None else patterns:
        note(path, ("?" if subject[0] == "?" else subject, "?" if value[0] == "?" else value))
    return found


def _portions(relation: Relation, starts: Ints, forwards: bool) -> Iterator[Pairs]:
    pending = [starts]
    while pending:
        some = pending.pop()
        try:
            rows, ends = relation.lookup(some, forwards, Run(_AT_A_TIME // PAIR_BYTES if len(some) > 1 else np.inf))
        except TooManyRowsError:
            pending += np.array_split(some, min(len(some), 4))
        else:
            yield some[rows], ends
