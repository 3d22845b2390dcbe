"""Backward links against their plain definition, with windows so narrow that two links make a hub."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reasoning.model import expressions as e
from tests.graph.test_windows import opened
from tests.support import generated
from tests.support.generated import CLASSES, INDIVIDUALS, ROLES, random_triples, write_triples
from tests.support.narrow import narrow_windows
from tests.support.plain import PlainWorld
from tests.support.servers import hosted

classes = st.sampled_from([e.THING, *map(e.Class, CLASSES)])
roles, fillers = st.sampled_from([e.inverse(e.ObjectProperty(each)) for each in ROLES]), classes | generated.expressions
COUNTS = e.ObjectMinCardinality, e.ObjectMaxCardinality, e.ObjectExactCardinality
backward = st.one_of(
    *(st.builds(kind, roles, fillers) for kind in (e.ObjectSomeValuesFrom, e.ObjectAllValuesFrom)),
    *(st.builds(kind, st.integers(0, 4), roles, fillers) for kind in COUNTS),
)
expressions = st.one_of(
    backward,
    st.builds(e.negation, backward),
    st.builds(e.conjunction, backward, classes),
    st.builds(e.disjunction, backward, st.builds(e.negation, backward | classes)),
)


@pytest.mark.parametrize("engine", ["virtuoso", "oxigraph", "jena"])
def test_hubs_are_judged_as_by_all_their_links(request, tmp_path, monkeypatch, engine):
    narrow_windows(monkeypatch, 2)
    source = hosted(request.getfixturevalue(engine), write_triples(random_triples(5), tmp_path / "graph.nt"))
    plain = PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy")

    @given(expressions, st.sampled_from([None, 0, 2]))
    @settings(max_examples=25)
    def check(expression, limit):
        meant = plain.instances(expression)
        with opened(source) as graph:
            names, count, _ = graph.first(expression, limit)
            assert set(names) <= meant and len(names) == len(sorted(meant)[:limit])
            assert (names, count.number) == (sorted(meant)[:limit], len(meant)) or (limit and not count.is_exact)
            assert count.number <= len(meant) and graph.covered([expression], INDIVIDUALS) == [meant]

    check()
