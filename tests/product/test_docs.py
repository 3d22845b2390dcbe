"""The examples in the docs run, and the docs name all that is public."""

import re
import shlex
import shutil

import pytest
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from dllearn.task import schema
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", TEXT, re.DOTALL)


@pytest.fixture(autouse=True)
def beside_the_configs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.rpartition("# ")[2].strip())
def test_python_prints_what_its_comment_says(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


@pytest.mark.parametrize(
    "lines", [block for block in blocks("sh") if block.startswith("dllearn")], ids=lambda lines: lines.split()[1]
)
def test_commands_succeed(lines):
    for line in lines.splitlines():
        done = CliRunner().invoke(app, shlex.split(line)[1:])
        assert done.exit_code == 0, done.output


def test_the_task(tmp_path):
    (tmp_path / "task.yaml").write_text(blocks("yaml")[0])
    assert dllearn.learn("task.yaml").best.accuracy == 1


def test_the_readme_shows_a_real_answer():
    shown = TEXT.split("```")[1].splitlines()[2:]
    assert set(shown) - {"..."} <= set(CliRunner().invoke(app, ["demo"]).stdout.splitlines())


def test_everything_public_is_documented():
    models = [schema.Task, schema.Examples, schema.FragmentKeys, schema.LearnerKeys, *schema.SOURCE_KEYS.values()]
    names = {
        *dllearn.__all__,
        *dllearn.Solution.__dataclass_fields__,
        *(key for model in models for key in model.model_fields),
    }
    assert {name for name in names if not re.search(rf"[`{{ ]{name}[`(:.]", TEXT)} == set()
    assert all(getattr(dllearn, name) for name in dllearn.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
