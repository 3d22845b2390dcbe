"""Holding answers against the whole source."""

from collections.abc import Iterable
from typing import NamedTuple

from dllearn.problem.problem import Problem
from reasoning.model.expressions import ClassExpression


class Checked(NamedTuple):
    expression: ClassExpression
    #: The examples that it covers, by the facts that were fetched.
    covered: set[str]
    #: Those on which the source disagrees with that; None if it has not said.
    disputed: set[str] | None = None
    #: Its share of the odds among its rivals, where those were weighed.
    confidence: float | None = None


def unchecked(answers: Iterable[ClassExpression], problem: Problem) -> list[Checked]:
    return [Checked(each, problem.knowledge.world.covered(each, problem.examples)) for each in answers]


def checked(answers: list[Checked], problem: Problem) -> list[Checked]:
    problem.workspace.progress("Checking the answers on the source")
    told = zip(answers, problem.graph.verified([each.expression for each in answers], problem.examples), strict=True)
    return [each if covered is None else each._replace(disputed=covered ^ each.covered) for each, covered in told]
