"""The instances of a class expression, in a closed world."""

import numpy as np

from reasoning.model import expressions as e
from reasoning.model.literals import value_of
from reasoning.model.ranges import contains
from reasoning.world.bitsets import Bits, Flags, Ints, flags_of, pack, unpack
from reasoning.world.facts import NONE, Facts, distinct, split
from reasoning.world.hierarchy import Hierarchy


def satisfied(restriction: e.ObjectQuantifier | e.DataQuantifier, inside: Ints, degree: Ints) -> Flags:
    """Who meets a restriction, given how many successors each has inside the filler, and in all."""
    match restriction:
        case e.ObjectSomeValuesFrom() | e.DataSomeValuesFrom():
            return inside > 0
        case e.ObjectAllValuesFrom() | e.DataAllValuesFrom():
            return np.equal(inside, degree)
        case e.ObjectMinCardinality() | e.DataMinCardinality():
            return inside >= restriction.cardinality
        case e.ObjectMaxCardinality() | e.DataMaxCardinality():
            return inside <= restriction.cardinality
        case _:
            return np.equal(inside, restriction.cardinality)


class Evaluator:
    """Evaluates over facts in which the properties are already closed under their hierarchy."""

    def __init__(self, facts: Facts, classes: Hierarchy) -> None:
        self.facts, self.classes = facts, classes
        self.size = len(facts.names)
        self.everything = pack(np.ones(self.size, np.bool_))

    def flags(self, expression: e.ClassExpression) -> Flags:
        return unpack(self.bits(expression), self.size)

    def bits(self, expression: e.ClassExpression) -> Bits:
        facts = self.facts
        match expression:
            case e.Class(iri):
                if expression == e.THING:
                    return self.everything
                below = () if expression == e.NOTHING else self.classes.descendants(iri)
                return self._of(np.concatenate([NONE, *(facts.members.get(name, NONE) for name in below)]))
            case e.ObjectIntersectionOf(operands):
                return np.asarray(np.bitwise_and.reduce([self.bits(each) for each in operands]))
            case e.ObjectUnionOf(operands):
                return np.asarray(np.bitwise_or.reduce([self.bits(each) for each in operands]))
            case e.ObjectComplementOf(operand):
                return self.everything & ~self.bits(operand)
            case e.ObjectOneOf(individuals):
                return self._of(facts.numbers(name for name in individuals if name in facts.index))
            case e.ObjectHasValue(role, individual):
                sources, targets = facts.pairs(role)
                return self._of(sources[targets == facts.index.get(individual, -1)])
            case e.ObjectHasSelf(role):
                sources, targets = facts.pairs(role)
                return self._of(sources[sources == targets])
            case e.DataHasValue(prop, literal):
                sources, targets = split(facts.data.get(prop.iri, NONE))
                value = value_of(literal)
                return self._of(sources[targets == (facts.value_index.get(value, -1) if value else -1)])
        if isinstance(expression, e.DataQuantifier):
            sources, targets = split(facts.data.get(expression.property.iri, NONE))
            used = distinct(targets)
            inside = np.array([contains(expression.filler, facts.values[each]) for each in used.tolist()], np.bool_)
            fits = inside[np.searchsorted(used, targets)]
        else:
            sources, targets = facts.pairs(expression.property)
            fits = self.flags(expression.filler)[targets]
        counts = np.bincount(sources[fits], minlength=self.size)
        return pack(satisfied(expression, counts, np.bincount(sources, minlength=self.size)))

    def _of(self, members: Ints) -> Bits:
        return pack(flags_of(members, self.size))
