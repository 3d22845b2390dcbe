"""Sets of pairs that are worked out only as far as a query follows them: tables, and paths over other relations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

import numpy as np

from reasoning.querying.tables import EMPTY, Pairs, Table, Tables, TooManyRowsError, among, matches
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE, distinct, join, split

#: What a closure is guessed to multiply by.
_CLOSURE = 8.0
#: Up to so many starts, each closure is found on its own, with a flag for every term.
_FEW = 4


@dataclass
class Run:
    """Of one query."""

    #: How many pairs a step may hold.
    most: float = np.inf
    #: What the closures reach from single terms, which is asked for first to plan and then to join.
    reached: dict[tuple["Relation", int, bool], Ints] = field(default_factory=dict)


class Relation(ABC):
    #: Whether it has each pair once. A sequence has a pair as often as there are ways.
    is_set = True
    #: Whether it relates every node to itself.
    is_reflexive = False
    #: Whether following it forwards from as few starts as possible matters more than the number of rows.
    goes_last = False

    @abstractmethod
    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        """Each (place in `wanted`, term that it leads to)."""

    @abstractmethod
    def origins(self, forwards: bool, run: Run) -> Ints:
        """Sorted: all from which it leads somewhere, and maybe more."""

    @abstractmethod
    def fan_out(self, forwards: bool) -> float:
        """About how many ends a start has."""

    @abstractmethod
    def size(self) -> float:
        """About how many pairs it has."""

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        """Sorted: all that it leads to from some different starts."""
        return distinct(self.lookup(starts, forwards, run)[1])

    def size_from(self, starts: Ints, forwards: bool, run: Run) -> float:
        """About how many pairs those have."""
        return len(self.reach(starts, forwards, run))

    def ends(self, forwards: bool, run: Run) -> Ints:
        """Sorted: exactly those that it leads to."""
        return self.reach(self.origins(forwards, run), forwards, run)

    def pairs(self, run: Run) -> Pairs:
        rows, ends = self.lookup(starts := self.origins(True, run), True, run)
        return starts[rows], ends

    def leads_to(self, starts: Ints, targets: Ints, forwards: bool, run: Run) -> Flags:
        """For each start: whether it leads to one of the sorted targets."""
        if not self.goes_last and self.size_from(targets, not forwards, run) < 8 * len(starts) * self.fan_out(forwards):
            return among(starts, self.reach(targets, not forwards, run))
        rows, ends = self.lookup(starts, forwards, run)
        found = np.zeros(len(starts), np.bool_)
        found[rows[among(ends, targets)]] = True
        return found


def for_each(wanted: Ints, pairs_of: Callable[[Ints], Pairs], run: Run) -> Pairs:
    """`lookup`, by a function from different sorted starts to their pairs, sorted by start."""
    starts, ends = pairs_of(distinct(wanted))
    rows, places = matches(starts, wanted, run.most)
    return rows, ends[places]


class Link(Relation):
    def __init__(self, table: Table | Callable[[], Table]) -> None:
        self._table = table

    @cached_property
    def table(self) -> Table:
        return self._table if isinstance(self._table, Table) else self._table()

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        return self.table.lookup(wanted, forwards, run.most)

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        return self.table.reach(starts, forwards)

    def origins(self, forwards: bool, run: Run) -> Ints:
        return self.table.keys(forwards)

    def fan_out(self, forwards: bool) -> float:
        return self.table.size / max(1, self.table.spread[not forwards])

    def size(self) -> float:
        return self.table.size

    def size_from(self, starts: Ints, forwards: bool, run: Run) -> float:
        return int(self.table.degrees(starts, forwards).sum())

    def ends(self, forwards: bool, run: Run) -> Ints:
        return self.table.keys(not forwards)

    def pairs(self, run: Run) -> Pairs:
        if self.table.size > run.most:
            raise TooManyRowsError(self.table.size)
        return self.table.pairs()


NO_PAIRS = Link(EMPTY)


class Inverse(Relation):
    def __init__(self, inner: Relation, is_subject: Callable[[Ints], Flags] | None = None) -> None:
        """An inverse property has only those pairs that begin with what `is_subject` allows. A path has all."""
        self.inner, self.is_subject = inner, is_subject
        self.is_set, self.is_reflexive, self.goes_last = inner.is_set, inner.is_reflexive, inner.goes_last

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        rows, ends = self.inner.lookup(wanted, not forwards, run)
        if self.is_subject is None:
            return rows, ends
        kept = self.is_subject(wanted)[rows] if forwards else self.is_subject(ends)
        return rows[kept], ends[kept]

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        if self.is_subject and forwards:
            starts = starts[self.is_subject(starts)]
        ends = self.inner.reach(starts, not forwards, run)
        return ends[self.is_subject(ends)] if self.is_subject and not forwards else ends

    def origins(self, forwards: bool, run: Run) -> Ints:
        return self.inner.origins(not forwards, run)

    def fan_out(self, forwards: bool) -> float:
        return self.inner.fan_out(not forwards)

    def size(self) -> float:
        return self.inner.size()


class Either(Relation):
    def __init__(self, parts: list[Relation], is_set: bool = True) -> None:
        self.parts, self.is_set = parts, is_set
        self.is_reflexive, self.goes_last = any(p.is_reflexive for p in parts), any(p.goes_last for p in parts)

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        found, total = [], 0
        for part in self.parts:
            rows, ends = part.lookup(wanted, forwards, run)
            found.append(rows << 32 | ends)
            if (total := total + len(rows)) > run.most:
                raise TooManyRowsError(total)
        return split(distinct(*found) if self.is_set else np.concatenate([NONE, *found]))

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        return distinct(*(part.reach(starts, forwards, run) for part in self.parts))

    def size_from(self, starts: Ints, forwards: bool, run: Run) -> float:
        return sum(part.size_from(starts, forwards, run) for part in self.parts)

    def origins(self, forwards: bool, run: Run) -> Ints:
        return distinct(*(part.origins(forwards, run) for part in self.parts))

    def fan_out(self, forwards: bool) -> float:
        return sum(part.fan_out(forwards) for part in self.parts)

    def size(self) -> float:
        return sum(part.size() for part in self.parts)


def either(parts: Iterable[Relation]) -> Relation:
    """Each pair once."""
    listed = [part for part in parts if part is not NO_PAIRS]
    return NO_PAIRS if not listed else listed[0] if len(listed) == 1 and listed[0].is_set else Either(listed)


class Sequence(Relation):
    def __init__(self, parts: list[Relation], is_set: bool = False) -> None:
        self.parts, self.is_set = parts, is_set
        self.is_reflexive, self.goes_last = all(p.is_reflexive for p in parts), any(p.goes_last for p in parts)

    def _in_order(self, forwards: bool) -> list[Relation]:
        return self.parts if forwards else self.parts[::-1]

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        if self.is_set and len(wanted) == 1:
            return np.zeros(len(ends := self.reach(wanted, forwards, run)), np.int64), ends
        rows, ends = np.arange(len(wanted)), wanted
        for part in self._in_order(forwards):
            places, ends = part.lookup(ends, forwards, run)
            rows, ends = split(join(rows[places], ends)) if self.is_set else (rows[places], ends)
        return rows, ends

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        for part in self._in_order(forwards):
            starts = part.reach(starts, forwards, run)
        return starts

    def size_from(self, starts: Ints, forwards: bool, run: Run) -> float:
        *earlier, last = self._in_order(forwards)
        for part in earlier:
            starts = part.reach(starts, forwards, run)
        return last.size_from(starts, forwards, run)

    def leads_to(self, starts: Ints, targets: Ints, forwards: bool, run: Run) -> Flags:
        first, *later = self._in_order(forwards)
        for part in later[::-1]:
            targets = part.reach(targets, not forwards, run)
        return first.leads_to(starts, targets, forwards, run)

    def origins(self, forwards: bool, run: Run) -> Ints:
        parts = self._in_order(forwards)
        first = next((at for at, part in enumerate(parts) if not part.is_reflexive), 0)
        found = parts[first].origins(forwards, run)
        for part in parts[:first][::-1]:
            found = part.reach(found, not forwards, run)
        return found

    def fan_out(self, forwards: bool) -> float:
        return prod(part.fan_out(forwards) for part in self.parts)

    def size(self) -> float:
        sizes = [part.size() / max(1.0, part.fan_out(True)) for part in self.parts]
        return min(sizes) * self.fan_out(True)


class Identity(Relation):
    """Of all subjects and objects. As in the store's engine, a path of length zero starts from nothing else."""

    is_reflexive = True

    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        return (rows := self.tables.mentions(wanted).nonzero()[0]), wanted[rows]

    def origins(self, forwards: bool, run: Run) -> Ints:
        return self.tables.nodes()

    def fan_out(self, forwards: bool) -> float:
        return 1

    def size(self) -> float:
        return len(self.tables.terms)


class Closure(Relation):
    """One or more steps; or, if it is reflexive, any number."""

    def __init__(self, step: Relation, tables: Tables, is_reflexive: bool) -> None:
        self.is_reflexive, self.goes_last = is_reflexive or step.is_reflexive, step.goes_last
        self.step: Relation = step.step if isinstance(step, Closure) else step
        self._identity, self._terms = Identity(tables), len(tables.terms)

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        if not 0 < len(wanted) <= _FEW:
            return for_each(wanted, lambda starts: self._pairs(starts, forwards, run), run)
        if len(wanted) == 1:
            return np.zeros(len(ends := self.reach(wanted, forwards, run)), np.int64), ends
        reached = [self.reach(start, forwards, run) for start in wanted.reshape(-1, 1)]
        return np.arange(len(wanted)).repeat(list(map(len, reached))), np.concatenate(reached)

    def reach(self, starts: Ints, forwards: bool, run: Run) -> Ints:
        if (key := (self, int(starts[0]), forwards) if len(starts) == 1 else None) in run.reached:
            return run.reached[key]
        seen, level = np.zeros(self._terms, np.bool_), starts
        levels = [self._identity.lookup(starts, forwards, run)[1] if self.is_reflexive else NONE]
        seen[levels[0]] = True
        while len(level):
            level = self.step.reach(level, forwards, run)
            levels.append(level := level[~seen[level]])
            seen[level] = True
        found = np.sort(np.concatenate(levels))
        if key and len(run.reached) < 100:
            run.reached[key] = found
        return found

    def _pairs(self, starts: Ints, forwards: bool, run: Run) -> Pairs:
        """What has been seen is kept in sorted runs of growing length, so that a deep path costs no square."""
        own = self._identity.lookup(starts, forwards, run)[1] if self.is_reflexive else NONE
        seen, level, total = [own << 32 | own], (starts, starts), 0
        while len(level[0]):
            rows, ends = self.step.lookup(level[1], forwards, run)
            fresh = join(level[0][rows], ends)
            for earlier in seen:
                fresh = fresh[~among(fresh, earlier)]
            if (total := total + len(fresh)) > run.most:
                raise TooManyRowsError(total)
            level = split(fresh)
            while seen and len(seen[-1]) <= 2 * len(fresh):
                fresh = distinct(seen.pop(), fresh)
            seen.append(fresh)
        return split(distinct(*seen))

    def origins(self, forwards: bool, run: Run) -> Ints:
        return (self._identity if self.is_reflexive else self.step).origins(forwards, run)

    def fan_out(self, forwards: bool) -> float:
        return self.step.fan_out(forwards) * _CLOSURE + self.is_reflexive

    def size(self) -> float:
        return self.step.size() * _CLOSURE + self.is_reflexive * self._terms
