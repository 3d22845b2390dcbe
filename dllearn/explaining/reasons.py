"""Why an individual fits an expression, or does not: a tree that follows the expression."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from dllearn.explaining.justification import Justification
from dllearn.graph.knowledge import Knowledge
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.axioms import Axiom
from reasoning.model.literals import value_of
from reasoning.model.ranges import contains
from reasoning.model.structure import ordered
from reasoning.model.terms import Literal, Term, Triple, is_blank
from reasoning.model.value_sets import set_after
from reasoning.world.facts import NONE, split

Restriction = e.ObjectQuantifier | e.DataQuantifier | e.ObjectHasValue | e.DataHasValue | e.ObjectHasSelf
#: So many values are looked into where none of them fits, or where any of them would do.
_MOST_TRIED = 5


@dataclass
class Reason:
    subject: str
    part: e.ClassExpression
    holds: bool
    triples: list[Triple] = field(default_factory=list)
    reasons: list["Reason"] = field(default_factory=list)
    #: For a restriction: the values that decide it, how many values there are in all, and how many fit the filler.
    values: list[Term] = field(default_factory=list)
    degree: int = 0
    fitting: int = 0
    #: Whether it would be open, had a property not been without any value.
    rests_on_absence: bool = False
    #: Its `triples`, once they are parted.
    facts: list[Triple] = field(default_factory=list)
    axioms: list[Axiom] = field(default_factory=list)

    def deciding(self) -> Iterator["Reason"]:
        """Itself and those below it that make it come out as it does."""
        yield self
        for each in self.reasons:
            if each.holds == self.holds or not isinstance(self.part, e.Junction):
                yield from each.deciding()


class Reasoning:
    def __init__(self, knowledge: Knowledge) -> None:
        self.world, self.justification = knowledge.world, Justification(knowledge)
        self._flags = cache(self.world.evaluator.flags)

    def holds(self, part: e.ClassExpression, name: str) -> bool:
        return bool(self._flags(part)[self.world.facts.index[name]])

    def reason(self, part: e.ClassExpression, name: str, top: bool = False) -> Reason:
        """At the `top`, a failing conjunction also shows what does hold."""
        found = Reason(name, part, self.holds(part, name))
        if isinstance(part, e.Class) and part not in (e.THING, e.NOTHING):
            stated = sorted(o for p, o in self.justification.graph.get(name, ()) if p == v.TYPE and isinstance(o, str))
            found.values = [each for each in stated if not is_blank(each) and not v.is_built_in(each)]
            own_types = [(name, v.TYPE, each) for each in found.values]
            found.triples = self.justification.of_class(name, part.iri) if found.holds else own_types
        elif isinstance(part, e.ObjectComplementOf):
            found.reasons = [self.reason(part.operand, name)]
        elif isinstance(part, e.Junction):
            self._junction(found, part, top)
        elif isinstance(part, Restriction):
            self._restriction(found, part)
        found.rests_on_absence |= any(each.rests_on_absence for each in list(found.deciding())[1:])
        return found

    def _junction(self, found: Reason, part: e.Junction, top: bool) -> None:
        shows_all = top and isinstance(part, e.ObjectIntersectionOf)
        operands = [
            each for each in ordered(part.operands) if shows_all or self.holds(each, found.subject) == found.holds
        ]
        found.reasons = [self.reason(each, found.subject) for each in operands]
        if found.holds == isinstance(part, e.ObjectUnionOf) and not shows_all:  # Any one decides it.
            found.reasons = [min(found.reasons, key=lambda each: each.rests_on_absence)]

    def _values(self, name: str, prop: e.ObjectPropertyExpression | e.DataProperty) -> list[Term]:
        facts = self.world.facts
        sources, targets = (
            split(facts.data.get(prop.iri, NONE)) if isinstance(prop, e.DataProperty) else facts.pairs(prop)
        )
        numbers = sorted(targets[sources == facts.index[name]].tolist())
        return [(facts.literals if isinstance(prop, e.DataProperty) else facts.names)[each] for each in numbers]

    def _fits(self, part: Restriction, name: str, value: Term) -> bool:
        index = self.world.facts.index
        if isinstance(value, Literal):
            held = value_of(value)
            if isinstance(part, e.DataQuantifier):
                return held is not None and contains(part.filler, held)
            return isinstance(part, e.DataHasValue) and held == value_of(part.literal)
        if isinstance(part, e.ObjectQuantifier):
            return self.holds(part.filler, value)
        return index[value] == index.get(part.individual if isinstance(part, e.ObjectHasValue) else name)

    def _restriction(self, found: Reason, part: Restriction) -> None:
        name, values = found.subject, self._values(found.subject, part.property)
        inside = [each for each in values if self._fits(part, name, each)]
        found.degree, found.fitting, found.rests_on_absence = len(values), len(inside), not values
        number = part.cardinality if isinstance(part, e.ObjectCardinality | e.DataCardinality) else 1
        if isinstance(part, e.ObjectAllValuesFrom | e.DataAllValuesFrom):
            among, needed = (values, None) if found.holds else ([each for each in values if each not in set(inside)], 1)
        elif isinstance(
            part, e.ObjectMaxCardinality | e.DataMaxCardinality | e.ObjectExactCardinality | e.DataExactCardinality
        ):
            among, needed = inside, (None if len(inside) <= number else number + 1)
        else:
            among, needed = (inside, number) if found.holds else (inside or values[:_MOST_TRIED], None)
            found.rests_on_absence &= number > 0
        found.values = among
        if isinstance(part, e.ObjectQuantifier) and part.filler != e.THING and not set_after(part):
            tried = among if needed is None else among[: needed + _MOST_TRIED]
            reasons = [self.reason(part.filler, str(each)) for each in tried]
            found.reasons = (
                reasons if needed is None else sorted(reasons, key=lambda each: each.rests_on_absence)[:needed]
            )
            found.values = [each.subject for each in found.reasons]
        found.values = found.values[:needed]
        found.triples = [
            triple for each in found.values for triple in self.justification.of_value(name, part.property, each)
        ]
