"""Finishing a candidate: thresholds to the middle of their gaps, and rivals that fit the examples as well."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.kernel.holes import Hole, fill, holes
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.kernel.thresholds import scale_of
from dllearn.learning.language import boundable, round_bounds
from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMBER, value_of
from reasoning.model.ranges import kind_of
from reasoning.model.structure import length, ordered, parts
from reasoning.world.hierarchy import Hierarchy


def centred(candidate: Candidate, context: Context) -> Candidate:
    """The search cuts between neighbouring values, but only those values count that the rest of the expression lets
    in.
    """
    for number in range(sum(isinstance(part, e.FacetRestriction) for part in parts(candidate.expression))):
        bounds = list(_bounds(candidate, context))
        if number < len(bounds) and not context.clock.is_up:
            candidate = _centre(candidate, context, *bounds[number])
    return candidate


def _bounds(candidate: Candidate, context: Context) -> Iterator[tuple[Hole, e.FacetRestriction]]:
    for hole in holes(candidate.expression, context.root):
        if isinstance(hole.part, e.DataQuantifier) and isinstance(hole.part.filler, e.DatatypeRestriction):
            yield from ((hole, facet) for facet in ordered(hole.part.filler.facets))


def _centre(candidate: Candidate, context: Context, hole: Hole, facet: e.FacetRestriction) -> Candidate:
    part, bound, lower = hole.part, value_of(facet.value), facet.facet == v.MIN_INCLUSIVE
    assert isinstance(part, e.DataQuantifier) and isinstance(part.filler, e.DatatypeRestriction) and bound
    filler = part.filler
    scale = scale_of(hole.layer.attribute(part.property), kind_of(filler.datatype))

    def moved(first: int, last: int) -> Candidate:
        facets = filler.facets - {facet} | {scale.facet(first, last, lower)}
        return context.candidate(hole.rebuild(replace(part, filler=e.DatatypeRestriction(scale.datatype, facets))))

    def farthest(same: int, beyond: int) -> int:
        """Most gaps are narrow, so the steps begin small."""
        stride = 1
        while (gap := abs(beyond - same)) > 1:
            middle, stride = same + min(stride, gap // 2) * (1 if beyond > same else -1), 3 * stride
            same, beyond = (
                (middle, beyond) if moved(middle, middle).extension == candidate.extension else (same, middle)
            )
        return same

    cut = scale.cut_at(bound.key, lower)
    if not 0 < cut < scale.size:
        return candidate
    result = moved(farthest(cut, 0), farthest(cut, scale.size))
    return result if result.extension == candidate.extension and context.is_sound(result.expression) else candidate


def _most_specific(fillings: list[e.ClassExpression], hierarchy: Hierarchy) -> list[e.ClassExpression]:
    """Without the classes that have a subclass among them."""
    above = {each.iri: hierarchy.near_ancestors(each.iri) for each in fillings if isinstance(each, e.Class)}
    wider = {name for own, names in above.items() for name in names if name in above and own not in above[name]}
    return [each for each in fillings if not (isinstance(each, e.Class) and each.iri in wider)]


def rivals(candidate: Candidate, context: Context, tables: Tables) -> Iterator[Candidate]:
    """Expressions that cover the same examples, with a short part exchanged."""
    for hole in holes(candidate.expression, context.root):
        if (size := length(hole.part)) <= 5:
            longest = 3 if size == 2 else size  # What `not A` says of the examples, a restriction may say too.
            yield from _alike(
                candidate, context, map(hole.rebuild, _fillings(candidate, context, tables, hole, longest)[:6])
            )


def narrowings(candidate: Candidate, context: Context, tables: Tables) -> Iterator[Candidate]:
    """Expressions that cover the same examples and say more: a class or a value added, or a bound on a number."""
    for place in holes(candidate.expression, context.root):
        part = place.part
        others: list[e.ClassExpression] = []
        if place.strict:
            continue
        if isinstance(part, e.DataSomeValuesFrom) and isinstance(part.filler, e.Datatype):
            others += map(place.rebuild, _bounded(part, place))
        if place.within is None and ("and" in context.language or part == e.THING):
            hole = place.joined(both=True)
            fillings = _fillings(candidate, context, tables, hole, 3 if place.outer is None else 1)
            others += [hole.rebuild(each) for each in fillings if isinstance(each, e.Class | e.ObjectHasValue)][:6]
        yield from _alike(candidate, context, others)


def _bounded(part: e.DataSomeValuesFrom, hole: Hole) -> Iterator[e.ClassExpression]:
    """With the round number next below the positives' values, or next above."""
    attribute, datatype = hole.layer.attribute(part.property), part.filler
    assert isinstance(datatype, e.Datatype)
    at_positives = attribute.columns[hole.layer.positive[attribute.rows] > 0].tolist()
    if kind_of(datatype) == NUMBER and (numbers := boundable(attribute.values[at] for at in at_positives)):
        yield from round_bounds(part.property, datatype, min(numbers), max(numbers))


def _fillings(
    candidate: Candidate, context: Context, tables: Tables, hole: Hole, longest: int
) -> list[e.ClassExpression]:
    """Those that leave the score as it is, cheapest first."""
    pool = tables.of(hole.layer).pool(longest)
    covered, wrong = fill(hole, pool, pool.up_to(longest), context.positives)
    same = np.flatnonzero((covered == candidate.covered) & (wrong == candidate.wrong))
    found = [pool.build(at) for at in same[np.argsort(pool.bits[same], kind="stable")][:40].tolist()]
    return found if hole.strict else _most_specific(found, context.problem.world.schema.classes)


def _alike(candidate: Candidate, context: Context, others: Iterable[e.ClassExpression]) -> Iterator[Candidate]:
    for other in map(context.candidate, others):
        if other != candidate and other.extension == candidate.extension and context.is_sound(other.expression):
            yield other
