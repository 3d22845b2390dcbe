"""Scores every replacement for one subexpression in a single array operation. The place of that part is a *hole*."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.blocks import CELLS
from dllearn.learning.kernel.layers import Layer, Step
from dllearn.learning.kernel.pools import Pool
from dllearn.learning.kernel.quantifiers import operator_of
from dllearn.learning.kernel.selection import count_in
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.world.bitsets import Bits, Flags, Ints, pack, unpack
from reasoning.world.facts import NONE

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
    _state: tuple[bytes, bool] | None = field(default=None, init=False)

    def beside(self, flags: Flags, both: bool, operand: Callable[[], e.ClassExpression]) -> "Hole":
        """The place of X in `operand and X`, or in `operand or X`. `flags` are the operand's."""
        now, join, rebuild = (
            np.where(flags, self.when_true, self.when_false),
            e.conjunction if both else e.disjunction,
            self.rebuild,
        )
        part, when_true, when_false = (e.THING, now, self.when_false) if both else (e.NOTHING, self.when_true, now)
        return Hole(
            self.layer, part, when_true, when_false, lambda x: rebuild(join(operand(), x)), self.outer, self.strict
        )

    def joined(self, both: bool) -> "Hole":
        """The place of X in `part and X`, or in `part or X`."""
        part = self.part
        return self.beside(self.layer.evaluate(part).flags, both, lambda: part)

    def negated(self, operand: e.ClassExpression = e.THING) -> "Hole":
        """The place of X in `not X`."""
        rebuild = self.rebuild
        return Hole(
            self.layer, operand, self.when_false, self.when_true, lambda x: rebuild(e.negation(x)), self.outer, True
        )

    def inside(self, restriction: e.ObjectQuantifier) -> "Hole":
        """The place of its filler, if it stood here."""
        outer = Hole(self.layer, restriction, self.when_true, self.when_false, self.rebuild, self.outer)
        outer._state, rebuild = self._state, self.rebuild
        inner = whole(restriction.filler, self.layer.step(restriction.property).child)
        inner.rebuild, inner.outer = lambda x: rebuild(e.refilled(restriction, x)), outer
        inner.strict = self.strict or not isinstance(restriction, e.ObjectSomeValuesFrom)
        return inner

    def packed(self, is_innermost: bool = True) -> tuple[Any, ...]:
        """The way from the examples to here, for the compiled kernel."""
        if self._state is None:
            true, false = self.when_true.view(np.uint8), self.when_false.view(np.uint8)
            self._state = ((true & false) + 2 * (true ^ false)).tobytes(), bool((false > true).any())
        part: Any = self.part
        step = (0, 0, None) if is_innermost else (*operator_of(part), self.layer.step(part.property).packed)
        return *(self.outer.packed(False) if self.outer else ()), (*self._state, *step)


def whole(expression: e.ClassExpression, layer: Layer) -> Hole:
    everyone = np.ones(layer.size, np.bool_)
    return Hole(layer, expression, everyone, ~everyone, lambda x: x)


def operands_of(part: e.ClassExpression) -> list[e.ClassExpression]:
    """A value set has none: it is taken whole."""
    if isinstance(part, e.Junction):
        return ordered(part.operands)
    if isinstance(part, e.ObjectComplementOf):
        return [part.operand]
    return [part.filler] if isinstance(part, e.ObjectQuantifier) and not isinstance(part.filler, e.ObjectOneOf) else []


def holes(expression: e.ClassExpression, root: Layer, among: Flags | None = None) -> Iterator[Hole]:
    """In prefix order. Only the examples `among` those count as covered."""
    top = whole(expression, root)
    return _holes(top if among is None else replace(top, when_true=among))


def _holes(hole: Hole) -> Iterator[Hole]:
    yield hole
    part = hole.part
    for operand in operands_of(part):
        if isinstance(part, e.Junction):
            both = isinstance(part, e.ObjectIntersectionOf)
            rest = replace(hole, part=(e.conjunction if both else e.disjunction)(*part.operands - {operand}))
            yield from _holes(replace(rest.joined(both), part=operand, within=type(part)))
        else:
            yield from _holes(hole.inside(part) if isinstance(part, e.ObjectQuantifier) else hole.negated(operand))


def fill(hole: Hole, pool: Pool, count: int, positives: int) -> tuple[Ints, Ints]:
    """For each of the first `count` expressions of the pool in the hole: the positives and the negatives covered."""
    if compiled.KERNEL:
        sums = np.frombuffer(compiled.KERNEL.fill(hole.packed(), pool.packed, count, positives), np.int32)
        covered, wrong = sums.astype(np.int64).reshape(2, count)
        return covered, wrong
    if not count:
        return NONE, NONE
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
