"""Holding answers against the whole source."""

from typing import NamedTuple

from dllearn.problem.problem import Problem
from reasoning.model.expressions import ClassExpression


class Checked(NamedTuple):
    expression: ClassExpression
    #: The examples that it covers in the fragment.
    covered: set[str]
    #: Those on which the source disagrees with that; None if it has not said.
    disputed: set[str] | None = None


def unchecked(answers: list[ClassExpression], problem: Problem) -> list[Checked]:
    return [Checked(each, problem.knowledge.world.covered(each, problem.examples)) for each in answers]


def checked(answers: list[ClassExpression], problem: Problem) -> list[Checked]:
    problem.workspace.progress("Checking the answers on the source")
    told = zip(unchecked(answers, problem), problem.graph.verified(answers, problem.examples), strict=True)
    return [each if covered is None else each._replace(disputed=covered ^ each.covered) for each, covered in told]
