import shutil
import time

import pytest
import requests

import dllearn
from tests.curating.test_enrich import essence
from tests.support.cluster import cluster
from tests.support.servers import hosted
from tests.support.shared import GREEKS, ROOT
from tests.support.web import RESULTS, Reply, serve


@pytest.fixture(scope="module")
def running():
    with cluster(2) as started:
        yield started


@pytest.fixture(params=["cores", "cluster"])
def crew(request):
    return {"workers": 2} if request.param == "cores" else {"scheduler": request.getfixturevalue("running")[0]}


def test_folds_tasks_and_queries_equal_the_local_ones(crew, tmp_path):
    def folds(**how):
        return [
            {**row, "seconds": 0}
            for row in dllearn.evaluate(ROOT / "configs/demo.yaml", folds=2, repeats=2, **how).folds
        ]

    assert folds(**crew) == folds(workers=1)
    shutil.copytree(ROOT / "configs", tmp_path / "tasks", ignore=shutil.ignore_patterns("dbpedia"))
    (tmp_path / "tasks/broken.yaml").write_text("source: greeks.ttl\nexamples: {positive: [Nobody]}")
    found = dllearn.learn_all(tmp_path / "tasks", **crew)
    assert isinstance(found.pop("broken.yaml"), dllearn.InputError) and len(found) == 2
    assert all(each.solutions == dllearn.learn(tmp_path / "tasks" / name).solutions for name, each in found.items())
    dllearn.store_load(tmp_path / "store", GREEKS)
    for text in (
        "SELECT ?f { ?x a ex:Thinker ; ex:field ?f }",
        "SELECT ?t (COUNT(*) AS ?n) { ?x ex:teacher+ ?t } GROUP BY ?t ORDER BY ?t",
    ):
        whole, spread = (dllearn.query(text, source=tmp_path / "store", **how) for how in ({}, crew))
        assert spread.rows == whole.rows and spread.plan[0]["rows"] < whole.plan[0]["rows"]


def test_a_rate_limit_holds_for_all_workers_together(crew, oxigraph):
    source, times = hosted(oxigraph, GREEKS), []

    def answer(request):
        times.append(time.monotonic())
        return Reply(
            200,
            requests.post(source["url"], request.body, headers={**request.headers, "Host": "127.0.0.1"}).content,
            RESULTS,
        )

    with serve(answer) as site:
        found = dllearn.enrich(
            source={**source, "url": site.url, "rate_limit": 20},
            branch="<http://example.org/greeks/Place>",
            cache=False,
            **crew,
        )
    assert "failed" not in {each.verdict for each in found.classes} and len(times) > 30
    assert all(later - earlier > 8 / 20 for earlier, later in zip(times, times[10:], strict=False))


def test_enrich_survives_a_killed_worker(running):
    address, workers = running
    found = dllearn.enrich(
        source=GREEKS, scheduler=address, progress=lambda line: "done: 3 of" in line and workers[0].kill()
    )
    assert workers[0].poll() is not None and essence(found) == essence(dllearn.enrich(source=GREEKS, workers=1))
