"""From counted definitions to suggestions: which are listed, which are recommended, and what does not fit the best."""

from dataclasses import asdict, replace

from dllearn.learning.checking import checked, unchecked
from dllearn.learning.ranking.merit import UNTOLD, Fit
from dllearn.learning.ranking.twins import with_their_twins
from dllearn.problem.problem import Problem
from dllearn.results.english import Phrasing, counted
from dllearn.results.report import shown_names, solutions_of
from dllearn.results.result import Solution
from dllearn.suggesting.definer import Definer
from dllearn.suggesting.entailment import Judge
from dllearn.suggesting.suggestions import Suggestion, Suggestions
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.model.terms import is_unknown_value

#: How many definitions are listed, unless `learner.results` says otherwise; how many if none is good; and conditions.
DEFINITIONS, POOR_DEFINITIONS, CONDITIONS = 4, 2, 4
#: With fewer members than this, a definition comes with a caution.
FEW = 10
#: How many misfits, and candidates, are listed where a server would have to go through a huge class for all.
LISTED = 1000


def suggestions_from(definer: Definer, subject: str) -> Suggestions:
    """`subject` begins the message."""
    name, members, has_negatives = definer.target.name, definer.target.members, bool(definer.loop.problem.negatives)
    size = f"{subject} {counted(members, 'member', is_capped=definer.target.is_huge)}"
    if not (definitions := _listed(definer.definitions(), definer.loop.problem) if has_negatives else []):
        reason = "they share nothing that tells them from the rest, beyond their superclasses"
        reason = reason if has_negatives else "the source has nothing else to tell them from"
        reason = reason if definer.loop.problem.positives else "they are blank nodes, which cannot be examples"
        if definer.loop.problem.workspace.sources.network.deadline.was_reached:
            reason = "the run's time was up before one was found. Raise max_seconds"
        return Suggestions(name, members, "no_good_definition", f"{size}, but no definition: {reason}.")
    conditions = [fit for fit in definer.conditions() if not (fit in definitions and fit.is_good)][:CONDITIONS]
    problem, graph = definer.loop.problem, definer.loop.problem.graph
    judge = Judge(name, [fit.expression for fit in definitions + conditions], graph.schema_axioms())
    definitions.sort(key=lambda fit: judge.clashes(fit.expression, True))
    answers, best = (
        checked(unchecked((fit.expression for fit in definitions + conditions), problem), problem),
        definitions[0].expression,
    )
    labels = problem.graph.labels(shown_names(answers, problem))
    told = zip(definitions + conditions, solutions_of(answers, problem, labels, None), strict=True)
    solutions = [_suggestion(*pair, at < len(definitions), judge) for at, pair in enumerate(told)]
    outside = e.conjunction(best, e.negation(e.Class(name)), e.disjunction(*judge.disjoint))
    barred = graph.count([outside])[0].number if judge.disjoint else 0
    if barred and solutions[0].recommended:
        problem.workspace.warn(
            f"candidates that are in a class disjoint with this one: {barred:,}. "
            "With that data as it is, the first definition would make the ontology inconsistent."
        )
    if caveat := graph.caveat(best):
        problem.workspace.warn(f"the figures and lists come from a query, and {caveat}")
    message = size + _sentence(solutions[0]) + " With so few members, a fit may be chance." * (members < FEW)
    verdict = "defined" if solutions[0].recommended else "no_good_definition"
    return replace(
        _with_lists(Suggestions(name, members, verdict, message, solutions, labels=labels), best, problem),
        disjoint_candidates=graph.at_most(outside, LISTED)[0] if barred else [],
        examples={"positive": problem.positives, "negative": problem.negatives, "drawn": True},
        fragment=problem.knowledge.summary(),
        seconds={"search": round(definer.loop.seconds, 3)},
        warnings=problem.knowledge.warnings([each.expression for each in answers], problem.positives),
    )


def _listed(ranked: list[Fit], problem: Problem) -> list[Fit]:
    """The good ones, or else the closest. One that only adds to a better one, or only lacks its class, is no news."""

    def repeats(own: frozenset[e.ClassExpression], better: frozenset[e.ClassExpression]) -> bool:
        return better < own or (own < better and all(isinstance(part, e.Class) for part in better - own))

    fits: dict[e.ClassExpression, Fit] = {}
    for fit in ranked:
        if not any(repeats(e.conjuncts(fit.expression), e.conjuncts(better)) for better in fits):
            fits[fit.expression] = fit
    keys, good = problem.workspace.task.learner, [each for each in fits if fits[each].is_good]
    most = min(keys.results if "results" in keys.model_fields_set else DEFINITIONS, len(good) or POOR_DEFINITIONS)
    marks = {each: each if fit.precision_interval else (fit.instances, fit.shared) for each, fit in fits.items()}
    kept = with_their_twins(good or list(fits), most, marks.get, problem.knowledge.world, problem.graph.count)
    return [fits[each] for each in kept]


def _suggestion(fit: Fit, solution: Solution, is_definition: bool, judge: Judge) -> Suggestion:
    clash = judge.clashes(fit.expression, is_definition)
    count = None if fit.precision_interval else fit.instances
    whole = replace(solution, precision=fit.precision, recall=fit.recall, f1=fit.f1, instance_count=count)
    return Suggestion(
        **asdict(whole),
        axiom="EquivalentTo" if is_definition else "SubClassOf",
        recommended=(fit.is_good or not is_definition) and not clash and fit.precision_interval != UNTOLD,
        implied=judge.is_implied(fit.expression, is_definition),
        clash=clash,
        closed_world=fit.needs_closed_world,
        precision_interval=fit.precision_interval and list(fit.precision_interval),
        recall_interval=fit.recall_interval and list(fit.recall_interval),
    )


def _sentence(best: Suggestion) -> str:
    precision, recall = best._figures()
    figures = f"{best.english} (precision {precision}, recall {recall})"
    if best.precision_interval == list(UNTOLD):
        return f". No definition could be counted on the source. The best on the examples alone is: {best.english}."
    if best.recommended:
        return f". The best definition is: {figures}."
    return f", but no good definition. The closest {'clashes with the ontology' if best.clash else 'is'}: {figures}."


def _with_lists(found: Suggestions, definition: e.ClassExpression, problem: Problem) -> Suggestions:
    problem.workspace.progress("Listing misfits and candidates")
    graph, named, phrasing = (
        problem.graph,
        e.Class(found.term),
        Phrasing(problem.workspace, problem.graph, found.labels, [definition]),
    )
    outside = e.conjunction(definition, e.negation(named))
    lists = {
        part: graph.at_most(e.conjunction(named, e.negation(part)), LISTED) for part in ordered(e.conjuncts(definition))
    }
    others, has_all_others = graph.at_most(outside, LISTED)
    has_all_misfits = all(is_whole for _, is_whole in lists.values())
    misfits = sorted(set().union(*(names for names, _ in lists.values())))[: None if has_all_misfits else LISTED]
    failing = {part: sorted(set(names).intersection(misfits)) for part, (names, _) in lists.items()}
    parts = [
        {"manchester": phrasing.manchester(part), "english": phrasing.english(part), "misfits": names}
        for part, names in failing.items()
    ]
    candidates = [name for name in others if not is_unknown_value(name)]
    labels = graph.labels(misfits, e.conjunction(named, e.negation(definition)) if has_all_misfits else None)
    labels |= graph.labels(candidates, outside if has_all_others else None)
    if limit := None if has_all_misfits and has_all_others else LISTED:
        which = "misfits" if has_all_others else "candidates" if has_all_misfits else "misfits and candidates"
        problem.workspace.warn(f"only some {which} were looked for, and at most {limit:,} are listed")
    return replace(
        found, misfits=misfits, candidates=candidates, parts=parts, labels=found.labels | labels, list_limit=limit
    )
