"""Lists and samples of one expression's instances on an endpoint. The limit goes into the query."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from dllearn.graph.asking import PATIENCE
from dllearn.graph.bounded import Window
from dllearn.graph.hubs import Hubs, backward_among
from dllearn.graph.protocol import Count, Expressions, First
from dllearn.graph.sampling import in_random_order
from dllearn.graph.sources import Sources
from dllearn.graph.stretches import SPAN, spread_over
from dllearn.graph.windows import WIDE, WIDEST, Windows, number_in
from extractors.dialects.virtuoso import MOST_SORTED, is_named, limited
from extractors.http.failures import IncompleteError
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import ordered, parts
from reasoning.model.terms import Row, is_writable

_LIST, _COUNT, _SAMPLE = "list the instances of an expression", "count the instances of an expression", "draw a sample"
_BIASED = (
    "a sample may be biased: a class or a property is too large to be shuffled, "
    f"so it is drawn from the first {SPAN:,} members at most, in the server's own order"
)
#: Where there are hubs among them, so many individuals are listed and then tested by name.
_BY_NAME = 2000
Verdicts = Callable[[Expressions, Sequence[str]], list[dict[str, bool]]]


@dataclass(frozen=True)
class Listing:
    expression: e.ClassExpression
    windows: Windows
    hubs: Hubs
    sources: Sources
    verdicts: Verdicts
    #: Whether the user has named the expression, so that it is worth a costly start.
    is_asked_for: bool

    def every(self) -> list[str]:
        """Only here, and in `first`, does a query go through a large start: where the user has asked for just that."""
        try:
            with suppress(*[IncompleteError] * self._is_whole):
                return _names(self._rows(_LIST, self._query("SELECT ?x", self._unlimited)))
            return _names(self._rows(_LIST, self._query("SELECT ?x", self._window.at_most(self._window.rows + 1))))
        except IncompleteError as error:
            raise IncompleteError(f"{error}. With a `limit` (--limit), dllearn asks for fewer.") from None

    def first(self, limit: int | None) -> First:
        if among_hubs := self._first_among_hubs(limit):
            return among_hubs
        if limit is None:
            names, numbers = self.every(), self._counted(self._window)
            return First(names, Count(len(names)), numbers[1] - numbers[0] if numbers else 0)
        numbers, is_exact = self._counted(self._window), self._is_whole
        if (
            not limit
            and not (numbers and is_exact)
            and (whole := self._counted(self._window.at_most(self._window.rows + 1) if is_exact else self._unlimited))
        ):
            numbers, is_exact = whole, True
        named, every = numbers or (0, 0)
        names = []
        if limit and numbers and is_exact:
            names = self._sorted(limit) if limit < min(named, MOST_SORTED) else self.every()[:limit] if named else []
        elif limit:
            found, is_all = self._any(limit, named)
            if (names := self.confirmed(found)) == found and is_all:
                return First(names, Count(len(names)), 0)
        if not (numbers or limit):
            raise SourceError(f"{self.windows.asker.name} did not count the instances in time")
        return First(names, Count(max(named, len(names)), bool(numbers) and is_exact), every - named)

    def at_most(self, limit: int) -> tuple[list[str], bool]:
        if self._is_whole:
            with suppress(SourceError):
                return _names(self._rows(_LIST, self._query("SELECT ?x", self._window))), True
        try:
            names = self.confirmed(self._within(limit))
        except SourceError as error:
            self.windows.asker.lose("a list is left empty", error)
            return [], False
        return names, False

    def sample(self, size: int, seed: int) -> list[str]:
        """As on any source where the start is small. Else from a pool that is spread over the start, unless few in it
        are instances.
        """
        start, writer = self._window.start, self.windows.writer([self.expression], {})
        if not self._is_whole:
            self.sources.warn(_BIASED)
            if writer.is_pure(self.expression):
                # All paths by one property share its pool.
                start = e.refilled(start, e.THING) if isinstance(start, e.ObjectSomeValuesFrom) else start
                pool = sorted(set[str]().union(*spread_over(start, self.windows, seed)))
                inside = pool if writer.is_own_start(self.expression, start) else self._holding(pool) or ()
                if inside and len(inside) >= min(size, len(pool) // 4):
                    return in_random_order(inside, seed, size)
        try:
            order = f'ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}'
            names = _names(self._rows(_SAMPLE, f"{self._query('SELECT ?x', self._window)} {order}"))
        except SourceError:
            names = self._within(size)
            self.sources.warn("the source could not shuffle a class, so its first members stand in for a sample")
        return in_random_order(filter(is_writable, names if self._is_whole else self.confirmed(names)), seed)

    def confirmed(self, names: list[str]) -> list[str]:
        """Of some that a limit has picked. Where a server looks at other individuals in one query than in the next,
        or applies the limit too early, it may miss the fact that rules one out.
        """
        if not (names and _can_be_ruled_out(self.expression)):
            return names
        return names if (told := self._holding(names)) is None else told

    def _holding(self, names: list[str]) -> list[str] | None:
        """None unless the source tells of all."""
        (told,) = self.verdicts([self.expression], names) if all(map(is_writable, names)) else ({},)
        return sorted(filter(told.get, told)) if told.keys() >= set(names) else None

    def _first_among_hubs(self, limit: int | None) -> First | None:
        """The other conditions are tested first, and the backward links by name. None where one join will do; and
        where all instances are asked for, but too many individuals are left for this.
        """
        start, writer = self._window.start, self.windows.writer([self.expression], {})
        tested = ordered(e.conjuncts(self.expression) - ({start} if writer.is_own_start(start, start) else set()))
        backward = [each for each in tested if backward_among([each])]
        if not (backward and self.hubs.lie_in(self._window, backward)):
            return None
        others, names = e.conjunction(*e.conjuncts(self.expression).difference(backward)), list[str]()
        by_name = e.conjunction(*backward, *filter(_can_be_ruled_out, tested))
        for window in dict.fromkeys([self._window, self._unlimited]):
            try:
                query = self._query("SELECT ?x", window, only_named=False, most=_BY_NAME + 1, expression=others)
                left = _names(self._rows(_LIST, query))
            except SourceError as error:
                self.windows.asker.lose("", error)
                break
            (told,) = self.verdicts([by_name], list(filter(is_writable, left[:_BY_NAME])))
            names = sorted({*names, *filter(told.get, told)})
            if window.limit is None and len(told) == len(left):
                return First(names[:limit], Count(len(names)), 0)
            if len(left) > _BY_NAME or (limit and len(names) >= limit):
                break
        if not limit:
            return None
        if len(names) < limit and (found := self._beyond_the_window(limit)) is not None:
            return First(names := self.confirmed(found), Count(len(names), names == found and len(names) < limit), 0)
        return First(names[:limit], Count(len(names), is_exact=False), 0)

    @cached_property
    def _window(self) -> Window:
        if self.is_asked_for:
            return self.windows.window_at_any_price(self.expression, PATIENCE)
        return self.windows.windows([self.expression], WIDE, PATIENCE)[self.expression]

    @property
    def _unlimited(self) -> Window:
        return self._window if self._is_whole else Window(self._window.start, None, WIDEST)

    @property
    def _is_whole(self) -> bool:
        return self._window.limit is None

    def _counted(self, window: Window) -> tuple[int, int] | None:
        """How many instances have a name, and how many there are. None on a failure."""
        try:
            named = f"(SUM(IF({is_named('?x')}, 1, 0)) AS ?named)"
            rows = self._rows(_COUNT, self._query(f"SELECT (COUNT(*) AS ?every) {named}", window, only_named=False))
            return (number_in(rows, "named") if (every := number_in(rows, "every")) else 0), every
        except SourceError as error:
            self.windows.asker.lose("not all instances could be counted", error)
            return None

    def _sorted(self, limit: int) -> list[str]:
        try:
            return _names(self._rows(_LIST, f"{self._query('SELECT ?x', self._window)} ORDER BY STR(?x) LIMIT {limit}"))
        except SourceError:
            return self.every()[:limit]

    def _any(self, limit: int, in_window: int) -> tuple[list[str], bool]:
        """So many, from the window if it has them; and whether these are all."""
        if in_window < limit and not self._is_whole and (names := self._beyond_the_window(limit)) is not None:
            return names, len(names) < limit
        return self._within(limit), False

    def _beyond_the_window(self, limit: int) -> list[str] | None:
        try:
            return _names(self._rows(_LIST, self._query("SELECT ?x", self._unlimited, most=limit)))
        except SourceError as error:
            self.windows.asker.lose("there may be more instances than are listed", error)
            return None

    def _within(self, limit: int) -> list[str]:
        try:
            return _names(self._rows(_LIST, self._query("SELECT ?x", self._window, most=limit)))
        except IncompleteError:
            narrower = self.windows.fit_for(self.expression, self._window, is_last_try=True)
            return _names(self._rows(_LIST, self._query("SELECT ?x", narrower, most=limit)))

    def _query(
        self,
        select: str,
        window: Window,
        only_named: bool = True,
        most: int | None = None,
        expression: e.ClassExpression | None = None,
    ) -> str:
        """Where what the user has named has too many classes to be tested upwards, the server is left to walk down."""
        expression = expression or self.expression
        window = self.windows.fit_for(expression, window)
        listed = self.windows.upwards.listed([(expression, window)], None if self.is_asked_for else PATIENCE)
        if listed is None and not self.is_asked_for:
            raise IncompleteError("the individuals have too many classes to be tested for a wide one")
        writer = self.windows.writer([self.expression], listed or {})
        lines = writer.instances(expression, window, "?x") + [f"FILTER({is_named('?x')})"] * only_named
        return writer.query(select, limited("?x", lines, most) if most else lines)

    def _rows(self, purpose: str, query: str) -> list[Row]:
        return self.windows.asker.rows(purpose, query)


def _can_be_ruled_out(expression: e.ClassExpression) -> bool:
    tests = e.RestsOnAbsence | e.ObjectCardinality | e.DataCardinality
    return any(isinstance(part, tests) for part in parts(expression))


def _names(rows: Iterable[Row]) -> list[str]:
    return sorted({name for row in rows if isinstance(name := row.get("x"), str)})
