"""The one loop of `learn`, the dialogue and `suggest`: search, rank, and go round again while feedback brings news.

The feedback of `learn` is more facts, that of a dialogue a person's reply, and that of `suggest` counterexamples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from dllearn.learning.language import Language
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.search import WORK_A_SECOND, Search
from dllearn.learning.search_problem import search_problem
from dllearn.problem.problem import Problem
from extractors.http.deadline import SEARCHING

Ranked = TypeVar("Ranked")
#: The share of the time limit that a round gets though the earlier ones have spent it all.
_LEAST_SHARE = 1 / 40


@dataclass(frozen=True)
class Stages(Generic[Ranked]):
    """What a workflow chooses, before the loop begins."""

    language: Callable[[Problem], Language]
    #: Runs the search, and ranks what it has found.
    rank: Callable[[Problem, Search], Ranked]
    #: Gives the next round's problem, or None if the ranking stands.
    feedback: Callable[[Problem, Ranked], Problem | None] = lambda problem, ranked: None
    rounds: int = 1
    #: The share of the time limit for each round. With None they go on from each other's answers, and share it.
    time_share: float | None = None


class Loop:
    """It keeps its latest problem and search, which an interrupted run reports, and the sums of its work."""

    def __init__(self, problem: Problem, on_best: Callable[[Candidate], None] = lambda _: None, tracing: bool = False):
        self.problem, self._on_best, self._tracing = problem, on_best, tracing
        self.search: Search | None = None
        self.tested, self.seconds, self._work = 0, 0.0, 0.0
        #: Whether the clock has ended a search before its budget did.
        self.ran_late = False

    def run(self, stages: Stages[Ranked]) -> Ranked:
        ranked = self._round(stages)
        for _ in range(stages.rounds - 1):
            if self._is_late() or (problem := stages.feedback(self.problem, ranked)) is None:
                break
            self.problem = problem
            ranked = self._round(stages)
        return ranked

    def _is_late(self) -> bool:
        deadline = self.problem.workspace.sources.network.deadline
        if is_late := deadline.left(SEARCHING) <= 0:
            deadline.note_reached()
        return is_late

    def _round(self, stages: Stages[Ranked]) -> Ranked:
        workspace, limit = self.problem.workspace, self.problem.workspace.task.learner.time_limit
        share = stages.time_share or max(1 - self._work / WORK_A_SECOND / limit, _LEAST_SHARE)
        left = limit if stages.time_share else max(limit - self.seconds, _LEAST_SHARE * limit)
        problem = search_problem(self.problem, stages.language(self.problem))
        search = Search(problem, share * limit, self._on_best, self._tracing, workspace.sources.network.deadline, left)
        if self.search and stages.time_share is None:
            search.start_from(self.search)
        self.search = search
        try:
            return stages.rank(self.problem, search)
        finally:
            self.tested, self.seconds = self.tested + search.clock.tested, self.seconds + search.seconds
            self._work, self.ran_late = self._work + search.clock.work, self.ran_late or search.clock.ran_late
            if search.clock.ran_late and workspace.sources.network.deadline.left(SEARCHING) > 0:
                workspace.warn(
                    "the clock ended the search before its work was done, as it does on a slow or busy machine. "
                    "Another run may give another answer; a higher learner.time_limit leaves more room."
                )
