"""How good an expression is as the definition of a class: its F1 on the whole source, less a price for its flaws."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from dllearn.learning.ranking.traits import turns_back
from dllearn.learning.ranking.weights import MERIT
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, length, names_in, order, parts, properties_in
from reasoning.model.terms import local_name
from reasoning.model.value_sets import as_unions, further_alternatives

#: The least and the most that a share is likely to be.
Interval = tuple[float, float]
UNTOLD: Interval = (0.0, 1.0)


@dataclass(frozen=True)
class Fit:
    """An expression against a class, on the whole source."""

    expression: e.ClassExpression
    instances: int
    #: Those of its instances that are members, and all members.
    shared: int
    members: int
    rests_on_missing_data: bool = False
    #: Where one is an estimate. The numbers above are then right only in their ratios.
    precision_interval: Interval | None = None
    recall_interval: Interval | None = None

    @property
    def precision(self) -> float:
        return self.shared / self.instances if self.instances else 0.0

    @property
    def recall(self) -> float:
        return self.shared / self.members

    @property
    def f1(self) -> float:
        return 2 * self.shared / (self.instances + self.members)

    @property
    def is_good(self) -> bool:
        if self.precision_interval == UNTOLD:
            return False
        is_dubious = self.is_patchwork or self.rests_on_missing_data or any(map(turns_back, parts(self.expression)))
        return self.f1 == 1 or (min(self.precision, self.recall) >= MERIT.good and not is_dubious)

    @property
    def is_patchwork(self) -> bool:
        """A list of exceptions, or unrelated conditions joined by `or`: enough of those will roughly fit any class."""
        inside = list(parts(as_unions(self.expression)))
        negated = [part.operand for part in inside if isinstance(part, e.ObjectComplementOf)]
        unions = [part.operands for part in inside if isinstance(part, e.ObjectUnionOf)]
        if negated[1:] or any(map(further_alternatives, negated)):
            return True
        mixed = (each for each in unions if len({frozenset(properties_in(operand)) for operand in each}) > 1)
        return any(
            not all(isinstance(operand, e.Class) or individuals_in(operand) for operand in each) for each in mixed
        )

    @property
    def needs_closed_world(self) -> bool:
        return any(isinstance(part, e.RestsOnAbsence) for part in parts(self.expression))

    @property
    def merit(self) -> float:
        inside = list(parts(self.expression))
        has_class = any(isinstance(each, e.Class) for each in e.conjuncts(self.expression))
        alternatives = sum(map(further_alternatives, inside))
        # "A and", with which a definition should begin, is free; and a lone class is no cheaper than a restriction.
        steps = max(3, length(self.expression) - 2 * has_class)
        price = max(MERIT.step, MERIT.step_members / self.members) * steps + MERIT.alternative * alternatives
        price += MERIT.closed_world * self.needs_closed_world
        price += MERIT.roundabout * sum(map(turns_back, inside))
        return self.f1 - price - MERIT.no_class * (not has_class and self.f1 < 1)


def by_merit(fits: Iterable[Fit], name: str) -> list[Fit]:
    """Best first, as definitions of the class of that name, and last what was not counted. What only one member has
    is none.
    """
    useful = (fit for fit in fits if fit.shared > 1 and fit.expression != e.THING)
    return sorted(
        useful,
        key=lambda fit: (fit.precision_interval == UNTOLD, -round(fit.merit, 9), plainness(fit.expression, name)),
    )


def plainness(definition: e.ClassExpression, name: str) -> tuple[int, int, int, str]:
    """Between equals: the shorter; then the one that echoes the class's name, as `hasColor value Red` does RedWine's;
    and then the one that names more things, which says more.
    """
    echoed = _stems(name) & {stem for each in names_in(definition) for stem in _stems(each)}
    return length(definition), -len(echoed), -len(individuals_in(definition)), order(definition)


def _stems(name: str) -> set[str]:
    return {word[:3].lower() for word in re.findall(r"[A-Za-z][a-z]{2,}", local_name(name))}
