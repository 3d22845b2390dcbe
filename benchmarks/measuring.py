"""Running the command, and printing figures."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support.shared import ROOT


def table(title, columns, rows):
    """As Markdown."""
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")
    sys.stdout.flush()


def timed(command):
    """Its output, its seconds and its peak megabytes. A small go-between starts it, as a child inherits its parent's
    peak.
    """
    between = "import resource, subprocess as s, sys, time; t = time.perf_counter(); s.run(sys.argv[1:], check=True); "
    between += "print(time.perf_counter() - t, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    done = subprocess.run([sys.executable, "-c", between, *map(str, command)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    return output, *map(float, figures.split())


def learn_command(task):
    """`dllearn learn --json` in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "task.yaml"
        path.write_text(json.dumps(task, default=str))
        output, seconds, megabytes = timed([sys.executable, "-m", "dllearn", "learn", path, "--json"])
    return json.loads(output), seconds, megabytes


def stopwatch(action):
    started = time.perf_counter()
    return action(), time.perf_counter() - started


def main(parts):
    """Runs the parts named on the command line, or all, with an empty cache."""
    for package in ("dllearn", "extractors", "reasoning"):  # As installing them would.
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as cache:
        os.environ["DLLEARN_CACHE_DIR"] = cache
        by_name = {part.__name__: part for part in parts}
        if unknown := set(sys.argv[1:]) - by_name.keys():
            sys.exit(f"unknown part {unknown.pop()}; the parts are {', '.join(by_name)}")
        for name in sys.argv[1:] or by_name:
            by_name[name]()
