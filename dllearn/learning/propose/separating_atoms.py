"""Classes, values and ranges that hold of some nodes of a layer, and not of some others."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from dllearn.learning.kernel.blocks import bare_datatype
from dllearn.learning.kernel.layers import Attribute, Layer, Relation
from dllearn.learning.kernel.thresholds import scale_of
from reasoning.model import expressions as e
from reasoning.model.literals import is_ordered
from reasoning.world.bitsets import Ints

#: Among how many the narrowest is chosen.
_CHOICE = 30


def narrowest_atom(
    layer: Layer, inside: Sequence[int], outside: Sequence[int], steady: bool
) -> e.ClassExpression | None:
    """Of those that the fewest negatives lead to, the one that the most positives do."""
    language, wanted, unwanted = layer.layers.language, np.array(inside), np.array(outside)

    def separates(atom: e.ClassExpression) -> bool:
        flags, _, shaky, sound = layer.evaluate(atom)
        fits = flags[wanted].all() and not flags[unwanted].any()
        return bool(fits and sound and not (shaky and steady) and language.allows(atom))

    def width(atom: e.ClassExpression) -> tuple[float, float]:
        flags = layer.evaluate(atom).flags
        return float(layer.negative[flags].sum()), -float(layer.positive[flags].sum())

    return min(islice(filter(separates, _atoms(layer, inside, outside)), _CHOICE), key=width, default=None)


def entries(relation: Relation, node: int) -> slice:
    """Where the node's values are among the relation's."""
    return slice(*relation.rows.searchsorted((node, node + 1)).tolist())


def _atoms(layer: Layer, inside: Sequence[int], outside: Sequence[int]) -> Iterator[e.ClassExpression]:
    """They include every extension that could do."""
    one, other = inside[0], outside[0]
    for named, members in layer.classes.items():
        if int(members[one >> 6]) >> (one & 63) & ~(int(members[other >> 6]) >> (other & 63)) & 1:
            yield named
    steps = layer.steps.values() if "value" in layer.layers.language else ()
    for relation in (*layer.attributes.values(), *steps):
        if relation.degree[one]:
            own, others = (set(relation.targets[entries(relation, each)].tolist()) for each in (one, other))
            yield from map(relation.having, sorted(own - others))
    for attribute in layer.attributes.values():
        if attribute.degree[one] or attribute.degree[other]:
            yield from _ranges(attribute, inside, outside)


def _ranges(attribute: Attribute, inside: Sequence[int], outside: Sequence[int]) -> Iterator[e.ClassExpression]:
    def columns(nodes: Sequence[int]) -> Ints:
        return np.concatenate([attribute.columns[entries(attribute, each)] for each in nodes])

    first, wanted, unwanted, prop = columns(inside[:1]), columns(inside), columns(outside), attribute.property
    has_bare = attribute.parent.layers.language.has_bare_data
    for kind in attribute.kinds:
        if not is_ordered(kind):
            if has_bare and (datatype := bare_datatype(kind)):
                yield from (e.DataSomeValuesFrom(prop, datatype), e.DataAllValuesFrom(prop, datatype))
            continue
        scale = scale_of(attribute, kind)
        walls = np.unique(np.concatenate(([-1, scale.size], scale.ranks[unwanted])))
        gaps = np.unique(walls.searchsorted(np.setdiff1d(scale.ranks[first], walls)))
        spans: list[tuple[type[e.DataSomeValuesFrom | e.DataAllValuesFrom], int, int]] = [
            (e.DataSomeValuesFrom, int(walls[at - 1]) + 1, int(walls[at])) for at in gaps.tolist()
        ]
        ranks = np.sort(scale.ranks[wanted]).tolist()
        # Whoever has no value at all meets any `only`, and then one value is left in the range.
        hulls = (
            [(ranks[0], ranks[-1] + 1)]
            if ranks
            else [(at, at + 1) for at in range(min(scale.size, 2 * len(outside) + 1))]
        )
        spans += [(e.DataAllValuesFrom, start, end) for start, end in hulls if start >= 0]
        for quantifier, start, end in spans:
            for span in dict.fromkeys(((start, scale.size), (0, end), (start, end))):
                if has_bare or span != (0, scale.size):
                    yield quantifier(prop, scale.between(*span))
