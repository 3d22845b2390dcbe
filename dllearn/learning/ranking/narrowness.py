"""Choosing among answers that fit the examples equally well.

The examples are likelier to have been picked from a narrow class than from a wide one that holds it, so an answer costs
its own bits, and for each positive the bits to pick it among the answer's instances in the whole source.
"""

import math

from dllearn.graph.protocol import Count
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.ranking.twins import Counter
from dllearn.learning.ranking.weights import DESCRIPTION
from dllearn.learning.search_problem import SearchProblem
from reasoning.model.expressions import ClassExpression
from reasoning.model.structure import length, order
from reasoning.syntax.sparql.writer import is_anchored

#: How many equally fitting answers are counted on the source, and as many narrower ones.
_CONTENDERS = 12


def by_narrowness(
    equals: list[Candidate], narrowed: list[Candidate], problem: SearchProblem, count: Counter
) -> tuple[list[Candidate], dict[ClassExpression, Count]]:
    """Those that were counted, best first, and the counts by answer. `narrowed` say more than the examples demand."""
    best, answer = equals[0], {each: problem.joined(each.expression) for each in (*equals, *narrowed)}
    if problem.noise == 0:
        near = [each for each in equals if length(answer[each]) <= length(answer[best])][:_CONTENDERS]
    else:
        near = [each for each in equals if each.bits <= best.bits + DESCRIPTION.near][:_CONTENDERS]
    contenders = near + [each for each in dict.fromkeys(narrowed) if each not in near][:_CONTENDERS]
    # Counting what has no anchor would go through the whole source.
    countable = [answer[each] for each in contenders if is_anchored(answer[each]) or not problem.world.coverage]
    counts = (
        {each: n for each, n in zip(countable, count(countable), strict=True) if n.number} if contenders[1:] else {}
    )

    def cost(each: Candidate) -> tuple[float, str]:
        picking = min(each.covered, DESCRIPTION.most_evidence) * math.log2(counts[answer[each]].number)
        return round(each.bits + picking, 9), order(each.expression)

    counted = sorted((each for each in contenders if answer[each] in counts), key=cost)
    # A narrowed one stays only where it has earned the lead; below that it repeats a shorter answer.
    return counted[:1] + [each for each in counted[1:] if each in equals], counts
