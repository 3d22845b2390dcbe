"""Locality, modules and atoms, written as they are defined."""

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import signature

EMPTY, FULL = "empty", "full"
_FLIPPED = {EMPTY: FULL, FULL: EMPTY, None: None}


def _all(values):
    values = list(values)
    return EMPTY if EMPTY in values else FULL if set(values) == {FULL} else None


def _any(values):
    return _FLIPPED[_all(_FLIPPED[each] for each in values)]


def value(part, names, outside):
    """What it comes to when every name that is not among `names` is `outside`."""

    def of(each):
        return value(each, names, outside)

    def at_least(number):
        return _all([of(part.property), of(part.filler)]) if number else FULL

    match part:
        case e.Class() | e.ObjectProperty() | e.DataProperty():
            return FULL if part == e.THING else EMPTY if part == e.NOTHING else None if part in names else outside
        case e.ObjectInverseOf() | e.ObjectHasValue() | e.ObjectHasSelf() | e.DataHasValue():
            return of(part.property)
        case e.ObjectIntersectionOf(operands) | a.ObjectPropertyChain(operands):
            return _all(map(of, operands))
        case e.ObjectUnionOf(operands):
            return _any(map(of, operands))
        case e.ObjectComplementOf(operand):
            return _FLIPPED[of(operand)]
        case e.ObjectSomeValuesFrom():
            return at_least(1)
        case e.ObjectAllValuesFrom(role, filler):
            return _any([_FLIPPED[of(role)], of(filler)])
        case e.ObjectMinCardinality(number):
            return at_least(number)
        case e.ObjectMaxCardinality(number):
            return _FLIPPED[at_least(number + 1)]
        case e.ObjectExactCardinality(number):
            return _all([at_least(number), _FLIPPED[at_least(number + 1)]])
    return None


def is_local(axiom, names, outside):
    def of(each):
        return value(each, names, outside)

    def same(*operands):
        return set(map(of, operands)) in ({EMPTY}, {FULL})

    def apart(operands):
        return sum(of(each) != EMPTY for each in operands) <= 1

    match axiom:
        case (
            a.SubClassOf(sub, sup)
            | a.SubObjectPropertyOf(sub, sup)
            | a.ObjectPropertyDomain(sub, sup)
            | a.ObjectPropertyRange(sub, sup)
        ):
            return of(sub) == EMPTY or of(sup) == FULL
        case a.EquivalentClasses(operands):
            return same(*operands)
        case a.InverseObjectProperties(first, second):
            return same(first, second)
        case a.DisjointClasses(operands):
            return apart(operands)
        case a.DisjointUnion(union, operands):
            return same(union, e.ObjectUnionOf(operands)) and apart(operands)
        case a.TransitiveObjectProperty(role):
            return of(role) is not None
        case a.ClassAssertion(part) | a.ObjectPropertyAssertion(part):
            return of(part) == FULL
    return of(axiom.property) == EMPTY


def module(axioms, seeds, method):
    if method == "star":
        smaller = module(module(axioms, seeds, "bot"), seeds, "top")
        return smaller if smaller == set(axioms) else module(smaller, seeds, "star")
    found = set()
    while True:
        names = set(seeds) | signature(list(found))
        wider = {each for each in axioms if not is_local(each, names, EMPTY if method == "bot" else FULL)}
        if wider == found:
            return found
        found = wider


def atoms(axioms, method):
    """By atom: the module of any of its axioms. Tautologies are in none."""
    modules = {each: frozenset(module(axioms, signature(each), method)) for each in axioms}
    live = {each: own for each, own in modules.items() if each in own}
    return {frozenset(other for other in live if live[other] == own): own for own in live.values()}
