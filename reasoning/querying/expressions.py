"""Class expressions on the tables, in the closed world. The work follows the instances, not the graph's size."""

import re
from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, Value, value_of
from reasoning.model.ranges import TEXT_KINDS, contains
from reasoning.model.structure import ordered
from reasoning.querying.dictionary import IRI, LITERAL
from reasoning.querying.individuals import individuals
from reasoning.querying.ordered_values import OrderedValues, is_interval, read_value
from reasoning.querying.relations import Closure, Link, Relation, Run, either
from reasoning.querying.tables import Pairs, Table, Tables, among, different, once
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.writer import SparqlWriter, is_anchored
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.evaluation import satisfied
from reasoning.world.facts import NONE, distinct, join, split

#: How many numbers of instances are remembered, and how many values of literals.
_INSTANCES, _VALUES = 6_000_000, 200_000
#: An expression takes as much room as so many numbers.
_ENTRY = 200
#: How many times as long it takes to read a literal as to follow a link.
_READING = 100
#: So many rows take a few milliseconds. Beyond that, so many times the wanted instances are looked through for them.
_LONG, _WINDOW = 300_000, 5
#: For more things than this, a text is searched for, and theirs are not read.
_MANY = 300
Restriction = e.ObjectQuantifier | e.DataQuantifier


def can_evaluate(schema: SourceSchema) -> bool:
    """Unless a rule changes the values."""
    return not (schema.tags or schema.replacements)


class Listed(dict[e.ClassExpression, Ints]):
    """The instances of expressions, for one reading of the tables. It forgets all when it is full."""

    size = 0

    def keep(self, expression: e.ClassExpression, instances: Ints) -> None:
        if self.size > _INSTANCES:
            self.clear()
            self.size = 0
        self[expression] = instances
        self.size += len(instances) + _ENTRY


class TableEvaluator:
    """It reads an expression as the writer's query does."""

    def __init__(self, tables: Tables, writer: SparqlWriter, listed: Listed) -> None:
        """`listed` is what earlier evaluators have found. That makes an answer quicker, and never another."""
        self.tables, self.terms, self.writer, self.schema = tables, tables.terms, writer, writer.schema
        self._listed, self._run = listed, Run()
        self._efforts: dict[tuple[e.ClassExpression, bool], float] = {}
        self._relations: dict[str, Relation] = {}
        self._values: dict[int, tuple[Value, str] | None] = tables.derived.setdefault(Value, {})
        self._numbers: dict[str, int] = tables.derived.setdefault(e.Class, {})

    def instances(self, expression: e.ClassExpression) -> Ints:
        """Sorted."""
        if not is_anchored(expression):
            return (everyone := self._individuals.nonzero()[0])[self.holds(expression, everyone)]
        found = self._members(expression)
        is_pure = self.schema.all_are_individuals or self.writer.is_pure(expression)
        return found if is_pure else found[self._individuals[found]]

    def at_least(self, expression: e.ClassExpression, enough: int) -> bool:
        """True only where it would take long to list the instances, and so many are among the first candidates."""
        is_pure = is_anchored(expression) and (self.schema.all_are_individuals or self.writer.is_pure(expression))
        if not is_pure or self._effort(expression, afresh=True) < max(_LONG, _WINDOW * enough):
            return False
        some = self._some(expression, _WINDOW * enough)
        return len(some) == _WINDOW * enough and int(self.holds(expression, some).sum()) >= enough

    def _some(self, anchored: e.ClassExpression, most: int) -> Ints:
        """Things that may be instances."""
        if isinstance(anchored, e.Junction):
            choose = min if isinstance(anchored, e.ObjectIntersectionOf) else max
            return self._some(
                choose(ordered(filter(is_anchored, anchored.operands)), key=partial(self._effort, afresh=True)), most
            )
        if not isinstance(anchored, Restriction):
            return self._members(anchored)[:most]
        forwards = not isinstance(anchored.property, e.ObjectInverseOf)
        tables = (self.tables.table(f"<{each}>") for each in self.schema.spellings(e.property_iri(anchored.property)))
        table = max(tables, key=lambda each: each.size)
        return once(table.columns(forwards)[0][: int(2 * most * Link(table).fan_out(forwards))])[:most]

    def holds(self, expression: e.ClassExpression, things: Ints) -> Flags:
        if (known := self._listed.get(expression)) is not None:
            return among(things, known)
        match expression:
            case e.Class() if expression == e.THING:
                return np.ones(len(things), np.bool_)
            case e.Class(iri):
                return self._relation(v.TYPE).leads_to(things, self._classes(iri), True, self._run)
            case e.ObjectIntersectionOf(operands):
                places = np.arange(len(things))
                for each in sorted(operands, key=self._effort):
                    places = places[self.holds(each, things[places])]
                return among(np.arange(len(things)), places)
            case e.ObjectUnionOf(operands):
                return np.asarray(np.logical_or.reduce([self.holds(each, things) for each in operands]))
            case e.ObjectComplementOf(operand):
                return ~self.holds(operand, things)
            case e.ObjectOneOf() | e.ObjectHasValue() | e.ObjectHasSelf():
                return among(things, self._members(expression))
            case e.DataHasValue():
                if len(things) > _MANY and _needed_word(_as_restriction(expression)):
                    return among(things, self._members(expression))
                return self.holds(_as_restriction(expression), things)
            case e.ObjectSomeValuesFrom() if self._effort(expression) < self._degree(expression.property, things):
                return among(things, self._members(expression))
        return self._meets(expression, things)

    def _degree(self, role: e.ObjectPropertyExpression, things: Ints) -> float:
        return self._relation(e.role_iri(role)).size_from(things, not isinstance(role, e.ObjectInverseOf), self._run)

    def _meets(self, restriction: Restriction, things: Ints) -> Flags:
        if isinstance(restriction, e.DataQuantifier):
            rows, values, fits = self._data(
                restriction, *self._relation(restriction.property.iri).lookup(things, True, self._run)
            )
            rows, inside = split(join(rows, values))[0], split(join(rows[fits], values[fits]))[0]
        elif restriction.filler == e.THING and (table := self._of_things(restriction.property)):
            degrees = table.degrees(things, not isinstance(restriction.property, e.ObjectInverseOf))
            return satisfied(restriction, degrees, degrees)
        else:
            rows, ends = self._links(restriction.property, things)
            others = different(ends)
            inside = rows[among(ends, others[self.holds(restriction.filler, others)])]
        return satisfied(restriction, *(np.bincount(each, minlength=len(things)) for each in (inside, rows)))

    def _of_things(self, role: e.ObjectPropertyExpression) -> Table | None:
        """The role's one table, if every link in it counts."""
        relation = self._relation(e.role_iri(role))
        if not isinstance(relation, Link) or self.schema.excluded_objects or self.writer.needs_guard(role):
            return None
        return None if len(self.terms.of_kind(relation.table.columns(False)[0], LITERAL)) else relation.table

    def _members(self, anchored: e.ClassExpression) -> Ints:
        if (found := self._listed.get(anchored)) is None:
            self._listed.keep(anchored, found := self._list(anchored))
        return found

    def _list(self, anchored: e.ClassExpression) -> Ints:
        match anchored:
            case e.Class(iri):
                return self._relation(v.TYPE).reach(self._classes(iri), False, self._run)
            case e.ObjectIntersectionOf(operands):
                found = self._members(min(filter(is_anchored, operands), key=self._effort))
                return found[self.holds(anchored, found)]
            case e.ObjectUnionOf(operands):
                return distinct(*map(self._members, operands))
            case e.ObjectOneOf(names):
                return distinct(found[found >= 0]) if len(found := self.numbers(names)) else NONE
            case e.ObjectHasValue(role, name):
                return self._leading_to(role, self.numbers([name]), is_guarded=False)
            case e.ObjectHasSelf(role):
                subjects, objects = self._relation(e.role_iri(role)).pairs(self._run)
                return self._kept(subjects[subjects == objects])
            case e.DataHasValue():
                return self._list(_as_restriction(anchored))
            case e.DataSomeValuesFrom(prop, e.DatatypeRestriction() as interval) if is_interval(interval):
                return self._relation(prop.iri).reach(self._ordered(prop.iri).within(interval), False, self._run)
            case e.DataSomeValuesFrom() | e.DataMinCardinality() | e.DataExactCardinality():
                relation = self._relation(anchored.property.iri)
                literals = relation.origins(False, self._run)
                if word := _needed_word(anchored):
                    literals = literals[self.terms.may_hold(word, literals)]
                rows, _, fits = self._data(anchored, np.arange(len(literals)), literals)
                found = relation.reach(literals[rows[fits]], False, self._run)
            case e.ObjectSomeValuesFrom() | e.ObjectMinCardinality() | e.ObjectExactCardinality():
                role, filler = anchored.property, anchored.filler
                relation, is_inverse = self._relation(e.role_iri(role)), isinstance(role, e.ObjectInverseOf)
                if filler == e.THING and self._of_things(role):
                    found = relation.origins(not is_inverse, self._run)
                elif is_anchored(filler) and self._effort(filler) < relation.size():
                    found = self._leading_to(role, self._members(filler))
                else:
                    ends = (ends := relation.origins(is_inverse, self._run))[self.terms.are_resources(ends)]
                    found = self._leading_to(role, ends[self.holds(filler, ends)])
            case _:
                raise AssertionError(anchored)
        is_counted = isinstance(anchored, e.ObjectCardinality | e.DataCardinality)
        return found[self._meets(anchored, found)] if is_counted else found

    def _ordered(self, prop: str) -> OrderedValues:
        kept: dict[tuple[str, ...], OrderedValues] = self.tables.derived.setdefault(OrderedValues, {})
        if (found := kept.get(key := self.schema.spellings(prop))) is None:
            if sum(each.size for each in list(kept.values())) > _VALUES:
                kept = self.tables.derived[OrderedValues] = {}
            found = kept[key] = OrderedValues(self._relation(prop).origins(False, self._run), self.terms)
        return found

    def _effort(self, expression: e.ClassExpression, afresh: bool = False) -> float:
        """About how many rows it takes to list its instances: with what is listed already, or `afresh`."""
        if not afresh and (known := self._listed.get(expression)) is not None:
            return len(known)
        if (effort := self._efforts.get((expression, afresh))) is None:
            effort = self._efforts[expression, afresh] = self._estimate(expression, afresh)
        return effort

    def _estimate(self, expression: e.ClassExpression, afresh: bool) -> float:
        if not is_anchored(expression):
            return np.inf
        match expression:
            case e.Class(iri):
                return self._relation(v.TYPE).size_from(self._classes(iri), False, self._run)
            case e.ObjectIntersectionOf(operands):
                return min(self._effort(each, afresh) for each in operands)
            case e.ObjectUnionOf(operands):
                return sum(self._effort(each, afresh) for each in operands)
            case e.ObjectOneOf() | e.ObjectHasValue():
                return len(self._members(expression))
        assert not isinstance(expression, e.ObjectComplementOf)
        relation = self._relation(e.property_iri(expression.property))
        if isinstance(expression, e.ObjectQuantifier):
            fan_in = relation.fan_out(isinstance(expression.property, e.ObjectInverseOf))
            return min(relation.size(), self._effort(expression.filler, afresh) * max(1, fan_in))
        return relation.size() * _READING

    def _links(self, role: e.ObjectPropertyExpression, things: Ints) -> Pairs:
        is_inverse = isinstance(role, e.ObjectInverseOf)
        rows, ends = self._relation(e.role_iri(role)).lookup(things, not is_inverse, self._run)
        kept = self._are_values(things)[rows] if is_inverse else self._are_values(ends)
        if self.writer.needs_guard(role):
            kept &= self._individuals[ends]
        return rows[kept], ends[kept]

    def _leading_to(self, role: e.ObjectPropertyExpression, ends: Ints, is_guarded: bool = True) -> Ints:
        relation, ends = self._relation(e.role_iri(role)), ends[ends >= 0]
        if not isinstance(role, e.ObjectInverseOf):
            return relation.reach(self._kept(ends), False, self._run)
        ends = ends[self._individuals[ends]] if is_guarded and self.writer.needs_guard(role) else ends
        return self._kept(relation.reach(ends, True, self._run))

    def _data(self, restriction: e.DataQuantifier, rows: Ints, objects: Ints) -> tuple[Ints, Ints, Flags]:
        """Of the rows with a literal that counts: each row, a number for the value, and whether it is in range."""
        used, places = np.unique(objects, return_inverse=True)
        if len(self._values) > _VALUES:
            self._values = self.tables.derived[Value] = {}  # Another thread may be using the old one.
        known, listed, languages = self._values, used.tolist(), self.schema.languages
        unread = np.array([each for each in used[self.terms.kinds(used) == LITERAL].tolist() if each not in known], int)
        known.update(zip(unread.tolist(), map(read_value, self.terms.texts(unread)), strict=True))
        numbers = dict[Value, int]()
        read = (
            numbers.setdefault(each[0], len(numbers)) if each and (not languages or each[1] in ("", *languages)) else -1
            for each in map(known.get, listed)
        )
        values = np.fromiter(read, np.int64, len(listed))[places]
        fits = np.array([contains(restriction.filler, each) for each in numbers], np.bool_)
        return rows[values >= 0], (values := values[values >= 0]), fits[values]

    def _are_values(self, objects: Ints) -> Flags:
        """Whether they are no literals, and pass the task's filters."""
        kinds = self.terms.kinds(objects)
        if not (excluded := self.schema.excluded_objects):
            return kinds > LITERAL
        named = distinct(objects[kinds == IRI])
        is_out = np.array([term[1:-1] in excluded for term in self.terms.texts(named)], np.bool_)
        return (kinds > LITERAL) & ~among(objects, named[is_out])

    def _kept(self, objects: Ints) -> Ints:
        return objects[self._are_values(objects)]

    def _classes(self, name: str) -> Ints:
        """The class and all below it."""
        if (below := self.schema.below(name)) is None:
            step = self._relation(v.SUBCLASS_OF)
            return self._kept(Closure(step, self.tables, True).reach(self.numbers([name]), False, self._run))
        return self._kept(distinct(self.numbers(below)))

    def numbers(self, names: Iterable[str]) -> Ints:
        if len(known := self._numbers) > _VALUES:
            known = self._numbers = self.tables.derived[e.Class] = {}
        return np.array(
            [known[n] if n in known else known.setdefault(n, self.terms.find(f"<{n}>")) for n in names], int
        )

    def _relation(self, prop: str) -> Relation:
        if prop not in self._relations:
            tables = (self.tables.table(f"<{each}>") for each in self.schema.spellings(prop))
            self._relations[prop] = either(Link(each) for each in tables if each.size)
        return self._relations[prop]

    @cached_property
    def _individuals(self) -> Flags:
        return individuals(self.tables, self.schema)


def _as_restriction(expression: e.DataHasValue) -> e.DataSomeValuesFrom:
    return e.DataSomeValuesFrom(expression.property, e.DataOneOf(frozenset([expression.literal])))


def _needed_word(restriction: e.DataQuantifier) -> str:
    """What every term in its range has in its spelling, if that is one text or one date."""
    own = restriction.filler.literals if isinstance(restriction.filler, e.DataOneOf) else ()
    if len(own) == 1 and (value := value_of(*own)) and value.kind in CALENDAR_PATTERNS:
        assert isinstance(value.key, tuple)
        return f"{abs(int(value.key[0]))}{value.key[1][:6]}"
    texts = [each.lexical for each in own if each.datatype in TEXT_KINDS]
    return max(re.findall(r"\w+", texts[0]), key=len, default="") if len(texts) == len(own) == 1 else ""
