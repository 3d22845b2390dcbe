"""Scores every replacement for one subexpression in a single array operation. The place of that part is a *hole*."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dllearn.learning.kernel.blocks import CELLS
from dllearn.learning.kernel.layers import Layer, Step
from dllearn.learning.kernel.selection import count_in
from dllearn.learning.kernel.tables import Pool
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.world.bitsets import Bits, Flags, Ints, pack, unpack

Rebuild = Callable[[e.ClassExpression], e.ClassExpression]
_ALL = np.uint64(0xFFFFFFFFFFFFFFFF)


@dataclass(slots=True)
class Hole:
    """A place in an expression. Between two quantifiers, its surroundings come down to two rows of flags."""

    layer: Layer
    #: What stands there now.
    part: e.ClassExpression
    #: Whether the enclosing filler, or the whole expression, holds of a node when the part does, and when it does not.
    when_true: Flags
    when_false: Flags
    #: The whole expression, with something else in the place.
    rebuild: Rebuild
    #: The place of the enclosing restriction.
    outer: "Hole | None" = None
    #: Whether it lies under a negation or a count, where nothing shaky may stand.
    strict: bool = False
    #: The connective that it is an operand of.
    within: type | None = None

    @property
    def nesting(self) -> int:
        return 0 if self.outer is None else 1 + self.outer.nesting

    def joined(self, both: bool) -> "Hole":
        """The place of X in `part and X`, or in `part or X`."""
        now = np.where(self.layer.evaluate(self.part).flags, self.when_true, self.when_false)
        join = partial(e.conjunction if both else e.disjunction, self.part)
        part, when_true, when_false = (e.THING, now, self.when_false) if both else (e.NOTHING, self.when_true, now)
        rebuild = self.rebuild
        return Hole(self.layer, part, when_true, when_false, lambda x: rebuild(join(x)), self.outer, self.strict)


def holes(expression: e.ClassExpression, root: Layer) -> Iterator[Hole]:
    everyone = np.ones(root.size, np.bool_)
    return _holes(Hole(root, expression, everyone, ~everyone, lambda x: x))


def _holes(hole: Hole) -> Iterator[Hole]:
    yield hole
    part, layer, rebuild = hole.part, hole.layer, hole.rebuild
    if isinstance(part, e.ObjectComplementOf):
        flipped = hole.when_false, hole.when_true
        yield from _holes(Hole(layer, part.operand, *flipped, lambda x: rebuild(e.negation(x)), hole.outer, True))
    elif isinstance(part, e.Junction):
        both = isinstance(part, e.ObjectIntersectionOf)
        for operand in ordered(part.operands):
            rest = (e.conjunction if both else e.disjunction)(*part.operands - {operand})
            beside = Hole(layer, rest, hole.when_true, hole.when_false, rebuild, hole.outer, hole.strict).joined(both)
            yield from _holes(replace(beside, part=operand, within=type(part)))
    elif isinstance(part, e.ObjectQuantifier):
        child = layer.step(part.property).child
        everyone = np.ones(child.size, np.bool_)
        strict = hole.strict or not isinstance(part, e.ObjectSomeValuesFrom)
        inner = Hole(child, part.filler, everyone, ~everyone, lambda x: rebuild(e.refilled(part, x)), hole, strict)
        yield from _holes(inner)


def fill(hole: Hole, pool: Pool, count: int, positives: int) -> tuple[Ints, Ints]:
    """For each of the first `count` expressions of the pool in the hole: the positives and the negatives covered."""
    if hole.outer is None:
        extensions = pool.extensions[:, :count]
        free = hole.when_true != hole.when_false
        sign = 1 if hole.when_true[free].all() else -1  # An operand is under an even or an odd number of negations.
        totals = []
        for start, end in ((0, positives), (positives, hole.layer.size)):
            side, words = np.zeros_like(free), slice(start // 64, (end + 63) // 64)
            side[start:end] = free[start:end]
            fixed = int(np.count_nonzero(hole.when_false[start:end]))
            totals.append(fixed + sign * count_in(extensions[words], pack(side)[words]))
        return totals[0], totals[1]
    width = (count + 63) // 64
    room = max(1, CELLS // 32 // _widest(hole))
    parts = [_at_examples(hole, pool.sliced[:, at : min(width, at + room)], positives) for at in range(0, width, room)]
    return np.concatenate([part[0] for part in parts])[:count], np.concatenate([part[1] for part in parts])[:count]


def _widest(hole: Hole) -> int:
    """In bytes a filling. Only the examples' layer and those that are counted are unpacked."""
    if hole.outer is None:
        return max(1, hole.layer.size)
    assert isinstance(hole.outer.part, e.ObjectQuantifier)
    step = hole.outer.layer.step(hole.outer.part.property)
    counted = isinstance(hole.outer.part, e.ObjectCardinality)
    return max(_widest(hole.outer), max(step.width, step.parent.size) if counted else len(step.rows) // 8)


def _at_examples(hole: Hole, sliced: Bits, positives: int) -> tuple[Ints, Ints]:
    while True:
        # Where the two rows agree the filling does not matter; where they differ it is passed on, or negated.
        if not (free := hole.when_true != hole.when_false).all():
            sliced = sliced & (free * _ALL)[:, None]
        if hole.when_false.any():
            sliced = sliced ^ (hole.when_false * _ALL)[:, None]
        if hole.outer is None:
            break
        hole = hole.outer
        assert isinstance(hole.part, e.ObjectQuantifier)
        sliced = _through(hole.part, hole.layer.step(hole.part.property), sliced)
    flags = unpack(sliced, 64 * sliced.shape[1]).view(np.uint8)
    return _column_sums(flags[:positives]), _column_sums(flags[positives:])


def _column_sums(flags: np.ndarray[tuple[int, ...], np.dtype[np.uint8]]) -> Ints:
    """Eight columns are added in one word, for as many rows as cannot overflow a byte."""
    total = np.zeros(flags.shape[1], np.int64)
    for start in range(0, len(flags), 255):
        total += flags[start : start + 255].view(np.uint64).sum(axis=0, dtype=np.uint64).view(np.uint8)
    return total


def _through(restriction: e.ObjectQuantifier, step: Step, sliced: Bits) -> Bits:
    if isinstance(restriction, e.ObjectSomeValuesFrom):
        return step.some(sliced)
    if isinstance(restriction, e.ObjectAllValuesFrom):
        return ~step.some(~sliced)
    counts = step.counts(unpack(sliced, 64 * sliced.shape[1]))
    number = min(restriction.cardinality, int(step.degree.max(initial=0)) + 1)
    return pack(counts >= number if isinstance(restriction, e.ObjectMinCardinality) else counts <= number)
