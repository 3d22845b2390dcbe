"""What each resource of a graph is, by how it is used. No declarations are needed."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term, Tuples, is_blank
from reasoning.syntax.rdf.reader import UnreadableError, list_members
from reasoning.world.hierarchy import reachable

NAMED_INDIVIDUAL = v.OWL + "NamedIndividual"
_POINTS_AT_SCHEMA = v.POINTS_AT_CLASS | v.POINTS_AT_PROPERTY
_PEERS = (v.SUBPROPERTY_OF, v.EQUIVALENT_PROPERTY, v.OWL + "propertyDisjointWith")


def is_link(predicate: str) -> bool:
    """Whether a predicate leads from one individual to another."""
    return not v.is_built_in(predicate) or predicate in (v.SAME_AS, v.DIFFERENT_FROM)


@dataclass
class Roles:
    individuals: set[str] = field(default_factory=set)
    classes: set[str] = field(default_factory=set)
    datatypes: set[str] = field(default_factory=set)
    object_properties: set[str] = field(default_factory=set)
    data_properties: set[str] = field(default_factory=set)
    #: By property that individuals use both ways: how many resources, and how many literals, it has as values.
    mixed: dict[str, tuple[int, int]] = field(default_factory=dict)


def find_roles(graph: Tuples, examples: Iterable[str], known: Iterable[str] = ()) -> Roles:
    """`known` names further individuals, which an extractor has reached as such."""
    roles = Roles(individuals=_individuals(graph, {*examples, *known}))
    resources: Counter[str] = Counter()
    literals: Counter[str] = Counter()
    for subject in roles.individuals & graph.keys():
        for predicate, value in graph[subject]:
            if isinstance(value, Literal):
                literals[predicate] += 1
                roles.datatypes.add(value.datatype)
            elif predicate == v.TYPE:
                roles.classes.add(value)
            else:
                resources[predicate] += 1
    declared: dict[Term, set[str]] = defaultdict(set)
    schema = []
    for subject, tuples in graph.items():
        for predicate, value in tuples:
            if predicate == v.TYPE:
                if value in v.SCHEMA_TYPES:
                    declared[value].add(subject)
            elif predicate in v.SCHEMA_PREDICATES and predicate not in (v.FIRST, v.REST):
                schema.append((subject, predicate, value))
            elif predicate == v.FIRST and isinstance(value, str) and value.startswith(v.XSD):
                roles.datatypes.add(value)
    roles.classes |= {s for kind in v.CLASS_TYPES for s in declared[kind]}
    roles.classes |= {s for s, p, _ in schema if p == v.SUBCLASS_OF} - declared[v.RDFS + "Datatype"]
    roles.datatypes |= declared[v.RDFS + "Datatype"] | v.OWL_DATATYPES
    roles.datatypes |= {o for _, _, o in schema if isinstance(o, str) and o.startswith(v.XSD)}
    roles.classes = {name for name in roles.classes if not is_blank(name) and not v.is_built_in(name)}
    roles.datatypes = {name for name in roles.datatypes if not is_blank(name)} - roles.classes

    said_object = {s for kind in v.OBJECT_PROPERTY_TYPES for s in declared[kind]}
    said_data = declared[v.OWL + "DatatypeProperty"] - said_object
    used = {name for name in resources.keys() | literals.keys() if not v.is_built_in(name)}
    data = {name for name in used if (literals[name], name in said_data) > (resources[name], False)}
    roles.mixed = {name: (resources[name], literals[name]) for name in used if resources[name] and literals[name]}
    mentioned, hinted, peers = _mentioned_properties(graph, schema, roles.datatypes)
    mentioned |= {s for kind in v.PROPERTY_TYPES - {v.OWL + "AnnotationProperty"} for s in declared[kind]}
    mentioned = {name for name in mentioned if not is_blank(name) and not v.is_built_in(name)}
    unused = mentioned - used - said_object
    # A property without values is what it is declared to be, else what its range or its relatives are.
    open_peers = {name: [peer for peer in others if peer in unused] for name, others in peers.items()}
    roles.data_properties = reachable(data | ((said_data | hinted) & unused), open_peers)
    roles.object_properties = (used | mentioned) - roles.data_properties
    return roles


def _individuals(graph: Tuples, given: set[str]) -> set[str]:
    schema: set[Term] = set()
    predicates: set[str] = set()
    for subject, tuples in graph.items():
        for predicate, value in tuples:
            predicates.add(predicate)
            if predicate in _POINTS_AT_SCHEMA:
                schema.add(value)
            if predicate in v.SCHEMA_PREDICATES or (predicate == v.TYPE and value in v.SCHEMA_TYPES):
                schema.add(subject)
    links = set(filter(is_link, predicates))
    schema |= predicates
    found = given | {
        s for s, tuples in graph.items() if tuples and (s not in schema or (v.TYPE, NAMED_INDIVIDUAL) in tuples)
    }
    pending = list(found)
    while pending:
        for predicate, value in graph.get(pending.pop(), ()):
            if predicate in links and isinstance(value, str) and value not in found:
                found.add(value)
                pending.append(value)
    return found


def _mentioned_properties(
    graph: Tuples, schema: list[tuple[str, str, Term]], datatypes: set[str]
) -> tuple[set[str], set[str], dict[str, list[str]]]:
    """The properties that axioms name, those of them that axioms give literals, and which must be of one kind."""

    def is_data(node: Term) -> bool:
        if isinstance(node, Literal) or node in datatypes:
            return True
        return is_blank(node) and (v.TYPE, v.RDFS + "Datatype") in graph.get(node, ())

    mentioned: set[Term] = set()
    hinted: set[str] = set()
    peers: dict[str, list[str]] = defaultdict(list)
    fillers = {v.OWL + name for name in ("someValuesFrom", "allValuesFrom", "hasValue", "onDataRange")}
    for subject, predicate, value in schema:
        if predicate in v.PROPERTY_AXIOMS:
            mentioned.add(subject)
        if predicate in v.POINTS_AT_PROPERTY:
            mentioned.add(value)
        if predicate in v.LISTS_PROPERTIES:
            with suppress(UnreadableError):  # Reported when the axiom is read.
                mentioned.update(list_members(graph, value))
        if predicate == v.RANGE and is_data(value):
            hinted.add(subject)
        elif isinstance(value, str) and predicate in _PEERS:
            peers[subject].append(value)
            peers[value].append(subject)
        elif predicate == v.OWL + "onProperty" and any(p in fillers and is_data(o) for p, o in graph[subject]):
            hinted.add(str(value))
    return {name for name in mentioned if isinstance(name, str)}, hinted, peers
