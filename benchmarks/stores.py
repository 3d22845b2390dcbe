"""How soon a store is ready: python -m benchmarks.stores [PART...]"""

import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.measuring import main, stopwatch, table, timed
from benchmarks.peers import RELEASE, dllearn_from
from benchmarks.queries import JOINS, selecting
from tests.support.killing import killed_at_random
from tests.support.service import service, until
from tests.support.shared import DBPEDIA, ROOT, SHARED, problems

#: In seconds. A command that takes longer is stopped, and counts as having taken this long.
PATIENCE = 30
CHANGE = 'INSERT DATA {{ dbr:Newcomer_{0} a dbo:Band ; rdfs:label "Quizzical {0}"@en }}'


def seconds_of(command):
    started = time.perf_counter()
    try:
        subprocess.run(list(map(str, command)), capture_output=True, check=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        return PATIENCE
    return time.perf_counter() - started


def serving(program, folder):
    """Seconds to the first name; MB after a question on each problem; and seconds from a change to its new name."""

    def finds(text, name):
        matches = running.client.get("api/lookup", params={"q": text}).json()["matches"]
        return any(each["iri"].endswith(name) for each in matches)

    def changed(word):
        subprocess.run([program, "store", "update", folder, CHANGE.format(word)], capture_output=True, check=True)
        until(lambda: finds(f"Quizzical {word}", word))

    started = time.perf_counter()
    with service("--source", folder, program=[program], waits=False) as running:
        until(lambda: finds("Ramones", "Ramones"))
        first = time.perf_counter() - started
        for problem in problems("dbpedia"):
            examples = {side: problem[side][:3] for side in ("positive", "negative")}
            running.post("question", {"examples": examples}).raise_for_status()
        shared = sum(each.memory_full_info().pss for each in running.processes()) / 1e6
        return (
            first,
            shared,
            running.megabytes(),
            median(stopwatch(lambda w=w: changed(w))[1] for w in ("Ant", "Bee", "Cat")),
        )


def ready():
    """Both sides are installed, and each loads its own store."""
    commits = ("now", ""), ("release", f"@{RELEASE}")
    programs = [dllearn_from(name, f"git+{ROOT.as_uri()}{at}", "fastapi", "uvicorn") for name, at in commits]
    with tempfile.TemporaryDirectory() as name:
        sides = [(program, Path(name) / f"store-{at}") for at, program in enumerate(programs)]

        def cold(title, commands):
            """Each command on both sides in turn."""
            pairs = [[seconds_of([program, *each, "-s", folder]) for program, folder in sides] for each in commands]
            ratios = sorted(theirs / ours for ours, theirs in pairs)
            spread = f"{ratios[0]:.1f} to {ratios[-1]:.1f}, median {median(ratios):.1f}"
            rows.append([title, *(sum(each) for each in zip(*pairs, strict=True)), spread])

        def flags(problem, positives, negatives):
            given = ("--pos", problem["positive"][:positives]), ("--neg", problem["negative"][:negatives])
            return ["learn", *(each for flag, names in given for name in names for each in (flag, f"<{name}>"))]

        rows = [
            ["loading, s", *(timed([program, "store", "load", folder, *DBPEDIA])[1] for program, folder in sides), ""]
        ]
        cold("cold `query`, five joins, s", [["query", selecting(each), "--format", "csv"] for each in JOINS.values()])
        for sizes in ((3, 0), (5, 5), (20, 20)):
            cold(
                "cold `learn`, {} + {} examples, s".format(*sizes),
                [flags(each, *sizes) for each in problems("dbpedia")],
            )
        titles = (
            "the service's first name, s",
            "its memory (PSS), MB",
            "its memory (RSS), MB",
            "a change to its name, s",
        )
        rows += [[*row, ""] for row in zip(titles, *(serving(*each) for each in sides), strict=True)]
    columns = ["", "now", RELEASE, "ratio", "of single commands"]
    table("The DBpedia store", columns, [[*row[:3], f"{row[2] / row[1]:.1f}", row[3]] for row in rows])


def killing():
    """A tenth of WordNet is in the store, and another is being loaded, or the index is being built."""
    with tempfile.TemporaryDirectory() as name:
        dump = Path(shutil.copy(SHARED / "data/ontologies/wordnet-nouns.nt.gz", name))
        subprocess.run(["gunzip", dump], check=True)
        lines = dump.with_suffix("").read_text().splitlines()
        outcomes = killed_at_random(Path(name), lines[::10], lines[1::10], 20, random.Random(0))
    table("Killed at random, with no wrong answer", ["outcome", "times"], sorted(outcomes.items()))


if __name__ == "__main__":
    main([ready, killing])
