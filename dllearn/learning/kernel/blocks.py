"""Generating expressions in blocks: many extensions at once, and a way to build the expression of any one later."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from dllearn.learning.kernel.layers import Attribute, Layer, Step
from dllearn.learning.kernel.thresholds import Scale
from dllearn.learning.ranking.description_length import number_bits
from dllearn.learning.ranking.weights import BITS
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import is_ordered
from reasoning.model.ranges import contains
from reasoning.model.terms import is_writable
from reasoning.world.bitsets import Bits, Flags, Floats, Ints, pack, unpack

#: No array of flags or counts has more cells than this.
CELLS = 1 << 22


@dataclass(frozen=True)
class Width:
    """How much of the language one pass over the layers takes in."""

    #: The longest expression listed at the examples.
    length: int
    #: How many expressions of one length a layer keeps, and how many pairs of two lengths it combines.
    keep: int
    pairs: int
    #: How many examples a property or a value has to bear on.
    support: float
    #: How many thresholds, and how many cardinalities, are tried for a property.
    cuts: int
    numbers: int


class Block(NamedTuple):
    #: (words × expressions): a column is one expression's extension on the layer.
    extensions: Bits
    bits: Floats
    shaky: Flags
    build: Callable[[int], e.ClassExpression]

    def first(self, count: int) -> "Block":
        return Block(self.extensions[:, :count], self.bits[:count], self.shaky[:count], self.build)

    def take(self, which: Ints) -> "Block":
        extensions, build = self.extensions.take(which, axis=1), self.build  # It must not hold on to the rest.
        return Block(extensions, self.bits[which], self.shaky[which], lambda at: build(int(which[at])))

    def flags(self, nodes: int) -> Flags:
        """(nodes × expressions)"""
        return np.ascontiguousarray(unpack(self.extensions.T, nodes).T)


class Pruned:
    """Stands among the blocks where expressions were left out."""


PRUNED = Pruned()
Blocks = Iterator[Block | Pruned]


def _block(flags: Flags, bits: Floats | float, shaky: Flags | bool, build: Callable[[int], e.ClassExpression]) -> Block:
    """From flags of (nodes × expressions)."""
    count = flags.shape[1]
    return Block(pack(flags.T).T, np.zeros(count) + bits, np.zeros(count, np.bool_) | shaky, build)


def named_classes(layer: Layer) -> Blocks:
    yield _block(np.tile([True, False], (layer.size, 1)), BITS["class"], False, (e.THING, e.NOTHING).__getitem__)
    if names := list(layer.classes):
        extensions = np.array(list(layer.classes.values())).T
        bits, shaky = np.full(len(names), layer.class_bits), np.full(len(names), layer.classes_shaky)
        yield Block(extensions, bits, shaky, names.__getitem__)


def _frequent(relation: Step | Attribute, width: Width, allowed: Callable[[int], bool]) -> tuple[list[int], Bits, bool]:
    """The values that enough examples bear on, who has each, and whether they are all."""
    layer, at = relation.parent, np.searchsorted(relation.used, relation.targets)
    support = np.bincount(at, layer.reach[relation.rows], len(relation.used))
    enough = np.flatnonzero(support >= width.support)
    enough = enough[np.argsort(-support[enough], kind="stable")[: min(width.keep, max(8, 8 * CELLS // layer.size))]]
    kept = [place for place in enough.tolist() if allowed(int(relation.used[place]))]
    column = np.full(len(support), -1)
    column[kept] = np.arange(len(kept))
    rows, columns = relation.rows[column[at] >= 0], column[at][column[at] >= 0]
    extensions = np.zeros(((layer.size + 63) // 64, len(kept)), np.uint64)
    np.bitwise_or.at(extensions, (rows >> 6, columns), np.uint64(1) << (rows & 63).astype(np.uint64))
    return relation.used[kept].tolist(), extensions, len(enough) == len(support)


def individual_values(step: Step, width: Width) -> Blocks:
    """r value a"""
    layers = step.parent.layers
    names = layers.world.facts.names
    kept, extensions, whole = _frequent(step, width, lambda number: layers.language.can_name(names[number]))
    bits, shaky = np.full(len(kept), step.value_bits), np.full(len(kept), not step.solid)
    yield Block(extensions, bits, shaky, lambda at: e.ObjectHasValue(step.role, names[kept[at]]))
    if not whole:
        yield PRUNED


def data_restrictions(attribute: Attribute, width: Width) -> Blocks:
    """d value v, and d some or only a datatype, with bounds where it is ordered."""
    layers, prop = attribute.parent.layers, attribute.property
    literals = layers.world.facts.literals
    kept, extensions, whole = _frequent(attribute, width, lambda number: layers.language.can_name(literals[number]))
    bits, shaky = np.full(len(kept), attribute.bits(1)), np.full(len(kept), not attribute.solid)
    yield Block(extensions, bits, shaky, lambda at: e.DataHasValue(prop, attribute.literal(kept[at])))
    if not whole:
        yield PRUNED
    for kind in sorted({value.kind for value in attribute.values}):
        if is_ordered(kind):
            yield from _ranges(Scale(attribute, kind), width)
        elif is_writable(kind) and layers.language.has_bare_data:
            inside = np.array([[value.kind == kind] for value in attribute.values])
            datatype = e.Datatype(v.RDF + "PlainLiteral" if kind == v.LANG_STRING else kind)
            if kind == v.LANG_STRING:  # OWL 2 has no datatype for tagged text alone.
                inside = np.array([[value.kind in (kind, v.STRING)] for value in attribute.values])
            yield from _over_data(attribute, inside, attribute.bits(0), [datatype].__getitem__)


def _ranges(scale: Scale, width: Width) -> Blocks:
    attribute, size = scale.attribute, scale.size
    cuts = scale.cuts(width.cuts * (8 if attribute.parent.depth == 0 else 1)).tolist()
    inner = scale.cuts(width.cuts).tolist()
    bare = [(0, size)] * attribute.parent.layers.language.has_bare_data
    spans = [*bare, *((cut, size) for cut in cuts), *((0, cut) for cut in cuts)]
    spans += [(start, end) for start in inner for end in inner if start < end]
    room = max(1, CELLS // max(attribute.width, attribute.parent.size))
    for at in range(0, len(spans), room):
        some = spans[at : at + room]
        starts, ends = np.array(some).T
        inside = (scale.ranks[:, None] >= starts) & (scale.ranks[:, None] < ends)
        if at == 0 and bare:  # Without bounds it may hold NaN too.
            inside[:, 0] = [contains(scale.datatype, value) for value in attribute.values]
        bits = np.array([attribute.bits(bounds) for bounds in range(3)])[1 * (starts > 0) + (ends < size)]
        yield from _over_data(attribute, inside, bits, partial(_span, scale, some))
    if len(inner) < size - 1:
        yield PRUNED


def _span(scale: Scale, spans: list[tuple[int, int]], at: int) -> e.DataRange:
    return scale.between(*spans[at])


def _over_data(
    attribute: Attribute, inside: Flags, bits: Floats | float, filler: Callable[[int], e.DataRange]
) -> Blocks:
    counts, prop = attribute.counts(inside), attribute.property
    yield _block(counts > 0, bits, not attribute.solid, lambda at: e.DataSomeValuesFrom(prop, filler(at)))
    if attribute.solid and "only" in attribute.parent.layers.language:
        every = counts == attribute.degree.astype(counts.dtype)[:, None]
        yield _block(every, bits + BITS["only"], False, lambda at: e.DataAllValuesFrom(prop, filler(at)))


def _steady(block: Block) -> Block:
    """Without the shaky expressions."""
    return block.take(np.flatnonzero(~block.shaky)) if block.shaky.any() else block


def _fitting(step: Step, fillers: Block) -> Block:
    return fillers.first(max(2, CELLS // max(step.width, step.parent.size)))


def quantified(step: Step, fillers: Block) -> Blocks:
    """r some C and r only C"""
    language, role = step.parent.layers.language, step.role
    if len((fitting := _fitting(step, fillers)).bits) < len(fillers.bits):
        yield PRUNED
    counts, bits = step.counts(fitting.flags(step.width)), fitting.bits + step.bits
    if "some" in language:
        shaky = fitting.shaky | (not step.solid)
        yield _block(counts > 0, bits + BITS["some"], shaky, lambda at: e.ObjectSomeValuesFrom(role, fillers.build(at)))
    if "only" in language and step.solid:
        every = counts == step.degree.astype(counts.dtype)[:, None]
        yield _steady(
            _block(every, bits + BITS["only"], fitting.shaky, lambda at: e.ObjectAllValuesFrom(role, fillers.build(at)))
        )


def counted(step: Step, fillers: Block, width: Width) -> Blocks:
    """r min n C and r max n C"""
    language, steady = step.parent.layers.language, _steady(fillers)
    # With `some`, "at least one" is shorter; with `not` as well, "none" is no longer.
    least = {"min": 2 if "some" in language else 1, "max": 2 if "some" in language and "not" in language else 1}
    if step.degree.max() < min(least.values()):
        return
    if len((fitting := _fitting(step, steady)).bits) < len(steady.bits):
        yield PRUNED
    counts = step.counts(fitting.flags(step.width))
    highest = counts.max(axis=0, initial=0)
    numbers = np.arange(1, int(highest.max(initial=0)) + 1)
    if len(numbers) > width.numbers:
        numbers = np.unique(np.geomspace(1, len(numbers), 2 * width.numbers).round().astype(np.int64))
        yield PRUNED
    everyone = pack(np.ones(step.parent.size, np.bool_))[:, None]
    for number in numbers[numbers >= min(least.values())].tolist():
        which = np.flatnonzero(highest >= number)
        enough, bits = pack((counts >= number).T[which]).T, fitting.bits[which] + step.bits
        build, shaky = partial(_cardinality, step.role, fitting, which), fitting.shaky[which]
        if "min" in language and number >= least["min"]:
            own = bits + BITS["min"] + number_bits(number)
            yield Block(enough, own, shaky, partial(build, e.ObjectMinCardinality, number))
        if "max" in language and number >= least["max"]:
            own = bits + BITS["max"] + number_bits(number - 1)
            yield Block(enough ^ everyone, own, shaky, partial(build, e.ObjectMaxCardinality, number - 1))


def _cardinality(
    role: e.ObjectPropertyExpression, fillers: Block, which: Ints, kind: type[e.ObjectCardinality], number: int, at: int
) -> e.ClassExpression:
    return kind(number, role, fillers.build(int(which[at])))


def negated(block: Block, everyone: Bits) -> Block:
    steady = _steady(block)
    extensions = steady.extensions ^ everyone[:, None]
    return Block(extensions, steady.bits + BITS["not"], steady.shaky, lambda at: e.negation(steady.build(at)))


def combined(layer: Layer, left: Block, right: Block, width: Width) -> Blocks:
    """C and D, and C or D. Each block is in the order of merit, so the first are the ones to keep."""
    words, rows, columns = len(left.extensions), len(left.bits), len(right.bits)
    room = min(width.pairs, CELLS // 8 // words)
    if rows * columns > room:
        rows = min(rows, max(int(room**0.5), room // columns, 1))
        columns = min(columns, max(1, room // rows))
        left, right = left.first(rows), right.first(columns)
        yield PRUNED
    bits, shaky = np.add.outer(left.bits, right.bits).ravel(), np.logical_or.outer(left.shaky, right.shaky).ravel()
    first, second = left.extensions[:, :, None], right.extensions[:, None, :]
    for word, combine, join in (("and", np.bitwise_and, e.conjunction), ("or", np.bitwise_or, e.disjunction)):
        if word in layer.layers.language.constructors:
            extensions = combine(first, second).reshape(words, -1)
            yield Block(extensions, bits + BITS[word], shaky, partial(_pair, join, left, right))


def _pair(join: Callable[..., e.ClassExpression], left: Block, right: Block, at: int) -> e.ClassExpression:
    row, column = divmod(at, len(right.bits))
    return join(left.build(row), right.build(column))
