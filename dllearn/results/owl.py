"""Answers as an ontology, each axiom annotated with its scores."""

from collections.abc import Iterable
from pathlib import Path

from extractors.files.serializing import is_valid_iri, serialize
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import document_of
from reasoning.model.ontology import Ontology
from reasoning.model.structure import parts, rests_on_absence
from reasoning.model.terms import Literal
from reasoning.profile import conforming

CLOSED_WORLD = (
    "an OWL reasoner does not take missing facts for false, nor different names for different things, "
    "so it may find fewer members than are listed here"
)


def closed_world_note(expression: e.ClassExpression) -> str | None:
    """Why the expression as OWL may not mean what was counted."""
    counts = any(isinstance(each, e.ObjectMinCardinality) and each.cardinality > 1 for each in parts(expression))
    return CLOSED_WORLD if counts or rests_on_absence(expression) else None


def scored(**scores: float | bool | str) -> frozenset[a.Annotation]:
    """Annotations in dllearn's own namespace; `comment` is that of RDFS."""

    def literal(value: float | bool | str) -> Literal:
        if isinstance(value, bool):
            return Literal(str(value).lower(), v.BOOLEAN)
        if isinstance(value, float):
            return Literal(f"{value:.4f}", v.DECIMAL)
        return Literal(str(value), v.INTEGER if isinstance(value, int) else v.STRING)

    return frozenset(
        a.Annotation(e.AnnotationProperty((v.RDFS if name == "comment" else v.DLLEARN) + name), literal(value))
        for name, value in scores.items()
    )


def stand_alone(axioms: Iterable[a.Axiom], labels: dict[str, str], path: Path) -> bytes:
    """With declarations and labels. Datatypes stay as the data has them, or the axioms would fit nothing."""
    ontology = Ontology(set(axioms), annotations=[(name, v.LABEL, Literal(label)) for name, label in labels.items()])
    return serialize(document_of(conforming(ontology, is_valid_iri, keep_datatypes=True).axioms, {}), path)


def defining_ontology(
    name: str, expression: e.ClassExpression, comment: str, labels: dict[str, str], path: Path
) -> bytes:
    comment += f". Note: {note}." if (note := closed_world_note(expression)) else ""
    axiom = a.EquivalentClasses(frozenset({e.Class(name), expression}), annotations=scored(comment=comment))
    return stand_alone([axiom] if expression != e.Class(name) else [], labels, path)
