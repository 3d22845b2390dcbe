"""A query's solutions as columns of numbers, and matching two sets of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reasoning.querying.dictionary import UNBOUND
from reasoning.querying.tables import Pairs, TooManyRowsError, among, matches
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE, distinct


class Rows(NamedTuple):
    #: A variable without a column is unbound in every row.
    columns: Mapping[str, Ints]
    size: int

    def column(self, name: str) -> Ints:
        return self.columns[name] if name in self.columns else np.full(self.size, UNBOUND)

    def binds(self, name: str) -> bool:
        """In every row."""
        return name in self.columns and (not self.size or bool(self.columns[name].min() != UNBOUND))

    def take(self, places: Ints, added: Mapping[str, Ints] | None = None) -> "Rows":
        return Rows({name: column[places] for name, column in self.columns.items()} | dict(added or {}), len(places))

    def where(self, kept: Flags) -> "Rows":
        return self.take(kept.nonzero()[0])

    def extended(self, added: Mapping[str, Ints]) -> "Rows":
        return Rows({**self.columns, **added}, self.size)

    def only(self, names: Iterable[str]) -> "Rows":
        return Rows({name: self.columns[name] for name in names if name in self.columns}, self.size)

    def keys(self) -> Ints:
        """Equal rows have equal keys."""
        return keys_of(list(self.columns.values()), self.size)

    def different(self) -> "Rows":
        if len(self.columns) == 1:
            ((name, column),) = self.columns.items()
            return Rows({name: (values := distinct(column))}, len(values))
        return self.grouped()[0]

    def grouped(self) -> tuple["Rows", Ints]:
        """The different rows, and for each row its place among them."""
        _, first, inverse = np.unique(self.keys(), return_index=True, return_inverse=True)
        return self.take(first), inverse

    def by_binding(self, names: Iterable[str]) -> Iterator[tuple[list[str], Ints]]:
        """Each set of the variables that some rows bind, with the places of those rows."""
        present = [name for name in names if name in self.columns]
        if not (partly := [name for name in present if not self.binds(name)]):
            yield present, np.arange(self.size)
            return
        kinds = keys_of([(self.columns[name] != UNBOUND).astype(np.int64) for name in partly], self.size)
        for kind in distinct(kinds):
            places = np.flatnonzero(kinds == kind)
            yield [name for name in present if self.columns[name][places[0]] != UNBOUND], places


#: The one solution of the empty pattern.
UNIT = Rows({}, 1)


def keys_of(columns: Sequence[Ints], size: int) -> Ints:
    """They sort as the rows do."""
    keys = columns[0] if columns else np.zeros(size, np.int64)
    for column in columns[1:] if size else ():
        if int(keys.max()) + 2 >= (1 << 62) // (width := int(column.max()) + 2):
            keys = np.unique(keys, return_inverse=True)[1]
            if width > 1 << 31:
                column, width = np.unique(column, return_inverse=True)[1], size + 2
        keys = (keys + 1) * width + (column + 1)
    return keys


def stacked(parts: Iterable[Rows], most: float = np.inf) -> Rows:
    listed, size = [], 0
    for part in parts:
        listed += [part] if part.size else []
        if (size := size + part.size) > most:
            raise TooManyRowsError(size)
    if len(listed) == 1:
        return listed[0]
    names = dict.fromkeys(name for part in listed for name in part.columns)
    return Rows({name: np.concatenate([part.column(name) for part in listed]) for name in names}, size)


def _keyed(left: Rows, right: Rows) -> Iterator[tuple[list[str], Pairs, Pairs]]:
    """For each way in which the two bind their common variables: those that both do, the places, and the keys."""
    shared = [name for name in left.columns if name in right.columns]
    theirs = list(right.by_binding(shared))
    for our_names, ours in left.by_binding(shared):
        for their_names, places in theirs:
            names = [name for name in our_names if name in their_names]
            columns = [np.concatenate([left.columns[name][ours], right.columns[name][places]]) for name in names]
            keys = keys_of(columns, len(ours) + len(places))
            yield names, (ours, places), (keys[: len(ours)], keys[len(ours) :])


def joined(left: Rows, right: Rows, most: float) -> tuple[Rows, Ints]:
    """All compatible rows merged, and for each the place of its left one."""
    lefts, rights = [NONE], [NONE]
    for _, (ours, theirs), (our_keys, their_keys) in _keyed(left, right):
        order = np.argsort(their_keys, kind="stable")
        rows, places = matches(their_keys[order], our_keys, most := most - len(lefts[-1]))
        lefts.append(ours[rows])
        rights.append(theirs[order[places]])
    found, other = left.take(origins := np.concatenate(lefts)), right.take(np.concatenate(rights))
    merged = {
        name: np.maximum(column, found.columns[name]) if name in found.columns else column
        for name, column in other.columns.items()
    }
    return found.extended(merged), origins


def have_partner(left: Rows, right: Rows, must_share: bool) -> Flags:
    """For each left row: whether a right one is compatible with it, and if asked for, has a variable in common."""
    found = np.zeros(left.size, np.bool_)
    for names, (ours, _), (our_keys, their_keys) in _keyed(left, right):
        if names or not must_share:
            found[ours] |= among(our_keys, distinct(their_keys))
    return found
