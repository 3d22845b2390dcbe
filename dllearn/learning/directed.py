"""Learning under a person's constraints. What is kept settles the examples that fail it; the rest are learned from."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dllearn.learning.checking import Checked
from dllearn.learning.ranking.odds import Hypothesis
from dllearn.learning.ranking.rivals import Rival
from dllearn.problem.problem import Problem
from reasoning.model import expressions as e

#: How many instances of a person's own answer are listed, to be asked about.
_SOME = 30
#: In choosing a question, their answer weighs as much as all the learner's.
_SAY = 1.0


class Directed(NamedTuple):
    #: With only the examples that meet all kept conditions.
    problem: Problem
    #: The kept conditions alone, and the preferred answer, each with the examples that it covers.
    kept: Checked
    preferred: Checked | None


def directed(problem: Problem) -> Directed:
    constraints, examples = problem.constraints, problem.examples
    own = [e.conjunction(*constraints.kept), *filter(None, [constraints.preferred])]
    told = problem.graph.verified(own, examples) if examples else [set[str]() for _ in own]
    if untold := [each for each, covered in zip(own, told, strict=True) if covered is None]:
        problem = problem.mended(untold) or problem
    kept, *preferred = (
        Checked(each, problem.knowledge.world.covered(each, examples))
        if covered is None
        else Checked(each, covered, set())
        for each, covered in zip(own, told, strict=True)
    )
    inside = ([name for name in side if name in kept.covered] for side in (problem.positives, problem.negatives))
    start = e.conjunction(*e.conjuncts(problem.start_class) - constraints.dropped)
    problem = replace(problem, positives=next(inside), negatives=next(inside), start_class=start)
    return Directed(problem, kept, next(iter(preferred), None))


def errors_of(answer: Checked, problem: Problem) -> int:
    return len(answer.covered ^ set(problem.positives))


def as_rival(answer: Checked, problem: Problem) -> Rival:
    """A person's own answer. It has no price, since it does not compete."""
    graph, expression = problem.graph, answer.expression
    (count,) = graph.count([expression])
    members = graph.members([expression], [_SOME])[0] if graph.can_list(expression) else []
    covers = np.array([name in answer.covered for name in problem.examples], np.bool_)
    hypothesis = Hypothesis(expression, covers, {}, 1, count, max(1, count.number))
    return Rival(hypothesis, (hypothesis,), frozenset(members), _SAY)
