"""*Moves*: the edits of one part by which the search refines an expression.

A move puts an expression of a pool in the place of a part, joins it to the part, or changes a quantifier. One that
*looks ahead* first puts one or two restrictions around what it takes from the pool, which crosses a plateau.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from dllearn.learning.kernel.blocks import constants
from dllearn.learning.kernel.compiled import BIT, LANES
from dllearn.learning.kernel.holes import operands_of
from dllearn.learning.kernel.layers import Layer, Step
from dllearn.learning.kernel.lookahead import Lookahead
from dllearn.learning.kernel.pools import Pool, Sized
from dllearn.learning.kernel.quantifiers import Quantifiers, operator_of
from reasoning.model import expressions as e
from reasoning.model.structure import length

#: The bytes that the parts of expressions may take before they are forgotten.
_MEMORY = 32 << 20


class Edit(IntEnum):
    REPLACE = 0
    CONJOIN = 1
    DISJOIN = 2
    REQUANTIFY = 3


#: In a table of moves, the restrictions of one that looks ahead are further digits of its edit, to this base.
WAYS = 64


@dataclass(slots=True)
class Tree:
    """An expression on its layer, with its operands. The *places* of its parts are numbered in prefix order."""

    expression: e.ClassExpression
    layer: Layer
    operands: list["Tree"]
    parts: int
    #: How many times the kernel evaluates its lanes for all moves, and how many links and nodes that takes it over.
    rounds: int
    links: int
    packed: tuple[Any, ...]


class Moves:
    def __init__(self, root: Layer, blocks: Callable[[Layer], Sized], lookahead: Lookahead) -> None:
        """`blocks` gives what a layer's pool is made of."""
        self.root, self._blocks, self.language = root, blocks, root.layers.language
        self._pools: dict[Layer, Pool] = {}
        self._quantifiers: dict[Step, Quantifiers] = {}
        self.lookahead = lookahead
        self._trees: dict[tuple[Layer, e.ClassExpression], Tree] = {}
        self._bytes = 0

    def pool(self, layer: Layer) -> Pool:
        if layer not in self._pools:
            self._pools[layer] = Pool(layer, [(constants(layer), 1), *self._blocks(layer)], has_constants=True)
        return self._pools[layer]

    def quantifiers(self, step: Step) -> Quantifiers:
        if step not in self._quantifiers:
            self._quantifiers[step] = Quantifiers(step)
        return self._quantifiers[step]

    def tree(self, expression: e.ClassExpression, layer: Layer) -> Tree:
        if (found := self._trees.get((layer, expression))) is None:
            if self._bytes > _MEMORY:
                self._trees, self._bytes = {}, 0
            found = self._trees[layer, expression] = self._tree(expression, layer)
            self._bytes += 600 + layer.size
        return found

    def _tree(self, expression: e.ClassExpression, layer: Layer) -> Tree:
        part: Any = expression
        inner, pool, evaluated = operands_of(expression), self.pool(layer), layer.evaluate(expression)
        step = layer.step(part.property) if inner and isinstance(expression, e.ObjectQuantifier) else None
        operands = [self.tree(each, step.child if step else layer) for each in inner]
        parts, rounds = 1, 2 * -(-len(pool) // LANES) + bool(step)
        links = rounds * layer.size
        for each in operands:
            parts, rounds, links = parts + each.parts, rounds + each.rounds, links + each.links
            links += each.rounds * len(step.rows) if step else 0
        operator = operator_of(expression) if inner else (0, -(expression in (e.THING, e.NOTHING)))
        packed = (
            *(*operator, length(expression), round(evaluated.bits * BIT), parts),
            *(evaluated.flags.tobytes(), pool.packed, step and self.quantifiers(step).packed),
            tuple(each.packed for each in operands),
        )
        return Tree(expression, layer, operands, parts, rounds, links, packed)

    def ways(self, tree: Tree) -> tuple[Any, ...]:
        return self.lookahead.packed(tree.layer), *(each for operand in tree.operands for each in self.ways(operand))

    def made(self, tree: Tree, place: int, edit: int, entry: int) -> e.ClassExpression:
        """The result of a move."""
        part: Any = tree.expression
        if place == 0 and edit == Edit.REQUANTIFY:
            return e.refilled(self.quantifiers(tree.layer.step(part.property)).listed[entry], part.filler)
        if place == 0:
            way, edit = divmod(edit, len(Edit))
            other = self._around(tree.layer, way, entry) if way else self.pool(tree.layer).build(entry)
            join = e.conjunction if edit == Edit.CONJOIN else self.language.union
            return other if edit == Edit.REPLACE else join(part, other)
        for operand in tree.operands:
            if place <= operand.parts:
                break
            place -= operand.parts
        inner = self.made(operand, place - 1, edit, entry)
        if isinstance(part, e.Junction):
            join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else self.language.union
            return join(inner, *part.operands - {operand.expression})
        return e.negation(inner) if isinstance(part, e.ObjectComplementOf) else e.refilled(part, inner)

    def _around(self, layer: Layer, way: int, entry: int) -> e.ClassExpression:
        if not way:
            return self.lookahead.pool(layer).build(entry)
        step, restriction = self.lookahead.ways(layer)[way % WAYS - 1]
        return e.refilled(restriction, self._around(step.child, way // WAYS, entry))
