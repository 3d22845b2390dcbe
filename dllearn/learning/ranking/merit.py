"""How good an expression is as the definition of a class: its F1 on the whole source, less a price for its flaws."""

from collections.abc import Iterable
from dataclasses import dataclass

from dllearn.learning.ranking.weights import MERIT
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, length, order, parts


@dataclass(frozen=True)
class Fit:
    """An expression against a class, on the whole source."""

    expression: e.ClassExpression
    instances: int
    #: Those of its instances that are members, and all members.
    shared: int
    members: int
    #: Whether it names nothing but the class's superclasses, which the members have through the class itself.
    is_circular: bool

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
        return min(self.precision, self.recall) >= MERIT.good

    @property
    def needs_closed_world(self) -> bool:
        return any(isinstance(part, e.RestsOnAbsence) for part in parts(self.expression))

    @property
    def merit(self) -> float:
        inside = list(parts(self.expression))
        has_class = any(isinstance(each, e.Class) for each in e.conjuncts(self.expression))
        # "A and", with which a definition should begin, is free.
        price = max(MERIT.step, MERIT.step_members / self.members) * (length(self.expression) - 2 * has_class)
        price += MERIT.alternative * sum(len(part.operands) - 1 for part in inside if isinstance(part, e.ObjectUnionOf))
        price += MERIT.bare_data * sum(map(is_bare_data, inside)) + MERIT.closed_world * self.needs_closed_world
        return self.f1 - price - MERIT.no_class * (not has_class) - MERIT.circular * self.is_circular


def is_bare_data(part: object) -> bool:
    """That some text or number is there says more about how the data was gathered than about the class."""
    return isinstance(part, e.DataSomeValuesFrom) and isinstance(part.filler, e.Datatype)


def by_merit(fits: Iterable[Fit]) -> list[Fit]:
    """Best first. Between equals, the one that names more things says more."""
    useful = (fit for fit in fits if fit.shared and fit.expression != e.THING)
    return sorted(
        useful, key=lambda fit: (-round(fit.merit, 9), -len(individuals_in(fit.expression)), order(fit.expression))
    )
