"""Joining rows with one triple pattern, and what that is expected to cost."""

from collections.abc import Container, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from reasoning.querying.algebra import PAIR_BYTES, Path, Pattern
from reasoning.querying.dictionary import Dictionary
from reasoning.querying.inference import Inferred
from reasoning.querying.relations import Relation, Run
from reasoning.querying.rows import Rows, stacked
from reasoning.querying.tables import TooManyRowsError, among
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct

#: How many triples a term is guessed to have, whatever the property.
_ANY_PROPERTY = 20.0
#: From so many subjects at a time a property is read, where a few rows will do.
_FIRST_SUBJECTS = 1000


class Cost(NamedTuple):
    #: Last come what would multiply the rows, and what is inherited, so that only conflicts that matter show.
    rank: int
    rows: float


class Joining:
    def __init__(self, graph: Inferred, terms: Dictionary, budget: int) -> None:
        self.graph, self.terms, self.budget, self.run = graph, terms, budget, Run(budget // PAIR_BYTES)
        self._relations: dict[Path, Relation] = {}
        self._sizes: dict[Pattern, float] = {}

    def most(self, *rows: Rows) -> int:
        """How many rows a join of these may leave."""
        return self.budget // (24 + 8 * sum(len(each.columns) for each in rows))

    def cost(self, pattern: Pattern, bound: Container[str], size: int) -> Cost:
        subject, path, value, _ = pattern
        is_bound, is_named = [end in bound for end in (subject, value)], [end[0] != "?" for end in (subject, value)]
        if isinstance(path, str):
            if any(is_bound):
                return Cost(0, size * (1 if all(is_bound) or any(is_named) else _ANY_PROPERTY))
            named = self.terms.numbered([end for end in (subject, value) if end[0] != "?"])
            own = float(self.graph.tables.mentions(named).min(initial=self.graph.tables.size))
            return Cost(int(size > 1 and path not in bound), size * own)
        relation = self._relation(path)
        if relation.goes_last:
            return Cost(2 - (is_bound[0] or is_named[0]), size)
        if any(is_named):
            if pattern not in self._sizes:
                start = self.terms.numbered([subject if is_named[0] else value])
                self._sizes[pattern] = relation.size_from(start, is_named[0], self.run)
            own = min(1, self._sizes[pattern]) if all(is_named) else self._sizes[pattern]
            return Cost(0, min(size, own)) if any(is_bound) else Cost(int(size > 1 and own > 1), size * own)
        if any(is_bound):
            return Cost(0, size * (1 if all(is_bound) else relation.fan_out(is_bound[0])))
        return Cost(int(size > 1), size * relation.size())

    def join(self, rows: Rows, pattern: Pattern) -> Rows:
        if all(rows.binds(name) for name in pattern.variables if name in rows.columns):
            return self._join(rows, pattern)
        others = [name for name in rows.columns if name not in pattern.variables]
        parts = (rows.only(others + names).take(places) for names, places in rows.by_binding(pattern.variables))
        return stacked((self._join(part, pattern) for part in parts), self.most(rows))

    def first(self, pattern: Pattern, enough: int) -> Rows:
        """At least so many rows of a pattern of three variables, if it has them, and always the same."""
        parts, (subject, predicate, _, _) = list[Rows](), pattern
        for name in self.graph.predicates:
            starts = self.graph.relation(name).origins(True, self.run)
            starts = starts[np.argsort(self.terms.ranks(starts), kind="stable")]
            for at in range(0, len(starts), _FIRST_SUBJECTS):
                some = starts[at : at + _FIRST_SUBJECTS]
                given = Rows({subject: some, str(predicate): self.terms.numbered([name]).repeat(len(some))}, len(some))
                parts.append(self._join(given, pattern))
                if (enough := enough - parts[-1].size) <= 0:
                    return stacked(parts)
        return stacked(parts)

    def _relation(self, path: Path) -> Relation:
        if path not in self._relations:
            self._relations[path] = self.graph.path(path)
        return self._relations[path]

    def _join(self, rows: Rows, pattern: Pattern) -> Rows:
        subject, path, value, _ = pattern
        if isinstance(path, str):
            stated = self._stated(rows, subject, path, value)
            names = sorted(self.graph.extended) if stated else self.graph.predicates
            parts = (self._along(some, subject, each, value) for some, each in self._by_property(rows, path, names))
            return stacked(chain([stated] if stated else [], parts), self.most(rows, rows))
        found = self._along(rows, subject, self._relation(path), value)
        while path.kind == "^":
            path = path.parts[0]
        is_closed = path.kind == "!" and not pattern.variables  # Then the engine only asks whether there is a way.
        return rows if is_closed and found.size else found

    def _stated(self, rows: Rows, subject: str, variable: str, value: str) -> Rows | None:
        """For an open property with one end known: the rows of all properties at once, but for those with inference."""
        first, second = (self._column(rows, end) for end in (subject, value))
        known, other = (first, value) if second is None else (second, subject)
        if known is None or (first is not None and second is not None) or variable in (*rows.columns, subject, value):
            return None
        tables, known = self.graph.tables, np.broadcast_to(known, rows.size)
        if (size := int(tables.degrees(known, second is None).sum())) > self.most(rows, rows):
            raise TooManyRowsError(size)
        places, predicates, ends = tables.about(known, second is None)
        kept = ~among(predicates, self._extended)
        return rows.take(places[kept], {variable: predicates[kept], other: ends[kept]})

    @cached_property
    def _extended(self) -> Ints:
        return distinct(self.terms.numbered(sorted(self.graph.extended)))

    def _by_property(self, rows: Rows, variable: str, names: list[str]) -> Iterator[tuple[Rows, Relation]]:
        if variable not in rows.columns:
            for name in names:
                column = np.broadcast_to(self.terms.numbered([name]), rows.size)
                yield rows.extended({variable: column}), self.graph.relation(name)
            return
        numbers, known = distinct(rows.columns[variable]), set(names)
        for number, name in zip(numbers, self.terms.texts(numbers), strict=True):
            if name in known:
                yield rows.where(rows.columns[variable] == number), self.graph.relation(name)

    def _column(self, rows: Rows, end: str) -> Ints | None:
        """For a term, its one number."""
        return rows.columns.get(end) if end[0] == "?" else self.terms.numbered([end])

    def _along(self, rows: Rows, subject: str, relation: Relation, value: str) -> Rows:
        run, most = self.run, self.most(rows)
        first, second = (self._column(rows, end) for end in (subject, value))
        if first is not None and second is not None:
            return rows.take(self._between(rows.size, first, relation, second))
        if (known := second if first is None else first) is not None:
            places, ends = relation.lookup(known, first is not None, run)
            added = {subject if first is None else value: ends}
            if len(known) == rows.size:
                if len(places) > most:
                    raise TooManyRowsError(len(places))
                return rows.take(places, added)
        else:
            starts, ends = relation.pairs(run)
            added = {subject: starts[starts == ends]} if subject == value else {subject: starts, value: ends}
        if (size := len(next(iter(added.values())))) * rows.size > most:
            raise TooManyRowsError(size * rows.size)
        tiled = {name: np.tile(column, rows.size) for name, column in added.items()}
        return rows.take(np.arange(rows.size).repeat(size), tiled)

    def _between(self, size: int, subjects: Ints, relation: Relation, objects: Ints) -> Ints:
        """The place of each row, as often as the relation has its pair. Either end may be one term for all rows."""
        if relation.is_set and (len(objects) == 1 or (len(subjects) == 1 and not relation.goes_last)):
            forwards = len(objects) == 1
            starts, targets = (subjects, objects) if forwards else (objects, subjects)
            return np.broadcast_to(relation.leads_to(starts, targets, forwards, self.run), size).nonzero()[0]
        forwards = relation.goes_last or relation.fan_out(True) <= relation.fan_out(False)
        starts, targets = (np.broadcast_to(each, size) for each in (subjects, objects)[:: 1 if forwards else -1])
        places, ends = relation.lookup(starts, forwards, self.run)
        return np.asarray(places[ends == targets[places]])
