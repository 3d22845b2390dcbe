"""One search: candidates are proposed and simplified within a time limit, and come out as answers in order."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from dllearn.graph.protocol import UNKNOWN, Count
from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock, OutOfTimeError
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.propose.auto import width_of
from dllearn.learning.propose.proposers import PROPOSERS
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.narrowness import by_narrowness
from dllearn.learning.ranking.twins import Counter, without_twins, without_wider_twins
from dllearn.learning.search_problem import SearchProblem
from dllearn.learning.simplify.finishing import Finishing
from dllearn.learning.simplify.variants import centred
from dllearn.task.options import Algorithm
from reasoning.collector import collector_paused
from reasoning.model import expressions as e
from reasoning.model.structure import length, names_in

#: The share of the time limit that is left for simplifying, and the most that this needs, in seconds.
_FINISH_SHARE, _FINISH_SECONDS = 0.15, 0.4


class Search:
    def __init__(
        self,
        problem: SearchProblem,
        time_limit: float,
        on_best: Callable[[Candidate], None] = lambda _: None,
        tracing: bool = False,
    ) -> None:
        import_module("scipy.sparse")  # Loading it is no part of the time limit.
        self.problem, self.time_limit = problem, time_limit
        self.clock = Clock(time_limit - min(_FINISH_SHARE * time_limit, _FINISH_SECONDS))
        self.context = Context(problem, self.clock, on_best, tracing)
        self.stopped, self.seconds, self._finished = "interrupted", 0.0, Finishing(self.context)

    def start_from(self, earlier: "Search") -> None:
        """Keep the answers of a search over less knowledge, as far as they are still sound."""
        for each in [earlier.context.best, *earlier._finished.ranked()]:
            if self.context.is_sound(each.expression):
                self.context.found(self.context.candidate(each.expression), None)

    @collector_paused()
    def run(self, algorithm: Algorithm, wanted: int, passes: int | None = None) -> None:
        """After a KeyboardInterrupt too, `answers` gives the best so far."""
        try:
            self.stopped = PROPOSERS[algorithm](self.context, passes) if self.context.positives else "converged"
        except OutOfTimeError:
            self.stopped = "time_limit"
        finally:
            self.clock.seconds = max(0.98 * self.time_limit, self.clock.elapsed + 0.02 * self.time_limit)
            with suppress(OutOfTimeError):
                self._finished.run(wanted, Tables(replace(width_of(0, self.context), cuts=0), self.clock))
            self.seconds = self.clock.elapsed

    def answers(self, wanted: int, count: Counter | None = None) -> list[e.ClassExpression]:
        """Best first. With `count`, the source's numbers choose among those that fit equally."""
        problem, world, counts = self.problem, self.problem.world, dict[e.ClassExpression, Count]()
        ranked = without_wider_twins(self._finished.ranked() or [self.context.best], world.schema)
        if count and self.context.positives:
            equals = [each for each in ranked if each.score == ranked[0].score]
            counted, counts = by_narrowness(equals, self._finished.narrowed, problem, count)
            ranked = counted + ranked
        extensions = {
            problem.joined(each.expression): each.extension for each in ranked if each.covered or each is ranked[0]
        }

        def mark(answer: e.ClassExpression) -> Hashable:
            """A fragment alone cannot show that two have as many instances."""
            if world.coverage and not counts.get(answer, UNKNOWN).is_exact:
                return answer
            return world.evaluator.bits(answer).tobytes(), world.coverage and counts[answer]

        def kind(answer: e.ClassExpression) -> Hashable:
            """Of those that have the same names and cover the same examples, one is enough."""
            return frozenset(names_in(answer)), extensions[answer]

        return without_twins(list(extensions), wanted, mark, world, count if world.coverage else None, kind)

    def contenders(self, wanted: int) -> list[e.ClassExpression]:
        """For a judge who can see more than the examples: the answers, narrower ones, and the best shorter ones."""
        answers, others = self.answers(wanted), [each.expression for each in self._finished.narrowed[:wanted]]
        shortest = length(answers[0])
        for candidate in self.context.ranked():
            if candidate.length < shortest:
                shortest = candidate.length
                others.append(centred(candidate, self.context).expression)
        return list(dict.fromkeys([*answers, *map(self.problem.joined, others)]))

    def is_shortest(self, answer: e.ClassExpression) -> bool:
        """For an answer that fits perfectly: whether it is proven that nothing shorter in the language does."""
        return length(answer) <= self.context.none_perfect_to + 1
