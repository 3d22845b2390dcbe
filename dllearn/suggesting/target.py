"""The class that is to be defined, and what a definition of it may not name."""

from dataclasses import dataclass, replace

from dllearn.learning.language import Language, language_of, upper_properties
from dllearn.problem.problem import Problem
from dllearn.task.options import DEFAULT_CONSTRUCTORS, Constructor
from reasoning.world.schema import schema_of

#: An OWL reasoner does not read `not`, `only` and `max` as the learner does, so they are the last resort.
OPEN_WORLD: frozenset[Constructor] = frozenset(DEFAULT_CONSTRUCTORS) - {"not", "only", "max"}
_NESTING = 2


@dataclass(frozen=True)
class Target:
    name: str
    #: Of a class that is too large to be counted, or to be gone through, only a lower bound.
    members: int
    is_huge: bool
    #: Its stated equivalents, itself too; and the classes that only a definition puts under it.
    equivalents: set[str]
    entailed: set[str]
    #: Superclasses that have hardly any other members.
    stand_ins: frozenset[str] = frozenset()

    def kin(self, problem: Problem) -> set[str]:
        """The class, its equivalents, and all below them, whatever the level of inference."""
        below = problem.graph.subclasses(self.equivalents)
        axioms = (problem.graph.known or problem.knowledge).typed.ontology.axioms
        return schema_of(axioms, "owl").classes.descendants(*below, *self.entailed)

    def aliases(self, problem: Problem) -> set[str]:
        """Superclasses by an equivalence that the level of inference does not apply. Members have them by chance."""
        knowledge = problem.graph.known or problem.knowledge
        above = schema_of(knowledge.typed.ontology.axioms, "owl").classes.ancestors(self.name)
        return (
            above - knowledge.world.schema.classes.ancestors(self.name)
            if knowledge.world.inference == "hierarchy"
            else set()
        )

    def language(self, constructors: frozenset[Constructor], problem: Problem) -> Language:
        barred = self.kin(problem) | self.aliases(problem) | self.stand_ins | upper_properties(problem.knowledge.world)
        language = language_of(problem).without(barred)
        nesting = _NESTING if language.max_nesting is None else language.max_nesting
        return replace(
            language, constructors=constructors & language.constructors, max_nesting=nesting, has_bare_data=False
        )
