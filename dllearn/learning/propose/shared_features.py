"""Short expressions that most of some individuals share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from dllearn.learning.language import Language, boundable, number_type, round_bounds
from reasoning.model import expressions as e
from reasoning.model.literals import NUMBER, is_ordered
from reasoning.model.structure import ordered
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct, split
from reasoning.world.world import World

Feature = e.ClassExpression


def shared_features(
    world: World, names: Sequence[str], share: float, language: Language, nested: bool
) -> list[Feature]:
    """Those that at least `share` of the individuals have, without what a shared narrower one implies.

    With `nested` they also look at a neighbour's values, count links, and bound numbers.
    """
    reader, nodes = _Reader(world, language), world.facts.numbers(names)
    support = Counter(each for node in nodes.tolist() for each in reader.features(node, nested))
    shared = {each for each, number in support.items() if number >= share * len(names)}
    shared.update(reader.bounds(nodes) if nested else ())
    implied, wider = reader.implied, set[Feature]()
    # A value implies most; and what a wider feature implies, a narrower one does too.
    for each in sorted(shared, key=lambda each: not isinstance(each, e.ObjectHasValue)):
        if each not in wider:
            wider.update(o for o in implied(each) & shared if type(o) is not type(each) or each not in implied(o))
    return [each for each in ordered(shared - wider) if language.can_say(each)]


class _Reader:
    def __init__(self, world: World, language: Language) -> None:
        self.world, self.facts, self.can_name = world, world.facts, language.can_name
        self.classes, self.near, self.implied = cache(self._classes), cache(self._near), cache(self._implied)
        self.number_type = cache(self._number_type)

    def features(self, node: int, nested: bool) -> set[Feature]:
        """One individual's. A new kind of shared feature goes here, or into `bounds` if it is made of all of them."""
        found, of_neighbour = set(self.near(node)), self.near if nested else self.classes
        for role, targets in self._links(node):
            found.update(e.ObjectSomeValuesFrom(role, each) for each in {e.THING}.union(*map(of_neighbour, targets)))
        for prop, _, numbers in self.world.data.by_label(np.array([node])):
            for number in numbers.tolist() if self.can_name(prop.iri) else ():
                kind, literal = self.facts.values[number].kind, self.facts.literals[number]
                if is_ordered(kind):
                    found.add(
                        e.DataSomeValuesFrom(prop, self.number_type(prop) if kind == NUMBER else e.Datatype(kind))
                    )
                elif self.can_name(literal):
                    found.add(e.DataHasValue(prop, literal))
        return found

    def bounds(self, nodes: Ints) -> Iterator[Feature]:
        """The least number of links, and the round limits on a number, that all of the individuals keep to."""
        for role, rows, _ in self.world.outgoing.by_label(nodes):
            name, fewest = e.role_iri(role), int(np.bincount(rows, minlength=len(nodes)).min())
            if fewest > 1 and self.can_name(name) and name not in self.world.schema.non_simple:
                yield e.ObjectMinCardinality(fewest, role, e.THING)
        for prop, rows, numbers in self.world.data.by_label(nodes):
            own: list[list[float]] = [[] for _ in nodes]
            for row, number in zip(rows.tolist(), numbers.tolist(), strict=True):
                own[row] += boundable([self.facts.values[number]])
            if all(own) and self.can_name(prop.iri):
                yield from round_bounds(prop, self.number_type(prop), min(map(max, own)), max(map(min, own)))

    def _number_type(self, prop: e.DataProperty) -> e.Datatype:
        numbers = distinct(split(self.facts.data[prop.iri])[1]).tolist()
        return number_type(self.world.literal(prop.iri, number) for number in numbers)

    def _links(self, node: int) -> list[tuple[e.ObjectPropertyExpression, list[int]]]:
        found = self.world.outgoing.by_label(np.array([node]))
        return [(role, targets.tolist()) for role, _, targets in found if self.can_name(e.role_iri(role))]

    def _classes(self, node: int) -> set[Feature]:
        stated = map(self.world.types.labels.__getitem__, self.world.types.entries(np.array([node]))[1].tolist())
        return set(map(e.Class, filter(self.can_name, self.world.schema.classes.near_ancestors(*stated))))

    def _near(self, node: int) -> set[Feature]:
        """Its classes and its values."""
        links = self._links(node) if self.world.expanded[node] else []
        values = ((role, self.facts.names[each]) for role, targets in links for each in targets)
        return self.classes(node) | {e.ObjectHasValue(role, name) for role, name in values if self.can_name(name)}

    def _implied(self, feature: Feature) -> set[Feature]:
        """Itself too."""
        match feature:
            case e.Class(iri):
                return {e.THING, *map(e.Class, self.world.schema.classes.near_ancestors(iri))}
            case e.ObjectSomeValuesFrom(e.ObjectProperty(name), filler):
                fillers = self.implied(filler) | {e.THING}
                return {e.ObjectSomeValuesFrom(role, each) for role in self._above(name) for each in fillers}
            case e.ObjectHasValue(e.ObjectProperty(name), individual):  # Whatever holds of the value is implied too.
                own, above = {e.THING, *self.features(self.facts.index[individual], False)}, self._above(name)
                values = (e.ObjectHasValue(role, individual) for role in above)
                return {*values, *(e.ObjectSomeValuesFrom(role, each) for role in above for each in own)}
        return {feature}

    def _above(self, prop: str) -> list[e.ObjectProperty]:
        return list(map(e.ObjectProperty, filter(self.can_name, self.world.schema.properties.near_ancestors(prop))))
