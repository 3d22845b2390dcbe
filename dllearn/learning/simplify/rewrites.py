"""Simplification. A rule only proposes; a proposal is taken when it is smaller and fits the examples no worse."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

from dllearn.learning.context import Context
from dllearn.learning.kernel.holes import holes, operands_of
from dllearn.learning.ranking.description_length import Candidate
from reasoning.model import expressions as e
from reasoning.model.structure import length, ordered, parts
from reasoning.model.value_sets import union_with_sets

Expressions = Iterator[e.ClassExpression]
Rule = Callable[[e.ClassExpression], Expressions]
#: The largest value set whose values are dropped one by one here, and how many operands of a junction are paired.
_DROPPED, _PAIRED = 8, 16
#: Up to this length the best rewrite is taken, and beyond it the first.
_COMPARED = 30


def pushed_in(operand: e.ClassExpression) -> e.ClassExpression:
    """The complement, with `not` moved one step inwards where there is a dual."""
    match operand:
        case e.ObjectIntersectionOf(operands):
            return e.disjunction(*map(e.negation, operands))
        case e.ObjectUnionOf(operands):
            return e.conjunction(*map(e.negation, operands))
        case e.ObjectSomeValuesFrom(role, filler) if not isinstance(filler, e.ObjectOneOf):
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
    """C ⊓ D ⇝ C, C ⊔ D ⇝ C, ∃r.C ⇝ ∃r.⊤, {a, b} ⇝ {a}, and [≥ a, ≤ b] ⇝ [≥ a]."""
    if isinstance(part, e.Junction):
        join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else e.disjunction
        yield from (join(*part.operands - {operand}) for operand in ordered(part.operands))
    elif isinstance(part, e.ObjectSomeValuesFrom | e.DataSomeValuesFrom) and (values := e.listed_values(part)):
        listed = sorted(values) if 1 < len(values) <= _DROPPED else ()
        yield from (e.with_value_among(part.property, values - {each}) for each in listed)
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
    for first, second in combinations(ordered(part.operands)[:_PAIRED], 2):
        rest = part.operands - {first, second}
        match first, second:
            case _ if e.listed_values(first) or e.listed_values(second):
                if not both and (joined := union_with_sets(first, second)) != e.disjunction(first, second):
                    yield join(*rest, joined)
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


def rewritten(part: e.ClassExpression, rules: tuple[Rule, ...]) -> Expressions:
    """With one rule applied at one place."""
    if isinstance(part, e.Class):
        return
    for rule in rules:
        yield from rule(part)
    for operand in operands_of(part):
        others = rewritten(operand, rules)
        if isinstance(part, e.Junction):
            join = e.conjunction if isinstance(part, e.ObjectIntersectionOf) else e.disjunction
            yield from (join(other, *part.operands - {operand}) for other in others)
        else:
            yield from (
                e.refilled(part, each) if isinstance(part, e.ObjectQuantifier) else e.negation(each) for each in others
            )


def _smaller(candidate: Candidate, context: Context, rules: tuple[Rule, ...]) -> Iterator[Candidate]:
    size = candidate.length, candidate.bits - 1e-6
    for each in rewritten(candidate.expression, rules):
        context.clock.work += 15 + candidate.length
        if context.clock.is_spent:
            return
        if length(each) <= candidate.length:
            other = context.candidate(each)
            is_better = other.score >= candidate.score and (other.length, other.bits) < size
            if is_better and context.is_sound(each) and context.language.can_say(each):
                yield other


def shortcuts(candidate: Candidate, context: Context) -> list[Candidate]:
    """What is smaller by a change in two places at once, which no move of the search makes."""
    return list(_smaller(candidate, context, (merge, move_negation)))


def simplified(candidate: Candidate, context: Context) -> Candidate:
    """When time is up, as far as it has come."""
    while True:
        smaller = _smaller(candidate, context, (drop, merge, move_negation))
        if not (better := list(islice(smaller, None if candidate.length <= _COMPARED else 1))):
            return candidate
        candidate = min(better, key=context.rank)


def without_needless_values(candidate: Candidate, context: Context) -> Candidate:
    """Each value of its large value sets is tried once."""
    large = (each for each in parts(candidate.expression) if len(e.listed_values(each)) > _DROPPED)
    for part in ordered(set(large)):
        hole = next((each for each in holes(candidate.expression, context.root) if each.part == part), None)
        values: frozenset[Any] = e.listed_values(part)
        for value in sorted(values) if hole else ():
            assert hole and isinstance(part, e.ObjectSomeValuesFrom | e.DataSomeValuesFrom)
            if context.clock.is_spent:
                break
            other = context.candidate(hole.rebuild(e.with_value_among(part.property, values - {value})))
            if other.score >= candidate.score:
                candidate, values = other, values - {value}
    return candidate
