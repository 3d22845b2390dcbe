"""Following paths over the tables, and the paths that inference puts in place of a property."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from reasoning.model import vocabulary as v
from reasoning.querying.algebra import Path, UnsupportedError
from reasoning.querying.tables import Table, Tables, matches
from reasoning.world.bitsets import Ints
from reasoning.world.facts import NONE, distinct, join, split

Pairs = tuple[Ints, Ints]
_UP = Path("link", predicate=v.SUBCLASS_OF)
#: What a closure is guessed to multiply by.
_CLOSURE = 8.0
#: Up to so many starts, each closure is found on its own, with a flag for every term.
_FEW = 3


@dataclass(frozen=True)
class Inference:
    hierarchy: bool = True
    transitive: Collection[str] = ()
    #: By property: those that it transfers through. What lies in a part lies in the whole.
    transfers: Mapping[str, Collection[str]] = field(default_factory=dict)
    inherited: Collection[str] = ()

    @property
    def properties(self) -> set[str]:
        """Those that more follows for than is stated."""
        return {*self.transitive, *self.transfers, *self.inherited}

    def applied(self, path: Path, below: Callable[[str], list[str]], done: frozenset[str] = frozenset()) -> Path:
        """`below` gives a property's subproperties. What follows for one of them holds of it too."""
        if path.kind != "link":
            return path._replace(parts=tuple(self.applied(each, below) for each in path.parts))
        name = path.predicate
        path = Path("inherited", predicate=name) if name in self.inherited else path
        if narrower := sorted(self.properties.intersection(below(name)) - done - {name}):
            more = (self.applied(Path("link", predicate=each), below, done | {name}) for each in narrower)
            path = Path("set", (Path("|", (path, *more)),))
        if name == v.TYPE and self.hierarchy:
            path = Path("set", (Path("/", (path, Path("*", (_UP,)))),))
        if name in self.transfers:
            through = Path("|", tuple(Path("link", predicate=each) for each in self.transfers[name]))
            path = Path("set", (Path("/", (path, Path("*", (through,)))),))
        return Path("+", (path,)) if name in self.transitive else path


class Paths:
    def __init__(self, tables: Tables, hierarchy: bool) -> None:
        self.tables, self.hierarchy = tables, hierarchy
        self.most = tables.budget // 32
        self._links: dict[str, Table] = {}
        #: By (term, property): by each nearest holder, its values, where they disagree.
        self.conflicts: dict[tuple[int, str], dict[int, list[int]]] = {}

    def table(self, predicate: str) -> Table:
        if predicate not in self._links:
            self._links[predicate] = self.tables.table(self.subproperties(predicate))
        return self._links[predicate]

    def subproperties(self, predicate: str) -> list[str]:
        """Itself too."""
        if not self.hierarchy or predicate == v.SUBPROPERTY_OF:
            return [predicate]
        below = Path("*", (Path("link", predicate=v.SUBPROPERTY_OF),))
        found = self.follow(below, self.tables.numbered([f"<{predicate}>"]), False)[1].tolist()
        return [term[1:-1] for term in map(self.tables.terms.__getitem__, found) if term[0] == "<"]

    def follow(self, path: Path, starts: Ints, forwards: bool) -> Pairs:
        """(start, end) for some different starts, as often as there are ways."""
        kind, parts = path.kind, path.parts
        if kind == "link":
            return self._onward((starts, starts), path, forwards)
        if kind == "inherited":
            return self._inherited(path.predicate, starts) if forwards else self._heirs(path.predicate, starts)
        if kind == "^":
            return self.follow(parts[0], starts, not forwards)
        if kind == "/":
            pairs = starts, starts
            for part in parts if forwards else parts[::-1]:
                pairs = self._onward(pairs, part, forwards)
            return pairs
        if kind in ("*", "+"):
            return self._closure(parts[0], starts, forwards, kind == "*")
        found = [self.follow(part, starts, forwards) for part in parts] + [(starts, starts)] * (kind == "?")
        pairs = np.concatenate([each[0] for each in found]), np.concatenate([each[1] for each in found])
        return pairs if kind == "|" else split(join(*pairs))

    def _onward(self, pairs: Pairs, path: Path, forwards: bool) -> Pairs:
        if path.kind == "link":
            rows, ends = self.table(path.predicate).lookup(pairs[1], forwards, self.most)
            return pairs[0][rows], ends
        keys, ends = self.follow(path, distinct(pairs[1]), forwards)
        order = np.argsort(keys, kind="stable")
        rows, places = matches(keys[order], pairs[1], self.most)
        return pairs[0][rows], ends[order[places]]

    def _closure(self, path: Path, starts: Ints, forwards: bool, reflexive: bool) -> Pairs:
        if 0 < len(starts) <= _FEW:
            reached = [self._reached(path, start, forwards, reflexive) for start in starts.reshape(-1, 1)]
            return starts.repeat(list(map(len, reached))), np.concatenate(reached)
        seen: set[int] = set(join(starts, starts).tolist()) if reflexive else set()
        level = starts, starts
        while len(level[0]):
            sources, targets = self._onward(level, path, forwards)
            fresh = set((sources << 32 | targets).tolist()) - seen
            seen |= fresh
            if len(seen) > self.most // 3:
                raise MemoryError
            level = split(np.fromiter(fresh, np.int64, len(fresh)))
        return split(np.sort(np.fromiter(seen, np.int64, len(seen))))

    def _reached(self, path: Path, level: Ints, forwards: bool, reflexive: bool) -> Ints:
        seen = np.zeros(len(self.tables.terms), np.bool_)
        seen[level] = reflexive
        while len(level):
            level = self.follow(path, level, forwards)[1]
            seen.resize(len(self.tables.terms), refcheck=False)  # A table that was just loaded has brought more.
            seen[level := distinct(level[~seen[level]])] = True
        return np.flatnonzero(seen)

    def origins(self, path: Path, forwards: bool) -> Ints:
        """All from which the path may lead somewhere."""
        if path.kind in ("*", "?"):
            raise UnsupportedError("a path of length zero is open at both ends")
        if path.kind in ("link", "inherited"):
            holders = distinct(self.table(path.predicate).forwards[not forwards])
            return self._below(holders) if path.kind == "inherited" and forwards else holders
        if path.kind == "/":
            parts = path.parts if forwards else path.parts[::-1]
            if parts[0].kind not in ("*", "?"):
                return self.origins(parts[0], forwards)
            if not parts[1:]:
                return self.origins(parts[0], forwards)
            onward = self.origins(Path("/", parts[1:] if forwards else parts[:0:-1]), forwards)
            return distinct(self.follow(parts[0], onward, not forwards)[1])
        return distinct(NONE, *(self.origins(part, forwards != (path.kind == "^")) for part in path.parts))

    def fan_out(self, path: Path, forwards: bool) -> float:
        """About how many ends a start has."""
        if path.kind in ("link", "inherited"):
            table = self.table(path.predicate)
            return table.size / table.spread[not forwards]
        each = [self.fan_out(part, forwards != (path.kind == "^")) for part in path.parts]
        united = sum(each) * (_CLOSURE if path.kind in "*+" else 1) + (path.kind in "*?")
        return float(np.prod(each)) if path.kind == "/" else united

    def _below(self, holders: Ints) -> Ints:
        classes = distinct(self.follow(Path("*", (_UP,)), holders, False)[1])
        return distinct(classes, self.follow(Path("link", predicate=v.TYPE), classes, False)[1])

    def _heirs(self, predicate: str, values: Ints) -> Pairs:
        holders = self.follow(Path("link", predicate=predicate), values, False)[1]
        heirs, found = self._inherited(predicate, self._below(distinct(holders)))
        return found[np.isin(found, values)], heirs[np.isin(found, values)]

    def _inherited(self, predicate: str, heirs: Ints) -> Pairs:
        """By inferential distance: a holder counts unless another lies between it and the heir, on any path."""
        own, table = Path("link", predicate=predicate), self.table(predicate)
        upwards = Path("set", (Path("/", (Path("?", (Path("link", predicate=v.TYPE),)), Path("*", (_UP,)))),))

        def holders_above(starts: Ints) -> Pairs:
            below, above = self.follow(upwards, starts, True)
            return below[(held := np.isin(above, table.forwards[0]))], above[held]

        has_own = np.isin(heirs, table.forwards[0])
        below, above = holders_above(heirs[~has_own])
        ranked = self.follow(Path("+", (_UP,)), distinct(above), True)
        lower, higher = split(np.setdiff1d(join(*ranked), join(ranked[1], ranked[0])))
        rows, places = matches(lower, above, self.most)
        direct = np.setdiff1d(join(below, above), join(below[rows], higher[places]))
        below, above = split(distinct(direct, join(heirs[has_own], heirs[has_own])))
        for heir in distinct(below[1:][below[1:] == below[:-1]]).tolist():
            nearest = above[matches(below, np.array([heir]))[1]].tolist()
            said = {holder: self.follow(own, np.array([holder]), True)[1].tolist() for holder in nearest}
            if len(set(map(tuple, said.values()))) > 1:
                self.conflicts[heir, predicate] = said
        clear = ~np.isin(below, [heir for heir, name in self.conflicts if name == predicate])
        return split(join(*self._onward((below[clear], above[clear]), own, True)))
