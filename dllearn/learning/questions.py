"""What to ask a person next: the thing on which the leading answers are most evenly divided."""

from collections.abc import Sequence
from typing import NamedTuple

from dllearn.graph.sampling import in_random_order
from dllearn.learning.ranking.odds import Hypothesis
from dllearn.learning.ranking.weights import ODDS
from dllearn.problem.problem import Problem
from reasoning.model.terms import is_unknown_value, is_writable

#: How many answers have a say in the question; of how many of them instances are drawn, and how many each.
LEADERS, _SAMPLED, _SAMPLE = 12, 6, 16


class Question(NamedTuple):
    #: None if nothing is left to ask.
    term: str | None
    #: Whether the leaders disagree on it. If not, it only seeks confirmation.
    divides: bool
    #: Some instances of the best answer.
    instances: list[str]


def next_question(leaders: Sequence[Hypothesis], problem: Problem, passed: set[str]) -> Question:
    """`passed` are not asked about again."""
    graph, seed, expressions = problem.graph, problem.workspace.task.learner.seed, [each.expression for each in leaders]

    def unasked(names: list[str]) -> list[str]:
        return [name for name in names if name not in passed and is_writable(name) and not is_unknown_value(name)]

    if graph.can_list(expressions[0]):
        # The widest of the others is drawn from too, since it alone may hold what the narrow ones all miss.
        drawn = [*leaders[:_SAMPLED], *sorted(leaders[_SAMPLED:], key=lambda each: -each.instances)[:1]]
        size = _SAMPLE * (2 + len(passed) // _SAMPLE)
        samples = [unasked(graph.sample(each.expression, size, seed))[:_SAMPLE] for each in drawn]
        covered = [each or set() for each in graph.covered(expressions, sorted(set().union(*samples)))]
    else:
        samples = [unasked(in_random_order(problem.knowledge.world.instances(each), seed)) for each in expressions]
        covered = list(map(set, samples))
    says = [2 ** ((leaders[0].cost - each.cost) / ODDS.halving) for each in leaders]

    def unevenness(name: str) -> float:
        """0 where half of the say is for it, and 1 where all or none is."""
        in_favour = sum(say for say, inside in zip(says, covered, strict=True) if name in inside)
        return round(abs(2 * in_favour / sum(says) - 1), 9)

    term = min(in_random_order(set().union(*samples), seed), key=unevenness, default=None)
    return Question(term, term is not None and unevenness(term) < 1, samples[0])
