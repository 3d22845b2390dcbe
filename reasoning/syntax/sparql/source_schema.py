"""How a source spells what the learner saw: the rules to undo, and the inference to apply."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from reasoning.model.names import NameSet
from reasoning.model.property_paths import Path
from reasoning.model.vocabulary import TYPE


@dataclass(frozen=True)
class SourceSchema:
    """The default is right for any source without inference."""

    #: By property, rdf:type and rdfs:subClassOf too: the predicates of the source that count as it, if not just itself.
    predicates: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    #: A class and all below it; None if they are too many to list. They are listed where they can be, because
    #: Virtuoso loses rows from `rdfs:subClassOf*` when classes have several parents.
    below: Callable[[str], Collection[str] | None] = lambda name: (name,)
    #: By class, where it is known: the spellings of rdf:type that give it members.
    typing: Mapping[str, set[str]] = field(default_factory=dict)
    #: Whether a property's subjects, or a class's own members, are all individuals. If not, a guard keeps the rest out.
    is_pure: Callable[[str], bool] = lambda _: False
    #: Whether classes and properties count as individuals too, as Wikidata's items do.
    all_are_individuals: bool = False
    #: The classes and properties that are individuals too because they are examples. Asked for only if a guard is.
    punned_examples: Callable[[], Collection[str]] = lambda: ()
    #: The predicates and types that the source uses, if known. It only shortens the guard.
    vocabulary: frozenset[str] | None = None
    #: The properties that are known to have numbers which their datatype does not allow, such as "2.5"^^xsd:integer.
    mistyped_numbers: Collection[str] = ()
    excluded_objects: NameSet = field(default_factory=NameSet)
    #: The language tags that literals may have; empty for any.
    languages: tuple[str, ...] = ()
    #: (predicate, namespace): the literal values of the predicate are classes in the namespace.
    tags: tuple[tuple[str, str], ...] = ()
    #: (predicate or "" for all, old, new): objects that are, or begin with, `old` are read with `new` in its place.
    replacements: tuple[tuple[str, str, str], ...] = ()
    #: By property: the path that stands for it, where inverses, transitivity or chains give it further links.
    paths: Mapping[str, Path] = field(default_factory=dict)

    def spellings(self, prop: str) -> tuple[str, ...]:
        return self.predicates.get(prop, (prop,))

    def spellings_with(self, prop: str, values: Collection[str]) -> tuple[str, ...]:
        every = self.spellings(prop)
        if prop != TYPE or not all(name in self.typing for name in values):
            return every
        return tuple(each for each in every if any(each in self.typing[name] for name in values)) or every

    def originals(self, prop: str, value: str) -> list[str]:
        """The objects in the source that are read as this value of the property."""
        rules = [(old, new) for predicate, old, new in self.replacements if predicate in ("", *self.spellings(prop))]
        names = {old + value.removeprefix(new) for old, new in rules if value in NameSet.of([new])}
        if not any(value in NameSet.of([old]) for old, _ in rules):
            names.add(value)
        return sorted(name for name in names if name not in self.excluded_objects)
