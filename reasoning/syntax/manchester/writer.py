"""Manchester syntax, out."""

import re
from collections.abc import Callable

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import ordered, ordered_facets, ordered_literals
from reasoning.model.terms import Literal
from reasoning.syntax.functional.writer import quote

#: How a writer spells an IRI: as a CURIE, say, or by its label.
Namer = Callable[[str], str]

KEYWORDS: dict[type, str] = {
    e.ObjectSomeValuesFrom: "some",
    e.DataSomeValuesFrom: "some",
    e.ObjectAllValuesFrom: "only",
    e.DataAllValuesFrom: "only",
    e.ObjectMinCardinality: "min",
    e.DataMinCardinality: "min",
    e.ObjectMaxCardinality: "max",
    e.DataMaxCardinality: "max",
    e.ObjectExactCardinality: "exactly",
    e.DataExactCardinality: "exactly",
}
_BARE = {v.INTEGER: r"-?[0-9]+", v.DECIMAL: r"-?[0-9]+\.[0-9]+", v.BOOLEAN: "true|false"}


def literal_text(literal: Literal, name: Namer) -> str:
    lexical, datatype, language = literal
    if datatype in _BARE and re.fullmatch(_BARE[datatype], lexical):
        return lexical
    return quote(lexical) + (f"@{language}" if language else "" if datatype == v.STRING else f"^^{name(datatype)}")


def manchester(
    expression: e.ClassExpression | e.DataRange,
    name: Namer,
    literal: Callable[[Literal, Namer], str] = literal_text,
    bound: Callable[[Literal, Namer], str] | None = None,
) -> str:
    """`bound` writes the value of a facet, if not as any other literal."""

    def role(prop: e.ObjectPropertyExpression | e.DataProperty) -> str:
        return f"inverse {name(prop.property.iri)}" if isinstance(prop, e.ObjectInverseOf) else name(prop.iri)

    def nested(part: e.ClassExpression | e.DataRange) -> str:
        atomic = isinstance(part, e.Class | e.Datatype | e.ObjectOneOf | e.DataOneOf | e.DatatypeRestriction)
        return write(part) if atomic else f"({write(part)})"

    def write(part: e.ClassExpression | e.DataRange) -> str:
        match part:
            case e.Class(iri) | e.Datatype(iri):
                return name(iri)
            case e.ObjectIntersectionOf() | e.DataIntersectionOf():
                return " and ".join(map(nested, ordered(part.operands)))
            case e.ObjectUnionOf() | e.DataUnionOf():
                return " or ".join(map(nested, ordered(part.operands)))
            case e.ObjectComplementOf() | e.DataComplementOf():
                return "not " + nested(part.operand)
            case e.ObjectOneOf(individuals):
                return "{" + ", ".join(sorted(map(name, sorted(individuals)))) + "}"
            case e.DataOneOf(literals):
                return "{" + ", ".join(literal(each, name) for each in ordered_literals(literals)) + "}"
            case e.DatatypeRestriction(datatype):
                facets = (f"{v.FACET_NAMES[f.facet]} {(bound or literal)(f.value, name)}" for f in ordered_facets(part))
                return f"{name(datatype.iri)}[{', '.join(facets)}]"
            case e.ObjectHasValue(prop, individual):
                return f"{role(prop)} value {name(individual)}"
            case e.DataHasValue():
                return f"{role(part.property)} value {literal(part.literal, name)}"
            case e.ObjectHasSelf(prop):
                return f"{role(prop)} Self"
        number = f" {part.cardinality}" if isinstance(part, e.ObjectCardinality | e.DataCardinality) else ""
        return f"{role(part.property)} {KEYWORDS[type(part)]}{number} {nested(part.filler)}"

    return write(expression)
