"""What to learn, and in which language."""

from dataclasses import dataclass, field

from dllearn.task.options import DEFAULT_CONSTRUCTORS, Constructor, Measure
from reasoning.model import expressions as e
from reasoning.model.names import NameSet
from reasoning.model.structure import parts
from reasoning.world.world import World

_NEEDS: dict[type, tuple[Constructor, ...]] = {
    e.ObjectIntersectionOf: ("and",),
    e.ObjectUnionOf: ("or",),
    e.ObjectComplementOf: ("not",),
    e.ObjectSomeValuesFrom: ("some",),
    e.ObjectAllValuesFrom: ("only",),
    e.ObjectMinCardinality: ("min",),
    e.ObjectMaxCardinality: ("max",),
    e.ObjectHasValue: ("value",),
    e.ObjectInverseOf: ("inverse",),
    e.DataProperty: ("data",),
    e.DataAllValuesFrom: ("only",),
}


@dataclass(frozen=True)
class Language:
    constructors: frozenset[Constructor] = frozenset(DEFAULT_CONSTRUCTORS)
    ignored: NameSet = field(default_factory=NameSet)
    #: How many restrictions may stand inside each other.
    max_nesting: int | None = None

    def __contains__(self, constructor: Constructor) -> bool:
        return constructor in self.constructors

    def can_say(self, expression: e.ClassExpression) -> bool:
        return all(self.constructors.issuperset(_NEEDS.get(type(part), ())) for part in parts(expression))


@dataclass(frozen=True)
class Problem:
    world: World
    positives: tuple[str, ...]
    negatives: tuple[str, ...]
    language: Language = Language()
    start_class: e.ClassExpression = e.THING
    #: The share of the examples that may be wrong. None lets the description length decide.
    noise: float | None = None
    measure: Measure = "accuracy"
    #: Whether the negatives were only drawn from the source, so that some of them may well belong.
    drawn: bool = False
