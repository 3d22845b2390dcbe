"""Finding definitions for a class: learn from a sample, ask the source for counterexamples, and learn again."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial

from dllearn.graph.protocol import Count, Graph
from dllearn.learning.loop import Loop, Stages
from dllearn.learning.propose.shared_features import narrowest_features
from dllearn.learning.ranking.merit import Fit, by_merit
from dllearn.learning.ranking.missing_data import rests_on_missing_data
from dllearn.learning.ranking.weights import MERIT
from dllearn.learning.search import Search
from dllearn.problem.problem import Problem
from dllearn.suggesting.entailment import entailed_subclasses
from dllearn.suggesting.flaws import (
    asks_for_any_literal,
    is_mere_superclass,
    with_one_alternative_less,
    without_lone_cases,
)
from dllearn.suggesting.measuring import fits_of, sizes_of
from dllearn.suggesting.negatives import counterexamples, hard_negatives, wider_parents
from dllearn.suggesting.shared import shared_definitions
from dllearn.suggesting.target import OPEN_WORLD, Target
from dllearn.task.options import Constructor
from dllearn.workspace.workspace import Workspace
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import names_in, order
from reasoning.model.terms import category_name, namespace

#: How many members are sampled, and how many rounds of counterexamples there may be.
MEMBERS, ROUNDS = 100, 4
#: Of each search: the answers that it finishes, those that it hands on, and its passes.
_FINISHED, _HANDED_ON, _PASSES = 6, 4, 2
#: How many expressions of the last round are counted on the source; how many variants of the best; how many conditions.
_CONTENDERS, _VARIANTS, _CONDITIONS = 12, 4, 16
#: The shares of the sample that have to have a feature for it to give non-members, and to be tried as a condition.
_POOL_SHARE, _CONDITION_SHARE = 0.3, MERIT.necessary - 0.05


@dataclass
class Definer:
    target: Target
    loop: Loop
    #: The class that a definition would begin with.
    genus: e.Class | None = None
    #: All that has been counted.
    fits: dict[e.ClassExpression, Fit] = field(default_factory=dict)
    #: Of superclasses.
    sizes: dict[e.ClassExpression, float] = field(default_factory=dict)

    def definitions(self) -> list[Fit]:
        """Best first."""
        keys = self.loop.problem.workspace.task.learner
        own, is_chosen = frozenset(keys.constructors), "constructors" in keys.model_fields_set
        self._learn(own if is_chosen else OPEN_WORLD, ROUNDS)
        hierarchy = self.loop.problem.knowledge.world.schema.classes
        if self.genus and any(map(self._is_superclass, by_merit(self.fits.values(), self.target.name)[:1])):
            between = hierarchy.ancestors(self.target.name) - hierarchy.ancestors(self.genus.iri)
            self.target = replace(self.target, stand_ins=self.target.stand_ins | between)
            self._learn(own if is_chosen else OPEN_WORLD, ROUNDS - 1)
        if not is_chosen and not any(fit.is_good for fit in self._acceptable()):
            self._learn(own, 1)
        return self._acceptable()

    def _acceptable(self) -> list[Fit]:
        return [
            fit
            for fit in by_merit(self.fits.values(), self.target.name)
            if not self._is_superclass(fit) and not asks_for_any_literal(fit.expression)
        ]

    def _is_superclass(self, fit: Fit) -> bool:
        problem = self.loop.problem
        above = problem.knowledge.world.schema.classes.ancestors(self.target.name) & names_in(fit.expression)
        if fresh := [each for each in map(e.Class, sorted(above)) if each not in self.sizes]:
            self.sizes |= sizes_of(fresh, self.target, problem)
        return is_mere_superclass(fit, {each: self.sizes[each] for each in map(e.Class, above)})

    def conditions(self) -> list[Fit]:
        """What nearly all members have; the narrowest first."""
        problem = self.loop.problem
        language = self.target.language(frozenset(problem.workspace.task.learner.constructors), problem)
        shared = narrowest_features(problem.knowledge.world, problem.positives, _CONDITION_SHARE, language)
        fits = self._counted(shared[:_CONDITIONS])
        necessary = (fit for fit in fits if fit.recall >= MERIT.necessary)
        return sorted(necessary, key=lambda fit: (-fit.precision, order(fit.expression)))

    def _learn(self, constructors: frozenset[Constructor], rounds: int) -> None:
        is_auto = self.loop.problem.workspace.task.learner.algorithm == "auto"  # Its passes end it in good time.
        language, share = partial(self.target.language, constructors), 1 if is_auto else 1 / ROUNDS
        stages = Stages(language, _contenders, self._with_counterexamples, rounds, share)
        has_shared, contenders = bool(self.fits), self.loop.run(stages)
        # The sample cannot weigh an alternative as well as the source can.
        variants = list(with_one_alternative_less(contenders[0]))[:_VARIANTS]
        shared = [] if has_shared else shared_definitions(self.loop.problem, language(self.loop.problem))
        self._counted([*contenders[:_CONTENDERS], *variants, *shared])
        if self.genus and "and" in constructors:
            self._counted([_with_genus(fit.expression, self.genus) for fit in self._acceptable()[:_VARIANTS]])

    def _with_counterexamples(self, problem: Problem, contenders: list[e.ClassExpression]) -> Problem | None:
        try:
            if not (fresh := counterexamples(contenders[0], self.target, problem)):
                return None
            self._counted(contenders[:1])
            return problem.with_examples(problem.positives, sorted(fresh.union(problem.negatives)))
        except SourceError as error:
            problem.workspace.warn(f"the search for a definition ended early: {error}")
            return None

    def _counted(self, expressions: list[e.ClassExpression]) -> list[Fit]:
        problem = self.loop.problem
        problem.workspace.progress("Counting on the source")
        wanted = list(
            filter(problem.graph.can_list, dict.fromkeys(without_lone_cases(each, problem) for each in expressions))
        )
        fits = fits_of(wanted, self.target, problem)
        for fit in fits:
            is_missing = rests_on_missing_data(fit.expression, problem.knowledge.world, problem.positives)
            self.fits[fit.expression] = replace(fit, rests_on_missing_data=is_missing)
        return [self.fits[fit.expression] for fit in fits]


def definer_for(name: str, members: Count, workspace: Workspace, graph: Graph) -> Definer:
    """With a sample of the members, and of what else the source has. Either may be empty."""
    workspace.progress("Sampling the members")
    knowledge = graph.fragment(positives := graph.sample(e.Class(name), MEMBERS, workspace.task.learner.seed))
    problem = Problem(workspace, graph := graph.given(knowledge), knowledge, positives, [], described=name)
    entailed = entailed_subclasses(name, (graph.known or knowledge).world)
    target = Target(name, members.number, not members.is_exact, graph.equivalents(name), entailed)
    if not positives:
        return Definer(target, Loop(problem))
    parents, stand_ins = wider_parents(target, problem)
    target, world = replace(target, stand_ins=stand_ins), knowledge.world
    shared = narrowest_features(world, positives, _POOL_SHARE, target.language(OPEN_WORLD, problem))
    support = Counter({each: int(world.covers(each, positives).sum()) for each in shared})
    common = [
        each for each, n in support.most_common() if isinstance(each, e.Class) and n >= MERIT.good * len(positives)
    ]
    # A superclass is the best genus, and then a class of the same vocabulary; a category is the worst.
    above = world.schema.classes.ancestors(name)
    genus = min(
        common,
        key=lambda c: (bool(category_name(c.iri)), c.iri not in above, not c.iri.startswith(namespace(name))),
        default=None,
    )
    workspace.progress("Fetching what the class does not hold")
    return Definer(target, Loop(problem.with_examples(positives, hard_negatives(problem, parents, support))), genus)


def _contenders(problem: Problem, search: Search) -> list[e.ClassExpression]:
    problem.workspace.progress("Searching")
    search.run(problem.workspace.task.learner.algorithm, _FINISHED, _PASSES)
    found = search.contenders(_HANDED_ON)
    return list(dict.fromkeys([found[0], *search.closer_fits(), *found]))


def _with_genus(expression: e.ClassExpression, genus: e.Class) -> e.ClassExpression:
    has_class = any(isinstance(each, e.Class) and not category_name(each.iri) for each in e.conjuncts(expression))
    return expression if has_class else e.conjunction(genus, expression)
