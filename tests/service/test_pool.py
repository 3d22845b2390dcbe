import itertools
import signal
from contextlib import contextmanager

import psutil
import pytest

import dllearn
from tests.service.test_api import STREAM, problem
from tests.support.service import events, service, under_load, until
from tests.support.shared import GREEKS

QUICK = {"expression": "Philosopher"}
#: It keeps a worker busy for hours, in little memory.
ENDLESS = {"sparql": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"}


@pytest.fixture(scope="module")
def narrow():
    with service("--source", GREEKS, "--workers", 1, "--queue", 1) as running:
        yield running


@contextmanager
def endless(running):
    with running.client.stream("POST", "api/query", json=ENDLESS, headers=STREAM) as response:
        stream = events(response)
        yield next(stream)[1]["id"], stream


def test_a_full_queue_answers_429_and_cancelling_makes_room(narrow):
    with endless(narrow) as (first, stream), endless(narrow) as (second, _):
        narrow.wait_for(busy=1, waiting=1)
        refused = narrow.post("retrieve", QUICK)
        assert problem(refused, 429) and int(refused.headers["retry-after"]) >= 1
        assert narrow.client.get("api/lookup?q=plato").json()["matches"]
        assert [narrow.client.delete(f"api/jobs/{each}").status_code for each in (second, first, first)] == [
            204,
            204,
            404,
        ]
        assert list(stream)[-1] == ("cancelled", {})
    assert narrow.post("retrieve", QUICK).json()["count"] > 0


def test_a_client_that_goes_away_frees_its_worker(narrow):
    with pytest.raises(Exception, match="timed out"):
        narrow.post("query", ENDLESS, timeout=0.5)
    assert narrow.post("retrieve", QUICK).json()["count"] > 0


def test_a_dead_worker_costs_only_its_own_job(narrow):
    with endless(narrow) as (_, stream):
        next(stream)
        for worker in narrow.processes()[1:]:
            worker.kill()
        assert list(stream)[-1][1]["status"] == 500
    assert narrow.post("retrieve", QUICK).status_code == narrow.client.get("api/lookup?q=a").status_code == 200


def test_one_job_does_not_stall_another(greeks):
    with endless(greeks):
        assert greeks.post("retrieve", QUICK).status_code == 200 and greeks.workers()["busy"] == 1
    greeks.wait_for(busy=0, ready=2)


def test_a_token_a_timeout_and_a_changed_store(tmp_path):
    dllearn.store_load(store := tmp_path / "store", GREEKS)
    with service("--source", store, "--workers", 1, "--timeout", 4, "--token", "s3cret") as running:
        for header in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Basic s3cret"}):
            assert problem(running.post("retrieve", QUICK, headers=header), 401)
        running.client.headers["Authorization"] = "Bearer s3cret"
        before = running.post("retrieve", QUICK).json()["count"]
        dllearn.store_update(store, "INSERT DATA { ex:Hypatia a ex:Philosopher }")
        assert running.post("retrieve", QUICK).json()["count"] == before + 1
        assert running.client.get("api/lookup?q=hypa").json()["matches"][0]["label"] == "Hypatia"
        assert "limit of 4 s" in problem(running.post("query", ENDLESS), 504)


@pytest.mark.parametrize(("number", "code"), [(signal.SIGTERM, 0), (signal.SIGINT, 130)])
def test_shutting_down(number, code):
    with service("--source", GREEKS, "--workers", 1) as running, endless(running) as (_, stream):
        running.wait_for(busy=1)
        workers = running.processes()[1:]
        running.process.send_signal(number)
        assert list(stream)[-1][1]["status"] == 503 and running.process.wait(20) == code
    until(lambda: not psutil.wait_procs(workers, 0)[1], 5)


def test_under_load_each_client_gets_its_own_answer(greeks):
    source = dllearn.open_source(GREEKS)
    people = dllearn.retrieve("Thinker", source=source).instances
    pairs = list(itertools.islice(itertools.cycle(itertools.permutations(people[:6], 2)), 500))
    requests = [
        ("learn", {"examples": {"positive": [one], "negative": [other]}, "learner": {"results": 1, "noise": 0}})
        if number % 10 == 0
        else ("diff", {"first": one, "second": other})
        for number, (one, other) in enumerate(pairs)
    ]
    under_load(greeks, requests[:40], clients=2)
    before = greeks.megabytes()
    responses, _ = under_load(greeks, requests)
    assert {each.status_code for each in responses} == {200, 429} and greeks.megabytes() < before + 60
    expected = {}
    for (route, body), response in zip(requests, responses, strict=True):
        if response.status_code == 200:
            key = "solutions" if route == "learn" else "only_first"
            if str(body) not in expected:
                expected[str(body)] = getattr(dllearn, route)(source=source, **body).to_dict()[key]
            assert response.json()[key] == expected[str(body)]
