"""What has to be known of a few named things, fetched whatever the source."""

from dataclasses import replace

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.protocol import Graph
from dllearn.problem.examples import check_known
from dllearn.task.draft import Place
from dllearn.workspace.workspace import Workspace
from extractors.fragment.mending import mend
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length

#: Each round can bring subproperties or chains that the last did not know to follow.
_ROUNDS = 8


def own_triples(names: list[str], workspace: Workspace, graph: Graph) -> Knowledge:
    """Raises InputError for a name that the source does not know."""
    knowledge = graph.fragment(names, replace(graph.settings.plan, depth=1, close_after_recursion=False))
    check_known(dict.fromkeys(names, Place()), knowledge, workspace)
    return knowledge


def completed(knowledge: Knowledge, expression: e.ClassExpression, graph: Graph) -> Knowledge:
    """With all that the expression looks at, from the examples on."""
    if (extraction := knowledge.extraction) is None:
        return knowledge
    below = graph.below([expression])
    for above, names in below.properties.items():
        for name in names:
            extraction.gathered.add(name, {(v.SUBPROPERTY_OF, above)})
    for _ in range(_ROUNDS + length(expression)):
        if not mend(extraction, knowledge.retyped().world.schema, expression, set(knowledge.examples), below.classes):
            break
    else:
        graph.sources.warn("a chain of links goes on further than it was followed")
    return knowledge.retyped()
