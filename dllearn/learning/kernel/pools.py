"""Expressions of one layer, shortest first, to be tried in a hole all at once."""

from bisect import bisect_right
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.blocks import CELLS, Block, concatenated
from dllearn.learning.kernel.layers import Layer
from reasoning.world.bitsets import Bits, Ints, pack

#: Blocks, each with the length of its expressions.
Sized = list[tuple[Block, int | Ints]]


class Kind(IntEnum):
    STEADY = 0
    SHAKY = 1
    THING = 2
    NOTHING = 3


class Pool:
    def __init__(self, layer: Layer, blocks: Sequence[tuple[Block, int | Ints]], has_constants: bool = False) -> None:
        """Each block comes with the length of its expressions. With `has_constants` the first are Thing and Nothing."""
        whole = concatenated([block for block, _ in blocks])
        lengths = np.concatenate([np.zeros(len(block.bits), np.int64) + length for block, length in blocks])
        if (np.diff(lengths) < 0).any():
            order = np.argsort(lengths, kind="stable")
            whole, lengths = whole.take(order), lengths[order]
        self.layer, self.lengths, self._lengths = layer, lengths, lengths.tolist()
        self.extensions, self.bits, self.shaky, self.build = whole
        self.kinds = self.shaky.astype(np.uint8)
        if has_constants:
            self.kinds[:2] = Kind.THING, Kind.NOTHING

    def __len__(self) -> int:
        return len(self._lengths)

    def up_to(self, length: int) -> int:
        """How many are no longer."""
        return bisect_right(self._lengths, length)

    @cached_property
    def sliced(self) -> Bits:
        """(nodes × words): a row says which of the expressions hold of one node."""
        whole = Block(self.extensions, self.bits, self.shaky, self.build)
        room = max(64, CELLS // self.layer.size // 64 * 64)
        parts = (whole._replace(extensions=self.extensions[:, at : at + room]) for at in range(0, len(self), room))
        return np.concatenate([pack(part.flags(self.layer.size)) for part in parts], axis=1)

    @cached_property
    def packed(self) -> compiled.PackedPool:
        return compiled.packed_pool(self.extensions, self.layer.size, self.lengths, self.bits, self.kinds)
