"""Sets of small integers, packed 64 to a word. Bits past the end are always zero."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


def pack(flags: Flags) -> Bits:
    """Pack along the last axis."""
    size = flags.shape[-1]
    packed = np.zeros((*flags.shape[:-1], (size + 63) // 64 * 8), np.uint8)
    packed[..., : (size + 7) // 8] = np.packbits(np.ascontiguousarray(flags), axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(bits: Bits, size: int) -> Flags:
    """Unpack along the last axis."""
    octets = np.ascontiguousarray(bits).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=size, bitorder="little").view(np.bool_)


def flags_of(members: Ints, size: int) -> Flags:
    flags = np.zeros(size, np.bool_)
    flags[members] = True
    return flags
