"""The triples of a justification, parted into plain facts and the axioms that the others encode."""

from collections.abc import Sequence

from extractors.fragment.gathered import with_blanks
from extractors.typing.dl_typing import type_graph
from reasoning.model import axioms as a
from reasoning.model import vocabulary as v
from reasoning.model.ontology import Ontology
from reasoning.model.signature import signature
from reasoning.model.structure import ordered
from reasoning.model.terms import Triple, by_subject, is_blank


def facts_and_axioms(triples: Sequence[Triple], ontology: Ontology) -> tuple[list[Triple], list[a.Axiom]]:
    """The axioms come in the order in which they apply to the facts. The `ontology` is the one that all are from."""
    encoded = [each for each in dict.fromkeys(triples) if _encodes(each, ontology)]
    graph, inner = by_subject(encoded), {value for *_, value in encoded if is_blank(value)}
    names = {str(end) for subject, _, value in encoded for end in (subject, value)}
    kinds = [(name, v.TYPE, v.OWL + "DatatypeProperty") for name in names & ontology.data_properties]
    kinds += [(name, v.TYPE, v.OWL + "ObjectProperty") for name in names & ontology.object_properties]
    axioms: list[a.Axiom] = []
    for subject, predicate, value in (each for each in encoded if each[0] not in inner):
        nodes = (node for end in (subject, value) if is_blank(end) for node in with_blanks(str(end), graph))
        own = [(subject, predicate, value), *((node, *each) for node in nodes for each in graph.get(node, ()))]
        axioms += ordered(filter(a.is_logical, type_graph(by_subject([*own, *kinds])).ontology.axioms))
    facts = [each for each in dict.fromkeys(triples) if not _encodes(each, ontology)]
    left = {axiom: {each.iri for each in signature(axiom)} for axiom in axioms}
    reached, in_order = {each for _, *own in facts for each in own if isinstance(each, str)}, []
    while left:
        in_order.append(axiom := next((each for each in left if left[each] & reached), next(iter(left))))
        reached |= left.pop(axiom) - ontology.object_properties
    return facts, in_order


def _encodes(triple: Triple, ontology: Ontology) -> bool:
    subject, predicate, value = triple
    if predicate == v.TYPE:
        return is_blank(value) or value in v.SCHEMA_TYPES
    return predicate in v.SCHEMA_PREDICATES or (is_blank(subject) and subject not in ontology.individuals)
