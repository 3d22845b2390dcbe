"""The best moves from an expression, each scored without building its result.

A move is valued by each key of keys.py, and the best few are kept for each key and length. The compiled kernel does
this for a whole expression in one call. `_with_numpy` is the same in NumPy.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.compiled import BIT, whole_bits
from dllearn.learning.kernel.holes import Hole, fill, holes, operands_of
from dllearn.learning.kernel.keys import NEVER, Anchor, Keys
from dllearn.learning.kernel.layers import Layer, quantifier_bits
from dllearn.learning.kernel.lookahead import LOOKAHEAD
from dllearn.learning.kernel.moves import WAYS, Edit, Moves, Tree
from dllearn.learning.kernel.pools import Kind, Pool
from dllearn.learning.ranking.weights import BITS
from reasoning.model import expressions as e
from reasoning.model.structure import length
from reasoning.world.bitsets import Flags, Ints

#: The lengths that are told apart.
SIZES = 256
#: The columns of a table of moves.
KEY, VALUE, PLACE, EDIT, ENTRY, COVERED, WRONG, LENGTH, SIZE_IN_BITS = range(9)
_JOIN_BITS = {Edit.CONJOIN: round(BITS["and"] * BIT), Edit.DISJOIN: round(BITS["or"] * BIT)}


#: Its place and edit; its hole and pool; and the length and bits that it adds, before those of what fills it.
_Opening = tuple[int, int, Hole, Pool, int, int]


class Settings(NamedTuple):
    keys: Keys
    #: No move gives anything longer.
    longest: int
    #: How many moves are kept for each key and length; and whether those have to differ in the numbers they cover.
    width: int
    distinct: bool


class Job(NamedTuple):
    tree: Tree
    anchor: Anchor
    settings: Settings
    #: To look ahead: the ways from each place, packed.
    ways: tuple[Any, ...] = ()


def best_moves(moves: Moves, job: Job) -> tuple[Ints, int]:
    """A table of moves, by key, length and value; and how many were tried. It may be called in any thread."""
    tree, anchor, settings, ways = job
    if not compiled.KERNEL:
        return _with_numpy(moves, tree.expression, anchor, settings, bool(ways))
    keys, may = settings.keys, ("and" in moves.language, "or" in moves.language)
    steering = keys.positives, keys.negatives, *settings[1:], *may, *_JOIN_BITS.values(), *keys.packed
    table, tested = compiled.KERNEL.best_moves(
        tree.packed, tree.parts, ways, anchor.flags.tobytes(), anchor.length, steering
    )
    return np.frombuffer(table, np.int64).reshape(-1, 9), tested


def _with_numpy(
    moves: Moves, expression: e.ClassExpression, anchor: Anchor, settings: Settings, looks_ahead: bool
) -> tuple[Ints, int]:
    keys, (flags, bits, _, _) = settings.keys, moves.root.evaluate(expression)
    own, own_anchored = keys.counts(flags), keys.counts(flags & anchor.flags)
    size, own_bits = length(expression), round(bits * BIT)
    tables, tested = [np.zeros((9, 0), np.int64)], 0
    openings = [_openings(moves, expression, each) for each in (np.ones_like(flags), anchor.flags)]
    if looks_ahead:
        openings = [(one for opening in each for one in _ahead(moves, opening, len(Edit))) for each in openings]
    for (place, edit, hole, pool, more_length, more_bits), (_, _, anchored, *_) in zip(*openings, strict=True):
        tested += (count := pool.up_to(settings.longest - size - more_length))
        covered, wrong = fill(hole, pool, count, keys.positives)
        kinds, lengths = pool.kinds[:count], pool.lengths[:count] + size + more_length
        sizes = whole_bits(pool.bits[:count]) + own_bits + more_bits
        allowed = (covered > 0) & ~((kinds == Kind.SHAKY) & hole.strict)
        if edit != Edit.REPLACE:
            allowed &= kinds <= Kind.SHAKY
        elif hole.within:  # The operand goes, and its connective with it.
            both = hole.within is e.ObjectIntersectionOf
            allowed &= kinds != (Kind.NOTHING if both else Kind.THING)
            lengths[kinds > Kind.SHAKY] -= 2
            sizes[kinds > Kind.SHAKY] = own_bits + more_bits - _JOIN_BITS[Edit.CONJOIN if both else Edit.DISJOIN]
        is_smaller = (lengths < size) | ((lengths == size) & (sizes + BIT // 4 < own_bits))
        allowed &= (covered != own[0]) | (wrong != own[1]) | is_smaller
        columns = np.full(count, place), np.full(count, edit), np.arange(count), covered, wrong, lengths, sizes
        tables.append(np.stack((*columns, *fill(anchored, pool, count, keys.positives)))[:, allowed])
    table, inside = np.split(np.concatenate(tables, axis=1), [-2])
    covered, wrong, lengths, sizes = table[-4:]
    misfits, kept = keys.misfits(table[-4:-2], inside, anchor), []
    before = keys.misfits(np.array(own)[:, None], np.array(own_anchored)[:, None], anchor)
    misfits[2:, lengths <= anchor.length] = NEVER
    is_progress = ((lengths <= size) | (misfits < before)) & (misfits < NEVER)
    for key, values in enumerate(misfits + keys.bit * sizes):
        order = np.flatnonzero(is_progress[key])
        order = order[np.lexsort((values[order], np.minimum(lengths[order], SIZES - 1)))]
        buckets = np.minimum(lengths[order], SIZES - 1)
        if settings.distinct:
            marks = (buckets * (keys.positives + 1) + covered[order]) * (keys.negatives + 1) + wrong[order]
            firsts = np.sort(np.unique(marks, return_index=True)[1])
            order, buckets = order[firsts], buckets[firsts]
        order = order[np.arange(len(order)) - np.searchsorted(buckets, buckets) < settings.width]
        kept.append(np.vstack((np.full(len(order), key), values[order], table[:, order])))
    return np.concatenate(kept, axis=1).T, tested


def _openings(moves: Moves, expression: e.ClassExpression, among: Flags) -> Iterator[_Opening]:
    def size(part: e.ClassExpression, layer: Layer) -> tuple[int, int]:
        return length(part), round(layer.evaluate(part).bits * BIT)

    for place, hole in enumerate(holes(expression, moves.root, among)):
        part, pool, (steps, bits) = hole.part, moves.pool(hole.layer), size(hole.part, hole.layer)
        yield place, Edit.REPLACE, hole, pool, -steps, -bits
        joins = (Edit.CONJOIN, "and", e.ObjectIntersectionOf), (Edit.DISJOIN, "or", e.ObjectUnionOf)
        for edit, word, kind in joins if part not in (e.THING, e.NOTHING) else ():
            if word in moves.language.constructors and hole.within is not kind:
                yield place, edit, hole.joined(both=word == "and"), pool, 1, _JOIN_BITS[edit]
        if isinstance(part, e.ObjectQuantifier) and operands_of(part):
            step = hole.layer.step(part.property)
            more = size(part.filler, step.child)
            others = moves.quantifiers(step).pool(part.filler)
            yield place, Edit.REQUANTIFY, hole, others, more[0] - steps, more[1] - bits


def _ahead(moves: Moves, opening: _Opening, digit: int, depth: int = LOOKAHEAD) -> Iterator[_Opening]:
    place, edit, hole, _, steps, bits = opening
    ways = moves.lookahead.ways(hole.layer) if depth and edit != Edit.REQUANTIFY else []
    for number, (step, restriction) in enumerate(ways, 1):
        sizes = steps + length(restriction) - 1, bits + round((quantifier_bits(restriction) + step.bits) * BIT)
        inside = place, edit + digit * number, hole.inside(restriction), moves.lookahead.pool(step.child), *sizes
        yield inside
        yield from _ahead(moves, inside, digit * WAYS, depth - 1)
