"""Where the query for an expression starts.

A *start* is a pattern that a server lists straight from an index, and that matches every instance: a class, a value or
a set of them, a property, or the links to what a small start matches. All else is tested on the first so many of its
matches, the *window*. So a query's work follows from the window, and its answer is exact if the start has fewer matches
than that.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from dllearn.graph.protocol import UNKNOWN, Count
from reasoning.model import expressions as e
from reasoning.model.structure import order, ordered
from reasoning.syntax.sparql.writer import has_texts, is_anchored

Start = e.ClassExpression


def is_indexed(expression: e.ClassExpression) -> bool:
    """Whether it only names values of one property, which a server can look up."""
    own = e.listed_values(expression)
    return has_texts(expression) or (bool(own) and all(isinstance(each, str) for each in own))


def is_path(start: Start) -> bool:
    return isinstance(start, e.ObjectSomeValuesFrom) and start.filler != e.THING and not is_indexed(start)


class Choice(NamedTuple):
    start: Start
    #: The starts whose matches have to be counted before this choice can be relied on.
    uncounted: frozenset[Start] = frozenset()


@dataclass(frozen=True)
class Starts:
    window: int
    #: By start: its matches, and up to what number they were asked for.
    matches: Mapping[Start, Count]
    asked: Mapping[Start, int]
    #: Whether too many classes lie below a class to be listed.
    is_wide: Callable[[str], bool]

    def size(self, start: Start) -> Count:
        if isinstance(start, e.ObjectUnionOf):
            sizes = list(map(self.size, start.operands))
            return Count(sum(each.number for each in sizes), all(each.is_exact for each in sizes))
        return self.matches.get(start, UNKNOWN)

    def is_small(self, start: Start) -> bool:
        return (size := self.size(start)).is_exact and size.number < self.window

    def choose(self, expression: e.ClassExpression) -> Choice:
        """As few starts are counted as will do: one that is small is good enough."""
        if not is_anchored(expression):
            return self._counted(e.THING)
        match expression:
            case e.ObjectIntersectionOf(operands):
                return self._narrowest([self.choose(each) for each in ordered(operands) if is_anchored(each)])
            case e.ObjectUnionOf(operands):
                starts, uncounted = zip(*map(self.choose, ordered(operands)), strict=True)
                return Choice(e.disjunction(*starts), frozenset().union(*uncounted))
            case e.Class() | e.ObjectOneOf():
                return self._counted(expression)
            case _ if is_indexed(expression):
                return self._counted(expression)
        assert not isinstance(expression, e.ObjectComplementOf)
        if isinstance(prop := expression.property, e.DataProperty):
            return self._counted(e.DataSomeValuesFrom(prop, e.ANY_LITERAL))
        link = self._counted(e.ObjectSomeValuesFrom(prop, e.THING))
        if isinstance(expression, e.ObjectQuantifier) and is_anchored(expression.filler):
            end = self.choose(expression.filler)
            if not self._is_last_resort(end.start) and (end.uncounted or self.is_small(end.start)):
                path = self._counted(e.ObjectSomeValuesFrom(prop, end.start))
                return path._replace(uncounted=end.uncounted or path.uncounted)
        return link

    def _counted(self, start: Start) -> Choice:
        is_known = self.size(start).is_exact or self.asked.get(start, 0) >= self.window
        return Choice(start, frozenset(() if is_known else [start]))

    def _narrowest(self, choices: list[Choice]) -> Choice:
        def rank(choice: Choice) -> tuple[float, bool, str]:
            size = self.size(choice.start)
            return size.number if size != UNKNOWN else math.inf, isinstance(choice.start, e.Class), order(choice.start)

        if small := [each for each in choices if not each.uncounted and self.is_small(each.start)]:
            return min(small, key=rank)
        choices = [each for each in choices if not self._is_last_resort(each.start)] or choices
        return Choice(min(choices, key=rank).start, frozenset().union(*(each.uncounted for each in choices)))

    def _is_last_resort(self, start: Start) -> bool:
        """A server has to walk down all of a wide hierarchy before it finds the first member."""
        if isinstance(start, e.ObjectUnionOf):
            return any(map(self._is_last_resort, start.operands))
        return isinstance(start, e.Class) and self.is_wide(start.iri)
