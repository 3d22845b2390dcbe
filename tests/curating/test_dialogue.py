import json
import random
import subprocess
import sys

import pytest

import dllearn
from dllearn.task.loading import load_task
from extractors.sources.filters import EVERYTHING
from tests.support.generated import EX
from tests.support.planting import questions_needed, target_instances
from tests.support.shared import problems
from tests.support.town import BAKERS, town

START = [f"{EX}p{number}" for number in (0, 21)]  # They live in one street, too.


def test_questions_lead_to_the_target(host, tmp_path):
    with dllearn.Dialogue(host(town()), positive=START, learner={"ignore": ["ex:Baker"]}) as dialogue:
        asked = []
        while dialogue.question and not dialogue.settled and len(asked) < 8:
            asked.append(dialogue.question)
            dialogue.answer(dialogue.question in BAKERS)
        assert dialogue.result.best.manchester == "ex:Person and (ex:sells value ex:Bread)"
        assert len(set(asked)) == len(asked) and not set(asked) & set(START)
        assert set(dialogue.instances) <= BAKERS - {*asked, *START}
        dialogue.write(tmp_path / "saved.yaml")
        assert dllearn.learn(tmp_path / "saved.yaml").examples == dialogue.result.examples


def test_skip_undo_and_an_answer_that_is_refused(turtle):
    with dllearn.Dialogue(source=turtle(town()), positive=START[:1]) as dialogue:
        first = dialogue.question
        dialogue.answer(None)
        assert dialogue.question != first and dialogue.result.examples["negative"] == []
        dialogue.undo()
        for term, message in ((":nobody", "no triples"), (START[0], "at least one positive")):
            with pytest.raises(dllearn.InputError, match=message):
                dialogue.answer(False, term)
        dialogue.answer(False)
        assert dialogue.result.examples == {"positive": START[:1], "negative": [first], "drawn": False}


def test_only_what_is_new_is_fetched(turtle):
    memory, fetched = dllearn.open_source(turtle(town(":p0 :knows :p3, :p4, :p6, :shop1 ."))), []

    class Remote:
        def acquire(self, resources, filters):
            fetched.extend(resources if filters == EVERYTHING else ())
            return memory.acquire(resources, filters)

    with dllearn.Dialogue(source=Remote(), positive=START) as dialogue:
        dialogue.answer(dialogue.question in BAKERS)
        dialogue.answer(dialogue.question in BAKERS)
        assert "cannot list" in dialogue.result.warnings[0]
    assert len(fetched) == len(set(fetched)) > 5


def test_on_the_command_line(turtle, tmp_path):
    command = [sys.executable, "-m", "dllearn", "learn", "--interactive", "-s", turtle(town()), "--pos", "p0", "--json"]
    (tmp_path / "dialogue.yaml").write_text("mine")
    done = subprocess.run(command, input="what\n+p3\n-nobody\n-shop1\n", capture_output=True, text=True, cwd=tmp_path)
    assert json.loads(done.stdout)["examples"]["negative"] == [EX + "shop1"] and "Do you mean" in done.stderr
    assert load_task(tmp_path / "dialogue-2.yaml").task.examples.positive == [":p0", ":p3"]
    assert (tmp_path / "dialogue.yaml").read_text() == "mine"


def test_a_dbpedia_target_within_ten_questions(dbpedia):
    endpoint = dllearn.open_source(dbpedia)
    meant = target_instances(
        next(each for each in problems("dbpedia") if each["name"] == "public-universities-india"), endpoint
    )
    with dllearn.Dialogue(source=dbpedia, positive=random.Random(0).sample(sorted(meant), 3)) as dialogue:
        assert questions_needed(dialogue, meant, endpoint, 10) <= 10
