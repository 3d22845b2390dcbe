"""From the best candidates of a search to answers: each simplified, with its rivals and its narrower forms."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import OutOfTimeError
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.ranking.consensus import most_typical
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.simplify.rewrites import simplified
from dllearn.learning.simplify.variants import centred, narrowings, rivals
from reasoning.model import expressions as e
from reasoning.model.structure import parts

#: Of how many of the best candidates rivals are looked for, and of how many narrower forms.
_WITH_RIVALS, _NARROWED = 8, 3


@dataclass(frozen=True)
class Finished:
    #: Best first.
    ranked: list[Candidate]
    #: They cover the same examples as the best, and say more.
    narrowed: list[Candidate]


def finish(context: Context, wanted: int, tables: Tables) -> Finished:
    """When time is up, as far as it has come."""
    ranked, done, narrowed, voted = context.ranked(), dict[e.ClassExpression, Candidate](), list[Candidate](), None

    def tidy(candidate: Candidate) -> Candidate:
        candidate = centred(simplified(candidate, context), context)
        return done.setdefault(candidate.expression, candidate)

    def rank(candidate: Candidate) -> tuple[bool, object]:
        return candidate.extension != voted, context.rank(candidate)

    with suppress(OutOfTimeError):
        typical = most_typical(ranked, context.problem, context.scoring, context.positives, context.root.size)
        if typical is not ranked[0]:
            voted = (typical := tidy(typical)).extension
            ranked = sorted([typical, *ranked], key=rank)
        for number, candidate in enumerate(ranked[: 20 + 6 * wanted]):
            before, candidate = len(done), tidy(candidate)
            context.clock.tick()
            if len(done) > 8 + 2 * wanted:
                break
            if len(done) > before and number < _WITH_RIVALS and candidate.score == ranked[0].score:
                for rival in list(rivals(candidate, context, tables)):
                    tidy(rival)
                    context.clock.tick()
        leaders = sorted(done.values(), key=rank)[:_NARROWED] if context.problem.noise != 0 else []
        for each in leaders:
            if each.score == leaders[0].score and each.bits <= leaders[0].bits + DESCRIPTION.near:
                narrowed += [other for other in narrowings(each, context, tables) if not _repeats(other, context)]
    return Finished(sorted(done.values(), key=rank), narrowed)


def _repeats(candidate: Candidate, context: Context) -> bool:
    """Whether it joins a class with one of its own superclasses."""
    hierarchy = context.problem.world.schema.classes
    groups = (part.operands for part in parts(candidate.expression) if isinstance(part, e.ObjectIntersectionOf))
    named = ([each.iri for each in group if isinstance(each, e.Class)] for group in groups)
    return any(hierarchy.subsumes(*pair) for names in named for pair in permutations(names, 2))
