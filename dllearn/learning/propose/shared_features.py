"""Short expressions that most of some individuals share."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from dllearn.learning.problem import Language
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMBER, is_ordered
from reasoning.model.structure import ordered
from reasoning.model.terms import Literal, is_writable, namespace
from reasoning.syntax.sparql.terms import is_quotable
from reasoning.world.world import World

Feature = e.ClassExpression


def shared_features(
    world: World, names: Sequence[str], share: float, language: Language, nested: bool
) -> list[Feature]:
    """Those that at least `share` of the individuals have, without what a shared narrower one implies.

    With `nested` they also look at a neighbour's values, count links, and bound numbers.
    """
    reader = _Reader(world, language)
    support = Counter(each for number in world.facts.numbers(names).tolist() for each in reader.of(number, nested))
    shared = {each for each, number in support.items() if number >= share * len(names)}
    shared |= set(reader.bounds(len(names))) if nested else set()
    implied, wider = _Implications(world, language).of, set[Feature]()
    # A value implies most; and what a wider feature implies, a narrower one does too.
    for each in sorted(shared, key=lambda each: not isinstance(each, e.ObjectHasValue)):
        if each not in wider:
            wider |= {
                other for other in implied(each) & shared if type(other) is not type(each) or each not in implied(other)
            }
    return [each for each in ordered(shared - wider) if language.can_say(each)]


def foreign_superproperties(world: World) -> set[str]:
    """Those of an upper ontology, which the data never uses itself. Nobody means "is described by something"."""
    stated, hierarchy = world.ontology.links.keys() | world.ontology.values.keys(), world.schema.properties
    return {
        name
        for name in hierarchy.ancestors(*stated) - stated
        if namespace(name) not in map(namespace, hierarchy.descendants(name) & stated)
    }


class _Implications:
    def __init__(self, world: World, language: Language) -> None:
        self.world, self.reader, self._known = world, _Reader(world, language), dict[Feature, set[Feature]]()

    def of(self, feature: Feature) -> set[Feature]:
        """Itself too."""
        if feature not in self._known:
            self._known[feature] = self._find(feature)
        return self._known[feature]

    def _roles(self, name: str) -> list[e.ObjectProperty]:
        return list(
            map(e.ObjectProperty, filter(self.reader.can_name, self.world.schema.properties.near_ancestors(name)))
        )

    def _find(self, feature: Feature) -> set[Feature]:
        match feature:
            case e.Class(iri):
                return {e.THING, *map(e.Class, self.world.schema.classes.near_ancestors(iri))}
            case e.ObjectSomeValuesFrom(e.ObjectProperty(name), filler):
                fillers = self.of(filler) | {e.THING}
                return {e.ObjectSomeValuesFrom(role, each) for role in self._roles(name) for each in fillers}
            case e.ObjectHasValue(e.ObjectProperty(name), individual):
                # Whatever holds of the value is implied too.
                own, above = {e.THING, *self.reader.of(self.world.facts.index[individual], False)}, self._roles(name)
                values = (e.ObjectHasValue(role, individual) for role in above)
                return {*values, *(e.ObjectSomeValuesFrom(role, each) for role in above for each in own)}
        return {feature}


class _Reader:
    def __init__(self, world: World, language: Language) -> None:
        self.world, self.language = world, language
        self._plain: dict[int, set[Feature]] = {}
        self._typed: dict[int, set[Feature]] = {}
        self._degrees: dict[e.ObjectPropertyExpression, list[int]] = defaultdict(list)
        self._spans: dict[e.DataProperty, list[tuple[float, float]]] = defaultdict(list)

    def can_name(self, iri: str) -> bool:
        return iri not in self.language.ignored and is_writable(iri)

    def _links(self, number: int) -> list[tuple[e.ObjectPropertyExpression, list[int]]]:
        found = self.world.outgoing.by_label(self.world.facts.numbers([self.world.facts.names[number]]))
        return [(role, to.tolist()) for role, _, to in found if self.can_name(e.role_iri(role))]

    def _classes(self, number: int) -> set[Feature]:
        if number not in self._typed:
            world = self.world
            _, labels, _ = world.types.entries(world.facts.numbers([world.facts.names[number]]))
            above = world.schema.classes.near_ancestors(*(world.types.labels[each] for each in labels.tolist()))
            self._typed[number] = set(map(e.Class, filter(self.can_name, above)))
        return self._typed[number]

    def _near(self, number: int) -> set[Feature]:
        """Its classes and its values."""
        if number not in self._plain:
            names = self.world.facts.names
            links = self._links(number) if self.world.expanded[number] else []
            values = {
                e.ObjectHasValue(role, names[each]) for role, to in links for each in to if self.can_name(names[each])
            }
            self._plain[number] = self._classes(number) | values
        return self._plain[number]

    def of(self, number: int, nested: bool) -> set[Feature]:
        facts, found = self.world.facts, set(self._near(number))
        for role, targets in self._links(number):
            fillers = {each for target in targets for each in (self._near if nested else self._classes)(target)}
            found |= {e.ObjectSomeValuesFrom(role, each) for each in (e.THING, *fillers)}
            self._degrees[role].append(len(targets))
        for prop, _, numbers in self.world.data.by_label(facts.numbers([facts.names[number]])):
            if self.can_name(prop.iri):
                values = [(facts.values[each], facts.literals[each]) for each in numbers.tolist()]
                found |= {
                    e.DataHasValue(prop, literal)
                    for value, literal in values
                    if not is_ordered(value.kind) and is_quotable(literal.lexical) and is_writable(literal.datatype)
                }
                kinds = {
                    v.DOUBLE if value.kind == NUMBER else value.kind for value, _ in values if is_ordered(value.kind)
                }
                found |= {e.DataSomeValuesFrom(prop, e.Datatype(kind)) for kind in kinds}
                keys = [value.key for value, _ in values if value.kind == NUMBER and isinstance(value.key, int | float)]
                if finite := [key for key in keys if abs(key) < 1e18]:
                    self._spans[prop].append((min(finite), max(finite)))
        return found

    def bounds(self, size: int) -> Iterator[Feature]:
        """Counts and round limits that all keep to."""
        for role, degrees in self._degrees.items():
            if len(degrees) == size and min(degrees) > 1 and e.role_iri(role) not in self.world.schema.non_simple:
                yield e.ObjectMinCardinality(min(degrees), role, e.THING)
        for prop, spans in self._spans.items():
            low, high = min(most for _, most in spans), max(least for least, _ in spans)
            for facet, limit, rounding in ((v.MIN_INCLUSIVE, low, ROUND_FLOOR), (v.MAX_INCLUSIVE, high, ROUND_CEILING)):
                if len(spans) == size:
                    bound = format(Context(prec=1, rounding=rounding).create_decimal(repr(limit)), "f")
                    restriction = e.FacetRestriction(facet, Literal(bound, v.DOUBLE))
                    yield e.DataSomeValuesFrom(
                        prop, e.DatatypeRestriction(e.Datatype(v.DOUBLE), frozenset({restriction}))
                    )
