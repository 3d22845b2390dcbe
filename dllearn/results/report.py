"""From checked answers to a result, with each answer written out in every syntax."""

import time

from dllearn.learning.checking import Checked
from dllearn.learning.loop import Loop
from dllearn.learning.ranking.description_length import measured
from dllearn.learning.search import Search
from dllearn.problem.problem import Problem
from dllearn.results.english import Phrasing
from dllearn.results.result import Result, Solution
from reasoning.model.labels import printable
from reasoning.model.structure import length, names_in
from reasoning.model.terms import local_name
from reasoning.syntax.dl.writer import dl
from reasoning.syntax.functional.writer import functional


def shown_names(answers: list[Checked], problem: Problem) -> set[str]:
    """What a result has labels for: the answers' names, some examples that the best gets wrong, and drawn negatives."""
    wrong = sorted(answers[0].covered ^ set(problem.positives))[:20]
    return set(wrong).union(*(names_in(each.expression) for each in answers), problem.negatives * problem.drawn)


def solutions_of(
    answers: list[Checked], problem: Problem, labels: dict[str, str], search: Search | None
) -> list[Solution]:
    """Only a `search` can prove one shortest."""
    graph, phrasing, expressions = problem.graph, Phrasing(problem.workspace, labels), [each[0] for each in answers]
    told = zip(answers, graph.queries(expressions), graph.count(expressions, patience=0), strict=True)
    positives, negatives, solutions = set(problem.positives), set(problem.negatives), []
    for (answer, covered, disputed), query, count in told:
        missed, wrong, right = sorted(positives - covered), sorted(covered & negatives), len(covered & positives)
        fit, is_exact = (right, len(wrong), len(positives), len(negatives)), not (missed or wrong or disputed)
        solution = Solution(
            manchester=phrasing.manchester(answer),
            labelled=phrasing.labelled(answer),
            functional=functional(answer),
            dl=dl(answer, lambda name: printable(local_name(name))),
            english=phrasing.english(answer),
            sparql=query,
            sparql_note=graph.query_note(answer),
            length=length(answer),
            accuracy=measured("accuracy", *fit),
            precision=right / len(covered) if covered else 0.0,
            recall=right / len(positives),
            f1=measured("f1", *fit),
            missed=missed,
            wrongly_covered=wrong,
            verified=None if disputed is None else not disputed,
            proven_shortest=bool(is_exact and not problem.knowledge.cuts and search and search.is_shortest(answer)),
            instance_count=count.exact,
        )
        solutions.append(solution)
    return solutions


def result_of(answers: list[Checked], loop: Loop, labels: dict[str, str], started: float, extracting: float) -> Result:
    """The run `started` by `time.perf_counter`, and spent so many seconds on `extracting` the fragment."""
    problem, workspace, search = loop.problem, loop.problem.workspace, loop.search
    assert search is not None
    solutions, noise = solutions_of(answers, problem, labels, search), workspace.task.learner.noise
    if noise is not None and 1 - solutions[0].accuracy > noise + 1e-9 and search.stopped != "interrupted":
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
        search={"tested": loop.tested, "stopped": search.stopped},
        seconds={key: round(value, 3) for key, value in seconds.items()},
        warnings=workspace.warnings + problem.knowledge.warnings(),
    )
