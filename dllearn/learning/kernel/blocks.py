"""Generating expressions in blocks: many extensions at once, and a way to build the expression of any one later."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from dllearn.learning.kernel.counting import all_of, at_least, successors_in
from dllearn.learning.kernel.layers import Attribute, Layer, Step
from dllearn.learning.kernel.thresholds import Scale, scale_of
from dllearn.learning.ranking.description_length import number_bits
from dllearn.learning.ranking.weights import BITS
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NAN, is_ordered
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
    #: How many value sets of one size are listed for a property, times the words of each. Only a proof lists any.
    sets: int = 0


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


def concatenated(blocks: list[Block]) -> Block:
    starts, builders = np.cumsum([0, *(len(each.bits) for each in blocks)]).tolist(), [each.build for each in blocks]
    extensions = np.empty((len(blocks[0].extensions), starts[-1]), np.uint64)
    np.concatenate([each.extensions for each in blocks], axis=1, out=extensions)

    def build(at: int) -> e.ClassExpression:
        origin = bisect_right(starts, at) - 1
        return builders[origin](at - starts[origin])

    bits, shaky = np.concatenate([each.bits for each in blocks]), np.concatenate([each.shaky for each in blocks])
    return Block(extensions, bits, shaky, build)


def _block(flags: Flags, bits: Floats | float, shaky: Flags | bool, build: Callable[[int], e.ClassExpression]) -> Block:
    """From flags of (nodes × expressions)."""
    count = flags.shape[1]
    return Block(pack(flags.T).T, np.zeros(count) + bits, np.zeros(count, np.bool_) | shaky, build)


def constants(layer: Layer) -> Block:
    return _block(np.tile([True, False], (layer.size, 1)), BITS["class"], False, (e.THING, e.NOTHING).__getitem__)


def named_classes(layer: Layer) -> Blocks:
    yield constants(layer)
    if names := list(layer.classes):
        extensions = np.array(list(layer.classes.values())).T
        bits, shaky = np.full(len(names), layer.class_bits), np.full(len(names), layer.classes_shaky)
        yield Block(extensions, bits, shaky, names.__getitem__)


def _frequent(relation: Step | Attribute, width: Width, allowed: Callable[[int], bool]) -> tuple[list[int], Bits, bool]:
    """The values that enough examples bear on, who has each, and whether they are all."""
    layer, at = relation.parent, relation.places
    support = relation.value_support
    if layer.depth and not width.sets and isinstance(relation, Step):
        # A way out and back to the example itself only names that example. A proof has to try it all the same.
        owners = layer.owners[relation.rows]
        is_itself = (owners >= 0) & (layer.layers.root.nodes[owners] == relation.targets)
        support = np.where(np.bincount(at, ~is_itself, len(support)) > 0, support, -1)
    enough = np.flatnonzero(support >= width.support)
    enough = enough[np.argsort(-support[enough], kind="stable")[: min(width.keep, max(8, 8 * CELLS // layer.size))]]
    kept = enough[np.fromiter(map(allowed, relation.used[enough].tolist()), np.bool_, len(enough))]
    column = np.full(len(support), -1)
    column[kept] = np.arange(len(kept))
    rows, columns = relation.rows[column[at] >= 0], column[at][column[at] >= 0]
    extensions = np.zeros(((layer.size + 63) // 64, len(kept)), np.uint64)
    np.bitwise_or.at(extensions, (rows >> 6, columns), np.uint64(1) << (rows & 63).astype(np.uint64))
    return relation.used[kept].tolist(), extensions, len(enough) == len(support)


def values_of(relation: Step | Attribute, width: Width) -> tuple[Block, bool]:
    """r value a, or d value v; and whether those are all."""
    layers = relation.parent.layers
    allowed = layers.can_name_individual if isinstance(relation, Step) else layers.can_name_literal
    kept, extensions, is_whole = _frequent(relation, width, allowed)
    bits, shaky = np.full(len(kept), relation.set_bits(1)), np.full(len(kept), not relation.solid)
    return Block(extensions, bits, shaky, lambda at: relation.having(kept[at])), is_whole


def single_values(relation: Step | Attribute, width: Width) -> Blocks:
    block, is_whole = values_of(relation, width)
    yield block
    if not is_whole:
        yield PRUNED


def data_restrictions(attribute: Attribute, width: Width) -> Blocks:
    """d value v, and d some or only a datatype, with bounds where it is ordered."""
    layers = attribute.parent.layers
    yield from single_values(attribute, width)
    for kind in attribute.kinds:
        if is_ordered(kind):
            yield from _ranges(scale_of(attribute, kind), width)
        elif layers.language.has_bare_data and (datatype := bare_datatype(kind)):
            inside = attribute.index.inside(datatype)[:, None]
            yield from _over_data(attribute, inside, attribute.bits(0), [datatype].__getitem__)


def bare_datatype(kind: str) -> e.Datatype | None:
    """For values that have no order. OWL 2 has no datatype for tagged text alone, or for NaN."""
    kind = v.DOUBLE if kind == NAN else kind
    return e.Datatype(v.RDF + "PlainLiteral" if kind == v.LANG_STRING else kind) if is_writable(kind) else None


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
            inside[:, 0] = attribute.index.inside(scale.datatype)
        bits = np.array([attribute.bits(bounds) for bounds in range(3)])[1 * (starts > 0) + (ends < size)]
        yield from _over_data(attribute, inside, bits, partial(_span, scale, some))
    if len(inner) < size - 1:
        yield PRUNED


def _span(scale: Scale, spans: list[tuple[int, int]], at: int) -> e.DataRange:
    return scale.between(*spans[at])


def _over_data(
    attribute: Attribute, inside: Flags, bits: Floats | float, filler: Callable[[int], e.DataRange]
) -> Blocks:
    counts, prop, count = successors_in(attribute, pack(inside.T).T), attribute.property, inside.shape[1]
    bits, steady = np.zeros(count) + bits, np.zeros(count, np.bool_)
    yield Block(
        at_least(counts, 1), bits, steady | (not attribute.solid), lambda at: e.DataSomeValuesFrom(prop, filler(at))
    )
    # Where each node has just one value, `only` says the same at a higher price.
    is_other = attribute.most > 1 or len(attribute.rows) < attribute.parent.size
    if attribute.solid and "only" in attribute.parent.layers.language and is_other:
        yield Block(
            all_of(attribute, counts), bits + BITS["only"], steady, lambda at: e.DataAllValuesFrom(prop, filler(at))
        )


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
    counts, bits, build = successors_in(step, fitting.extensions), fitting.bits + step.bits, fillers.build
    if "some" in language:
        shaky = fitting.shaky | (not step.solid)
        yield Block(at_least(counts, 1), bits + BITS["some"], shaky, lambda at: e.ObjectSomeValuesFrom(role, build(at)))
    if "only" in language and step.solid:
        every, bits = all_of(step, counts), bits + BITS["only"]
        yield _steady(Block(every, bits, fitting.shaky, lambda at: e.ObjectAllValuesFrom(role, build(at))))


def counted_numbers(step: Step, most: int, few: int) -> list[tuple[type[e.ObjectCardinality], int]]:
    """The counts that are worth making where a node has at most so many successors: all, if they are a `few`."""
    language = step.parent.layers.language
    # With `some`, "at least one" is shorter; with `not` as well, "none" is no longer.
    least = {"min": 2 if "some" in language else 1, "max": 2 if "some" in language and "not" in language else 1}
    numbers = range(1, most + 1) if most <= few else np.unique(np.geomspace(1, most, 2 * few).round()).astype(int)
    found: list[tuple[type[e.ObjectCardinality], int]] = []
    for number in map(int, numbers) if step.countable else ():
        found += [(e.ObjectMinCardinality, number)] * ("min" in language and number >= least["min"])
        found += [(e.ObjectMaxCardinality, number - 1)] * ("max" in language and number >= least["max"])
    return found


def counted(step: Step, fillers: Block, width: Width) -> Blocks:
    """r min n C and r max n C"""
    steady = _steady(fillers)
    if not counted_numbers(step, min(2, step.most), 2):
        return
    if len((fitting := _fitting(step, steady)).bits) < len(steady.bits):
        yield PRUNED
    counts = successors_in(step, fitting.extensions)
    most = bisect_left(range(1, step.most + 1), True, key=lambda number: not at_least(counts, number).any())
    if most > width.numbers:
        yield PRUNED
    everyone, last = step.parent.everyone[:, None], 0
    for kind, number in counted_numbers(step, most, width.numbers):
        is_upper = kind is e.ObjectMaxCardinality
        if (least := number + is_upper) != last:
            enough, last = at_least(counts, least), least
            enough = enough.take(which := np.flatnonzero(enough.any(axis=0)), axis=1)
        bits = fitting.bits[which] + (step.bits + BITS["max" if is_upper else "min"] + number_bits(number))
        build = partial(_cardinality, step.role, fitting, which, kind, number)
        yield Block(enough ^ everyone if is_upper else enough, bits, fitting.shaky[which], build)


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
