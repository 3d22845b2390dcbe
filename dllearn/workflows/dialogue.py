"""Learning by question and answer. There is no terminal here: the command line and the web page both drive it."""

import os
import time
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any, Self

from dllearn.learning.checking import checked
from dllearn.learning.language import plain_language_of
from dllearn.learning.loop import Loop, Stages
from dllearn.learning.propose.conjunctions import propose_conjunctions
from dllearn.learning.questions import LEADERS, next_question
from dllearn.learning.ranking.odds import Hypotheses, Hypothesis
from dllearn.learning.search import Search
from dllearn.problem.examples import check_known
from dllearn.problem.from_task import problem_of
from dllearn.problem.problem import Problem
from dllearn.results import html as h
from dllearn.results.files import check_ending, write_whole
from dllearn.results.report import result_of, shown_names
from dllearn.results.result import Result
from dllearn.task.draft import Place
from dllearn.task.loading import TaskLike, load_task
from dllearn.task.writing import TASK_ENDINGS, yaml_of
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from reasoning.errors import InputError
from reasoning.model.labels import readable

#: Of each search: the answers that it finishes, and those that it hands on.
_FINISHED, _HANDED_ON = 4, 6
#: How many instances are shown.
_SHOWN = 8


class Dialogue(AbstractContextManager["Dialogue"]):
    """Starts from a task's examples, and asks about further ones. The task is given as for `learn`.

    `asked` names those of the examples that were answers to questions, when a dialogue is taken up again.
    """

    #: The best answers so far.
    result: Result
    #: Some instances of the best answer that are no examples yet.
    instances: list[str]
    #: The IRI to ask about next, or None if nothing is left to ask.
    question: str | None
    #: Whether the leading expressions agree on all that was drawn, so that the question only seeks confirmation.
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
            self._volunteered, self._skipped, self.labels = self._given.keys() - set(asked), set(skipped), {}
            if not problem.graph.can_be_asked:
                workspace.warn(
                    "this source cannot list a class's members, so only the examples' neighbours are asked about"
                )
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
        name = self.question if term is None else self._workspace.terms.resolve_known(term)
        if name is None:
            raise InputError("there is no question left to answer. Name a term.")
        if term is not None:
            check_known({name: Place()}, self._problem.knowledge, self._workspace)
        self._learn([*self._answers, (name, fits)], time.perf_counter())

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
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
        if not positives:
            raise InputError("at least one positive example has to stay")
        loop = Loop(problem := self._problem.with_examples(positives, negatives))
        extracting = time.perf_counter() - max(started, workspace.opened)
        leaders = loop.run(Stages(plain_language_of, self._rank, answers=_FINISHED, passes=1))
        answers = checked([each.expression for each in leaders[: workspace.task.learner.results]], problem)
        workspace.progress("Choosing a question")
        question = next_question(leaders[:LEADERS], problem, marks.keys() | self._skipped)
        instances, in_result = question.instances[:_SHOWN], shown_names(answers, problem)
        own = {*marks, *instances, *filter(None, [question.term])}
        labels = problem.graph.labels(in_result | (own - self.labels.keys()))
        self.result = result_of(answers, loop, {n: labels[n] for n in labels if n in in_result}, started, extracting)
        self._problem, self._answers = problem, replies
        self.labels = self.labels | {name: label for name, label in labels.items() if name in own}
        self.instances, self.question, self.settled = instances, question.term, not question.divides

    def _rank(self, problem: Problem, search: Search) -> list[Hypothesis]:
        hypotheses = Hypotheses(search.problem, problem.graph, len(self._volunteered.intersection(problem.positives)))
        propose_conjunctions(search.context, search.contenders(_HANDED_ON) if problem.negatives else [], hypotheses)
        return hypotheses.leading(max(LEADERS, self._workspace.task.learner.results))

    def _repr_html_(self) -> h.Markup:
        shown = h.listing([h.link(name, readable(name, self.labels)) for name in self.instances])
        asked = self.question and h.link(self.question, readable(self.question, self.labels))
        question = h.tag("p", "Do you mean ", asked, "?") if asked else ""
        return h.tag("div", h.tag("p", self.result.best.english), shown, question)
