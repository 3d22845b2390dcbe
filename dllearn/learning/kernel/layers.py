"""The examples' neighbourhood in layers: the examples, their successors by each property, and so on.

A filler is evaluated on its own layer only, so the cost follows the neighbourhood and not the graph. A layer also
knows how far the fragment is complete there. What rests on incomplete facts is *shaky*: it may hold of more
individuals than it seems to, so it must not be negated or counted.
"""

import math
from collections import defaultdict
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.value_index import ValueIndex
from dllearn.learning.ranking.description_length import number_bits
from dllearn.learning.ranking.weights import BITS, DESCRIPTION
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model.literals import Value, is_ordered
from reasoning.model.terms import Literal
from reasoning.world.bitsets import Bits, Flags, Floats, Ints, flags_of, pack, unpack
from reasoning.world.evaluation import satisfied
from reasoning.world.facts import NONE, distinct, join, split
from reasoning.world.world import Adjacency

if TYPE_CHECKING:
    from scipy import sparse

#: In a neighbourhood of up to this many individuals, paths that end in the same property share their layer.
SMALL = 3000
#: How many bytes of evaluated expressions are remembered.
MEMORY = 48 << 20


class Evaluated(NamedTuple):
    flags: Flags
    bits: float
    shaky: bool = False
    #: False if it looks past the fragment's edge, or negates or counts what it must not.
    sound: bool = True


class Layers:
    def __init__(self, problem: SearchProblem, positives: Ints, negatives: Ints) -> None:
        self.world, self.language, self._turning = problem.world, problem.language, problem.language.backward_links
        self.evaluated: dict[tuple[Layer, e.ClassExpression], Evaluated] = {}
        self._remembered = 0
        self._layers: dict[object, Layer] = {}
        facts = self.world.facts
        #: By number: whether an individual may be named, and whether a literal may.
        self.can_name_individual = cache(lambda number: problem.language.can_name(facts.names[number]))
        self.can_name_literal = cache(lambda number: problem.language.can_name(facts.literals[number]))
        self._ancestors: dict[str, list[str]] = {}
        nodes = np.concatenate((positives, negatives))
        is_positive = np.arange(len(nodes)) < len(positives)
        self.root = Layer(self, nodes, 0, is_positive.astype(np.float64), (~is_positive).astype(np.float64))
        self.root.owners = np.arange(len(nodes))

    def adjacencies(self, depth: int) -> list[Adjacency[e.ObjectPropertyExpression]]:
        """The links that may be followed so far from the examples."""
        looks_back = self._looks_back and (self._turning is None or depth < self._turning)
        return [self.world.outgoing, *([self.world.incoming] if looks_back else [])]

    @cached_property
    def _looks_back(self) -> bool:
        """Not where the data states the inverse of every property itself, as hasParent is that of hasChild."""
        if "inverse" not in self.language or self.world.coverage or self._turning is None:
            return "inverse" in self.language
        by_size: dict[int, list[Ints]] = defaultdict(list)
        for name, pairs in self.world.facts.links.items():
            by_size[len(pairs)] += [pairs] if self.language.can_name(name) else []
        return not all(
            any(np.array_equal(turned, other) for other in alike)
            for alike in by_size.values()
            for turned in (join(*split(pairs)[::-1]) for pairs in alike)
        )

    def ancestors(self, name: str) -> list[str]:
        if name not in self._ancestors:
            self._ancestors[name] = list(filter(self.language.can_name, self.world.schema.classes.ancestors(name)))
        return self._ancestors[name]

    def remember(self, layer: "Layer", expression: e.ClassExpression, result: Evaluated) -> None:
        self._remembered += 600 + layer.size
        if self._remembered > MEMORY:
            self.evaluated.clear()
            self._remembered = 0
        self.evaluated[layer, expression] = result

    def behind(self, step: "Step") -> "Layer":
        nodes, depth = distinct(step.targets), step.parent.depth + 1
        shared = self._shared.get(step.role)
        if shared is not None and 3 * len(nodes) >= len(shared):
            nodes = shared
        is_bounded = self.world.coverage or self.language.max_nesting is not None
        key = nodes.tobytes(), depth if is_bounded else min(depth, self._turning or 0) * self._looks_back
        if key not in self._layers:
            at, parent = np.searchsorted(nodes, step.targets), step.parent
            weights = (np.bincount(at, side[step.rows], len(nodes)) for side in (parent.positive, parent.negative))
            self._layers[key] = Layer(self, nodes, depth, *(np.minimum(each, self.root.size) for each in weights))
            self._layers[key].owners = _owners(parent.owners[step.rows], at, len(nodes))
        return self._layers[key]

    @cached_property
    def _shared(self) -> dict[e.ObjectPropertyExpression, Ints]:
        """By property: its values among all that the examples lead to, if those are few and wholly known."""
        reached, links = distinct(self.root.nodes), self.adjacencies(0)
        while self.world.coverage is None and len(reached) <= SMALL:
            wider = distinct(reached, *(adjacency.entries(reached)[2] for adjacency in links))
            if len(wider) == len(reached):
                return {role: distinct(to) for each in links for role, _, to in each.by_label(reached)}
            reached = wider
        return {}


class Relation:
    """The values that the nodes of a layer have for one property. `rows` ascend."""

    def __init__(self, parent: "Layer", rows: Ints, targets: Ints, complete: Flags) -> None:
        self.parent, self.rows, self.targets = parent, rows, targets
        self.solid = parent.may_nest and bool(complete[parent.nodes].all())
        self.known = self.solid or (parent.may_nest and parent.within_depth)

    @cached_property
    def degree(self) -> Ints:
        return np.bincount(self.rows, minlength=self.parent.size)

    @cached_property
    def support(self) -> float:
        """About how many examples it bears on."""
        return float(self.parent.reach[self.degree > 0].sum())

    @cached_property
    def used(self) -> Ints:
        """The distinct targets."""
        return distinct(self.targets)

    @cached_property
    def places(self) -> Ints:
        """Where each target is among those."""
        return np.searchsorted(self.used, self.targets)

    @cached_property
    def value_support(self) -> Floats:
        """For each distinct target: about how many examples it bears on."""
        at = self.places
        support = np.bincount(at, self.parent.reach[self.rows], len(self.used))
        return np.where(_owners(self.parent.owners[self.rows], at, len(self.used)) < 0, support, np.minimum(support, 1))

    def _listing_bits(self, size: int) -> float:
        """Of so many values, beyond those of the first."""
        options = max(size, len(self.used))
        ways = math.lgamma(options + 1) - math.lgamma(size + 1) - math.lgamma(options - size + 1)
        return (size - 1) * BITS["listed"] + (ways / math.log(2) - _choice(options) if size > 1 else 0)

    @cached_property
    def columns(self) -> Ints:
        return self.places

    @property
    def width(self) -> int:
        return len(self.used)

    @cached_property
    def _matrix(self) -> "sparse.csr_array[np.signedinteger]":
        from scipy import sparse

        most = self.degree.max()
        kind: type[np.signedinteger] = np.int8 if most < 127 else np.int16 if most < 32767 else np.int32
        parts = np.ones(len(self.rows), kind), self.columns, np.concatenate(([0], np.cumsum(self.degree)))
        return sparse.csr_array(parts, shape=(self.parent.size, self.width))

    def counts(self, fillers: Flags) -> NDArray[np.signedinteger]:
        """From (targets × fillers): how many successors each node has in each filler, (nodes × fillers)."""
        return np.asarray(self._matrix @ fillers.view(np.int8))

    @cached_property
    def packed(self) -> compiled.PackedLinks:
        return compiled.packed_links(self.degree, self.columns, self.width)

    @cached_property
    def most(self) -> int:
        """The greatest degree."""
        return int(self.degree.max(initial=0))

    def count(self, filler: Flags) -> Ints:
        return np.bincount(self.rows[filler[self.columns]], minlength=self.parent.size)


class Step(Relation):
    def __init__(self, parent: "Layer", role: e.ObjectPropertyExpression, rows: Ints, targets: Ints) -> None:
        world = parent.layers.world
        super().__init__(parent, rows, targets, world.complete(role))
        self.role = role
        #: Whether it stands for several narrower properties here.
        self.is_general = False
        self.countable = self.solid and e.role_iri(role) not in world.schema.non_simple

    @cached_property
    def child(self) -> "Layer":
        return self.parent.layers.behind(self)

    @cached_property
    def columns(self) -> Ints:
        return np.searchsorted(self.child.nodes, self.targets)

    @property
    def width(self) -> int:
        return self.child.size

    @cached_property
    def bits(self) -> float:
        backwards = isinstance(self.role, e.ObjectInverseOf)
        return _choice(len(self.parent.steps)) + BITS["inverse"] * backwards + BITS["general"] * self.is_general

    def set_bits(self, size: int) -> float:
        """Of a restriction to so many values."""
        return BITS["value"] + self.bits + _choice(len(self.used)) + self._listing_bits(size)

    def having(self, number: int) -> e.ClassExpression:
        return e.ObjectHasValue(self.role, self.parent.layers.world.facts.names[number])

    @cached_property
    def _groups(self) -> tuple[Ints, Ints]:
        starts = np.flatnonzero(np.diff(self.rows, prepend=-1))
        return self.rows[starts], starts

    def some(self, sliced: Bits) -> Bits:
        """From a row of bits for each node of the child: their OR over each node's successors."""
        result = np.zeros((self.parent.size, sliced.shape[1]), np.uint64)
        rows, starts = self._groups
        if len(rows):
            gathered = sliced[self.columns]
            result[rows] = gathered if len(rows) == len(self.rows) else np.bitwise_or.reduceat(gathered, starts)
        return result


class Attribute(Relation):
    def __init__(self, parent: "Layer", prop: e.DataProperty, rows: Ints, targets: Ints) -> None:
        super().__init__(parent, rows, targets, parent.layers.world.complete(prop))
        self.property = prop
        #: By kind of value, for thresholds.py.
        self.scales: dict[str, Any] = {}

    @cached_property
    def values(self) -> list[Value]:
        return [self.parent.layers.world.facts.values[number] for number in self.used.tolist()]

    @cached_property
    def kinds(self) -> list[str]:
        return sorted({value.kind for value in self.values})

    def literal(self, number: int) -> Literal:
        return self.parent.layers.world.literal(self.property.iri, number)

    def bits(self, constants: int) -> float:
        """Of a restriction that names so many values."""
        return BITS["data"] + _choice(len(self.parent.attributes)) + constants * (1 + _choice(self.width))

    def set_bits(self, size: int) -> float:
        is_measured = self.width > DESCRIPTION.few_values and all(map(is_ordered, self.kinds))
        return self.bits(1) + self._listing_bits(size) + DESCRIPTION.equality * is_measured

    def having(self, number: int) -> e.ClassExpression:
        return e.DataHasValue(self.property, self.literal(number))

    @cached_property
    def index(self) -> ValueIndex:
        return ValueIndex(self.values)


def _owners(owners: Ints, targets: Ints, size: int) -> Ints:
    """From those of the starts of some links, to those of their ends."""
    found = np.full(size, -1)
    found[targets] = owners
    found[targets[found[targets] != owners]] = -1
    return found


def _united(rows: Bits, which: list[int]) -> Bits:
    return np.asarray(np.bitwise_or.reduce(rows[which]) if which[1:] else rows[which[0]])


def _choice(options: int) -> float:
    return math.log2(max(1, options))


class Layer:
    def __init__(self, layers: Layers, nodes: Ints, depth: int, positive: Floats, negative: Floats) -> None:
        """`positive` and `negative` say about how many examples of each kind lead to each node."""
        self.layers, self.nodes, self.depth, self.size = layers, nodes, depth, len(nodes)
        #: For each node: the example that leads to it, if that is just one; else -1.
        self.owners: Ints = np.full(self.size, -1)
        self.positive, self.negative, self.reach = positive, negative, positive + negative
        world = layers.world
        self.within_depth = world.coverage is None or depth < world.coverage.depth
        self._redundant: dict[e.ObjectPropertyExpression, Step] = {}
        typed = world.typed[nodes]
        self.knows_classes = bool(2 * typed.sum() >= self.size)
        self.classes_shaky = not typed.all() or bool(world.coverage and world.coverage.hierarchy_cut)
        #: Whether a restriction may be nested here.
        self.may_nest = layers.language.max_nesting is None or depth < layers.language.max_nesting
        self._is_open = self.may_nest and (self.within_depth or bool(world.expanded[nodes].all()))

    @cached_property
    def classes(self) -> dict[e.Class, Bits]:
        """The classes that have members here, the more specific first where the members are the same."""
        if not self.knows_classes:
            return {}
        types = self.layers.world.types
        rows, labels, _ = types.entries(self.nodes)
        direct = distinct(labels)
        members = np.zeros((len(direct), (self.size + 63) // 64), np.uint64)
        masks = np.uint64(1) << (rows & 63).astype(np.uint64)
        np.bitwise_or.at(members, (np.searchsorted(direct, labels), rows >> 6), masks)
        below = defaultdict(list)
        for number, label in enumerate(direct.tolist()):
            for name in self.layers.ancestors(types.labels[label]):
                below[name].append(number)
        height = {types.labels[label]: len(self.layers.ancestors(types.labels[label])) for label in direct.tolist()}
        names = sorted(below, key=lambda name: (len(below[name]), -height.get(name, 0), name))
        return {e.Class(name): _united(members, below[name]) for name in names}

    @cached_property
    def everyone(self) -> Bits:
        return pack(np.ones(self.size, np.bool_))

    @cached_property
    def sides(self) -> list[tuple[Bits, int]]:
        """The nodes that mostly positives lead to, and those that mostly negatives do; each with their number."""
        lean = self.positive / max(1, self.positive.sum()) - self.negative / max(1, self.negative.sum())
        return [(pack(side), max(1, int(side.sum()))) for side in (lean > 0, lean < 0)]

    @cached_property
    def class_bits(self) -> float:
        return BITS["class"] + _choice(len(self.classes))

    @cached_property
    def steps(self) -> dict[e.ObjectPropertyExpression, Step]:
        followed = self.layers.adjacencies(self.depth) if self._is_open else []
        found = [each for links in followed for each in links.by_label(self.nodes)]
        steps = (Step(self, *each) for each in found if self.layers.language.can_name(e.role_iri(each[0])))
        known = {step.role: step for step in steps if step.known}
        hierarchy = self.layers.world.schema.properties
        for role, step in list(known.items()):
            backwards = isinstance(role, e.ObjectInverseOf)
            for name in hierarchy.ancestors(e.role_iri(role)) - {e.role_iri(role)} if role in known else ():
                wider = known.get(e.inverse(e.ObjectProperty(name)) if backwards else e.ObjectProperty(name))
                is_no_better = wider and step.countable >= wider.countable and step.solid >= wider.solid
                if wider and is_no_better and len(wider.rows) == len(step.rows):
                    # It adds nothing here, and the narrower property is the likelier to be meant.
                    self._redundant[wider.role] = known.pop(wider.role)
                elif wider:
                    wider.is_general = True
        return known

    @cached_property
    def attributes(self) -> dict[e.DataProperty, Attribute]:
        found = self.layers.world.data.by_label(self.nodes) if self._is_open and "data" in self.layers.language else []
        attributes = (Attribute(self, *each) for each in found if self.layers.language.can_name(each[0].iri))
        return {attribute.property: attribute for attribute in attributes if attribute.known}

    def step(self, role: e.ObjectPropertyExpression) -> Step:
        return self.steps.get(role) or self._redundant.get(role) or Step(self, role, NONE, NONE)

    def attribute(self, prop: e.DataProperty) -> Attribute:
        return self.attributes.get(prop) or Attribute(self, prop, NONE, NONE)

    def evaluate(self, expression: e.ClassExpression) -> Evaluated:
        """For the expressions of the learner's language."""
        result = self.layers.evaluated.get((self, expression))
        if result is None:
            result = self._evaluate(expression)
            self.layers.remember(self, expression, result)
        return result

    def _evaluate(self, expression: e.ClassExpression) -> Evaluated:
        match expression:
            case e.Class() if expression in (e.THING, e.NOTHING):
                return Evaluated(np.full(self.size, expression == e.THING), BITS["class"])
            case e.Class():
                members = self.classes.get(expression)
                flags = flags_of(NONE, self.size) if members is None else unpack(members, self.size)
                return Evaluated(flags, self.class_bits, self.classes_shaky, self.knows_classes)
            case e.ObjectComplementOf(operand):
                inner = self.evaluate(operand)
                return Evaluated(~inner.flags, inner.bits + BITS["not"], False, inner.sound and not inner.shaky)
            case e.ObjectIntersectionOf(operands) | e.ObjectUnionOf(operands):
                both = isinstance(expression, e.ObjectIntersectionOf)
                (flags, bits, shaky, sound), *others = map(self.evaluate, operands)
                for other in others:
                    flags = flags & other.flags if both else flags | other.flags
                    bits += other.bits + BITS["and" if both else "or"]
                    shaky, sound = shaky or other.shaky, sound and other.sound
                return Evaluated(flags, round(bits, 9), shaky, sound)
            case e.ObjectHasValue(role) | e.ObjectSomeValuesFrom(role, e.ObjectOneOf()):
                step, index, names = self.step(role), self.layers.world.facts.index, e.listed_values(expression)
                numbers = [index.get(each, -1) for each in names]
                having = step.rows[np.isin(step.targets, numbers) if numbers[1:] else step.targets == numbers[0]]
                return Evaluated(flags_of(having, self.size), step.set_bits(len(names)), not step.solid, step.known)
            case e.DataHasValue() | e.DataSomeValuesFrom() | e.DataAllValuesFrom():
                return self._evaluate_data(expression)
        assert isinstance(expression, e.ObjectQuantifier), expression
        step = self.step(expression.property)
        inner = step.child.evaluate(expression.filler)
        flags = satisfied(expression, step.count(inner.flags), step.degree)
        bits = quantifier_bits(expression) + step.bits + inner.bits
        if isinstance(expression, e.ObjectSomeValuesFrom):
            return Evaluated(flags, bits, inner.shaky or not step.solid, inner.sound and step.known)
        allowed = step.countable if isinstance(expression, e.ObjectCardinality) else step.solid
        return Evaluated(flags, bits, False, allowed and inner.sound and not inner.shaky)

    def _evaluate_data(self, restriction: e.DataHasValue | e.DataSomeValuesFrom | e.DataAllValuesFrom) -> Evaluated:
        attribute = self.attribute(restriction.property)
        if listed := e.listed_values(restriction):
            inside, bits, crossed = attribute.index.inside(e.DataOneOf(listed)), attribute.set_bits(len(listed)), False
        else:
            assert not isinstance(restriction, e.DataHasValue)
            inside, bounds = attribute.index.inside(restriction.filler), len(getattr(restriction.filler, "facets", ()))
            bits, crossed = attribute.bits(bounds), bounds > 1 and not inside.any()
        count = attribute.count(inside)
        if isinstance(restriction, e.DataAllValuesFrom):
            return Evaluated(count == attribute.degree, bits + BITS["only"], False, attribute.solid and not crossed)
        return Evaluated(count > 0, bits, not attribute.solid, attribute.known and not crossed)


def quantifier_bits(restriction: e.ObjectQuantifier) -> float:
    match restriction:
        case e.ObjectSomeValuesFrom():
            return BITS["some"]
        case e.ObjectAllValuesFrom():
            return BITS["only"]
    kind = "min" if isinstance(restriction, e.ObjectMinCardinality) else "max"
    return BITS[kind] + number_bits(restriction.cardinality)
