"""What follows for each property, as a relation over the tables. Names are terms, with their brackets."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reasoning.model import vocabulary as v
from reasoning.querying.algebra import DEFAULT_BUDGET, PAIR_BYTES, TYPE, Path
from reasoning.querying.inheritance import Conflicts, Inherited
from reasoning.querying.relations import (
    NO_PAIRS,
    Closure,
    Either,
    Identity,
    Inverse,
    Link,
    Relation,
    Run,
    Sequence,
    either,
)
from reasoning.querying.tables import EMPTY, Table, Tables
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE
from reasoning.world.hierarchy import reachable
from reasoning.world.schema import Inference as Level

_SUBCLASS, _SUBPROPERTY = f"<{v.SUBCLASS_OF}>", f"<{v.SUBPROPERTY_OF}>"
#: A property, and whether it is read forwards.
Role = tuple[str, bool]
Refer = Callable[[str], Relation]
#: For what is worked out whole, because no part of it would do.
_WHOLE = DEFAULT_BUDGET // PAIR_BYTES
#: What only learning applies at the level "owl", by a predicate or a class that shows it.
_UNAPPLIED = {
    "sameAs": "owl:sameAs",
    "ReflexiveProperty": "reflexive properties",
    "onProperty": "restrictions and class definitions",
    "intersectionOf": "restrictions and class definitions",
    "oneOf": "restrictions and class definitions",
    "disjointUnionOf": "restrictions and class definitions",
}


def _owl(name: str) -> str:
    return f"<{v.OWL}{name}>"


@dataclass(frozen=True)
class Inference:
    level: Level = "hierarchy"
    transitive: frozenset[str] = frozenset()
    #: Each property with one that it transfers through. What lies in a part lies in the whole.
    transfers: frozenset[tuple[str, str]] = frozenset()
    inherited: frozenset[str] = frozenset()

    @property
    def named(self) -> set[str]:
        return {*self.transitive, *self.inherited, *(name for pair in self.transfers for name in pair)}


class _CircleError(Exception):
    """What follows for the property rests on itself."""


def inferred(tables: Tables, inference: Inference) -> "Inferred":
    """That of a plain level is kept. Inheritance notes the conflicts of one query."""
    if inference.named:
        return Inferred(tables, inference)
    if inference not in tables.derived:
        tables.derived[inference] = Inferred(tables, inference)
    kept: Inferred = tables.derived[inference]
    return kept


class Inferred:
    """The least graph that has the stated triples and the inherited ones, and is closed under the rules.

    A rule is a path, which is followed only where a query goes. Rules that rest on each other in a circle are applied
    to whole tables, until nothing more follows.
    """

    def __init__(self, tables: Tables, inference: Inference) -> None:
        self.tables, self.inference, self._is_owl = tables, inference, inference.level == "owl"
        self._relations: dict[str, Relation] = {}
        self._inherited: dict[str, Inherited] = {}

    @property
    def conflicts(self) -> dict[str, Conflicts]:
        """By property: those that have been met."""
        return {name: each.conflicts for name, each in self._inherited.items()}

    def unapplied(self) -> list[str]:
        """What the graph has, and learning would use at this level."""
        used = (what for name, what in _UNAPPLIED.items() if self._stated(_owl(name)).size() or self._members(name))
        return list(dict.fromkeys(used)) if self._is_owl else []

    @cached_property
    def predicates(self) -> list[str]:
        """All that may have triples."""
        above = defaultdict(list)
        for name, roles in self._narrower.items():
            for narrower, _ in roles:
                above[narrower].append(name)
        starts = *self.tables.predicates, *self._chains, *(TYPE, _SUBCLASS) * self._is_owl
        return sorted(name for name in reachable(starts, above) if name[0] == "<")

    @cached_property
    def extended(self) -> set[str]:
        """The predicates that may have more triples than are stated."""
        return {*self._narrower, *self._transitive, *self._otherwise_ruled}.intersection(self.predicates)

    def relation(self, name: str, pending: frozenset[str] = frozenset()) -> Relation:
        if name in pending:
            raise _CircleError(name)
        if (found := self._relations.get(name)) is None:
            try:
                found = self._by_rules(name, lambda other: self.relation(other, pending | {name}))
            except _CircleError as circle:
                if circle.args[0] != name:
                    raise
                found = self._fixed_point(name)
            if found is not NO_PAIRS:
                self._relations[name] = found
        return found

    def path(self, path: Path) -> Relation:
        """As in the store's engine, an alternative has each pair once."""
        if path.kind == "link":
            return self.relation(path.predicate)
        if path.kind == "!":
            others = set(self.predicates) - {part.predicate for part in path.parts}
            return Either([self.relation(name) for name in sorted(others)], is_set=False)
        parts = list(map(self.path, path.parts))
        if path.kind in "*+":
            return Closure(parts[0], self.tables, path.kind == "*")
        if path.kind == "^":
            return Inverse(parts[0])
        return Sequence(parts) if path.kind == "/" else either(parts + [Identity(self.tables)] * (path.kind == "?"))

    def _by_rules(self, name: str, refer: Refer) -> Relation:
        parts, is_transitive = [], name in self._transitive
        for other, forwards in sorted(self._below(name)):
            if (other, forwards) == (name, True):
                parts.append(self._stated(name))
            elif other in self._otherwise_ruled or (
                other in self._transitive and (name, forwards) not in self._below(other)
            ):
                parts.append(self._directed(refer(other), forwards))
            else:
                is_transitive |= other in self._transitive  # Then the two are the same, or each other's inverse.
                parts.append(self._directed(self._stated(other), forwards))
        for chain in self._chains.get(name, ()):
            parts.append(Sequence(list(map(refer, chain)), True))
        if name in self.inference.inherited:
            parts.append(self._inheriting(name))
        if self._is_owl and name in (TYPE, _SUBCLASS):
            parts += [self._domains_and_ranges(refer)] if name == TYPE else self._operands()
        if (found := either(parts)) is NO_PAIRS:
            return found
        through = {other for own, other in self.inference.transfers if own == name}
        through |= {_SUBCLASS} if name == TYPE and self.inference.level != "none" else set()
        if (onward := either(map(refer, sorted(through)))) is not NO_PAIRS:
            found = Sequence([found, Closure(onward, self.tables, True)], True)
        return Closure(found, self.tables, False) if is_transitive else found

    def _fixed_point(self, name: str) -> Relation:
        known, before = {name: EMPTY}, None

        def refer(other: str) -> Relation:
            return self._relations.get(other) or Link(known.setdefault(other, EMPTY))

        while before != (before := {each: table.size for each, table in known.items()}):
            for each in before:
                known[each] = Table.of(*self._by_rules(each, refer).pairs(Run(_WHOLE)))
        self._relations |= {each: Link(table) for each, table in known.items()}
        return self._relations[name]

    def _inheriting(self, name: str) -> Inherited:
        """From the values and the classes that the level alone gives. With more, a value could undo its own reason."""
        if name not in self._inherited:
            plain = inferred(self.tables, Inference(self.inference.level)).relation
            self._inherited[name] = Inherited(plain(name), plain(TYPE), plain(_SUBCLASS), self.tables)
        return self._inherited[name]

    def _domains_and_ranges(self, refer: Refer) -> Relation:
        terms, used = self.tables.terms, set(self.predicates) - self._members("AnnotationProperty")
        told = [
            (refer(name), forwards, terms.find(kind))
            for axiom, forwards in (("domain", False), ("range", True))
            for name, kind in self._pairs(f"<{v.RDFS}{axiom}>")
            if name in used and kind[0] in "<_" and not (v.is_built_in(name[1:-1]) or v.is_built_in(kind[1:-1]))
        ]

        def table() -> Table:
            members = [relation.ends(forwards, Run()) for relation, forwards, _ in told]
            things = np.concatenate([NONE, *members])
            classes = np.array([kind for *_, kind in told], np.int64).repeat(list(map(len, members)))
            return Table.of(things[is_thing := terms.are_resources(things)], classes[is_thing])

        return Link(table) if told else NO_PAIRS

    def _operands(self) -> list[Relation]:
        """An intersection lies below its operands, and a union above them."""
        items = [Closure(self._stated(f"<{v.REST}>"), self.tables, True), self._stated(f"<{v.FIRST}>")]
        lists = (self._stated(_owl("intersectionOf")), True), (self._stated(_owl("unionOf")), False)
        return [self._directed(Sequence([own, *items], True), forwards) for own, forwards in lists if own.size()]

    def _stated(self, name: str) -> Relation:
        return Link(table) if (table := self.tables.table(name)).size else NO_PAIRS

    def _directed(self, relation: Relation, forwards: bool) -> Relation:
        return relation if forwards or relation is NO_PAIRS else Inverse(relation, self._are_subjects)

    def _are_subjects(self, numbers: Ints) -> Flags:
        """A term that only the query has is in no pair, so any answer does for it."""
        return self.tables.terms.are_resources(np.minimum(numbers, len(self.tables.terms) - 1))

    def _pairs(self, name: str) -> Iterator[tuple[str, str]]:
        subjects, objects = map(self.tables.terms.texts, self.tables.table(name).pairs())
        return zip(subjects, objects, strict=True)

    def _members(self, kind: str) -> set[str]:
        return set(self.tables.terms.texts(self.tables.members([v.OWL + kind])))

    def _below(self, name: str, narrower: dict[str, set[Role]] | None = None) -> set[Role]:
        """The roles whose triples are the property's too. It is among them."""
        found, pending, edges = {(name, True)}, [(name, True)], self._narrower if narrower is None else narrower
        for above, is_upright in pending:
            fresh = {(other, forwards == is_upright) for other, forwards in edges.get(above, ())} - found
            found |= fresh
            pending += fresh
        return found

    @cached_property
    def _narrower(self) -> dict[str, set[Role]]:
        """By property: the roles directly below it."""
        found, read = defaultdict[str, set[Role]](set), set[Role]()
        if self._is_owl:
            for above, name in ((_SUBCLASS, "equivalentClass"), (_SUBPROPERTY, "equivalentProperty")):
                found[above] |= {(_owl(name), True), (_owl(name), False)}
            for one, other in (*self._pairs(_owl("inverseOf")), *((p, p) for p in self._members("SymmetricProperty"))):
                found[one].add((other, False))
                found[other].add((one, False))
        while self.inference.level != "none" and (unread := self._below(_SUBPROPERTY, found) - read):
            read |= unread
            for name, forwards in unread:
                for lower, higher in (pair if forwards else pair[::-1] for pair in self._pairs(name)):
                    found[higher].add((lower, True))
        return dict(found)

    @cached_property
    def _transitive(self) -> set[str]:
        hierarchies = (_SUBCLASS, _SUBPROPERTY) if self.inference.level != "none" else ()
        return {
            *self.inference.transitive,
            *hierarchies,
            *(self._members("TransitiveProperty") if self._is_owl else ()),
        }

    @cached_property
    def _otherwise_ruled(self) -> set[str]:
        """The properties with a rule of their own that is not transitivity."""
        own = {"none": (), "hierarchy": (TYPE,), "owl": (TYPE, _SUBCLASS)}[self.inference.level]
        return {*own, *self.inference.inherited, *self._chains, *(name for name, _ in self.inference.transfers)}

    @cached_property
    def _chains(self) -> dict[str, list[list[str]]]:
        found, terms = defaultdict[str, list[list[str]]](list), self.tables.terms
        first, rest = self._stated(f"<{v.FIRST}>"), self._stated(f"<{v.REST}>")
        for name, head in self._pairs(_owl("propertyChainAxiom")) if self._is_owl else ():
            cell, steps, seen = terms.found([head]), list[str](), set[int]()
            while len(cell) == 1 and cell[0] not in seen and len(item := first.reach(cell, True, Run())) == 1:
                seen.add(cell[0])
                steps += terms.texts(item)  # An unnamed inverse is a property like any other here.
                cell = rest.reach(cell, True, Run())
            if steps and terms.texts(cell) == [f"<{v.NIL}>"]:
                found[name].append(steps)
        return dict(found)
