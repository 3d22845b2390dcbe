"""Answers that say the same. Having as many instances is not enough: they have to be the same ones."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache

from dllearn.graph.protocol import Count, Expressions
from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.model.structure import names_in
from reasoning.world.schema import Schema
from reasoning.world.subsumption import subsumes
from reasoning.world.world import World

Counter = Callable[[Expressions], list[Count]]
Mark = Callable[[e.ClassExpression], Hashable]


def with_their_twins(
    ranked: Expressions, wanted: int, mark: Mark, world: World, count: Counter | None, kind: Mark = lambda each: each
) -> dict[e.ClassExpression, list[e.ClassExpression]]:
    """The first few that have other instances than all before them, each with the later ones that have the same.

    One of an earlier one's `kind` is passed over. Two with the same `mark` have as many instances. They have the same
    ones if one implies the other, or else if their conjunction has as many too. Without `count`, the mark settles it.
    """
    marks, is_same = cache(mark), dict[tuple[e.ClassExpression, e.ClassExpression], bool]()

    def is_settled(one: e.ClassExpression, other: e.ClassExpression) -> bool:
        return (one, other) in is_same or subsumes(one, other, world) or subsumes(other, one, world)

    while True:
        kept, kinds, doubtful = dict[e.ClassExpression, list[e.ClassExpression]](), set[Hashable](), []
        for each in ranked:
            if kind(each) in kinds:
                continue
            if twins := [one for one in kept if marks(one) == marks(each) and is_same.get((one, each), True)]:
                kept[twins[0]].append(each)
                if count and not is_settled(twins[0], each):
                    doubtful.append((twins[0], each))
            elif len(kept) < wanted:
                kept[each] = []
                kinds.add(kind(each))
        if not doubtful or not count:
            return kept
        alone, together = count([one for one, _ in doubtful]), count([e.conjunction(*pair) for pair in doubtful])
        is_same |= {pair: n.is_exact and n == both for pair, n, both in zip(doubtful, alone, together, strict=True)}


def without_wider_twins(ranked: list[Candidate], schema: Schema) -> list[Candidate]:
    """Without those that only have a superclass or a superproperty in place of another's name, to no effect."""
    groups: dict[object, list[set[str]]] = defaultdict(list)
    entries = []
    for each in ranked:
        names = names_in(each.expression)
        above = schema.classes.ancestors(*names) | schema.properties.ancestors(*names)
        (group := groups[each.extension, each.length, len(names)]).append(above)
        entries.append((each, above, group))
    return [each for each, above, group in entries if not any(above < other for other in group)]
