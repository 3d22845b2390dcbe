"""The examples in the docs give the output that they show, and the docs name all that is public.

A `console` block is a session: lines that begin with `$ `, each followed by its output. The sessions of a page run in
order in one folder, which has what `dllearn init` writes unless the page runs that itself. `cat FILE` writes a missing
file, and shows any other. `...` stands for any lines, or within a line for any text.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from dllearn.task import schema
from tests.support.shared import ROOT

DOCS = ROOT / "docs"
PAGES = {page: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]}
TEXT = "\n".join(PAGES.values())
COMMANDS = get_command(app).commands
#: A dialogue's prompt, and what the reader types there.
REPLY = re.compile(r"(?m)(?<=/u/q\]) (.+)$")
#: What depends on the machine or on the effort of a search: seconds, sizes on disk, the column of seconds that follows
#: the length in `evaluate`, the number of tested expressions, and the width of a table's rule.
UNSTABLE = re.compile(r"\d+\.\d (s|MB)\b|(?<=\d\.\d )\d+\.\d\d\b|[\d,]+ candidates;|─+")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(language, text=TEXT):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def steps(text):
    """The words of each command, and what is shown after it. A session that starts the service would never end."""
    sessions = [each for each in blocks("console", text) if each.startswith("$ ") and "$ dllearn serve" not in each]
    found = [step.partition("\n") for each in sessions for step in re.split(r"(?m)^\$ ", each.replace("\\\n", ""))[1:]]
    return [(shlex.split(command), shown) for command, _, shown in found]


def comparable(text):
    return [UNSTABLE.sub("#", " ".join(line.split())) for line in text.splitlines() if line.strip()]


def is_shown(shown, real):
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n"
        for line in comparable(shown)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in comparable(real))) is not None


def section(page, heading):
    return re.search(rf"(?ms)^## {heading}\n(.*?)(?=^## |\Z)", PAGES[DOCS / page])[1]


def flags(command):
    own = {flag for each in command.params for flag in each.opts if flag.startswith("-")}
    return own.union(*map(flags, getattr(command, "commands", {}).values()))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if steps(text)], ids=name_of)
def test_sessions_show_the_real_output(page, monkeypatch):
    session = steps(PAGES[page])
    if session[0][0] != ["dllearn", "init"]:
        dllearn.init()
    shutil.copy(DOCS / "pizzas.omn", ".")
    for words, shown in session:
        match words:
            case ["dllearn", *arguments]:
                done = CliRunner().invoke(app, arguments, input="".join(f"{each}\n" for each in REPLY.findall(shown)))
                assert done.exit_code == 0, done.output
                real = done.stderr + done.stdout  # Warnings and questions come before the result.
            case ["cat", name]:
                if not (file := Path(name)).exists():
                    assert "..." not in shown, f"nothing has written {name}"
                    file.parent.mkdir(exist_ok=True)
                    file.write_text(shown, encoding="utf-8")
                real = file.read_text(encoding="utf-8")
            case ["export", setting]:
                monkeypatch.setenv(*setting.split("="))
                real = ""
            case _:
                pytest.fail(f"a session cannot run {words[0]}")
        assert is_shown(REPLY.sub("", shown), real), f"$ {shlex.join(words)}\n{real}"


def test_wrong_output_is_noticed():
    real = "one\ntwo in 0.3 s\nthree\n"
    assert all(is_shown(shown, real) for shown in ("one\ntwo in 9.9 s\nthree", "...\nthree", "one\ntwo ...\n..."))
    assert not any(is_shown(shown, real) for shown in ("one\nthree", "one", "...\nthree\n...\none\n...", "...\nfour"))


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.rpartition("# ")[2].strip())
def test_python_prints_what_its_comment_says(code, capsys):
    dllearn.init()
    shutil.copytree(ROOT / "configs", "configs")
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


def test_the_readme_shows_a_real_answer():
    shown = TEXT.split("```")[1].splitlines()[2:]
    assert set(shown) - {"..."} <= set(CliRunner().invoke(app, ["demo"]).stdout.splitlines())


def test_the_command_pages_are_those_of_the_commands():
    assert {page.stem for page in (DOCS / "commands").iterdir()} == set(COMMANDS)
    assert [name for name in COMMANDS if f"(commands/{name}.md)" not in PAGES[DOCS / "commands.md"]] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_page_opens_with_an_example_and_closes_with_errors(name):
    text = PAGES[DOCS / f"commands/{name}.md"]
    opening = re.match(rf"# {name}\n\n(?:.+\n)+\n```console\n([^`]*)", text)
    assert opening and re.search(rf"(?m)^\$ dllearn {name}\b.*\n[^$]", opening[1])
    assert re.findall(r"(?m)^## (.*)", text)[-1] == "Errors"
    assert "| message | what to do |\n|---|---|\n| `" in section(f"commands/{name}.md", "Errors")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_documented(name):
    own = flags(COMMANDS[name])
    text = PAGES[DOCS / f"commands/{name}.md"].partition("\n## Errors")[0] + section("commands.md", "Shared flags")
    text += section("ontologies.md", "Shared flags") if "--input" in own else ""
    named = set(re.findall(r"`(--?[A-Za-z-]+)[` ]", text))
    assert own - named - ({"-o"} if "--output" in named else set()) == set()


def test_everything_public_is_documented():
    models = [schema.Task, schema.Examples, schema.FragmentKeys, schema.LearnerKeys, *schema.SOURCE_KEYS.values()]
    names = {
        *dllearn.__all__,
        *dllearn.Solution.__dataclass_fields__,
        *(key for model in models for key in model.model_fields),
    }
    assert {name for name in names if not re.search(rf"[`{{ ]{name}[`(:.]", TEXT)} == set()
    assert all(getattr(dllearn, name) for name in dllearn.__all__)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", PAGES[page]):
        target = page.parent / name if name else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
