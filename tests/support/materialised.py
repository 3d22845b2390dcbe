"""What a query's inference means: rules applied to a set of triples until nothing more follows."""

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal

SUB, SUB_P = v.SUBCLASS_OF, v.SUBPROPERTY_OF


def materialised(stated, level, transitive=(), transfer=None, inherit=()):
    plain = closed(set(stated), level, (), {})
    return closed(set(stated).union(*(inherited(plain, each) for each in inherit)), level, transitive, transfer or {})


def pairs(triples, prop):
    return {(s, o) for s, p, o in triples if p == prop}


def composed(first, second):
    return {(a, d) for a, b in first for c, d in second if b == c}


def closed(triples, level, transitive, transfer):
    while True:
        known = {p: pairs(triples, p) for _, p, _ in triples}
        new = {
            (s, p, o)
            for p, own in following(lambda p, k=known: k.get(p, set()), level, transitive, transfer)
            for s, o in own
        }
        if not (new := {each for each in new - triples if not isinstance(each[0], Literal)}):
            return triples
        triples |= new


def following(of, level, transitive, transfer):
    """Each rule's property, and its pairs."""

    def typed(kind):
        return [s for s, o in of(v.TYPE) if o == v.OWL + kind and level == "owl"]

    def turned(prop):
        return {(o, s) for s, o in of(prop)}

    for prop in (*transitive, *typed("TransitiveProperty"), *(SUB, SUB_P) * (level != "none")):
        yield prop, composed(of(prop), of(prop))
    yield from ((prop, composed(of(prop), of(other))) for prop, others in transfer.items() for other in others)
    if level != "none":
        yield v.TYPE, composed(of(v.TYPE), of(SUB))
        yield from ((above, of(below)) for below, above in of(SUB_P))
    if level == "owl":
        for above, name in ((SUB, v.OWL + "equivalentClass"), (SUB_P, v.OWL + "equivalentProperty")):
            yield above, of(name) | turned(name)
        inverses = of(v.OWL + "inverseOf") | turned(v.OWL + "inverseOf") | {(p, p) for p in typed("SymmetricProperty")}
        yield from ((one, turned(other)) for one, other in inverses)
        yield from ((v.TYPE, {(s, kind) for s, _ in of(prop)}) for prop, kind in of(v.RDFS + "domain"))
        yield from ((v.TYPE, {(o, kind) for _, o in of(prop)}) for prop, kind in of(v.RDFS + "range"))
        first, rest = dict(of(v.FIRST)), dict(of(v.REST))
        for prop, cell in of(v.OWL + "propertyChainAxiom"):
            yield prop, composed(of(first[cell]), of(first[rest[cell]]))


def inherited(triples, prop):
    higher = pairs(closed({each for each in triples if each[1] == SUB}, "hierarchy", (), {}), SUB)
    types, values = pairs(triples, v.TYPE), pairs(triples, prop)
    above, holders = higher | types | composed(types, higher), {s for s, _ in values}
    for heir in {s for s, _ in above} - holders:
        own = {o for s, o in above if s == heir} & holders
        nearest = {c for c in own if not any((d, c) in higher and (c, d) not in higher for d in own)}
        if len(said := {frozenset(o for s, o in values if s == c) for c in nearest}) == 1:
            yield from ((heir, prop, value) for value in said.pop())
