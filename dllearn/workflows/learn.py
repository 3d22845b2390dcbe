"""Learn class expressions from examples."""

import os
import time
from functools import partial
from pathlib import Path
from typing import Any

from dllearn.learning.learner import learned, so_far
from dllearn.learning.loop import Loop
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.trace import search_tree
from dllearn.problem.from_task import problem_of
from dllearn.problem.problem import Problem
from dllearn.results.english import Phrasing
from dllearn.results.files import check_output, write_whole
from dllearn.results.report import is_doubtful, result_of, shown_names, with_ranking
from dllearn.results.result import Interrupted, Result
from dllearn.task.loading import Loaded, TaskLike, load_task
from dllearn.workspace.progress import Improved, Progress
from dllearn.workspace.workspace import open_workspace
from reasoning.model.structure import names_in
from reasoning.model.terms import local_name
from reasoning.syntax.manchester.writer import manchester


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
        problem = problem_of(workspace)
        extracting = time.perf_counter() - workspace.opened
        loop = Loop(problem, partial(_show, problem), tracing=trace is not None)
        try:
            ranking, keys = learned(loop), workspace.task.learner
            if trace is not None and loop.search is None:
                workspace.warn(
                    "no trace is written: nothing was searched, since there is no positive example to learn from"
                )
            question = ranking.question(keys.seed, set()) if is_doubtful(ranking) else None
            asked = {question.term} if question and question.term else set()
            labels = loop.problem.graph.labels(shown_names(ranking.answers, loop.problem) | asked)
            result = result_of(ranking.answers, loop, labels, workspace.started, extracting)
            return with_ranking(result, ranking, question)
        except KeyboardInterrupt:
            if loop.search is None:
                raise
            loop.search.stopped, workspace.sources.network.offline = "interrupted", True
            answers = so_far(loop, loop.search)
            raise Interrupted(result_of(answers, loop, {}, workspace.started, extracting)) from None
        finally:
            if trace is not None and loop.search is not None:
                write_whole(Path(trace), search_tree(loop.search.context, workspace.prefixes.shorten).encode())


def _show(problem: Problem, best: Candidate) -> None:
    def describe() -> dict[str, object]:
        found = best.expression
        phrasing = Phrasing(problem.workspace, problem.graph, problem.graph.labels(names_in(found), ask=False), [found])
        forms = {"manchester": phrasing.manchester(found), "english": phrasing.english(found)}
        return {**forms, "score": float(best.score)}

    line = Improved(f"Searching: {best.score:.1%} so far with {manchester(best.expression, local_name)}")
    line.describe = describe
    problem.workspace.progress(line)
