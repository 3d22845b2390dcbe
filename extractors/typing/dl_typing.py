"""OWL DL typing: from triples to an ontology, with a report of what had to be settled or left out."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field, replace

from extractors.typing.kinds import NAMED_INDIVIDUAL, Roles, find_roles
from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMERIC, canonical, repaired
from reasoning.model.ontology import Ontology
from reasoning.model.structure import parts
from reasoning.model.terms import Literal, Term, Tuples, is_blank
from reasoning.syntax.rdf.reader import RdfReader, UnreadableError

_SAYS_NOTHING = v.SCHEMA_TYPES | {NAMED_INDIVIDUAL, e.THING.iri, v.RDFS + "Resource"}


@dataclass
class Typed:
    ontology: Ontology
    #: The properties and classes that classes or properties use as if they were individuals.
    used_by_schema: set[str] = field(default_factory=set)
    mixed: dict[str, tuple[int, int]] = field(default_factory=dict)
    puns: set[str] = field(default_factory=set)
    #: By predicate: how many ill-formed literals were left out.
    ill_formed: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    #: The predicates that have numbers which their datatype does not allow. Those are kept.
    mistyped_numbers: set[str] = field(default_factory=set)
    #: By reason: the subjects of the statements that make no OWL 2 DL axiom.
    skipped: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    imports: set[str] = field(default_factory=set)
    #: The (subclass, superclass) that a classifier has added.
    inferred: set[tuple[str, str]] = field(default_factory=set)

    def about(self, names: Container[str]) -> "Typed":
        """With the report of values left out and of puns cut down to these properties, classes and individuals."""
        return replace(
            self,
            mixed={name: numbers for name, numbers in self.mixed.items() if name in names},
            ill_formed={name: number for name, number in self.ill_formed.items() if name in names},
            puns={name for name in self.puns if name in names},
        )

    def warnings(self, name: Callable[[str], str]) -> list[str]:
        def some(names: Iterable[str]) -> str:
            listed = sorted({"a blank node" if is_blank(each) else name(each) for each in names})
            return ", ".join(listed[:3]) + (f" and {len(listed) - 3} more" if listed[3:] else "")

        found = []
        for kind, dropped, side in (("object", "literal", 1), ("data", "resource", 0)):
            props = [each for each in self.mixed if (each in self.ontology.data_properties) == (kind == "data")]
            if props:
                lost = sum(self.mixed[each][side] for each in props)
                found.append(
                    f"used with both resources and literals, and read as {kind} properties: {some(props)} "
                    f"({dropped} values left out: {lost})"
                )
        if self.puns:
            found.append(f"used as both class and individual, and read as one of each: {some(self.puns)}")
        if self.ill_formed:
            found.append(f"ill-formed literals left out: {sum(self.ill_formed.values())} (of {some(self.ill_formed)})")
        for reason, subjects in sorted(self.skipped.items()):
            found.append(f"statements left out because {reason}: {len(subjects)} (about {some(subjects)})")
        if self.imports:
            found.append(f"imports are not read; add them as sources if they matter: {some(self.imports)}")
        return found


@collector_paused()
def type_graph(
    graph: Tuples, examples: Iterable[str] = (), known: Iterable[str] = (), class_types_as_subclasses: bool = False
) -> Typed:
    """Read a graph as OWL 2 DL. The examples and the `known` are individuals whatever else is said of them."""
    roles = find_roles(graph, examples, known)
    ontology = Ontology(
        individuals=roles.individuals, object_properties=roles.object_properties, data_properties=roles.data_properties
    )
    typist = _Typist(graph, roles, Typed(ontology, mixed=roles.mixed), class_types_as_subclasses)
    for subject, tuples in graph.items():
        individual = subject in roles.individuals
        for predicate, value in tuples:
            try:
                typist.read(subject, predicate, value, individual)
            except UnreadableError as error:
                typist.typed.skipped[str(error)].append(subject)
    named = {part.iri for axiom in ontology.axioms for part in parts(axiom) if isinstance(part, e.Class)}
    ontology.classes = (roles.classes | named) - {e.THING.iri, e.NOTHING.iri}
    typist.typed.puns = ontology.classes & roles.individuals
    return typist.typed


class _Typist:
    def __init__(self, graph: Tuples, roles: Roles, typed: Typed, class_types_as_subclasses: bool) -> None:
        self.roles, self.typed, self.ontology = roles, typed, typed.ontology
        self.reader = RdfReader(graph, roles.data_properties, roles.classes, roles.datatypes)
        self.class_types_as_subclasses = class_types_as_subclasses
        self.properties = roles.object_properties | roles.data_properties

    def read(self, subject: str, predicate: str, value: Term, individual: bool) -> None:
        if individual and predicate in self.properties:
            self._fact(subject, predicate, value)
        elif predicate == v.TYPE and value not in _SAYS_NOTHING:
            self._type(subject, value, individual)
        elif predicate in v.ANNOTATION_PROPERTIES:
            tidy = canonical(value) if isinstance(value, Literal) else value
            if tidy is not None and (individual or not is_blank(subject)):
                self.ontology.annotations.append((subject, predicate, tidy))
        elif predicate == v.TYPE or predicate in v.SCHEMA_PREDICATES:
            if axiom := self.reader.axiom(subject, predicate, value):
                self.ontology.axioms.add(axiom)
        elif predicate == v.OWL + "imports":
            self.typed.imports.add(str(value))
        elif not individual:
            self.typed.used_by_schema.add(predicate)
        elif predicate not in (v.SAME_AS, v.DIFFERENT_FROM) or isinstance(value, Literal):
            raise UnreadableError("OWL reserves their predicate")
        elif subject != value:
            kind = a.SameIndividual if predicate == v.SAME_AS else a.DifferentIndividuals
            self.ontology.axioms.add(kind(frozenset({subject, value})))

    def _fact(self, subject: str, predicate: str, value: Term) -> None:
        if isinstance(value, str):
            if predicate in self.roles.object_properties:
                self.ontology.links.setdefault(predicate, []).append((subject, value))
        elif predicate in self.roles.data_properties:
            if tidy := repaired(value):
                self.ontology.values.setdefault(predicate, []).append((subject, tidy))
                if value.datatype in NUMERIC and not canonical(value):
                    self.typed.mistyped_numbers.add(predicate)
            else:
                self.typed.ill_formed[predicate] += 1

    def _type(self, subject: str, kind: Term, individual: bool) -> None:
        if not individual:
            self.typed.used_by_schema.add(str(kind))
            if self.class_types_as_subclasses and subject not in self.properties and not is_blank(subject):
                self.ontology.axioms.add(a.SubClassOf(self.reader.expression(subject), self.reader.expression(kind)))
        elif kind in self.roles.classes:
            self.ontology.members.setdefault(str(kind), []).append(subject)
        else:
            self.ontology.axioms.add(self.reader.assertion(subject, kind))
