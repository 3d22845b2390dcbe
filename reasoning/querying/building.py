"""From triples to the arrays of `Tables`."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.querying.dictionary import Dictionary, SortedTerms
from reasoning.querying.tables import NO_TRIPLES, Table, Tables, among
from reasoning.querying.texts import Arrays, Texts, packed
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE, distinct

#: Changes are kept apart from the base until they are more than this share of its triples.
MOST_CHANGES = 0.02
NO_CHANGES: Arrays = {**packed("terms", []), "added": NONE, "removed": NONE}
#: Gives terms in the spelling that tables have.
Settle = Callable[[list[str]], list[str]]


class _Numbers(dict[str, int]):
    def __missing__(self, term: str) -> int:
        self[term] = number = len(self)
        return number


class Batch:
    """Triples as they arrive, with numbers of their own."""

    def __init__(self) -> None:
        self._numbers, self._chunks, self.size = _Numbers(), list[NDArray[np.int32]](), 0

    def add(self, terms: Sequence[str]) -> None:
        """Subject, predicate and object, over and over."""
        self._chunks.append(np.fromiter(map(self._numbers.__getitem__, terms), np.int32, len(terms)))
        self.size += len(terms) // 3

    def emptied(self, settle: Settle) -> tuple[list[str], NDArray[np.int32]]:
        """Its terms, some of which may be equal, and its triples."""
        terms, triples = list(self._numbers), np.concatenate([np.zeros(0, np.int32), *self._chunks])
        self._numbers, self._chunks, self.size = _Numbers(), [], 0
        return settle(terms), triples.reshape(-1, 3)


def base_of(terms: list[str], triples: NDArray[np.int32]) -> dict[str, NDArray[Any]]:
    """Terms that no triple has are left out. The triples are renumbered in place."""
    is_used = np.zeros(len(terms), np.bool_)
    for column in triples.T:
        is_used[column] = True
    order = np.array(sorted(np.flatnonzero(is_used).tolist(), key=terms.__getitem__), np.int64)
    texts = np.array(terms, object)[order]
    is_new = np.append(True, texts[1:] != texts[:-1])[: len(texts)]
    numbers = np.zeros(len(terms), np.int32)
    numbers[order] = is_new.cumsum() - 1
    arrays = packed("terms", texts[is_new].tolist())
    for column in triples.T:
        column[:] = numbers[column]
    return arrays | _columns(triples, int(is_new.sum()))


def _columns(triples: NDArray[np.int32], terms: int) -> dict[str, NDArray[Any]]:
    order = np.argsort(triples[:, 1], kind="stable")
    predicates, firsts = np.unique(triples[order, 1], return_index=True)
    columns, size = np.empty((4, len(triples)), np.int32), 0
    starts, spreads, arrays = [0], list[int](), dict[str, NDArray[Any]]()
    for first, end in pairwise([*firsts.tolist(), len(triples)]):
        table = Table.of(triples[order[first:end], 0], triples[order[first:end], 2])
        for target, column in zip(columns, (*table.columns(True), *table.columns(False)), strict=True):
            target[size : size + table.size] = column
        starts.append(size := size + table.size)
        spreads += table.spread
    for name, column in (("subjects", columns[0, :size]), ("back_objects", columns[2, :size])):
        arrays[f"{name}.order"] = np.argsort(column, kind="stable").astype(np.uint32)
        arrays[f"{name}.firsts"] = np.bincount(column + 1, minlength=terms + 2).cumsum().astype(np.uint32)
    return {
        **dict(zip(("subjects", "objects", "back_objects", "back_subjects"), columns[:, :size], strict=True)),
        "predicates": predicates.astype(np.int64),
        "firsts": np.array(starts, np.int64),
        "spreads": np.array(spreads, np.int64),
        **arrays,
    }


def tables_of(triples: Batch, settle: Settle) -> Tables:
    return Tables(base_of(*triples.emptied(settle)), NO_CHANGES)


def changed(tables: Tables, added: Batch, removed: Batch, settle: Settle) -> Tables:
    """No triple is in both batches. The result has the same `base` if the changes are still few."""
    most = MOST_CHANGES * len(tables.base["subjects"])
    if added.size + removed.size + len(tables.added) + len(tables.removed) > most:
        return _anew(tables, added, removed, settle)
    terms = Dictionary(SortedTerms(Texts(tables.base, "terms")), tables.terms.later)
    (new_terms, new), (old_terms, old) = added.emptied(settle), removed.emptied(settle)
    more, gone = terms.numbered(new_terms)[new], terms.found(old_terms)[old]
    more, gone = np.unique(more, axis=0), np.unique(gone[(gone >= 0).all(axis=1)], axis=0)
    is_back, was_there = _in_base(tables, more), _in_base(tables, gone)
    changes = {
        "added": _without(np.concatenate([tables.added, more[~is_back]]), gone).ravel(),
        "removed": _without(np.concatenate([tables.removed, gone[was_there]]), more).ravel(),
    }
    return Tables(tables.base, packed("terms", terms.later) | changes)


def _in_base(tables: Tables, triples: Ints) -> Flags:
    found = np.zeros(len(triples), np.bool_)
    for predicate in distinct(triples[:, 1]).tolist():
        own = triples[places := np.flatnonzero(triples[:, 1] == predicate)]
        rows, objects = tables.base_table(predicate).lookup(subjects := distinct(own[:, 0]), True)
        found[places] = among(own[:, 0] << 32 | own[:, 2], subjects[rows] << 32 | objects)
    return found


def _without(triples: Ints, others: Ints) -> Ints:
    """Each once."""
    every, inverse = np.unique(np.concatenate([triples, others]), axis=0, return_inverse=True)
    return np.delete(every, inverse.ravel()[len(triples) :], axis=0)


def _anew(tables: Tables, added: Batch, removed: Batch, settle: Settle) -> Tables:
    terms = tables.terms.texts(np.arange(len(tables.terms)))
    (new_terms, new), (old_terms, old) = added.emptied(settle), removed.emptied(settle)
    gone = NO_TRIPLES
    if len(old):
        numbers = dict(zip(terms, range(len(terms)), strict=True))
        gone = np.array([numbers.get(each, -1) for each in old_terms])[old]
        del numbers
    triples, size = np.empty((tables.size + len(new), 3), np.int32), len(new)
    triples[:size] = new + len(terms)
    for predicate, table in tables.each():
        (subjects, objects), number = table.pairs(), tables.terms.find(predicate)
        own = gone[gone[:, 1] == number]
        kept = ~among(subjects << 32 | objects, distinct(own[:, 0] << 32 | own[:, 2]))
        rows = triples[size : (size := size + int(kept.sum()))]
        rows[:, 0], rows[:, 1], rows[:, 2] = subjects[kept], number, objects[kept]
    return Tables(base_of(terms + new_terms, triples[:size]), NO_CHANGES)
