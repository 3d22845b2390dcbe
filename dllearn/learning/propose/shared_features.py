"""Short expressions that most of some individuals share: classes, values, paths, counts and numbers."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dllearn.graph.paths import Paths, having, paths_in
from dllearn.learning.language import Language
from dllearn.learning.propose.bounds import shared_bounds
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, ordered
from reasoning.world.bitsets import Ints
from reasoning.world.facts import join, split
from reasoning.world.subsumption import subsumes
from reasoning.world.world import World

Feature = e.ClassExpression
#: The largest number in a shared `min`: that all examples have hundreds of some link only says that they are famous.
_MOST_LINKS = 10


@dataclass(frozen=True)
class Shared:
    #: The narrowest first.
    classes: list[e.Class]
    paths: Paths
    #: Values of data properties, and numbers of links.
    others: list[Feature]
    #: On numbers and dates.
    bounds: list[Feature]


def shared_by(
    world: World, names: Sequence[str], least: int, language: Language, links: int, backward: Paths
) -> Shared:
    """What at `least` so many of them have, within so many `links`. The source has told the `backward` paths."""
    nodes, hierarchy = world.facts.numbers(names), world.schema.classes
    rows, labels, _ = world.types.entries(nodes)
    stated: list[list[str]] = [[] for _ in names]
    for row, label in zip(rows.tolist(), labels.tolist(), strict=True):
        stated[row].append(world.types.labels[label])
    members = Counter(name for own in stated for name in hierarchy.near_ancestors(*own))
    classes = [name for name, number in members.items() if number >= least and language.can_name(name)]
    classes.sort(key=lambda name: (-len(hierarchy.near_ancestors(name)), name))
    paths, own = paths_in(world, names, least, links, backward=False) | backward, set(names)
    told = {each: n for each, n in paths.shared.items() if not _only_points_back(each, n, own)}
    others = [*_counts(paths, least / len(names), world), *_literals(world, nodes, least)] if links else []
    bounds = list(shared_bounds(world, nodes)) if links else []
    return Shared(
        list(map(e.Class, classes)),
        replace(paths, shared={each: told[each] for each in ordered(filter(language.allows, told))}),
        ordered(filter(language.allows, others)),
        ordered(filter(language.allows, bounds)),
    )


def narrowest_features(world: World, names: Sequence[str], share: float, language: Language) -> list[Feature]:
    """Those of one link at most that a `share` of the individuals have, less what another of them implies."""
    shared = shared_by(world, names, math.ceil(share * len(names) - 1e-9), language, 1, Paths())
    plain = [each for each in shared.others if isinstance(each, e.DataHasValue | e.ObjectSomeValuesFrom)]
    found, properties = [*shared.classes, *shared.paths.shared, *plain], world.schema.properties
    below: dict[str | None, list[Feature]] = defaultdict(list)
    for each in found:
        for name in [None] if (prop := _property(each)) is None else properties.near_ancestors(prop):
            below[name].append(each)

    def is_implied(wide: Feature) -> bool:
        return any(subsumes(wide, each, world) and not subsumes(each, wide, world) for each in below[_property(wide)])

    return [each for each in ordered(found) if not is_implied(each)]


def _only_points_back(path: Feature, passed: int, names: set[str]) -> bool:
    """Whether it ends at one of the individuals themselves, or names their one neighbour by a literal of its own."""
    if not isinstance(path, e.ObjectSomeValuesFrom):
        return False
    return bool(individuals_in(path) & names) or (passed == 1 and isinstance(path.filler, e.DataHasValue))


def _property(feature: Feature) -> str | None:
    return e.property_iri(prop) if (prop := getattr(feature, "property", None)) else None


def _counts(paths: Paths, share: float, world: World) -> Iterator[Feature]:
    """Having a link at all; and as many as the one with the fewest, or one less, since a few examples overshoot."""
    for role, degrees in paths.degrees.items():
        yield e.ObjectSomeValuesFrom(role, e.THING)
        fewest = sorted(degrees)[-math.ceil(share * len(degrees) - 1e-9)]
        if fewest <= _MOST_LINKS and e.role_iri(role) not in world.schema.non_simple:
            yield from (e.ObjectMinCardinality(n, role, e.THING) for n in (fewest - 1, fewest) if n > 1)


def _literals(world: World, nodes: Ints, least: int) -> Iterator[Feature]:
    for prop, rows, targets in world.data.by_label(nodes):
        ends, holders = np.unique(split(join(targets, rows))[0], return_counts=True)
        yield from (having(prop, world.literal(prop.iri, end)) for end in ends[holders >= least].tolist())
