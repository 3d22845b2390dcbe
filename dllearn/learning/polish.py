"""Finishing a candidate: thresholds to the middle of their gaps, and rivals that fit the examples as well."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dllearn.learning.context import Context
from dllearn.learning.holes import Hole, fill, holes
from dllearn.learning.scoring import Candidate
from dllearn.learning.tables import Tables
from dllearn.learning.thresholds import Scale
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import value_of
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
    scale = Scale(hole.layer.attribute(part.property), kind_of(filler.datatype))

    def moved(first: int, last: int) -> Candidate:
        facets = filler.facets - {facet} | {scale.facet(first, last, lower)}
        return context.candidate(hole.rebuild(replace(part, filler=e.DatatypeRestriction(scale.datatype, facets))))

    def farthest(same: int, beyond: int) -> int:
        while abs(beyond - same) > 1:
            middle = (same + beyond) // 2
            same, beyond = (
                (middle, beyond) if moved(middle, middle).extension == candidate.extension else (same, middle)
            )
        return same

    cut = scale.cut_at(bound.key, lower)
    if not 0 < cut < scale.size:
        return candidate
    result = moved(farthest(cut, 0), farthest(cut, scale.size))
    return result if result.extension == candidate.extension else candidate


def _most_specific(fillings: list[e.ClassExpression], hierarchy: Hierarchy) -> list[e.ClassExpression]:
    """Without the classes that have a subclass among them."""
    above = {each.iri: hierarchy.ancestors(each.iri) for each in fillings if isinstance(each, e.Class)}
    wider = {name for own, names in above.items() for name in names if name in above and own not in above[name]}
    return [each for each in fillings if not (isinstance(each, e.Class) and each.iri in wider)]


def rivals(candidate: Candidate, context: Context, tables: Tables, additions: bool) -> Iterator[Candidate]:
    """Expressions that cover the same examples: with a short part exchanged or, if asked, a class or a value added."""
    for place in holes(candidate.expression, context.root):
        openings = [(place, max(1, length(place.part)), False)] if length(place.part) <= 5 else []
        if (
            additions
            and "and" in context.language
            and place.within is None
            and not place.strict
            and place.part != e.THING
        ):
            openings.append((place.joined(both=True), 3 if place.outer is None else 1, True))
        for hole, longest, added in openings:
            pool = tables.of(hole.layer).pool(longest)
            count = pool.up_to(longest)
            covered, wrong = fill(hole, pool, count, context.positives)
            same = np.flatnonzero((covered == candidate.covered) & (wrong == candidate.wrong))
            fillings = [pool.build(at) for at in same[np.argsort(pool.bits[same], kind="stable")][:40].tolist()]
            if not hole.strict:
                fillings = _most_specific(fillings, context.problem.world.schema.classes)
            for filling in [each for each in fillings if not added or isinstance(each, e.Class | e.ObjectHasValue)][:6]:
                rival = context.candidate(hole.rebuild(filling))
                if rival.extension == candidate.extension and context.is_sound(rival.expression):
                    yield rival
