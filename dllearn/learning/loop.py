"""The one loop of `learn`, the dialogue and `suggest`: search, rank, and go round again while feedback brings news.

The feedback of `learn` is more facts, that of a dialogue a person's reply, and that of `suggest` counterexamples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from dllearn.learning.language import Language
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.search import Search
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
        self.tested, self.seconds = 0, 0.0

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
        keys = self.problem.workspace.task.learner
        share = stages.time_share or max(1 - self.seconds / keys.time_limit, _LEAST_SHARE)
        problem = search_problem(self.problem, stages.language(self.problem))
        deadline = self.problem.workspace.sources.network.deadline
        search = Search(problem, share * keys.time_limit, self._on_best, self._tracing, deadline)
        if self.search and stages.time_share is None:
            search.start_from(self.search)
        self.search = search
        try:
            return stages.rank(self.problem, search)
        finally:
            self.tested, self.seconds = self.tested + search.clock.tested, self.seconds + search.seconds
