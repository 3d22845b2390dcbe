"""Suggestions and dialogues: python -m benchmarks.curating [PART...]"""

import random
import tempfile
from functools import partial
from pathlib import Path
from statistics import fmean, median

import dllearn
from benchmarks.measuring import main, stopwatch, table
from tests.support import servers
from tests.support.planting import f1, plant, questions_needed, target_instances, write_planted
from tests.support.rediscovery import found_again, is_recoverable, undefined_classes
from tests.support.shared import DATA, DBPEDIA, problems

STARTS, MOST_QUESTIONS = 3, 20


def planted():
    with servers.virtuoso() as server, tempfile.TemporaryDirectory() as folder:
        source = servers.hosted(server, *DBPEDIA)
        endpoint, rows = dllearn.open_source(source, cache=False), []
        classes = [plant(problem, endpoint) for problem in problems("dbpedia")]
        server.load(write_planted(classes, Path(folder) / "planted.nt"), graph=source["graph"])
        for each in classes:
            found, seconds = stopwatch(lambda each=each: dllearn.suggest(each.iri, source=source, cache=False))
            scores = f1(found.candidates, each.removed), f1(found.misfits, each.wrong)
            rows.append(
                [each.iri.rpartition("/")[2], *scores, seconds, found.fragment["requests"], found.solutions[0].labelled]
            )
        rows.append(["mean", *map(fmean, list(zip(*rows, strict=True))[1:5]), ""])
        table("Planted classes", ["target", "candidates: F1", "misfits: F1", "seconds", "requests", "definition"], rows)


def dialogues():
    """A random question is about one of the best answer's instances, which does far better than one about anything."""
    with servers.virtuoso() as server:
        source = servers.hosted(server, *DBPEDIA)
        endpoint, rows = dllearn.open_source(source), []
        for problem in problems("dbpedia"):
            meant = target_instances(problem, endpoint)
            for number in range(STARTS):
                rng = random.Random(f"{number} {problem['name']}")
                start, row = rng.sample(sorted(meant), 3), [problem["name"]]
                for way in ((), (partial(_at_random, rng, set(start)),)):
                    with dllearn.Dialogue(source=source, positive=start) as dialogue:
                        row.append(questions_needed(dialogue, meant, endpoint, MOST_QUESTIONS, *way))
                rows.append(row)
        hard = [row for row in rows if row[1]]
        summary = [
            [f"{average.__name__} of {name} ({len(some)})", *(average([row[at] for row in some]) for at in (1, 2))]
            for name, some in (("all", rows), ("those that need a question", hard))
            for average in (median, fmean)
        ]
        table(f"Questions until F1 0.95; {MOST_QUESTIONS + 1} is never", ["target", "chosen", "random"], hard + summary)


def rediscovery():
    rows = []
    for path in [DATA / "ontologies/wine.owl.gz", *sorted(DATA.glob("learning/owl2bench-*"))]:
        told = [(found_again(each)[1], is_recoverable(each)) for each in undefined_classes(path)]
        rows.append([path.name, len(told), *map(sum, zip(*told, strict=True)), sum(map(all, told))])
    rows.append(["all", *map(sum, list(zip(*rows, strict=True))[1:])])
    columns = ["ontology", "definitions", "found again", "that still fit once removed", "of those, found again"]
    table("Removed definitions of classes with 5 members or more", columns, rows)


def _at_random(rng, asked, _, instances):
    asked.add(chosen := rng.choice(sorted(instances - asked) or [None]))
    return chosen


if __name__ == "__main__":
    main([planted, dialogues, rediscovery])
