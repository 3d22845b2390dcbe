"""Each property as a table of two columns of numbered terms. They are relations as the closed-world index has them."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term
from reasoning.querying.algebra import UnsupportedError
from reasoning.world.bitsets import Ints
from reasoning.world.facts import NONE, distinct, join, split

#: In bytes: a row, in both orders and with their offsets; and a term, without its text.
ROW_BYTES, _TERM_BYTES = 48, 130
DEFAULT_BUDGET = 2048 << 20
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f"}
#: Gives the subjects and the objects of a predicate, if they are no more than so many; else None.
Loader = Callable[[str, int], tuple[list[str], list[str]] | None]


def term_of(text: str) -> Term:
    if text[0] == "<":
        return text[1:-1]
    if text[0] == "_":
        return text
    if text[0] != '"':
        number = v.DOUBLE if "e" in text.lower() else v.DECIMAL if "." in text else v.INTEGER
        return Literal(text, v.BOOLEAN if text[0] in "tf" else number)
    lexical, _, ending = text[1:].rpartition('"')
    if "\\" in lexical:
        lexical = re.sub(
            r"\\(u....|U........|.)",
            lambda found: chr(int(found[1][1:], 16)) if found[1][1:] else _ESCAPES.get(found[1], found[1]),
            lexical,
        )
    return (
        Literal(lexical, v.LANG_STRING, ending[1:]) if ending[:1] == "@" else Literal(lexical, ending[3:-1] or v.STRING)
    )


def matches(keys: Ints, wanted: Ints, most: float = np.inf) -> tuple[Ints, Ints]:
    """For sorted keys: each (place in `wanted`, place in `keys`) at which the two are equal."""
    first = np.searchsorted(keys, wanted)
    return _runs(first, np.searchsorted(keys, wanted, side="right") - first, most)


def _runs(first: Ints, degrees: Ints, most: float) -> tuple[Ints, Ints]:
    ends = degrees.cumsum()
    if len(ends) and ends[-1] > most:
        raise MemoryError
    return np.arange(len(first)).repeat(degrees), np.arange(ends[-1] if len(ends) else 0) + (
        first - ends + degrees
    ).repeat(degrees)


class Table:
    def __init__(self, pairs: Ints) -> None:
        self.forwards = split(pairs)
        self.size = len(pairs)
        self._offsets: dict[bool, NDArray[np.uint32]] = {}

    def lookup(self, wanted: Ints, forwards: bool, most: float = np.inf) -> tuple[Ints, Ints]:
        """Each (place in `wanted`, term that it leads to). Terms that were loaded together have numbers close
        together, so most tables can afford an offset for each number, which is far quicker than searching.
        """
        keys, ends = self.forwards if forwards else self.backwards
        if not self.size or keys[-1] - keys[0] >= 2 * self.size:
            rows, places = matches(keys, wanted, most)
            return rows, ends[places]
        if (offsets := self._offsets.get(forwards)) is None:
            offsets = self._offsets[forwards] = np.bincount(keys - keys[0] + 1).cumsum().astype(np.uint32)
        at = wanted - keys[0]
        first = offsets.take(at, mode="clip").astype(np.int64)
        rows, places = _runs(first, offsets.take(at + 1, mode="clip") - first, most)
        return rows, ends[places]

    @cached_property
    def backwards(self) -> tuple[Ints, Ints]:
        return split(join(self.forwards[1], self.forwards[0]))

    @cached_property
    def spread(self) -> tuple[int, int]:
        """How many different subjects it has, and how many different objects."""
        return max(1, len(distinct(self.forwards[0]))), max(1, len(distinct(self.forwards[1])))


class Tables:
    """A table is loaded when first needed. The hierarchies stay; of the rest, the least recently used makes way."""

    def __init__(self, load: Loader, budget: int = DEFAULT_BUDGET) -> None:
        self._load, self.budget = load, budget
        self.terms: list[str] = []
        self.numbers: dict[str, int] = {}
        self._tables: dict[tuple[str, ...], Table] = {}
        self._term_bytes = 0
        #: What others have derived from the numbers, which goes when they do.
        self.derived: dict[object, object] = {}

    @property
    def bytes(self) -> int:
        return self._term_bytes + ROW_BYTES * sum(each.size for each in self._tables.values())

    def holds(self, predicates: Iterable[str]) -> bool:
        return tuple(sorted(predicates)) in self._tables

    def begin(self) -> None:
        """Before a query. Terms are shared by the tables, so they can only go all at once."""
        if self._term_bytes > self.budget // 2:
            self.terms, self.numbers, self._tables, self._term_bytes, self.derived = [], {}, {}, 0, {}

    def numbered(self, terms: list[str]) -> Ints:
        numbers = self.numbers
        if fresh := [each for each in dict.fromkeys(terms) if each not in numbers]:
            numbers.update(zip(fresh, range(len(self.terms), len(self.terms) + len(fresh)), strict=True))
            self.terms += fresh
            self._term_bytes += _TERM_BYTES * len(fresh) + sum(map(len, fresh))
        return np.fromiter(map(numbers.__getitem__, terms), np.int64, len(terms))

    def table(self, predicates: Iterable[str]) -> Table:
        """Of all their pairs."""
        key = tuple(sorted(predicates))
        if (table := self._tables.pop(key, None)) is None:
            members = (join(*self.table([each]).forwards) for each in key)
            table = Table(self._pairs(key[0]) if len(key) == 1 else distinct(NONE, *members))
            for old in [each for each in self._tables if each not in ((v.SUBCLASS_OF,), (v.SUBPROPERTY_OF,))]:
                if self.bytes + ROW_BYTES * table.size > self.budget:
                    del self._tables[old]
        self._tables[key] = table
        return table

    def _pairs(self, predicate: str) -> Ints:
        if (
            columns := self._load(predicate, max(0, self.budget - self._term_bytes) // (ROW_BYTES + 2 * _TERM_BYTES))
        ) is None:
            raise UnsupportedError(f"the table of <{predicate}> does not fit into the memory budget")
        return join(self.numbered(columns[0]), self.numbered(columns[1]))
