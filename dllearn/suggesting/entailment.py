"""What the ontology says of a suggested axiom: that it is implied, or that it clashes."""

from collections.abc import Iterable, Sequence
from itertools import islice, product

from reasoning.classification.classifier import Classifier
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.model.value_sets import as_unions
from reasoning.world.schema import schema_of
from reasoning.world.world import World

_MOST_CASES = 32


def entailed_subclasses(name: str, world: World) -> set[str]:
    """Of the classes that have members. Only a definition can put one under a class where no axiom does."""
    axioms, below = world.ontology.axioms, set(map(e.Class, world.schema.classes.descendants(name)))
    definitions = (each.operands for each in axioms if isinstance(each, a.EquivalentClasses))
    is_defined = any(each & below and not all(isinstance(part, e.Class) for part in each) for each in definitions)
    if not is_defined and not any(
        type(each) is a.SubClassOf and each.sup in below and type(each.sub) is not e.Class for each in axioms
    ):
        return set()
    classifier = Classifier(each for each in axioms if not isinstance(each, a.Assertion))
    classifier.prepare(used := world.schema.classes.near_ancestors(*world.facts.members))
    return {each for each in used if name in (classifier.superclasses(e.Class(each)) or ())}


def _cases(expression: e.ClassExpression) -> list[e.ClassExpression]:
    """Expressions without `or` at the top, whose union it is. EL does not reason by cases itself."""
    if isinstance(expression, e.ObjectUnionOf):
        return [case for operand in expression.operands for case in _cases(operand)]
    if isinstance(expression, e.ObjectIntersectionOf):
        cases = list(islice(product(*map(_cases, expression.operands)), _MOST_CASES + 1))
        return [e.conjunction(*case) for case in cases] if len(cases) <= _MOST_CASES else [expression]
    return [expression]


class Judge:
    """By the EL classifier: what it finds is certain, and it may miss what needs more than EL."""

    def __init__(self, name: str, expressions: Sequence[e.ClassExpression], axioms: Iterable[a.Axiom]) -> None:
        self.named, listed = e.Class(name), list(axioms)
        hierarchy = schema_of(listed, "owl").classes
        above = set(map(e.Class, hierarchy.ancestors(name)))
        groups = [each.operands for each in listed if isinstance(each, a.DisjointClasses | a.DisjointUnion)]
        apart = [other for group in groups if group & above for other in group - above if isinstance(other, e.Class)]
        #: The classes that are stated to be disjoint with it, or with a superclass.
        self.disjoint = ordered(set(apart))
        self._apart = sorted(hierarchy.descendants(*(each.iri for each in apart)))
        cases = [case for each in map(as_unions, expressions) for case in (each, *_cases(each))]
        probes = [probe for case in cases for probe in (case, e.conjunction(case, self.named))]
        self._classifier = Classifier(listed, probes)

    def is_implied(self, expression: e.ClassExpression, both_ways: bool) -> bool:
        classifier, expression = self._classifier, as_unions(expression)
        if not classifier.is_satisfiable(self.named):
            return False
        converse = not both_ways or all(classifier.entails(case, self.named) for case in _cases(expression))
        return converse and classifier.entails(self.named, expression)

    def clashes(self, expression: e.ClassExpression, both_ways: bool) -> bool:
        """Whether the axiom would empty this class, a part of the definition, or a class that is disjoint with it."""
        classifier, expression = self._classifier, as_unions(expression)
        if not classifier.is_satisfiable(self.named):
            return False
        empty = [not classifier.is_satisfiable(e.conjunction(case, self.named)) for case in _cases(expression)]
        if not both_ways:
            return all(empty)
        others = (each for each in map(e.Class, self._apart) if classifier.is_satisfiable(each))
        return any(empty) or any(classifier.entails(each, expression) for each in others)
