"""What a query has to know of the whole source: what lies below each name, and where a guard is needed."""

from collections.abc import Collection, Container, Sequence
from functools import cached_property
from typing import NamedTuple

from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sources import Sources
from dllearn.task.settings import Settings
from extractors.dialects.virtuoso import MOST_LISTED
from extractors.fragment.presets import PRESETS
from extractors.fragment.rules import Replace, ValuesAsClasses, originals
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMERIC
from reasoning.model.structure import parts, properties_in
from reasoning.model.terms import Literal, is_writable
from reasoning.syntax.sparql.columns import Column, with_columns
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.writer import SparqlWriter, sparql
from reasoning.world.hierarchy import Hierarchy, reachable
from reasoning.world.schema import Schema, schema_of

_ONLY_HIERARCHIES = "the query applies the class and property hierarchies, but no other OWL inference"


class Below(NamedTuple):
    """By name: its direct subclasses, and its direct subproperties."""

    classes: dict[str, set[str]]
    properties: dict[str, set[str]]


class SchemaReader:
    """It asks an endpoint where there is one. Else the fragment stands in, as far as it can."""

    def __init__(self, sources: Sources, settings: Settings, known: Knowledge | None, asked: EndpointSchema | None):
        self.sources, self.settings, self.known, self.asked = sources, settings, known, asked
        self.rules, self.plan, self._below = settings.rules, settings.plan, Below({}, {})
        self._walked: set[str] = set()
        self._numbers_below: dict[str, int] = {}
        inferring = settings.inference != "none"
        self._with_classes = inferring and self.plan.superclasses
        self._with_properties = inferring and self.plan.property_information

    def below(self, expressions: Collection[e.ClassExpression]) -> Below:
        properties = {name for each in expressions for name in properties_in(each) if self._with_properties}
        classes = _classes_in(expressions) - self._walked if self._with_classes else set()
        self._walk_down(classes, properties)
        self._walked |= classes
        return self._below

    def of(self, expressions: Collection[e.ClassExpression]) -> SourceSchema:
        self.below(expressions)
        properties = {v.TYPE, v.SUBCLASS_OF}.union(*map(properties_in, expressions))
        return SourceSchema(
            predicates={prop: self.spellings(prop) for prop in properties},
            below=self.listed_below,
            typing=self._typing(expressions),
            is_pure=lambda name: not any(each in self._used_by_schema for each in (name, *self.spellings(name))),
            all_are_individuals=self.settings.preset.all_are_individuals,
            punned_examples=self.punned_examples,
            vocabulary=self._vocabulary,
            mistyped_numbers=self._mistyped_numbers | self._mistyped_elsewhere(expressions),
            excluded_objects=self.plan.filters.exclude_objects,
            languages=self.plan.filters.languages,
            tags=tuple((rule.predicate, rule.namespace) for rule in self.rules if isinstance(rule, ValuesAsClasses)),
            replacements=tuple(
                (rule.predicate, rule.old, rule.new) for rule in self.rules if isinstance(rule, Replace)
            ),
        )

    def spellings(self, prop: str) -> tuple[str, ...]:
        """The predicates of the source that count as this property."""
        every = {each for name in reachable([prop], self._below.properties) for each in originals(name, self.rules)}
        dropped = self.plan.filters.exclude_predicates
        return tuple(sorted(each for each in every if is_writable(each) and each not in dropped)) or (prop,)

    def query(self, expression: e.ClassExpression, columns: Sequence[Column] = ()) -> str:
        """The SPARQL that a user takes away."""
        asked, columns, schema = self._as_asked(expression, columns)
        if columns:
            return with_columns(asked, columns, SparqlWriter(schema, self.sources.prefixes))
        return sparql(asked, schema, self.sources.prefixes)

    def _as_asked(
        self, expression: e.ClassExpression, columns: Sequence[Column]
    ) -> tuple[e.ClassExpression, Sequence[Column], SourceSchema]:
        properties = (e.ObjectProperty(e.property_iri(each.property)) for each in columns)
        return expression, columns, self.of([expression, *(e.ObjectSomeValuesFrom(p, e.THING) for p in properties)])

    def note(self, expression: e.ClassExpression, columns: Sequence[Column] = ()) -> str | None:
        if any(map(callable, self.rules)):
            return "the query cannot undo a rule written in Python"
        if len(self.sources.each) > 1 and not self.sources.in_memory:
            return "the query needs all the sources in one store"
        if self.rests_on_replacing(expression):
            return "the query does not follow the names that a rule replaces"
        return self._inference_note(expression, columns)

    def _inference_note(self, expression: e.ClassExpression, columns: Sequence[Column]) -> str | None:
        if self.plan.class_types_as_subclasses:
            return "the query does not read rdf:type between classes as rdfs:subClassOf"
        return _ONLY_HIERARCHIES if self.plan.owl else None

    def rests_on_replacing(self, expression: e.ClassExpression) -> bool:
        """A replaced name is undone where the expression names it, but not where a query would have to follow it."""
        if not (rules := [rule for rule in self.rules if isinstance(rule, Replace)]):
            return False
        followed = {v.SUBCLASS_OF} if any(isinstance(p, e.Class) and p != e.THING for p in parts(expression)) else set()
        for part in parts(expression):
            if isinstance(part, e.ObjectInverseOf):
                followed.add(part.property.iri)
            elif isinstance(part, e.ObjectCardinality) or (
                isinstance(part, e.ObjectQuantifier) and part.filler != e.THING
            ):
                followed.add(e.role_iri(part.property))
        if self.known:
            followed = self.known.world.schema.properties.descendants(*followed)
        return any(rule.predicate in followed or (not rule.predicate and bool(followed)) for rule in rules)

    def is_wide(self, name: str) -> bool:
        """Whether the classes below it cannot be listed in a query. They have been walked."""
        return name not in (e.THING.iri, e.NOTHING.iri) and not self._number_below(name)

    def listed_in(self, expression: e.ClassExpression) -> int:
        """How many classes its query lists."""
        return sum(map(self._number_below, _classes_in([expression])))

    def _number_below(self, name: str) -> int:
        if name not in self._numbers_below:
            self._numbers_below[name] = len(self.listed_below(name) or ())
        return self._numbers_below[name]

    def names_wide(self, expression: e.ClassExpression) -> bool:
        return any(map(self.is_wide, _classes_in([expression])))

    def some_below(self, name: str, most: int) -> list[str]:
        """The class and some below it: those that have members in the fragment, and then the nearest."""
        used = self.known.typed.ontology.members.keys() if self.known and not self.plan.class_depth(name) else set()
        own = sorted(self._stated.classes.descendants(name) & used) if used else []
        nearest = sorted(self._below.classes.get(name, ()))
        return list(filter(is_writable, dict.fromkeys([name, *own, *nearest])))[:most]

    def fetched_parents(self, classes: set[str]) -> dict[str, set[str]]:
        """The direct superclasses of those for which the fragment has them all."""
        known = self.known
        if not (known and known.extraction) or known.extraction.coverage.hierarchy_cut:
            return {}
        stated = {name: {o for p, o in known.triples.get(name, ()) if p == v.SUBCLASS_OF} for name in classes}
        return {name: {each for each in own if isinstance(each, str)} for name, own in stated.items() if own}

    def as_read(self, parents: dict[str, set[str]]) -> dict[str, set[str]]:
        """Less the superclasses that the filters drop, and with those that a classifier has added."""
        dropped = self.plan.filters.exclude_objects
        found = {name: {each for each in own if each not in dropped} for name, own in parents.items()}
        for sub, sup in self.known.typed.inferred if self.known else ():
            found.get(sub, set()).add(sup)
        return found

    def listed_below(self, name: str) -> Collection[str] | None:
        """The class and all below it. None if they are not all known, or too many to list: the query gets a path."""
        found, level = {name}, {name}
        for _ in range(self.most_steps(name) if self._with_classes else 0):
            if not level <= self._below.classes.keys() or len(found) > MOST_LISTED:
                return None
            found |= (level := {child for each in level for child in self._below.classes[each]} - found)
            if not level:
                break
        return found if len(found) <= MOST_LISTED and all(map(is_writable, found)) else None

    def most_steps(self, name: str) -> int:
        return self.plan.class_depth(name) or MOST_LISTED + 1

    def _walk_down(self, classes: set[str], properties: set[str]) -> None:
        """Level by level, since a server's own paths may lose rows. A class's walk stops when it grows too wide."""
        below, seen = self._below, set(properties)
        found, levels = {name: {name} for name in classes}, {name: {name} for name in classes}
        for step in range(MOST_LISTED):
            level = {each for name, edge in levels.items() if step < self.most_steps(name) for each in edge}
            if not level and not properties:
                return
            self._fetch(level - below.classes.keys(), properties - below.properties.keys())
            seen |= (properties := {child for each in properties for child in below.properties.get(each, ())} - seen)
            for name, edge in levels.items():
                levels[name] = {child for each in edge for child in below.classes.get(each, ())} - found[name]
                found[name] |= levels[name]
            levels = {name: edge for name, edge in levels.items() if edge and len(found[name]) <= MOST_LISTED}

    def _fetch(self, classes: set[str], properties: set[str]) -> None:
        if self.asked:
            told = self.asked.children(classes, properties, self.spellings(v.SUBCLASS_OF))
            for sub, sup in self.known.typed.inferred if self.known else ():
                told[0].get(sup, set()).add(sub)
            for own, children in zip(self._below, told, strict=True):
                dropped = self.plan.filters.exclude_objects
                own |= {name: {each for each in names if each not in dropped} for name, names in children.items()}
        if self.known:  # A fragment lacks most subclasses, so none goes on record.
            untold = properties - self._below.properties.keys()
            self._below.properties.update({name: set(self._stated.properties.children(name)) for name in untold})

    @cached_property
    def _stated(self) -> Schema:
        assert self.known
        return schema_of(self.known.typed.ontology.axioms, "hierarchy")

    @cached_property
    def _mistyped_numbers(self) -> set[str]:
        own = self.known.typed.mistyped_numbers if self.known else set()
        return self._stated.properties.ancestors(*own) if own else own

    def _mistyped_elsewhere(self, expressions: Collection[e.ClassExpression]) -> set[str]:
        """An endpoint is asked only where there is no fragment to show them."""
        if not self.asked or (self.known and not self.asked.is_local):
            return set()
        restrictions = (
            p for each in expressions for p in parts(each) if isinstance(p, e.DataQuantifier | e.DataHasValue)
        )
        numeric = {each.property.iri for each in restrictions if any(_is_numeric(part) for part in parts(each))}
        return {name for name in numeric if any(map(self.asked.has_mistyped_numbers, self.spellings(name)))}

    def _typing(self, expressions: Collection[e.ClassExpression]) -> dict[str, set[str]]:
        """Where rules give rdf:type several spellings, a query that names only those in use is far cheaper."""
        spellings = self.spellings(v.TYPE)
        if not self.asked or not spellings[1:] or any(isinstance(rule, Replace) for rule in self.rules):
            return {}
        classes = {each for name in _classes_in(expressions) for each in self.listed_below(name) or ()}
        return self.asked.typing(classes, spellings)

    def punned_examples(self) -> set[str]:
        if self.known is None or self.settings.preset.all_are_individuals:
            return set()
        examples = set(filter(is_writable, self.known.examples))
        pointing = {each for prop in v.POINTS_AT_CLASS for each in self.spellings(prop)}
        # A fragment need not show that an example is used as a class elsewhere.
        elsewhere = self.asked.punned(examples, pointing) if self.asked else set()
        return elsewhere | (examples & self.known.typed.ontology.classes_and_properties())

    @cached_property
    def _vocabulary(self) -> frozenset[str] | None:
        return None

    @cached_property
    def _used_by_schema(self) -> Container[str]:
        """The predicates that classes and properties are subjects of, and the classes that they are members of."""
        # The well-known graphs keep their schema apart, and are too large to be searched for it.
        if self.asked is None or self.settings.preset is not PRESETS["none"]:
            return set()
        return self.asked.used_by_schema(self.spellings(v.TYPE), self.spellings(v.SUBCLASS_OF))


def _is_numeric(part: object) -> bool:
    return (part.datatype if isinstance(part, Literal) else getattr(part, "iri", None)) in NUMERIC


def _classes_in(expressions: Collection[e.ClassExpression]) -> set[str]:
    named = {part for each in expressions for part in parts(each) if isinstance(part, e.Class)}
    return {each.iri for each in named - {e.THING, e.NOTHING}}


def listed_classes(
    known: set[str], used: set[str], hierarchy: Hierarchy, branch: str | None, sources: Sources, settings: Settings
) -> dict[str, bool]:
    """`Graph.classes`, from all that are `known` and those that are `used` as something's type."""
    filled = used if settings.inference == "none" else hierarchy.ancestors(*used)
    dropped = settings.plan.filters.exclude_objects
    return {
        name: name in filled or bool(sources.task.fragment.rules)
        for name in sorted(hierarchy.descendants(branch) if branch else known)
        if is_writable(name) and not v.is_built_in(name) and name not in dropped
    }
