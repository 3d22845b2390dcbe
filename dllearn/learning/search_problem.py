"""All that a search needs of a problem. It holds no source, so it can go to another process."""

from dataclasses import dataclass, field

from dllearn.learning.language import Language, ignored_in, language_of
from dllearn.problem.constraints import Constraints, telling_names
from dllearn.problem.problem import Problem
from dllearn.task.options import Measure
from reasoning.model import expressions as e
from reasoning.model.structure import names_in, parts
from reasoning.world.world import World


@dataclass(frozen=True)
class SearchProblem:
    world: World
    positives: tuple[str, ...]
    negatives: tuple[str, ...]
    language: Language = field(default_factory=Language)
    start_class: e.ClassExpression = e.THING
    #: The share of the examples that may be wrong. None lets the description length decide.
    noise: float | None = None
    measure: Measure = "accuracy"
    #: Whether answers may follow links backwards that the world lacks, so that the search sees only part of them.
    is_partial: bool = False
    #: Whether the proof that an exact answer is the shortest may take the whole time limit.
    proves: bool = False
    #: All examples meet the conditions that are kept.
    constraints: Constraints = field(default_factory=Constraints)

    def joined(self, expression: e.ClassExpression) -> e.ClassExpression:
        """With the kept conditions; and with the start class, less what the other classes imply."""
        expression = e.conjunction(expression, *self.constraints.kept)
        named = (each.iri for each in e.conjuncts(expression) if isinstance(each, e.Class))
        implied = set(map(e.Class, self.world.schema.classes.ancestors(*named)))
        return e.conjunction(expression, *e.conjuncts(self.start_class) - implied)

    def allows(self, answer: e.ClassExpression) -> bool:
        return not self.constraints or self.constraints.allows(answer, self.world, self.start_class)


def search_problem(problem: Problem, language: Language) -> SearchProblem:
    """Raises InputError where no answer could be right."""
    workspace, keys, world = problem.workspace, problem.workspace.task.learner, problem.knowledge.world
    positives, shorten = {world.facts.index[name]: name for name in problem.positives}, workspace.prefixes.shorten
    for name in problem.negatives if not problem.drawn else ():
        if twin := positives.get(world.facts.index[name]):
            raise workspace.draft.place("examples").error(
                f"the positive {shorten(twin)} and the negative {shorten(name)} are the same by owl:sameAs"
            )
    if unknown := sorted(
        ignored_in(problem).iris - world.ontology.classes_and_properties() - world.ontology.individuals
    ):
        where = "fragment" if world.coverage else "source"
        workspace.warn(f"learner.ignore names what is not in the {where}: {', '.join(map(shorten, unknown))}")
    if problem.start_class != e.THING:
        _check_start_class(problem)
    sides = tuple(problem.positives), tuple(problem.negatives)
    is_partial = "inverse" in language and bool(world.coverage) and not problem.graph.settings.plan.incoming
    seen = language.forwards() if is_partial else language
    if dropped := problem.constraints.dropped:
        seen = seen.without(world.schema.classes.descendants(*set[str]().union(*map(telling_names, dropped))))
    return SearchProblem(
        world, *sides, seen, problem.start_class, keys.noise, keys.measure, is_partial, keys.prove, problem.constraints
    )


def _check_start_class(problem: Problem) -> None:
    workspace, world, start = problem.workspace, problem.knowledge.world, problem.start_class
    place, shorten = workspace.draft.place("learner", "start_class"), workspace.prefixes.shorten
    ignored = language_of(problem).ignored
    if clash := min((name for name in names_in(start) if name in ignored), default=None):
        raise place.error(f"the start class names {shorten(clash)}, which is ignored")
    for part in parts(start):
        if isinstance(part, e.ObjectCardinality) and (prop := e.role_iri(part.property)) in world.schema.non_simple:
            raise place.error(f"OWL 2 DL forbids counting over {shorten(prop)}, which is transitive or has a chain")
    inside = world.covered(start, problem.positives)
    known = world.ontology.classes_and_properties() | world.ontology.individuals | {e.THING.iri, e.NOTHING.iri}
    hint = f" Nothing is known of {shorten(min(unknown))}." if (unknown := names_in(start) - known) else ""
    if not inside:
        text = workspace.task.learner.start_class
        raise place.error(f"no positive example is an instance of the start class {text}.{hint}")
    if outside := [name for name in problem.positives if name not in inside]:
        more = f" and {len(outside) - 1} more" if outside[1:] else ""
        workspace.warn(f"no answer can cover {shorten(outside[0])}{more}, being outside the start class.{hint}")
