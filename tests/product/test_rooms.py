"""What the import contract in pyproject.toml cannot see."""

import ast
import re

import pytest

from tests.support.shared import ROOT

OUTSIDE_GRAPH = [path for path in sorted((ROOT / "dllearn").rglob("*.py")) if path.parent.name != "graph"]


def nodes(path):
    """Without docstrings."""
    every = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in every if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)}
    return [node for node in every if node not in docstrings]


def test_only_graph_writes_a_query():
    texts = [(path.name, node.value) for path in OUTSIDE_GRAPH for node in nodes(path) if type(node) is ast.Constant]
    assert [each for each in texts if re.search(r"\b(SELECT|ASK) (DISTINCT|[?*({])", str(each[1]))] == []


def test_only_graph_asks_for_the_kind_of_source():
    kinds = {"in_memory", "endpoint", "Queryable", "Asker", "Whole", "SparqlKeys", "LinkedDataKeys", "PathKeys"}
    named = {
        (path.name, getattr(node, "attr", None) or getattr(node, "id", None))
        for path in OUTSIDE_GRAPH
        if path.parent.name != "task"
        for node in nodes(path)
    }
    assert [each for each in named if each[1] in kinds] == []


@pytest.mark.parametrize("package", ["dllearn", "extractors"])
def test_nothing_lies_loose(package):
    assert {path.name for path in (ROOT / package).glob("*.py")} <= {"__init__.py", "__main__.py"}
