"""Entities, property expressions, data ranges and class expressions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from reasoning.model.terms import Literal
from reasoning.model.vocabulary import OWL, RDFS


@dataclass(frozen=True, slots=True)
class Class:
    iri: str


@dataclass(frozen=True, slots=True)
class Datatype:
    iri: str


@dataclass(frozen=True, slots=True)
class ObjectProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class DataProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class AnnotationProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class NamedIndividual:
    """An individual as an entity, for declarations and signatures. Elsewhere an individual is its name."""

    iri: str


@dataclass(frozen=True, slots=True)
class ObjectInverseOf:
    property: ObjectProperty


@dataclass(frozen=True, slots=True)
class DataIntersectionOf:
    operands: frozenset[DataRange]


@dataclass(frozen=True, slots=True)
class DataUnionOf:
    operands: frozenset[DataRange]


@dataclass(frozen=True, slots=True)
class DataComplementOf:
    operand: DataRange


@dataclass(frozen=True, slots=True)
class DataOneOf:
    literals: frozenset[Literal]


@dataclass(frozen=True, slots=True)
class FacetRestriction:
    facet: str
    value: Literal


@dataclass(frozen=True, slots=True)
class DatatypeRestriction:
    datatype: Datatype
    facets: frozenset[FacetRestriction]


@dataclass(frozen=True, slots=True)
class ObjectIntersectionOf:
    operands: frozenset[ClassExpression]


@dataclass(frozen=True, slots=True)
class ObjectUnionOf:
    operands: frozenset[ClassExpression]


@dataclass(frozen=True, slots=True)
class ObjectComplementOf:
    operand: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectOneOf:
    individuals: frozenset[str]


@dataclass(frozen=True, slots=True)
class ObjectSomeValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectAllValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectHasValue:
    property: ObjectPropertyExpression
    individual: str


@dataclass(frozen=True, slots=True)
class ObjectHasSelf:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class ObjectMinCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectMaxCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectExactCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class DataSomeValuesFrom:
    """Over one property: OWL 2 has no data range of a higher arity."""

    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataAllValuesFrom:
    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataHasValue:
    property: DataProperty
    literal: Literal


@dataclass(frozen=True, slots=True)
class DataMinCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataMaxCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataExactCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange


Entity = Class | Datatype | ObjectProperty | DataProperty | AnnotationProperty | NamedIndividual
ObjectPropertyExpression = ObjectProperty | ObjectInverseOf
DataRange = Datatype | DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf | DatatypeRestriction
Junction = ObjectIntersectionOf | ObjectUnionOf
ObjectCardinality = ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality
DataCardinality = DataMinCardinality | DataMaxCardinality | DataExactCardinality
#: The restrictions that have a class expression as their filler, and those that have a data range.
ObjectQuantifier = ObjectSomeValuesFrom | ObjectAllValuesFrom | ObjectCardinality
DataQuantifier = DataSomeValuesFrom | DataAllValuesFrom | DataCardinality
#: What may hold only because a fact is missing.
RestsOnAbsence = ObjectComplementOf | ObjectAllValuesFrom | DataAllValuesFrom | ObjectMaxCardinality
ClassExpression = (
    Class
    | Junction
    | ObjectComplementOf
    | ObjectOneOf
    | ObjectQuantifier
    | ObjectHasValue
    | ObjectHasSelf
    | DataQuantifier
    | DataHasValue
)

THING = Class(OWL + "Thing")
NOTHING = Class(OWL + "Nothing")
ANY_LITERAL = Datatype(RDFS + "Literal")


def inverse(role: ObjectPropertyExpression) -> ObjectPropertyExpression:
    return role.property if isinstance(role, ObjectInverseOf) else ObjectInverseOf(role)


def role_iri(role: ObjectPropertyExpression) -> str:
    return role.property.iri if isinstance(role, ObjectInverseOf) else role.iri


def property_iri(prop: ObjectPropertyExpression | DataProperty) -> str:
    return prop.iri if isinstance(prop, DataProperty) else role_iri(prop)


def _junction(
    kind: type[Junction], operands: Iterable[ClassExpression], neutral: Class, absorbing: Class
) -> ClassExpression:
    flat: set[ClassExpression] = set()
    for operand in operands:
        if isinstance(operand, kind):
            flat |= operand.operands
        else:
            flat.add(operand)
    flat.discard(neutral)
    if absorbing in flat:
        return absorbing
    return kind(frozenset(flat)) if len(flat) > 1 else next(iter(flat), neutral)


def conjunction(*operands: ClassExpression) -> ClassExpression:
    """The intersection, flattened and without owl:Thing."""
    return _junction(ObjectIntersectionOf, operands, THING, NOTHING)


def disjunction(*operands: ClassExpression) -> ClassExpression:
    """The union, flattened and without owl:Nothing."""
    return _junction(ObjectUnionOf, operands, NOTHING, THING)


def negation(operand: ClassExpression) -> ClassExpression:
    if isinstance(operand, ObjectComplementOf):
        return operand.operand
    return NOTHING if operand == THING else THING if operand == NOTHING else ObjectComplementOf(operand)


def refilled(restriction: ObjectQuantifier, filler: ClassExpression) -> ObjectQuantifier:
    if isinstance(restriction, ObjectSomeValuesFrom | ObjectAllValuesFrom):
        return type(restriction)(restriction.property, filler)
    return type(restriction)(restriction.cardinality, restriction.property, filler)


def conjuncts(expression: ClassExpression) -> frozenset[ClassExpression]:
    return expression.operands if isinstance(expression, ObjectIntersectionOf) else frozenset({expression})


def with_value_among(
    prop: ObjectPropertyExpression | DataProperty, values: Iterable[str] | Iterable[Literal]
) -> ClassExpression:
    """`r value a` for one value, and the value set `r some {a, b}` for more."""
    listed: frozenset[Any] = frozenset(values)
    if not listed:
        return NOTHING
    if isinstance(prop, DataProperty):
        return DataSomeValuesFrom(prop, DataOneOf(listed)) if len(listed) > 1 else DataHasValue(prop, *listed)
    return ObjectSomeValuesFrom(prop, ObjectOneOf(listed)) if len(listed) > 1 else ObjectHasValue(prop, *listed)


def listed_values(expression: object) -> frozenset[Any]:
    """The individuals or literals of what `with_value_among` makes; of anything else, none."""
    match expression:
        case ObjectHasValue(_, value) | DataHasValue(_, value):
            return frozenset({value})
        case ObjectSomeValuesFrom(_, ObjectOneOf(values)) | DataSomeValuesFrom(_, DataOneOf(values)):
            return values
    return frozenset()
