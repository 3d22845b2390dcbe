"""The figures in docs/search.md are those of the code."""

import re

import dllearn
from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.ranking.odds import Hypotheses
from dllearn.learning.search_problem import SearchProblem
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support.generated import EX, expression
from tests.support.shared import ROOT

PAGE = (ROOT / "docs/search.md").read_text(encoding="utf-8")
CREW = re.search(r"(?s)cat crew.ttl\n(.*?)\$", PAGE)[1]
ANN, BOB, CAI, DAG = (EX + name for name in ("ann", "bob", "cai", "dag"))


def test_the_costs(turtle):
    rows = re.findall(r"(?m)^\| `(.*)` \| ([\d.]+) \| (\d) \| .* \| ([\d.]+) \|$", PAGE)
    with open_workspace(load_task(None, turtle(CREW))) as workspace:
        world = workspace.graph().known.world
    context = Context(SearchProblem(world, (ANN, BOB), (CAI, DAG)), Clock(60), lambda best: None)
    assert len(rows) == 3
    for text, bits, errors, cost in rows:
        found = context.candidate(expression(text))
        assert (found.bits, 2 - found.covered + found.wrong) == (float(bits), int(errors))
        assert f"{context.scoring.description_length(found.bits, found.score):.2f}" == cost


def test_the_dialogue(turtle):
    with open_workspace(load_task(None, path := turtle(CREW))) as workspace:
        graph = workspace.graph()
    hypotheses = Hypotheses(SearchProblem(graph.known.world, (ANN, BOB), ()), graph, volunteered=2)
    weighed = hypotheses.weigh(map(expression, ("Pilot", "Pilot and home value Oslo")))
    assert [f"{round(each.cost, 2):g}" for each in weighed] == re.findall(r"log₂ \d = ([\d.]+\d)[,.] ", PAGE)[-2:]
    with dllearn.Dialogue(source=path, positive=[ANN, BOB]) as dialogue:
        assert dialogue.question == CAI
