"""What to ask a person next: the thing on which the likely answers are most evenly divided."""

from collections.abc import Sequence
from typing import NamedTuple

from dllearn.graph.protocol import Graph
from dllearn.graph.sampling import in_random_order
from dllearn.learning.ranking.rivals import RIVALS, Rival
from dllearn.learning.ranking.weights import ODDS
from reasoning.model.terms import is_unknown_value, is_writable

#: How many things the source is asked about, for the answers whose instances are not all listed; and for how many.
_TESTED, _UNLISTED = 40, 6


class Question(NamedTuple):
    #: None if nothing is left to ask.
    term: str | None
    #: Whether the likely answers disagree on it. If not, it only seeks confirmation.
    divides: bool
    #: Some instances of the best answer.
    instances: list[str]


def next_question(rivals: Sequence[Rival], graph: Graph, seed: int, passed: set[str]) -> Question:
    """`passed` are not asked about again. `graph` is the one that ranked the rivals."""

    def unasked(rival: Rival) -> list[str]:
        names = (name for name in rival.members - passed if is_writable(name) and not is_unknown_value(name))
        return in_random_order(names, seed)

    def unevenness(name: str) -> float:
        """0 where half of the odds are for it, and 1 where all or none are."""
        in_favour = sum(each.confidence for each in inside if name in inside[each])
        return round(abs(2 * in_favour / sum(each.confidence for each in inside) - 1), 9)

    samples = [unasked(each) for each in rivals[:RIVALS]]
    inside = {each: set(each.members) for at, each in enumerate(rivals[:RIVALS]) if each.members or not at}
    names = sorted(in_random_order(set().union(*samples), seed), key=unevenness)
    if unlisted := [each for each in inside if not each.is_listed][:_UNLISTED]:
        names = list(dict.fromkeys([*names[: _TESTED // 2], *(name for each in samples for name in each[:3])]))[
            :_TESTED
        ]
        told = graph.covered([each.hypothesis.expression for each in unlisted], sorted(names)) if names else ()
        inside |= {each: found for each, found in zip(unlisted, told, strict=False) if found is not None}
    term = min(names, key=unevenness, default=None)
    return Question(term, term is not None and unevenness(term) < 1 - 2 * ODDS.open, samples[0])
