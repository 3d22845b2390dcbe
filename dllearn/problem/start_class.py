"""The start class of a task: read, checked, and with what it needs fetched."""

from dllearn.graph.knowledge import Knowledge
from extractors.fragment.mending import mend
from reasoning.model import expressions as e
from reasoning.model.names import NameSet
from reasoning.model.structure import names_in, parts
from reasoning.model.terms import is_writable
from reasoning.syntax.manchester.reader import parse_manchester


def _parsed(knowledge: Knowledge) -> e.ClassExpression:
    workspace, known = knowledge.workspace, knowledge.typed.ontology.classes_and_properties()
    text, data_properties = workspace.task.learner.start_class, knowledge.typed.ontology.data_properties
    with workspace.draft.place("learner", "start_class").blamed():
        return (
            parse_manchester(text, lambda name: workspace.terms.resolve(name, known), data_properties)
            if text
            else e.THING
        )


def with_start_class(knowledge: Knowledge) -> Knowledge:
    """A start class may look further than the fragment reaches, or against the direction of its links."""
    if knowledge.extraction is None or (start := _parsed(knowledge)) == e.THING:
        return knowledge
    coverage = knowledge.extraction.coverage
    before = len(coverage.typed), len(coverage.expanded)
    grown = mend(knowledge.extraction, knowledge.world.schema, start, knowledge.examples, {})
    return knowledge.retyped() if grown or before != (len(coverage.typed), len(coverage.expanded)) else knowledge


def start_class(knowledge: Knowledge, positives: list[str], ignored: NameSet) -> e.ClassExpression:
    workspace, world, start = knowledge.workspace, knowledge.world, _parsed(knowledge)
    place, shorten = workspace.draft.place("learner", "start_class"), workspace.prefixes.shorten
    if clash := sorted(name for name in names_in(start) if name in ignored or not is_writable(name)):
        fault = "ignored" if clash[0] in ignored else "no IRI"
        raise place.error(f"the start class names {shorten(clash[0])}, which is {fault}")
    for part in parts(start):
        if isinstance(part, e.ObjectCardinality) and (prop := e.role_iri(part.property)) in world.schema.non_simple:
            raise place.error(f"OWL 2 DL forbids counting over {shorten(prop)}, which is transitive or has a chain")
    outside = [name for name, fits in zip(positives, world.covers(start, positives), strict=True) if not fits]
    known = world.ontology.classes_and_properties() | world.ontology.individuals
    unknown = sorted(names_in(start) - known - {e.THING.iri, e.NOTHING.iri})
    hint = f" Nothing is known of {shorten(unknown[0])}." if unknown else ""
    if outside == positives:
        raise place.error(
            f"no positive example is an instance of the start class {workspace.task.learner.start_class}.{hint}"
        )
    if outside:
        more = f" and {len(outside) - 1} more" if outside[1:] else ""
        workspace.warn(f"no answer can cover {shorten(outside[0])}{more}, being outside the start class.{hint}")
    return start
