"""How many successors each node has in each of many fillers, in binary: a row of bits for each digit."""

import numpy as np

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.layers import Relation
from reasoning.world.bitsets import Bits, pack, unpack


def successors_in(relation: Relation, fillers: Bits) -> Bits:
    """From (words of targets × fillers) to (digits × words of nodes × fillers)."""
    digits, size, count = max(1, relation.most.bit_length()), relation.parent.size, fillers.shape[1]
    if compiled.KERNEL:
        found = compiled.KERNEL.counts(fillers.tobytes(), count, relation.packed, size, digits)
        return np.frombuffer(found, np.uint64).reshape(digits, (size + 63) // 64, count)
    counts = relation.counts(np.ascontiguousarray(unpack(fillers.T, relation.width).T)).T
    return np.stack([pack((counts >> digit & 1).astype(np.bool_)).T for digit in range(digits)])


def all_of(relation: Relation, counts: Bits) -> Bits:
    """The nodes whose successors are all counted."""
    degrees = pack((relation.degree >> np.arange(len(counts))[:, None] & 1) > 0)[:, :, None]
    return np.asarray(~np.bitwise_or.reduce(counts ^ degrees) & relation.parent.everyone[:, None])


def at_least(counts: Bits, number: int) -> Bits:
    """For a number from 1 to the greatest degree."""
    lowest = (number & -number).bit_length() - 1
    enough: Bits = counts[lowest]
    for digit in range(lowest + 1, len(counts)):
        enough = enough & counts[digit] if number >> digit & 1 else enough | counts[digit]
    return enough
