"""The answers for some examples. `learn`, the dialogue and the Navigator all get theirs here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from dllearn.graph.paths import Paths
from dllearn.graph.protocol import Graph
from dllearn.graph.sampling import in_random_order
from dllearn.learning.checking import Checked, checked, unchecked
from dllearn.learning.directed import as_rival, directed, errors_of
from dllearn.learning.language import Language, language_of, upper_properties
from dllearn.learning.loop import Loop, Stages
from dllearn.learning.propose.alternatives import shared_alternatives
from dllearn.learning.propose.conjunctions import Conjunctions
from dllearn.learning.propose.shared_features import Shared, shared_by
from dllearn.learning.questions import Question, next_question
from dllearn.learning.ranking.description_length import has_many_examples
from dllearn.learning.ranking.odds import Hypotheses, Hypothesis, by_cost
from dllearn.learning.ranking.rivals import Rival, rivals_among
from dllearn.learning.ranking.traits import Pricing
from dllearn.learning.ranking.weights import JUDGED
from dllearn.learning.samples import rivals_for_sample
from dllearn.learning.search import Search
from dllearn.learning.search_problem import SearchProblem
from dllearn.learning.shortcomings import shortcomings
from dllearn.problem.problem import Problem
from dllearn.task.options import BACKWARD_LINKS
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.structure import length, parts

#: How often the fragment is mended, and the search repeated, when the source disputes the best answer.
MENDS = 2
#: How many positives the source is asked to find backward paths for; and with how many or more, one may be a stray.
_JOINED, _WITH_STRAYS = 8, 5
#: With many positives, the share that has to have a feature.
_MOST = 0.75
#: How many of the search's answers are weighed, unless more are wanted.
_HANDED_ON = 6
#: An answer that is longer than the best is listed only with this confidence.
_WORTH_TELLING = 0.002


@dataclass(frozen=True)
class Ranking:
    #: As many as the task wants, best first; and all that had a say in their confidence.
    answers: list[Checked]
    rivals: list[Rival]
    #: The one that ranked them, and the examples.
    graph: Graph
    examples: Sequence[str]
    #: By expression: all that was weighed.
    weighed: Mapping[e.ClassExpression, Hypothesis]
    #: Whether the examples were taken for a labelled sample, and so ranked by their fit before their odds.
    is_sample: bool = False
    #: Whether the first answer is a person's own.
    is_chosen: bool = False

    def question(self, seed: int, skipped: set[str]) -> Question:
        return next_question(self.rivals, self.graph, seed, skipped.union(self.examples))


def learned(loop: Loop) -> Ranking:
    if loop.problem.constraints:
        whole = loop.problem
        try:
            return _under_constraints(loop)
        finally:  # Whoever reports it, finished or interrupted, has to see all examples.
            loop.problem = replace(loop.problem, positives=whole.positives, negatives=whole.negatives)
    ranking = loop.run(Stages(language_of, _rank, _mended, rounds=1 + MENDS))
    _warn_of(ranking, loop)
    return ranking


def so_far(loop: Loop, search: Search) -> list[Checked]:
    """The answers of an interrupted run. Nothing more is asked of the source."""
    problem, wanted = loop.problem, loop.problem.workspace.task.learner.results
    found = list(filter(search.problem.allows, search.answers(wanted))) or [search.problem.joined(e.THING)]
    answers = unchecked(found, problem)
    for chosen in unchecked(filter(None, [problem.constraints.preferred]), problem):
        if errors_of(chosen, problem) <= errors_of(answers[0], problem):
            answers = [chosen, *(each for each in answers if each != chosen)][:wanted]
    return answers


def _under_constraints(loop: Loop) -> Ranking:
    """The preferred answer comes first, unless a learned one makes fewer errors on the examples."""
    whole, workspace = loop.problem, loop.problem.workspace
    loop.problem, kept, chosen = directed(whole)
    if loop.problem.positives:
        is_settled = bool(chosen and not errors_of(chosen, loop.problem))
        is_edit = bool(whole.constraints.kept or whole.constraints.dropped)
        rank = partial(_rank, is_brief=is_settled and is_edit)
        ranking = loop.run(Stages(language_of, rank, _mended, rounds=1 if is_settled else 1 + MENDS))
        if chosen and errors_of(chosen, loop.problem) > errors_of(ranking.answers[0], loop.problem):
            workspace.warn("the preferred answer is passed over, since another one fits the examples better")
            chosen = None
        if not chosen:
            _warn_of(ranking, loop)
    else:
        ranking, chosen = Ranking([], [], whole.graph, [], {}), chosen or kept
    if chosen:
        others = [each for each in ranking.answers if each.expression != chosen.expression]
        confidence = next((each.confidence for each in ranking.answers if each.expression == chosen.expression), None)
        ranking = replace(
            ranking,
            answers=[chosen._replace(confidence=confidence), *others][: workspace.task.learner.results],
            rivals=[
                as_rival(chosen, loop.problem),
                *(each for each in ranking.rivals if each.hypothesis.expression != chosen.expression),
            ],
            is_chosen=True,
        )
    if outside := [name for name in whole.positives if name not in kept.covered]:
        more = f" and {len(outside) - 1} more" if outside[1:] else ""
        workspace.warn(f"no answer can cover {workspace.prefixes.shorten(outside[0])}{more}, by what is kept")
    return replace(ranking, examples=whole.examples)


def _warn_of(ranking: Ranking, loop: Loop) -> None:
    workspace = loop.problem.workspace
    if disputed := ranking.answers[0].disputed:
        names = ", ".join(map(workspace.prefixes.shorten, sorted(disputed)[:3]))
        workspace.warn(f"the source disagrees with the fragment on whether the best answer covers {names}")
    if ranking.answers[0].expression == e.THING and not loop.problem.negatives:
        workspace.warn("nothing was found that the positive examples share. Is one of them the odd one out?")
    missed = [name for name in loop.problem.positives if name not in ranking.answers[0].covered]
    if silent := [name for name in missed if not loop.problem.knowledge.triples.get(name)]:
        names = ", ".join(map(workspace.prefixes.shorten, silent[:3]))
        workspace.warn(f"the best answer misses examples that are linked to, but have no triples of their own: {names}")
    assert loop.search
    for each in shortcomings(ranking.answers[0], loop.problem, loop.search):
        workspace.warn(each)
    if not loop.problem.graph.can_be_asked and not ranking.is_sample:
        workspace.warn("this source cannot list a class's members, so how narrow an answer is can only be guessed")


class Groundwork(NamedTuple):
    """What is known before the search."""

    conjunctions: Conjunctions
    is_sample: bool
    #: How many passes the search makes at most.
    passes: int | None


def groundwork(problem: Problem, posed: SearchProblem) -> Groundwork:
    is_sample = bool(problem.negatives) and (posed.noise is not None or has_many_examples(posed))
    graph = problem.graph.for_ranking(problem.positives[:100], problem.negatives[:100])
    conjunctions = _shared(problem, posed, graph, language_of(problem), is_sample)
    return Groundwork(conjunctions, is_sample, None if is_sample else _passes(conjunctions.hypotheses))


def _rank(problem: Problem, search: Search, is_brief: bool = False) -> Ranking:
    keys = problem.workspace.task.learner
    problem.workspace.progress("Finding what the examples share")
    known = groundwork(problem, search.problem)
    known = known._replace(passes=0) if is_brief else known
    problem.workspace.progress("Searching")
    search.run(keys.algorithm, keys.results, known.passes)
    problem.workspace.progress("Ranking the answers")
    ranking = ranked(problem, search, known)
    return replace(ranking, answers=checked(ranking.answers, problem))


def ranked(problem: Problem, search: Search, known: Groundwork) -> Ranking:
    """After the search. The answers are not yet checked on the source."""
    keys, (conjunctions, is_sample, passes) = problem.workspace.task.learner, known
    hypotheses = conjunctions.hypotheses
    if is_sample:
        rivals = rivals_for_sample(search, hypotheses, keys.results)
    else:
        if problem.negatives:
            found = search.contenders(max(_HANDED_ON, keys.results))
            if passes == 0:
                found = [
                    each.expression for each in hypotheses.tested(found) if each.is_exact and "upper" not in each.traits
                ]
            conjunctions.narrow_by(found)
        hypotheses.credit_well_described()
        listed = hypotheses.ranked()
        allowed = len(problem.positives) * (1 if keys.noise is None else keys.noise) + 1e-9
        within = [each for each in listed if (~each.covers[: len(problem.positives)]).sum() <= allowed]
        if problem.negatives and within and within[0].covers.all() and any(each.is_exact for each in within):
            within = [each for each in within if not each.covers.all()]  # They pass over all that the negatives say.
        rivals = rivals_among([each for each in within if each.covers.any()] or listed, hypotheses, keys.results)
    search.clock.tested += len(hypotheses.weighed)
    if search.stopped in ("solved", "converged") and not is_sample:
        search.stopped = "solved" if rivals[0].hypothesis.is_exact else "converged"
    longest = math.inf if is_sample else length(rivals[0].hypothesis.expression)
    told = [
        each for each in rivals if each.confidence >= _WORTH_TELLING or length(each.hypothesis.expression) <= longest
    ][: keys.results]
    answers = [
        Checked(each.hypothesis.expression, hypotheses.covered(each.hypothesis), None, each.confidence) for each in told
    ]
    return Ranking(answers, rivals, hypotheses.graph, hypotheses.examples, hypotheses.weighed, is_sample)


def _shared(problem: Problem, posed: SearchProblem, graph: Graph, language: Language, is_sample: bool) -> Conjunctions:
    """Weighs what all positives share; and what most do, if an answer that misses one could still win."""
    world, upper = posed.world, upper_properties(posed.world)
    positives = sorted(world.covered(posed.start_class, problem.positives))
    limits = BACKWARD_LINKS, language.max_nesting, world.coverage.depth if world.coverage else None
    links = min(each for each in limits if each is not None)
    joined, plain = sorted(in_random_order(positives, 0, _JOINED)), language.without(upper)

    def shared_by_at_least(share: float) -> Shared:
        looks_back = "inverse" in language and bool(links)
        backward = graph.backward_paths(joined, math.ceil(share * len(joined)), links) if looks_back else Paths()
        return shared_by(world, positives, math.ceil(share * len(positives)), plain, links, backward)

    if is_sample and not posed.is_partial:  # The search sees all that there is.
        shared = Shared([], Paths(), [], [])
    elif is_sample:
        shared = shared_by_at_least(_MOST if len(positives) >= _JOINED else 1)
    else:
        shared = shared_by_at_least(1)
        shared = replace(
            shared, others=shared.others + shared_alternatives(world, positives, plain, links, shared.paths)
        )
    named = {part.iri for part in parts((*shared.classes, *shared.paths.shared)) if isinstance(part, e.Class)}
    aliases = frozenset(graph.aliases(named) if named else ())
    pricing = Pricing(len(positives), _general(shared, posed), frozenset(upper), shared.paths, aliases)
    hypotheses = Hypotheses(posed, graph, pricing, problem.graph.can_be_asked)
    conjunctions = Conjunctions(shared, hypotheses, plain)
    if is_sample:
        conjunctions.propose_backward()
        return conjunctions
    conjunctions.propose()
    one_missed = JUDGED["missed"] * min(1, hypotheses.evidence / len(positives)) + hypotheses.evidence * math.log2(
        2 * len(positives)
    )
    if len(positives) >= _WITH_STRAYS and one_missed < hypotheses.least_cost:
        replace(conjunctions, shared=shared_by_at_least(_MOST)).propose()
    return conjunctions


def _passes(hypotheses: Hypotheses) -> int | None:
    """The search is brief where what the positives share fits already; and briefest where one plain condition does
    so, and each further candidate would have to be counted on the source.
    """
    best = by_cost(hypotheses.weighed.values())[:1]
    if not (best and best[0].is_exact):
        return None
    return 0 if hypotheses.problem.is_partial and not best[0].traits.keys() & {"and", "or", "bare", "bound"} else 1


def _general(shared: Shared, problem: SearchProblem) -> frozenset[str]:
    """The shared classes and properties that have another of them below."""
    schema, properties = problem.world.schema, {e.role_iri(role) for role in shared.paths.degrees}
    above = [schema.classes.near_ancestors(each.iri) - {each.iri} for each in shared.classes]
    above += [schema.properties.near_ancestors(name) - {name} for name in properties]
    return frozenset().union(*above)


def _mended(problem: Problem, ranking: Ranking) -> Problem | None:
    """Where the source disputes the best answer, the fragment gets what the disputed answers need."""
    if not ranking.answers[0].disputed:
        return None
    problem.workspace.progress("Fetching what the fragment lacks")
    try:
        return problem.mended([each.expression for each in ranking.answers if each.disputed])
    except SourceError as error:
        problem.workspace.warn(f"what the fragment lacks could not be fetched: {error}")
        return None
