"""Defined classes with their definitions taken away, and their inferred members stated in its place."""

from typing import NamedTuple

import dllearn
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.typing.dl_typing import type_graph
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length
from reasoning.model.terms import is_blank
from reasoning.world.world import World

FEWEST = 5
DEFINING = {v.EQUIVALENT_CLASS, v.OWL + "intersectionOf", v.OWL + "unionOf", v.OWL + "oneOf"}


class Undefined(NamedTuple):
    name: str
    definition: e.ClassExpression
    source: MemorySource


def undefined_classes(path):
    graph = dllearn.open_source(path).everything(EVERYTHING)
    ontology = type_graph(graph).ontology
    world, definitions = World(ontology, "owl"), {}
    for operands in (each.operands for each in ontology.axioms if isinstance(each, a.EquivalentClasses)):
        named = {each for each in operands if isinstance(each, e.Class)}
        for name, definition in ((one.iri, other) for one in named for other in operands - named):
            definitions[name] = min(definition, definitions.get(name, definition), key=length)
    for name, definition in sorted(definitions.items()):
        if len(members := world.instances(e.Class(name))) >= FEWEST:
            triples = [(s, p, o) for s, tuples in graph.items() for p, o in tuples]
            kept = [
                (s, p, o)
                for s, p, o in triples
                if not (p in DEFINING and name in (s, o) and (is_blank(s) or is_blank(o)))
            ]
            yield Undefined(
                name, definition, MemorySource([*kept, *((each, v.TYPE, name) for each in members)], path.name)
            )


def found_again(each):
    """The first definition, and whether it is recommended, has the same members, and is no longer."""
    found = dllearn.suggest(f"<{each.name}>", source=each.source)
    best = next((one for one in found.solutions if one.axiom == "EquivalentTo"), None)
    return best, bool(best and best.recommended and best.f1 == 1 and best.length <= length(each.definition))


def is_recoverable(each):
    """Whether the definition still has just those members. It may have been all that implied a member's facts."""
    world = World(type_graph(each.source.graph).ontology, "owl")
    return world.instances(each.definition) == world.instances(e.Class(each.name))
