"""From checked answers to a result, with each answer written out in every syntax."""

import math
import time
from dataclasses import replace
from typing import Any

from dllearn.learning.checking import Checked
from dllearn.learning.learner import Ranking
from dllearn.learning.loop import Loop
from dllearn.learning.questions import Question
from dllearn.learning.ranking.description_length import measured
from dllearn.learning.ranking.missing_data import rests_on_missing_data
from dllearn.learning.ranking.weights import ODDS
from dllearn.learning.search import Search
from dllearn.learning.shortcomings import impasse_of
from dllearn.problem.problem import Problem
from dllearn.results.english import Phrasing
from dllearn.results.result import Result, Solution
from reasoning.model.labels import readable
from reasoning.model.structure import length, names_in
from reasoning.syntax.functional.writer import functional


def shown_names(answers: list[Checked], problem: Problem) -> set[str]:
    """What a result has labels for: the answers' names, and some examples that the best gets wrong."""
    wrong = sorted(answers[0].covered ^ set(problem.positives))[:20]
    return set(wrong).union(*(names_in(each.expression) for each in answers))


def solutions_of(
    answers: list[Checked], problem: Problem, labels: dict[str, str], search: Search | None
) -> list[Solution]:
    """Only a `search` can prove one shortest."""
    graph, expressions = problem.graph, [each.expression for each in answers]
    phrasing = Phrasing(problem.workspace, graph, labels, expressions)
    told = zip(answers, graph.queries(expressions), graph.count(expressions, patience=0), strict=True)
    positives, negatives, solutions = set(problem.positives), set(problem.negatives), []
    for (answer, covered, disputed, confidence), query, count in told:
        missed, wrong, right = sorted(positives - covered), sorted(covered & negatives), len(covered & positives)
        fit, is_exact = (right, len(wrong), len(positives), len(negatives)), not (missed or wrong or disputed)
        solution = Solution(
            manchester=phrasing.manchester(answer),
            labelled=phrasing.labelled(answer),
            functional=functional(answer),
            dl=phrasing.dl(answer),
            english=phrasing.english(answer),
            sparql=query,
            sparql_note=graph.query_note(answer),
            length=length(answer),
            accuracy=measured("accuracy", *fit) if problem.examples else 1.0,
            precision=right / len(covered) if covered else float(not positives),
            recall=right / len(positives) if positives else 1.0,
            f1=measured("f1", *fit) if positives else float(not wrong),
            missed=missed,
            wrongly_covered=wrong,
            verified=None if disputed is None else not disputed,
            proven_shortest=bool(
                is_exact and not problem.knowledge.cuts and search and length(answer) <= search.lower_bound
            ),
            instance_count=count.exact,
            confidence=None if confidence is None else math.floor(confidence * 1e4 + 1e-6) / 1e4,
            rests_on_missing_data=rests_on_missing_data(answer, problem.knowledge.world, problem.positives),
        )
        solutions.append(solution)
    return solutions


def result_of(answers: list[Checked], loop: Loop, labels: dict[str, str], started: float, extracting: float) -> Result:
    """The run `started` by `time.perf_counter`, and spent so many seconds on `extracting` the fragment."""
    problem, workspace, search = loop.problem, loop.problem.workspace, loop.search
    stopped, proving = search.stopped if search else "solved", None if problem.constraints else search
    solutions, noise = solutions_of(answers, problem, labels, proving), workspace.task.learner.noise
    if noise is not None and 1 - solutions[0].accuracy > noise + 1e-9 and stopped != "interrupted":
        workspace.warn(f"no answer was found that fits within the noise of {noise:g}; these come closest")
    total = time.perf_counter() - started
    seconds = {"load": max(0.0, workspace.opened - started), "extract": extracting, "search": loop.seconds}
    seconds |= {"check": max(0.0, total - sum(seconds.values())), "total": total}
    return Result(
        solutions=solutions,
        inference=workspace.sources.inference,
        examples={"positive": problem.positives, "negative": problem.negatives, "drawn": problem.drawn},
        labels=labels,
        fragment=problem.knowledge.summary(),
        search={
            "tested": loop.tested,
            "stopped": stopped,
            "repeatable": not loop.ran_late,
            **_proven(answers[0], problem, proving),
        },
        seconds={key: round(value, 3) for key, value in seconds.items()},
        warnings=workspace.warnings
        + problem.knowledge.warnings([each.expression for each in answers], problem.positives),
    )


def _proven(best: Checked, problem: Problem, search: Search | None) -> dict[str, Any]:
    """A fragment that was cut short proves nothing of the source."""
    impasse = impasse_of(best, problem, search) if search else None
    has_bound = problem.negatives and not problem.knowledge.cuts and not impasse
    is_exact = best.covered == set(problem.positives)
    return {
        "lower_bound": min(search.lower_bound, length(best.expression) if is_exact else math.inf)
        if has_bound and search and search.can_be_exact
        else None,
        "best_possible_accuracy": 1 - impasse.errors / len(problem.examples) if impasse else None,
        "indistinguishable": {"positive": impasse.positive, "negative": impasse.negative}
        if impasse and impasse.positive
        else None,
    }


def is_doubtful(ranking: Ranking) -> bool:
    """On noisy data many answers are nearly as good, and no one example would change that."""
    best = ranking.rivals[0]
    return not ranking.is_chosen and best.confidence < ODDS.sure and (best.hypothesis.is_exact or not ranking.is_sample)


def with_ranking(result: Result, ranking: Ranking, question: Question | None) -> Result:
    """Says what it is ranked by, and whether that leaves doubt."""
    result = replace(result, ranked_by="choice" if ranking.is_chosen else "fit" if ranking.is_sample else "confidence")
    if not is_doubtful(ranking):
        return result
    term = question.term if question and question.divides else None
    advice = f"Say whether you mean {readable(term, result.labels)}: that would" if term else "Another example would"
    doubt = f"The best answer is in doubt. {advice} help most."
    return replace(result, doubt=doubt, question=term)
