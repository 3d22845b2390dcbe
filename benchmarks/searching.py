"""The search beside Ontolearn and the last release, and under load: python -m benchmarks.searching [PART...]"""

import json
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median

import dllearn
from benchmarks.measuring import main, table
from benchmarks.peers import RELEASE, dllearn_from, ontolearn
from dllearn.learning.language import language_of
from dllearn.learning.search_problem import search_problem
from dllearn.problem.from_task import problem_of
from dllearn.task.loading import load_task
from dllearn.workspace.expressions import parse_expression
from dllearn.workspace.workspace import open_workspace
from tests.support import servers
from tests.support.plateaus import conjunction_of, path_of, planted
from tests.support.posed import context_of
from tests.support.shared import DATA, DBPEDIA, ROOT, examples, problems

ALC, ALCQ = ["and", "or", "not", "some", "only"], ["and", "or", "not", "some", "only", "min", "max"]
SML = ("carcinogenesis", "lymphography", "mammographic", "pyrimidine")
#: None of these chose a weight. EvoLearner runs on the first few.
SHUFFLES, PEER_SHUFFLES = range(100, 110), 2


def task_of(problem, **learner):
    keys = problem.get("keys", {"inference": "hierarchy"})
    learner = {**keys.get("learner", {}), **learner}
    return {**keys, "source": str(DATA / problem["data"]), "examples": examples(problem), "learner": learner}


def noisy_sets():
    return [each for each in problems("sml-bench") if each["name"] in SML] + problems("noisy")


def folds(problem, seed):
    """The problem with four fifths of its examples, and the other positives and negatives."""
    sides = [random.Random(seed).sample(sorted(each), len(each)) for each in examples(problem).values()]
    for fold in range(5):
        test = [each[fold::5] for each in sides]
        positive, negative = (sorted({*own} - {*out}) for own, out in zip(sides, test, strict=True))
        yield {**problem, "positive": positive, "negative": negative}, test


@contextmanager
def judge(problem):
    """Gives for an answer on a fold: its accuracy on the test, and its cost on the training examples."""
    with open_workspace(load_task(task_of(problem))) as workspace:
        whole = problem_of(workspace)
        posed, ontology = search_problem(whole, language_of(whole)), whole.knowledge.typed.ontology

        def judged(text, training, test):
            answer = parse_expression(text, workspace.terms, ontology, ontology.data_properties)
            right = sum((posed.world.covers(answer, side) != at).sum() for at, side in enumerate(test))
            context = context_of(replace(posed, positives=training["positive"], negatives=training["negative"]))
            return right / sum(map(len, test)), context.scoring.cost(context.candidate(answer))

        yield judged


def exact():
    tasks = {each["name"]: task_of(each, noise=0) for each in problems("exact")}
    with tempfile.TemporaryDirectory() as folder:
        tasks["path-15"], tasks["conjunction-15"] = (
            path_of(15, Path(folder, "p.ttl")),
            conjunction_of(15, Path(folder, "c.ttl")),
        )
        results = {name: dllearn.learn(task) for name, task in tasks.items()}
        fresh = [
            (size, dllearn.learn(planted(size, seed, Path(folder, "f.ttl"))))
            for seed, size in enumerate([16, 20, 25] * 5)
        ]
    rows = [
        [
            name,
            each.best.accuracy,
            each.best.length,
            each.search["lower_bound"],
            each.seconds["search"],
            each.search["repeatable"],
        ]
        for name, each in results.items()
    ]
    table("Exact fits, noise 0", ["problem", "accuracy", "length", "lower bound", "seconds", "repeatable"], rows)
    near = sum(each.best.accuracy == 1 and each.best.length <= size + 2 for size, each in fresh)
    table("Targets planted in other graphs", ["problems", "exact, and at most 2 longer"], [[len(fresh), near]])


def family():
    listed, runs, rows = problems("family"), 3, []
    jobs = [{**examples(each), "learner": "ALCSAT", "seconds": 60} for each in listed for _ in range(runs)]
    theirs = ontolearn(DATA / listed[0]["data"], jobs)
    for number, problem in enumerate(listed):
        ours = [dllearn.learn(task_of(problem, noise=0, constructors=ALC)) for _ in range(runs)]
        peer, best = theirs[number * runs :][:runs], ours[0].best
        mine, other = median(each.seconds["search"] for each in ours), median(each["seconds"] for each in peer)
        rows.append(
            [
                problem["name"],
                best.accuracy,
                best.length,
                best.proven_shortest,
                mine,
                peer[0]["length"],
                other,
                mine / other,
            ]
        )
    columns = ["problem", "accuracy", "length", "proven", "seconds", "ALCSAT's length", "seconds", "ratio"]
    table(f"Family in ALC, noise 0, median of {runs} runs", columns, rows)


def _cross_validated(problem, seeds=SHUFFLES, **learner):
    """For each fold: the accuracy and the length of what `learn` returns."""
    source, found = dllearn.open_source(DATA / problem["data"]), []
    with judge(problem) as judged:
        for training, test in (each for seed in seeds for each in folds(problem, seed)):
            best = dllearn.learn({**task_of(training, **learner), "source": source}).best
            found.append((judged(best.manchester, training, test)[0], best.length))
    return found


def noisy():
    """Each side runs two data sets at a time."""

    def evolved(problem):
        tests = (each for seed in SHUFFLES[:PEER_SHUFFLES] for each in folds(problem, seed))
        jobs = [{**examples(each), "test": test, "learner": "EvoLearner", "seconds": 10} for each, test in tests]
        return ontolearn(DATA / problem["data"], jobs)

    listed, rows = noisy_sets()[::-1], []
    with ProcessPoolExecutor(2) as pool:
        ours = list(pool.map(_cross_validated, listed))
    print(
        [(each["name"], *map(fmean, zip(*own, strict=True))) for each, own in zip(listed, ours, strict=True)],
        file=sys.stderr,
    )
    with ThreadPoolExecutor(2) as pool:
        theirs = list(pool.map(evolved, listed))
    for problem, own, peer in zip(listed, ours, theirs, strict=True):
        figures = [*map(fmean, zip(*own, strict=True)), fmean(each[0] for each in own[: len(peer)])]
        rows.insert(
            0, [problem["name"], *figures, *(fmean(each[key] for each in peer) for key in ("accuracy", "length"))]
        )
    rows.append(["mean", *map(fmean, list(zip(*rows, strict=True))[1:])])
    columns = ["data", "accuracy", "length", "on the peer's folds", "EvoLearner", "length"]
    table(f"`learn` on {len(SHUFFLES)} shuffles of 5 folds, and EvoLearner on the first {PEER_SHUFFLES}", columns, rows)


def release():
    """Ours gets a fifth of the release's search time as its limit. Each has learned once before it is timed."""
    python = dllearn_from("release", f"git+{ROOT.as_uri()}@{RELEASE}").with_name("python")
    command = [python, "-P", ROOT / "benchmarks/learning_side.py"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as side:

        def both(problem, **learner):
            print(json.dumps({"task": task_of(problem, **learner)}), file=side.stdin, flush=True)
            old = json.loads(side.stdout.readline())
            return old, dllearn.learn(task_of(problem, **learner, time_limit=old["search"] / 5))

        both(noisy_sets()[3])
        rows = []
        for problem in (each for each in problems("exact") if "target" in each):
            old, new = both(problem, noise=0)
            rows.append(
                [
                    problem["name"],
                    *(old[key] for key in ("accuracy", "length", "search")),
                    new.best.accuracy,
                    new.best.length,
                ]
            )
            rows[-1].append(new.seconds["search"] / old["search"])
        table(
            f"Planted, beside {RELEASE}",
            ["problem", "release: accuracy", "length", "seconds", "now: accuracy", "length", "ratio"],
            rows,
        )
        rows = []
        for problem in noisy_sets():
            found = []
            with judge(problem) as judged:
                for training, test in folds(problem, SHUFFLES[0]):
                    old, new = both(training)
                    figures = (judged(each, training, test) for each in (old["manchester"], new.best.manchester))
                    found.append(
                        [
                            *next(figures),
                            old["length"],
                            old["search"],
                            *next(figures),
                            new.best.length,
                            new.seconds["search"],
                        ]
                    )
            means = list(map(fmean, zip(*found, strict=True)))
            rows.append([problem["name"], *means[:-1], means[-1] / means[3]])
        rows.append(["mean", *map(fmean, list(zip(*rows, strict=True))[1:])])
        columns = [
            "data",
            "release: test accuracy",
            "cost",
            "length",
            "seconds",
            "now: test accuracy",
            "cost",
            "length",
            "ratio",
        ]
        table(f"Noisy, 5 folds, beside {RELEASE}", columns, rows)


def load():
    def answers(source):
        keys = {"noise": 0, "time_limit": 1, "constructors": ALCQ}
        bible = dllearn.open_source(DATA / problems("semantic-bible")[0]["data"])
        return {
            "Bible, 1 s": [
                dllearn.learn({**task_of(each, **keys), "source": bible}, fragment={"depth": 2})
                for each in problems("semantic-bible")
            ],
            "DBpedia": [dllearn.learn(source=source, **examples(each), cache=False) for each in problems("dbpedia")],
        }

    with servers.virtuoso() as server, ExitStack() as stack:
        quiet = answers(source := servers.hosted(server, *DBPEDIA))
        for _ in range(4):
            busy = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(busy.kill)
        loaded = answers(source)
    rows = []
    for name, own in quiet.items():
        pairs = list(zip(own, loaded[name], strict=True))
        other = [two for one, two in pairs if one.best.manchester != two.best.manchester]
        accuracies = (fmean(each.best.accuracy for each in side) for side in (own, loaded[name]))
        warned = sum(not each.search["repeatable"] for each in loaded[name])
        rows.append([name, len(own), *accuracies, warned, len(other), sum(each.search["repeatable"] for each in other)])
    columns = [
        "problems",
        "number",
        "accuracy: quiet",
        "busy",
        "warned",
        "another answer",
        "of those, without the warning",
    ]
    table("Beside four busy processes", columns, rows)


if __name__ == "__main__":
    main([exact, family, release, load, noisy])
