"""The semantics, written plainly over Python sets. The fast paths are held against this."""

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import repaired, value_of
from reasoning.model.ranges import contains
from reasoning.model.terms import Literal


class PlainWorld:
    def __init__(self, triples, individuals, inference):
        self.individuals = set(individuals)
        self.triples = set(triples)
        while inference != "none" and (new := set(self.consequences(inference)) - self.triples):
            self.triples |= new

    def pairs(self, predicate):
        return {(s, o) for s, p, o in self.triples if p == predicate}

    def consequences(self, inference):
        full = inference == "owl"
        for s, p, o in list(self.triples):
            if p == v.SUBCLASS_OF or (full and p == v.EQUIVALENT_CLASS):
                yield from ((x, v.TYPE, o) for x, kind in self.pairs(v.TYPE) if kind == s and x in self.individuals)
            if p == v.SUBPROPERTY_OF or (full and p == v.EQUIVALENT_PROPERTY):
                yield from ((x, o, y) for x, y in self.pairs(s))
            if not full:
                continue
            if p in (v.EQUIVALENT_CLASS, v.EQUIVALENT_PROPERTY, v.INVERSE_OF):
                yield o, p, s
            if p == v.INVERSE_OF:
                yield from ((y, o, x) for x, y in self.pairs(s))
            if p == v.DOMAIN:
                yield from ((x, v.TYPE, o) for x, _ in self.pairs(s))
            if p == v.RANGE:
                yield from ((y, v.TYPE, o) for _, y in self.pairs(s))
            if (p, o) == (v.TYPE, v.OWL + "SymmetricProperty"):
                yield from ((y, s, x) for x, y in self.pairs(s))
            if (p, o) == (v.TYPE, v.OWL + "TransitiveProperty"):
                yield from ((x, s, z) for x, y in self.pairs(s) for other, z in self.pairs(s) if other == y)

    def successors(self, x, prop):
        if isinstance(prop, e.ObjectInverseOf):
            return {s for s, o in self.pairs(prop.property.iri) if o == x and s in self.individuals}
        values = {o for s, o in self.pairs(prop.iri) if s == x}
        if isinstance(prop, e.DataProperty):
            return {value_of(tidy) for o in values if isinstance(o, Literal) and (tidy := repaired(o))}
        return values & self.individuals

    def instances(self, expression):
        return {x for x in self.individuals if self.holds(expression, x)}

    def holds(self, expression, x):
        match expression:
            case e.Class(iri):
                return expression == e.THING or (x, v.TYPE, iri) in self.triples
            case e.ObjectIntersectionOf(operands):
                return all(self.holds(each, x) for each in operands)
            case e.ObjectUnionOf(operands):
                return any(self.holds(each, x) for each in operands)
            case e.ObjectComplementOf(operand):
                return not self.holds(operand, x)
            case e.ObjectOneOf(individuals):
                return x in individuals
            case e.ObjectHasValue(role, individual):
                return individual in self.successors(x, role)
            case e.ObjectHasSelf(role):
                return x in self.successors(x, role)
            case e.DataHasValue(prop, literal):
                return value_of(literal) in self.successors(x, prop)
        test = contains if isinstance(expression.property, e.DataProperty) else self.holds
        fits = [test(expression.filler, y) for y in self.successors(x, expression.property)]
        match expression:
            case e.ObjectSomeValuesFrom() | e.DataSomeValuesFrom():
                return any(fits)
            case e.ObjectAllValuesFrom() | e.DataAllValuesFrom():
                return all(fits)
            case e.ObjectMinCardinality() | e.DataMinCardinality():
                return sum(fits) >= expression.cardinality
            case e.ObjectMaxCardinality() | e.DataMaxCardinality():
                return sum(fits) <= expression.cardinality
        return sum(fits) == expression.cardinality
