"""The values of expressions. The store's engine computes them, once for each different row of their variables."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from reasoning.querying.algebra import HIDDEN, Exists, Expression
from reasoning.querying.dictionary import UNBOUND, Dictionary
from reasoning.querying.filters import decided
from reasoning.querying.rows import Rows
from reasoning.querying.tables import TooManyRowsError
from reasoning.world.bitsets import Flags, Ints

#: Runs `SELECT head { the rows; more } tail`, given the variables, the rows, the head, more and the tail.
Engine = Callable[[Sequence[str], Sequence[Sequence[str]], str, str, str], Sequence[Sequence[str]]]
_ROW = f"{HIDDEN}_row"
#: So many rows go to the engine together, where it need not see them all. In bytes: what a cell takes there.
_AT_ONCE, _CELL_BYTES = 20_000, 250


class Computing:
    def __init__(self, terms: Dictionary, engine: Engine, exists: Callable[[Exists, Rows], Flags], budget: int) -> None:
        self.terms, self._engine, self._exists, self._budget = terms, engine, exists, budget

    def passing(self, condition: Expression, rows: Rows) -> Flags:
        if condition.tests and condition.tokens in (((test := condition.tests[0]).variable,), ("!", test.variable)):
            return self._exists(test, rows) if len(condition.tokens) == 1 else ~self._exists(test, rows)
        condition = self._at_one_time(condition)
        passing, is_open = decided(condition, rows := self._inputs(condition, rows), self.terms)
        if is_open.any():
            cases, places = self._cases(condition, rows.where(is_open))
            passed = np.zeros(cases.size, np.bool_)
            passed[[int(row[0]) for row in self._each(cases, "", f"FILTER({condition.sparql})")]] = True
            passing[is_open] = passed[places]
        return passing

    def values(self, expression: Expression, rows: Rows) -> Ints:
        rows = self._inputs(expression := self._at_one_time(expression), rows)
        if list(expression.tokens) == expression.variables:
            return rows.column(expression.tokens[0])
        cases, places = self._cases(expression, rows)
        found, values = self._each(cases, f"({expression.sparql} AS {HIDDEN}_value)", ""), np.full(cases.size, UNBOUND)
        values[[int(row[0]) for row in found]] = self.terms.numbered([row[1] for row in found])
        return np.asarray(values[places])

    def selected(self, rows: Rows, names: list[str], head: str, tail: str) -> Rows:
        """By a whole SELECT on the rows, which gives the `names`."""
        found = self._engine(list(rows.columns), self._texts(rows), head, "", tail)
        return Rows(
            {name: self.terms.numbered([row[at] for row in found]) for at, name in enumerate(names)}, len(found)
        )

    def _at_one_time(self, expression: Expression) -> Expression:
        """NOW is the same throughout a query, however often the engine is called."""
        tokens = list(expression.tokens)
        while "NOW" in tokens:
            tokens[(at := tokens.index("NOW")) : at + 3] = [self._now]
        return replace(expression, tokens=tuple(tokens)) if len(tokens) < len(expression.tokens) else expression

    @cached_property
    def _now(self) -> str:
        return self._engine([], [()], f"(NOW() AS {HIDDEN}_now)", "", "")[0][0]

    def _inputs(self, expression: Expression, rows: Rows) -> Rows:
        truth = self.terms.numbered(["false", "true"]) if expression.tests else None
        tested = {e.variable: truth[self._exists(e, rows).astype(int)] for e in expression.tests if truth is not None}
        return rows.extended(tested).only(expression.variables)

    def _cases(self, expression: Expression, rows: Rows) -> tuple[Rows, Ints]:
        return (rows, np.arange(rows.size)) if expression.is_volatile else rows.grouped()

    def _each(self, rows: Rows, head: str, more: str) -> list[Sequence[str]]:
        step = max(1, min(_AT_ONCE, self._budget // (_CELL_BYTES * (len(rows.columns) + 1))))
        found: list[Sequence[str]] = []
        for first in range(0, rows.size, step):
            some = rows.take(np.arange(first, min(first + step, rows.size)))
            numbered = [[str(number), *row] for number, row in enumerate(self._texts(some), first)]
            found += self._engine([_ROW, *rows.columns], numbered, f"{_ROW} {head}", more, "")
        return found

    def _texts(self, rows: Rows) -> Sequence[Sequence[str]]:
        if rows.size * (len(rows.columns) + 1) * _CELL_BYTES > self._budget:
            raise TooManyRowsError(rows.size)
        return (
            list(zip(*map(self.terms.texts, rows.columns.values()), strict=True)) if rows.columns else [()] * rows.size
        )
