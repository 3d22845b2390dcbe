"""How well expressions fit a class on the whole source: counted, or for a huge class estimated from samples."""

import math
from collections.abc import Sequence

from dllearn.graph.protocol import UNKNOWN, Count
from dllearn.learning.ranking.merit import UNTOLD, Fit, Interval
from dllearn.learning.ranking.weights import MERIT, ODDS
from dllearn.problem.problem import Problem
from dllearn.suggesting.target import Target
from reasoning.errors import SourceError
from reasoning.model import expressions as e

#: How many members, and how many instances of each expression, an estimate rests on.
SAMPLE = 400
#: Seconds for one count. A contender that takes longer would be no use as a definition.
_PATIENCE = 30.0
#: An expression that fewer of the sampled members fit is not worth a sample of its own.
_LEAST_RECALL = 0.05
#: Standard deviations, for 95%.
_Z = 1.96


def fits_of(expressions: Sequence[e.ClassExpression], target: Target, problem: Problem) -> list[Fit]:
    """Where the source does not tell, the examples at hand stand in, with a warning."""
    try:
        found = (_estimated if target.is_huge else _counted)(expressions, target, problem)
    except SourceError as error:
        problem.workspace.warn(f"no sample could be drawn: {error}")
        found = [None] * len(expressions)
    if None in found:
        problem.workspace.warn("the source did not count every suggestion; such a one is judged on the examples alone")
    return [fit or _on_the_examples(each, target, problem) for each, fit in zip(expressions, found, strict=True)]


def _on_the_examples(expression: e.ClassExpression, target: Target, problem: Problem) -> Fit:
    """It was fitted to these, and they say nothing of how many other non-members it has."""
    world, members = problem.knowledge.world, problem.positives
    inside, others = world.covered(expression, members), world.covered(expression, problem.negatives)
    shared, instances = (round(target.members * n / len(members)) for n in (len(inside), len(inside) + len(others)))
    return Fit(expression, instances, shared, target.members, False, UNTOLD, interval(inside, [[x] for x in members]))


def sizes_of(classes: Sequence[e.Class], target: Target, problem: Problem) -> dict[e.ClassExpression, float]:
    """Of superclasses, on the scale of the class's own members. One that cannot be told is taken to be far larger."""
    if target.is_huge:
        fits = fits_of(classes, target, problem)
        return {fit.expression: math.inf if fit.precision_interval == UNTOLD else fit.instances for fit in fits}
    counts = zip(classes, problem.graph.count(classes, patience=_PATIENCE), strict=True)
    return {each: count.number if count.is_exact else math.inf for each, count in counts}


def _counted(expressions: Sequence[e.ClassExpression], target: Target, problem: Problem) -> list[Fit | None]:
    graph, named, found = problem.graph, e.Class(target.name), list[Fit | None]()
    counts = graph.count([one for each in expressions for one in (each, e.conjunction(each, named))], None, _PATIENCE)
    for each, own, shared in zip(expressions, counts[::2], counts[1::2], strict=True):
        if shared.is_exact and not own.is_exact and own != UNKNOWN and own.number * MERIT.good <= shared.number:
            try:  # It may be good, and then it has few instances, though all of its conditions have many.
                own = Count(graph.count_exactly([each], _PATIENCE)[0])
            except SourceError:
                found.append(None)
                continue
        if not shared.is_exact or own == UNKNOWN:
            found.append(None)
        elif own.is_exact:
            found.append(Fit(each, own.number, shared.number, target.members))
        else:
            bounds = 0.0, shared.number / own.number
            found.append(Fit(each, round(ODDS.likely(own)), shared.number, target.members, precision_interval=bounds))
    return found


def _estimated(expressions: Sequence[e.ClassExpression], target: Target, problem: Problem) -> list[Fit | None]:
    """The members that it learns from are left out of the sample that judges it."""
    graph, named, seed = problem.graph, e.Class(target.name), problem.workspace.task.learner.seed + 1
    members, found = sorted(set(graph.sample(named, SAMPLE, seed)) - set(problem.positives)), list[Fit | None]()
    for each, fitting in zip(expressions, graph.covered(expressions, members), strict=True):
        if fitting is None or not members:
            found.append(None)
            continue
        shared, recall = target.members * len(fitting) / len(members), interval(fitting, graph.clusters(members, seed))
        if len(fitting) < _LEAST_RECALL * len(members):
            found.append(Fit(each, 0, 0, target.members, precision_interval=UNTOLD, recall_interval=recall))
            continue
        try:
            instances = graph.sample(each, SAMPLE, seed)
        except SourceError:
            instances = []
        if not instances or (inside := graph.covered([named], instances)[0]) is None:
            found.append(None)
            continue
        size, precision = (
            shared * len(instances) / max(len(inside), 0.5),
            interval(inside, graph.clusters(instances, seed)),
        )
        found.append(Fit(each, round(size), round(shared), target.members, False, precision, recall))
    return found


def interval(hits: set[str], clusters: list[list[str]]) -> Interval:
    """Wilson's score interval for their share. The sample counts for less, the more its clusters differ."""
    drawn = sum(map(len, clusters))
    share = sum(len(hits.intersection(each)) for each in clusters) / drawn
    scatter = sum((len(hits.intersection(each)) - share * len(each)) ** 2 for each in clusters)
    size = min(drawn, drawn**2 * share * (1 - share) / scatter) if scatter else drawn
    centre, spread = share * size + _Z**2 / 2, _Z * math.sqrt(share * (1 - share) * size + _Z**2 / 4)
    low, high = ((centre + sign * spread) / (size + _Z**2) for sign in (-1, 1))
    return max(0, math.floor(1e4 * low)) / 1e4, min(1e4, math.ceil(1e4 * high)) / 1e4
