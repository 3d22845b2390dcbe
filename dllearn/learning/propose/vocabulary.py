"""The names that refinement may use at one layer: those that occur there, as far as the fragment is complete."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from dllearn.learning.kernel import blocks
from dllearn.learning.kernel.blocks import Block, Width
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.kernel.layers import Attribute, Layer
from dllearn.learning.kernel.thresholds import Scale
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import is_ordered, value_of
from reasoning.model.ranges import contains, kind_of
from reasoning.model.structure import length
from reasoning.model.terms import is_writable

_WIDTH = Width(length=3, keep=100_000, pairs=0, support=0, cuts=24, numbers=0)


def _expressions(generated: blocks.Blocks) -> list[e.ClassExpression]:
    """Of the first block."""
    block = next(generated)
    assert isinstance(block, Block)
    return [block.build(at) for at in range(len(block.bits))]


class Vocabulary:
    def __init__(self, layer: Layer, clock: Clock) -> None:
        self.layer, self.clock, self.language = layer, clock, layer.layers.language
        self._schema = layer.layers.world.schema
        self._behind: dict[e.ObjectPropertyExpression, Vocabulary] = {}

    def behind(self, role: e.ObjectPropertyExpression) -> "Vocabulary":
        if role not in self._behind:
            self._behind[role] = Vocabulary(self.layer.step(role).child, self.clock)
        return self._behind[role]

    @cached_property
    def _above(self) -> dict[e.Class, list[e.Class]]:
        """The nearest superclasses that may be named. Of classes in a cycle, the later name counts as the narrower."""
        hierarchy, classes = self._schema.classes, self.layer.classes
        ancestors = {each.iri: set(self.layer.layers.ancestors(each.iri)) for each in classes}
        nearest: dict[e.Class, list[e.Class]] = {}
        for each in classes:
            found: list[str] = []
            pending, seen = [each.iri], {each.iri}
            while pending:
                for parent in set(hierarchy.parents(pending.pop())) - seen:
                    seen.add(parent)
                    above = parent in ancestors and (each.iri not in ancestors[parent] or parent < each.iri)
                    (found if above else pending).append(parent)
            nearest[each] = [e.Class(name) for name in sorted(found)]
        return nearest

    @cached_property
    def _below(self) -> dict[e.Class, list[e.Class]]:
        below: dict[e.Class, list[e.Class]] = {}
        for each, parents in self._above.items():
            for parent in parents:
                below.setdefault(parent, []).append(each)
        return below

    def narrower(self, named: e.Class) -> list[e.Class]:
        return self._below.get(named, [])

    def broader(self, named: e.Class) -> list[e.Class]:
        return self._above.get(named, [])

    def related(self, role: e.ObjectPropertyExpression, upwards: bool) -> list[e.ObjectPropertyExpression]:
        """The superproperties, or the subproperties, in the same direction."""
        names = (self._schema.properties.ancestors if upwards else self._schema.properties.descendants)(
            e.role_iri(role)
        )
        return [each for each in self.layer.steps if type(each) is type(role) and e.role_iri(each) in names]

    def most_successors(self, role: e.ObjectPropertyExpression) -> int:
        """0 where counting is not allowed."""
        step = self.layer.step(role)
        return int(step.degree.max(initial=0)) if step.countable else 0

    def values(self, role: e.ObjectPropertyExpression) -> list[e.ClassExpression]:
        wanted = "value" in self.language and role in self.layer.steps
        return _expressions(blocks.single_values(self.layer.steps[role], _WIDTH)) if wanted else []

    @cached_property
    def most_general(self) -> list[tuple[e.ClassExpression, int]]:
        """With their lengths, shortest first. A constructor that the language lacks may still serve as a step."""
        layer, language = self.layer, self.language
        found: list[e.ClassExpression] = [each for each in layer.classes if not self.broader(each)]
        if not layer.classes_shaky and ("not" in language or "max" in language):
            found += [e.ObjectComplementOf(each) for each in layer.classes if not self.narrower(each)]
        for role, step in layer.steps.items():
            found.append(e.ObjectSomeValuesFrom(role, e.THING))
            if step.solid and "only" in language:
                found.append(e.ObjectAllValuesFrom(role, e.THING))
            if step.countable and "max" in language:
                found.append(e.ObjectMaxCardinality(self.most_successors(role), role, e.NOTHING))
        for prop, attribute in layer.attributes.items():
            for kind in sorted(filter(is_writable, {value.kind for value in attribute.values} - {v.LANG_STRING})):
                found.append(e.DataSomeValuesFrom(prop, e.Datatype(kind)))
            if (numbers := Scale(attribute, "number")).size:
                found.append(e.DataSomeValuesFrom(prop, numbers.datatype))
            if any(value.kind == v.LANG_STRING for value in attribute.values):
                found.append(e.DataSomeValuesFrom(prop, e.Datatype(v.RDF + "PlainLiteral")))
        return sorted(((each, length(each)) for each in found), key=lambda pair: pair[1])

    def narrower_data(self, restriction: e.DataSomeValuesFrom) -> Iterator[e.ClassExpression]:
        attribute, filler = self.layer.attributes.get(restriction.property), restriction.filler
        if attribute is None or not isinstance(filler, e.Datatype | e.DatatypeRestriction):
            return
        datatype = filler if isinstance(filler, e.Datatype) else filler.datatype
        if is_ordered(kind_of(datatype)):
            for narrower in self._narrower_ranges(attribute, datatype, filler):
                yield e.DataSomeValuesFrom(restriction.property, narrower)
        if filler == datatype:
            for each in _expressions(blocks.data_restrictions(attribute, _WIDTH)):
                assert isinstance(each, e.DataHasValue)
                if (value := value_of(each.literal)) and contains(filler, value):
                    yield each

    @staticmethod
    def _narrower_ranges(attribute: Attribute, datatype: e.Datatype, filler: e.DataRange) -> Iterator[e.DataRange]:
        scale = Scale(attribute, kind_of(datatype))
        inside = scale.ranks[np.array([contains(filler, value) for value in attribute.values])]
        cuts = [cut for cut in scale.cuts(_WIDTH.cuts).tolist() if len(inside) and inside.min() < cut <= inside.max()]
        facets = filler.facets if isinstance(filler, e.DatatypeRestriction) else frozenset()
        for lower in (True, False) if cuts else ():
            cut = cuts[0 if lower else -1]
            bound = scale.facet(cut, cut, lower)
            yield e.DatatypeRestriction(datatype, frozenset({bound, *(f for f in facets if f.facet != bound.facet)}))
