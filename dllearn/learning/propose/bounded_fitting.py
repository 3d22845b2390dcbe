"""Bounded fitting: whether any expression up to some length fits the examples exactly.

The short expressions of each layer are listed in full, one for each extension. A longer one is sought from the top
down. It is a negation, a restriction or a value set; or it joins a listed operand to the rest, since the shortest
operand has at most half the length. The whole only grows with what fills a hole, or only shrinks, so most branches end
at once: `A or X` cannot fit if `A` alone covers a negative, and `r some X` cannot if a positive has no `r`.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.kernel.blocks import Block, Width, constants, values_of
from dllearn.learning.kernel.holes import Hole, fill, whole
from dllearn.learning.kernel.layers import Attribute, Layer, Step
from dllearn.learning.kernel.pools import Pool
from dllearn.learning.kernel.quantifiers import restrictions_over
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.kernel.value_sets import relations_with_sets
from reasoning.model import expressions as e
from reasoning.model.structure import length
from reasoning.model.value_sets import union_with_sets
from reasoning.world.bitsets import Bits, Flags, Ints, pack, unpack

COMPLETE = Width(length=0, keep=200_000, pairs=500_000, support=0, cuts=64, numbers=200, sets=200_000)
#: No restriction to one value or to a range is longer, so up to here a layer has to be listed.
_ATOMS = 4
#: Beyond what it must, a layer is listed while it has fewer expressions than this, and a length takes less work.
_LISTED, _LISTING_WORK = 3000, 8000
#: On a layer up to this size, each node is tried on its own.
_PROBED = 1000
#: How many operands are compared with each other.
_COMPARED = 1500
#: Work: for a branch, and for each expression and each node or link of the way.
_WORK, _LINK_WORK = 45, 0.000014


class _UnlistedError(Exception):
    """A layer has too many short expressions to be listed."""


class _Branch(NamedTuple):
    hole: Hole
    #: How long the filling may be.
    room: int
    #: Whether the whole grows with the filling; and whether it distributes over `or`, and over `and`.
    grows: bool = True
    distributes: tuple[bool, bool] = (True, True)
    #: The links and nodes on the way to the examples.
    links: int = 0
    #: What the hole lies directly under: `not`; or a connective, with the number of the operand before it.
    under: tuple[str, int] = ("", -1)


class BoundedFitting:
    def __init__(self, context: Context) -> None:
        self.context, self._language, self._clock = context, context.language, context.clock
        self._tables = Tables(COMPLETE, context.clock)
        self._pools: dict[Layer, tuple[Pool, int]] = {}
        self._full: set[Layer] = set()
        self._probes: dict[Layer, Pool] = {}
        self._values: dict[Step | Attribute, Pool] = {}
        self._quantifiers: dict[Layer, list[tuple[Step, e.ObjectQuantifier, int]]] = {}
        #: Whether it has met a length that it cannot decide, whatever its time.
        self._is_stuck = False
        self.work = 0.0

    def run(self) -> None:
        """Raises `context.none_perfect_to` until the best, an exact fit, is the shortest; or finds a shorter one."""
        context, started = self.context, self._clock.work
        try:
            while not self._is_stuck and (bound := context.none_perfect_to + 1) < context.best.length:
                if (found := self._fit(_Branch(whole(e.THING, context.root), bound))) is not None:
                    context.found(context.candidate(found), None)
                    break
                context.none_perfect_to = bound
        except _UnlistedError:
            self._is_stuck = True
        finally:
            self.work += self._clock.work - started

    def close(self) -> None:
        self._tables.clear()

    def _listed(self, layer: Layer, room: int) -> tuple[Pool, int]:
        """A pool that has every extension up to some length, and that length."""
        pool, size = self._pools.get(layer) or (None, 0)
        needed, table, before = max(min(room, _ATOMS), (room - 1) // 2), self._tables.of(layer), size
        while size < needed:
            if not table.level(size := size + 1).complete:
                raise _UnlistedError
        while size < room and layer not in self._full:
            self._full.add(layer)
            if sum(table.level(each + 1).distinct for each in range(size)) < _LISTED:
                with self._clock.allowing(_LISTING_WORK):
                    if table.level(size + 1).complete:
                        size += 1
                        self._full.remove(layer)
        if pool is None or size > before:
            levels = [table.level(each + 1) for each in range(size)]
            pool = Pool(layer, [(each.block.first(each.distinct), at) for at, each in enumerate(levels, 1)])
            self._pools[layer] = pool, size
        return pool, size

    def _tried(self, branch: _Branch, pool: Pool, count: int) -> tuple[Ints, Ints]:
        """How many positives each filling misses, and how many negatives it covers."""
        covered, wrong = fill(branch.hole, pool, count, self.context.positives)
        self._clock.tick(_WORK + count * (0.004 + _LINK_WORK * (branch.links + pool.layer.size)), count)
        return self.context.positives - covered, wrong

    def _fit(self, branch: _Branch) -> e.ClassExpression | None:
        hole, room = branch.hole, branch.room
        if branch.under[1] < 0 and hole.outer and not self._is_possible(branch):
            return None
        pool, listed = self._listed(hole.layer, room)
        missed, wrong = self._tried(branch, pool, count := pool.up_to(room))
        if hole.strict:
            missed = missed + pool.shaky[:count]
            wrong = wrong + pool.shaky[:count]
        errors = missed + wrong
        if not errors[best := int(errors.argmin())]:
            return hole.rebuild(pool.build(best))
        if room <= listed or missed.min() or wrong.min():
            return None
        for each in self._branches(branch, pool, (wrong, missed) if branch.grows else (missed, wrong)):
            if (found := self._fit(each)) is not None:
                return found
        for relation, shortest in relations_with_sets(hole.layer):
            most = (room - shortest) // 2 + 1
            is_new = most > 1 and shortest + 2 * (most - 1) > listed and (relation.solid or not hole.strict)
            if is_new and (found := self._fit_set(branch, self._values_of(relation), most, [])) is not None:
                return found
        return None

    def _is_possible(self, branch: _Branch) -> bool:
        """Not if Thing is too little or Nothing too much; nor if some node may be neither in the filling nor out."""
        layer = branch.hole.layer
        if layer not in self._probes:
            blocks = [constants(layer)]
            if layer.size <= _PROBED:
                each = np.eye(layer.size, dtype=np.bool_)
                zeros = np.zeros(2 * layer.size)
                blocks.append(Block(pack(np.vstack((each, ~each))).T, zeros, zeros > 0, lambda _: e.THING))
            self._probes[layer] = Pool(layer, [(each, 1) for each in blocks])
        missed, wrong = self._tried(branch, probes := self._probes[layer], len(probes))
        too_much, too_little = (wrong, missed) if branch.grows else (missed, wrong)
        if too_little[0] or too_much[1]:
            return False
        return not (too_much[2 : 2 + layer.size] * too_little[2 + layer.size :]).any()

    def _branches(self, branch: _Branch, pool: Pool, errors: tuple[Ints, Ints]) -> Iterator[_Branch]:
        """`errors` are those that a wider filling cannot mend, and those that a narrower one cannot."""
        hole, room, grows, distributes, links, (word, _) = branch
        language = self._language
        for both, name in enumerate(("or", "and")):
            for at in (
                self._operands(branch, pool, name, errors[both], errors[1 - both])
                if name in language.constructors
                else ()
            ):
                beside = hole.beside(_flags(pool, at), bool(both), partial(pool.build, at))
                yield _Branch(beside, room - 1 - int(pool.lengths[at]), grows, distributes, links, (name, at))
        for step, restriction, size in self._quantifiers_of(hole.layer):
            kind = type(restriction)
            if (
                size >= room
                or (hole.strict and not step.solid)
                or (word == "not" and self._has_dual(restriction, step))
            ):
                continue
            kept = distributes[0] and kind is e.ObjectSomeValuesFrom, distributes[1] and kind is e.ObjectAllValuesFrom
            inside, turns = hole.inside(restriction), kind is e.ObjectMaxCardinality
            yield _Branch(inside, room - size, grows != turns, kept, links + len(step.rows))
        if "not" in language and word != "not":
            yield _Branch(hole.negated(), room - 1, not grows, (distributes[1], distributes[0]), links, ("not", 0))

    def _has_dual(self, restriction: e.ObjectQuantifier, step: Step) -> bool:
        """Whether its negation can be said as briefly with `not` further in."""
        duals = {e.ObjectSomeValuesFrom: "only", e.ObjectAllValuesFrom: "some", e.ObjectMinCardinality: "max"}
        return duals.get(type(restriction), "min") in self._language.constructors

    def _operands(self, branch: _Branch, pool: Pool, word: str, lasting: Ints, mended: Ints) -> list[int]:
        """Those that can be the shortest operand of a connective. Operands are taken in the order of the pool."""
        hole, both = branch.hole, word == "and"
        count = pool.up_to((branch.room - 1) // 2)
        is_useful = lasting[:count] == 0
        if branch.distributes[both]:
            is_useful &= mended[:count] < mended.max()
        which = np.flatnonzero(is_useful)
        which = which[which > branch.under[1]] if branch.under[0] == word else which
        if hole.outer is None and 1 < len(which) <= _COMPARED:  # Pass over what an earlier one does as well.
            extensions = pool.extensions[:, which]
            effects = (~extensions if both else extensions) & pack(hole.when_true != hole.when_false)[:, None]
            self._clock.tick(15 + 0.002 * effects.size * len(which))
            which = which[~_is_covered_earlier(effects)]
        return [int(at) for at in which.tolist()]

    def _quantifiers_of(self, layer: Layer) -> list[tuple[Step, e.ObjectQuantifier, int]]:
        """Each with its length, without that of a filler."""
        if layer not in self._quantifiers:
            found = ((step, each) for step in layer.steps.values() for each in restrictions_over(step, step.most))
            self._quantifiers[layer] = [(step, each, length(each) - 1) for step, each in found]
        return self._quantifiers[layer]

    def _values_of(self, relation: Step | Attribute) -> Pool:
        if relation not in self._values:
            block, is_whole = values_of(relation, COMPLETE)
            if not is_whole:
                raise _UnlistedError
            self._values[relation] = Pool(relation.parent, [(constants(relation.parent), 1), (block, 1)])
        return self._values[relation]

    def _fit_set(self, branch: _Branch, values: Pool, most: int, chosen: list[int]) -> e.ClassExpression | None:
        """With up to `most` further values, which come after the chosen ones."""
        hole, start = branch.hole, chosen[-1] + 1 if chosen else 2
        missed, wrong = self._tried(branch, values, len(values))
        lasting, mended = (wrong, missed) if branch.grows else (missed, wrong)
        gains = mended[1] - mended
        allowed = start + np.flatnonzero((lasting == 0)[start:] & ((gains > 0) | (not branch.distributes[0]))[start:])
        if len(exact := allowed[mended[allowed] == 0]):
            return hole.rebuild(union_with_sets(*map(values.build, (*chosen, int(exact[0])))))
        if most == 1 or not len(allowed):
            return None
        if branch.distributes[0] and np.sort(gains[allowed])[-most:].sum() < mended[1]:
            return None

        def beside(flags: Flags) -> _Branch:
            return branch._replace(hole=hole.beside(flags, False, lambda: e.NOTHING))

        all_of_them = unpack(np.bitwise_or.reduce(values.extensions[:, allowed], axis=1), hole.layer.size)
        if self._tried(beside(all_of_them), values, 2)[not branch.grows][1]:
            return None
        for at in allowed.tolist():
            if (found := self._fit_set(beside(_flags(values, at)), values, most - 1, [*chosen, at])) is not None:
                return found
        return None


def _flags(pool: Pool, at: int) -> Flags:
    return unpack(pool.extensions[:, at], pool.layer.size)


def _is_covered_earlier(sets: Bits) -> Flags:
    """For each column: whether an earlier one is a superset."""
    is_within = np.tri(sets.shape[1], k=-1, dtype=np.bool_)
    for word in sets:
        is_within &= (word[:, None] & ~word) == 0
    return np.asarray(is_within.any(axis=1))
