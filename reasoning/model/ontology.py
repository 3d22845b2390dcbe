"""An ontology: its axioms, with the plain assertions held apart in bulk."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.terms import Literal, Triple


@dataclass
class Ontology:
    """Assertions about named classes and properties run to millions, so they are kept as tuples of names."""

    #: Every axiom that is not in one of the tables below.
    axioms: set[a.Axiom] = field(default_factory=set)
    individuals: set[str] = field(default_factory=set)
    classes: set[str] = field(default_factory=set)
    object_properties: set[str] = field(default_factory=set)
    data_properties: set[str] = field(default_factory=set)
    #: By class: its asserted members.
    members: dict[str, list[str]] = field(default_factory=dict)
    #: By object property: (source, target).
    links: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    #: By data property: (source, literal).
    values: dict[str, list[tuple[str, Literal]]] = field(default_factory=dict)
    annotations: list[Triple] = field(default_factory=list)

    def classes_and_properties(self) -> set[str]:
        return self.classes | self.object_properties | self.data_properties

    def all_axioms(self) -> Iterator[a.Axiom]:
        """Every axiom but the declarations, in no fixed order."""
        yield from self.axioms
        for name, members in self.members.items():
            yield from (a.ClassAssertion(e.Class(name), member) for member in members)
        for name, links in self.links.items():
            yield from (a.ObjectPropertyAssertion(e.ObjectProperty(name), *link) for link in links)
        for name, values in self.values.items():
            yield from (a.DataPropertyAssertion(e.DataProperty(name), *value) for value in values)
        for subject, predicate, value in self.annotations:
            yield a.AnnotationAssertion(e.AnnotationProperty(predicate), subject, value)
