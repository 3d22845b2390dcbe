import json
import re
import subprocess
import sys

import jsonschema
import pytest
import yaml
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from tests.support.service import service, until
from tests.support.shared import GREEKS, ROOT
from tests.support.task_schema import PATH, task_schema


def test_the_demo_is_that_of_the_checkout(cache_dir):
    assert (ROOT / "dllearn/starter/greeks.ttl").read_bytes() == GREEKS.read_bytes()
    assert dllearn.demo().solutions == dllearn.learn(ROOT / "configs/demo.yaml", cache=False).solutions
    assert not cache_dir.exists()


def test_init_writes_a_task_that_runs_with_its_comments_turned_on(tmp_path):
    task, *_ = dllearn.init(tmp_path)
    assert dllearn.learn(task).best == dllearn.demo().best
    task.write_text(re.sub(r"(?m)^# (?= *[a-z_]+:)", "", task.read_text()))
    assert "learner" in yaml.safe_load(task.read_text()) and dllearn.learn(task).best.accuracy == 1
    jsonschema.validate(yaml.safe_load(task.read_text()), json.loads((tmp_path / "task.schema.json").read_text()))
    done = CliRunner().invoke(app, ["init", str(task)])
    assert done.exit_code == 2 and "exists already" in done.stderr
    assert dllearn.init(tmp_path / "second.yaml") == [tmp_path / "second.yaml"]


def test_the_schema():
    schema = json.loads(PATH.read_text(encoding="utf-8"))
    assert schema == task_schema(), "run: python -m tests.support.task_schema"
    for path in (ROOT / "configs").rglob("*.yaml"):
        jsonschema.validate(yaml.safe_load(path.read_text(encoding="utf-8")), schema)
    for wrong in ({"learner": {"time_limt": 1}}, {"inference": "all"}, {"source": {"ulr": "x"}}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(wrong, schema)


def test_completion():
    asking = {"_DLLEARN_COMPLETE": "complete_bash", "COMP_WORDS": "dllearn module --term-", "COMP_CWORD": "2"}
    done = subprocess.run([sys.executable, "-m", "dllearn"], env=asking, cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["--term-file"]


def test_the_demo_tells_a_command_that_opens_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (browser := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" > opening && mv opening opened\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    told = CliRunner().invoke(app, ["demo"]).stdout.partition("`dllearn serve ")[2].partition("`")[0]
    dllearn.init()
    with service(*told.split(), "--workers", 1) as running:
        until((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text().strip() == running.url
