"""The four *keys* by which the search values an expression. Each is in bits, and lower is better.

0. The entropy of the labels, given which examples it covers. That credits one that is only too wide or too narrow.
1. A price for each of its errors.
2. For one that is wider than its *anchor*, an earlier expression: the entropy, given which examples each of the two
   covers. A new alternative so gets credit for what it tells of the rest, before it is good enough to pay.
3. The same for one that is narrower than its anchor.

Each adds a price for the expression's own bits.
"""

from typing import Any, NamedTuple

import numpy as np

from dllearn.learning.kernel.compiled import BIT
from reasoning.world.bitsets import Flags, Ints

KEYS = 4
ENTROPY, ERRORS, WIDER, NARROWER = range(KEYS)
#: A value is a whole number, of which so many make one bit.
VALUE_BIT = 1024
#: For a key that does not apply.
NEVER = 1 << 60


class Anchor(NamedTuple):
    flags: Flags
    length: int


class Keys:
    def __init__(self, positives: int, negatives: int, missed: float, wrong: float, bit: float) -> None:
        """With the prices of a missed positive, of a covered negative, and of one bit of the expression."""
        self.positives, self.negatives = positives, negatives
        self._missed, self._wrong = round(missed * VALUE_BIT), round(wrong * VALUE_BIT)
        self.bit = max(1, round(bit * VALUE_BIT / BIT))
        numbers = np.arange(positives + negatives + 1)
        self._x_log_x = np.rint(numbers * np.log2(np.maximum(1, numbers)) * VALUE_BIT).astype(np.int64)
        self.packed = np.array([self._missed, self._wrong, self.bit], np.int64).tobytes(), self._x_log_x.tobytes()

    def counts(self, flags: Flags) -> tuple[int, int]:
        return int(np.count_nonzero(flags[: self.positives])), int(np.count_nonzero(flags[self.positives :]))

    def values(self, covered: Any, wrong: Any, bits: Any) -> tuple[Any, Any]:
        """By the two keys that have no anchor, for numbers or arrays."""
        price = self.bit * bits
        errors = self._missed * (self.positives - covered) + self._wrong * wrong
        return self._divided(covered, wrong, self.positives, self.negatives) + price, errors + price

    def misfits(self, counts: Ints, anchored: Ints, anchor: Anchor) -> Ints:
        """(keys × expressions), without the price of their bits. From the positives and the negatives that each covers:
        in all, and of the anchor's.
        """
        inside = self.counts(anchor.flags)
        outside, beyond = (self.positives - inside[0], self.negatives - inside[1]), counts - anchored
        wider = self._entropy(*inside) + self._divided(beyond[0], beyond[1], *outside)
        narrower = self._entropy(*outside) + self._divided(anchored[0], anchored[1], *inside)
        wider[anchored.sum(axis=0) < sum(inside)] = narrower[beyond.any(axis=0)] = NEVER
        return np.stack((*self.values(counts[0], counts[1], 0), wider, narrower))

    def _entropy(self, positives: Any, negatives: Any) -> Any:
        return self._x_log_x[positives + negatives] - self._x_log_x[positives] - self._x_log_x[negatives]

    def _divided(self, covered: Any, wrong: Any, positives: int, negatives: int) -> Any:
        """What covers a greater share of the negatives than of the positives tells nothing."""
        is_telling = covered * negatives > wrong * positives
        covered, wrong = covered * is_telling, wrong * is_telling
        return self._entropy(covered, wrong) + self._entropy(positives - covered, negatives - wrong)
