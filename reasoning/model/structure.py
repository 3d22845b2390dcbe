"""Walking and measuring expressions and axioms."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache, lru_cache
from typing import Any, TypeVar, cast, get_args

from reasoning.model import expressions as e
from reasoning.model.literals import is_ordered, value_of
from reasoning.model.terms import Literal

T = TypeVar("T")


#: By constructor: its length, without that of its operands and of an `inverse`.
_OWN_LENGTH: dict[type, int] = {
    **dict.fromkeys((e.ObjectSomeValuesFrom, e.ObjectAllValuesFrom, e.ObjectHasSelf), 2),
    **dict.fromkeys((e.ObjectHasValue, e.DataHasValue, e.DataSomeValuesFrom, e.DataAllValuesFrom), 3),
    **dict.fromkeys(get_args(e.ObjectCardinality), 3),
    **dict.fromkeys(get_args(e.DataCardinality), 4),
}
_QUANTIFIERS = frozenset(get_args(e.ObjectQuantifier))


def length(expression: e.ClassExpression) -> int:
    """The number of names, quantifiers, numbers and connectives. The values in a set count as if joined by `or`, and
    any other data range as one name.
    """
    part: Any = expression  # The search calls this so often that `match` would be felt.
    kind = type(part)
    if kind is e.Class:
        return 1
    if kind in _QUANTIFIERS:
        return _OWN_LENGTH[kind] + (type(part.property) is e.ObjectInverseOf) + length(part.filler)
    if kind is e.ObjectIntersectionOf or kind is e.ObjectUnionOf:
        return len(part.operands) - 1 + sum(map(length, part.operands))
    if kind is e.ObjectComplementOf:
        return 1 + length(part.operand)
    if kind is e.ObjectOneOf:
        return max(1, 2 * len(part.individuals) - 1)
    if type(getattr(part, "filler", None)) is e.DataOneOf:
        return _OWN_LENGTH[kind] + 2 * max(0, len(part.filler.literals) - 1)
    return _OWN_LENGTH[kind] + (type(part.property) is e.ObjectInverseOf)


def role_length(role: e.ObjectPropertyExpression) -> int:
    return 2 if isinstance(role, e.ObjectInverseOf) else 1


def parts(whole: object) -> Iterator[object]:
    """The object and everything in it, down to entities, individuals and literals, in no fixed order."""
    pending = [whole]
    while pending:
        part: Any = pending.pop()
        if (names := _inner_fields(part.__class__)) is None:
            pending.extend(part)
            continue
        yield part
        for name in names:
            pending.append(getattr(part, name))


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()


@cache
def _inner_fields(kind: Any) -> tuple[str, ...] | None:
    """None for a mere collection."""
    if issubclass(kind, frozenset | tuple) and not issubclass(kind, Literal):
        return None
    return () if issubclass(kind, e.Entity) else _fields(kind)


def rebuilt(whole: T, change: Callable[[object], object]) -> T:
    """A copy in which each entity, individual and literal has been put through `change`."""
    built: Any = whole
    if isinstance(whole, frozenset | tuple) and not isinstance(whole, Literal):
        built = type(whole)(rebuilt(part, change) for part in whole)
    elif is_dataclass(built) and not isinstance(built, e.Entity | type):
        built = replace(built, **{field.name: rebuilt(getattr(built, field.name), change) for field in fields(built)})
    else:
        built = change(whole)
    return cast(T, built)


def renamed(part: Any, names: Mapping[str, str]) -> Any:
    """An entity, an individual or a literal under its new name, if it has one. A literal's is that of its datatype."""
    if isinstance(part, Literal):
        return part._replace(datatype=names.get(part.datatype, part.datatype))
    if isinstance(part, e.Entity):
        return type(part)(names.get(part.iri, part.iri))
    return names.get(part, part) if isinstance(part, str) else part


def properties_in(expression: e.ClassExpression) -> set[str]:
    return {part.iri for part in parts(expression) if isinstance(part, e.ObjectProperty | e.DataProperty)}


def rests_on_absence(expression: e.ClassExpression) -> bool:
    """Whether some part of it may hold only because a fact is missing."""
    bounded = e.DataMaxCardinality | e.ObjectExactCardinality | e.DataExactCardinality
    return any(isinstance(each, e.RestsOnAbsence | bounded) for each in parts(expression))


def individuals_in(expression: e.ClassExpression) -> set[str]:
    found: set[str] = set()
    for part in parts(expression):
        if isinstance(part, e.ObjectHasValue):
            found.add(part.individual)
        elif isinstance(part, e.ObjectOneOf):
            found |= part.individuals
    return found


def names_in(expression: e.ClassExpression) -> set[str]:
    """The IRIs of the classes, properties and individuals that an expression names."""
    entities = {part.iri for part in parts(expression) if isinstance(part, e.Class | e.ObjectProperty | e.DataProperty)}
    return entities | individuals_in(expression)


_FIRST = {e.Class: "0", e.ObjectComplementOf: "7", e.ObjectUnionOf: "8", e.ObjectIntersectionOf: "8"}


@lru_cache(maxsize=1 << 16)
def order(part: object) -> str:
    """A sort key that is the same in every run. Named classes come first, as people write them."""
    if isinstance(part, frozenset):
        return "(" + " ".join(sorted(map(order, part))) + ")"
    if isinstance(part, tuple):
        return "(" + " ".join(map(order, part)) + ")"
    if names := _fields(cast(Any, type(part))):
        inner = " ".join([order(getattr(part, name)) for name in names])
        return f"{_FIRST.get(type(part), '5')}({inner}){type(part).__name__}"
    return str(part)


def ordered(members: Iterable[T]) -> list[T]:
    return sorted(members, key=order)


def ordered_literals(literals: Iterable[Literal]) -> list[Literal]:
    """Numbers and dates by value, so that 9 comes before 10; and then the others."""

    def rank(literal: Literal) -> tuple[object, ...]:
        value = value_of(literal)
        return (0, *value, literal) if value and is_ordered(value.kind) else (1, literal)

    return sorted(literals, key=rank)


def fields_in_order(part: Any) -> tuple[str, ...]:
    """As the syntaxes have them, with the annotations first."""
    return _fields_in_order(part.__class__)


@cache
def _fields_in_order(kind: Any) -> tuple[str, ...]:
    return tuple(sorted((field.name for field in fields(kind)), key=lambda name: name != "annotations"))


def is_lone(part: object) -> bool:
    """Whether it has one member where the grammars want two, so that a writer has to repeat it."""
    members = getattr(part, "operands", None) or getattr(part, "individuals", ())
    return len(members) == 1 and not isinstance(part, e.ObjectOneOf)


def ordered_facets(restriction: e.DatatypeRestriction) -> list[e.FacetRestriction]:
    """Lower bounds before upper bounds."""
    return sorted(restriction.facets, key=lambda facet: ("#min" not in facet.facet, order(facet)))
