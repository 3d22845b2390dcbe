"""Which expressions a table keeps: the cheapest for each new extension, and of those the most telling."""

from typing import NamedTuple

import numpy as np

from dllearn.learning.kernel.blocks import Block, concatenated
from dllearn.learning.kernel.layers import Layer
from dllearn.learning.ranking.weights import STEERING
from reasoning.model import expressions as e
from reasoning.world.bitsets import Bits, Ints

#: Expressions that agree on a layer can differ on the whole graph, so up to this length some such twins are kept.
TWIN_LENGTH, TWINS = 5, 4
_MORE_ATOMS = 5
_MIXERS = np.random.default_rng(0).integers(1 << 63, size=(2, 4096, 1), dtype=np.uint64) * np.uint64(2) + np.uint64(1)
_POSITION = np.uint64((1 << 22) - 1)


class Chosen(NamedTuple):
    #: So many `distinct` extensions in the order of merit, and then the twins.
    block: Block
    distinct: int
    all_kept: bool


class Selection:
    def __init__(self, layer: Layer, keep: int) -> None:
        """A large layer keeps fewer than `keep`."""
        self.layer, self._keep = layer, max(16 if layer.depth else 200, min(keep, keep * 2048 // max(1, layer.size)))
        #: The keys of the extensions that shorter expressions have, sorted.
        self._seen: Bits = np.zeros(0, np.uint64)

    def best(self, blocks: list[Block], length: int) -> Chosen:
        if not blocks:
            nothing = np.zeros(((self.layer.size + 63) // 64, 0), np.uint64)
            return Chosen(Block(nothing, np.zeros(0), np.zeros(0, np.bool_), lambda _: e.NOTHING), 0, True)
        every = concatenated(blocks)
        order, keys = _by_extension_and_cost(every)
        is_first = np.concatenate(([True], keys[1:] != keys[:-1]))
        is_new = is_first.copy()
        if len(self._seen):
            firsts = keys[is_first]
            is_new[is_first] = (
                self._seen[np.minimum(np.searchsorted(self._seen, firsts), len(self._seen) - 1)] != firsts
            )
        # A condition on the examples themselves may tell little alone and much beside another, so more of those stay.
        keep = self._keep * (_MORE_ATOMS if length == 3 and not self.layer.depth else 1)
        chosen = new = self._by_merit(np.sort(order[is_new]), every, keep)
        if length <= TWIN_LENGTH and length % 2:
            places = np.arange(len(keys))
            among_equals = places - np.maximum.accumulate(np.where(is_first, places, 0))
            twins = np.sort(order[~is_new & ((among_equals < TWINS) | (length == 1))])
            chosen = np.concatenate(
                (new, self._by_merit(twins[every.extensions[:, twins].any(axis=0)], every, self._keep))
            )
        return Chosen(every.take(chosen), len(new), len(new) == int(is_new.sum()))

    def remember(self, chosen: Chosen) -> None:
        """Their extensions are not new at any greater length."""
        self._seen = np.sort(np.concatenate((self._seen, _keys(chosen.block.first(chosen.distinct)))))

    def _by_merit(self, which: Ints, block: Block, keep: int) -> Ints:
        """Cheap expressions first, and those that tell the positives' side of the layer from the negatives'."""
        if len(which) < 16:
            return which
        extensions, is_root = block.extensions.take(which, axis=1), self.layer.depth == 0
        positive, negative = (count_in(extensions, side) / size for side, size in self.layer.sides)
        mean = (positive + negative) / 2
        contrast = (positive - negative) ** 2 / (4 * mean * (1 - mean) + 1e-9)  # From 0 to 1.
        worth = max(STEERING.contrast, self.layer.size / STEERING.examples_a_bit if is_root else 0)
        cost = block.bits[which] - worth * contrast
        if is_root:  # An exact answer is never dropped.
            cost[(positive == 1) & (negative == 0)] -= 1e6
        if len(which) > keep:
            within = cost <= np.partition(cost, keep)[keep]
            which, cost = which[within], cost[within]
        return which[np.argsort(cost, kind="stable")[:keep]]


def _by_extension_and_cost(block: Block) -> tuple[Ints, Bits]:
    """That order of the expressions, and their keys in it. With the rank by cost in the key, one sort does it."""
    keys, cheapest = _keys(block), np.argsort((block.bits * 8).astype(np.int16), kind="stable")
    packed = np.sort((keys[cheapest] & ~_POSITION) | np.arange(len(keys), dtype=np.uint64))
    order = cheapest[(packed & _POSITION).astype(np.int64)]
    return order, keys[order]


def _keys(block: Block) -> Bits:
    """A shaky expression cannot stand in for a steady one, so the two never share a key."""
    return _fingerprints(block.extensions) + block.shaky * np.uint64(0x9E3779B97F4A7C15)


def _fingerprints(extensions: Bits) -> Bits:
    """A 64-bit hash of each column."""
    first, second = _MIXERS[:, np.arange(len(extensions)) % _MIXERS.shape[1]]
    mixed = extensions >> np.uint64(32)
    mixed ^= extensions
    mixed *= first
    mixed ^= mixed >> np.uint64(29)
    mixed *= second
    return np.asarray(mixed.sum(axis=0, dtype=np.uint64))


def count_in(extensions: Bits, mask: Bits) -> Ints:
    """For each column: how many members of the mask it has."""
    counts = np.bitwise_count(extensions & mask[:, None])
    # Narrow sums are several times faster, and three words cannot overflow a byte.
    kind = np.uint8 if len(mask) < 4 else np.uint16 if len(mask) < 1024 else np.uint32
    return np.asarray(counts.sum(axis=0, dtype=kind), np.int64)
