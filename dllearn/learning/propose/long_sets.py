"""The value sets of many individuals, such as the 40 countries that 800 people come from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dllearn.graph.sampling import in_random_order
from dllearn.learning.language import Language
from dllearn.learning.ranking.traits import most_listed
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct
from reasoning.world.world import World

#: By value: the positions of the individuals that have it.
Holders = Mapping[Any, set[int]]
_MOST_VALUES = 500
#: One value in so many may be there for a single individual. More would be a list of strays.
_FOR_A_STRAY = 4
#: The share of one half of the individuals that have a value which the other half needs. Where each has many values,
#: some set covers all of them by chance, but that one does not carry over.
_CARRIED_OVER = 0.75


def long_sets(world: World, names: Sequence[str], language: Language) -> Iterator[e.ClassExpression]:
    """At most one for each property. It holds of all the individuals."""
    if not (most := min(_MOST_VALUES, most_listed(len(names)))):
        return
    everyone, half = set(range(len(names))), set(range(len(names) // 2))
    for prop, holders in _holders(world, world.facts.numbers(in_random_order(names, 0)), language):
        chosen = _cover(holders, everyone, most)
        if len(chosen) < 2 or sum(gain == 1 for gain in chosen.values()) > len(chosen) // _FOR_A_STRAY:
            continue
        carried = set[int]().union(*map(holders.__getitem__, _cover(holders, half, len(half)))) - half
        value_set = e.with_value_among(prop, chosen)
        if len(carried) >= _CARRIED_OVER * len(everyone - half) and language.allows(value_set):
            yield value_set


def _holders(
    world: World, nodes: Ints, language: Language
) -> Iterator[tuple[e.ObjectPropertyExpression | e.DataProperty, Holders]]:
    """For each property that they all have. The values are in a fixed order."""
    for prop, rows, targets in (*world.outgoing.by_label(nodes), *world.data.by_label(nodes)):
        if len(distinct(rows)) == len(nodes):
            by_number = defaultdict[int, set[int]](set)
            for row, target in zip(rows.tolist(), targets.tolist(), strict=True):
                by_number[target].add(row)
            is_data = isinstance(prop, e.DataProperty)
            found: Holders = {
                world.literal(e.property_iri(prop), each) if is_data else world.facts.names[each]: own
                for each, own in by_number.items()
            }
            yield prop, {each: found[each] for each in ordered(filter(language.can_name, found))}


def _cover(holders: Holders, individuals: set[int], most: int) -> dict[Any, int]:
    """Few values that leave nobody out, each with the number that it adds. None if it takes more than `most`."""
    chosen, left = dict[Any, int](), set(individuals)
    while left:
        holders = {value: fresh for value, own in holders.items() if (fresh := own & left)}
        best = max(holders, key=lambda value: len(holders[value]), default=None)
        if best is None or len(holders[best]) * (most - len(chosen)) < len(left):
            return {}
        chosen[best] = len(holders[best])
        left -= holders[best]
    return chosen
