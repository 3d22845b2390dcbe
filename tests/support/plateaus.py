"""Generated problems whose exact answer is long, and which no shorter expression comes near. Each gives a task."""

import random
from itertools import combinations

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length
from tests.support.generated import EX, world_of, write_triples


def _task(triples, path, positive, negative, **learner):
    sides = {"positive": positive, "negative": negative}
    return {"source": write_triples(triples, path), "examples": sides, "learner": {"noise": 0, **learner}}


def path_of(links, path):
    """The negative's path is one link shorter."""
    triples = {
        (f"{EX}{side}{at}", EX + "r", f"{EX}{side}{at + 1}") for side in "pn" for at in range(links - (side == "n"))
    }
    return _task(triples, path, [EX + "p0"], [EX + "n0"], constructors=["and", "some"])


def conjunction_of(size, path):
    """Two links from the positive is something in all classes; from the negative, one in each but one of them."""
    classes, r = [f"{EX}A{at}" for at in range(size)], EX + "r"
    triples = {(EX + "p0", r, EX + "p1"), (EX + "p1", r, EX + "p2"), (EX + "n0", r, EX + "n1")}
    triples |= {(EX + "p2", v.TYPE, each) for each in classes}
    for at, own in enumerate(combinations(classes, size - 1)):
        triples |= {(EX + "n1", r, f"{EX}m{at}"), *((f"{EX}m{at}", v.TYPE, each) for each in own)}
    return _task(triples, path, [EX + "p0"], [EX + "n0"], constructors=["and", "some"])


def planted(size, seed, path, target=None, nodes=2000, examples=150):
    """A random graph, and examples of a random expression of that length, or of the target."""
    rng, names = random.Random(seed), [f"{EX}i{at}" for at in range(nodes)]
    triples = {(x, v.TYPE, EX + name) for x in names for name in "NABCDE" if name == "N" or rng.random() < 0.5}
    triples |= {(x, EX + role, y) for x in names for role in "rst" for y in rng.sample(names, rng.randrange(5))}
    world = world_of(triples)
    while target is None:
        drawn = _expression(rng, size, 3)
        target = (
            drawn
            if length(drawn) == size and 2 * examples < len(world.instances(drawn)) < nodes - 2 * examples
            else None
        )
    inside = world.instances(target)
    return _task(triples, path, *(rng.sample(each, examples) for each in (inside, sorted({*names} - {*inside}))))


def _expression(rng, size, depth):
    if size < 3:
        named = e.Class(EX + rng.choice("ABCDE"))
        return e.negation(named) if size == 2 else named
    role, kind = e.ObjectProperty(EX + rng.choice("rst")), rng.random() if depth else 1
    if kind < 0.2 and size > 3:
        count, number = rng.choice([(e.ObjectMinCardinality, 2), (e.ObjectMaxCardinality, 1)])
        return count(number, role, _expression(rng, size - 3, depth - 1))
    if kind < 0.6:
        return rng.choice([e.ObjectSomeValuesFrom, e.ObjectAllValuesFrom])(role, _expression(rng, size - 2, depth - 1))
    left = rng.randint(1, size - 2)
    return rng.choice([e.conjunction, e.disjunction])(
        *(_expression(rng, each, depth) for each in (left, size - 1 - left))
    )
