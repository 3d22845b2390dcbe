"""Answers that say the same. Having as many instances is not enough: they have to be the same ones."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cache

from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.model.structure import names_in
from reasoning.world.schema import Schema
from reasoning.world.subsumption import subsumes
from reasoning.world.world import World

#: Gives the number of instances that each expression has, or None where that is not known.
Counter = Callable[[Sequence[e.ClassExpression]], list[int | None]]


def without_twins(
    ranked: Sequence[e.ClassExpression],
    wanted: int,
    mark: Callable[[e.ClassExpression], Hashable],
    world: World,
    count: Counter | None,
) -> list[e.ClassExpression]:
    """The first few, passing over those that have the same instances as an earlier one.

    Two with the same `mark` have as many instances. They have the same ones if one implies the other, or else if their
    conjunction has as many too. Without `count`, the mark settles it.
    """
    marks, is_same = cache(mark), dict[tuple[e.ClassExpression, e.ClassExpression], bool]()
    while True:
        kept: list[e.ClassExpression] = []
        doubtful = []
        for each in ranked:
            twins = [one for one in kept if marks(one) == marks(each) and is_same.get((one, each), True)]
            if not twins and len(kept := [*kept, each]) == wanted:
                break
            if twins and not any(
                is_same.get((one, each)) or subsumes(one, each, world) or subsumes(each, one, world) for one in twins
            ):
                doubtful.append((twins[0], each))
        if not doubtful or count is None:
            return kept
        alone, together = count([one for one, _ in doubtful]), count([e.conjunction(*pair) for pair in doubtful])
        is_same |= {
            pair: one is not None and one == both for pair, one, both in zip(doubtful, alone, together, strict=True)
        }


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
