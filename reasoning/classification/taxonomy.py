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
    #: Satisfiable classes that are not in `above`: each has only this parent, which comes before it.
    twigs: dict[str, str] = field(default_factory=dict)

    def graft(self, twigs: dict[str, str]) -> None:
        for name, parent in twigs.items():
            if parent in self.unsatisfiable:
                self.unsatisfiable.add(name)
            else:
                self.twigs[name] = parent

    def superclasses(self, name: str) -> set[str]:
        """Of a satisfiable class; itself too."""
        found = set()
        while name in self.twigs:
            found.add(name)
            name = self.twigs[name]
        return found | self.above.get(name, set())

    def subclasses(self, name: str) -> set[str]:
        """The satisfiable ones, of a class that is no twig."""
        found = {each for each, above in self.above.items() if name in above}
        found.update(each for each, parent in self.twigs.items() if parent in found)
        return found

    def subsumptions(self) -> int:
        sizes = {name: len(above) - 1 for name, above in self.above.items()}
        for name, parent in self.twigs.items():
            sizes[name] = sizes[parent] + 1
        return sum(sizes.values())

    @collector_paused()
    def axioms(self) -> list[a.Axiom]:
        """The equivalences, and the direct superclasses."""
        found: list[a.Axiom] = [a.SubClassOf(e.Class(name), e.NOTHING) for name in sorted(self.unsatisfiable)]
        found += [a.SubClassOf(e.THING, e.Class(name)) for name in sorted(self.universal)]
        above = self.above

        def equivalents(name: str) -> set[str]:
            return {name, *(each for each in above.get(name, ()) if len(above[each]) == len(above[name]))}

        found += [a.SubClassOf(e.Class(name), e.Class(min(equivalents(parent)))) for name, parent in self.twigs.items()]
        for name in sorted(above):
            same = equivalents(name)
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
