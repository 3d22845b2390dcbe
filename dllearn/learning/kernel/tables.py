"""For each layer, the expressions by increasing length: one, the cheapest, for each distinct extension."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dllearn.learning.kernel import blocks as generate
from dllearn.learning.kernel.blocks import CELLS, PRUNED, Block, Blocks, Width
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Attribute, Layer
from reasoning.model import expressions as e
from reasoning.model.structure import role_length
from reasoning.world.bitsets import Bits, Floats, Ints, pack

#: The bytes that the tables of one pass may take. Past it they stop growing.
MEMORY = 96 << 20
#: Expressions that agree on a layer can differ on the whole graph, so up to this length some twins are remembered.
TWIN_LENGTH, TWINS = 5, 4
_MIXERS = np.random.default_rng(0).integers(1 << 63, size=(2, 4096, 1), dtype=np.uint64) * np.uint64(2) + np.uint64(1)


class OverBudgetError(Exception):
    """The pass has done as much work as it may."""


def fingerprints(extensions: Bits) -> Bits:
    """A 64-bit hash of each column."""
    first, second = _MIXERS[:, np.arange(len(extensions)) % _MIXERS.shape[1]]
    mixed = extensions >> np.uint64(32)
    mixed ^= extensions
    mixed *= first
    mixed ^= mixed >> np.uint64(29)
    mixed *= second
    return np.asarray(mixed.sum(axis=0, dtype=np.uint64))


def count_in(extensions: Bits, mask: Bits) -> Ints:
    """For each column: how many members of the mask it has."""
    counts = np.bitwise_count(extensions & mask[:, None])
    # Narrow sums are several times faster, and three words cannot overflow a byte.
    kind = np.uint8 if len(mask) < 4 else np.uint16 if len(mask) < 1024 else np.uint32
    return np.asarray(counts.sum(axis=0, dtype=kind), np.int64)


class Level(NamedTuple):
    #: The distinct extensions in the order of merit, and then their twins.
    block: Block
    distinct: int
    #: Whether every expression of this length was looked at, and whether every extension was kept as well.
    examined: bool
    complete: bool


class Pool:
    """A table's expressions up to one length, shortest first, to be tried in a hole all at once."""

    def __init__(self, layer: Layer, blocks: list[Block]) -> None:
        self.layer, self._blocks = layer, blocks
        sizes = [len(block.bits) for block in blocks]
        #: By length: how many expressions are no longer.
        self.ends = np.concatenate(([0], np.cumsum(sizes))).tolist()
        self.lengths = np.repeat(np.arange(1, len(blocks) + 1), sizes)
        self.extensions = np.ascontiguousarray(np.concatenate([block.extensions for block in blocks], axis=1))
        self.bits = np.concatenate([block.bits for block in blocks])
        self.shaky = np.concatenate([block.shaky for block in blocks])

    def up_to(self, length: int) -> int:
        return int(self.ends[max(0, min(length, len(self._blocks)))])

    def build(self, at: int) -> e.ClassExpression:
        level = int(self.lengths[at]) - 1
        return self._blocks[level].build(at - self.ends[level])

    @cached_property
    def sliced(self) -> Bits:
        """(nodes × words): a row says which of the expressions hold of one node."""
        whole = Block(self.extensions, self.bits, self.shaky, self.build)
        room = max(64, CELLS // self.layer.size // 64 * 64)
        parts = (whole._replace(extensions=self.extensions[:, at : at + room]) for at in range(0, len(self.bits), room))
        return np.concatenate([pack(part.flags(self.layer.size)) for part in parts], axis=1)


class Tables:
    def __init__(self, width: Width, clock: Clock, budget: float = np.inf) -> None:
        """`budget` bounds the work, in about the time that it takes to combine one pair."""
        self.width, self.clock, self._budget = width, clock, budget
        self.bytes = 0
        self._tables: dict[Layer, Table] = {}

    def of(self, layer: Layer) -> "Table":
        if layer not in self._tables:
            self._tables[layer] = Table(layer, self)
        return self._tables[layer]

    def spend(self, block: Block) -> None:
        self.clock.tick(len(block.bits))
        self._budget -= 500 + len(block.bits) * (1 + len(block.extensions) / 8)
        if self._budget < 0:
            raise OverBudgetError

    def clear(self) -> None:
        """Tables and their owner refer to each other, so without this their memory waits for the collector."""
        self._tables.clear()


class Table:
    def __init__(self, layer: Layer, tables: Tables) -> None:
        self.layer, self.tables, self.width = layer, tables, tables.width
        self._levels: list[Level] = []
        self._seen: Bits = np.zeros(0, np.uint64)
        self._pool: Pool | None = None
        self._everyone = pack(np.ones(layer.size, np.bool_))
        self._keep = max(16 if layer.depth else 200, min(self.width.keep, self.width.keep * 2048 // max(1, layer.size)))

    def level(self, length: int) -> Level:
        while len(self._levels) < length:
            self._levels.append(self._select(self._generate(len(self._levels) + 1), len(self._levels) + 1))
        return self._levels[length - 1]

    def pool(self, length: int) -> Pool:
        """Of all that the table holds, after growing it to the length."""
        self.level(length)
        if self._pool is None or len(self._pool.ends) <= len(self._levels):
            self._pool = Pool(self.layer, [level.block for level in self._levels])
            self.tables.bytes += 2 * self._pool.extensions.nbytes
        return self._pool

    def _generate(self, length: int) -> Blocks:
        layer, width, language = self.layer, self.width, self.layer.layers.language
        if length == 1:
            yield from generate.named_classes(layer)
            return
        if self.tables.bytes > MEMORY:
            yield PRUNED
            return
        pruned = False

        def usable(table: Table, size: int, twins: bool = False) -> Block:
            nonlocal pruned
            level = table.level(size)
            pruned |= not level.complete
            return level.block if twins else level.block.first(level.distinct)

        if "not" in language:
            yield generate.negated(usable(self, length - 1), self._everyone)
        for relation in (
            [*layer.steps.values(), *(layer.attributes.values() if length == 3 else ())] if length > 2 else ()
        ):
            if relation.support < width.support:
                pruned = True
            elif isinstance(relation, Attribute):
                yield from generate.data_restrictions(relation, width)
            else:
                inner = length - 1 - role_length(relation.role)
                if inner == 1 and "value" in language:
                    yield from generate.individual_values(relation, width)
                if inner >= 1 and ("some" in language or "only" in language):
                    yield from generate.quantified(
                        relation, usable(self.tables.of(relation.child), inner, length <= TWIN_LENGTH)
                    )
                if inner >= 2 and relation.countable and ("min" in language or "max" in language):
                    yield from generate.counted(relation, usable(self.tables.of(relation.child), inner - 1), width)
        for left in range(1, (length + 1) // 2) if "and" in language or "or" in language else ():
            first, second = usable(self, left), usable(self, length - 1 - left)
            if len(first.bits) and len(second.bits):
                yield from generate.combined(layer, first, second, width)
        if pruned:
            yield PRUNED

    def _select(self, generated: Blocks, length: int) -> Level:
        examined = whole = True
        blocks: list[Block] = []
        held = 0
        for block in generated:
            if not isinstance(block, Block):
                examined = False
            elif len(block.bits):
                self.tables.spend(block)
                blocks.append(block)
                held += block.extensions.size + 4 * len(block.bits)
                if held > CELLS // 2:
                    merged, _, all_kept = self._best(blocks, length)
                    blocks, held, whole = [merged], 0, whole and all_kept
        block, distinct, all_kept = self._best(blocks, length)
        self._seen = np.sort(np.concatenate((self._seen, _keys(block.first(distinct)))))
        self.tables.bytes += block.extensions.nbytes + 40 * len(block.bits) + 1000 * len(blocks)
        return Level(block, distinct, examined, examined and whole and all_kept)

    def _best(self, blocks: list[Block], length: int) -> tuple[Block, int, bool]:
        """The new extensions of most merit and then some twins; how many are distinct; whether none was dropped."""
        if not blocks:
            return (
                Block(self._everyone[:, None][:, :0], np.zeros(0), np.zeros(0, np.bool_), lambda _: e.NOTHING),
                0,
                True,
            )
        extensions = np.empty((len(self._everyone), sum(len(block.bits) for block in blocks)), np.uint64)
        np.concatenate([block.extensions for block in blocks], axis=1, out=extensions)
        bits = np.concatenate([block.bits for block in blocks])
        shaky = np.concatenate([block.shaky for block in blocks])
        keys = _keys(Block(extensions, bits, shaky, blocks[0].build))
        # One sort of plain integers orders by extension, then by cost, then by position.
        cheapest = np.argsort((bits * 8).astype(np.int16), kind="stable")
        packed = np.sort((keys[cheapest] & ~_POSITION) | np.arange(len(keys), dtype=np.uint64))
        order = cheapest[(packed & _POSITION).astype(np.int64)]
        keys = keys[order]
        opens = np.concatenate(([True], keys[1:] != keys[:-1]))
        new = opens.copy()
        if len(self._seen):
            firsts = keys[opens]
            new[opens] = self._seen[np.minimum(np.searchsorted(self._seen, firsts), len(self._seen) - 1)] != firsts
        chosen = self._by_merit(np.sort(order[new]), extensions, bits)
        distinct = len(chosen)
        if length <= TWIN_LENGTH and length % 2:
            places = np.arange(len(keys))
            place_in_group = places - np.maximum.accumulate(np.where(opens, places, 0))
            twins = np.sort(order[~new & ((place_in_group < TWINS) | (length == 1))])
            twins = twins[extensions[:, twins].any(axis=0)]
            chosen = np.concatenate((chosen, self._by_merit(twins, extensions, bits)))
        starts = np.cumsum([0, *(len(block.bits) for block in blocks)])
        origins = np.searchsorted(starts, chosen, side="right") - 1
        build = _builder([block.build for block in blocks], origins, chosen - starts[origins])
        return (
            Block(extensions.take(chosen, axis=1), bits[chosen], shaky[chosen], build),
            distinct,
            distinct == int(new.sum()),
        )

    def _by_merit(self, which: Ints, extensions: Bits, bits: Floats) -> Ints:
        """Cheap expressions first, and those that tell the positives' side of the layer from the negatives'."""
        if len(which) < 16:
            return which
        positive, negative, sizes = self._sides
        some = extensions.take(which, axis=1)
        shares = count_in(some, positive) / sizes[0], count_in(some, negative) / sizes[1]
        mean = (shares[0] + shares[1]) / 2
        contrast = (shares[0] - shares[1]) ** 2 / (4 * mean * (1 - mean) + 1e-9)
        # Among many examples, even a slight contrast is worth more than a cheap name.
        evidence = 0 if self.layer.depth else self.layer.size / 100
        cost = bits[which] - max(_CONTRAST_BITS, evidence) * contrast
        if self.layer.depth == 0:
            cost[(shares[0] == 1) & (shares[1] == 0)] -= 1e6
        if len(which) > self._keep:
            threshold = np.partition(cost, self._keep)[self._keep]
            which, cost = which[cost <= threshold], cost[cost <= threshold]
        return which[np.argsort(cost, kind="stable")[: self._keep]]

    @cached_property
    def _sides(self) -> tuple[Bits, Bits, tuple[int, int]]:
        layer = self.layer
        lean = layer.positive / max(1, layer.positive.sum()) - layer.negative / max(1, layer.negative.sum())
        return pack(lean > 0), pack(lean < 0), (max(1, int((lean > 0).sum())), max(1, int((lean < 0).sum())))


_POSITION = np.uint64((1 << 22) - 1)
#: How many bits a perfect contrast between the sides is worth, when expressions compete for a place.
_CONTRAST_BITS = 20


def _keys(block: Block) -> Bits:
    """A shaky expression cannot stand in for a steady one, so the two never share a key."""
    return fingerprints(block.extensions) + block.shaky * np.uint64(0x9E3779B97F4A7C15)


def _builder(
    builders: list[Callable[[int], e.ClassExpression]], origins: Ints, places: Ints
) -> Callable[[int], e.ClassExpression]:
    return lambda at: builders[origins[at]](int(places[at]))
