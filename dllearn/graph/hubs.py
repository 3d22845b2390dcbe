"""Restrictions on a link that is followed backwards, at individuals that very many things point at.

A join would go through all those links. But whether a country has `inverse citizenship min 1000 Human` only depends on
the number of `Human and citizenship value` that country, and a window of them usually settles it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from dllearn.graph.asking import PATIENCE
from dllearn.graph.bounded import Window
from dllearn.graph.paths import Paths, Role
from dllearn.graph.protocol import UNKNOWN, Count, Expressions
from dllearn.graph.windows import NARROW, WIDE, Windows, number_in
from extractors.dialects.virtuoso import limited
from extractors.sources.filters import Filters
from extractors.sources.sparql_queries import batches, incoming_counts
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, ordered
from reasoning.syntax.sparql.layout import subquery, union

#: How many windows' worth of links one query may join.
_JOINED = 2
#: For how many individuals one query counts the links.
_PAIRS = 40
_PURPOSE, _COUNTING = "look for hubs", "count the links of hubs"
#: By expression and name: whether it holds. By restriction and name: its links, for those names that may be hubs.
Told = Mapping[e.ClassExpression, dict[str, bool]]
Degrees = Mapping[e.ObjectQuantifier, Mapping[str, Count]]


def leaves(expression: e.ClassExpression) -> Iterator[e.ClassExpression]:
    """What `and`, `or` and `not` put it together from."""
    if isinstance(expression, e.ObjectComplementOf):
        yield from leaves(expression.operand)
    elif isinstance(expression, e.Junction):
        yield from (leaf for each in ordered(expression.operands) for leaf in leaves(each))
    else:
        yield expression


def from_leaves(expression: e.ClassExpression, told: Told) -> dict[str, bool]:
    """Whether it holds, for those names of which that is told for all its leaves."""
    if isinstance(expression, e.ObjectComplementOf):
        return {name: not holds for name, holds in from_leaves(expression.operand, told).items()}
    if not isinstance(expression, e.Junction):
        return told[expression]
    combined = all if isinstance(expression, e.ObjectIntersectionOf) else any
    own = [from_leaves(each, told) for each in expression.operands]
    return {name: combined(each[name] for each in own) for name in own[0] if all(name in each for each in own)}


@dataclass(frozen=True)
class Hubs:
    windows: Windows
    #: In the source's own predicates.
    filters: Filters

    def note(self, paths: Paths, names: Sequence[str]) -> None:
        """These degrees spare a query. A hub's were counted to half a window."""
        for role, degrees in paths.degrees.items():
            few = (name for name, number in zip(names, degrees, strict=True) if number <= NARROW // 2)
            self.windows.counted.few_links.update((role, name) for name in few)

    def lie_in(self, window: Window, expressions: Expressions) -> bool:
        """Whether too many links point at its individuals, for testing them by a join."""
        writer, most, branches = self.windows.writer([window.start, *expressions], {}), _JOINED * WIDE, []
        for at, role in enumerate(_roles(expressions)):
            y, lines = writer.links(window, role, f"?x{at}")
            branches.append(subquery(f"(COUNT(*) AS ?n{at})", limited(y, lines, most)))
        rows = self.windows.asker.optional(_PURPOSE, writer.query("SELECT *", union(branches)), enough=len(branches))
        return rows is None or any(number_in(rows, f"n{at}") >= most for at in range(len(branches)))

    def degrees(self, expressions: Expressions, names: Sequence[str]) -> dict[Role, dict[str, Count]]:
        """By each backward link of the expressions: how many point at those of the names that may be hubs."""
        counted, roles = self.windows.counted, _roles(expressions)
        open_ = [(role, name) for role in roles for name in names if (role, name) not in counted.few_links]
        for some in batches({name for _, name in open_} - counted.near_hubs.keys()):
            rows = self.windows.asker.optional(_PURPOSE, incoming_counts(some, self.filters, most := _JOINED * WIDE))
            is_near = rows is None or sum(number_in([row], "n") for row in rows if "p" in row) >= most
            counted.near_hubs |= dict.fromkeys(some, is_near)
        near = [pair for pair in open_ if counted.near_hubs[pair[1]]]
        fresh = [pair for pair in near if pair not in counted.degrees]
        self.windows.asker.in_parts(
            _COUNTING, (fresh[at : at + _PAIRS] for at in range(0, len(fresh), _PAIRS)), self._ask_degrees, loss=""
        )
        found: dict[Role, dict[str, Count]] = {}
        for role, name in near:
            found.setdefault(role, {})[name] = counted.degrees.get((role, name), UNKNOWN)
        return found

    def _ask_degrees(self, pairs: list[tuple[Role, str]], is_last_try: bool) -> None:
        starts, most = [_pointing_at(*each) for each in pairs], NARROW // (1 + is_last_try)
        writer = self.windows.writer(starts, {})
        branches = [
            subquery(f"(COUNT(*) AS ?n{at})", limited(f"?x{at}", writer.matches(each, f"?x{at}"), most))
            for at, each in enumerate(starts)
        ]
        rows = self.windows.asker.rows(_COUNTING, writer.query("SELECT *", union(branches)), PATIENCE, len(pairs))
        for at, pair in enumerate(pairs):
            self.windows.counted.degrees[pair] = Count(number := number_in(rows, f"n{at}"), number < most)

    def settled(self, degrees: Degrees, told: Told) -> dict[tuple[e.ObjectQuantifier, str], bool]:
        """By restriction and hub: whether it holds, where that is not told yet and a window shows it."""
        tests = ((each, name) for each, own in degrees.items() for name, links in own.items() if not links.is_exact)
        counting = {(each, hub): _counting(each, hub) for each, hub in tests if hub not in told[each]}
        size = 2 * max((least if most == math.inf else most for _, least, most in counting.values()), default=0)
        self.windows.ask_counts([links for links, _, _ in counting.values()], int(size), PATIENCE, loss="")
        found = {}
        for test, (links, least, most) in counting.items():
            count = self.windows.count(links)
            if count.is_exact or count.number > most or (count.number >= least and most == math.inf):
                found[test] = least <= count.number <= most
        return found


def backward_among(expressions: Expressions) -> list[e.ObjectQuantifier]:
    every = dict.fromkeys(leaf for each in expressions for leaf in leaves(each))
    return [each for each in every if isinstance(each, e.ObjectQuantifier) and _is_backward(each)]


def in_groups(degrees: Degrees, names: Sequence[str], told: Told) -> dict[tuple[str, ...], list[e.ClassExpression]]:
    """What is left for joins: by some names, the restrictions to test on them. The cheap ones come first, and each hub
    is alone.
    """
    found: dict[tuple[str, ...], list[e.ClassExpression]] = {}
    for restriction, own in degrees.items():
        links = dict.fromkeys(names, 0.0) | {name: n.number if n.is_exact else math.inf for name, n in own.items()}
        groups, left = list[list[str]](), -1.0
        for name in sorted(links.keys() - told[restriction].keys(), key=lambda name: (links[name], name)):
            if links[name] > left:
                groups.append([])
                left = _JOINED * WIDE
            groups[-1].append(name)
            left -= links[name]
        for group in groups:
            found.setdefault(tuple(group), []).append(restriction)
    return found


def _is_backward(leaf: e.ClassExpression) -> bool:
    """Not where `some` leads to a named value: a server starts from that."""
    if not (isinstance(leaf, e.ObjectQuantifier) and isinstance(leaf.property, e.ObjectInverseOf)):
        return False
    return not (isinstance(leaf, e.ObjectSomeValuesFrom) and individuals_in(leaf.filler))


def _roles(expressions: Expressions) -> list[Role]:
    return list(dict.fromkeys(each.property for each in backward_among(expressions)))


def _pointing_at(role: Role, hub: str) -> e.ClassExpression:
    return e.ObjectHasValue(e.inverse(role), hub)


def _counting(restriction: e.ObjectQuantifier, hub: str) -> tuple[e.ClassExpression, int, float]:
    """An expression, and the least and the most instances that it has if the restriction holds at the hub."""
    links = _pointing_at(restriction.property, hub)
    if isinstance(restriction, e.ObjectAllValuesFrom):
        return e.conjunction(links, e.negation(restriction.filler)), 0, 0
    number = restriction.cardinality if isinstance(restriction, e.ObjectCardinality) else 1
    least = 0 if isinstance(restriction, e.ObjectMaxCardinality) else number
    most = number if isinstance(restriction, e.ObjectMaxCardinality | e.ObjectExactCardinality) else math.inf
    return e.conjunction(links, restriction.filler), least, most
