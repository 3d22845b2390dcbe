"""Subsumption that shows in the form of two expressions."""

from reasoning.model import expressions as e
from reasoning.model.ranges import values_of
from reasoning.model.structure import parts
from reasoning.model.value_sets import each_value, is_value_set
from reasoning.world.world import World


def subsumes(wide: e.ClassExpression, narrow: e.ClassExpression, world: World) -> bool:
    """True only where all instances of `narrow` are instances of `wide`, whatever facts the world lacks."""
    match wide, narrow:
        case _ if wide in (narrow, e.THING):
            return True
        case e.ObjectIntersectionOf(operands), _:
            return all(subsumes(each, narrow, world) for each in operands)
        case _, e.ObjectUnionOf(operands):
            return all(subsumes(wide, each, world) for each in operands)
        case _, e.ObjectIntersectionOf(operands):
            return any(subsumes(wide, each, world) for each in operands)
        case e.ObjectUnionOf(), _ if is_value_set(narrow):
            return all(subsumes(wide, each, world) for each in each_value(narrow))
        case e.ObjectUnionOf(operands), _:
            return any(subsumes(each, narrow, world) for each in operands)
        case e.Class(above), e.Class(below):
            return world.schema.classes.subsumes(above, below)
        case e.ObjectOneOf(names), _:
            return isinstance(narrow, e.ObjectOneOf) and narrow.individuals <= names
        case e.ObjectHasValue(role, value), e.ObjectHasValue(other) | e.ObjectSomeValuesFrom(other):
            return _is_above(role, other, world) and e.listed_values(narrow) == {value}
        case e.ObjectSomeValuesFrom(role, filler), e.ObjectHasValue(other, own):
            return _is_above(role, other, world) and _holds_of_all(filler, frozenset({own}), world)
        case e.ObjectSomeValuesFrom(role, filler), e.ObjectSomeValuesFrom(other, e.ObjectOneOf(names)):
            return _is_above(role, other, world) and _holds_of_all(filler, names, world)
        case e.ObjectSomeValuesFrom(role, filler), e.ObjectSomeValuesFrom(other, inner):
            return _is_above(role, other, world) and subsumes(filler, inner, world)
        case e.DataHasValue(prop) | e.DataSomeValuesFrom(prop), e.DataHasValue(same) | e.DataSomeValuesFrom(same):
            literals = e.listed_values(narrow)
            return prop == same and bool(literals) and values_of(literals) <= values_of(e.listed_values(wide))
    return False


def _holds_of_all(filler: e.ClassExpression, names: frozenset[str], world: World) -> bool:
    if subsumes(filler, e.ObjectOneOf(names), world):
        return True
    is_lasting = not any(
        isinstance(part, e.RestsOnAbsence | e.ObjectCardinality | e.DataCardinality) for part in parts(filler)
    )
    return (
        is_lasting
        and all(name in world.facts.index for name in names)
        and world.covered(filler, sorted(names)) == names
    )


def _is_above(role: e.ObjectPropertyExpression, other: e.ObjectPropertyExpression, world: World) -> bool:
    return type(role) is type(other) and world.schema.properties.subsumes(e.role_iri(role), e.role_iri(other))
