"""Which individuals are bisimilar: they have the same classes and values, and links to individuals that are so in turn.
No class expression holds of one without the other.
"""

from typing import Any

import numpy as np

from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Layer
from reasoning.model import expressions as e
from reasoning.world.bitsets import Bits, Ints
from reasoning.world.facts import distinct
from reasoning.world.world import Adjacency

#: Individuals beyond so many around the examples are taken to differ; and all are, after so many rounds.
_REACH, _ROUNDS = 50_000, 100


def colours(root: Layer, clock: Clock) -> Bits:
    """For each individual of the world, a hash that only bisimilar ones share."""
    world, language, adjacencies = root.layers.world, root.layers.language, root.layers.adjacencies(0)
    nodes = newest = distinct(root.nodes)
    for _ in range(_ROUNDS):
        newest = np.setdiff1d(distinct(*(each.entries(newest)[2] for each in adjacencies)), nodes, assume_unique=True)
        if not 0 < len(newest) <= _REACH - len(nodes):
            break
        nodes = distinct(nodes, newest)

    def named(adjacency: Adjacency[Any], salt: int) -> tuple[Ints, Bits, Ints]:
        rows, labels, targets = adjacency.entries(nodes)
        names = (each if isinstance(each, str) else e.property_iri(each) for each in adjacency.labels)
        kept = np.array([salt == 0 or language.can_name(each) for each in names], np.bool_)[labels]
        return rows[kept], _mixed(labels[kept].astype(np.uint64) * np.uint64(4) + np.uint64(salt)), targets[kept]

    identity, own = _mixed(np.arange(world.size, dtype=np.uint64)), np.zeros(len(nodes), np.uint64)
    np.add.at(own, *named(world.types, 0)[:2])
    if "data" in language:
        rows, labels, values = named(world.data, 1)
        np.add.at(own, rows, _mixed(labels + values.astype(np.uint64)))
    links = [named(each, 2 + at) for at, each in enumerate(adjacencies)]
    rows, labels, targets = (np.concatenate(column) for column in zip(*links, strict=True))
    if "value" in language:
        np.add.at(own, rows, _mixed(labels + identity[targets]))
    found, count = identity.copy(), 0
    for _ in range(_ROUNDS):
        found[nodes] = own = _mixed(own)
        if count == (count := len(np.unique(own))):
            return found
        clock.tick(50 + 0.15 * (len(rows) + len(nodes)))
        marks, which = _mixed(labels + found[targets]), slice(None)
        if "min" not in language and "max" not in language:  # Then one such link is as good as two.
            which = np.unique(marks + identity[rows], return_index=True)[1]  # type: ignore[assignment]
        np.add.at(own, rows[which], marks[which])
    return identity


def _mixed(numbers: Bits) -> Bits:
    """SplitMix64."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    numbers = (numbers ^ (numbers >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ (numbers >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return numbers ^ (numbers >> np.uint64(31))
