"""Finding definitions for a class: learn from a sample, ask the source for counterexamples, and learn again."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial

from dllearn.graph.protocol import Graph
from dllearn.learning.loop import Loop, Stages
from dllearn.learning.propose.shared_features import shared_features
from dllearn.learning.ranking.merit import Fit, by_merit, is_bare_data
from dllearn.learning.ranking.weights import MERIT
from dllearn.learning.search import Search
from dllearn.problem.problem import Problem
from dllearn.suggesting.entailment import entailed_subclasses
from dllearn.suggesting.negatives import counterexamples, hard_negatives, wider_parents
from dllearn.suggesting.target import OPEN_WORLD, Target
from dllearn.task.options import Constructor
from dllearn.workspace.workspace import Workspace
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import order, ordered
from reasoning.model.terms import category_name, namespace

#: How many members are sampled, and how many rounds of counterexamples there may be.
MEMBERS, ROUNDS = 100, 4
#: Of each search: the answers that it finishes, those that it hands on, and its passes.
_FINISHED, _HANDED_ON, _PASSES = 6, 4, 2
#: How many expressions of the last round are counted on the source; how many variants of the best; how many conditions.
_CONTENDERS, _VARIANTS, _CONDITIONS = 10, 4, 16
#: The shares of the sample that have to have a feature for it to give non-members, and to be tried as a condition.
_POOL_SHARE, _CONDITION_SHARE = 0.3, MERIT.necessary - 0.05
#: Seconds for one count. A contender that takes longer would be no use as a definition.
_PATIENCE = 30.0


@dataclass
class Definer:
    target: Target
    loop: Loop
    #: The class that a definition would begin with.
    genus: e.Class | None = None
    #: All that has been counted.
    fits: dict[e.ClassExpression, Fit] = field(default_factory=dict)

    def definitions(self) -> list[Fit]:
        """Best first."""
        keys = self.loop.problem.workspace.task.learner
        own, is_chosen = frozenset(keys.constructors), "constructors" in keys.model_fields_set
        self._learn(own if is_chosen else OPEN_WORLD, ROUNDS)
        if self.genus and any(fit.is_circular for fit in by_merit(self.fits.values())[:1]):
            hierarchy = self.loop.problem.knowledge.world.schema.classes
            between = hierarchy.ancestors(self.target.name) - hierarchy.ancestors(self.genus.iri)
            self.target = replace(self.target, stand_ins=self.target.stand_ins | between)
            self._learn(own if is_chosen else OPEN_WORLD, ROUNDS - 1)
        if not is_chosen and not any(fit.is_good for fit in self.fits.values()):
            self._learn(own, 1)
        return by_merit(self.fits.values())

    def conditions(self) -> list[Fit]:
        """What nearly all members have; the narrowest first."""
        problem = self.loop.problem
        language = self.target.language(frozenset(problem.workspace.task.learner.constructors), problem)
        shared = shared_features(problem.knowledge.world, problem.positives, _CONDITION_SHARE, language, nested=False)
        fits = self._counted([each for each in shared if not is_bare_data(each)][:_CONDITIONS])
        necessary = (fit for fit in fits if fit.recall >= MERIT.necessary)
        return sorted(necessary, key=lambda fit: (-fit.precision, order(fit.expression)))

    def _learn(self, constructors: frozenset[Constructor], rounds: int) -> None:
        is_auto = self.loop.problem.workspace.task.learner.algorithm == "auto"  # Its passes end it in good time.
        language, share = partial(self.target.language, constructors), 1 if is_auto else 1 / ROUNDS
        stages = Stages(language, _contenders, self._with_counterexamples, rounds, _FINISHED, _PASSES, share)
        contenders = self.loop.run(stages)
        self._counted(contenders[:_CONTENDERS] + _with_one_alternative_less(contenders[0])[:_VARIANTS])
        if self.genus and "and" in constructors:
            self._counted([_with_genus(fit.expression, self.genus) for fit in by_merit(self.fits.values())[:_VARIANTS]])

    def _with_counterexamples(self, problem: Problem, contenders: list[e.ClassExpression]) -> Problem | None:
        if not (fresh := counterexamples(contenders[0], self.target, problem)):
            return None
        self._counted(contenders[:1])
        return problem.with_examples(problem.positives, sorted(fresh.union(problem.negatives)))

    def _counted(self, expressions: list[e.ClassExpression]) -> list[Fit]:
        problem, named = self.loop.problem, e.Class(self.target.name)
        problem.workspace.progress("Counting on the source")
        wanted = list(filter(problem.graph.can_list, expressions))
        try:
            pairs = [one for each in wanted for one in (each, e.conjunction(each, named))]
            numbers = problem.graph.count_exactly(pairs, _PATIENCE)
        except SourceError as error:
            if len(wanted) > 1:
                return [fit for each in wanted for fit in self._counted([each])]
            if not self.fits:
                raise
            problem.workspace.warn(f"a suggestion is left out, since the source did not count it: {error}")
            return []
        above = set(map(e.Class, problem.knowledge.world.schema.classes.ancestors(named.iri)))
        for each, instances, shared in zip(wanted, numbers[::2], numbers[1::2], strict=True):
            self.fits[each] = Fit(each, instances, shared, self.target.members, e.conjuncts(each) <= above)
        return [self.fits[each] for each in wanted]


def definer_for(name: str, members: int, workspace: Workspace, graph: Graph) -> Definer:
    """With a sample of the members, and of what else the source has. Either may be empty."""
    workspace.progress("Sampling the members")
    knowledge = graph.fragment(positives := graph.sample(e.Class(name), MEMBERS, workspace.task.learner.seed))
    problem = Problem(workspace, graph := graph.given(knowledge), knowledge, positives, [], described=name)
    target = Target(name, members, graph.equivalents(name), entailed_subclasses(name, (graph.known or knowledge).world))
    if not positives:
        return Definer(target, Loop(problem))
    parents, stand_ins = wider_parents(target, problem)
    target, world = replace(target, stand_ins=stand_ins), knowledge.world
    shared = shared_features(world, positives, _POOL_SHARE, target.language(OPEN_WORLD, problem), nested=False)
    support = Counter({each: int(world.covers(each, positives).sum()) for each in shared})
    common = [
        each for each, n in support.most_common() if isinstance(each, e.Class) and n >= MERIT.good * len(positives)
    ]
    # A class of the same vocabulary is the better genus, and a category the worse.
    genus = min(common, key=lambda c: (bool(category_name(c.iri)), not c.iri.startswith(namespace(name))), default=None)
    workspace.progress("Fetching what the class does not hold")
    return Definer(target, Loop(problem.with_examples(positives, hard_negatives(problem, parents, support))), genus)


def _contenders(_: Problem, search: Search) -> list[e.ClassExpression]:
    return search.contenders(_HANDED_ON)


def _with_one_alternative_less(expression: e.ClassExpression) -> list[e.ClassExpression]:
    """The sample cannot weigh an alternative as well as the source can."""
    unions = [each for each in ordered(e.conjuncts(expression)) if isinstance(each, e.ObjectUnionOf)]
    return [
        e.conjunction(*e.conjuncts(expression) - {union}, e.disjunction(*union.operands - {operand}))
        for union in unions
        for operand in ordered(union.operands)
    ]


def _with_genus(expression: e.ClassExpression, genus: e.Class) -> e.ClassExpression:
    has_class = any(isinstance(each, e.Class) and not category_name(each.iri) for each in e.conjuncts(expression))
    return expression if has_class else e.conjunction(genus, expression)
