import json
import os
import re
import signal
import subprocess
import sys

import pytest

from tests.support.servers import free_ports, hosted
from tests.support.shared import GREEKS, ROOT

DEMO = ROOT / "configs/demo.yaml"
COMMAND = [sys.executable, "-m", "dllearn"]


def run(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)


def test_a_table_and_then_the_query():
    done = run("learn", DEMO)
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (0, "")
    assert lines[0].split()[1] == "confidence" and "Ranked by confidence" in done.stdout
    assert re.sub(r"\d+%", "", lines[2], count=1).split(None, 5) == [
        "1",
        "100.0%",
        "1.00",
        "7",
        "yes",
        "mathematician and (birthplace some (region value Ionia))",
    ]
    assert "  ?y1 ex:region ex:Ionia ." in lines


def test_flags_and_json(oxigraph, tmp_path):
    source = hosted(oxigraph, GREEKS)
    (tmp_path / "others.txt").write_text("g:Aristotle\ng:Socrates\ng:Thucydides\n")
    flags = [
        "--source",
        source["url"],
        "--graph",
        source["graph"],
        "--prefix",
        "g=http://example.org/greeks/",
        "--pos",
        "g:Plato",
        "--pos",
        "Xenophon",
        "--pos",
        "Aristippus",
    ]
    flags += [
        "--neg-file",
        "others.txt",
        "--neg",
        "g:Diogenes",
        "--set",
        "learner.results=3",
        "--set",
        "learner={noise: 0}",
        "--json",
    ]
    result = json.loads(run("learn", DEMO, *flags, "--output", "saved.json", cwd=tmp_path).stdout)
    assert result == json.loads((tmp_path / "saved.json").read_text())
    assert (result["version"], result["inference"], len(result["solutions"])) == (1, "hierarchy", 3)
    assert (
        result["solutions"][0].items()
        >= {"manchester": "g:teacher value g:Socrates", "length": 3, "f1": 1.0, "missed": [], "verified": True}.items()
    )
    assert result["seconds"].keys() >= {"load", "extract", "search", "total"}
    requests = [
        json.loads(run("learn", *flags, flag, cwd=tmp_path).stdout)["fragment"]["requests"]
        for flag in ("--offline", "--no-cache")
    ]
    assert requests == [0, result["fragment"]["requests"]]
    assert (
        json.loads(run("cache", "info", "--json").stdout)["entries"]
        > json.loads(run("cache", "clear", "--json").stdout)["entries"]
        == 0
    )


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["learn", "none.yaml"], 2),
        (["learn", DEMO, "--set", "learner.tim=2"], 2),
        (["learn", DEMO, "--set", "nonsense"], 2),
        (["learn", DEMO, "--output", "result.xyz"], 2),
        (["extract", DEMO, "--output", "none/fragment.ttl"], 2),
        (["learn", "--source", f"http://127.0.0.1:{free_ports(1)[0]}/", "--pos", "dbr:X", "--json"], 3),
    ],
    ids=["task", "key", "set", "ending", "folder", "endpoint"],
)
def test_an_error_is_one_line_and_an_exit_code(tmp_path, arguments, code):
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (code, "", 1)
    assert list(tmp_path.iterdir()) in ([], [tmp_path / "cache"])


def test_a_traceback_only_on_request():
    assert "Traceback" in run("learn", "none.yaml", "--debug").stderr


def test_help_loads_nothing_heavy():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "learn" in done.stdout and "typer" in loaded
    assert not loaded & {"numpy", "scipy", "pydantic", "rdflib", "requests", "httpx", "pyoxigraph", "rich"}


def test_labels_stay_text(turtle):
    graph = turtle(':p a :A . :n a :B . :A rdfs:label "[bold]\\u001B[2JÄ 日本" .')
    done = run("learn", "-s", graph, "--pos", ":p", "--neg", ":n", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and "[bold]" in done.stdout and "\x1b" not in done.stdout


def test_progress_on_a_terminal_and_ctrl_c(turtle):
    pty = pytest.importorskip("pty")
    graph = turtle(" ".join(f":x{n} :d {n * 7919 % 1000} ; :e {n * n % 997} ." for n in range(400)))
    flags = [part for n in range(400) for part in ("--pos" if n % 3 else "--neg", f":x{n}")]
    screen, terminal = pty.openpty()
    command = [
        *COMMAND,
        "learn",
        "-s",
        graph,
        *flags,
        "--json",
        "--set",
        "learner={noise: 0, time_limit: 100, algorithm: celoe}",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Searching" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, result["search"]["stopped"]) == (130, "interrupted")
    assert result["solutions"][0]["accuracy"] > 0.6


def test_store_extract_and_evaluate(tmp_path):
    assert json.loads(run("store", "load", "db", GREEKS, "--json", cwd=tmp_path).stdout)["triples"] == 604
    assert run("store", "info", "db", cwd=tmp_path).stdout.startswith("db: 604 triples")
    fragment = json.loads(run("extract", DEMO, "-s", "db", "-o", "f.owl", "--json", cwd=tmp_path).stdout)["fragment"]
    assert fragment["cut"] == [] and 0 < fragment["triples"] < 604
    assert (
        "mathematician and (birthplace some (region value Ionia))"
        in run("learn", DEMO, "-s", "f.owl", cwd=tmp_path).stdout
    )
    assert [line.split()[0] for line in run("evaluate", DEMO, "--folds", 2).stdout.splitlines()[2:]] == [
        "1",
        "2",
        "mean",
        "spread",
    ]
    assert json.loads(run("store", "remove", "db", GREEKS, "--json", cwd=tmp_path).stdout)["triples"] == 0
