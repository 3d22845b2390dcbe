"""Joining a query's patterns, always with the one next that is expected to leave the fewest rows."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reasoning.querying.algebra import Filter, Path, Pattern, Query, UnsupportedError
from reasoning.querying.filters import holding, needed_text, quick_test
from reasoning.querying.paths import Inference, Pairs, Paths
from reasoning.querying.tables import Tables, matches
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import distinct

#: Says of rows of terms for a filter's variables which pass it; an unbound one is UNDEF.
Judge = Callable[[Filter, list[list[str]]], list[bool]]


class Step(NamedTuple):
    text: str
    #: How many rows were expected after it, and how many there were.
    expected: float | None
    rows: int


def _inherits(path: Path) -> bool:
    return path.kind == "inherited" or any(map(_inherits, path.parts))


class Joining:
    def __init__(self, tables: Tables, inference: Inference, judge: Judge) -> None:
        self.tables, self.inference, self.judge = tables, inference, judge
        self.paths = Paths(tables, inference.hierarchy)
        self.columns: dict[str, Ints] = {}
        self.size = 1
        self.steps: list[Step] = []
        self._whole: dict[Pattern, Pairs] = {}

    def run(self, query: Query, share: tuple[int, int] = (0, 1)) -> None:
        """With the `share` (k, n), only for the k-th of n parts of the first table that binds a variable."""
        waiting = [
            each._replace(path=self.inference.applied(each.path, self.paths.subproperties)) for each in query.patterns
        ]
        filters, bindable, is_split = list(query.filters), set(query.variables), share[1] == 1
        while waiting:
            costs = [self._cost(each) for each in waiting]
            pattern = waiting.pop(chosen := min(range(len(costs)), key=costs.__getitem__))
            self._join(pattern)
            if not is_split and (self.columns or not waiting):
                self._keep(
                    self._tested(
                        next(iter(self.columns.values())),
                        lambda terms: [zlib.crc32(each.encode()) % share[1] == share[0] for each in terms],
                    )
                    if self.columns
                    else np.full(self.size, share[0] == 0)
                )
                is_split = True
            self.steps.append(Step(pattern.text, costs[chosen][1], self.size))
            for condition in [each for each in filters if bindable.intersection(each.variables) <= self.columns.keys()]:
                filters.remove(condition)
                self._filter(condition)
                self.steps.append(Step(f"FILTER({' '.join(condition.tokens)})", None, self.size))

    def _cost(self, pattern: Pattern) -> tuple[int, float]:
        """Last come what would multiply the rows, and what is inherited, so that only conflicts that matter show."""
        ends = pattern.subject, pattern.object
        bound = [end in self.columns for end in ends]
        if _inherits(pattern.path):
            return 2 - (bound[0] or ends[0][0] != "?"), self.size
        if any(end[0] != "?" for end in ends):
            size: float = len(self._pairs(pattern)[0])
            return (0, min(self.size, size)) if any(bound) else (int(bool(self.columns) and size > 1), self.size * size)
        if any(bound):
            return 0, self.size * (1 if all(bound) else self.paths.fan_out(pattern.path, bound[0]))
        try:
            path = pattern.path
            size = (
                self.paths.table(path.predicate).size
                if path.kind == "link"
                else len(self.paths.origins(path, True)) * self.paths.fan_out(path, True)
            )
        except UnsupportedError:
            return 3, 0
        return int(bool(self.columns)), self.size * size

    def _pairs(self, pattern: Pattern) -> Pairs:
        """(subjects, objects), at least all that can join with what is bound."""
        subject, path, value, _ = pattern
        if pattern in self._whole:
            return self._whole[pattern]
        if subject[0] != "?":
            found = self._whole[pattern] = self.paths.follow(path, self.tables.numbered([subject]), True)
            return found
        if value[0] != "?" and not (subject in self.columns and _inherits(path)):
            found = self._whole[pattern] = self.paths.follow(path, self.tables.numbered([value]), False)[::-1]
            return found
        is_cheaper = subject not in self.columns or (
            not _inherits(path) and self.paths.fan_out(path, False) < self.paths.fan_out(path, True)
        )
        if value in self.columns and is_cheaper:
            return self.paths.follow(path, distinct(self.columns[value]), False)[::-1]
        return self.paths.follow(
            path, distinct(self.columns[subject]) if subject in self.columns else self.paths.origins(path, True), True
        )

    def _join(self, pattern: Pattern) -> None:
        subject, path, value, _ = pattern
        is_half_bound = (subject in self.columns) != (value in self.columns)
        if path.kind == "link" and subject[0] == value[0] == "?" and is_half_bound:
            known, fresh = (subject, value) if subject in self.columns else (value, subject)
            rows, ends = self.paths.table(path.predicate).lookup(self.columns[known], known == subject, self._most)
            self._extend(rows, {fresh: ends})
            return
        new: dict[str, Ints] = {}
        pairs = self._pairs(pattern)
        kept = np.ones(len(pairs[0]), np.bool_)
        for end, column in zip((pattern.subject, pattern.object), pairs, strict=True):
            if end[0] != "?":
                kept &= column == self.tables.numbered([end])[0]
            elif end in new:
                kept &= column == new[end]
            else:
                new[end] = column
        theirs, ours = np.zeros(int(kept.sum()), np.int64), np.zeros(self.size, np.int64)
        for name in [each for each in new if each in self.columns]:
            theirs, ours = theirs << 32 | new[name][kept], ours << 32 | self.columns[name]
        order = np.argsort(theirs, kind="stable")
        rows, places = matches(theirs[order], ours, self._most)
        self._extend(
            rows, {name: column[kept][order[places]] for name, column in new.items() if name not in self.columns}
        )

    @property
    def _most(self) -> int:
        """How many rows the next join may leave."""
        return self.tables.budget // (24 + 8 * len(self.columns))

    def _extend(self, rows: Ints, added: dict[str, Ints]) -> None:
        self.columns, self.size = {name: column[rows] for name, column in self.columns.items()} | added, len(rows)

    def _keep(self, kept: Flags | Ints) -> None:
        self._extend(np.arange(self.size)[kept], {})

    def _tested(self, column: Ints, test: Callable[[list[str]], list[bool]]) -> Flags:
        values = distinct(column)
        return np.array(test(list(map(self.tables.terms.__getitem__, values.tolist()))), np.bool_)[
            np.searchsorted(values, column)
        ]

    def _filter(self, condition: Filter) -> None:
        names, terms = condition.variables, self.tables.terms
        if len(condition.tokens) == 3 and condition.tokens[1] in ("=", "!="):
            sides = [
                self.columns.get(each, self.tables.numbered([each]) if each[0] == "<" else None)
                for each in condition.tokens[::2]
            ]
            # A resource equals only itself; literals may be equal by value.
            resources = (
                all(terms[n][0] in "<_" for n in distinct(side).tolist()) for side in sides if side is not None
            )
            if sides[0] is not None and sides[1] is not None and any(resources):
                self._keep(np.broadcast_to((sides[0] == sides[1]) == (condition.tokens[1] == "="), self.size))
                return
        if (needle := needed_text(condition)) and names[0] in self.columns:
            column = self.columns[names[0]]  # In the order of their numbers, terms lie near each other in memory.
            self._keep(np.isin(column, holding(needle, terms, distinct(column).tolist())))
        if (quick := quick_test(condition)) and names[0] in self.columns:

            def test(values: list[str]) -> list[bool]:
                found = list(map(quick, values))
                undecided = [[value] for value, each in zip(values, found, strict=True) if each is None]
                rest = iter(self.judge(condition, undecided) if undecided else ())
                return [next(rest) if each is None else each for each in found]

            self._keep(self._tested(self.columns[names[0]], test))
        elif self.size:
            columns = (self.columns.get(name, np.full(self.size, -1)) for name in names)
            table = np.stack([np.zeros(self.size, np.int64), *columns], axis=1)
            rows, inverse = np.unique(table, axis=0, return_inverse=True)
            passed = self.judge(
                condition, [[terms[each] if each >= 0 else "UNDEF" for each in row[1:]] for row in rows.tolist()]
            )
            self._keep(np.array(passed, np.bool_)[inverse.ravel()])
