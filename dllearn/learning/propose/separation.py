"""Building an expression that holds of some nodes and not of others, or showing that the language has none.

This is the simulation game. To tell x from y by `r some C`, C has to tell one successor of x from all those of y; and
likewise for each other constructor. Where the game cannot be won, y simulates x: whatever holds of x holds of y.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

import numpy as np

from dllearn.learning.kernel.bisimulation import colours
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Layer, Step
from dllearn.learning.propose.separating_atoms import entries, narrowest_atom
from dllearn.learning.propose.vertex_cover import least_cover
from reasoning.model import expressions as e
from reasoning.world.bitsets import Ints

#: Nodes of one layer, ascending, and no two of them bisimilar.
Nodes = tuple[int, ...]
Found = e.ClassExpression | None
#: The layer, the nodes to be covered, those not to be, and whether the expression will be negated or counted.
_Goal = tuple[Layer, Nodes, Nodes, bool]
#: How many restrictions may stand inside each other.
DEEPEST = 64


class TooDeepError(Exception):
    """The nodes are alike as far as an expression can be nested, and may differ beyond."""


class Separation:
    def __init__(self, root: Layer, clock: Clock) -> None:
        self.root, self._clock, self._language = root, clock, root.layers.language
        self._colours = colours(root, clock)
        self._representatives: dict[Layer, Ints] = {}
        self._found: dict[_Goal, Found] = {}
        self._atoms: dict[_Goal, Found] = {}
        #: The goals that have failed in this round, each with the depth that it had.
        self._failed: dict[_Goal, int] = {}

    def representatives(self, layer: Layer) -> Ints:
        """For each node, the first that is bisimilar."""
        if layer not in self._representatives:
            _, firsts, which = np.unique(self._colours[layer.nodes], return_index=True, return_inverse=True)
            self._representatives[layer] = firsts[which]
        return self._representatives[layer]

    def between(self, inside: Sequence[int] | Ints, outside: Sequence[int] | Ints) -> Found:
        """For examples, by their numbers."""
        standing = self.representatives(self.root)
        one, other = (tuple(np.unique(standing[np.array(side, np.int64)]).tolist()) for side in (inside, outside))
        return self._piecewise(self.root, one, other, self._shallowest)

    def _shallowest(self, inside: Nodes, outside: Nodes) -> Found:
        """A round in which nothing is won, and nothing is left untried for lack of depth, shows that all fails."""
        for depth in range(DEEPEST + 1):
            self._failed, known = {}, len(self._found)
            if (found := self._won(self.root, False, depth, inside, outside)) is not None:
                return found
            if len(self._found) == known and all(self._failed.values()):
                self._found |= dict.fromkeys(self._failed)
                return None
        raise TooDeepError

    def _piecewise(self, layer: Layer, inside: Nodes, outside: Nodes, solve: Callable[[Nodes, Nodes], Found]) -> Found:
        """With `or` the nodes inside are taken one by one, and with `and` those outside."""
        if not (inside and outside):
            return e.NOTHING if outside else e.THING
        if not set(inside).isdisjoint(outside):
            return None
        by_or = len(inside) > 1 and "or" in self._language
        if not by_or and not (len(outside) > 1 and "and" in self._language):
            return solve(inside, outside)
        pieces, left = [], np.array(inside if by_or else outside)
        while len(left):
            first = (int(left[0]),)
            one, other = (first, outside) if by_or else (inside, first)
            if (piece := self._piecewise(layer, one, other, solve)) is None:
                return None
            self._clock.tick(20 + 0.05 * (len(inside) + len(outside)))
            pieces.append(piece)
            left = left[layer.evaluate(piece).flags[left] != by_or]
        return self._language.union(*pieces) if by_or else e.conjunction(*pieces)

    def _solved(self, layer: Layer, steady: bool, depth: int, inside: Nodes, outside: Nodes) -> Found:
        self._clock.tick(4)
        return self._piecewise(layer, inside, outside, partial(self._won, layer, steady, depth))

    def _won(self, layer: Layer, steady: bool, depth: int, inside: Nodes, outside: Nodes) -> Found:
        """By an expression that is no junction, with restrictions nested so deep at most."""
        goal = layer, inside, outside, steady and layer.layers.world.coverage is not None
        if goal in self._found or self._failed.get(goal, -1) >= depth:
            return self._found.get(goal)
        self._failed[goal] = depth
        self._clock.tick(20 + 10 * len(layer.steps))
        if (found := next(filter(None, self._tries(goal, depth)), None)) is not None:
            self._found[goal] = found
            self._failed.pop(goal, None)
        return found

    def _atom(self, goal: _Goal) -> Found:
        if goal not in self._atoms:
            layer = goal[0]
            self._clock.tick(
                150 + len(layer.classes) + 60 * len(layer.steps) + 120 * len(layer.attributes) + layer.size / 10
            )
            self._atoms[goal] = narrowest_atom(*goal)
        return self._atoms[goal]

    def _tries(self, goal: _Goal, depth: int) -> Iterator[Found]:
        layer, inside, outside, steady = goal
        may_negate, are_many = "not" in self._language, len(inside) + len(outside) > 2
        yield self._atom(goal)
        if may_negate and (atom := self._atom((layer, outside, inside, layer.layers.world.coverage is not None))):
            yield e.negation(atom)

        def negated() -> Found:
            found = self._solved(layer, True, depth, outside, inside) if may_negate and depth else None
            return found and e.negation(found)

        if are_many:  # With `not`, either connective does for the other.
            yield negated()
        steps = [each for each in layer.steps.values() if depth and (each.solid or not steady)]
        for step in steps:
            yield from self._quantified(step, steady, depth - 1, inside, outside)
        for step in (each for each in steps if each.countable):
            if "min" in self._language and (enough := self._enough(step, depth - 1, inside, outside)):
                yield e.ObjectMinCardinality(enough[0], step.role, enough[1])
            if "max" in self._language and (enough := self._enough(step, depth - 1, outside, inside)):
                yield e.ObjectMaxCardinality(enough[0] - 1, step.role, enough[1])
        if not are_many:
            yield negated()

    def _successors(self, step: Step, nodes: Nodes) -> list[list[int]]:
        standing = self.representatives(step.child)
        return [sorted(standing[step.columns[entries(step, each)]].tolist()) for each in nodes]

    def _quantified(self, step: Step, steady: bool, depth: int, inside: Nodes, outside: Nodes) -> Iterator[Found]:
        for kind, word, choosing, given in (
            (e.ObjectSomeValuesFrom, "some", inside, outside),
            (e.ObjectAllValuesFrom, "only", outside, inside),
        ):
            is_some = word == "some"
            if word not in self._language.constructors or not (is_some or step.solid):
                continue
            if not all(step.degree[each] for each in choosing):
                continue
            all_of = tuple(sorted({each for own in self._successors(step, given) for each in own}))
            options = [sorted(set(own) - set(all_of)) for own in self._successors(step, choosing)]
            for chosen in _choices(options, [1] * len(options)):
                sides = (chosen, all_of) if is_some else (all_of, chosen)
                if filler := self._solved(step.child, steady or not is_some, depth, *sides):
                    yield kind(step.role, filler)

    def _enough(self, step: Step, depth: int, many: Nodes, few: Nodes) -> tuple[int, e.ClassExpression] | None:
        """A number and a filler, such that some nodes have as many successors in it, and the others have fewer."""
        own, others = self._successors(step, many), self._successors(step, few)
        solved = partial(self._solved, step.child, True, depth)
        if (fewest := min(map(len, own))) > (most := max(map(len, others))):
            return most + 1, e.THING
        if len(many) == len(few) == 1 and "and" in self._language and "or" in self._language:
            # By Hall's theorem: unless each successor can be matched with another's that it cannot be told from.
            left, right = Counter(own[0]), Counter(others[0])
            cover = least_cover(left, right, [(x, y) for x in left for y in right if not solved((x,), (y,))])
            inside, outside = (
                tuple(each for each in side if each not in out) for side, out in zip((left, right), cover, strict=True)
            )
            number = sum(right[each] for each in cover[1]) + 1
            filler = solved(inside, outside) if sum(left[each] for each in inside) >= number else None
            return (number, filler) if filler else None
        for number in range(1, fewest + 1):
            for inside in _choices(own, [number] * len(own)):
                for outside in _choices(others, [max(0, len(each) - number + 1) for each in others]):
                    if filler := solved(inside, outside):
                        return number, filler
        return None


def _choices(options: list[list[int]], numbers: list[int]) -> Iterator[Nodes]:
    """Each way to take so many of each list. A node that is there several times is taken as often."""
    if len(options) == 1:
        yield from _takings(list(Counter(options[0]).items()), numbers[0])
    elif all(number == 1 for number in numbers):
        yield from (tuple(sorted(set(each))) for each in product(*options))
    else:  # A product would list all takings first.
        half = len(options) // 2
        for first in _choices(options[:half], numbers[:half]):
            yield from (tuple(sorted({*first, *rest})) for rest in _choices(options[half:], numbers[half:]))


def _takings(counted: list[tuple[int, int]], number: int) -> Iterator[Nodes]:
    left = sum(times for _, times in counted)
    pending: list[tuple[Nodes, int, int, int]] = [((), 0, number, left)] if number <= left else []
    while pending:
        taken, at, wanted, left = pending.pop()
        if wanted <= 0:
            yield taken
        elif wanted <= left:
            node, times = counted[at]
            pending += [(taken, at + 1, wanted, left - times), ((*taken, node), at + 1, wanted - times, left - times)]
