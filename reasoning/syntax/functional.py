"""OWL functional syntax, out, with full IRIs."""

from dataclasses import fields, is_dataclass

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.structure import ordered, ordered_facets
from reasoning.model.terms import Literal, is_blank
from reasoning.model.vocabulary import STRING


def quote(text: str) -> str:
    """A quoted string as functional and Manchester syntax have it."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def functional(part: object) -> str:
    """An axiom, an expression or any part of one. The model's fields stand in the syntax's order."""
    match part:
        case Literal(lexical, datatype, language):
            return quote(lexical) + (f"@{language}" if language else "" if datatype == STRING else f"^^<{datatype}>")
        case str():
            return part if is_blank(part) else f"<{part}>"
        case int():
            return str(part)
        case frozenset():
            return " ".join(map(functional, ordered(part)))
        case tuple():
            return " ".join(map(functional, part))
        case e.FacetRestriction(facet, value):
            return f"<{facet}> {functional(value)}"
        case e.DatatypeRestriction(datatype):
            return f"DatatypeRestriction({functional((datatype, *ordered_facets(part)))})"
        case a.Declaration(entity):
            return _call("Declaration", functional(part.annotations), _call(type(entity).__name__, f"<{entity.iri}>"))
        case a.Variable(iri):
            return f"Variable(<{iri}>)"
        case a.Atom(kind, predicate, arguments):
            return _call(kind, "" if predicate is None else functional(predicate), functional(arguments))
        case a.DLSafeRule(body, head):
            return _call(
                "DLSafeRule", functional(part.annotations), f"Body({functional(body)}) Head({functional(head)})"
            )
        case a.HasKey(keyed, roles, data):
            keys = f"({functional(roles)}) ({functional(data)})"
            return _call("HasKey", functional(part.annotations), functional(keyed), keys)
    if isinstance(part, e.Entity):
        return f"<{part.iri}>"
    assert is_dataclass(part), part
    names = sorted((field.name for field in fields(part)), key=lambda name: name != "annotations")
    return _call(type(part).__name__, *(functional(getattr(part, name)) for name in names))


def _call(name: str, *arguments: str) -> str:
    return f"{name}({' '.join(filter(None, arguments))})"
