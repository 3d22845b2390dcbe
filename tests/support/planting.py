"""Classes and dialogues made from the targets of the DBpedia problems."""

import random
from typing import NamedTuple

from reasoning.model import vocabulary as v
from tests.support.targets import parse, target_query


class Planted(NamedTuple):
    iri: str
    members: set
    removed: set
    wrong: set


def f1(found, meant):
    return 2 * len(set(found) & set(meant)) / (len(found) + len(meant))


def target_instances(problem, endpoint):
    return {row["x"] for row in endpoint.select(target_query(problem["target"], endpoint))}


def plant(problem, endpoint, seed=0):
    """A tenth of the instances is left out. A twentieth is added, from the rest of the target's own class."""
    rng, meant = random.Random(f"{seed} {problem['name']}"), target_instances(problem, endpoint)
    kind = next(each for each in parse(problem["target"])[1:] if isinstance(each, str))
    others = {row["x"] for row in endpoint.select(target_query(kind, endpoint))} - meant
    removed = set(rng.sample(sorted(meant), round(len(meant) / 10)))
    wrong = set(rng.sample(sorted(others), round(len(meant) / 20)))
    return Planted(f"http://example.org/planted/{seed}/{problem['name']}", (meant - removed) | wrong, removed, wrong)


def write_planted(classes, path):
    lines = (f"<{member}> <{v.TYPE}> <{each.iri}> .\n" for each in classes for member in sorted(each.members))
    path.write_text("".join(lines), encoding="utf-8")
    return path


def questions_needed(dialogue, meant, endpoint, most, choose=lambda dialogue, instances: dialogue.question):
    """Until the best answer has an F1 of 0.95. The target answers. One more than `most` means never."""
    for number in range(most + 1):
        instances = {row["x"] for row in endpoint.select(dialogue.result.best.sparql)}
        if f1(instances, meant) >= 0.95:
            return number
        if number == most or (question := choose(dialogue, instances)) is None:
            break
        dialogue.answer(question in meant, f"<{question}>")
    return most + 1
