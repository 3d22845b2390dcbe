"""Each property as a table of two columns of numbered terms, sorted both ways."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.model import vocabulary as v
from reasoning.querying.dictionary import Dictionary, SortedTerms
from reasoning.querying.texts import Arrays, Texts
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE, distinct, join, split

Pairs = tuple[Ints, Ints]
Columns = tuple[NDArray[np.int32], NDArray[np.int32]]
#: From so many starts at a time a table is followed, so that the places stay in the processor's cache.
_PORTION = 1 << 14
#: For fewer things than this, looking each up is quick anyway.
_SCANNED = 500
NO_TRIPLES: Ints = np.zeros((0, 3), np.int64)


class TooManyRowsError(MemoryError):
    """A step would leave more rows than the memory budget allows."""

    def __init__(self, rows: float = 0) -> None:
        super().__init__(rows)
        self.rows = rows


def matches(keys: Ints, wanted: Ints, most: float = np.inf) -> Pairs:
    """For sorted keys: each (place in `wanted`, place in `keys`) at which the two are equal."""
    first = keys.searchsorted(wanted)
    return runs(first, keys.searchsorted(wanted, side="right") - first, most)


def runs(first: Ints, sizes: Ints, most: float = np.inf) -> Pairs:
    """Each (number of a run, place in it), for runs of places."""
    ends = sizes.cumsum()
    if (total := int(ends[-1]) if len(ends) else 0) > most:
        raise TooManyRowsError(total)
    rows = np.arange(len(first)).repeat(sizes)
    return rows, np.arange(total) + (first - ends + sizes)[rows]


def among(numbers: Ints, members: Ints) -> Flags:
    """Which of the numbers are in a sorted array."""
    if not len(members):
        return np.zeros(len(numbers), np.bool_)
    if len(numbers) > 500 and 0 <= members[0] <= members[-1] < 2000 * len(numbers):
        flags = np.zeros(members[-1] + 3, np.bool_)
        flags[members + 1] = True
        return flags.take(numbers + 1, mode="clip")
    return np.asarray(members.take(members.searchsorted(numbers), mode="clip") == numbers)


def once(ordered: NDArray[Any]) -> Ints:
    """Each value of a sorted array."""
    is_new = np.empty(len(ordered), np.bool_)
    is_new[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return ordered[is_new].astype(np.int64)


def different(numbers: NDArray[Any]) -> Ints:
    """Of numbers of terms, sorted. Many are marked, which is quicker than sorting them."""
    if len(numbers) < 20_000 or (size := int(numbers.max()) + 1) > 50 * len(numbers):
        return once(np.sort(numbers))
    flags = np.zeros(size, np.bool_)
    flags[numbers] = True
    return flags.nonzero()[0]


class Table:
    """Subjects and objects, sorted by subject; and objects and subjects, sorted by object."""

    def __init__(self, forwards: Columns, backwards: Columns, spread: tuple[int, int]) -> None:
        """`spread` says how many different subjects it has, and how many different objects."""
        self._columns, self.size, self.spread = (backwards, forwards), len(forwards[0]), spread
        self._offsets: list[NDArray[np.int32] | None] = [None, None]
        self._searched = [0, 0]

    @staticmethod
    def of(subjects: Ints, objects: Ints) -> "Table":
        forwards, backwards = (
            tuple(column.astype(np.int32) for column in split(join(*ends)))
            for ends in ((subjects, objects), (objects, subjects))
        )
        spread = len(once(forwards[0])), len(once(backwards[0]))
        return Table((forwards[0], forwards[1]), (backwards[0], backwards[1]), spread)

    def columns(self, forwards: bool = True) -> Columns:
        return self._columns[forwards]

    def pairs(self) -> Pairs:
        subjects, objects = self.columns()
        return subjects.astype(np.int64), objects.astype(np.int64)

    def keys(self, forwards: bool) -> Ints:
        """Its different subjects, or objects."""
        return once(self._columns[forwards][0])

    def degrees(self, wanted: Ints, forwards: bool) -> Ints:
        return self._runs(wanted, forwards)[1]

    def lookup(self, wanted: Ints, forwards: bool, most: float = np.inf) -> Pairs:
        """Each (place in `wanted`, term that it leads to)."""
        found = self._scanned(wanted, forwards) if self.size <= most else None
        rows, places = found or runs(*self._runs(wanted, forwards), most)
        return rows, self._columns[forwards][1][places].astype(np.int64)

    def reach(self, starts: Ints, forwards: bool) -> Ints:
        """Sorted: all that they lead to."""
        if found := self._scanned(starts, forwards):
            return different(self._columns[forwards][1][found[1]])
        first, sizes = self._runs(starts, forwards)
        if len(starts) == 1:
            return self._columns[forwards][1][first[0] : first[0] + sizes[0]].astype(np.int64)
        if len(starts) <= _PORTION:
            return different(self._ends(first, sizes, forwards))
        portions = (slice(at, at + _PORTION) for at in range(0, len(starts), _PORTION))
        return different(np.concatenate([self._ends(first[each], sizes[each], forwards) for each in portions]))

    def _scanned(self, wanted: Ints, forwards: bool) -> Pairs | None:
        """For sorted things that are more than its rows: each row is sought among them, and not the other way."""
        if len(wanted) < max(_SCANNED, self.size) or not (wanted[1:] > wanted[:-1]).all():
            return None
        keys = self._columns[forwards][0].astype(wanted.dtype)
        rows = wanted.searchsorted(keys)
        places = np.flatnonzero(wanted.take(rows, mode="clip") == keys)
        return rows[places], places

    def _ends(self, first: Ints, sizes: Ints, forwards: bool) -> NDArray[np.int32]:
        places = (first - sizes.cumsum() + sizes).repeat(sizes)
        places += np.arange(len(places))
        return np.asarray(self._columns[forwards][1][places])

    def _runs(self, wanted: Ints, forwards: bool) -> Pairs:
        """Once searching has cost as much as an offset for each number would, the table gets those offsets."""
        keys, offsets = self._columns[forwards][0], self._offsets[forwards]
        if offsets is None:
            self._searched[forwards] += 20 * len(wanted)
            span = int(keys[-1] - keys[0]) if self.size else 0
            if not self.size or self._searched[forwards] < self.size + span or span > 4 * self.size:
                narrow = wanted.astype(np.int32)  # With another type, NumPy would copy the whole column.
                first = keys.searchsorted(narrow)
                return first, keys.searchsorted(narrow, side="right") - first
            offsets = self._offsets[forwards] = np.bincount(keys - keys[0] + 1).cumsum().astype(np.int32)
        at = wanted - int(keys[0])
        first = offsets.take(at, mode="clip").astype(np.int64)
        at += 1
        return first, offsets.take(at, mode="clip") - first


EMPTY = Table.of(NONE, NONE)


class Tables:
    """The arrays that `building.py` makes: a `base`, and the `changes` since. Neither is ever written to."""

    def __init__(self, base: Arrays, changes: Arrays) -> None:
        self.base, self.changes = base, changes
        self.terms = Dictionary(SortedTerms(Texts(base, "terms")), Texts(changes, "terms").all())
        #: Rows of subject, predicate and object. The base has none of the first, and all of the second.
        self.added, self.removed = changes["added"].reshape(-1, 3), changes["removed"].reshape(-1, 3)
        self.size = len(base["subjects"]) + len(self.added) - len(self.removed)
        self._tables: dict[str, Table] = {}
        #: What others have derived from the tables, which lasts as long as they do.
        self.derived: dict[object, Any] = {}

    @cached_property
    def predicate_numbers(self) -> Ints:
        shrunk = distinct(self.removed[:, 1])
        gone = [not self.table(each).size for each in self.terms.texts(shrunk)]
        return np.setdiff1d(distinct(self.base["predicates"], self.added[:, 1]), shrunk[np.array(gone, np.bool_)])

    @cached_property
    def predicates(self) -> list[str]:
        """As terms, like all names here."""
        return sorted(self.terms.texts(self.predicate_numbers))

    def table(self, predicate: str) -> Table:
        if (table := self._tables.get(predicate)) is None:
            table = self.base_table(number := self.terms.find(predicate))
            added, removed = (each[each[:, 1] == number] for each in (self.added, self.removed))
            if len(added) or len(removed):
                table = _changed(table, added, removed)
            if table.size:
                self._tables[predicate] = table
        return table

    def base_table(self, predicate: int) -> Table:
        """As it was before the changes."""
        base = self.base
        at = int(base["predicates"].searchsorted(predicate))
        if at == len(base["predicates"]) or base["predicates"][at] != predicate:
            return EMPTY
        rows, (subjects, objects) = slice(*base["firsts"][at : at + 2]), base["spreads"][2 * at : 2 * at + 2].tolist()
        forwards = base["subjects"][rows], base["objects"][rows]
        return Table(forwards, (base["back_objects"][rows], base["back_subjects"][rows]), (subjects, objects))

    def members(self, classes: Iterable[str], typing: str = v.TYPE) -> Ints:
        """Sorted: what is stated to be in one of the classes. These and the predicate are bare IRIs."""
        return self.table(f"<{typing}>").reach(self.terms.found(f"<{each}>" for each in classes), False)

    def each(self) -> Iterator[tuple[str, Table]]:
        return ((predicate, self.table(predicate)) for predicate in self.predicates)

    def mentions(self, numbers: Ints) -> Ints:
        """In how many triples each is the subject or the object."""
        found = self._rows_of(numbers, True)[1] + self._rows_of(numbers, False)[1]
        for sign, ends in self._changed_ends:
            found += sign * (ends.searchsorted(numbers, side="right") - ends.searchsorted(numbers))
        return found

    def degrees(self, numbers: Ints, forwards: bool) -> Ints:
        """About how many triples have each as their subject, or as their object."""
        return self._rows_of(numbers, forwards)[1]

    def about(self, numbers: Ints, forwards: bool, most: float = np.inf) -> tuple[Ints, Ints, Ints]:
        """The triples with them as subject, or as object, sorted: each place in `numbers`, predicate and other end.
        Of one place and predicate, only the first so many.
        """
        base, (keys, others) = self.base, ("subjects", "objects") if forwards else ("back_objects", "back_subjects")
        rows, places = runs(*self._rows_of(numbers, forwards))
        places = base[f"{keys}.order"][places].astype(np.int64)
        predicates = base["predicates"][base["firsts"].searchsorted(places, side="right") - 1]
        found = np.stack([rows, predicates, base[others][places]])
        if len(self.added) or len(self.removed):
            more, gone = (_at(numbers, each if forwards else each[:, ::-1]) for each in (self.added, self.removed))
            if more.size or gone.size:  # What was removed then stands twice.
                found = (found := np.hstack([found, more, gone]))[:, np.lexsort(found[::-1])]
                is_first = np.append(True, (found[:, 1:] != found[:, :-1]).any(axis=0))
                found = found[:, is_first & np.append(is_first[1:], True)]
        if most < found.shape[1]:
            groups = found[0] << 32 | found[1]
            found = found[:, np.arange(len(groups)) - groups.searchsorted(groups) < most]
        return found[0], found[1], found[2]

    def _rows_of(self, numbers: Ints, forwards: bool) -> Pairs:
        """Where the base's triples of each start in its order by subject, or by object, and how many they are."""
        firsts = self.base["subjects.firsts" if forwards else "back_objects.firsts"]
        first = firsts.take(numbers, mode="clip").astype(np.int64)
        return first, firsts.take(numbers + 1, mode="clip") - first

    def nodes(self) -> Ints:
        """All subjects and objects."""
        return np.flatnonzero(self.mentions(np.arange(len(self.terms))))

    @cached_property
    def _changed_ends(self) -> list[tuple[int, Ints]]:
        signed = (1, self.added), (-1, self.removed)
        return [(sign, np.sort(triples[:, ::2].ravel())) for sign, triples in signed if len(triples)]


def _at(numbers: Ints, triples: Ints) -> Ints:
    """Of the triples that begin with one of the numbers: its place, and their other two terms, each as a row."""
    triples = triples[np.argsort(triples[:, 0])]
    rows, places = matches(triples[:, 0], numbers)
    return np.stack([rows, triples[places, 1], triples[places, 2]])


def _changed(table: Table, added: Ints, removed: Ints) -> Table:
    """A copy, into which the few changes are sorted."""

    def columns(forwards: bool) -> Columns:
        keys, ends = table.columns(forwards)
        more, gone = (join(*each.T[:: 2 if forwards else -2]) for each in (added, removed))
        whole = keys.astype(np.int64)
        whole <<= 32
        whole |= ends
        holes = whole.searchsorted(gone)
        places = (places := whole.searchsorted(more)) - holes.searchsorted(places)
        first, second = (
            np.insert(np.delete(own, holes), places, new) for own, new in zip((keys, ends), split(more), strict=True)
        )
        return first, second

    forwards, backwards = columns(True), columns(False)
    subjects, objects = (int(np.count_nonzero(keys[1:] != keys[:-1])) + 1 for keys, _ in (forwards, backwards))
    return Table(forwards, backwards, (subjects, objects))
