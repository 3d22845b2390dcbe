"""Where an exported query does not mean what its expression does."""

from dllearn.graph.sparql import WholeSource
from extractors.fragment.rules import Replace
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import parts


def rests_on_replacing(expression: e.ClassExpression, source: WholeSource) -> bool:
    """A replaced name is undone where the expression names it, but not where a query would have to follow it."""
    rules = [rule for rule in source.workspace.rules if isinstance(rule, Replace)]
    followed = set()
    for part in parts(expression) if rules else ():
        if isinstance(part, e.Class) and part != e.THING:
            followed.add(v.SUBCLASS_OF)
        elif isinstance(part, e.ObjectInverseOf):
            followed.add(part.property.iri)
        elif isinstance(part, e.ObjectQuantifier) and (part.filler != e.THING or isinstance(part, e.ObjectCardinality)):
            followed.add(e.role_iri(part.property))
    if followed and (known := source.whole or source.schema.fragment):
        followed = known.world.schema.properties.descendants(*followed)
    return any(rule.predicate in followed or (not rule.predicate and bool(followed)) for rule in rules)


def query_note(expression: e.ClassExpression, source: WholeSource) -> str | None:
    workspace, whole = source.workspace, source.whole
    if any(map(callable, workspace.rules)):
        return "the query cannot undo a rule written in Python"
    if len(workspace.sources) > 1 and not whole:
        return "the query needs all the sources in one store"
    if rests_on_replacing(expression, source):
        return "the query does not follow the names that a rule replaces"
    if workspace.plan.class_types_as_subclasses and not whole:
        return "the query does not read rdf:type between classes as rdfs:subClassOf"
    if workspace.inference != "owl":
        return None
    note = "the query applies the class and property hierarchies, but no other OWL inference"
    if not whole:
        return note
    meant, found = set(whole.world.instances(expression)), set(whole.hierarchy_world.instances(expression))
    wrong = f", and {len(found - meant)} others" if found - meant else ""
    return None if meant == found else f"{note}; it finds {len(found & meant)} of the {len(meant)} instances{wrong}"
