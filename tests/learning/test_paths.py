"""The shared paths, in memory and as joins at a server, against their definition."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from dllearn.graph.paths import paths_in
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from reasoning.model import expressions as e
from tests.support.generated import INDIVIDUALS, ROLES, random_triples, write_triples
from tests.support.plain import PlainWorld
from tests.support.servers import hosted

STEPS = [step for name in ROLES for step in (e.ObjectProperty(name), e.inverse(e.ObjectProperty(name)))]
VALUES = [e.ObjectHasValue(step, name) for step in STEPS for name in INDIVIDUALS]
PATHS = VALUES + [e.ObjectSomeValuesFrom(step, each) for step in STEPS for each in VALUES]
TRIPLES = random_triples(11)
PLAIN = PlainWorld(TRIPLES, INDIVIDUALS, "none")
INSTANCES = {each: PLAIN.instances(each) for each in PATHS}
some = st.lists(st.sampled_from(INDIVIDUALS), min_size=2, max_size=3, unique=True)


def plainly(names, least, backward):
    return {
        each for each in PATHS if len(INSTANCES[each] & set(names)) >= least and ("Inverse" in repr(each)) == backward
    }


def test_in_memory(tmp_path):
    with open_workspace(
        load_task(None, write_triples(TRIPLES, tmp_path / "g.nt"), keys={"inference": "none"})
    ) as workspace:
        world = workspace.graph().known.world

    @given(some, st.integers(0, 1), st.booleans())
    def check(names, spare, backward):
        found = paths_in(world, names, len(names) - spare, 2, backward).shared
        assert found.keys() & INSTANCES.keys() == plainly(names, len(names) - spare, backward)
        assert all(len(PLAIN.instances(each) & set(names)) >= len(names) - spare for each in found)

    check()


@pytest.mark.parametrize("kind", ["virtuoso", "oxigraph", "store"])
def test_as_joins(request, kind, tmp_path):
    path = write_triples(TRIPLES, tmp_path / "g.nt")
    source = tmp_path / "db" if kind == "store" else hosted(request.getfixturevalue(kind), path)
    if kind == "store":
        dllearn.store_load(source, path)
    with open_workspace(load_task(None, source, keys={"inference": "none"})) as workspace:
        graph = workspace.graph()
        graph = graph.given(graph.fragment(INDIVIDUALS))

        def is_skipped(path, names):
            """A forward link is not turned back from where one individual has only values that all have."""
            own = [found for name in names if (found := PLAIN.successors(name, path.property))]
            return isinstance(path.property, e.ObjectProperty) and set.intersection(*own) in own

        @given(some, st.integers(0, 1))
        @settings(max_examples=20)
        def check(names, spare):
            least = max(2, len(names) - spare)
            found = graph.backward_paths(names, least, 2)
            meant = {each for each in plainly(names, least, True) if not is_skipped(each, names)}
            assert found.shared.keys() & INSTANCES.keys() == meant
            assert all(own == [len(PLAIN.successors(x, role)) for x in names] for role, own in found.degrees.items())

        check()
        assert workspace.warnings == []
