"""A problem: the examples, and the fragment around them. Feedback makes a new one."""

from dataclasses import dataclass, field, replace
from functools import reduce

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.protocol import Graph
from dllearn.problem.constraints import Constraints
from dllearn.task.loading import Loaded
from dllearn.task.settings import names_of
from dllearn.workspace.expressions import parse_expression
from dllearn.workspace.workspace import Workspace
from extractors.fragment.mending import mend
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v


@dataclass(frozen=True)
class Problem:
    workspace: Workspace
    graph: Graph
    knowledge: Knowledge
    positives: list[str]
    negatives: list[str]
    #: Whether the negatives are a sample of the source, not known to be outside.
    drawn: bool = False
    #: The class whose members are the positives.
    described: str | None = None
    start_class: e.ClassExpression = e.THING
    #: The property whose values gave the examples.
    withheld: str | None = None
    constraints: Constraints = field(default_factory=Constraints)

    @property
    def examples(self) -> list[str]:
        return self.positives + self.negatives

    def with_examples(self, positives: list[str], negatives: list[str]) -> "Problem":
        """Only what is new is fetched."""
        problem = replace(self, positives=positives, negatives=negatives)
        return problem._knowing(self.knowledge.grown(problem.examples)).with_start_class()

    def with_start_class(self) -> "Problem":
        """The task's. It may look further than the fragment reaches, or against the direction of its links."""
        if not (text := self.workspace.task.learner.start_class):
            return replace(self, start_class=self._table_class())
        workspace, ontology, extraction = self.workspace, self.knowledge.typed.ontology, self.knowledge.extraction
        with workspace.draft.place("learner", "start_class").blamed():
            problem = replace(self, start_class=parse_expression(text, workspace.terms, ontology, ontology))
        is_news = extraction and mend(
            extraction, self.knowledge.world.schema, problem.start_class, set(self.examples), {}
        )
        return problem._knowing(self.knowledge.retyped()) if is_news else problem

    def _table_class(self) -> e.ClassExpression:
        """Where the positives are rows of one table, its rows are meant, and not the values in its cells."""
        keys, triples, is_of_table = self.workspace.task.learner, self.knowledge.triples, self.graph.sources.is_of_table
        stated = (
            {o for p, o in triples.get(each, ()) if p == v.TYPE and is_of_table(str(o))} for each in self.positives
        )
        shared = map(str, reduce(set.intersection, stated, next(stated, set())))
        tables = [name for name in shared if not any(p == v.SUBCLASS_OF for p, _ in triples.get(name, ()))]
        if len(tables) != 1 or self.described or "and" not in keys.constructors:
            return e.THING
        ignored = names_of(
            Loaded(self.workspace.task, self.workspace.draft), "learner", "ignore", self.workspace.terms.iri
        )
        return e.THING if tables[0] in ignored else e.Class(tables[0])

    def mended(self, expressions: list[e.ClassExpression]) -> "Problem | None":
        """With all that the expressions look at, past the budget on links. None if the fragment lacked nothing."""
        if (extraction := self.knowledge.extraction) is None:
            return None
        schema, below = self.knowledge.world.schema, self.graph.below(expressions).classes
        grown = [mend(extraction, schema, each, set(self.examples), below) for each in expressions]
        return self._knowing(self.knowledge.retyped()) if any(grown) else None

    def _knowing(self, knowledge: Knowledge) -> "Problem":
        return replace(self, knowledge=knowledge, graph=self.graph.given(knowledge))
