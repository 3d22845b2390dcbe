"""Adding to the facts what a schema implies about the known individuals."""

from collections import defaultdict

import numpy as np

from reasoning.model import expressions as e
from reasoning.world.bitsets import Bits, Ints, flags_of, pack
from reasoning.world.evaluation import Evaluator
from reasoning.world.facts import NONE, Facts, distinct, grow, join
from reasoning.world.schema import Role, Schema


def saturate(facts: Facts, schema: Schema) -> Evaluator:
    """Close the facts under the schema. Membership through subclasses stays implicit.

    Gives what evaluates the axioms' conditions: in the open world.
    """
    everyone = np.arange(len(facts.names))
    for prop in schema.reflexive:
        grow(facts.links, prop, join(everyone, everyone))
    _close_properties(facts, schema)
    reasoner = _Reasoner(facts, schema)
    while reasoner.apply_inclusions():
        _close_properties(facts, schema)
    return reasoner


def _close_properties(facts: Facts, schema: Schema) -> None:
    changed = True
    while changed:
        for table in (facts.links, facts.data):
            inherited = defaultdict(list)
            for prop, pairs in table.items():
                for above in schema.properties.ancestors(prop) - {prop}:
                    inherited[above].append(pairs)
            for prop, parts in inherited.items():
                grow(table, prop, np.concatenate(parts))
        changed = False
        for chain, role in schema.chains:
            if all(e.role_iri(step) in facts.links for step in chain):
                changed |= _add_links(facts, role, *_compose(facts, chain))


def _compose(facts: Facts, chain: tuple[Role, ...]) -> tuple[Ints, Ints]:
    if len(chain) == 1:
        return facts.pairs(chain[0])
    from scipy import sparse

    shape = (len(facts.names), len(facts.names))
    product = None
    for step in chain:
        sources, targets = facts.pairs(step)
        matrix = sparse.csr_array((np.ones(len(sources), np.bool_), (sources, targets)), shape=shape)
        product = matrix if product is None else product @ matrix
    assert product is not None
    rows, columns = product.nonzero()
    return rows.astype(np.int64), columns.astype(np.int64)


def _add_links(facts: Facts, role: Role, sources: Ints, targets: Ints) -> bool:
    pairs = join(targets, sources) if isinstance(role, e.ObjectInverseOf) else join(sources, targets)
    return grow(facts.links, e.role_iri(role), pairs)


class _Reasoner(Evaluator):
    """Evaluates with an open world: who is certainly an instance.

    Missing facts prove nothing, so `only` and `max` hold only for those that an axiom has put there, and `not` also
    for those that certainly fail something that the operand implies.
    """

    def __init__(self, facts: Facts, schema: Schema) -> None:
        super().__init__(facts, schema.classes)
        self.inclusions = [(sub, sup) for sub, sup in schema.inclusions if not isinstance(sub, e.ObjectOneOf)]
        self.told: dict[e.ClassExpression, Ints] = {}
        self._known: dict[e.ClassExpression, Bits] = {}
        self._implied: dict[e.ClassExpression, list[e.ClassExpression]] = defaultdict(list)
        for body, head in self.inclusions:
            self._implied[body].append(head)
        self._stated: dict[e.ClassExpression, list[int]] = defaultdict(list)
        for sub, sup in schema.inclusions:
            if isinstance(sub, e.ObjectOneOf):
                self._stated[sup] += [facts.index[name] for name in sub.individuals]

    def apply_inclusions(self) -> bool:
        self._known.clear()
        changed = False
        for sup, members in self._stated.items():
            changed |= self._tell(sup, distinct(np.array(members)))
        for sub, sup in self.inclusions:
            changed |= self._tell(sup, np.flatnonzero(self.flags(sub)))
        return changed

    def bits(self, expression: e.ClassExpression) -> Bits:
        if expression not in self._known:
            found = pack(flags_of(self.told.get(expression, NONE), self.size))
            closed = e.ObjectComplementOf | e.ObjectAllValuesFrom | e.DataAllValuesFrom
            bounded = e.ObjectMaxCardinality | e.DataMaxCardinality | e.ObjectExactCardinality | e.DataExactCardinality
            if not isinstance(expression, closed | bounded):
                found |= super().bits(expression)
            self._known[expression] = found  # A definition may lead back here.
            if isinstance(expression, e.ObjectComplementOf):
                self._known[expression] = found | self._failing(expression.operand)
        return self._known[expression]

    def _failing(self, expression: e.ClassExpression) -> Bits:
        """Who is certainly no instance."""
        implied: set[e.ClassExpression] = {expression}
        pending = list(implied)
        while pending:
            above = self.classes.parents(part.iri) if isinstance(part := pending.pop(), e.Class) else ()
            fresh: set[e.ClassExpression] = {
                *e.conjuncts(part),
                *map(e.Class, above),
                *self._implied.get(part, ()),
            } - implied
            implied |= fresh
            pending += fresh
        told = (self.told.get(e.ObjectComplementOf(each), NONE) for each in implied)
        found = pack(flags_of(np.concatenate([NONE, *told]), self.size))
        for each in implied:
            if isinstance(each, e.ObjectComplementOf):
                found |= self.bits(each.operand)
            elif isinstance(each, e.ObjectUnionOf):
                found |= np.bitwise_and.reduce([self.bits(e.negation(operand)) for operand in each.operands])
        return found

    def _tell(self, expression: e.ClassExpression, members: Ints) -> bool:
        facts = self.facts
        if not len(members) or expression in (e.THING, e.NOTHING):
            return False
        match expression:
            case e.Class(iri):
                return grow(facts.members, iri, members)
            case e.ObjectIntersectionOf(operands):
                return sum(self._tell(operand, members) for operand in operands) > 0
            case e.ObjectHasValue(role, individual):
                return _add_links(facts, role, members, np.full_like(members, facts.index[individual]))
            case e.ObjectHasSelf(role):
                return _add_links(facts, role, members, members)
            case e.DataHasValue(prop, literal):
                number = facts.intern(literal)
                return number is not None and grow(facts.data, prop.iri, join(members, np.full_like(members, number)))
        before = self.told.get(expression, NONE)
        self.told[expression] = distinct(before, members)
        changed = len(self.told[expression]) > len(before)
        if isinstance(expression, e.ObjectAllValuesFrom):
            sources, targets = facts.pairs(expression.property)
            changed |= self._tell(expression.filler, distinct(targets[flags_of(members, self.size)[sources]]))
        elif isinstance(expression, e.ObjectSomeValuesFrom) and expression.filler != e.THING:
            changed |= self._tell(e.ObjectSomeValuesFrom(expression.property, e.THING), members)
        return changed
