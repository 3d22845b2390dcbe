"""One search: candidates are proposed and simplified within a time limit, and come out as answers in order."""

import math
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from dllearn.learning.context import Context
from dllearn.learning.kernel import compiled
from dllearn.learning.kernel.clock import Clock, OutOfTimeError
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.propose.auto import width_of
from dllearn.learning.propose.proposers import PROPOSERS
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.traits import looks_back
from dllearn.learning.ranking.twins import with_their_twins, without_wider_twins
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem
from dllearn.learning.simplify.finishing import Finished, Finishing
from dllearn.learning.simplify.variants import centred
from dllearn.task.options import Algorithm
from extractors.http.deadline import SEARCHING, Deadline
from reasoning.collector import collector_paused
from reasoning.model import expressions as e
from reasoning.model.structure import length, names_in

#: The share of the time limit that is left for simplifying, and the most that this needs, in seconds.
_FINISH_SHARE, _FINISH_SECONDS = 0.15, 0.4
#: The work that a second of the time limit allows. The rest of the second is a margin for a slower or busier machine.
WORK_A_SECOND = 700_000
#: What a search gets though the run's time is up.
_LEAST_SECONDS = 0.1
#: No expression up to this length follows a link backwards.
_FORWARD = 3


def _before_finishing(time_limit: float) -> float:
    return time_limit - min(_FINISH_SHARE * time_limit, _FINISH_SECONDS)


class Outcome(NamedTuple):
    """What a search has found, in a form that can be sent to another process."""

    candidates: list[Candidate]
    finished: Finished
    stopped: str
    seconds: float
    ran_late: bool


class Search:
    def __init__(
        self,
        problem: SearchProblem,
        time_limit: float,
        on_best: Callable[[Candidate], None] = lambda _: None,
        tracing: bool = False,
        deadline: Deadline | None = None,
        seconds_left: float = math.inf,
    ) -> None:
        """The budget follows from `time_limit` alone. The `deadline` and the `seconds_left` only set the clock."""
        if problem.negatives and not compiled.KERNEL:
            import_module("scipy.sparse")  # Loading it is no part of the time limit.
        self.problem, self.time_limit, self._deadline = problem, time_limit, deadline or Deadline()
        self._seconds = min(time_limit, seconds_left)
        self.clock = Clock(_before_finishing(self._seconds), _before_finishing(time_limit) * WORK_A_SECOND)
        self.context = Context(problem, self.clock, on_best, tracing)
        self.stopped, self.seconds, self._finished = "interrupted", 0.0, Finishing(self.context)
        self._preparing = self.clock.elapsed

    def outcome(self) -> Outcome:
        return Outcome(self.context.ranked(), self._finished.state(), self.stopped, self.seconds, self.clock.ran_late)

    def adopt(self, outcome: Outcome) -> None:
        """In place of `run`."""
        for each in outcome.candidates:
            self.context.found(each, None)
        self._finished.restore(outcome.finished)
        self.stopped, self.seconds, self.clock.ran_late = outcome[2:]

    def start_from(self, earlier: "Search") -> None:
        """Keep the answers of a search over less knowledge, as far as they are still sound."""
        for each in [earlier.context.best, *earlier._finished.ranked()]:
            if self.context.is_sound(each.expression):
                self.context.found(self.context.candidate(each.expression), None)

    @collector_paused()
    def run(self, algorithm: Algorithm, wanted: int, passes: int | None = None) -> None:
        """After a KeyboardInterrupt too, `answers` gives the best so far."""
        if not self.problem.negatives:  # Nothing is to be told apart.
            self.stopped = "solved"
            return
        clock = self.clock
        clock.started = time.perf_counter() - self._preparing  # What came between is no part of the time limit.
        left = self._preparing + max(self._deadline.left(SEARCHING), _LEAST_SECONDS)
        if is_hurried := left < self._seconds:
            self._seconds, clock.seconds = left, _before_finishing(left)
        try:
            self.stopped = PROPOSERS[algorithm](self.context, passes) if self.context.positives else "converged"
        except OutOfTimeError:
            self.stopped = self.context.stopped
            if is_hurried and clock.ran_late:
                self._deadline.note_reached()
        finally:
            if self.stopped == "solved" and not self.can_be_exact:
                self.stopped = "converged"
            clock.seconds = max(0.98 * self._seconds, clock.elapsed + 0.02 * self._seconds)
            clock.budget = (
                max(clock.work, clock.budget) + (self.time_limit - _before_finishing(self.time_limit)) * WORK_A_SECOND
            )
            with suppress(OutOfTimeError):
                self._finished.run(wanted, Tables(replace(width_of(0, self.context), cuts=0), clock))
            self.seconds = clock.elapsed

    def answers(self, wanted: int) -> dict[e.ClassExpression, Candidate]:
        """Best first, by the examples alone. Each is the candidate joined to the start class."""
        problem, world = self.problem, self.problem.world
        ranked = without_wider_twins(self._finished.ranked() or [self.context.best], world.schema)
        found: dict[e.ClassExpression, Candidate] = {}
        for each in ranked:
            is_idle = each.covered + each.wrong == self.context.root.size and each.expression != e.THING
            if (each.covered and not is_idle) or each is ranked[0]:
                found.setdefault(problem.joined(each.expression), each)

        def mark(answer: e.ClassExpression) -> Hashable:
            """A fragment cannot show that two have the same instances."""
            return answer if world.coverage else world.evaluator.bits(answer).tobytes()

        def kind(answer: e.ClassExpression) -> Hashable:
            """Of those that have the same names and cover the same examples, one is enough."""
            return frozenset(names_in(answer)), found[answer].extension

        return {each: found[each] for each in with_their_twins(list(found), wanted, mark, world, None, kind)}

    def contenders(self, wanted: int) -> list[e.ClassExpression]:
        """For a judge who can see more than the examples: the answers, narrower ones, the best shorter ones, and for a
        few examples an exact one, however long.
        """
        answers, others = self.answers(wanted), [each.expression for each in self._finished.narrowed[:wanted]]
        shortest = length(next(iter(answers)))
        for candidate in self.context.ranked():
            if candidate.length < shortest:
                shortest = candidate.length
                others.append(centred(candidate, self.context).expression)
        if not (scoring := self.context.scoring).has_many_examples and not scoring.is_perfect(self.context.best):
            others += [each.expression for each in self.context.ranked() if scoring.is_perfect(each)][:1]
        return list(dict.fromkeys([*answers, *map(self.problem.joined, others)]))

    def closer_fits(self, longer: int = 4) -> list[e.ClassExpression]:
        """The two that fit the examples best, of those that fit better than the best and are not much `longer`."""
        context, best = self.context, self.context.best
        closer = [each for each in context.ranked() if each.score > best.score and each.length <= best.length + longer]
        closer.sort(key=lambda each: (-each.score, each.length))
        return [self.problem.joined(centred(each, context).expression) for each in closer[:2]]

    def bits(self, answer: e.ClassExpression) -> float:
        """Less the start class and what is kept. What the search could not see is priced by its length."""
        own = e.conjunction(
            *e.conjuncts(answer) - e.conjuncts(self.problem.start_class) - self.problem.constraints.kept
        )
        if self.problem.is_partial and looks_back(own):
            return DESCRIPTION.step * length(own)
        return self.context.root.evaluate(own).bits

    @property
    def can_be_exact(self) -> bool:
        """As far as the start class goes."""
        return self.context.positives == len(self.problem.positives)

    @property
    def lower_bound(self) -> int:
        """It is proven that no shorter expression of the language fits exactly."""
        proven = self.context.none_perfect_to
        return 1 + (min(proven, _FORWARD) if self.problem.is_partial else proven)
