"""The paths of one or two links that some individuals share, and how to find them in triples that are at hand."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np

from reasoning.model import expressions as e
from reasoning.model.terms import Literal
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct, join, split

if TYPE_CHECKING:
    from reasoning.world.world import World

Role = e.ObjectPropertyExpression
#: One property or two, each as its name and whether it is followed backwards.
Route = tuple[tuple[str, bool], ...]
FEW = 5


@dataclass(frozen=True)
class Paths:
    #: `r value a`, `r some A` and `r some (s value a)`, each with the number of neighbours that it passes or ends at.
    shared: dict[e.ClassExpression, int] = field(default_factory=dict)
    #: By first link: how many of them each individual has.
    degrees: dict[Role, list[int]] = field(default_factory=dict)
    #: By the properties of a path of two links: how many different ends it has from all the individuals together.
    ends: dict[Route, int] = field(default_factory=dict)
    #: By backward first link, where no individual has more than `FEW` of them: the neighbours of each.
    neighbours: dict[Role, list[set[str]]] = field(default_factory=dict)

    def __or__(self, other: "Paths") -> "Paths":
        return Paths(*(getattr(self, each.name) | getattr(other, each.name) for each in fields(self)))


def having(prop: Role | e.DataProperty, value: str | Literal) -> e.ClassExpression:
    if isinstance(value, Literal):
        return e.DataHasValue(e.DataProperty(e.property_iri(prop)), value)
    assert not isinstance(prop, e.DataProperty)
    return e.ObjectHasValue(prop, value)


def route_of(feature: e.ClassExpression) -> Route:
    """Of `r value a`, `r some (s value a)` and their like, even with a class beside the inner one."""
    if (prop := getattr(feature, "property", None)) is None:
        return ()
    inner = map(route_of, e.conjuncts(feature.filler)) if isinstance(feature, e.ObjectSomeValuesFrom) else ()
    return (_step(prop), *max(inner, default=()))


def _step(prop: Role | e.DataProperty) -> tuple[str, bool]:
    return e.property_iri(prop), isinstance(prop, e.ObjectInverseOf)


def paths_in(world: "World", names: Sequence[str], least: int, links: int, backward: bool) -> Paths:
    """Those of up to so many `links` that at `least` so many of the individuals have.

    With `backward`, those that follow some link against its direction, and else all others. Behind a backward link
    only the neighbours' own classes count, as on an endpoint, which is not asked for their superclasses.
    """
    found, nodes, facts = Paths(), world.facts.numbers(names), world.facts
    firsts = [world.outgoing, world.incoming][: 1 + backward] if links else []
    for role, rows, targets in (each for adjacency in firsts for each in adjacency.by_label(nodes)):
        if len(distinct(rows)) < least:
            continue
        is_inverse = isinstance(role, e.ObjectInverseOf)
        if is_inverse == backward:
            found.degrees[role] = np.bincount(rows, minlength=len(nodes)).tolist()
            if is_inverse and max(found.degrees[role]) <= FEW:
                found.neighbours[role] = [
                    {facts.names[each] for each in targets[rows == row].tolist()} for row in range(len(nodes))
                ]
            found.shared.update({having(role, facts.names[end]): 1 for end, _ in _ends(rows, targets, targets, least)})
            for name, passed in _classes(world, rows, targets, least, with_superclasses=not is_inverse):
                found.shared[e.ObjectSomeValuesFrom(role, e.Class(name))] = passed
        seconds = [world.outgoing] * (is_inverse == backward) + [world.incoming] * backward
        for second, at, ends in (each for one in seconds if links > 1 for each in one.by_label(targets)):
            found.ends[_step(role), _step(second)] = len(distinct(ends))
            for end, passed in _ends(rows[at], targets[at], ends, least):
                found.shared[e.ObjectSomeValuesFrom(role, having(second, facts.names[end]))] = passed
        for prop, at, ends in world.data.by_label(targets) if links > 1 and is_inverse == backward else ():
            found.ends[_step(role), _step(prop)] = len(distinct(ends))
            for end, passed in _ends(rows[at], targets[at], ends, least):
                found.shared[e.ObjectSomeValuesFrom(role, having(prop, world.literal(prop.iri, end)))] = passed
    return found


def _ends(owners: Ints, passed: Ints, ends: Ints, least: int) -> Iterator[tuple[int, int]]:
    """Of some paths: the ends that enough owners reach, each with the number of neighbours that lead there."""
    if len(owners) < least:
        return iter(())
    reached, holders = np.unique(split(join(ends, owners))[0], return_counts=True)
    ways = np.unique(split(join(ends, passed))[0], return_counts=True)[1]
    return zip(reached[holders >= least].tolist(), ways[holders >= least].tolist(), strict=True)


def _classes(world: "World", owners: Ints, passed: Ints, least: int, with_superclasses: bool) -> list[tuple[str, int]]:
    at, labels, _ = world.types.entries(passed)
    holders, ways = Counter[str](), Counter[str]()
    for counter, keys in ((holders, owners), (ways, passed)):
        own: dict[int, list[str]] = {}
        for key, label in zip(*(each.tolist() for each in split(join(keys[at], labels))), strict=True):
            own.setdefault(key, []).append(world.types.labels[label])
        for classes, times in Counter(map(tuple, own.values())).items():
            for name in world.schema.classes.near_ancestors(*classes) if with_superclasses else classes:
                counter[name] += times
    return [(name, ways[name]) for name, number in holders.items() if number >= least]
