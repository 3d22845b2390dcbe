"""The non-members that a class is learned against: hard ones at first, and then counterexamples to an answer."""

from collections import Counter

from dllearn.graph.sampling import in_random_order, shuffled
from dllearn.learning.ranking.weights import MERIT
from dllearn.problem.problem import Problem
from dllearn.suggesting.measuring import fits_of, sizes_of
from dllearn.suggesting.target import Target
from extractors.http.failures import BudgetSpentError, IncompleteError
from reasoning.model import expressions as e
from reasoning.model.terms import is_writable

#: How many are drawn at first from each pool, and then in each round.
_FROM_A_POOL, _COUNTEREXAMPLES = 25, 50
#: Counterexamples are worth another round if there is more than one for so many positives.
_POSITIVES_FOR_ONE = 40


def wider_parents(target: Target, problem: Problem) -> tuple[list[e.Class], frozenset[str]]:
    """The nearest superclasses that have other members too, and the stand-ins on the way up to them."""
    hierarchy, parents, stand_ins = problem.knowledge.world.schema.classes, list[e.Class](), set[str]()
    wanted, level = set(filter(is_writable, hierarchy.near_ancestors(target.name) - target.kin(problem))), {target.name}
    while above := sorted(wanted.intersection(each for name in level for each in hierarchy.parents(name)) - stand_ins):
        sizes, most = sizes_of(list(map(e.Class, above)), target, problem), (1 + MERIT.stand_in) * target.members
        stand_ins |= (level := {name for name in above if sizes[e.Class(name)] <= most})
        parents += [e.Class(name) for name in above if name not in level]
    return parents, frozenset(stand_ins)


def hard_negatives(problem: Problem, parents: list[e.Class], support: Counter[e.ClassExpression]) -> list[str]:
    """From the classes that most members share; from the superclasses, and so the siblings; and from what they have."""
    named, world = e.Class(problem.described or ""), problem.knowledge.world
    classes = [each for each, _ in support.most_common() if isinstance(each, e.Class)]
    others = [each for each, _ in support.most_common() if not isinstance(each, e.Class)]
    pools = dict.fromkeys([*classes[:2], *parents[:2], *others[:1]])
    found = {name for pool in pools for name in _outside(pool, problem, _FROM_A_POOL)}
    if len(found) < _FROM_A_POOL:  # The members' neighbours are at hand, and any of them is better than nothing.
        around = filter(is_writable, world.instances(e.negation(named)))
        drawn = in_random_order(around, problem.workspace.task.learner.seed, _FROM_A_POOL)
        (members,) = problem.graph.covered([named], drawn)
        found.update(each for each in drawn if members is not None and each not in members)
    return sorted(found or _outside(e.THING, problem, _FROM_A_POOL))


def counterexamples(expression: e.ClassExpression, target: Target, problem: Problem) -> set[str]:
    """New non-members that fit, at the rate at which members were sampled.

    So those that the class merely lacks stay a small share, which the learner takes for noise.
    """
    found = _outside(expression, problem, _COUNTEREXAMPLES) if problem.graph.can_list(expression) else []
    if target.is_huge:  # Its sample is not the first in any order that the non-members share.
        others = sum(fit.instances - fit.shared for fit in fits_of([expression] if found else [], target, problem))
        found = found[: round(len(problem.positives) * others / target.members)]
    elif len(problem.positives) < target.members:
        seed = problem.workspace.task.learner.seed
        last = max(shuffled(name, seed) for name in problem.positives)
        found = [name for name in found if shuffled(name, seed) <= last]
    fresh = set(found) - set(problem.negatives)
    return fresh if len(fresh) > len(problem.positives) // _POSITIVES_FOR_ONE else set()


def _outside(expression: e.ClassExpression, problem: Problem, size: int) -> list[str]:
    outside = e.conjunction(expression, e.negation(e.Class(problem.described or "")))
    try:
        return problem.graph.sample(outside, size, problem.workspace.task.learner.seed)
    except (IncompleteError, BudgetSpentError):
        problem.workspace.warn("the source did not list some non-members, so a definition may be too wide")
        return []
