"""The compiled kernel, _bitslices.c, and the layout of its arrays.

It is part of the wheels. Where it could not be built, NumPy does the same work more slowly, with the same results.
"""

from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.world.bitsets import Bits, Floats, Ints

try:
    KERNEL: Any = import_module("dllearn.learning.kernel._bitslices")
except ImportError:
    KERNEL = None

#: How many expressions it evaluates at once.
LANES = 512
#: It counts an expression's bits in whole numbers, of which so many make one bit.
BIT = 32

PackedPool = tuple[bytes, bytes, bytes, bytes]
PackedLinks = tuple[bytes, bytes, int]


def whole_bits(bits: Floats) -> Ints:
    return np.rint(bits * BIT).astype(np.int64)


def _ints(numbers: Ints) -> bytes:
    return numbers.astype(np.int32).tobytes()


def packed_pool(extensions: Bits, nodes: int, lengths: Ints, bits: Floats, kinds: NDArray[np.uint8]) -> PackedPool:
    slices = KERNEL.slices(extensions.tobytes(), nodes, len(lengths)) if KERNEL else b""
    return slices, _ints(lengths), _ints(whole_bits(bits)), kinds.tobytes()


def packed_links(degree: Ints, columns: Ints, width: int) -> PackedLinks:
    return _ints(np.concatenate(([0], np.cumsum(degree)))), _ints(columns), width
