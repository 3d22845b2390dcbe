"""Learning problems over generated graphs."""

import random

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.language import Language
from dllearn.learning.search_problem import SearchProblem
from dllearn.task.options import DEFAULT_CONSTRUCTORS
from tests.support.generated import INDIVIDUALS, random_triples, world_of
from tests.support.plain import PlainWorld

EVERY_CONSTRUCTOR = Language(frozenset({*DEFAULT_CONSTRUCTORS, "inverse"}))


def context_of(problem):
    return Context(problem, Clock(600), lambda best: None)


def random_context(seed, language=EVERY_CONSTRUCTOR, examples=10, **options):
    """With random labels; and the plain world of the same graph."""
    triples = random_triples(seed)
    chosen = random.Random(seed).sample(INDIVIDUALS, examples)
    sides = tuple(chosen[: examples // 2]), tuple(chosen[examples // 2 :])
    context = context_of(SearchProblem(world_of(triples), *sides, language, **options))
    return context, PlainWorld(triples, INDIVIDUALS, "hierarchy")


def node_names(layer):
    return [layer.layers.world.facts.names[number] for number in layer.nodes]
