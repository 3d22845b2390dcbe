"""Subsumption that shows in the form of two expressions."""

from reasoning.model import expressions as e
from reasoning.model.structure import parts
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
        case e.ObjectUnionOf(operands), _:
            return any(subsumes(each, narrow, world) for each in operands)
        case e.Class(above), e.Class(below):
            return world.schema.classes.subsumes(above, below)
        case e.ObjectSomeValuesFrom(role, filler), e.ObjectSomeValuesFrom(other, inner):
            return _is_above(role, other, world) and subsumes(filler, inner, world)
        case e.ObjectHasValue(role, value), e.ObjectHasValue(other, own):
            return _is_above(role, other, world) and value == own
        case e.ObjectSomeValuesFrom(role, filler), e.ObjectHasValue(other, own) if own in world.facts.index:
            is_lasting = not any(
                isinstance(part, e.RestsOnAbsence | e.ObjectCardinality | e.DataCardinality) for part in parts(filler)
            )
            return _is_above(role, other, world) and is_lasting and bool(world.covered(filler, [own]))
    return False


def _is_above(role: e.ObjectPropertyExpression, other: e.ObjectPropertyExpression, world: World) -> bool:
    return type(role) is type(other) and world.schema.properties.subsumes(e.role_iri(role), e.role_iri(other))
