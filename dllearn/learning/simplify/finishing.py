"""From the best candidates of a search to answers: each simplified, with its rivals and its narrower forms."""

from itertools import permutations

from dllearn.learning.context import Context
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.ranking.consensus import most_typical
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.simplify.rewrites import simplified, without_needless_values
from dllearn.learning.simplify.variants import centred, narrowings, rivals
from reasoning.model import expressions as e
from reasoning.model.structure import parts

#: Of how many of the best candidates rivals are looked for, and of how many narrower forms.
_WITH_RIVALS, _NARROWED = 8, 3
#: How many candidates are tried, and how many answers are enough: a number, and so many more for each that is wanted.
_TRIED, _ENOUGH = (20, 6), (8, 2)
#: How long a runner-up may be: a length, and so many times that of the best.
_LONGER = 10, 2
Finished = tuple[dict[e.ClassExpression, Candidate], list[Candidate], bytes | None]


class Finishing:
    """When time is up or it is interrupted, it holds what it has finished."""

    def __init__(self, context: Context) -> None:
        self.context, self._done = context, dict[e.ClassExpression, Candidate]()
        #: They cover the same examples as the best, and say more.
        self.narrowed: list[Candidate] = []
        #: The examples that the answer covers, where a vote has chosen another than the cheapest.
        self._voted: bytes | None = None

    def ranked(self) -> list[Candidate]:
        return sorted(self._done.values(), key=self._rank)

    def state(self) -> Finished:
        return self._done, self.narrowed, self._voted

    def restore(self, state: Finished) -> None:
        self._done, self.narrowed, self._voted = state

    def run(self, wanted: int, tables: Tables) -> None:
        context, ranked = self.context, self.context.ranked()
        if (everything := context.candidate(e.THING)) not in ranked:  # It may win the vote.
            ranked.append(everything)
        typical = most_typical(ranked, context.problem, context.scoring, context.positives, context.root.size)
        if typical is not ranked[0]:
            self._voted = (typical := self._tidied(typical)).extension
            ranked = sorted([typical, *ranked], key=self._rank)
        ranked[0] = without_needless_values(ranked[0], context)
        ranked = [each for each in ranked if each.length <= _LONGER[0] + _LONGER[1] * ranked[0].length]
        if context.scoring.is_perfect(ranked[0]):  # What is larger has nothing to offer for it.
            ranked = [each for each in ranked if each.bits <= ranked[0].bits + DESCRIPTION.near]
        for number, candidate in enumerate(ranked[: _TRIED[0] + _TRIED[1] * wanted]):
            before, candidate = len(self._done), self._tidied(candidate)
            context.clock.tick()
            if len(self._done) > _ENOUGH[0] + _ENOUGH[1] * wanted:
                break
            if len(self._done) > before and number < _WITH_RIVALS and candidate.score == ranked[0].score:
                for rival in list(rivals(candidate, context, tables)):
                    self._tidied(rival)
                    context.clock.tick()
        leaders = self.ranked()[:_NARROWED] if context.problem.noise != 0 else []
        for each in leaders:
            if each.score == leaders[0].score and each.bits <= leaders[0].bits + DESCRIPTION.near:
                self.narrowed += [one for one in narrowings(each, context, tables) if not _repeats(one, context)]

    def _tidied(self, candidate: Candidate) -> Candidate:
        candidate = centred(simplified(candidate, self.context), self.context)
        return self._done.setdefault(candidate.expression, candidate)

    def _rank(self, candidate: Candidate) -> tuple[bool, object]:
        return candidate.extension != self._voted, self.context.rank(candidate)


def _repeats(candidate: Candidate, context: Context) -> bool:
    """Whether it joins a class with one of its own superclasses."""
    hierarchy = context.problem.world.schema.classes
    groups = (part.operands for part in parts(candidate.expression) if isinstance(part, e.ObjectIntersectionOf))
    named = ([each.iri for each in group if isinstance(each, e.Class)] for group in groups)
    return any(hierarchy.subsumes(*pair) for names in named for pair in permutations(names, 2))
