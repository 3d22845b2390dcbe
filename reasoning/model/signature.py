"""The entities that an axiom or an expression names."""

from dataclasses import fields, is_dataclass
from typing import Any, get_args

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal

_ENTITIES = frozenset(get_args(e.Entity))
#: Their bare names are IRIs of no particular kind. Everywhere else a bare name is an individual.
_NAMING = (
    a.Annotation,
    a.AnnotationAssertion,
    a.AnnotationPropertyDomain,
    a.AnnotationPropertyRange,
    e.FacetRestriction,
)
_FIELDS = {
    kind: tuple(
        field.name
        for field in fields(kind)
        if field.name not in ("annotations", "cardinality", "kind") and not (kind in _NAMING and field.type == "str")
    )
    for module in (a, e)
    for kind in vars(module).values()
    if isinstance(kind, type) and is_dataclass(kind) and kind is not a.Variable
}


def signature(whole: object, annotations: bool = False) -> set[e.Entity]:
    """With built-in names and the datatypes of literals. An axiom's own annotations count only on request."""
    found: set[Any] = set()
    pending: list[Any] = [whole]
    while pending:
        part = pending.pop()
        kind = type(part)
        if kind in _ENTITIES:
            found.add(part)
        elif kind is frozenset or kind is tuple or kind is list:
            pending += part
        elif kind is Literal:
            found.add(e.Datatype(part.datatype))
        elif kind is str:
            if not part.startswith("_:"):
                found.add(e.NamedIndividual(part))
        elif kind in _FIELDS:
            if kind in _NAMING or kind is a.Atom:
                pending += [each for name in _FIELDS[kind] if type(each := getattr(part, name)) is not str]
            else:
                for name in _FIELDS[kind]:
                    pending.append(getattr(part, name))
            if annotations:
                pending += getattr(part, "annotations", ())
    return found


def needs_declaration(entity: e.Entity) -> bool:
    return not v.is_built_in(entity.iri) or (isinstance(entity, e.Datatype) and entity.iri not in v.OWL_DATATYPES)


def entity_order(entity: e.Entity) -> tuple[str, str]:
    return type(entity).__name__, entity.iri
