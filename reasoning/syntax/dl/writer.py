"""Description logic notation, out."""

from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.syntax.manchester.writer import KEYWORDS, Namer, literal_text, manchester

_SYMBOLS = {"some": "∃", "only": "∀", "min": "≥", "max": "≤", "exactly": "="}


def dl(expression: e.ClassExpression, name: Namer) -> str:
    def role(prop: e.ObjectPropertyExpression | e.DataProperty) -> str:
        return f"{name(prop.property.iri)}⁻" if isinstance(prop, e.ObjectInverseOf) else name(prop.iri)

    def nested(part: e.ClassExpression | e.DataRange) -> str:
        joined = isinstance(part, e.Junction | e.DataIntersectionOf | e.DataUnionOf)
        return f"({write(part)})" if joined else write(part)

    def write(part: e.ClassExpression | e.DataRange) -> str:
        match part:
            case e.Class(iri):
                return "⊤" if part == e.THING else "⊥" if part == e.NOTHING else name(iri)
            case e.ObjectIntersectionOf() | e.DataIntersectionOf():
                return " ⊓ ".join(map(nested, ordered(part.operands)))
            case e.ObjectUnionOf() | e.DataUnionOf():
                return " ⊔ ".join(map(nested, ordered(part.operands)))
            case e.ObjectComplementOf() | e.DataComplementOf():
                return "¬" + nested(part.operand)
            case e.Datatype() | e.DatatypeRestriction() | e.ObjectOneOf() | e.DataOneOf():
                return manchester(part, name)
            case e.ObjectHasValue(prop, individual):
                return f"∃{role(prop)}.{{{name(individual)}}}"
            case e.DataHasValue():
                return f"∃{role(part.property)}.{{{literal_text(part.literal, name)}}}"
            case e.ObjectHasSelf(prop):
                return f"∃{role(prop)}.Self"
        number = f"{part.cardinality} " if isinstance(part, e.ObjectCardinality | e.DataCardinality) else ""
        return f"{_SYMBOLS[KEYWORDS[type(part)]]}{number}{role(part.property)}.{nested(part.filler)}"

    return write(expression)
