"""Learning by question and answer. There is no terminal here: the command line and the web page both drive it."""

import os
import time
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from dllearn.graph.labels import labels_of, readable
from dllearn.graph.sparql import AtLeast, shuffled
from dllearn.learning.propose.shared_features import foreign_superproperties
from dllearn.learning.ranking.hypotheses import Hypotheses, Hypothesis, best_question
from dllearn.learning.search import Search
from dllearn.problem.problem import check_known, pose
from dllearn.problem.start_class import with_start_class
from dllearn.results import html as h
from dllearn.results.files import check_ending, write_whole
from dllearn.results.report import Report
from dllearn.results.result import Result
from dllearn.task.draft import Place
from dllearn.task.loading import TaskLike, load_task
from dllearn.task.writing import TASK_ENDINGS, yaml_of
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace
from reasoning.errors import InputError
from reasoning.model.names import NameSet
from reasoning.model.terms import is_writable

#: How many expressions have a say in the question; of how many of them instances are drawn, and how many each.
_LEADERS, _SAMPLED, _SAMPLE = 12, 6, 16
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
        self._workspace = workspace = Workspace(load_task(task, source, positive, negative, keys), progress)
        try:
            self._posed = posed = pose(workspace, need_negatives=False)
            if not posed.positives:
                raise InputError("there are no positive examples. Give examples.positive (--pos).")
            posed.whole_source.tables.may_load = True
            self._given = dict.fromkeys(posed.positives, True) | dict.fromkeys(posed.negatives, False)
            self._asked, self._skipped = set(asked), set(skipped)
            self._answers: list[tuple[str, bool | None]] = []
            self.labels = {}
            if not posed.whole_source.can_be_asked:
                workspace.warn(
                    "this source cannot list a class's members, so only the examples' neighbours are asked about"
                )
            self._learn()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._workspace.__exit__()

    def answer(self, fits: bool | None, term: str | None = None) -> None:
        """Say whether the question, or any other term, is meant; None passes it over. Learns again."""
        name = self.question if term is None else self._workspace.terms.resolve_known(term)
        if name is None:
            raise InputError("there is no question left to answer. Name a term.")
        if term is not None:
            check_known({name: Place()}, self._posed.knowledge)
        self._change([*self._answers, (name, fits)])

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        self._change(self._answers[:-1])

    def to_yaml(self, folder: str | os.PathLike[str] = ".") -> str:
        """The task with all examples so far. Its paths are relative to `folder`."""
        posed = self._posed
        comment = f"The examples of a dialogue. Its best answer: {self.result.best.manchester}"
        return yaml_of(
            self._workspace.task,
            self._workspace.prefixes.shorten,
            posed.positives,
            posed.negatives,
            self.labels,
            Path(folder),
            comment,
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the dialogue as a task file."""
        check_ending(Path(path), TASK_ENDINGS)
        write_whole(Path(path), self.to_yaml(Path(path).parent).encode())

    def _change(self, answers: list[tuple[str, bool | None]]) -> None:
        """An answer that cannot be taken in leaves the dialogue as it was."""
        posed = self._posed
        before = self._answers, posed.positives, posed.negatives
        self._answers, self._workspace.started = answers, time.perf_counter()
        try:
            self._learn()
        except BaseException:
            self._answers, posed.positives, posed.negatives = before
            raise

    def _learn(self) -> None:
        posed, workspace, source = self._posed, self._workspace, self._posed.whole_source
        keys, marks = workspace.task.learner, self._given | dict(self._answers)
        posed.positives, posed.negatives = (
            [name for name, fits in marks.items() if fits is side] for side in (True, False)
        )
        if not posed.positives:
            raise InputError("at least one positive example has to stay")
        source.take_in(examples := posed.positives + posed.negatives)
        known = source.whole if source.whole and workspace.uses_whole else posed.knowledge.grown(examples)
        posed.knowledge = source.schema.fragment = with_start_class(known)
        workspace.progress("Searching")
        problem = posed.problem()
        ignored = problem.language.ignored | NameSet(frozenset(foreign_superproperties(problem.world)))
        problem = replace(problem, language=replace(problem.language, ignored=ignored))
        search = Search(problem, keys.time_limit)
        if posed.negatives:
            search.run(keys.algorithm, 4, passes=1)
        else:
            search.stopped = "solved"
        volunteered = sum(name in self._given and name not in self._asked for name in posed.positives)
        leaders = Hypotheses(problem, source, max(1, volunteered)).leading(search, max(_LEADERS, keys.results))
        search.counts = {each.expression: each.instances for each in leaders if source.can_be_asked}
        report = Report(posed, search, [each.expression for each in leaders[: keys.results]])
        report.check()
        report.fetch_labels()
        instances, question, divided = self._ask(leaders[:_LEADERS], marks.keys() | self._skipped)
        shown = {*marks, *instances, *filter(None, [question])} - self.labels.keys()
        self.labels = self.labels | labels_of(shown, posed.knowledge.graph, workspace)
        self.result = report.result(search.clock.tested, search.seconds)
        self.instances, self.question, self.settled = instances, question, not divided

    def _ask(self, leaders: list[Hypothesis], known: set[str]) -> tuple[list[str], str | None, bool]:
        source, world, seed = self._posed.whole_source, self._posed.knowledge.world, self._workspace.task.learner.seed
        self._workspace.progress("Choosing a question")
        expressions = [each.expression for each in leaders]
        if isinstance(leaders[0].instances, AtLeast):  # The source has not counted them, so it cannot list them.
            covered = [set(filter(is_writable, world.instances(each))) - known for each in expressions]
            best = sorted(covered[0], key=lambda name: shuffled(name, seed))
            return best[:_SHOWN], *best_question(leaders, covered, set().union(*covered), seed)
        # The widest of the others is drawn from too, since it alone may hold what the narrow ones all miss.
        drawn = [*leaders[:_SAMPLED], *sorted(leaders[_SAMPLED:], key=lambda each: -each.instances)[:1]]
        size = _SAMPLE * (2 + len(known) // _SAMPLE)
        samples = [
            [name for name in source.sample(each.expression, size, seed) if name not in known][:_SAMPLE]
            for each in drawn
        ]
        pool = sorted({name for sample in samples for name in sample})
        covered = [each or set() for each in source.covered(expressions, pool)]
        return samples[0][:_SHOWN], *best_question(leaders, covered, pool, seed)

    def _repr_html_(self) -> h.Markup:
        shown = h.listing([h.link(name, readable(name, self.labels)) for name in self.instances])
        question = (
            h.tag("p", "Do you mean ", h.link(self.question, readable(self.question, self.labels)), "?")
            if self.question
            else ""
        )
        return h.tag("div", h.tag("p", self.result.best.english), shown, question)
