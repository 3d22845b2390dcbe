"""Counting on an endpoint, in windows. starts.py says what those are."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from dllearn.graph.asking import PATIENCE, Asker
from dllearn.graph.batching import in_batches, listing_load, shape
from dllearn.graph.bounded import Bound, Bounded, Listed, Window
from dllearn.graph.protocol import UNKNOWN, Count, Expressions
from dllearn.graph.schema import SchemaReader
from dllearn.graph.starts import Start, Starts, is_path
from dllearn.graph.upwards import Route, Upwards
from extractors.dialects.virtuoso import limited
from extractors.sources.sparql_queries import BATCH
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.model.terms import Literal, Row, is_writable
from reasoning.syntax.sparql.layout import Lines, subquery, union

#: In matches: the least window; the widest in which anything is tested; and the widest that is only counted.
NARROW, WIDE, WIDEST = 20_000, 100_000, 1_000_000
#: How much room a query has, for `in_batches`; and how many matches it may test in all.
ROOM, _TESTED_A_QUERY = 32, 200_000
#: A last try has a window so many times narrower.
_LAST_TRY = 10
#: How many of the classes below a wide one stand for it as a start.
_SOME_CLASSES = 200
_LOSS = "answers are ranked without some of their counts"


@dataclass
class Counted:
    """What an endpoint has counted within a run."""

    #: By start: its matches, and up to what number they were asked for.
    matches: dict[Start, Count] = field(default_factory=dict)
    asked: dict[Start, int] = field(default_factory=dict)
    #: By expression: its instances in a window; and the widest that was asked for.
    instances: dict[e.ClassExpression, tuple[int, Window]] = field(default_factory=dict)
    tested: dict[e.ClassExpression, int] = field(default_factory=dict)
    #: The wide classes that start from only some of the classes below them.
    partly: dict[str, list[str]] = field(default_factory=dict)
    #: Those of them that have too few members in this way to fill a window, so that their size is unknown.
    unwalked: set[e.Class] = field(default_factory=set)
    #: What `Upwards` has been told; and by start and seed, the stretches from which its samples are drawn.
    stated: dict[tuple[Bound, Route], set[str]] = field(default_factory=dict)
    pools: dict[tuple[Start, int], list[list[str]]] = field(default_factory=dict)
    #: What `Hubs` has been told. By name: whether it or one that was asked about with it has very many incoming links.
    near_hubs: dict[str, bool] = field(default_factory=dict)
    degrees: dict[tuple[e.ObjectPropertyExpression, str], Count] = field(default_factory=dict)
    few_links: set[tuple[e.ObjectPropertyExpression, str]] = field(default_factory=set)


@dataclass(frozen=True)
class Windows:
    asker: Asker
    schema: SchemaReader
    writer: Callable[[Expressions, Listed], Bounded]
    upwards: Upwards
    counted: Counted

    def count(self, expression: e.ClassExpression) -> Count:
        """As far as it is known."""
        if expression not in self.counted.instances:
            return UNKNOWN
        number, (start, limit, *_) = self.counted.instances[expression]
        if not self.counted.unwalked.isdisjoint(parts(start)):
            return UNKNOWN
        whole = self.size(start)
        return Count(number, False, max(1, whole.number / limit), not whole.is_exact) if limit else Count(number)

    def ask_counts(self, expressions: Expressions, size: int, patience: float | None, loss: str = _LOSS) -> None:
        """In windows of about that size. A failure gives a warning, which tells of the `loss`."""
        size, tested = min(max(size, NARROW), WIDEST), self.counted.tested
        wanted = [
            each for each in dict.fromkeys(expressions) if not self.count(each).is_exact and tested.get(each, 0) < size
        ]
        windows = self.windows(wanted, min(size, WIDE), patience, loss)
        if size > WIDE:
            plain = {start for start, limit, *_ in windows.values() if limit and not is_path(start)}
            self.windows(sorted(plain, key=repr), size, patience, loss)
        fresh = [each for each in wanted if self._would_tell_more(each, windows[each])]
        tested.update(dict.fromkeys(wanted, size))

        def ask(batch: list[e.ClassExpression], is_last_try: bool) -> None:
            own = [(each, self.fit_for(each, windows[each], is_last_try)) for each in batch]
            if (listed := self.upwards.listed(own, patience)) is not None:
                writer = self.writer(batch, listed)
                branches = [
                    subquery(f"(COUNT(*) AS ?count{at})", writer.instances(each, window, f"?x{at}"))
                    for at, (each, window) in enumerate(own)
                ]
                numbers = self._numbers(purpose, writer, branches, patience)
                self.counted.instances |= {
                    each: (numbers(f"count{at}"), window) for at, (each, window) in enumerate(own)
                }

        purpose = "count the instances of some expressions"
        self.asker.in_parts(purpose, self.batches(fresh, windows), ask, loss, shape)

    def windows(
        self, expressions: Expressions, size: int, patience: float | None, loss: str = _LOSS
    ) -> dict[e.ClassExpression, Window]:
        """The window of each, after as many starts have been counted as it takes to choose."""
        self.schema.of(expressions)
        starts = self._starts(size)
        while True:
            choices = {each: starts.choose(each) for each in expressions}
            if not (uncounted := sorted(set().union(*(each.uncounted for each in choices.values())), key=repr)):
                break
            self._ask_matches(uncounted, size, patience, loss)
        return {each: self._window(start, starts) for each, (start, _) in choices.items()}

    def batches(
        self, expressions: Expressions, windows: dict[e.ClassExpression, Window]
    ) -> list[list[e.ClassExpression]]:
        """The cheap ones first, and apart from the costly."""
        groups = defaultdict[tuple[bool, bool], list[e.ClassExpression]](list)
        for each in expressions:
            groups[self.schema.names_wide(each), windows[each].rows >= NARROW].append(each)

        def load(each: e.ClassExpression) -> float:
            return windows[each].rows / _TESTED_A_QUERY + listing_load(each, self.schema)

        return [batch for _, own in sorted(groups.items()) for batch in in_batches(own, ROOM, load)]

    def size(self, start: Start) -> Count:
        return self._starts(WIDE).size(start)

    def fit_for(self, expression: e.ClassExpression, window: Window, is_last_try: bool = False) -> Window:
        """A limit need not give the same individuals twice. So where a query would rely on that, some are listed first.
        Raises SourceError.
        """
        window = self._narrowed(window) if is_last_try else window
        size, writer = self.size(window.start), self.writer([expression], {})
        is_whole = window.limit is None or (size.is_exact and size.number <= window.limit)
        if is_whole or window.names is not None or not writer.repeats(expression, window):
            return window
        writer, few = self.writer([expression], {}), window.at_most(min(window.rows, BATCH))
        lines = writer.individuals(few, "?x") if writer.is_pure(expression) else writer.instances(e.THING, few, "?x")
        rows = self.asker.rows("list some individuals", writer.query("SELECT ?x", lines), PATIENCE, enough=0)
        return few._replace(
            names=tuple(sorted({x for row in rows if isinstance(x := row["x"], str) and is_writable(x)}))
        )

    def _narrowed(self, window: Window) -> Window:
        """For a last try. One that is narrow already stays whole, but gets a limit, so that the query is another."""
        return window.at_most(max(window.rows // _LAST_TRY, min(window.rows + 1, NARROW // _LAST_TRY)))

    def _window(self, start: Start, starts: Starts) -> Window:
        """No wider than the server has shown that it can count."""
        whole = Window(start, None, starts.size(start).number)
        return (
            whole if starts.is_small(start) else whole.at_most(max(NARROW // _LAST_TRY, min(starts.window, whole.rows)))
        )

    def _would_tell_more(self, expression: e.ClassExpression, window: Window) -> bool:
        if expression not in self.counted.instances:
            return self.size(window.start) != UNKNOWN
        limit = self.counted.instances[expression][1].limit
        return limit is not None and (window.limit is None or window.limit > limit)

    def _starts(self, size: int) -> Starts:
        return Starts(size, self.counted.matches, self.counted.asked, self.schema.is_wide)

    def _ask_matches(self, starts: list[Start], size: int, patience: float | None, loss: str) -> None:
        counted, ask = self.counted, partial(self._ask_some_matches, size, patience)
        counted.asked |= dict.fromkeys(starts, size)
        classes = (each for each in starts if isinstance(each, e.Class) and self.schema.is_wide(each.iri))
        wide = [each for each in classes if each.iri in counted.partly or each not in counted.matches]
        counted.partly |= {each.iri: self.schema.some_below(each.iri, _SOME_CLASSES) for each in wide}

        def load(start: Start) -> float:
            known = size / (_TESTED_A_QUERY if is_path(start) else WIDEST) * (start in counted.matches)
            return known + listing_load(start, self.schema)

        for are_paths, purpose in enumerate(("count the members of classes and values", "count the ends of paths")):
            own = [each for each in starts if is_path(each) == are_paths]
            self.asker.in_parts(purpose, in_batches(own, ROOM, load), partial(ask, purpose), loss, shape)
        for each in wide:
            if (so_far := self.size(each)).is_exact:  # Only for the classes that were tried.
                counted.matches[each] = Count(so_far.number, is_exact=False)
                counted.instances.pop(each, None)
                counted.unwalked.add(each)

    def window_at_any_price(self, expression: e.ClassExpression, patience: float) -> Window:
        """For what the user has named. Where nothing else will do as a start, the server is asked to walk down a wide
        hierarchy; but not again once it has failed to.
        """
        counted, purpose = self.counted, "walk down a wide hierarchy"
        start = self.windows([expression], WIDE, patience)[expression].start
        for wide in sorted(counted.unwalked.intersection(parts(start)), key=repr):
            some = counted.partly.pop(wide.iri)
            ask = partial(self._ask_some_matches, WIDE, patience, purpose, [wide], False)
            if self.asker.attempt(purpose, ask, "only some of the classes below a wide class were looked at"):
                counted.unwalked.remove(wide)
            else:
                counted.partly[wide.iri] = some
        return self.windows([expression], WIDE, patience)[expression]

    def _ask_some_matches(
        self, size: int, patience: float | None, purpose: str, starts: list[Start], is_last_try: bool
    ) -> None:
        """Their instances are counted along, since most expressions are their own start."""
        writer, limit, branches = self.writer(starts, {}), size // _LAST_TRY if is_last_try else size, []
        for at, each in enumerate(starts):
            window = limited(x := f"?x{at}", writer.matches(each, x), limit)
            groups = subquery(f"{x} (COUNT(*) AS ?times{at})", window, f"GROUP BY {x}")
            branches.append(subquery(f"(COUNT(*) AS ?count{at}) (SUM(?times{at}) AS ?matches{at})", groups))
        numbers = self._numbers(purpose, writer, branches, patience)
        for at, each in enumerate(starts):
            matches = numbers(f"matches{at}") if (instances := numbers(f"count{at}")) else 0
            self.counted.matches[each] = Count(matches, matches < limit)
            if writer.is_own_start(each, each):
                self.counted.instances[each] = instances, Window(each, None if matches < limit else limit, matches)

    def _numbers(
        self, purpose: str, writer: Bounded, branches: list[Lines], patience: float | None
    ) -> Callable[[str], int]:
        return partial(
            number_in, self.asker.rows(purpose, writer.query("SELECT *", union(branches)), patience, len(branches))
        )


def number_in(rows: Sequence[Row], variable: str) -> int:
    number = next((row[variable] for row in rows if variable in row), None)
    if not isinstance(number, Literal) or not number.lexical.isdigit():
        raise SourceError("the source did not count the instances of an expression")
    return int(number.lexical)
