"""Learning by question and answer. There is no terminal here: the command line and the web page both drive it."""

import os
import time
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any, Self

from dllearn.learning.learner import learned
from dllearn.learning.loop import Loop
from dllearn.problem.examples import check_known
from dllearn.problem.from_task import problem_of
from dllearn.results import html as h
from dllearn.results.files import check_ending, write_whole
from dllearn.results.report import is_doubtful, result_of, shown_names, with_ranking
from dllearn.results.result import Result
from dllearn.task.draft import Place
from dllearn.task.loading import TaskLike, load_task
from dllearn.task.writing import TASK_ENDINGS, yaml_of
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from reasoning.errors import InputError
from reasoning.model.labels import readable

#: How many instances are shown.
_SHOWN = 8


class Dialogue(AbstractContextManager["Dialogue"]):
    """Starts from a task's examples, and asks about further ones. The task is given as for `learn`.

    Its answers are those of `learn` for the examples so far. So `asked`, which names the examples that were replies,
    changes nothing. `skipped` are not asked about.
    """

    #: The best answers so far.
    result: Result
    #: Some instances of the best answer that are no examples yet.
    instances: list[str]
    #: The IRI to ask about next, or None if nothing is left to ask.
    question: str | None
    #: Whether the likely answers agree, so that the question only seeks confirmation.
    settled: bool
    #: By IRI, for the examples, the instances and the question.
    labels: dict[str, str]

    def __init__(
        self,
        task: TaskLike = None,
        *,
        source: Any = None,
        positive: Any = None,
        negative: Any = None,
        asked: Iterable[str] = (),
        skipped: Iterable[str] = (),
        progress: Progress | None = None,
        **keys: Any,
    ) -> None:
        loaded = load_task(task, source, positive, negative, keys)
        with ExitStack() as stack:
            self._workspace = workspace = stack.enter_context(open_workspace(loaded, progress))
            self._problem = problem = problem_of(workspace, "dialogue")
            self._given = dict.fromkeys(problem.positives, True) | dict.fromkeys(problem.negatives, False)
            self._skipped, self.labels = set(skipped), {}
            self._learn([], workspace.started)
            self._open = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._open.close()

    def answer(self, fits: bool | None, term: str | None = None) -> None:
        """Say whether the question, or any other term, is meant; None passes it over. Learns again."""
        self._workspace.sources.network.deadline.restart()
        name = self.question if term is None else self._workspace.terms.resolve_known(term)
        if name is None:
            raise InputError("there is no question left to answer. Name a term.")
        if term is not None:
            check_known({name: Place()}, self._problem.knowledge, self._workspace)
        self._learn([*self._answers, (name, fits)], time.perf_counter())

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        self._workspace.sources.network.deadline.restart()
        self._learn(self._answers[:-1], time.perf_counter())

    def to_yaml(self, folder: str | os.PathLike[str] = ".") -> str:
        """The task with all examples so far. Its paths are relative to `folder`."""
        task, shorten, problem = self._workspace.task, self._workspace.prefixes.shorten, self._problem
        comment = f"The examples of a dialogue. Its best answer: {self.result.best.manchester}"
        return yaml_of(task, shorten, problem.positives, problem.negatives, self.labels, Path(folder), comment)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the dialogue as a task file."""
        check_ending(Path(path), TASK_ENDINGS)
        write_whole(Path(path), self.to_yaml(Path(path).parent).encode())

    def _learn(self, replies: list[tuple[str, bool | None]], started: float) -> None:
        """A reply that cannot be taken in leaves the dialogue as it was."""
        workspace, marks = self._workspace, self._given | dict(replies)
        positives, negatives = ([name for name, fits in marks.items() if fits is side] for side in (True, False))
        constraints = self._problem.constraints
        if not (positives or constraints.kept or constraints.preferred):
            raise InputError("at least one positive example has to stay")
        loop = Loop(self._problem.with_examples(positives, negatives))
        extracting = time.perf_counter() - max(started, workspace.opened)
        ranking, problem = learned(loop), loop.problem
        workspace.progress("Choosing a question")
        question = ranking.question(workspace.task.learner.seed, marks.keys() | self._skipped)
        instances, asked = question.instances[:_SHOWN], set(filter(None, [question.term]))
        in_result, own = (
            shown_names(ranking.answers, problem) | (asked if is_doubtful(ranking) else set()),
            {*marks, *instances, *asked},
        )
        labels = problem.graph.labels(in_result | (own - self.labels.keys()))
        result = result_of(ranking.answers, loop, {n: labels[n] for n in labels if n in in_result}, started, extracting)
        self.result = with_ranking(result, ranking, question)
        self._problem, self._answers, self._best = problem, replies, ranking.answers[0].expression
        self.labels = self.labels | {name: label for name, label in labels.items() if name in own}
        self.instances, self.question, self.settled = instances, question.term, not question.divides

    def _repr_html_(self) -> h.Markup:
        shown = h.listing([h.link(name, readable(name, self.labels)) for name in self.instances])
        asked = self.question and h.link(self.question, readable(self.question, self.labels))
        question = h.tag("p", "Do you mean ", asked, "?") if asked else ""
        return h.tag("div", h.tag("p", self.result.best.english), shown, question)
