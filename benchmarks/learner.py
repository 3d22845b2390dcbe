"""The learner on DBpedia and the Bible, its speed and its memory: python -m benchmarks.learner [PART...]"""

import sys
import tempfile
from pathlib import Path
from statistics import fmean, median

import dllearn
from benchmarks.fresh_problems import draw
from benchmarks.measuring import learn_command, main, table, timed
from benchmarks.peers import ontolearn
from benchmarks.searching import task_of
from extractors.sources.filters import EVERYTHING
from extractors.typing.dl_typing import type_graph
from reasoning.world.world import World
from tests.support import servers
from tests.support.shared import DATA, DBPEDIA, examples, problems
from tests.support.shoppers import shoppers
from tests.support.targets import target_query


def sml(name):
    return next(problem for problem in problems("sml-bench") if problem["name"] == name)


def f1(found, meant):
    return 2 * len(found & meant) / (len(found) + len(meant))


def dbpedia():
    with servers.virtuoso() as server:
        source = servers.hosted(server, *DBPEDIA)
        endpoint, rows = dllearn.open_source(source, cache=False), []

        def instances(query):
            return {row["x"] for row in endpoint.select(query)}

        for problem in problems("dbpedia"):
            dllearn.cache_clear()
            (first, seconds, _), (second, cached, _) = (
                learn_command({"source": source, "examples": examples(problem)}) for _ in range(2)
            )
            score = f1(instances(first["solutions"][0]["sparql"]), instances(target_query(problem["target"], endpoint)))
            rows.append(
                [problem["name"], score, first["fragment"]["requests"], seconds, second["fragment"]["requests"], cached]
            )
        columns = list(zip(*rows, strict=True))
        rows.append(
            [
                "mean F1, most requests, median seconds",
                fmean(columns[1]),
                max(columns[2]),
                median(columns[3]),
                max(columns[4]),
                median(columns[5]),
            ]
        )
        table(
            "DBpedia over Virtuoso, the whole command",
            ["problem", "F1", "requests", "seconds", "again: requests", "seconds"],
            rows,
        )
        world = World(type_graph(dllearn.open_source(DBPEDIA).everything(EVERYTHING)).ontology, "hierarchy")
        scores = [
            f1(instances(dllearn.learn(source=source, **examples(each)).best.sparql), each["instances"])
            for each in draw(world, 50, seed=3)
        ]
        table(
            "DBpedia, problems drawn from the learner's own features",
            ["problems", "mean F1", "least"],
            [[len(scores), fmean(scores), min(scores)]],
        )


def bible():
    keys = {"noise": 0, "time_limit": 1, "constructors": ["and", "or", "not", "some", "only", "min", "max"]}
    ways = {
        "fragment": ({"depth": 2}, None),
        "whole ontology": ({}, None),
        "fragment, nesting 2": ({"depth": 2}, 2),
        "whole ontology, nesting 2": ({}, 2),
    }
    runs = [
        [
            dllearn.learn(task_of(each, max_nesting=nesting, **keys), fragment=fragment)
            for each in problems("semantic-bible")
        ]
        for fragment, nesting in ways.values()
    ]
    rows = [
        [
            name,
            fmean(each.best.accuracy for each in results),
            fmean(each.best.length for each in results),
            max(each.seconds["search"] for each in results),
        ]
        for name, results in zip(ways, runs, strict=True)
    ]
    differing = [
        sum(one.best.accuracy != other.best.accuracy for one, other in zip(*pair, strict=True))
        for pair in (runs[:2], runs[2:])
    ]
    table(
        f"Semantic Bible, 1 s; the accuracy differs on {differing[0]} of 100, "
        f"and at the same nesting on {differing[1]}",
        ["from", "accuracy", "length", "longest search"],
        rows,
    )


def speed():
    problem = sml("carcinogenesis")
    (peer,) = ontolearn(DATA / problem["data"], [{**examples(problem), "learner": "CELOE", "seconds": 10}])
    rows = [
        ["Ontolearn's CELOE", round(peer["tested"] / peer["seconds"]), 1, peer["seconds"], round(peer["megabytes"])]
    ]
    for name, keys in (
        ("auto", {}),
        ("auto, noise 0", {"noise": 0}),
        ("celoe", {"algorithm": "celoe"}),
        ("auto, noise 0, 90 s", {"noise": 0, "time_limit": 90}),
        ("celoe, 90 s", {"algorithm": "celoe", "time_limit": 90}),
    ):
        result, _, megabytes = learn_command(task_of(problem, **keys))
        rate = result["search"]["tested"] / result["seconds"]["search"]
        rows.append([name, round(rate), round(rate / rows[0][1]), result["seconds"]["search"], round(megabytes)])
    table("Carcinogenesis, 10 s", ["search", "candidates a second", "times the peer", "seconds", "peak MB"], rows)
    commands = {
        "dllearn --help": [sys.executable, "-m", "dllearn", "--help"],
        "python -c pass": [sys.executable, "-c", "pass"],
    }
    table(
        "Start-up, median of 9",
        ["command", "seconds"],
        [[name, median(timed(each)[1] for _ in range(9))] for name, each in commands.items()],
    )
    rows = []
    for limit in (0.2, 1, 3):
        used = [
            dllearn.learn(task_of(sml(name), noise=0, time_limit=limit, algorithm=algorithm)).seconds["search"]
            for name in ("carcinogenesis", "mammographic", "suramin")
            for algorithm in ("auto", "celoe")
        ]
        rows.append([limit, max(used) / limit])
    table("The time limit, on problems without an exact answer", ["limit", "longest search / limit"], rows)


def scaling():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (100, 1000, 10_000, 100_000):
            result, seconds, megabytes = learn_command(shoppers(count, Path(folder) / "data.ttl"))
            figures = [result["seconds"]["search"], seconds, megabytes]
            ratios = (
                [now / before for now, before in zip(figures, rows[-1][1:4], strict=True)] if rows else ["", "", ""]
            )
            rows.append([count, *figures, *ratios, result["solutions"][0]["labelled"]])
    table(
        "Ten times the examples",
        ["examples", "search", "command", "peak MB", "ratio: search", "command", "memory", "answer"],
        rows,
    )


if __name__ == "__main__":
    main([dbpedia, bible, speed, scaling])
