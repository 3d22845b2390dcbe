"""Evaluating a query on the tables. Of what may be joined next, it takes what is expected to leave the fewest rows."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reasoning.querying import algebra as q
from reasoning.querying.algebra import Expression, Group, Pattern, Select, UnsupportedError
from reasoning.querying.computing import Computing, Engine
from reasoning.querying.dictionary import Dictionary
from reasoning.querying.inference import Inferred
from reasoning.querying.joins import Cost, Joining
from reasoning.querying.modifiers import PLACE, modified
from reasoning.querying.rows import UNIT, Rows, have_partner, joined, stacked
from reasoning.world.bitsets import Flags, Ints

_IN_EXISTS = "inside EXISTS, it has {} that sees a variable from outside"


class Step(NamedTuple):
    text: str
    #: How many rows were expected after it, and how many there were.
    expected: float | None
    rows: int


class Evaluation:
    def __init__(self, graph: Inferred, engine: Engine, budget: int) -> None:
        self.terms = Dictionary(graph.tables.terms)
        self.joining = Joining(graph, self.terms, budget)
        self.computing = Computing(self.terms, engine, self._exists, budget)
        self.steps: list[Step] = []
        self._depth = -1
        #: Inside an EXISTS: the variables that it is given, which stand for their values everywhere in it.
        self._given: frozenset[str] | None = None

    def select(self, select: Select, is_ask: bool = False) -> Rows:
        return modified(select, self.solutions(select, is_ask=is_ask), self.computing)

    def solutions(self, select: Select, share: tuple[int, int] = (0, 1), is_ask: bool = False) -> Rows:
        """Before the modifiers. With the `share` (k, n), only the k-th of n parts."""
        limit, where = 1 if is_ask and select.limit is None else select.limit, select.where
        is_plain = not (select.is_distinct or select.ordering or select.is_grouped or select.having or select.values)
        match where.steps:
            case [[Pattern() as only]] if len(only.variables) == 3 and is_plain and limit and not where.filters:
                rows = self._noted(only.text, None, self.joining.first(only, select.offset + limit))
                return self._share(rows, share)
        splitting = [share] if share[1] > 1 else []

        def split_once(rows: Rows) -> Rows:
            if splitting and rows.size > 1:
                rows = self._share(rows, splitting.pop())
                self.steps[-1] = self.steps[-1]._replace(rows=rows.size)
            return rows

        rows = self._group(where, UNIT, where.filters, split_once)
        rows = self._share(rows, share) if splitting else rows
        return self._join(rows, self._values(select.values))[0] if select.values else rows

    def _share(self, rows: Rows, share: tuple[int, int]) -> Rows:
        """By the terms' texts, since two machines may number them differently."""
        if share[1] == 1:
            return rows
        widest = max(sorted(rows.columns), key=lambda name: rows.only([name]).different().size, default="")
        values, places = np.unique(rows.column(widest), return_inverse=True)
        hashes = np.array([zlib.crc32(ascii(each).encode()) for each in self.terms.texts(values)], np.int64)
        return rows.where(hashes[places] % share[1] == share[0])

    def _group(
        self, group: Group, rows: Rows, filters: list[Expression], then: Callable[[Rows], Rows] = lambda rows: rows
    ) -> Rows:
        waiting = list(filters)

        def filtered(rows: Rows, is_last: bool = False) -> Rows:
            rows = then(rows)
            for condition in list(waiting):
                open_ = (name for name in condition.needs if name in group.variables and not rows.binds(name))
                if rows.size and (is_last or not (condition.is_volatile or any(open_))):
                    waiting.remove(condition)
                    kept = rows.where(self.computing.passing(condition, rows))
                    rows = self._noted(f"FILTER({condition.text})", None, kept)
            return rows

        self._depth += 1
        for step in group.steps:
            parts = list(step) if isinstance(step, list) else []
            while parts and rows.size:
                bound = {name for name in rows.columns if rows.binds(name)}
                costs = [self._cost(part, bound, rows.size) for part in parts]
                part = parts.pop(chosen := min(range(len(parts)), key=costs.__getitem__))
                rows = filtered(self._joinable(rows, part, costs[chosen].rows))
            if rows.size and not isinstance(step, list):
                rows = filtered(self._in_turn(rows, step))
        rows = filtered(rows, is_last=True)
        self._depth -= 1
        return rows

    def _cost(self, part: q.Joinable, bound: set[str], size: int) -> Cost:
        if isinstance(part, Pattern):
            return self.joining.cost(part, bound, size)
        if isinstance(part, q.Union):
            firsts = [each.steps[0] if each.steps and isinstance(each.steps[0], list) else [] for each in part.branches]
            costs = [min((self._cost(each, bound, size) for each in own), default=Cost(0, size)) for own in firsts]
            return Cost(max(each.rank for each in costs), sum(each.rows for each in costs))
        names, number = (part.variables, len(part.rows)) if isinstance(part, q.Values) else (part.shown, 1)
        return Cost(0, min(size, number)) if bound.intersection(names) else Cost(int(size > 1), size * number)

    def _joinable(self, rows: Rows, part: q.Joinable, expected: float) -> Rows:
        if isinstance(part, Pattern):
            return self._noted(part.text, expected, self.joining.join(rows, part))
        if isinstance(part, q.Values):
            return self._noted(f"VALUES {' '.join(part.variables)}", expected, self._join(rows, self._values(part))[0])
        if isinstance(part, q.Union):
            branches = (self._group(each, self._start(each, rows), each.filters) for each in part.branches)
            found = self._join(rows, stacked(branches, self.joining.most(rows)))[0]
            return self._noted("UNION" if part.branches[1:] else "{ … }", expected, found)
        if self._given:
            raise UnsupportedError(_IN_EXISTS.format("a subquery"))
        found = self.select(part)
        if part.ordering or part.sorts_within:
            found = found.extended({f"{PLACE}{len(self.steps)}": np.arange(found.size)})
        return self._noted("{ SELECT … }", None, self._join(rows, found)[0])

    def _in_turn(self, rows: Rows, step: q.Optional | q.Minus | q.Bind) -> Rows:
        if isinstance(step, q.Bind):
            if step.variable in rows.columns:
                raise UnsupportedError(_IN_EXISTS.format("a BIND"))
            found = rows.extended({step.variable: self.computing.values(step.expression, rows)})
            return self._noted(f"BIND({step.expression.text} AS {step.variable})", None, found)
        group, start = step.group, self._start(step.group, rows)
        if isinstance(step, q.Minus):
            if self._given is not None and not start.columns.keys() - self._given:
                raise UnsupportedError(_IN_EXISTS.format("a MINUS"))
            others = self._group(group, start, group.filters)
            return self._noted("MINUS", None, rows.where(~have_partner(rows, others, must_share=True)))
        # The filters of an OPTIONAL see the rows that it extends.
        late = [each for each in group.filters if each.is_volatile or not each.needs <= group.leading]
        found, origins = self._join(rows, self._group(group, start, [e for e in group.filters if e not in late]))
        for condition in late:
            kept = self.computing.passing(condition, found)
            found, origins = found.where(kept), origins[kept]
        is_alone = np.ones(rows.size, np.bool_)
        is_alone[origins] = False
        return self._noted("OPTIONAL", None, stacked([found, rows.where(is_alone)]))

    def _start(self, group: Group, rows: Rows) -> Rows:
        """For an inner group, so that it finds only what can join with the rows."""
        return rows.only(sorted(filter(rows.binds, group.leading.union(self._given or ())))).different()

    def _exists(self, test: q.Exists, rows: Rows) -> Flags:
        found, outer = np.zeros(rows.size, np.bool_), self._given
        for names, places in rows.by_binding(sorted(test.mentions)) if rows.size else ():
            own, self._given = rows.only(names).take(places), frozenset(names)
            found[places] = have_partner(own, self._group(test.group, own.different(), test.group.filters), False)
        self._given = outer
        return found

    def _join(self, left: Rows, right: Rows) -> tuple[Rows, Ints]:
        return joined(left, right, self.joining.most(left, right))

    def _values(self, values: q.Values) -> Rows:
        columns = {
            name: self.terms.numbered([row[at] for row in values.rows]) for at, name in enumerate(values.variables)
        }
        return Rows(columns, len(values.rows))

    def _noted(self, text: str, expected: float | None, rows: Rows) -> Rows:
        self.steps.append(Step("· " * max(0, self._depth) + text, expected, rows.size))
        return rows
