"""The searches that `learner.algorithm` can name. What a few examples share is proposed by conjunctions.py."""

from typing import Protocol

from dllearn.learning.context import Context
from dllearn.learning.propose.auto import search_auto
from dllearn.learning.propose.celoe import search_celoe
from dllearn.task.options import Algorithm


class Proposer(Protocol):
    def __call__(self, context: Context, passes: int | None = None) -> str:
        """Hands candidates of `context.language` to `context.found`, and gives the reason for stopping.

        With few `passes` it may end early, and then at the same point on every machine.
        """


PROPOSERS: dict[Algorithm, Proposer] = {"auto": search_auto, "celoe": search_celoe}
