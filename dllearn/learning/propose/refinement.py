"""The downward refinement operator ρ, after Lehmann and Hitzler.

Every refinement is subsumed by what it refines, and from Thing some chain of refinements reaches an equivalent of every
ALCQ expression. Each rule takes an expression, the vocabulary of its layer, and the greatest length wanted.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dllearn.learning.propose.vocabulary import Vocabulary
from dllearn.learning.simplify.rewrites import pushed_in
from reasoning.model import expressions as e
from reasoning.model.structure import length, ordered

Expressions = Iterator[e.ClassExpression]


def refine(expression: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """The refinements up to a length. One may come more than once."""
    return _apply((*RULES, conjoin, split), expression, words, longest)


def _apply(
    rules: tuple[Callable[[e.ClassExpression, Vocabulary, int], Expressions], ...],
    expression: e.ClassExpression,
    words: Vocabulary,
    longest: int,
) -> Expressions:
    for rule in rules if longest > 0 else ():
        for refinement in rule(expression, words, longest):
            words.clock.tick()
            if refinement != expression and length(refinement) <= longest:
                yield refinement


def start(top: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """⊤ ⇝ ⊥, and ⊤ ⇝ M₁ ⊔ … ⊔ Mₙ for the most general expressions Mᵢ."""

    def unions(after: int, room: int) -> Expressions:
        for at in range(after, len(words.most_general)):
            general, size = words.most_general[at]
            if size > room:
                return
            yield general
            if "or" in words.language:
                yield from (e.disjunction(general, rest) for rest in unions(at + 1, room - size - 1))

    if top == e.THING:
        yield e.NOTHING
        yield from unions(0, longest)


def conjoin(part: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """C ⇝ C ⊓ D for D in ρ(⊤)."""
    if "and" in words.language and part not in (e.THING, e.NOTHING):
        yield from (e.conjunction(part, other) for other in start(e.THING, words, longest - length(part) - 1))


def split(part: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """C ⇝ C ⊔ C' for C' in ρ(C). Operands are a set, so this is how C ⊔ C is refined on both sides."""
    if "or" in words.language and part != e.THING:
        for operand in ordered(part.operands) if isinstance(part, e.ObjectUnionOf) else [part]:
            narrower = _apply((*RULES, conjoin), operand, words, longest - length(part) - 1)
            yield from (e.disjunction(part, other) for other in narrower)


def specialise_class(named: e.ClassExpression, words: Vocabulary, _longest: int) -> Expressions:
    """A ⇝ A' for each direct subclass A', and ¬A ⇝ ¬A' for each direct superclass."""
    match named:
        case e.Class():
            yield from words.narrower(named)
        case e.ObjectComplementOf(e.Class() as negated):
            yield from map(e.ObjectComplementOf, words.broader(negated))


def refine_operand(junction: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """C ⊓ D ⇝ C' ⊓ D and C ⊔ D ⇝ C' ⊔ D for C' in ρ(C)."""
    if isinstance(junction, e.Junction):
        both = isinstance(junction, e.ObjectIntersectionOf)
        join, rules = (e.conjunction, (*RULES, split)) if both else (e.disjunction, (*RULES, conjoin))
        for operand in ordered(junction.operands):
            room = longest - length(junction) + length(operand)
            yield from (join(other, *junction.operands - {operand}) for other in _apply(rules, operand, words, room))


def refine_filler(restriction: e.ClassExpression, words: Vocabulary, longest: int) -> Expressions:
    """∃r.C ⇝ ∃r.C', and so for ∀ and ≥n, for C' in ρ(C). ≤n r.C ⇝ ≤n r.¬D for D in ρ(¬C)."""
    if isinstance(restriction, e.ObjectQuantifier):
        inner, filler = words.behind(restriction.property), restriction.filler
        room = longest - length(restriction) + length(filler)
        if isinstance(restriction, e.ObjectMaxCardinality):
            # Negating can halve a length, by taking the `not` from each class.
            fillers = map(complement, refine(complement(filler), inner, room + (room + 1) // 2))
        else:
            fillers = refine(filler, inner, room)  # type: ignore[assignment]
        yield from (replace(restriction, filler=other) for other in fillers)


def change_property(restriction: e.ClassExpression, words: Vocabulary, _longest: int) -> Expressions:
    """∃r.C ⇝ ∃s.C for each subproperty s, and so for ≥n and `value`. ∀ and ≤n go to superproperties."""
    if isinstance(restriction, e.ObjectQuantifier | e.ObjectHasValue):
        upwards = isinstance(restriction, e.ObjectAllValuesFrom | e.ObjectMaxCardinality)
        yield from (replace(restriction, property=role) for role in words.related(restriction.property, upwards))


def tighten_number(restriction: e.ClassExpression, words: Vocabulary, _longest: int) -> Expressions:
    """∃r.C ⇝ ≥2 r.C, ≥n r.C ⇝ ≥n+1 r.C, and ≤n r.C ⇝ ≤n-1 r.C."""
    match restriction:
        case e.ObjectSomeValuesFrom(role, filler) if words.most_successors(role) > 1:
            yield e.ObjectMinCardinality(2, role, filler)
        case e.ObjectMinCardinality(number, role) if number < words.most_successors(role):
            yield replace(restriction, cardinality=number + 1)
        case e.ObjectMaxCardinality(number) if number > 0:
            yield replace(restriction, cardinality=number - 1)


def name_value(restriction: e.ClassExpression, words: Vocabulary, _longest: int) -> Expressions:
    """∃r.⊤ ⇝ ∃r.{a}"""
    if isinstance(restriction, e.ObjectSomeValuesFrom) and restriction.filler == e.THING:
        yield from words.values(restriction.property)


def narrow_data(restriction: e.ClassExpression, words: Vocabulary, _longest: int) -> Expressions:
    """∃d.R ⇝ ∃d.R' for R' one step narrower: a bound added or moved inwards, or a single value."""
    if isinstance(restriction, e.DataSomeValuesFrom):
        yield from words.narrower_data(restriction)


RULES = (
    start,
    specialise_class,
    refine_operand,
    refine_filler,
    change_property,
    tighten_number,
    name_value,
    narrow_data,
)


def complement(expression: e.ClassExpression) -> e.ClassExpression:
    """¬C in negation normal form, for C in it."""
    match dual := pushed_in(expression):
        case e.ObjectIntersectionOf() | e.ObjectUnionOf() if isinstance(expression, e.Junction):
            join = e.conjunction if isinstance(expression, e.ObjectUnionOf) else e.disjunction
            return join(*map(complement, expression.operands))
        case e.ObjectSomeValuesFrom() | e.ObjectAllValuesFrom() if isinstance(
            expression, e.ObjectSomeValuesFrom | e.ObjectAllValuesFrom
        ):
            return replace(dual, filler=complement(expression.filler))
    return dual
