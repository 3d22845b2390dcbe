"""For moves that look ahead: the restrictions that they put around a filling, and the fillings.

Where neither `r only X` nor its like tells anything for a short X, `r only (s only X)` still may. A table has too few
places for all such chains, so they are tried one by one, each with a whole pool.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np

from dllearn.learning.kernel.blocks import Block
from dllearn.learning.kernel.compiled import BIT
from dllearn.learning.kernel.layers import Layer, Step, quantifier_bits
from dllearn.learning.kernel.pools import Pool
from dllearn.learning.kernel.quantifiers import operator_of, restrictions_over
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.ranking.weights import BITS
from reasoning.model import expressions as e
from reasoning.model.structure import length
from reasoning.world.bitsets import Ints

#: How many restrictions are put around a filling, and among how many each is chosen.
LOOKAHEAD, _CHOICE = 2, 16
#: The length up to which fillings come from the tables.
_LISTED = 3
#: Beyond those, so many classes of a layer are combined, so many at a time.
_CLASSES, _COMBINED = 6, (2, 3, 4)


class Lookahead:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._pools: dict[Layer, Pool] = {}
        self._ways: dict[Layer, list[tuple[Step, e.ObjectQuantifier]]] = {}
        self._packed: dict[tuple[Layer, int], tuple[Any, ...]] = {}

    def pool(self, layer: Layer) -> Pool:
        if layer not in self._pools:
            self._pools[layer] = Pool(layer, [*self._tables.of(layer).blocks(_LISTED), *_class_patterns(layer)])
            self._tables.clock.tick(1500)
        return self._pools[layer]

    def ways(self, layer: Layer) -> list[tuple[Step, e.ObjectQuantifier]]:
        """`some`, `only`, `min 2` and `max 1`, over the steps that bear on the most examples, forwards first."""
        if layer not in self._ways:
            steps = sorted(
                layer.steps.values(), key=lambda each: (isinstance(each.role, e.ObjectInverseOf), -each.support)
            )
            self._ways[layer] = [
                (step, each) for step in steps[:_CHOICE] for each in restrictions_over(step, 2) if _is_plain(each)
            ][:_CHOICE]
        return self._ways[layer]

    def packed(self, layer: Layer, depth: int = LOOKAHEAD) -> tuple[Any, ...]:
        if (layer, depth) not in self._packed:
            self._packed[layer, depth] = tuple(
                (
                    *(*operator_of(each), length(each) - 1, round((quantifier_bits(each) + step.bits) * BIT)),
                    *(step.packed, self.pool(step.child).packed, self.packed(step.child, depth - 1)),
                )
                for step, each in (self.ways(layer) if depth else ())
            )
        return self._packed[layer, depth]


def _is_plain(restriction: e.ObjectQuantifier) -> bool:
    return getattr(restriction, "cardinality", 0) <= 1 + isinstance(restriction, e.ObjectMinCardinality)


def _class_patterns(layer: Layer) -> Iterator[tuple[Block, Ints]]:
    """`A and B and not (C or D)` and its complement, for the classes that divide the layer most evenly."""
    language = layer.layers.language
    if layer.classes_shaky or not all(each in language for each in ("and", "or", "not")):
        return
    unevenness = {each: abs(2 * int(np.bitwise_count(own).sum()) - layer.size) for each, own in layer.classes.items()}
    names = sorted((each for each in unevenness if unevenness[each] < layer.size), key=unevenness.__getitem__)[
        :_CLASSES
    ]
    members, everyone = np.array([layer.classes[each] for each in names]).T, layer.everyone[:, None]
    for size in (each for each in _COMBINED if each <= len(names)):
        chosen = np.repeat(list(combinations(range(len(names)), size)), 2**size, axis=0)
        negated = np.tile(list(product((False, True), repeat=size)), (len(chosen) // 2**size, 1))
        extensions = np.bitwise_and.reduce(members[:, chosen] ^ (everyone[:, :, None] * negated), axis=2)
        occurring = np.sort(np.unique(extensions, axis=1, return_index=True)[1])
        extensions, chosen, negated = extensions[:, occurring], chosen[occurring], negated[occurring]
        for both, inside, (outer, inner) in ((True, negated, ("and", "or")), (False, ~negated, ("or", "and"))):
            grouped = inside.sum(axis=1)
            within = np.maximum(0, grouped - 1)
            bits = (
                size * layer.class_bits
                + BITS["not"] * (grouped > 0)
                + BITS[inner] * within
                + BITS[outer] * (size - 1 - within)
            )
            build = partial(_pattern, names, chosen, inside, both)
            yield (
                Block(extensions if both else extensions ^ everyone, bits, bits < 0, build),
                2 * size - 1 + (grouped > 0),
            )


def _pattern(names: list[e.Class], chosen: Ints, negated: Any, both: bool, at: int) -> e.ClassExpression:
    outer, inner = (e.conjunction, e.disjunction) if both else (e.disjunction, e.conjunction)
    plain, grouped = ([names[each] for each in chosen[at][side]] for side in (~negated[at], negated[at]))
    return outer(*plain, e.negation(inner(*grouped)))
