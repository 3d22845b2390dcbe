"""Alternatives that hold of all of some individuals: a few classes, values of one property, or ways to one value."""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterator, Sequence
from itertools import repeat

from dllearn.graph.paths import Paths, having
from dllearn.learning.language import Language
from dllearn.learning.propose.long_sets import long_sets
from dllearn.learning.ranking.weights import ODDS
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMBER
from reasoning.model.structure import length, order
from reasoning.world.bitsets import Ints
from reasoning.world.world import World

Feature = e.ClassExpression
#: Among more individuals than this, an alternative that only one has would only name a stray.
_WITH_STRAYS = 8
#: Of so many individuals at most it is made; and so many links of each are followed further.
_INDIVIDUALS, _FOLLOWED = 40, 200


def shared_alternatives(
    world: World, names: Sequence[str], language: Language, links: int, paths: Paths
) -> list[Feature]:
    """`paths` tell what points at them, or at a sample of them."""
    nodes = world.facts.numbers(names[:_INDIVIDUALS])
    groups: dict[Hashable, list[set[Feature]]] = {}
    for row in range(len(nodes)):  # Only a group that all have is of use.
        own_groups = defaultdict[Hashable, set[Feature]](set)
        for group, feature in _features(world, nodes[row : row + 1], links, groups if row else None):
            own_groups[group].add(feature)
        groups = {each: [*groups.get(each, ()), own] for each, own in own_groups.items() if not row or each in groups}
    for role, neighbours in paths.neighbours.items():
        groups[role] = [{having(role, name) for name in each} for each in neighbours]
    whole = ([set(filter(language.allows, each)) for each in own] for own in groups.values() if all(own))
    unions = {language.with_sets(union) for own in whole if (union := _union(own)) and language.can_say(union)}
    return sorted(unions.union(long_sets(world, names, language) if links else ()), key=order)


def _features(
    world: World, node: Ints, links: int, wanted: Container[Hashable] | None
) -> Iterator[tuple[Hashable, Feature]]:
    """One individual's, each under what it would have in common with its alternatives. Those of other groups
    than the `wanted` may be left out.
    """
    facts = world.facts
    yield from (("class", e.Class(name)) for name, _, _ in world.types.by_label(node))
    for prop, _, values in world.data.by_label(node) if links else ():
        for number in values.tolist():
            yield prop, (feature := having(prop, world.literal(prop.iri, number)))
            if facts.values[number].kind not in (v.BOOLEAN, NUMBER):  # The same number seldom means the same.
                yield facts.values[number], feature
    for role, _, targets in world.outgoing.by_label(node) if links else ():
        for name in map(facts.names.__getitem__, targets.tolist()):
            yield from zip((role, name, (role, name)), repeat(having(role, name)))
        for second, _, ends in world.outgoing.by_label(targets[:_FOLLOWED]) if links > 1 else ():
            for name in map(facts.names.__getitem__, set(ends.tolist())):  # Born in Germany, or in a place there.
                if wanted is None or (role, name) in wanted:
                    yield (role, name), e.ObjectSomeValuesFrom(role, having(second, name))


def _union(own: list[set[Feature]]) -> Feature | None:
    """Of the fewest that leave nobody out. There are fewer of them than individuals, or it would only be a list."""
    chosen, left = list[Feature](), own
    while left and all(left) and len(chosen) < min(ODDS.few_alternatives, len(own) - 1):
        holders = Counter(feature for each in left for feature in each)
        chosen.append(min(holders, key=lambda feature: (-holders[feature], length(feature), order(feature))))
        if holders[chosen[-1]] == 1 and len(own) > _WITH_STRAYS:
            return None
        left = [each for each in left if chosen[-1] not in each]
    is_near = any(not isinstance(each, e.ObjectSomeValuesFrom) for each in chosen)
    return e.disjunction(*chosen) if chosen[1:] and is_near and not left else None
