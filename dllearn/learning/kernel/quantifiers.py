"""The restrictions that the language allows over one step, before they have a filler."""

from functools import cached_property
from typing import Any

import numpy as np

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.blocks import Block, counted_numbers
from dllearn.learning.kernel.layers import Step, quantifier_bits
from dllearn.learning.kernel.pools import Pool
from reasoning.model import expressions as e
from reasoning.model.structure import length
from reasoning.world.bitsets import pack

#: The constructors that have operands, by their numbers in the compiled kernel.
_OPERATORS: dict[type, int] = {e.ObjectComplementOf: 1, e.ObjectIntersectionOf: 2, e.ObjectUnionOf: 3}
_OPERATORS |= {
    e.ObjectSomeValuesFrom: 4,
    e.ObjectAllValuesFrom: 5,
    e.ObjectMinCardinality: 6,
    e.ObjectMaxCardinality: 7,
}
#: How many cardinalities a move tries. With twice as many, `min` and `max`, they still fit one word.
_NUMBERS = 15


def operator_of(part: e.ClassExpression) -> tuple[int, int]:
    """And its cardinality, for the compiled kernel."""
    return _OPERATORS[type(part)], min(getattr(part, "cardinality", 0), 1 << 30)


def restrictions_over(step: Step, numbers: int) -> list[e.ObjectQuantifier]:
    """With the filler Thing, shortest first. They count to every number, if there are no more than so many."""
    language, role = step.parent.layers.language, step.role
    listed: list[e.ObjectQuantifier] = [e.ObjectSomeValuesFrom(role, e.THING)] * ("some" in language)
    listed += [e.ObjectAllValuesFrom(role, e.THING)] * ("only" in language and step.solid)
    return listed + [kind(number, role, e.THING) for kind, number in counted_numbers(step, step.most, numbers)]


class Quantifiers:
    """What a move may put in place of a restriction's own quantifier."""

    def __init__(self, step: Step) -> None:
        self.step, self.listed = step, restrictions_over(step, _NUMBERS)
        self.lengths = np.array([length(each) - 1 for each in self.listed], np.int64)
        self.bits = np.array([quantifier_bits(each) + step.bits for each in self.listed])

    def pool(self, filler: e.ClassExpression) -> Pool:
        """Without the filler's length and bits."""
        layer, listed = self.step.parent, [e.refilled(each, filler) for each in self.listed]
        flags = np.array([layer.evaluate(each).flags for each in listed], np.bool_).reshape(len(listed), layer.size)
        block = Block(pack(flags).T, self.bits, np.zeros(len(listed), np.bool_), listed.__getitem__)
        return Pool(layer, [(block, self.lengths)])

    @cached_property
    def packed(self) -> tuple[Any, ...]:
        """With a word for each number of successors in the filler, which says which restrictions then hold."""
        counts, only = np.arange(self.step.most + 1), 0
        holds = np.zeros((len(counts), 64), np.bool_)
        for at, each in enumerate(self.listed):
            if isinstance(each, e.ObjectAllValuesFrom):
                only = 1 << at
            else:
                number = getattr(each, "cardinality", 1)
                holds[:, at] = counts <= number if isinstance(each, e.ObjectMaxCardinality) else counts >= number
        own = compiled.packed_pool(
            np.zeros(0, np.uint64), 0, self.lengths, self.bits, np.zeros_like(self.bits, np.uint8)
        )
        return self.step.packed, pack(holds).tobytes(), only, own
