"""The figures in docs/search.md are those of the code."""

import re

import dllearn
from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.learner import learned
from dllearn.learning.loop import Loop
from dllearn.learning.ranking.weights import JUDGED, PRICES
from dllearn.learning.search_problem import SearchProblem
from dllearn.problem.from_task import problem_of
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support.generated import EX, expression
from tests.support.shared import ROOT

PAGE = (ROOT / "docs/search.md").read_text(encoding="utf-8")
CREW = re.search(r"(?s)cat crew.ttl\n(.*?)\$", PAGE)[1]
ANN, BOB, CAI, DAG = (EX + name for name in ("ann", "bob", "cai", "dag"))


def test_the_prices():
    listed = re.findall(r"(?m)^\| ([a-z ]+) \| .* \| ([\d.-]+) \|$", PAGE.replace("−", "-"))
    assert {name: float(bits) for name, bits in listed} == PRICES | JUDGED


def test_the_odds(turtle):
    rows = re.findall(r"(?m)^\| `(.*)` \| [\d. +]+ \| (\d) \| ([\d.]+) \|$", PAGE)
    with open_workspace(load_task(None, path := turtle(CREW), [ANN, BOB])) as workspace:
        weighed = learned(Loop(problem_of(workspace))).weighed
    assert len(rows) == 3
    for text, instances, cost in rows:
        assert (weighed[expression(text)].size, f"{weighed[expression(text)].cost:.1f}") == (int(instances), cost)
    with dllearn.Dialogue(source=path, positive=[ANN, BOB]) as dialogue:
        assert dialogue.question == DAG


def test_the_costs_of_the_search(turtle):
    rows = re.findall(r"(?m)^\| `(.*)` \| ([\d.]+) \| (\d) \| .* \| .* \| ([\d.]+) \|$", PAGE)
    with open_workspace(load_task(None, turtle(CREW))) as workspace:
        world = workspace.graph().known.world
    context = Context(SearchProblem(world, (ANN, BOB), (CAI, DAG)), Clock(60), lambda best: None)
    assert len(rows) == 3
    for text, bits, errors, cost in rows:
        found = context.candidate(expression(text))
        assert (found.bits, 2 - found.covered + found.wrong) == (float(bits), int(errors))
        assert f"{context.scoring.description_length(found.bits, found.score):.2f}" == cost
