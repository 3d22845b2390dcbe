"""Learn class expressions from examples."""

import os
import time
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any

from dllearn.graph.labels import labels_of
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.search import Search
from dllearn.learning.trace import search_tree
from dllearn.problem.problem import Posed, pose
from dllearn.results.english import Phrasing
from dllearn.results.files import check_output, write_whole
from dllearn.results.report import Report
from dllearn.results.result import Interrupted, Result
from dllearn.task.loading import Loaded, TaskLike, load_task
from dllearn.workspace.progress import Improved, Progress
from dllearn.workspace.workspace import Workspace
from extractors.fragment.mending import mend
from reasoning.errors import SourceError
from reasoning.model.structure import names_in
from reasoning.model.terms import local_name
from reasoning.syntax.manchester.writer import manchester

#: How often the fragment is mended, and the search repeated, when the source disputes the best answer.
MENDS = 2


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
    with Workspace(loaded, progress) as workspace:
        if workspace.draft.folds:
            workspace.warn(
                "the file asks for cross-validation; `dllearn evaluate` does that with its "
                f"{workspace.draft.folds} folds"
            )
        if not workspace.in_memory:  # It takes a third of a second to load, which waiting for the source can hide.
            Thread(target=import_module, args=("scipy.sparse",)).start()
        run = _Run(pose(workspace), tracing=trace is not None)
        try:
            return run.result(run.learn())
        except KeyboardInterrupt:
            if run.search is None:
                raise
            run.search.stopped = "interrupted"
            workspace.network.offline = True
            answers = run.search.answers(workspace.task.learner.results)
            raise Interrupted(run.result(Report(run.posed, run.search, answers))) from None
        finally:
            if trace is not None and run.search is not None:
                write_whole(Path(trace), search_tree(run.search.context, workspace.prefixes.shorten).encode())


class _Run:
    def __init__(self, posed: Posed, tracing: bool) -> None:
        self.posed, self.workspace, self.tracing = posed, posed.workspace, tracing
        self.search: Search | None = None
        self.tested, self.search_seconds = 0, 0.0

    def learn(self) -> Report:
        posed, keys = self.posed, self.workspace.task.learner
        for mends in range(MENDS + 1):
            started = time.perf_counter()
            problem = posed.problem()
            posed.extract_seconds += time.perf_counter() - started
            limit = max(keys.time_limit - self.search_seconds, keys.time_limit / 10 / MENDS / 2)
            search = Search(problem, limit, self._show, self.tracing)
            if self.search is not None:
                search.start_from(self.search)
            self.search = search
            self.workspace.progress("Searching")
            try:
                search.run(keys.algorithm, keys.results)
            finally:
                self.tested += search.clock.tested
                self.search_seconds += search.seconds
            self.workspace.progress("Ranking the answers")
            source = posed.whole_source
            report = Report(
                posed, search, search.answers(keys.results, source.rough_counts if source.can_be_asked else None)
            )
            report.check()
            if mends == MENDS or not self._mend(report):
                break
        report.fetch_labels()
        if report.disputed[0]:
            names = ", ".join(map(self.workspace.prefixes.shorten, sorted(report.disputed[0])[:3]))
            self.workspace.warn(f"the source disagrees with the fragment on whether the best answer covers {names}")
        return report

    def _mend(self, report: Report) -> bool:
        """Fetch what the disputed answers need, if the best is one. Says whether there is more to learn from."""
        posed, extraction = self.posed, self.posed.knowledge.extraction
        if extraction is None or not report.disputed[0]:
            return False
        self.workspace.progress("Fetching what the fragment lacks")
        subclasses = posed.whole_source.schema.subclasses
        try:
            grown = [
                mend(extraction, report.world.schema, answer, set(report.examples), subclasses)
                for answer, disputed in zip(report.answers, report.disputed, strict=True)
                if disputed
            ]
        except SourceError as error:
            self.workspace.warn(f"what the fragment lacks could not be fetched: {error}")
            return False
        if any(grown):
            posed.knowledge = posed.knowledge.retyped()
        return any(grown)

    def _show(self, best: Candidate) -> None:
        def describe() -> dict[str, object]:
            labels = labels_of(names_in(best.expression), self.posed.knowledge.graph, self.workspace, fetch=False)
            phrasing, found = Phrasing(self.workspace, labels), best.expression
            return {
                "manchester": phrasing.manchester(found),
                "english": phrasing.english(found),
                "score": float(best.score),
            }

        so_far = f"Searching: {best.score:.1%} so far with {manchester(best.expression, local_name)}"
        line = Improved("Searching" if self.posed.drawn else so_far)  # Drawn negatives need not be wrong.
        line.describe = describe
        self.workspace.progress(line)

    def result(self, report: Report) -> Result:
        return report.result(self.tested, self.search_seconds)
