"""The classes above each class, and above any expression that was named beforehand."""

from collections import defaultdict
from collections.abc import Iterable

from reasoning.classification.normalising import Normaliser
from reasoning.classification.rules import BOTTOM, TOP
from reasoning.classification.saturation import Saturation
from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e

#: For how many classes the saturation is done anew, on the assumption that they have an instance.
_MOST_ASSUMPTIONS = 2000


class Classifier:
    """It derives only what the questions need."""

    @collector_paused()
    def __init__(self, axioms: Iterable[a.Axiom], probes: Iterable[e.ClassExpression] = ()) -> None:
        """`probes` are the expressions, beside named classes, that will be asked about."""
        normaliser = Normaliser(axioms)
        self._probes = {each: (normaliser.right(each), normaliser.left(each)) for each in probes}
        self._rules = rules = normaliser.finished()
        #: By construct: how often it is used in a way that may cost completeness.
        self.outside = normaliser.outside
        self._names = {number: key for key, number in rules.numbers.items() if isinstance(key, str) and number > BOTTOM}
        self._assumptions = _MOST_ASSUMPTIONS
        self._facts: dict[int, set[int]] = defaultdict(set)
        self._saturation = self._with_instances(Saturation(rules), [], self._facts)
        self.is_consistent = not self._is_empty(self._saturation, [])
        self._conditional: dict[int, set[int]] = {}

    def prepare(self, names: Iterable[str]) -> None:
        """Saturating many classes at once is faster than one by one."""
        self._saturation.run(map(self._rules.number, names))

    def superclasses(self, expression: e.ClassExpression) -> set[str] | None:
        """The named classes above it or equivalent to it, without owl:Thing. None if it is unsatisfiable."""
        above = self._above(expression)
        if BOTTOM in above:
            return None
        own = {expression.iri} - {e.THING.iri} if isinstance(expression, e.Class) else set()
        return own | set(map(self._names.__getitem__, self._names.keys() & above))

    def is_satisfiable(self, expression: e.ClassExpression) -> bool:
        return BOTTOM not in self._above(expression)

    def entails(self, sub: e.ClassExpression, sup: e.ClassExpression) -> bool:
        wanted = self._rules.number(sup.iri) if isinstance(sup, e.Class) else self._probes[sup][1]
        return bool({wanted, BOTTOM} & self._above(sub))

    def _above(self, expression: e.ClassExpression) -> set[int]:
        concept = self._rules.number(expression.iri) if isinstance(expression, e.Class) else self._probes[expression][0]
        if not self.is_consistent:
            return {BOTTOM}
        saturation = self._saturation
        if concept not in saturation.above:
            saturation.run([concept])
        if concept not in self._conditional and self._rules.nominals and self._nominal(saturation, [concept]):
            self._assumptions -= 1
            if self._assumptions < 0:
                self.outside["more classes with nominals than are tried one by one"] += 1
            else:
                assumed = defaultdict(set, {key: set(value) for key, value in self._facts.items()})
                own = self._with_instances(Saturation(self._rules, assumed), [concept], assumed)
                self._conditional[concept] = {BOTTOM} if self._is_empty(own, [concept]) else own.above[concept]
        return self._conditional.get(concept) or saturation.above[concept]

    def _is_empty(self, saturation: Saturation, concepts: list[int]) -> bool:
        return any(BOTTOM in saturation.above[each] for each in (TOP, *concepts, *self._rules.nominals))

    def _nominal(self, saturation: Saturation, starts: Iterable[int]) -> list[tuple[int, int]]:
        """The rule for nominals. From D ⊑ {a}, where D has an instance if the starts have: {a} ⊑ D. Gives the new."""
        above, nominals = saturation.above, self._rules.nominals
        pairs = ((one, concept) for concept in saturation.reached_from(starts) for one in nominals & above[concept])
        return [(one, concept) for one, concept in pairs if concept not in above[one] and BOTTOM not in above[one]]

    def _with_instances(self, saturation: Saturation, concepts: list[int], assumed: dict[int, set[int]]) -> Saturation:
        """What lies in a nominal's concept is that individual, but only if there is such a thing at all."""
        starts = [TOP, *concepts, *self._rules.nominals]
        while True:
            saturation.run(starts)
            if not self._rules.nominals or not (news := self._nominal(saturation, starts)):
                return saturation
            for nominal, concept in news:
                assumed[nominal].add(concept)
            saturation = Saturation(self._rules, assumed)
