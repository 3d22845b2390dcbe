"""A class hierarchy as a classifier gives it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from reasoning.classification.classifier import Classifier
from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e


@dataclass
class Taxonomy:
    #: By satisfiable class: all above it, itself too, but not owl:Thing.
    above: dict[str, set[str]]
    unsatisfiable: set[str]
    consistent: bool = True
    #: Why it may lack something.
    doubts: list[str] = field(default_factory=list)
    #: The classes that are equivalent to owl:Thing.
    universal: set[str] = field(default_factory=set)

    @collector_paused()
    def axioms(self) -> list[a.Axiom]:
        """The equivalences, and the direct superclasses."""
        found: list[a.Axiom] = [a.SubClassOf(e.Class(name), e.NOTHING) for name in sorted(self.unsatisfiable)]
        found += [a.SubClassOf(e.THING, e.Class(name)) for name in sorted(self.universal)]
        above = self.above
        for name in sorted(above):
            same = {each for each in above[name] if len(above[each]) == len(above[name])}
            if len(same) > 1 and name == min(same):
                found.append(a.EquivalentClasses(frozenset(map(e.Class, same))))
            covered = set(same)
            for each in sorted(above[name] - same, key=lambda each: (-len(above[each]), each)):
                if each not in covered:
                    covered |= above[each]
                    found.append(a.SubClassOf(e.Class(name), e.Class(each)))
        return found


@collector_paused()
def classify_el(axioms: Iterable[a.Axiom], classes: Collection[str]) -> Taxonomy:
    classifier = Classifier(axioms)
    classifier.prepare(classes)
    found = {name: classifier.superclasses(e.Class(name)) for name in classes}
    outside = ", ".join(f"{name} ({number:,})" for name, number in sorted(classifier.outside.items()) if number)
    return Taxonomy(
        {name: above for name, above in found.items() if above is not None},
        {name for name, above in found.items() if above is None},
        classifier.is_consistent,
        [f"the built-in classifier is complete for OWL 2 EL, but the ontology also has: {outside}"] if outside else [],
        classifier.superclasses(e.THING) or set(),
    )
