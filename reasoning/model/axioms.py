"""The axioms of OWL 2. Fields stand in the order of the functional syntax."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from reasoning.model.expressions import (
    AnnotationProperty,
    Class,
    ClassExpression,
    DataProperty,
    DataRange,
    Datatype,
    Entity,
    ObjectInverseOf,
    ObjectPropertyExpression,
    role_iri,
)
from reasoning.model.terms import Literal, Term


@dataclass(frozen=True, slots=True)
class Annotation:
    property: AnnotationProperty
    value: Term
    annotations: frozenset[Annotation] = field(default=frozenset(), kw_only=True)


@dataclass(frozen=True, slots=True)
class ObjectPropertyChain:
    properties: tuple[ObjectPropertyExpression, ...]


@dataclass(frozen=True, slots=True)
class Axiom:
    annotations: frozenset[Annotation] = field(default=frozenset(), kw_only=True)


@dataclass(frozen=True, slots=True)
class Declaration(Axiom):
    entity: Entity


@dataclass(frozen=True, slots=True)
class SubClassOf(Axiom):
    sub: ClassExpression
    sup: ClassExpression


@dataclass(frozen=True, slots=True)
class EquivalentClasses(Axiom):
    operands: frozenset[ClassExpression]


@dataclass(frozen=True, slots=True)
class DisjointClasses(Axiom):
    operands: frozenset[ClassExpression]


@dataclass(frozen=True, slots=True)
class DisjointUnion(Axiom):
    union: Class
    operands: frozenset[ClassExpression]


@dataclass(frozen=True, slots=True)
class SubObjectPropertyOf(Axiom):
    sub: ObjectPropertyExpression | ObjectPropertyChain
    sup: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class EquivalentObjectProperties(Axiom):
    operands: frozenset[ObjectPropertyExpression]


@dataclass(frozen=True, slots=True)
class DisjointObjectProperties(Axiom):
    operands: frozenset[ObjectPropertyExpression]


@dataclass(frozen=True, slots=True)
class InverseObjectProperties(Axiom):
    first: ObjectPropertyExpression
    second: ObjectPropertyExpression

    def __post_init__(self) -> None:
        """Either order says the same, so it is one axiom."""
        first, second = sorted(
            (self.first, self.second), key=lambda each: (type(each) is ObjectInverseOf, role_iri(each))
        )
        object.__setattr__(self, "first", first)
        object.__setattr__(self, "second", second)


@dataclass(frozen=True, slots=True)
class ObjectPropertyDomain(Axiom):
    property: ObjectPropertyExpression
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectPropertyRange(Axiom):
    property: ObjectPropertyExpression
    range: ClassExpression


@dataclass(frozen=True, slots=True)
class FunctionalObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class InverseFunctionalObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class ReflexiveObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class IrreflexiveObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class SymmetricObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class AsymmetricObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class TransitiveObjectProperty(Axiom):
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class SubDataPropertyOf(Axiom):
    sub: DataProperty
    sup: DataProperty


@dataclass(frozen=True, slots=True)
class EquivalentDataProperties(Axiom):
    operands: frozenset[DataProperty]


@dataclass(frozen=True, slots=True)
class DisjointDataProperties(Axiom):
    operands: frozenset[DataProperty]


@dataclass(frozen=True, slots=True)
class DataPropertyDomain(Axiom):
    property: DataProperty
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class DataPropertyRange(Axiom):
    property: DataProperty
    range: DataRange


@dataclass(frozen=True, slots=True)
class FunctionalDataProperty(Axiom):
    property: DataProperty


@dataclass(frozen=True, slots=True)
class DatatypeDefinition(Axiom):
    datatype: Datatype
    range: DataRange


@dataclass(frozen=True, slots=True)
class HasKey(Axiom):
    keyed: ClassExpression
    object_properties: frozenset[ObjectPropertyExpression]
    data_properties: frozenset[DataProperty]


@dataclass(frozen=True, slots=True)
class SameIndividual(Axiom):
    individuals: frozenset[str]


@dataclass(frozen=True, slots=True)
class DifferentIndividuals(Axiom):
    individuals: frozenset[str]


@dataclass(frozen=True, slots=True)
class ClassAssertion(Axiom):
    expression: ClassExpression
    individual: str


@dataclass(frozen=True, slots=True)
class ObjectPropertyAssertion(Axiom):
    property: ObjectPropertyExpression
    source: str
    target: str


@dataclass(frozen=True, slots=True)
class NegativeObjectPropertyAssertion(Axiom):
    property: ObjectPropertyExpression
    source: str
    target: str


@dataclass(frozen=True, slots=True)
class DataPropertyAssertion(Axiom):
    property: DataProperty
    source: str
    target: Literal


@dataclass(frozen=True, slots=True)
class NegativeDataPropertyAssertion(Axiom):
    property: DataProperty
    source: str
    target: Literal


@dataclass(frozen=True, slots=True)
class AnnotationAssertion(Axiom):
    property: AnnotationProperty
    subject: str
    value: Term


@dataclass(frozen=True, slots=True)
class SubAnnotationPropertyOf(Axiom):
    sub: AnnotationProperty
    sup: AnnotationProperty


@dataclass(frozen=True, slots=True)
class AnnotationPropertyDomain(Axiom):
    property: AnnotationProperty
    domain: str


@dataclass(frozen=True, slots=True)
class AnnotationPropertyRange(Axiom):
    property: AnnotationProperty
    range: str


@dataclass(frozen=True, slots=True)
class Variable:
    iri: str


@dataclass(frozen=True, slots=True)
class Atom:
    """Of a SWRL rule. `kind` is its name in the functional syntax; that of a built-in has an IRI as its predicate."""

    kind: str
    predicate: ClassExpression | DataRange | ObjectPropertyExpression | DataProperty | str | None
    arguments: tuple[Variable | Term, ...]


@dataclass(frozen=True, slots=True)
class DLSafeRule(Axiom):
    """No part of OWL 2, but found in many ontologies. It is kept and written, never applied."""

    body: frozenset[Atom]
    head: frozenset[Atom]


Assertion = (
    ClassAssertion
    | ObjectPropertyAssertion
    | DataPropertyAssertion
    | NegativeObjectPropertyAssertion
    | NegativeDataPropertyAssertion
    | SameIndividual
    | DifferentIndividuals
)
_NOT_LOGICAL = frozenset(
    {Declaration, AnnotationAssertion, SubAnnotationPropertyOf, AnnotationPropertyDomain, AnnotationPropertyRange}
)


def is_logical(axiom: Axiom) -> bool:
    return type(axiom) not in _NOT_LOGICAL


def unannotated(axiom: Axiom) -> Axiom:
    return replace(axiom, annotations=frozenset()) if axiom.annotations else axiom
