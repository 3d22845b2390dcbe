"""For each layer, its expressions by increasing length. Of those that hold of the same individuals there, which is
their *extension*, only the cheapest is kept.
"""

from collections.abc import Generator
from typing import NamedTuple

from dllearn.learning.kernel import blocks
from dllearn.learning.kernel.blocks import CELLS, PRUNED, Block, Blocks, Pruned, Width
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Layer
from dllearn.learning.kernel.pools import Pool, Sized
from dllearn.learning.kernel.selection import TWIN_LENGTH, Selection
from dllearn.learning.kernel.value_sets import every_set
from reasoning.model.structure import role_length

#: The bytes that the tables of one pass may take. Past it they stop growing.
MEMORY = 96 << 20
#: Work: for a block, for each of its expressions, and for each word of their extensions.
_BLOCK_WORK, _EXPRESSION_WORK, _WORD_WORK = 130, 0.07, 0.03


class Level(NamedTuple):
    #: The distinct extensions in the order of merit, and then their twins.
    block: Block
    distinct: int
    #: Whether every expression of this length was looked at, and every extension kept.
    complete: bool
    #: What it took, with the tables behind it.
    work: float


class Tables:
    def __init__(self, width: Width, clock: Clock) -> None:
        self.width, self.clock = width, clock
        self.bytes = 0
        self._tables: dict[Layer, Table] = {}

    def of(self, layer: Layer) -> "Table":
        if layer not in self._tables:
            self._tables[layer] = Table(layer, self)
        return self._tables[layer]

    def spend(self, block: Block) -> None:
        self.clock.tick(
            _BLOCK_WORK + len(block.bits) * (_EXPRESSION_WORK + _WORD_WORK * len(block.extensions)), len(block.bits)
        )

    def clear(self) -> None:
        """Tables and their owner refer to each other, so without this their memory waits for the collector."""
        self._tables.clear()


class Table:
    def __init__(self, layer: Layer, tables: Tables) -> None:
        self.layer, self.tables, self.width, self.language = layer, tables, tables.width, layer.layers.language
        self._levels: list[Level] = []
        self._selection = Selection(layer, tables.width.keep)
        self._pool: Pool | None = None
        self._pooled = 0

    def level(self, length: int) -> Level:
        while len(self._levels) < length:
            self._levels.append(self._next_level())
        return self._levels[length - 1]

    def blocks(self, length: int) -> Sized:
        """Up to a length, each with its own."""
        return [(self.level(size).block, size) for size in range(1, length + 1)]

    def pool(self, length: int) -> Pool:
        """Of all that the table holds, after growing it to the length."""
        self.level(length)
        if self._pool is None or self._pooled < len(self._levels):
            self._pool, self._pooled = Pool(self.layer, self.blocks(len(self._levels))), len(self._levels)
            self.tables.bytes += 2 * self._pool.extensions.nbytes
        return self._pool

    def _next_level(self) -> Level:
        """Generate all of the next length and keep the best, choosing early whenever too many are waiting."""
        length, examined, all_kept = len(self._levels) + 1, True, True
        started = self.tables.clock.work
        waiting: list[Block] = []
        cells = 0
        for block in self._generate(length):
            if not isinstance(block, Block):
                examined = False
            elif len(block.bits):
                self.tables.spend(block)
                waiting.append(block)
                if (cells := cells + block.extensions.size + 4 * len(block.bits)) > CELLS // 2:
                    early = self._selection.best(waiting, length)
                    waiting, cells, all_kept = [early.block], 0, all_kept and early.all_kept
        chosen = self._selection.best(waiting, length)
        self._selection.remember(chosen)
        self.tables.bytes += chosen.block.extensions.nbytes + 40 * len(chosen.block.bits) + 1000 * len(waiting)
        return Level(
            chosen.block, chosen.distinct, examined and all_kept and chosen.all_kept, self.tables.clock.work - started
        )

    def _generate(self, length: int) -> Blocks:
        """Every expression of a length is a name, or is made of shorter ones. A new kind of candidate is added here."""
        if length == 1:
            yield from blocks.named_classes(self.layer)
        elif self.tables.bytes > MEMORY:
            yield PRUNED
        else:
            for kind in (self._negations, self._object_restrictions, self._data_restrictions, self._junctions):
                yield from kind(length)
            if self.width.sets:
                yield from every_set(self.layer, length, self.width)

    def _negations(self, length: int) -> Blocks:
        """not C"""
        if "not" in self.language:
            operands = yield from self._parts(length - 1)
            yield blocks.negated(operands, self.layer.everyone)

    def _object_restrictions(self, length: int) -> Blocks:
        """r value a, r some C, r only C, r min n C and r max n C, where C is of the layer that r leads to."""
        language = self.language
        for step in self.layer.steps.values() if length > 2 else ():
            if step.support < self.width.support:
                yield PRUNED
                continue
            room = length - 1 - role_length(step.role)
            if room == 1 and "value" in language:
                yield from blocks.single_values(step, self.width)
            if room >= 1 and ("some" in language or "only" in language):
                fillers = yield from self.tables.of(step.child)._parts(room, with_twins=length <= TWIN_LENGTH)
                yield from blocks.quantified(step, fillers)
            if room >= 2 and step.countable and ("min" in language or "max" in language):
                fillers = yield from self.tables.of(step.child)._parts(room - 1)
                yield from blocks.counted(step, fillers, self.width)

    def _data_restrictions(self, length: int) -> Blocks:
        """d value v, d some R and d only R, which all have the length 3."""
        for each in self.layer.attributes.values() if length == 3 else ():
            self.tables.clock.work += 3 * each.width
            yield from blocks.data_restrictions(each, self.width) if each.support >= self.width.support else [PRUNED]

    def _junctions(self, length: int) -> Blocks:
        """C and D, and C or D, for each way of sharing the length between C and a D that is no shorter."""
        for left in range(1, (length + 1) // 2) if "and" in self.language or "or" in self.language else ():
            first = yield from self._parts(left)
            second = yield from self._parts(length - 1 - left)
            if len(first.bits) and len(second.bits):
                yield from blocks.combined(self.layer, first, second, self.width)

    def _parts(self, length: int, with_twins: bool = False) -> Generator[Pruned, None, Block]:
        """Returns the expressions of a length to build on. If some were left out, so is what would be made of them."""
        level = self.level(length)
        if not level.complete:
            yield PRUNED
        return level.block if with_twins else level.block.first(level.distinct)
