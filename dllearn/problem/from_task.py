"""The problem that a task states: its examples found and completed, and the fragment around them fetched."""

from dataclasses import replace
from typing import Literal

from dllearn.graph.knowledge import Knowledge
from dllearn.problem.by_column import examples_by_column
from dllearn.problem.constraints import constraining_classes, constraints_of, warn_of_constraints
from dllearn.problem.examples import RespeltError, check_individuals, check_known, given_examples
from dllearn.problem.negatives import draw_near_misses, examples_of_class
from dllearn.problem.problem import Problem
from dllearn.workspace.expressions import classes_named
from dllearn.workspace.workspace import Workspace
from extractors.fragment.fetcher import FULL
from extractors.http.network import BUDGETS
from reasoning.errors import InputError

#: Only `evaluate` draws negatives where none are given. A dialogue reads the start class itself, at each turn.
Purpose = Literal["learn", "evaluate", "dialogue", "extract"]


def problem_of(workspace: Workspace, purpose: Purpose = "learn") -> Problem:
    try:
        problem = _fetched(workspace, purpose)
    except RespeltError:
        problem = _fetched(workspace, purpose)
    if purpose in ("learn", "dialogue"):
        problem = replace(problem, constraints=constraints_of(workspace, problem.graph))
    elif purpose == "evaluate":
        warn_of_constraints(workspace)
    return problem.with_start_class() if purpose in ("learn", "evaluate") else problem


def _fetched(workspace: Workspace, purpose: Purpose) -> Problem:
    task, place, described = workspace.task, workspace.draft.place, None
    positives, negatives = given_examples(workspace)
    given, chosen, others = positives | negatives, list(positives), list(negatives)
    classes = classes_named(task.learner.start_class, workspace.terms) if purpose != "extract" else []
    if is_directed := purpose in ("learn", "dialogue"):
        classes += constraining_classes(workspace)
    is_stated = is_directed and bool(task.learner.keep or task.learner.prefer)
    if task.examples.of_class:
        if positives:
            raise place("examples", "positive").error("give either examples.positive or examples.of_class, not both")
        with place("examples", "of_class").blamed():
            classes.append(described := workspace.terms.resolve_known(task.examples.of_class, is_class=True))
    graph, withheld = workspace.graph(given, classes), None
    if task.examples.column or task.examples.value is not None:
        with place("examples", "column").blamed():
            if given or described or not task.examples.column:
                raise InputError("examples.column and examples.value give the examples together, and with no others")
            withheld, chosen, others = examples_by_column(task.examples.column, task.examples.value, workspace, graph)
    if not (chosen or described or is_stated or (purpose == "extract" and graph.uses_whole)):
        raise place("examples", "positive").error("there are no positive examples. Give examples.positive (--pos).")
    if described:
        with place("examples", "of_class").blamed():
            chosen, others = examples_of_class(described, others, graph)
    if drawn := purpose == "evaluate" and not others:
        around = graph.known or graph.fragment(chosen)
        check_known(given, around, workspace)
        with place("examples").blamed():
            others = draw_near_misses(chosen, around, graph)
    knowledge = graph.fragment(chosen + others)
    if not drawn:
        check_known(given, knowledge, workspace)
    if purpose != "extract":
        check_individuals(positives, knowledge, workspace)
    if purpose != "extract" and (unseen := _unseen(chosen + others, knowledge)):
        if not drawn or unseen & set(chosen) or unseen >= set(others):
            raise place("fragment").error(
                f"the budgets leave no room for the example {workspace.prefixes.shorten(min(unseen))}. "
                "Raise fragment.max_triples or max_requests" + ", or max_seconds" * bool(task.max_seconds) + "."
            )
        others = [each for each in others if each not in unseen]
    return Problem(workspace, graph.given(knowledge), knowledge, chosen, others, drawn, described, withheld=withheld)


def _unseen(examples: list[str], knowledge: Knowledge) -> set[str]:
    """Nothing is known of these, so every answer would seem to exclude them."""
    spent = (cut for cut in knowledge.cuts if cut.reason in (FULL, *BUDGETS))
    return {cut.resource for cut in spent if cut.predicate is None and not cut.incoming}.intersection(examples)
