"""Questions that people asked, over Virtuoso, beside a baseline: python -m benchmarks.questions [PART...]"""

import json
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache
from statistics import fmean, median

import dllearn
from benchmarks.baseline import Baseline
from benchmarks.measuring import main, table
from benchmarks.peers import RELEASE, dllearn_from
from extractors.sources.filters import EVERYTHING
from reasoning.syntax.prefixes import WELL_KNOWN
from tests.support import servers
from tests.support.planting import f1
from tests.support.questions import FILES, KEYS, REPLIES, after_replies, five_and_five, questions, redrawn, score, three
from tests.support.shared import ROOT, SHARED

WAYS = {"3 positives": three, "5 + 5": five_and_five, f"3, then {REPLIES} replies": None}
FRESH_DRAWS = 4


@contextmanager
def hosted():
    """By graph: the keys of its source, and the source."""
    with servers.virtuoso() as server:
        keys = {graph: servers.hosted(server, *files) for graph, files in FILES.items()}
        loaded = server.peak_megabytes()
        yield {graph: (each, dllearn.open_source(each)) for graph, each in keys.items()}
        table("Virtuoso's peak memory", ["after loading, MB", "at the end"], [[loaded, server.peak_megabytes()]])


@cache
def baseline(graph):
    typing = [WELL_KNOWN["wdt"] + each for each in ("P31", "P279")] if graph == "wikidata" else []
    return Baseline(dllearn.open_source(FILES[graph]).everything(EVERYTHING), *typing)


def scores(question, sources):
    """For each way: our F1, the baseline's, and our confidence."""
    (keys, endpoint), plain, found = sources[question["graph"]], baseline(question["graph"]), []
    for way in WAYS.values():
        if way:
            best = dllearn.learn(source=keys, **way(question), **KEYS[question["graph"]]).best
            theirs = plain.ranked(*way(question).values())[0]
        else:
            best = after_replies(question, source=keys).best
            theirs = plain.after_replies(question["positive"][:3], set(question["answers"]), REPLIES)
        found.append((score(best.sparql, question, endpoint), f1(theirs, question["answers"]), best.confidence))
    return found


def report(title, groups):
    """`groups` has, by name, a list of what `scores` gives."""
    rows = [
        [name, len(own), *(fmean(each[way][side] for each in own) for way in range(len(WAYS)) for side in (0, 1))]
        for name, own in groups.items()
    ]
    table(title, ["questions", "runs", *(each for way in WAYS for each in (way, "baseline"))], rows)
    rows = []
    for name, own in groups.items():
        sure = [each[way][0] >= 0.9 for each in own for way in (0, 1) if each[way][2] > 0.9]
        rows.append([name, 2 * len(own), len(sure), sum(sure)])
    table(
        "The answers of `learn` with a confidence over 0.9",
        ["questions", "answers", "over 0.9", "of those, F1 0.9"],
        rows,
    )


def halves(scored):
    named = (("Those that chose the weights", False), ("The others", True))
    return {name: [own for each, own in scored if each["is_held_out"] == side] for name, side in named}


def accuracy():
    with hosted() as sources:
        dllearn.learn(SHARED / "cases/endpoints/kills-virtuoso.yaml", source=sources["dbpedia"][0])  # For the memory.
        scored = [(each, scores(each, sources)) for each in questions()]
    shapes = {
        shape: [own for each, own in scored if each["shape"] == shape]
        for shape in sorted({each["shape"] for each in questions()})
    }
    report("Mean F1, with the file's own examples", {**shapes, **halves(scored), "All": [own for _, own in scored]})


def fresh():
    """One draw of three positives leaves much to luck."""

    def drawn(question, seed):
        (keys, endpoint), examples = sources[question["graph"]], three(redrawn(question, seed))
        return score(dllearn.learn(source=keys, **examples, **KEYS[question["graph"]]).best.sparql, question, endpoint)

    with hosted() as sources:
        scored = [(each, drawn(each, seed)) for each in questions() for seed in range(FRESH_DRAWS)]
    rows = [[name, len(own), fmean(own)] for name, own in halves(scored).items()]
    table("Fresh draws of 3 positives", ["questions", "runs", "mean F1"], rows)


def speed():
    """Each side is installed from git, and stays in one process. They take turns at going first."""
    programs = [dllearn_from("release", f"git+{ROOT.as_uri()}@{RELEASE}"), dllearn_from("now", f"git+{ROOT.as_uri()}")]
    with ExitStack() as stack:
        sources, folder, rows = stack.enter_context(hosted()), stack.enter_context(tempfile.TemporaryDirectory()), []
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
        commands = ([each.with_name("python"), "-P", ROOT / "benchmarks/learning_side.py"] for each in programs)
        sides = [stack.enter_context(subprocess.Popen(each, **pipes)) for each in commands]
        for name, way in list(WAYS.items())[:2]:
            told = {side: [] for side in sides}
            for number, each in enumerate(questions()):
                keys, _ = sources[each["graph"]]
                for side in sides[:: 1 if number % 2 else -1]:
                    print(json.dumps({"source": keys, **way(each), **KEYS[each["graph"]]}), file=side.stdin, flush=True)
                    told[side].append(json.loads(side.stdout.readline()))
            seconds = [median(run["seconds"] for run in told[side]) for side in sides]
            requests = [[run["requests"] for run in told[side] if "requests" in run] for side in sides]
            rows.append(
                [
                    name,
                    *seconds,
                    seconds[1] / seconds[0],
                    *map(median, requests),
                    max(requests[1]),
                    sum(n > 40 for n in requests[1]),
                ]
            )
    columns = ["examples", "release: seconds", "now", "ratio", "release: requests", "now", "most", "runs over 40"]
    table(f"The median `learn`, without the cache, beside {RELEASE}", columns, rows)


if __name__ == "__main__":
    main([accuracy, fresh, speed])
