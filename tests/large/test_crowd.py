"""Wikidata with a generated crowd and a very wide hierarchy. benchmarks/crowd.py has the same jobs at full size."""

from functools import partial

import pytest

import dllearn
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from reasoning.model.expressions import Class
from tests.support.crowd import JOBS, PHYSICIST, with_each_query_late
from tests.support.narrow import narrow_windows
from tests.support.servers import GRAPH
from tests.support.web import Reply, forward, serve

IN_TURN = ["4 physicists", "retrieve", "explain", "diff", "look-up"]
WD = "http://www.wikidata.org/entity/"
#: In the queries for the classes of some individuals, and for the superclasses of those.
WAY_UP = "LIMIT 1500", "SELECT DISTINCT ?s ?o WHERE"


@pytest.mark.parametrize("name", IN_TURN)
def test_any_one_query_may_time_out(crowd, name):
    job, right = JOBS[name]
    for (answer, warnings), times_sent in with_each_query_late(job, crowd.url):
        assert times_sent == 1 and [each for each in warnings if "too costly" in each]
        assert answer == right or [each for each in warnings if "the best known may not come first" in each]


@pytest.mark.parametrize("name", sorted(JOBS.keys() - {*IN_TURN, "suggest"}))
def test_the_other_jobs(crowd, name):
    job, right = JOBS[name]
    assert job(source={"url": crowd.url, "graph": GRAPH}) == (right, [])


def test_no_query_brings_all_subclasses_or_all_members(crowd, monkeypatch):
    """ "Person" has 20,000 direct subclasses."""
    narrow_windows(monkeypatch, 5000)
    rows = []

    def relay(request):
        rows.append((reply := forward(crowd.url, request)).body.count(b"\n    {"))
        return reply

    with serve(relay) as site:
        found = dllearn.retrieve("wd:Q215627", source={"url": site.url, "graph": GRAPH}, limit=10)
    assert (len(found.instances), found.count_capped) == (10, True) and 4000 < found.count <= 5000
    assert 10 <= max(rows) < 2000 and len(rows) < 12


def test_a_wide_class_is_tested_upwards(crowd):
    with serve(partial(forward, crowd.url)) as site:
        keys = {"source": {"url": site.url, "graph": GRAPH}}
        assert dllearn.explain("wd:Q215627", "wd:Q1290", **keys).verified
        assert dllearn.explain("wd:Q215627", "wd:Q90", **keys).verified
        both, plain = (dllearn.retrieve(each, **keys, limit=0) for each in (f"wd:Q215627 and {PHYSICIST}", PHYSICIST))
    assert (both.count, both.count_capped) == (plain.count, False)
    assert not [each for each in site.requests if ")*" in each.query or "P279*" in each.query]


@pytest.mark.parametrize("others", [[], ["Q90", "Q64", "Q142", "Q183"]], ids=["of one class", "of several"])
def test_a_late_step_of_the_way_up_is_asked_otherwise(crowd, others):
    people = ["Q1290", "Q11826"]
    classes, late = [Class(WD + each) for each in ("Q215627", "Q5")], set()

    def relay(request):
        if (step := next((each for each in WAY_UP if each in request.query), None)) and step not in late:
            late.add(step)
            return Reply(503, b"Query timed out")
        return forward(crowd.url, request)

    with serve(relay) as site, open_workspace(load_task({"source": {"url": site.url, "graph": GRAPH}})) as workspace:
        told = workspace.graph().covered(classes, [WD + each for each in people + others])
    assert late == set(WAY_UP) and told == [{WD + each for each in people}] * 2
