"""Learning problems drawn at random from the learner's own features. They vary the targets, but test no new kind."""

import random

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMBER
from reasoning.model.terms import Literal, is_writable


def features(world, name, rng):
    """One of each kind that holds of the individual, where it has one."""
    root = Context(SearchProblem(world, (name,), ()), Clock(60), lambda best: None).root
    steps = [step for step in root.steps.values() if not step.is_general]
    if not steps:
        return []

    def value(step):
        return e.ObjectHasValue(step.role, world.facts.names[rng.choice(step.targets.tolist())])

    step = rng.choice(steps)
    found = [value(rng.choice(steps)), value(rng.choice(steps))]
    if step.child.classes:
        found.append(e.ObjectSomeValuesFrom(step.role, next(iter(step.child.classes))))
    if inner := [each for each in step.child.steps.values() if not each.is_general]:
        found.append(e.ObjectSomeValuesFrom(step.role, value(rng.choice(inner))))
    if len(step.targets) > 2:
        found.append(e.ObjectMinCardinality(min(4, len(step.targets)), step.role, e.THING))
    for attribute in root.attributes.values():
        if attribute.values[0].kind == NUMBER and attribute.values[0].key >= 10:
            digits = str(int(attribute.values[0].key))
            bound = e.FacetRestriction(v.MIN_INCLUSIVE, Literal(digits[0].ljust(len(digits), "0"), v.DOUBLE))
            found.append(
                e.DataSomeValuesFrom(
                    attribute.property, e.DatatypeRestriction(e.Datatype(v.DOUBLE), frozenset({bound}))
                )
            )
    return found


def draw(world, count, seed):
    """A class and one or two features, with 20 positives, and near misses that lack one part each."""
    rng = random.Random(seed)
    classes = sorted(name for name, members in world.facts.members.items() if len(members) > 1000)
    while count:
        kind = e.Class(rng.choice(classes))
        options = features(world, world.facts.names[rng.choice(world.facts.members[kind.iri].tolist())], rng)
        parts = {kind, *rng.sample(options, min(len(options), rng.choice([1, 2, 2])))}
        instances = world.instances(e.conjunction(*parts))
        misses = (
            [
                sorted(set(world.instances(e.conjunction(*parts - {part}))) - set(instances))
                for part in sorted(parts, key=str)
            ]
            if 60 <= len(instances) <= 1500 and len(parts) > 1
            else []
        )
        if misses and all(len(each) > len(instances) / 5 for each in misses[1:]):
            others = sorted(set(world.instances(kind)) - set(instances))
            negatives = {name for each in [*misses, others] for name in rng.sample(each, min(len(each), 9))}
            positives = rng.sample(instances, 20)
            if all(map(is_writable, [*positives, *negatives])):
                count -= 1
                yield {
                    "target": e.conjunction(*parts),
                    "positive": positives,
                    "negative": sorted(negatives),
                    "instances": set(instances),
                }
