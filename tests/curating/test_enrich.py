import json
import os
import signal
import subprocess
import sys
import time

import pytest
import requests

import dllearn
from dllearn.jobs.spreading import Crew, spread
from dllearn.jobs.worker import WorkerError
from tests.support.generated import EX
from tests.support.servers import hosted
from tests.support.shared import GREEKS
from tests.support.town import town
from tests.support.web import RESULTS, Reply, serve


def essence(enrichment):
    return [(each.term, each.verdict, each.solutions, each.misfits, each.candidates) for each in enrichment.classes]


def test_every_class_and_a_branch(host, tmp_path):
    task = host(town(':Baker rdfs:label "<script>x</script>" .'))
    found = dllearn.enrich(task, output=tmp_path / "out.ofn", workers=1)
    verdicts = {each.term.removeprefix(EX): each.verdict for each in found.classes}
    assert verdicts.keys() == {"Baker", "Being", "Empty", "Food", "Mayor", "Person", "Shop"}
    assert (verdicts["Baker"], verdicts["Empty"], verdicts["Mayor"]) == ("defined", "no_members", "few_members")
    assert 'Annotation(<urn:dllearn:recall> "0.9333"' in (tmp_path / "out.ofn").read_text()
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert (
        "Person 12" in page
        and "<script>" not in page
        and page.count("</script>") == 2
        and " src=" not in page
        and "<link" not in page
    )
    assert not list(tmp_path.glob("*.progress*"))
    assert [each.term for each in dllearn.enrich(task, branch="ex:Person", workers=1).classes] == [
        EX + "Baker",
        EX + "Person",
    ]


def test_workers_give_what_one_process_gives():
    assert essence(dllearn.enrich(source=GREEKS, workers=2)) == essence(dllearn.enrich(source=GREEKS, workers=1))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_it_resumes(tmp_path, ending):
    output, journal = tmp_path / "out.ttl", tmp_path / "out.ttl.progress"
    command = [sys.executable, "-m", "dllearn", "enrich", "-s", GREEKS, "-o", output, "--workers", "2", "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and (not journal.exists() or journal.read_text().count("\n") < 3):
            time.sleep(0.005)
        process.send_signal(ending)
    assert process.returncode == (130 if ending == signal.SIGINT else -ending) and not output.exists()
    with journal.open("a") as file:
        file.write('{"term": "cut o')
    assert 2 <= json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["resumed"] < 12
    dllearn.enrich(source=GREEKS, output=tmp_path / "whole.ttl", workers=1)
    assert output.read_bytes() == (tmp_path / "whole.ttl").read_bytes() and not journal.exists()


def test_a_failure_costs_its_class_and_only_that_is_tried_again(oxigraph, turtle, tmp_path):
    source, broken = hosted(oxigraph, turtle(town())), [True]

    def answer(request):
        if broken and "Mayor" in request.query and "AS ?count0" in request.query:
            return Reply(400, b"no")
        return Reply(
            200,
            requests.post(source["url"], request.body, headers={**request.headers, "Host": "127.0.0.1"}).content,
            RESULTS,
        )

    with serve(answer) as site:
        keys = {"source": {**source, "url": site.url}, "output": tmp_path / "out.ttl", "workers": 1, "cache": False}
        first = dllearn.enrich(**keys)
        assert [each.term for each in first.classes if each.verdict == "failed"] == [EX + "Mayor"]
        assert "Baker" in (tmp_path / "out.ttl").read_text()
        broken.clear()
        second = dllearn.enrich(**keys)
        assert second.resumed == 5 and "failed" not in {each.verdict for each in second.classes}
        broken.append(True)
        dllearn.enrich(**keys)
        assert dllearn.enrich(**keys, learner={"seed": 1}).resumed == 0


def fragile(number):
    if number == 1:
        os._exit(9)
    return 10 // (number - 2)


def test_a_dying_worker_costs_only_its_item():
    outcomes = dict(spread(fragile, range(6), Crew(2)))
    assert {number: each for number, each in outcomes.items() if isinstance(each, int)} == {0: -5, 3: 10, 4: 5, 5: 3}
    assert isinstance(outcomes[1], WorkerError) and "ZeroDivisionError" in str(outcomes[2])
