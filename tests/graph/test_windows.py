"""An endpoint's bounded queries against their plain definition, with windows so narrow that small data fills them."""

from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support import generated
from tests.support.generated import INDIVIDUALS, expression, random_triples, write_triples
from tests.support.narrow import narrow_windows
from tests.support.plain import PlainWorld
from tests.support.servers import hosted


@contextmanager
def opened(source):
    with open_workspace(load_task(None, source, keys={"cache": False})) as workspace:
        yield workspace.graph()
        assert not [each for each in workspace.warnings if "failed" in each or "answered" in each]


@pytest.mark.parametrize("engine", ["virtuoso", "oxigraph", "jena"])
@pytest.mark.parametrize(("seed", "window"), [(5, 7), (2, 1000)])
def test_what_is_called_exact_is_and_the_rest_is_a_part(request, tmp_path, monkeypatch, engine, seed, window):
    narrow_windows(monkeypatch, window)
    source = hosted(request.getfixturevalue(engine), write_triples(random_triples(seed), tmp_path / "graph.nt"))
    plain = PlainWorld(random_triples(seed), INDIVIDUALS, "hierarchy")

    @given(st.lists(generated.expressions, min_size=2, max_size=2), st.booleans())
    @settings(max_examples=20)
    def check(pair, is_wide):
        meant = [plain.instances(each) for each in pair]
        with pytest.MonkeyPatch.context() as patch, opened(source) as graph:
            if is_wide:  # Every class that has a subclass is then tested upwards.
                patch.setattr("dllearn.graph.schema.MOST_LISTED", 1)
            for count, own in zip(graph.count(pair), meant, strict=True):
                assert count.number == len(own) if count.is_exact else count.number <= len(own) and window < 1000
            assert graph.covered(pair, INDIVIDUALS[2:9]) == [each & set(INDIVIDUALS[2:9]) for each in meant]
            for listed, own in zip(graph.members(pair, [2, 2]), meant, strict=True):
                assert set(listed) <= own and len(listed) <= 2
            names, count, _ = graph.first(pair[0], 2)
            assert set(names) <= meant[0] and len(names) == min(2, len(meant[0]))
            assert (names, count.number) == (sorted(meant[0])[:2], len(meant[0])) or not count.is_exact
            names, is_whole = graph.at_most(pair[1], 2)
            assert names == sorted(meant[1]) if is_whole else set(names) <= meant[1] and len(names) <= 2
            assert set(drawn := graph.sample(pair[1], 3, seed=1)) <= meant[1] and len(drawn) <= 3

    check()


@pytest.mark.parametrize("text", ["{i1} and {i6} and flag max 1 xsd:boolean", "inverse r only {i1, i2, i5}"])
def test_forms_that_servers_get_wrong(server, tmp_path, monkeypatch, text):
    """Virtuoso joins two lists wrongly, and Oxigraph gives a limited UNION other rows each time."""
    narrow_windows(monkeypatch, 7)
    meant = PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy").instances(asked := expression(text))
    with opened(hosted(server, write_triples(random_triples(5), tmp_path / "graph.nt"))) as graph:
        assert graph.count([asked])[0].number <= len(meant) and set(graph.at_most(asked, 9)[0]) <= meant
