"""The closed-world index of an ontology at one inference level."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import Generic, TypeVar

import numpy as np

from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.literals import NUMERIC, value_of
from reasoning.model.ontology import Ontology
from reasoning.model.structure import individuals_in
from reasoning.model.terms import Literal, is_blank
from reasoning.world.bitsets import Flags, Ints, flags_of
from reasoning.world.coverage import ANY, Coverage
from reasoning.world.evaluation import Evaluator
from reasoning.world.facts import NONE, Facts, distinct, join, split
from reasoning.world.hierarchy import reachable
from reasoning.world.inference import saturate
from reasoning.world.schema import Inference, Schema, schema_of

Label = TypeVar("Label")


class Adjacency(Generic[Label]):
    """A sparse matrix by rows whose entries carry labels: all relations of one kind, by individual."""

    def __init__(self, relations: Sequence[tuple[Label, Ints, Ints]], size: int) -> None:
        self.labels = [label for label, _, _ in relations]
        sources = np.concatenate([NONE, *(rows for _, rows, _ in relations)])
        order = np.argsort(sources, kind="stable")
        self._label = np.repeat(np.arange(len(relations)), [len(rows) for _, rows, _ in relations])[order]
        self._target = np.concatenate([NONE, *(columns for _, _, columns in relations)])[order]
        self._start = np.concatenate(([0], np.cumsum(np.bincount(sources, minlength=size))))

    def entries(self, nodes: Ints) -> tuple[Ints, Ints, Ints]:
        """(position in `nodes`, label number, target) for everything that leaves the nodes."""
        starts = self._start[nodes]
        degrees = self._start[nodes + 1] - starts
        rows = np.repeat(np.arange(len(nodes)), degrees)
        at = np.arange(len(rows)) + np.repeat(starts - np.cumsum(degrees) + degrees, degrees)
        return rows, self._label[at], self._target[at]

    def by_label(self, nodes: Ints) -> list[tuple[Label, Ints, Ints]]:
        """For each label that leaves the nodes: the positions in `nodes`, ascending, and the targets."""
        rows, labels, targets = self.entries(nodes)
        order = np.argsort(labels, kind="stable")
        rows, labels, targets = rows[order], labels[order], targets[order]
        starts = np.flatnonzero(np.diff(labels, prepend=-1)).tolist()
        spans = zip(starts, [*starts[1:], len(rows)], strict=False)
        return [(self.labels[labels[start]], rows[start:end], targets[start:end]) for start, end in spans]


class World:
    """Individuals are numbered in the order of their names, so nothing depends on the order of the input."""

    def __init__(self, ontology: Ontology, inference: Inference, coverage: Coverage | None = None) -> None:
        """`coverage` is None when the ontology is the whole source."""
        self.ontology, self.inference, self.coverage = ontology, inference, coverage
        self.schema = schema_of(ontology.axioms, inference)
        self.facts = _intern(ontology, self.schema, inference)
        self.open_evaluator = saturate(self.facts, self.schema)
        self.size = len(self.facts.names)
        self.evaluator = Evaluator(self.facts, self.schema.classes)
        self._complete: dict[object, Flags] = {}
        self._stated: dict[str, set[Literal]] = {}
        self._numbers: dict[str, dict[object, Literal]] = {}

    def instances(self, expression: e.ClassExpression) -> list[str]:
        return [self.facts.names[number] for number in np.flatnonzero(self.evaluator.flags(expression)).tolist()]

    def covers(self, expression: e.ClassExpression, names: Iterable[str]) -> Flags:
        return self.evaluator.flags(expression)[self.facts.numbers(names)]

    def covered(self, expression: e.ClassExpression, names: Sequence[str]) -> set[str]:
        return set(compress(names, self.covers(expression, names)))

    def literal(self, prop: str, number: int) -> Literal:
        """A value of a property as that property's own data writes it. 5 and 5.0 are one value, but OWL keeps their
        datatypes apart.
        """
        first = self.facts.literals[number]
        if first.datatype not in NUMERIC or first in self.stated_numbers(prop):
            return first
        if prop not in self._numbers:
            self._numbers[prop] = {value_of(each): each for each in sorted(self.stated_numbers(prop), reverse=True)}
        return self._numbers[prop].get(self.facts.values[number]) or first

    def stated_numbers(self, prop: str) -> set[Literal]:
        if prop not in self._stated:
            stated = {each for name in self.schema.premises(prop) for _, each in self.ontology.values.get(name, ())}
            self._stated[prop] = {each for each in stated if each.datatype in NUMERIC}
        return self._stated[prop]

    @cached_property
    def types(self) -> Adjacency[str]:
        """The classes that each individual has in its own right."""
        return Adjacency([(name, rows, rows) for name, rows in sorted(self.facts.members.items())], self.size)

    @cached_property
    def outgoing(self) -> Adjacency[e.ObjectPropertyExpression]:
        return self._roles(map(e.ObjectProperty, sorted(self.facts.links)))

    @cached_property
    def incoming(self) -> Adjacency[e.ObjectPropertyExpression]:
        return self._roles(e.ObjectInverseOf(e.ObjectProperty(name)) for name in sorted(self.facts.links))

    @cached_property
    def data(self) -> Adjacency[e.DataProperty]:
        tables = sorted(self.facts.data.items())
        return Adjacency([(e.DataProperty(name), *split(pairs)) for name, pairs in tables], self.size)

    def _roles(self, roles: Iterable[e.ObjectPropertyExpression]) -> Adjacency[e.ObjectPropertyExpression]:
        return Adjacency([(role, *self.facts.pairs(role)) for role in roles], self.size)

    @cached_property
    def typed(self) -> Flags:
        """Whose classes are known."""
        return self._flags(self.coverage.typed) if self.coverage else np.ones(self.size, np.bool_)

    @cached_property
    def expanded(self) -> Flags:
        """Whose outgoing links were fetched, wholly or in part."""
        return self._flags(self.coverage.expanded) if self.coverage else self.typed

    @cached_property
    def _linked_to(self) -> Flags:
        return self._flags(self.coverage.linked_to) if self.coverage else self.typed

    def complete(self, prop: e.ObjectPropertyExpression | e.DataProperty) -> Flags:
        """For whom every value of the property is known."""
        coverage, backwards = self.coverage, isinstance(prop, e.ObjectInverseOf)
        fetched = self._linked_to if backwards else self.expanded
        if coverage is None or not (coverage.cut_outgoing or coverage.cut_incoming):
            return fetched
        if prop not in self._complete:
            iri = e.property_iri(prop)
            premises = self.schema.premises(iri) | {ANY}
            derived = [chain for chain, role in self.schema.chains if e.role_iri(role) in premises]
            sides = [coverage.cut_incoming if backwards else coverage.cut_outgoing]
            if derived:
                sides = [coverage.cut_incoming, coverage.cut_outgoing]
            cut = self._flags(name for side in sides for premise in premises for name in side.get(premise, ()))
            if cut.any() and any(len(chain) > 1 for chain in derived):
                cut[:] = True  # A chain may pass through the cut from anywhere.
            self._complete[prop] = fetched & ~cut
        return self._complete[prop]

    def _flags(self, names: Iterable[str]) -> Flags:
        return flags_of(self.facts.numbers(name for name in names if name in self.facts.index), self.size)


@collector_paused()
def _intern(ontology: Ontology, schema: Schema, inference: Inference) -> Facts:
    individuals = set(ontology.individuals)
    same: dict[str, list[str]] = defaultdict(list)
    for sub, sup in schema.inclusions:
        individuals |= individuals_in(sub) | individuals_in(sup)
    for axiom in ontology.axioms if inference == "owl" else ():
        if isinstance(axiom, a.SameIndividual):
            first, *others = axiom.individuals
            for other in others:
                same[first].append(other)
                same[other].append(first)
    facts = Facts([], {})
    for name in sorted(individuals, key=lambda name: (is_blank(name), name)):
        if name not in facts.index:
            for alias in reachable([name], same) if name in same else (name,):
                facts.index[alias] = len(facts.names)
            facts.names.append(name)
    for name, members in ontology.members.items():
        facts.members[name] = distinct(facts.numbers(members))
    for name, links in ontology.links.items():
        facts.links[name] = join(facts.numbers(link[0] for link in links), facts.numbers(link[1] for link in links))
    literals = sorted({literal for values in ontology.values.values() for _, literal in values})
    numbers = {literal: facts.intern(literal) for literal in literals}
    for name, values in ontology.values.items():
        kept = [(subject, numbers[literal]) for subject, literal in values if numbers[literal] is not None]
        facts.data[name] = join(facts.numbers(s for s, _ in kept), np.array([n for _, n in kept], np.int64))
    return facts
