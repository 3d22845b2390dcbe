"""An expression of the `owl` level, rewritten so that the hierarchies and some property paths find its instances.

Each class or restriction gains the axioms' conditions for it as alternatives. Definitions are often circular, so only
those are unfolded that bring in an instance, and the shortest derivations first.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import value_of
from reasoning.model.property_paths import Either, Path, Repeated, Step, steps_in
from reasoning.model.ranges import contains
from reasoning.model.structure import length, order, ordered, properties_in, rests_on_absence
from reasoning.world.bitsets import Flags, flags_of
from reasoning.world.evaluation import Evaluator
from reasoning.world.facts import NONE, distinct, join, split
from reasoning.world.role_paths import RolePaths, links_along
from reasoning.world.world import World

#: How many axioms deep a derivation may be, and how many conditions are tried for one expression.
_DEPTH, _STEPS = 8, 3000
Expression = e.ClassExpression
#: Leads from a name to the others of its individual.
_SAME = e.ObjectProperty(v.SAME_AS)
_SOME = e.ObjectSomeValuesFrom | e.ObjectMinCardinality
_WITH_A_VALUE = e.ObjectHasValue | e.DataHasValue


class Unfolded(NamedTuple):
    expression: Expression
    #: By property, where it stands for more than itself and its subproperties.
    paths: dict[str, Path]
    #: By the names of the world without inference: who is meant, and who is found.
    meant: Flags
    found: Flags

    @property
    def errors(self) -> int:
        return int((self.meant ^ self.found).sum())


class Unfolding:
    def __init__(self, world: World, plain: World) -> None:
        """One ontology at the `owl` level, and at the `hierarchy` level."""
        self._world, self._plain, self._places = world, plain, world.facts.numbers(plain.facts.names)
        self._roles = RolePaths(world.schema, world.ontology.links.keys() | world.ontology.values.keys())
        self._facts = replace(plain.facts, links=dict(plain.facts.links), data=dict(plain.facts.data))
        self._evaluator = Evaluator(self._facts, plain.schema.classes)
        self._paths: dict[str, Path | None] = {v.SAME_AS: Repeated(Either((Step(v.SAME_AS), Step(v.SAME_AS, True))), 1)}
        #: By individual that owl:sameAs gives several names: those.
        self._aliases: dict[int, list[int]] = defaultdict(list)
        self._has_alias: Flags = np.bincount(self._places, minlength=1)[self._places] > 1
        for at in np.flatnonzero(self._has_alias).tolist():
            self._aliases[int(self._places[at])].append(at)
        pairs = [(one, other) for own in self._aliases.values() for one in own for other in own]
        self._facts.links[v.SAME_AS] = join(*np.array(pairs, np.int64).reshape(-1, 2).T)
        #: By what an axiom says of some individuals: the conditions on those.
        self._causes: dict[Expression, list[Expression]] = defaultdict(list)
        self._steps = 0
        for body, head in world.schema.inclusions:
            self._note(body, head)

    def unfolded(self, expression: Expression) -> Unfolded:
        """As it is, unless unfolding comes nearer to its instances."""
        meant, self._steps = self._meant(expression), 0
        stated = Unfolded(expression, {}, meant, self._plain.evaluator.flags(expression))
        if not stated.errors:
            return stated
        own = self._closed(expression, meant)
        found = self._found(own)
        paths = {name: path for name in properties_in(own) if (path := self._paths[name])}
        return min(stated, Unfolded(own, paths, meant, found), key=lambda each: each.errors)

    def path(self, prop: str) -> Path | None:
        """None where the property and its subproperties have all that a path would find."""
        if prop not in self._paths:
            path, facts = self._roles.path(e.ObjectProperty(prop)), self._plain.facts
            if prop in self._world.ontology.data_properties:
                table, stated = self._facts.data, facts.data.get(prop, NONE)
                found = distinct(*(facts.data.get(each.predicate, NONE) for each in steps_in(path))) if path else NONE
            else:
                table, stated = self._facts.links, facts.links.get(prop, NONE)
                is_derived = len(self._world.facts.links.get(prop, NONE)) != len(stated)
                found = links_along(path, facts) if path and is_derived else NONE
            self._paths[prop] = path if len(found) > len(stated) else None
            table[prop] = found if len(found) > len(stated) else stated
        return self._paths[prop]

    def has_all_links(self, prop: str) -> bool:
        """Whether its path finds all that the `owl` level derives."""
        self.path(prop)
        own, meant = (
            (each.links.get(prop, NONE), each.data.get(prop, NONE)) for each in (self._facts, self._world.facts)
        )
        return list(map(len, own)) == list(map(len, meant))

    def giving(self, prop: str, among: Expression) -> tuple[dict[Expression, Expression], bool]:
        """For each `prop value a` that some instance has by an axiom alone: a condition that finds those. Also
        whether that, with the property's path, gives all their values.
        """
        self._steps, found = 0, {}
        if self.has_all_links(prop):
            return {}, True
        inside = self._meant(among)
        world, is_data, is_whole = self._world, prop in self._world.ontology.data_properties, True
        sources, ends = split((world.facts.data if is_data else world.facts.links).get(prop, NONE))
        for end in distinct(ends[flags_of(self._places[inside], world.size)[sources]]).tolist():
            fact: Expression = (
                e.DataHasValue(e.DataProperty(prop), world.literal(prop, end))
                if is_data
                else e.ObjectHasValue(e.ObjectProperty(prop), world.facts.names[end])
            )
            names = () if is_data else (self._facts.names[each] for each in self._aliases.get(end, ()))
            stated = e.disjunction(fact, *(e.ObjectHasValue(e.ObjectProperty(prop), each) for each in names))
            if (need := inside & self._meant(fact) & ~self._found(stated)).any():
                if (cause := self._by_axioms(fact, need)) != e.NOTHING:
                    found[fact] = cause
                is_whole &= not (need & ~self._found(cause)).any()
        return found, is_whole

    def _note(self, body: Expression, head: Expression) -> None:
        for each in e.conjuncts(head):
            self._causes[each].append(body)
            if isinstance(each, e.ObjectAllValuesFrom):
                self._note(e.ObjectSomeValuesFrom(e.inverse(each.property), body), each.filler)
            elif isinstance(each, e.ObjectSomeValuesFrom) and each.filler != e.THING:
                self._causes[e.refilled(each, e.THING)].append(body)

    def _meant(self, expression: Expression) -> Flags:
        return self._world.evaluator.flags(expression)[self._places]

    def _certain(self, expression: Expression) -> Flags:
        if isinstance(expression, e.ObjectSomeValuesFrom) and expression.property == _SAME:
            return self._certain(expression.filler) & self._has_alias
        return self._world.open_evaluator.flags(expression)[self._places]

    def _found(self, expression: Expression) -> Flags:
        for name in properties_in(expression):
            self.path(name)
        return self._evaluator.flags(expression)

    def _behind(self, role: e.ObjectPropertyExpression, some: Flags) -> Flags:
        self.path(e.role_iri(role))
        sources, targets = self._facts.pairs(role)
        return flags_of(targets[some[sources]], len(some))

    def _closed(self, part: Expression, need: Flags) -> Expression:
        """A part of the user's expression, in the closed world. It has to find the instances that are needed."""
        own = part
        match part:
            case e.ObjectIntersectionOf(operands):
                return e.conjunction(*(self._closed(each, need) for each in ordered(operands)))
            case e.ObjectUnionOf(operands):
                return e.disjunction(*(self._closed(each, need & self._meant(each)) for each in ordered(operands)))
            case e.ObjectComplementOf(operand):
                return e.negation(self._closed(operand, self._meant(operand)))
            case _ if isinstance(part, e.ObjectQuantifier):
                reached = self._behind(part.property, need) if isinstance(part, _SOME) else np.ones_like(need)
                own = e.refilled(part, self._closed(part.filler, reached & self._meant(part.filler)))
        return e.disjunction(own, self._by_axioms(part, need & ~self._found(own)))

    def _by_axioms(self, part: Expression, need: Flags) -> Expression:
        found: Expression = e.NOTHING
        for depth in range(1, _DEPTH + 1):
            if (left := need & ~self._found(found)).any():
                found = e.disjunction(found, self._caused(part, left, depth, frozenset(), is_open=False))
        return self._pruned(found, need & self._found(found))

    def _pruned(self, whole: Expression, need: Flags) -> Expression:
        """Without the alternatives that the others make needless, the longest first."""
        match whole:
            case e.ObjectUnionOf(operands):
                flags = {each: self._found(each) & need for each in sorted(ordered(operands), key=length, reverse=True)}
                times = np.sum(list(flags.values()), axis=0)
                for each, own in list(flags.items()):
                    if (times[own] > 1).all():
                        times -= flags.pop(each)
                kept, left = [], need
                for each, own in reversed(flags.items()):
                    kept.append(self._pruned(each, own & left))
                    left = left & ~own
                return e.disjunction(*kept)
            case e.ObjectIntersectionOf(operands):
                return _absorbed(e.conjunction(*(self._pruned(each, need) for each in operands)))
        return whole

    def _caused(
        self, part: Expression, need: Flags, depth: int, above: frozenset[Expression], is_open: bool
    ) -> Expression:
        """`above` is what is being derived of the same individuals already."""
        causes = {*self._causes_of(part), *(self._causes.get(part, ()) if is_open else ())} - above - {part}
        gains = {each: self._certain(each) & need for each in causes}
        found, left = [], need
        for each in sorted(causes, key=lambda each: (-int(gains[each].sum()), length(each), order(each))):
            if (wanted := gains[each] & left).any():
                own = self._open(each, wanted, depth - 1, above | {part})
                if ((flags := self._found(own)) & left).any():
                    found.append(own)
                    left = left & ~flags
        return e.disjunction(*found)

    def _open(self, part: Expression, need: Flags, depth: int, above: frozenset[Expression]) -> Expression:
        """A condition of an axiom. There `not`, `only` and `max` hold only of those that another axiom says so of."""
        self._steps += 1
        own: Expression = e.NOTHING
        if self._steps > _STEPS or part in above:
            return own
        match part:
            case e.ObjectIntersectionOf(operands):
                own = e.THING
                for each in ordered(operands):
                    if (inside := need & self._found(own)).any():
                        own = e.conjunction(own, self._open(each, inside & self._certain(each), depth, above))
            case e.ObjectUnionOf(operands):
                wanted = ((each, need & self._certain(each)) for each in ordered(operands))
                own = e.disjunction(*(self._open(each, some, depth, above) for each, some in wanted if some.any()))
            case e.ObjectSomeValuesFrom(role, filler) | e.ObjectMinCardinality(_, role, filler):
                reached = self._behind(role, need) & self._certain(filler)
                own = e.refilled(part, self._open(filler, reached, depth, frozenset())) if reached.any() else own
            case _ if not rests_on_absence(part):
                own = part
        if not ((flags := self._found(own)) & need).any():
            own, flags = e.NOTHING, np.zeros_like(need)
        if depth and (left := need & ~flags).any():
            return e.disjunction(own, self._caused(part, left, depth, above, is_open=True))
        return own

    def _causes_of(self, part: Expression) -> Iterator[Expression]:
        """The conditions under which the axioms add a fact that makes it hold."""
        schema = self._world.schema
        if self._aliases and getattr(part, "property", None) != _SAME:
            yield e.ObjectSomeValuesFrom(_SAME, part)
        if isinstance(part, e.ObjectHasValue) and (
            own := self._aliases.get(self._world.facts.index.get(part.individual, -1))
        ):
            yield from (e.ObjectHasValue(part.property, self._facts.names[each]) for each in own)
        if isinstance(part, e.Class):
            below = set(map(e.Class, schema.classes.descendants(part.iri)))
            yield from below - set(map(e.Class, self._plain.schema.classes.descendants(part.iri)))
            yield from (body for each in below for body in self._causes.get(each, ()))
        elif isinstance(part, _WITH_A_VALUE | e.ObjectSomeValuesFrom | e.DataSomeValuesFrom):
            premises, meant = schema.premises(e.property_iri(part.property)), self._meant(part)
            for head, bodies in self._causes.items():
                if isinstance(head, _WITH_A_VALUE) and e.property_iri(head.property) in premises:
                    ways = list(bodies) if self._leads_to(head, part) else []
                    if isinstance(part, e.ObjectHasValue | e.ObjectSomeValuesFrom):
                        if isinstance(head, e.ObjectHasValue) and e.inverse(head.property) in self._roles.below(
                            part.property
                        ):
                            ways.append(e.ObjectOneOf(frozenset({head.individual})))  # Seen from the axiom's value.
                        is_chained = e.role_iri(part.property) in schema.non_simple
                        ways += [e.ObjectSomeValuesFrom(part.property, each) for each in ways if is_chained]
                    yield from (each for each in ways if not (self._certain(each) & ~meant).any())

    def _leads_to(self, head: e.ObjectHasValue | e.DataHasValue, part: Expression) -> bool:
        """Whether the axiom's value is one that the restriction asks for, or a chain goes on from it to such a one."""
        if isinstance(head, e.DataHasValue):
            value = value_of(head.literal)
            if isinstance(part, e.DataHasValue):
                return value == value_of(part.literal)
            return isinstance(part, e.DataSomeValuesFrom) and value is not None and contains(part.filler, value)
        if not isinstance(part, e.ObjectHasValue | e.ObjectSomeValuesFrom):
            return False
        ends = [
            part.filler if isinstance(part, e.ObjectSomeValuesFrom) else e.ObjectOneOf(frozenset({part.individual}))
        ]
        ends += [part] * (e.role_iri(part.property) in self._world.schema.non_simple)
        return bool(self._world.covered(e.disjunction(*ends), [head.individual]))


def _absorbed(expression: Expression) -> Expression:
    """`(A or B) and (A or B or C)` is `A or B`."""
    own = {each: getattr(each, "operands", {each}) for each in e.conjuncts(expression)}
    return e.conjunction(*(each for each in own if not any(other < own[each] for other in own.values())))
