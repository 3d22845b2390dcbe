"""Suggestions and dialogues on DBpedia in Virtuoso: python -m benchmarks.curating [PART...]"""

import random
import tempfile
from pathlib import Path
from statistics import fmean, median

import dllearn
from benchmarks.measuring import main, stopwatch, table
from tests.support import servers
from tests.support.planting import f1, plant, questions_needed, target_instances, write_planted
from tests.support.shared import DBPEDIA, problems

MOST_QUESTIONS = 30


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
            meant, rng = target_instances(problem, endpoint), random.Random(problem["name"])
            start = rng.sample(sorted(meant), 3)
            asked = set(start)

            def at_random(_, instances, asked=asked, rng=rng):
                asked.add(chosen := rng.choice(sorted(instances - asked) or [None]))
                return chosen

            row = [problem["name"]]
            for way in ((), (at_random,)):
                with dllearn.Dialogue(source=source, positive=start) as dialogue:
                    row.append(questions_needed(dialogue, meant, endpoint, MOST_QUESTIONS, *way))
            rows.append(row)
        rows.append(["median", *map(median, list(zip(*rows, strict=True))[1:])])
        table(f"Questions until F1 0.95; {MOST_QUESTIONS + 1} is never", ["target", "chosen", "random"], rows)


if __name__ == "__main__":
    main([planted, dialogues])
