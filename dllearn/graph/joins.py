"""Asking an endpoint for the backward paths that some individuals share, without fetching what points at them.

Each question is a join at the server. Its work is bounded by the links that it may start from, however many there are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dllearn.graph.asking import PATIENCE, Asker
from dllearn.graph.paths import FEW, Paths, Role, having
from extractors.dialects.virtuoso import PADDING, first_of_all, listed
from extractors.fragment.rules import Rewritten
from extractors.sources.filters import Filters
from extractors.sources.sparql_queries import (
    capped_counts,
    first_incoming_counts,
    incoming_counts,
    predicate_test,
    read_counts,
)
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import repaired
from reasoning.model.terms import Literal, Row, Term, is_blank, is_writable
from reasoning.syntax.sparql.terms import iri_ref

#: How many incoming links a join starts from: for one individual and predicate, for one predicate, and in all.
_WINDOW, _A_PREDICATE, _IN_ALL = 10_000, 20_000, 60_000
#: How many of an individual's incoming links are counted in one go; and of a hub, those of how many predicates.
_COUNTED, _PAIRS = 30_000, 60
#: The least window, for the predicates that come when all that is spent.
_LEAST_WINDOW = 500
#: Where the second link is followed backwards: how many paths are read for one individual and first link, and for how
#: many first links.
_PATHS, _FIRST_LINKS = 3000, 12
#: How many shared ends one query gives. Those come first that the fewest neighbours lead to.
_ENDS = 400
#: And for how many pairs of predicates it counts all ends.
_ROUTES = 2000
_LOSS = "the source did not say what points at the examples, so an answer may be missed"


@dataclass(frozen=True)
class Joins:
    asker: Asker
    rules: Rewritten
    filters: Filters
    #: Whether no server has to be spared.
    is_local: bool

    def backward_paths(self, names: Sequence[str], least: int, links: int, onward: Sequence[str]) -> Paths:
        """`onward` are the predicates of the individuals' own links that are worth following and turning back from."""
        degrees = self._degrees(sorted(names), least)
        found = Paths(
            {}, {role: [own.get(x, 0) for x in names] for p, own in degrees.items() if (role := self._role(p, True))}
        )
        if degrees:
            for row in self._together(
                "find what points at the examples", self._pointing_at(names, least, degrees, links)
            ):
                if "x" not in row:
                    self._note(row, found, first_is_inverse=True, second_is_inverse=False)
                elif (role := self._role(str(row["p"]), True)) and row["x"] in names:
                    own = found.neighbours.setdefault(role, [set() for _ in names])
                    own[names.index(str(row["x"]))].add(str(row["y"]))
        firsts = [(p, True) for p in sorted(degrees, key=lambda p: sum(degrees[p].values()))]
        if links > 1 and (firsts := [*((p, False) for p in onward), *firsts][:_FIRST_LINKS]):
            for row in self._select("find what points at their neighbours", self._turning_back(names, least, firsts)):
                p, is_inverse = firsts[int(row["p"][0])]
                self._note(row | {"p": p}, found, is_inverse, second_is_inverse=True)
        return found

    def _degrees(self, names: list[str], least: int) -> dict[str, dict[str, int]]:
        """By predicate and individual: the incoming links, which for a hub are counted only past the widest window."""
        purpose = "count the links that point at the examples"
        query = (
            incoming_counts(names, self.filters)
            if self.is_local
            else first_incoming_counts(names, self.filters, _COUNTED)
        )
        found = {(str(row["p"]), str(row["o"])): int(row["n"][0]) for row in self._select(purpose, query) if "p" in row}
        hubs = [x for x in names if sum(n for (_, o), n in found.items() if o == x) >= _COUNTED and not self.is_local]
        if hubs:
            query = f"SELECT DISTINCT ?o ?p {{ {listed('?o', hubs)} {self._then('?s ?p ?o')} {self._filter('?p')} }}"
            found |= {(str(row["p"]), str(row["o"])): 0 for row in self._select("list what points at a hub", query)}
        holders = Counter(p for p, _ in found)
        found = {
            (p, x): n
            for (p, x), n in sorted(found.items())
            if holders[p] >= least and is_writable(p) and self._role(p, True)
        }
        unsure = [(x, p) for p, x in found if x in hubs]
        found = {pair: n for pair, n in found.items() if pair[1] not in hubs}
        for some in (unsure[at : at + _PAIRS] for at in range(0, len(unsure), _PAIRS)):
            rows = self._select(purpose, capped_counts(some, _WINDOW + 1))
            found |= {(p, x): n for (x, p), n in read_counts(some, rows).items()}
        degrees: dict[str, dict[str, int]] = defaultdict(dict)
        for (p, x), number in sorted(found.items()):
            degrees[p][x] = number
        return {p: own for p, own in degrees.items() if len(own) >= least}

    def _select(self, purpose: str, query: str) -> list[Row]:
        return self.asker.optional(purpose, query, _LOSS) or []

    def _together(self, purpose: str, queries: list[str]) -> list[Row]:
        """As one query, and should that fail, one by one."""
        rows: list[Row] = []

        def ask(some: list[str], _is_last_try: bool) -> None:
            rows.extend(self.asker.rows(purpose, _all_of(some), PATIENCE))

        self.asker.in_parts(purpose, [queries], ask, _LOSS)
        return rows

    def _pointing_at(
        self, names: Sequence[str], least: int, degrees: dict[str, dict[str, int]], links: int
    ) -> list[str]:
        """What points at the individuals, and what those things point at."""
        branches = []
        if least == len(names):  # A server starts from the one with the fewest links, so this is cheap for hubs too.
            fewest = sorted(names, key=lambda x: sum(own[x] for own in degrees.values()))
            triples = " . ".join(f"?v ?p {iri_ref(x)}" for x in fewest)
            branches.append(f"SELECT ?p ?v {{ {triples} {self._filter('?p')} }} LIMIT {_ENDS}")
        if few := [f"({iri_ref(x)} <{p}>)" for p, own in degrees.items() if max(own.values()) <= FEW for x in own]:
            branches.append(f"SELECT ?x ?p ?y {{ {self._links(few)} }}")
        for need, starts in self._starts(degrees, least, len(names) - least):
            if least < len(names):
                branches.append(_grouped("?p ?v", f"{starts} BIND(?y AS ?v)", need))
            second = f"?y ?q ?v {self._filter('?q', types_only=links < 2)}"
            branches += _shared_ends(f"{first_of_all('?x ?p ?y', starts)} {self._then(second)}", need)
        return branches

    def _starts(self, degrees: dict[str, dict[str, int]], least: int, spare: int) -> Iterator[tuple[int, str]]:
        """Patterns for `?y ?p ?x`, each with the number of ?x that have to share an end.

        A hub is left out of the join where two other individuals remain. Whoever uses an end tests it on all.
        """
        whole, windows, left = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list), _IN_ALL
        for p in sorted(degrees, key=lambda p: sum(sorted(degrees[p].values())[: 2 + spare])):
            joined, size, window = list[tuple[str, int]](), 0, max(_LEAST_WINDOW, min(_WINDOW, left // 2))
            for x, number in sorted(degrees[p].items(), key=lambda pair: pair[::-1]):
                if len(joined) < 2 + spare or (number <= window and size + number <= min(_A_PREDICATE, left)):
                    joined.append((iri_ref(x), number))
                    size += min(number, window)
            left -= size
            need = least - (len(degrees[p]) - len(joined))
            for x, number in joined:
                if number <= window:
                    whole[need].append(f"({x} <{p}>)")
                else:
                    windows[need].append(
                        f"{{ {{ SELECT ?y {{ ?y <{p}> {x} }} LIMIT {window} }} BIND({x} AS ?x) BIND(<{p}> AS ?p) }}"
                    )
        for need in sorted({*whole, *windows}):
            listed = self._links(whole[need])
            yield need, " UNION ".join([f"{{ {listed} }}", *windows[need]]) if windows[need] else listed

    def _links(self, pairs: list[str]) -> str:
        return f"VALUES (?x ?p) {{ {' '.join(pairs)} ({PADDING} {PADDING}) }} {self._then('?y ?p ?x .')}"

    def _turning_back(self, names: Sequence[str], least: int, firsts: list[tuple[str, bool]]) -> str:
        """What points at the individuals' neighbours. ?p is the number of the first link."""
        joined, windows = names[: 3 + len(names) - least], []
        # A store's rows come sorted by their columns, and a window should not end after its first few predicates.
        columns = "?y ?v ?q" if self.is_local else "?y ?q ?v"
        for at, (p, is_inverse) in enumerate(firsts):
            for number, x in enumerate(map(iri_ref, joined)):
                first = f"?y <{p}> {x} ." if is_inverse else f"{x} <{p}> ?y ."
                paths = f"SELECT {columns} {{ {first} {self._then('?v ?q ?y .')} }} LIMIT {_PATHS}"
                windows.append(f"{{ {{ {paths} }} BIND({at} AS ?p) BIND({number} AS ?x) }}")
        pattern = f"{' UNION '.join(windows)} FILTER(!isLiteral(?y)) {self._filter('?q')}"
        return _all_of(_shared_ends(pattern, len(joined) - len(names) + least))

    def _then(self, pattern: str) -> str:
        return f"LATERAL {{ {pattern} }}" if self.asker.dialect.has_lateral else pattern

    def _filter(self, variable: str, types_only: bool = False) -> str:
        filters = self.rules.before_rules(self.filters.narrowed([v.TYPE]) if types_only else self.filters)
        return " ".join(f"FILTER({test})" for test in predicate_test(filters, variable))

    def _role(self, predicate: str, is_inverse: bool) -> Role | None:
        """As the rules read it. None for what links no individuals."""
        name = self.rules.plain((predicate, predicate))[0]
        if v.is_built_in(name):
            return None
        return e.inverse(e.ObjectProperty(name)) if is_inverse else e.ObjectProperty(name)

    def _note(self, row: Row, found: Paths, first_is_inverse: bool, second_is_inverse: bool) -> None:
        if "ends" in row:
            first, second = (self.rules.plain((str(row[key]), ""))[0] for key in "pq")
            found.ends[(first, first_is_inverse), (second, second_is_inverse)] = int(row["ends"][0])
        else:
            found.shared.update(self._feature(row, first_is_inverse, second_is_inverse))

    def _feature(self, row: Row, first_is_inverse: bool, second_is_inverse: bool) -> dict[e.ClassExpression, int]:
        end: Term | None = row.get("v")
        if end is None or is_blank(end) or not (first := self._role(str(row["p"]), first_is_inverse)):
            return {}
        if "q" not in row:
            return {having(first, end): 1}
        predicate, passed = str(row["q"]), int(row["ways"][0])
        if not second_is_inverse:
            if not self.rules.before_rules(self.filters).allows("", predicate, end):
                return {}
            read_as, end = self.rules.plain((predicate, end))
            if read_as == v.TYPE and isinstance(end, str) and not v.is_built_in(end):
                return {e.ObjectSomeValuesFrom(first, e.Class(end)): passed}
        end = repaired(end) if isinstance(end, Literal) else end
        second = self._role(predicate, second_is_inverse)
        return {e.ObjectSomeValuesFrom(first, having(second, end)): passed} if second and end else {}


def _all_of(queries: list[str]) -> str:
    return "SELECT * { " + " UNION ".join(f"{{ {each} }}" for each in queries) + " }"


def _shared_ends(pattern: str, need: int) -> list[str]:
    """Of the paths from ?x by ?p and ?q to ?v: the ends that enough ?x share, and how many ends there are in all."""
    groups = f"GROUP BY ?p ?q HAVING(COUNT(DISTINCT ?x) >= {need})"
    every = f"SELECT ?p ?q (COUNT(DISTINCT ?v) AS ?ends) {{ {pattern} }} {groups} LIMIT {_ROUTES}"
    return [_grouped("?p ?q ?v", pattern, need), every]


def _grouped(keys: str, pattern: str, need: int) -> str:
    groups = f"GROUP BY {keys} HAVING(COUNT(DISTINCT ?x) >= {need})"
    return f"SELECT {keys} (COUNT(DISTINCT ?y) AS ?ways) {{ {pattern} }} {groups} ORDER BY ?ways {keys} LIMIT {_ENDS}"
