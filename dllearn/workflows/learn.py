"""Learn class expressions from examples."""

import os
import time
from functools import partial
from pathlib import Path
from typing import Any

from dllearn.learning.checking import Checked, checked, unchecked
from dllearn.learning.language import language_of
from dllearn.learning.loop import Loop, Stages
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.search import Search
from dllearn.learning.trace import search_tree
from dllearn.problem.from_task import problem_of
from dllearn.problem.problem import Problem
from dllearn.results.english import Phrasing
from dllearn.results.files import check_output, write_whole
from dllearn.results.report import result_of, shown_names
from dllearn.results.result import Interrupted, Result
from dllearn.task.loading import Loaded, TaskLike, load_task
from dllearn.workspace.progress import Improved, Progress
from dllearn.workspace.workspace import open_workspace
from reasoning.errors import SourceError
from reasoning.model.structure import names_in
from reasoning.model.terms import local_name
from reasoning.syntax.manchester.writer import manchester

#: How often the fragment is mended, and the search repeated, when the source disputes the best answer.
MENDS = 2
#: Where counting is costly, an answer with more instances than this is not told from a wider one.
MOST_COUNTED = 10_000


def learn(
    task: TaskLike = None,
    *,
    source: Any = None,
    positive: Any = None,
    negative: Any = None,
    trace: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Result:
    """Find the class expressions that describe the positive examples and not the negative ones.

    `task` is a YAML or DL-Learner file, or a mapping with the same keys. The other arguments win over it, and `keys`
    may be any key of a task: `inference="hierarchy"`, `learner={"noise": 0}`. `trace` names a file for the search tree.

    Raises InputError or SourceError; and on Ctrl-C, once the search has begun, Interrupted with the best so far.
    """
    if trace is not None:
        check_output(Path(trace))
    return learn_task(load_task(task, source, positive, negative, keys), trace, progress)


def learn_task(loaded: Loaded, trace: str | os.PathLike[str] | None = None, progress: Progress | None = None) -> Result:
    with open_workspace(loaded, progress) as workspace:
        if folds := workspace.draft.folds:
            workspace.warn(f"the file asks for cross-validation; `dllearn evaluate` does that with its {folds} folds")
        problem, wanted = problem_of(workspace), workspace.task.learner.results
        extracting = time.perf_counter() - workspace.opened
        loop = Loop(problem, partial(_show, problem), tracing=trace is not None)
        try:
            answers = loop.run(Stages(language_of, _rank, _mended, rounds=1 + MENDS, answers=wanted))
            if disputed := answers[0].disputed:
                names = ", ".join(map(workspace.prefixes.shorten, sorted(disputed)[:3]))
                workspace.warn(f"the source disagrees with the fragment on whether the best answer covers {names}")
            labels = loop.problem.graph.labels(shown_names(answers, loop.problem))
            return result_of(answers, loop, labels, workspace.started, extracting)
        except KeyboardInterrupt:
            if loop.search is None:
                raise
            loop.search.stopped, workspace.sources.network.offline = "interrupted", True
            answers = unchecked(loop.search.answers(wanted), loop.problem)
            raise Interrupted(result_of(answers, loop, {}, workspace.started, extracting)) from None
        finally:
            if trace is not None and loop.search is not None:
                write_whole(Path(trace), search_tree(loop.search.context, workspace.prefixes.shorten).encode())


def _rank(problem: Problem, search: Search) -> list[Checked]:
    problem.workspace.progress("Ranking the answers")
    count = partial(problem.graph.count, cap=MOST_COUNTED)
    return checked(search.answers(problem.workspace.task.learner.results, count), problem)


def _mended(problem: Problem, answers: list[Checked]) -> Problem | None:
    """Where the source disputes the best answer, the fragment gets what the disputed answers need."""
    if not answers[0].disputed:
        return None
    problem.workspace.progress("Fetching what the fragment lacks")
    try:
        return problem.mended([each.expression for each in answers if each.disputed])
    except SourceError as error:
        problem.workspace.warn(f"what the fragment lacks could not be fetched: {error}")
        return None


def _show(problem: Problem, best: Candidate) -> None:
    def describe() -> dict[str, object]:
        found = best.expression
        phrasing = Phrasing(problem.workspace, problem.graph.labels(names_in(found), ask=False))
        forms = {"manchester": phrasing.manchester(found), "english": phrasing.english(found)}
        return {**forms, "score": float(best.score)}

    so_far = f"Searching: {best.score:.1%} so far with {manchester(best.expression, local_name)}"
    line = Improved("Searching" if problem.drawn else so_far)  # Drawn negatives need not be wrong.
    line.describe = describe
    problem.workspace.progress(line)
