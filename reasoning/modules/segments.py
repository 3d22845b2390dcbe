"""Segments by traversal, after Seidenberg and Rector. A segment never says more than its source."""

import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import signature
from reasoning.modules.symbols import CONSTANTS
from reasoning.world.hierarchy import Hierarchy, reachable
from reasoning.world.schema import schema_of

_PROPERTY = e.ObjectProperty | e.DataProperty


@dataclass(frozen=True)
class Limits:
    #: If not empty: the branches of properties to keep.
    properties: Collection[str] = ()
    excluded: Collection[str] = ()
    #: In links.
    depth: float = math.inf
    #: By property that is followed both ways: its inverses, beside those that the ontology states.
    reciprocal: Mapping[str, Collection[str]] = field(default_factory=dict)


@dataclass
class Segment:
    axioms: list[a.Axiom]
    #: By class: how many links lead to it, by the shortest way.
    depths: dict[str, int]
    boundary: set[str]
    properties: set[e.Entity]


def _conjuncts(expression: e.ClassExpression) -> list[e.ClassExpression]:
    if isinstance(expression, e.ObjectIntersectionOf):
        return [each for operand in expression.operands for each in _conjuncts(operand)]
    return [expression]


def _beside(expression: e.ClassExpression) -> Iterator[str]:
    """The classes that it names outside any restriction."""
    if isinstance(expression, e.Class):
        yield expression.iri
    elif isinstance(expression, e.Junction | e.ObjectComplementOf):
        for operand in (expression.operand,) if isinstance(expression, e.ObjectComplementOf) else expression.operands:
            yield from _beside(operand)


class Segmenter:
    @collector_paused()
    def __init__(self, axioms: Iterable[a.Axiom]) -> None:
        #: By class: the axioms that describe it, each with what it says of the class.
        self.about: dict[str, list[tuple[a.Axiom, e.ClassExpression]]] = defaultdict(list)
        self.rest: list[a.Axiom] = []
        self.children: dict[str, list[str]] = defaultdict(list)
        for axiom in axioms:
            if type(axiom) is a.SubClassOf and type(axiom.sub) is e.Class:
                said = [(axiom.sub, axiom.sup)]
            elif isinstance(axiom, a.EquivalentClasses):
                named = [each for each in axiom.operands if type(each) is e.Class]
                said = [(own, other) for own in named for other in axiom.operands if other is not own]
            else:
                said = [(axiom.union, e.ObjectUnionOf(axiom.operands))] if isinstance(axiom, a.DisjointUnion) else []
            if not said or any(own.iri in CONSTANTS for own, _ in said):
                self.rest.append(axiom)
                continue
            for own, other in said:
                self.about[own.iri].append((axiom, other))
                for each in _conjuncts(other):
                    if type(each) is e.Class:
                        self.children[each.iri].append(own.iri)
                if type(other) is e.ObjectUnionOf and type(axiom) is not a.SubClassOf:
                    self.children[own.iri] += [each.iri for each in other.operands if type(each) is e.Class]
        self.properties: Hierarchy = schema_of(
            (each for each in self.rest if "Propert" in type(each).__name__), "owl"
        ).properties

    @collector_paused()
    def segment(self, targets: Iterable[str], limits: Limits) -> Segment:
        return _Traversal(self, limits).run(reachable(targets, self.children) - CONSTANTS)


class _Traversal:
    def __init__(self, index: Segmenter, limits: Limits) -> None:
        self.index, self.depth = index, limits.depth
        below = index.properties.descendants
        self.kept, self.excluded = below(*limits.properties), below(*limits.excluded)
        self.forth = below(*limits.reciprocal)
        inverses = (each for each in index.rest if isinstance(each, a.InverseObjectProperties))
        stated = [tuple(map(e.role_iri, (each.first, each.second))) for each in inverses]
        pairs = [*stated, *((one, other) for one, others in limits.reciprocal.items() for other in others)]
        #: By inverse of a reciprocal property: that property.
        both_ways = (each for pair in pairs for each in (pair, pair[::-1]))
        self.back = {other: one for one, other in both_ways if one in self.forth and other not in self.forth}
        #: By class: the reciprocal links that point at it.
        self.incoming: dict[str, set[tuple[str, str]]] = defaultdict(set)
        for name, said in index.about.items() if self.forth else ():
            for link in filter(None, (_plain_link(each) for _, other in said for each in _conjuncts(other))):
                if link[0] in self.forth and self._allows(link[0]):
                    self.incoming[link[1]].add((link[0], name))
        self.entities: set[e.Entity] = set()

    def _allows(self, name: str) -> bool:
        return name not in self.excluded and (not self.kept or name in self.kept)

    def run(self, start: set[str]) -> Segment:
        depths: dict[str, int] = {}
        pending = deque((name, 0) for name in sorted(start))
        axioms: dict[a.Axiom, None] = {}
        while pending:
            name, depth = pending.popleft()
            if name in depths or name in CONSTANTS:
                continue
            depths[name] = depth
            for axiom, said in self.index.about.get(name, ()):
                staying, near, far = self._filtered(name, said, depth)
                pending.extendleft((each, depth) for each in near)
                pending.extend((each, depth + 1) for each in far)
                axioms |= dict.fromkeys(_restated(axiom, name, said, staying))
            if depth < self.depth:
                pending.extend((other, depth + 1) for _, other in self.incoming.get(name, ()))
        properties = {each for each in self.entities if isinstance(each, _PROPERTY)}
        properties |= {type(each)(name) for each in properties for name in self.index.properties.ancestors(each.iri)}
        present = {*map(e.Class, depths), *properties, *self.entities}
        axioms |= dict.fromkeys(filter(None, (self._within(each, present) for each in self.index.rest)))
        return Segment(
            list(axioms), depths, {name for name, depth in depths.items() if depth >= self.depth}, set(properties)
        )

    def _filtered(
        self, name: str, said: e.ClassExpression, depth: int
    ) -> tuple[list[e.ClassExpression], list[str], list[str]]:
        """The conjuncts that stay; and the classes that are reached, without and with a link."""
        staying, near, far = list[e.ClassExpression](), list[str](), list[str]()
        has_links = depth < self.depth
        for part in _conjuncts(said):
            if type(part) is e.Class:
                staying.append(part)
                near.append(part.iri)
                continue
            named, link = signature(part), _plain_link(part) if self.back else None
            if (
                has_links
                and link
                and link[0] in self.back
                and (self._allows(link[0]) or self._allows(self.back[link[0]]))
            ):
                far.append(link[1])
                if depth + 1 < self.depth and (self.back[link[0]], link[1]) in self.incoming.get(name, ()):
                    continue  # It is written the other way, by a class that is no boundary.
            if all(has_links and self._allows(each.iri) for each in named if isinstance(each, _PROPERTY)):
                staying.append(part)
                near += _beside(part)
                far += [each.iri for each in named if type(each) is e.Class]
                self.entities |= named
        return staying, near, far

    def _within(self, axiom: a.Axiom, present: set[e.Entity]) -> a.Axiom | None:
        """An axiom that describes no class stays if it names nothing new."""

        def is_inside(part: object) -> bool:
            return all(
                each in present or each.iri in CONSTANTS or isinstance(each, e.Datatype) for each in signature(part)
            )

        if isinstance(axiom, a.DisjointClasses):
            operands = frozenset(filter(is_inside, axiom.operands))
            return replace(axiom, operands=operands) if len(operands) > 1 else None
        if isinstance(axiom, a.DatatypeDefinition):
            return axiom if axiom.datatype in present else None
        if not is_inside(axiom):
            return None
        about_classes = isinstance(axiom, a.SubClassOf | a.EquivalentClasses)
        used = (each.iri for each in signature(axiom) if isinstance(each, _PROPERTY)) if about_classes else ()
        return axiom if all(map(self._allows, used)) else None


def _plain_link(part: e.ClassExpression) -> tuple[str, str] | None:
    match part:
        case e.ObjectSomeValuesFrom(e.ObjectProperty(role), e.Class(filler)):
            return role, filler
    return None


def _restated(axiom: a.Axiom, name: str, said: e.ClassExpression, staying: list[e.ClassExpression]) -> list[a.Axiom]:
    """A definition that has lost a conjunct becomes a subclass axiom."""
    if len(staying) < len(_conjuncts(said)):
        return [a.SubClassOf(e.Class(name), e.conjunction(*staying), annotations=axiom.annotations)] if staying else []
    if isinstance(axiom, a.EquivalentClasses) and len(axiom.operands) > 2:
        return [replace(axiom, operands=frozenset({e.Class(name), said}))]
    return [axiom]
