"""Generating value sets: `r some {a, b}` and `d some {1, 2}`."""

import math
from collections.abc import Iterator
from itertools import chain, combinations

import numpy as np

from dllearn.learning.kernel.blocks import CELLS, PRUNED, Block, Blocks, Width, quantified, values_of
from dllearn.learning.kernel.layers import Attribute, Layer, Step
from dllearn.learning.kernel.selection import count_in
from reasoning.model.structure import role_length
from reasoning.model.value_sets import union_with_sets
from reasoning.world.bitsets import Ints, unpack

#: How many sets are tried for a property, how many values each may have, and how many examples a value needs.
_SETS, _MOST, _BORNE_OUT = 24, 1000, 2
#: Behind a link, where one example leads to many nodes: how many of them have each value, on average.
_HOLDERS = 4


def relations_with_sets(layer: Layer) -> Iterator[tuple[Step | Attribute, int]]:
    """Each with the length of a restriction to one value. Every further value adds 2."""
    language = layer.layers.language
    if all(each in language for each in ("some", "value", "or")):
        yield from ((step, 2 + role_length(role)) for role, step in layer.steps.items() if len(step.used) > 1)
    if "or" in language:
        yield from ((each, 3) for each in layer.attributes.values() if len(each.used) > 1)


def every_set(layer: Layer, length: int, width: Width) -> Blocks:
    for relation, shortest in relations_with_sets(layer):
        size, is_odd = divmod(length - shortest + 2, 2)
        if size < 2 or is_odd:
            continue
        values, is_whole = values_of(relation, width)
        count = math.comb(len(values.bits), size)
        if not is_whole or count * len(values.extensions) > width.sets:
            yield PRUNED
        elif count:
            chosen = np.fromiter(chain.from_iterable(combinations(range(len(values.bits)), size)), np.int64)
            yield _sets(relation, values, chosen.reshape(count, size))


def _sets(relation: Step | Attribute, values: Block, chosen: Ints) -> Block:
    count, size = chosen.shape
    extensions = np.bitwise_or.reduce(values.extensions[:, chosen], axis=2)
    bits, shaky = np.full(count, relation.set_bits(size)), np.full(count, not relation.solid)
    return Block(extensions, bits, shaky, lambda at: union_with_sets(*map(values.build, chosen[at].tolist())))


def telling_sets(layer: Layer) -> Iterator[tuple[Block, Ints]]:
    """With their lengths. A property's values are put in order by the share of positives that lead to each, and the
    sets are the beginnings of that order, and of its reverse.
    """
    width = Width(3, min(4 * _MOST, CELLS // layer.size), 0, _BORNE_OUT, 0, 0)
    for relation, shortest in relations_with_sets(layer):
        # Two values are found by joining one to the other.
        if (relation.value_support >= _BORNE_OUT).sum() < 3 or not _is_telling(relation):
            continue
        if layer.depth and len(relation.rows) < _HOLDERS * len(relation.used):
            continue
        values, _ = values_of(relation, width)
        positive, negative = (count_in(values.extensions, side) for side, _ in layer.sides)
        for own, other in ((positive, negative), (negative, positive)):
            share = own / np.maximum(1, own + other)
            order = np.lexsort((-own, -share))[: min(_MOST, np.count_nonzero(own))]
            sizes = np.flatnonzero(np.diff(share[order], append=-1)) + 1
            if len(sizes := sizes[sizes > 2]) > _SETS:
                sizes = sizes[np.linspace(0, len(sizes) - 1, _SETS).astype(np.int64)]
            if len(sizes):
                yield _beginnings(relation, values.take(order), sizes), shortest + 2 * (sizes - 1)


def telling_sets_behind(layer: Layer) -> Iterator[tuple[Block, Ints]]:
    """`r some (s some {a, b})`. No shorter expression need lead there, if all have an `r`."""
    for role, step in layer.steps.items() if "some" in layer.layers.language else ():
        for block, lengths in telling_sets(step.child):
            some = next(each for each in quantified(step, block) if isinstance(each, Block))
            yield some, lengths[: len(some.bits)] + 1 + role_length(role)


def _is_telling(relation: Step | Attribute) -> bool:
    """By a χ² test: whether a node's values say more of its side of the layer than they would by chance."""
    layer, at = relation.parent, relation.places
    positive, negative = (np.bincount(at, unpack(side, layer.size)[relation.rows]) for side, _ in layer.sides)
    total = positive + negative
    share, options = positive.sum() / max(1, total.sum()), np.count_nonzero(total)
    surprise = ((positive - share * total) ** 2 / np.maximum(1, total)).sum()
    return bool(surprise > share * (1 - share) * (options + 2 * math.sqrt(2 * options)))


def _beginnings(relation: Step | Attribute, values: Block, sizes: Ints) -> Block:
    extensions = np.bitwise_or.accumulate(values.extensions, axis=1)[:, sizes - 1]
    bits, shaky = np.array([*map(relation.set_bits, sizes.tolist())]), np.full(len(sizes), not relation.solid)
    return Block(extensions, bits, shaky, lambda at: union_with_sets(*map(values.build, range(sizes[at]))))
