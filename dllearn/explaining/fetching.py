"""What has to be known of a few named things, fetched whatever the source."""

from dataclasses import replace

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sparql import WholeSource
from dllearn.problem.problem import check_known
from dllearn.task.draft import Place
from extractors.fragment.extractor import Extraction
from extractors.fragment.mending import mend
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length

#: Each round can bring subproperties or chains that the last did not know to follow.
_ROUNDS = 8


def own_triples(names: list[str], source: WholeSource) -> Knowledge:
    """Raises InputError for a name that the source does not know."""
    workspace = source.workspace
    if source.whole:
        knowledge = source.whole
    else:
        extraction = Extraction(workspace.source, replace(workspace.plan, depth=1, close_after_recursion=False))
        knowledge = source.schema.fragment = Knowledge(workspace, extraction.run(names).graph, names, extraction)
    check_known(dict.fromkeys(names, Place()), knowledge)
    return knowledge


def completed(knowledge: Knowledge, expression: e.ClassExpression, source: WholeSource) -> Knowledge:
    """With all that the expression looks at, from the examples on."""
    if (extraction := knowledge.extraction) is None:
        return knowledge
    source.schema.dialect([expression])
    for above, below in source.schema.subproperties.items():
        for name in below:
            extraction.gathered.add(name, {(v.SUBPROPERTY_OF, above)})
    for _ in range(_ROUNDS + length(expression)):
        knowledge = source.schema.fragment = knowledge.retyped()
        if not mend(extraction, knowledge.world.schema, expression, knowledge.examples, source.schema.subclasses):
            break
    else:
        source.workspace.warn("a chain of links goes on further than it was followed")
    return knowledge.retyped()
