"""The axioms of an ontology as the rules that one inference level applies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, TypeVar

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.world.hierarchy import Hierarchy, reachable

T = TypeVar("T")
Inference = Literal["none", "hierarchy", "owl"]
Role = e.ObjectPropertyExpression


@dataclass
class Schema:
    classes: Hierarchy
    #: Object and data properties alike.
    properties: Hierarchy
    #: (chain, role) beyond `properties`: whatever the chain links, the role links. Inverses are chains of one.
    chains: list[tuple[tuple[Role, ...], Role]] = field(default_factory=list)
    #: (sub, sup) beyond `classes`.
    inclusions: list[tuple[e.ClassExpression, e.ClassExpression]] = field(default_factory=list)
    reflexive: list[str] = field(default_factory=list)
    #: The properties that OWL 2 DL forbids counting over. This holds at every inference level.
    non_simple: frozenset[str] = frozenset()

    def premises(self, prop: str) -> set[str]:
        """The properties from whose links those of `prop` are derived, itself too."""
        found = self.properties.descendants(prop)
        while (
            more := {e.role_iri(r) for chain, role in self.chains if e.role_iri(role) in found for r in chain} - found
        ):
            found |= self.properties.descendants(*more)
        return found


def _ring(members: Iterable[T]) -> Iterator[tuple[T, T]]:
    listed = ordered(members)
    return pairwise([*listed, listed[0]])


def role_inclusions(axiom: a.Axiom) -> Iterator[tuple[tuple[Role, ...], Role]]:
    match axiom:
        case a.SubObjectPropertyOf(sub, sup):
            yield (sub.properties if isinstance(sub, a.ObjectPropertyChain) else (sub,)), sup
        case a.EquivalentObjectProperties(roles):
            yield from (((sub,), sup) for sub, sup in _ring(roles))
        case a.InverseObjectProperties(first, second):
            yield (e.inverse(first),), second
            yield (e.inverse(second),), first
        case a.SymmetricObjectProperty(role):
            yield (e.inverse(role),), role
        case a.TransitiveObjectProperty(role):
            yield (role, role), role


def _class_inclusions(axiom: a.Axiom) -> Iterator[tuple[e.ClassExpression, e.ClassExpression]]:
    match axiom:
        case a.SubClassOf(sub, sup):
            yield sub, sup
        case a.EquivalentClasses(operands):
            yield from _ring(operands)
        case a.DisjointUnion(union, operands):
            yield union, e.ObjectUnionOf(operands)
            yield e.ObjectUnionOf(operands), union
        case a.ObjectPropertyDomain(role, domain):
            yield e.ObjectSomeValuesFrom(role, e.THING), domain
        case a.ObjectPropertyRange(role, filler):
            yield e.ObjectSomeValuesFrom(e.inverse(role), e.THING), filler
        case a.DataPropertyDomain():
            yield e.DataSomeValuesFrom(axiom.property, e.ANY_LITERAL), axiom.domain
        case a.ClassAssertion(expression, individual):
            yield e.ObjectOneOf(frozenset({individual})), expression


def non_simple_properties(axioms: Iterable[a.Axiom]) -> frozenset[str]:
    composite, above = set(), defaultdict(list)
    for axiom in axioms:
        for chain, role in role_inclusions(axiom):
            if len(chain) > 1:
                composite.add(e.role_iri(role))
            else:
                above[e.role_iri(chain[0])].append(e.role_iri(role))
    return frozenset(reachable(composite, above))


def schema_of(axioms: Iterable[a.Axiom], inference: Inference) -> Schema:
    listed = list(axioms)
    schema = Schema(Hierarchy(), Hierarchy(), non_simple=non_simple_properties(listed))
    if inference == "none":
        return schema
    full = inference == "owl"
    classes: list[tuple[str, str]] = []
    properties: list[tuple[str, str]] = []
    for axiom in listed:
        if not full and not isinstance(axiom, a.SubClassOf | a.SubObjectPropertyOf | a.SubDataPropertyOf):
            continue
        if isinstance(axiom, a.SubDataPropertyOf):
            properties.append((axiom.sub.iri, axiom.sup.iri))
        elif isinstance(axiom, a.EquivalentDataProperties):
            properties += [(sub.iri, sup.iri) for sub, sup in _ring(axiom.operands)]
        elif isinstance(axiom, a.ReflexiveObjectProperty):
            schema.reflexive.append(e.role_iri(axiom.property))
        for chain, role in role_inclusions(axiom):
            if len(chain) == 1 and isinstance(chain[0], e.ObjectProperty) and isinstance(role, e.ObjectProperty):
                properties.append((chain[0].iri, role.iri))
            elif full:
                schema.chains.append((chain, role))
        for body, head in _class_inclusions(axiom):
            subs = body.operands if full and isinstance(body, e.ObjectUnionOf) else (body,)
            for sub in subs:
                for sup in e.conjuncts(head) - {e.THING, e.NOTHING} if full else {head} - {e.THING, e.NOTHING}:
                    if isinstance(sub, e.Class) and isinstance(sup, e.Class) and sub != e.THING:
                        classes.append((sub.iri, sup.iri))
                    elif full:
                        schema.inclusions.append((sub, sup))
            if full and isinstance(body, e.ObjectUnionOf):
                # What is only told to lie in the union lies in none of its operands.
                schema.inclusions.append((body, head))
    schema.classes, schema.properties = Hierarchy(classes), Hierarchy(properties)
    return schema
