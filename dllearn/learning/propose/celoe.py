"""CELOE (Lehmann, Auer, Bühmann and Tramp): best-first search over ρ with horizontal expansion.

A node has infinitely many refinements, so each time it is chosen it gives those that are one longer than before.
Every expansion costs it some rank, so every node's turn comes, and the search is complete in the limit.
"""

import heapq
from dataclasses import dataclass

from dllearn.learning.context import Context
from dllearn.learning.propose.refinement import refine
from dllearn.learning.propose.vocabulary import Vocabulary
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.weights import STEERING
from reasoning.model import expressions as e

#: At about a kilobyte each, this bounds the memory.
MAX_NODES = 200_000


@dataclass(slots=True)
class _Node:
    candidate: Candidate
    gain: float
    #: The length up to which its refinements have been made.
    expansion: int
    refinements: int = 0

    @property
    def promise(self) -> float:
        penalty = STEERING.expansion_penalty * self.expansion + STEERING.refinement_penalty * self.refinements
        return self.candidate.score + STEERING.gain_bonus * self.gain - penalty


def search_celoe(context: Context, passes: int | None = None) -> str:
    words, scoring = Vocabulary(context.root, context.clock), context.scoring
    seen: set[e.ClassExpression] = {e.THING}
    queue = [(0.0, 0, _Node(context.candidate(e.THING), 0.0, 0))]
    while queue and words.most_general and not scoring.is_perfect(context.best):
        _, number, node = heapq.heappop(queue)
        parent = node.candidate
        if _is_too_weak(parent, context):
            continue
        node.expansion += 1
        for expression in refine(parent.expression, words, node.expansion):
            if expression in seen:
                continue
            if len(seen) >= MAX_NODES:
                return "memory_limit"
            seen.add(expression)
            node.refinements += 1
            child = context.candidate(expression)
            context.clock.tick(60, 1)
            if not context.is_sound(expression):
                continue
            if child.covered and context.language.can_say(expression):
                context.found(child, parent.expression)
            if not _is_too_weak(child, context):
                fresh = _Node(child, child.score - parent.score, child.length - 1)
                heapq.heappush(queue, (-fresh.promise, len(seen), fresh))
        heapq.heappush(queue, (-node.promise, number, node))
    return "solved" if scoring.is_perfect(context.best) else "converged"


def _is_too_weak(candidate: Candidate, context: Context) -> bool:
    """Refining wins no positive back, so at best a refinement sheds every negative."""
    scoring, best = context.scoring, context.best
    reachable = float(scoring.score(candidate.covered, 0))
    if scoring.noise == 0 or not scoring.is_admissible(best.score):
        return reachable < best.score or not candidate.covered
    return bool(scoring.description_length(0, reachable) > scoring.description_length(best.bits, best.score))
