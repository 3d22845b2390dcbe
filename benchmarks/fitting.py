"""Chooses the prices in weights.py, on fresh draws from every other question: python -m benchmarks.fitting

The prices decide which rivals are weighed at all, so put the new ones in and run it again until they stay.
"""

import math
import multiprocessing
from functools import cache

import numpy as np
from scipy.optimize import minimize

import dllearn
from benchmarks.measuring import main, table
from dllearn.learning.learner import learned
from dllearn.learning.loop import Loop
from dllearn.learning.ranking.rivals import RIVALS, likeness
from dllearn.learning.ranking.weights import JUDGED, ODDS, PRICES
from dllearn.problem.from_task import problem_of
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support.planting import f1
from tests.support.questions import FILES, KEYS, five_and_five, questions, redrawn, three

#: For each question: the draws of three positives, and of five with the negatives. The benchmark uses other seeds.
DRAWS = [(three, f"fit {at}") for at in range(12)] + [(five_and_five, f"fit {at}") for at in (22, 23)]
#: Where the fit starts, and what holds it where the questions say little: prices set by judgement.
START = {"class": 2, "general": 1.5, "bare": 3, "value": 2, "some": 2.5, "inverse": 0.7, "back": 2, "choice": 0.6}
START |= {"and": 3.5, "unnamed": 4, "count": 4, "literal": 2.5, "bound": 2.5, "or": 5, "far": 1.4}
START |= {"other way": 2}
START |= {"discount": 1.2, "own": 0.7, "agreement": 2.5}
PULL, F1_BITS, MOST_TWINS = 0.01, 20, 6


@cache
def source(graph):
    return list(map(dllearn.open_source, FILES[graph]))


def weighed(job):
    """For each rival and each of its twins: the fitted traits, and the rest of its cost; then the rivals' F1."""
    question, examples = job
    keys = {"inference": "hierarchy", "fragment": {"depth": 2, **KEYS[question["graph"]].get("fragment", {})}}
    with open_workspace(load_task(None, source(question["graph"]), keys=keys, **examples)) as workspace:
        ranking = learned(loop := Loop(problem_of(workspace)))
    rivals, graph = ranking.rivals[:RIVALS], loop.problem.graph
    traits, rest = np.zeros((RIVALS, MOST_TWINS, len(PRICES) + 1)), np.full((RIVALS, MOST_TWINS), 1000.0)
    alike, scores = np.eye(RIVALS), np.zeros(RIVALS)
    for at, rival in enumerate(rivals):
        scores[at] = f1(graph.known.world.instances(rival.hypothesis.expression), question["answers"])
        for number, each in enumerate(rival.twins[:MOST_TWINS]):
            traits[at, number] = [*(each.traits.get(name, 0) for name in PRICES), -math.log2(each.size)]
            rest[at, number] = sum(price * each.traits.get(name, 0) for name, price in JUDGED.items())
            rest[at, number] += (each.evidence + ODDS.discount) * math.log2(each.size)
    alike[: len(rivals), : len(rivals)] = likeness(rivals, loop.problem.knowledge.world)
    return traits, rest, alike, scores


def collected(chosen):
    for graph in FILES:  # Before forking, so that it is read once.
        weighed((first := next(each for each in questions() if each["graph"] == graph), three(first)))
    jobs = [(each, way(redrawn(each, seed))) for each in chosen for way, seed in DRAWS]
    with multiprocessing.get_context("fork").Pool() as pool:
        return list(map(np.array, zip(*pool.map(weighed, jobs, 8), strict=True)))


def shares(weights, traits, rest, alike, _):
    """`confidences` of rivals.py, for all draws at once."""
    *prices, own, agreement = weights
    costs = traits @ np.array(prices) + rest
    odds = np.exp2(costs.min(axis=(1, 2), keepdims=True) - costs).sum(axis=2)
    says = odds**own * (np.einsum("nij,nj->ni", alike, odds) / odds.sum(axis=1, keepdims=True)) ** agreement
    return says / says.sum(axis=1, keepdims=True)


def mean_f1(weights, data):
    return float(np.take_along_axis(data[3], shares(weights, *data).argmax(axis=1)[:, None], 1).mean())


def fitted(data):
    """The weights that give the likeliest rival the best F1, and also give the right rivals the most confidence."""
    start, scores = np.array(list(START.values())), data[3]
    is_right = np.exp(25 * (scores - scores.max(axis=1, keepdims=True)))

    def loss(weights):
        confidence = shares(weights, *data)
        surprise = -np.log2((confidence * is_right).sum(axis=1) + 1e-3)
        nearly_the_best = (confidence**3 * scores).sum(axis=1) / (confidence**3).sum(axis=1)
        return (surprise - F1_BITS * nearly_the_best).mean() + PULL * ((weights - start) ** 2).sum()

    return minimize(loss, start, method="L-BFGS-B", bounds=[(0.1, None)] * len(start)).x


def prices():
    assert list(START)[: len(PRICES)] == list(PRICES)
    data = collected([each for each in questions() if not each["is_held_out"]])
    now, found = [*PRICES.values(), ODDS.discount, ODDS.own, ODDS.agreement], fitted(data)
    rows = [[name, old, round(new, 1)] for name, old, new in zip(START, now, found, strict=True)]
    table("Weights", ["weight", "now", "fitted"], [*rows, ["mean F1", mean_f1(now, data), mean_f1(found, data)]])


if __name__ == "__main__":
    main([prices])
