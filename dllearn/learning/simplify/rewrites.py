"""Simplification. A rule only proposes; a proposal is taken when it is smaller and fits the examples no worse."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from dllearn.learning.context import Context
from dllearn.learning.kernel.holes import Hole
from dllearn.learning.language import Language
from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.model.structure import length, ordered

Expressions = Iterator[e.ClassExpression]


def pushed_in(operand: e.ClassExpression) -> e.ClassExpression:
    """The complement, with `not` moved one step inwards where there is a dual."""
    match operand:
        case e.ObjectIntersectionOf(operands):
            return e.disjunction(*map(e.negation, operands))
        case e.ObjectUnionOf(operands):
            return e.conjunction(*map(e.negation, operands))
        case e.ObjectSomeValuesFrom(role, filler):
            return e.ObjectAllValuesFrom(role, e.negation(filler))
        case e.ObjectAllValuesFrom(role, filler):
            return e.ObjectSomeValuesFrom(role, e.negation(filler))
        case e.ObjectMinCardinality(number, role, filler) if number > 0:
            return e.ObjectMaxCardinality(number - 1, role, filler)
        case e.ObjectMaxCardinality(number, role, filler):
            return e.ObjectMinCardinality(number + 1, role, filler) if number else e.ObjectSomeValuesFrom(role, filler)
    return e.negation(operand)


def move_negation(part: e.ClassExpression) -> Expressions:
    """¬∃r.¬C ⇝ ∀r.C, and ¬C ⊓ ¬D ⇝ ¬(C ⊔ D), and their like."""
    if isinstance(part, e.ObjectComplementOf):
        yield pushed_in(part.operand)
    elif isinstance(part, e.Junction):
        yield e.negation(pushed_in(part))


def drop(part: e.ClassExpression) -> Expressions:
    """C ⊓ D ⇝ C, C ⊔ D ⇝ C, ∃r.C ⇝ ∃r.⊤, and [≥ a, ≤ b] ⇝ [≥ a]."""
    if isinstance(part, e.Junction):
        join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else e.disjunction
        yield from (join(*part.operands - {operand}) for operand in ordered(part.operands))
    elif isinstance(part, e.ObjectQuantifier):
        yield e.refilled(part, e.NOTHING if isinstance(part, e.ObjectAllValuesFrom) else e.THING)
    elif isinstance(part, e.DataSomeValuesFrom | e.DataAllValuesFrom) and isinstance(
        part.filler, e.DatatypeRestriction
    ):
        for facet in ordered(part.filler.facets):
            rest = part.filler.facets - {facet}
            yield replace(part, filler=replace(part.filler, facets=rest) if rest else part.filler.datatype)


def merge(part: e.ClassExpression) -> Expressions:
    """∃r.C ⊔ ∃r.D ⇝ ∃r.(C ⊔ D), two bounds ⇝ one range, and (C ⊓ D) ⊔ (C ⊓ E) ⇝ C ⊓ (D ⊔ E)."""
    if not isinstance(part, e.Junction):
        return
    both = isinstance(part, e.ObjectIntersectionOf)
    join, dual = (e.conjunction, e.disjunction) if both else (e.disjunction, e.conjunction)
    for first, second in combinations(ordered(part.operands), 2):
        rest = part.operands - {first, second}
        match first, second:
            case (e.ObjectSomeValuesFrom(r, c), e.ObjectSomeValuesFrom(s, d)) if r == s:
                yield join(*rest, e.ObjectSomeValuesFrom(r, join(c, d)))
            case (e.ObjectAllValuesFrom(r, c), e.ObjectAllValuesFrom(s, d)) if r == s:
                yield join(*rest, e.ObjectAllValuesFrom(r, join(c, d)))
            case (
                e.DataSomeValuesFrom(p, e.DatatypeRestriction() as one),
                e.DataSomeValuesFrom(q, e.DatatypeRestriction() as other),
            ):
                facets = one.facets | other.facets
                if both and (p, one.datatype) == (q, other.datatype) and len({f.facet for f in facets}) == len(facets):
                    yield join(*rest, e.DataSomeValuesFrom(p, replace(one, facets=facets)))
        left, right = (each.operands if isinstance(each, e.Junction) else frozenset({each}) for each in (first, second))
        if shared := left & right:
            yield join(*rest, dual(*shared, join(dual(*left - shared), dual(*right - shared))))


def rewritten(part: e.ClassExpression) -> Expressions:
    """With one rule applied at one place."""
    if isinstance(part, e.Class):
        return
    for rule in (drop, merge, move_negation):
        yield from rule(part)
    if isinstance(part, e.Junction):
        join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else e.disjunction
        for operand in ordered(part.operands):
            yield from (join(other, *part.operands - {operand}) for other in rewritten(operand))
    elif isinstance(part, e.ObjectComplementOf):
        yield from map(e.negation, rewritten(part.operand))
    elif isinstance(part, e.ObjectQuantifier):
        yield from (e.refilled(part, other) for other in rewritten(part.filler))


def simplified(candidate: Candidate, context: Context) -> Candidate:
    """When time is up, as far as it has come."""
    while not context.clock.is_up:
        proposals = dict.fromkeys(rewritten(candidate.expression))
        short = [context.candidate(each) for each in proposals if length(each) <= candidate.length]
        size, language = (candidate.length, candidate.bits - 1e-6), context.language
        better = [other for other in short if other.score >= candidate.score and (other.length, other.bits) < size]
        better = [
            other for other in better if context.is_sound(other.expression) and language.can_say(other.expression)
        ]
        if not better:
            break
        candidate = min(better, key=context.rank)
    return candidate


def requantified(hole: Hole, language: Language) -> Expressions:
    """The same filler under a neighbouring quantifier or number."""
    part = hole.part
    if not isinstance(part, e.ObjectQuantifier):
        return
    role, filler = part.property, part.filler
    if "some" in language:
        yield e.ObjectSomeValuesFrom(role, filler)
    if "only" in language:
        yield e.ObjectAllValuesFrom(role, filler)
    number = part.cardinality if isinstance(part, e.ObjectCardinality) else 1
    if isinstance(part, e.ObjectMaxCardinality):
        yield from (e.ObjectMaxCardinality(n, role, filler) for n in (number - 1, number + 1) if n >= 0)
    elif "min" in language:
        yield from (e.ObjectMinCardinality(n, role, filler) for n in (number - 1, number + 1) if n >= 2)
