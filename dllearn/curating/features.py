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
from reasoning.syntax.sparql_terms import is_quotable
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
    wider = {other for each in shared for other in _implied(each, world) if each not in _implied(other, world)}
    return [each for each in ordered(shared - wider) if language.can_say(each)]


def foreign_superproperties(world: World) -> set[str]:
    """Those of an upper ontology, which the data never uses itself. Nobody means "is described by something"."""
    stated, hierarchy = world.ontology.links.keys() | world.ontology.values.keys(), world.schema.properties
    return {
        name
        for name in hierarchy.ancestors(*stated) - stated
        if namespace(name) not in map(namespace, hierarchy.descendants(name) & stated)
    }


def _implied(feature: Feature, world: World) -> set[Feature]:
    """Itself too."""
    schema = world.schema
    match feature:
        case e.Class(iri):
            return {e.THING, *map(e.Class, schema.classes.ancestors(iri))}
        case e.ObjectSomeValuesFrom(e.ObjectProperty(name), filler):
            roles = map(e.ObjectProperty, schema.properties.ancestors(name))
            return {
                e.ObjectSomeValuesFrom(role, each) for role in roles for each in _implied(filler, world) | {e.THING}
            }
        case e.ObjectHasValue(e.ObjectProperty(name), individual):
            # Whatever holds of the value is implied too.
            own = {e.THING, *_Reader(world, Language()).of(world.facts.index[individual], False)}
            above = list(map(e.ObjectProperty, schema.properties.ancestors(name)))
            values = (e.ObjectHasValue(role, individual) for role in above)
            return {*values, *(e.ObjectSomeValuesFrom(role, each) for role in above for each in own)}
    return {feature}


class _Reader:
    def __init__(self, world: World, language: Language) -> None:
        self.world, self.language = world, language
        self._plain: dict[int, set[Feature]] = {}
        self._degrees: dict[e.ObjectPropertyExpression, list[int]] = defaultdict(list)
        self._spans: dict[e.DataProperty, list[tuple[float, float]]] = defaultdict(list)

    def _can_name(self, iri: str) -> bool:
        return iri not in self.language.ignored and is_writable(iri)

    def _links(self, number: int) -> list[tuple[e.ObjectPropertyExpression, list[int]]]:
        found = self.world.outgoing.by_label(self.world.facts.numbers([self.world.facts.names[number]]))
        return [(role, to.tolist()) for role, _, to in found if self._can_name(e.role_iri(role))]

    def _classes(self, number: int) -> set[Feature]:
        world = self.world
        _, labels, _ = world.types.entries(world.facts.numbers([world.facts.names[number]]))
        above = world.schema.classes.ancestors(*(world.types.labels[each] for each in labels.tolist()))
        return set(map(e.Class, filter(self._can_name, above)))

    def _near(self, number: int) -> set[Feature]:
        """Its classes and its values."""
        if number not in self._plain:
            names = self.world.facts.names
            links = self._links(number) if self.world.expanded[number] else []
            values = {
                e.ObjectHasValue(role, names[each]) for role, to in links for each in to if self._can_name(names[each])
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
            if self._can_name(prop.iri):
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
