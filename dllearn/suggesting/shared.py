"""Definitions from what the members share, beside those of the search.

The search tolerates wrong examples, and so may pass over an exact definition; and a fragment has no incoming links.
"""

import math
from itertools import combinations

import numpy as np

from dllearn.learning.language import Language
from dllearn.learning.propose.shared_features import narrowest_features
from dllearn.learning.ranking.merit import plainness
from dllearn.learning.ranking.weights import MERIT
from dllearn.problem.problem import Problem
from reasoning.model import expressions as e
from reasoning.model.structure import length, order, ordered

#: How many features are tested on the sample, and how many definitions of each kind are handed on.
_TESTED, _HANDED_ON = 16, 3
#: For how many members the source is asked what points at them, and on how many non-members that is tested.
_MEMBERS, _OTHERS = 8, 24


def shared_definitions(problem: Problem, language: Language) -> list[e.ClassExpression]:
    lacks_incoming = problem.knowledge.extraction and not problem.graph.settings.plan.incoming
    return _exact(problem, language) + (
        _backward(problem, language) if lacks_incoming and "inverse" in language else []
    )


def _exact(problem: Problem, language: Language) -> list[e.ClassExpression]:
    """One feature or two that hold of all sampled members, and of no other in the sample."""
    world = problem.knowledge.world
    others = {
        each: world.covers(each, problem.negatives)
        for each in narrowest_features(world, problem.positives, 1, language)
    }
    tested = sorted(others, key=lambda each: (others[each].sum(), order(each)))[:_TESTED]
    groups = (some for size in (1, 2)[: 1 + ("and" in language)] for some in combinations(tested, size))
    exact = [
        e.conjunction(*some) for some in groups if not np.logical_and.reduce([others[each] for each in some]).any()
    ]
    return sorted(exact, key=lambda each: plainness(each, problem.described or ""))[:_HANDED_ON]


def _backward(problem: Problem, language: Language) -> list[e.ClassExpression]:
    """What points at most members. Those come first that fit the sample best."""
    graph, members = problem.graph, problem.positives[:_MEMBERS]
    paths = graph.backward_paths(members, math.ceil(MERIT.good * len(members)), min(2, language.max_nesting or 0))
    features = [*(e.ObjectSomeValuesFrom(role, e.THING) for role in paths.degrees), *ordered(paths.shared)]
    tested = sorted(filter(language.allows, features), key=length)[:_TESTED]
    told = zip(tested, graph.covered(tested, members + problem.negatives[:_OTHERS]), strict=True)
    errors = {each: len(covered.symmetric_difference(members)) for each, covered in told if covered is not None}
    return sorted(errors, key=errors.__getitem__)[:_HANDED_ON]
