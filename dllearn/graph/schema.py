"""What exported SPARQL has to know of the whole source: what lies below each name, and where a guard is needed."""

from collections.abc import Collection, Iterable
from functools import cached_property

from dllearn.graph.knowledge import Knowledge
from dllearn.workspace.workspace import Workspace
from extractors.fragment.presets import PRESETS
from extractors.fragment.rules import Replace, ValuesAsClasses, originals
from extractors.sources.protocol import Queryable
from extractors.sources.sparql_queries import batches, listed
from extractors.sources.store import StoreSource
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import parts
from reasoning.model.terms import is_writable
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.terms import among
from reasoning.world.hierarchy import reachable
from reasoning.world.schema import Schema, schema_of

#: A class with more than this below it is asked for by a path, not by a list. Virtuoso takes 4,094 values at most.
MOST_LISTED = 1500


class SchemaReader:
    def __init__(self, workspace: Workspace, whole: Knowledge | None) -> None:
        self.workspace, self.whole = workspace, whole
        self.endpoint: Queryable | None = None if whole else workspace.queryable
        #: The direct subclasses, and subproperties, of the names that have been asked about.
        self.subclasses: dict[str, set[str]] = {}
        self.subproperties: dict[str, set[str]] = {}
        #: Where the source cannot be asked, the fragment's subproperties stand in.
        self.fragment: Knowledge | None = None
        self._typing: dict[str, set[str]] = {}
        self._cached: tuple[Knowledge, Schema] | None = None

    def dialect(self, expressions: Iterable[e.ClassExpression]) -> SourceSchema:
        workspace, plan = self.workspace, self.workspace.plan
        named = [part for each in expressions for part in parts(each)]
        classes = {part.iri for part in named if isinstance(part, e.Class)} - {e.THING.iri, e.NOTHING.iri}
        properties = {part.iri for part in named if isinstance(part, e.ObjectProperty | e.DataProperty)}
        inferring = workspace.inference != "none"
        with_classes = inferring and (workspace.uses_whole or plan.superclasses)
        with_properties = inferring and (workspace.uses_whole or plan.property_information)
        self._walk_down(classes if with_classes else set(), properties if with_properties else set())
        below = self._below if with_classes else lambda name: (name,)
        self._ask_typing({each for name in classes for each in below(name) or ()})
        return SourceSchema(
            predicates={prop: self._spellings(prop) for prop in (*properties, v.TYPE, v.SUBCLASS_OF)},
            below=below,
            typing=self._typing,
            is_pure=lambda name: not self._used_by_schema & {name, *self._spellings(name)},
            all_are_individuals=workspace.preset.all_are_individuals,
            punned_examples=lambda: self._punned_examples,
            vocabulary=self._vocabulary,
            excluded_objects=plan.filters.exclude_objects,
            languages=plan.filters.languages,
            tags=tuple(
                (rule.predicate, rule.namespace) for rule in workspace.rules if isinstance(rule, ValuesAsClasses)
            ),
            replacements=tuple(
                (rule.predicate, rule.old, rule.new) for rule in workspace.rules if isinstance(rule, Replace)
            ),
        )

    def _spellings(self, prop: str) -> tuple[str, ...]:
        workspace = self.workspace
        every = {each for below in reachable([prop], self.subproperties) for each in originals(below, workspace.rules)}
        return tuple(
            sorted(each for each in every if is_writable(each) and each not in workspace.filters.exclude_predicates)
        ) or (prop,)

    def _ask_typing(self, classes: set[str]) -> None:
        """Where rules give rdf:type several spellings, a query that names only those in use is far cheaper."""
        spellings, rules = self._spellings(v.TYPE), self.workspace.rules
        if not self.endpoint or len(spellings) < 2 or any(isinstance(rule, Replace) for rule in rules):
            return
        for batch in batches(filter(is_writable, classes - self._typing.keys())):
            test = f"FILTER(IF({among('?p', spellings)}, true, false))"
            try:
                rows = self.endpoint.select(f"SELECT DISTINCT ?p ?c WHERE {{ {listed('?c', batch)} ?x ?p ?c {test} }}")
            except SourceError:  # All spellings mean the same, only more slowly.
                return
            self._typing |= {name: {str(row["p"]) for row in rows if row["c"] == name} for name in batch}

    def _below(self, name: str) -> Collection[str] | None:
        found, level = {name}, {name}
        for _ in range(self._most_steps(name)):
            if not level <= self.subclasses.keys() or len(found) > MOST_LISTED:
                return None
            level = {child for each in level for child in self.subclasses[each]} - found
            found |= level
            if not level:
                break
        return found if len(found) <= MOST_LISTED and all(map(is_writable, found)) else None

    def _most_steps(self, name: str) -> int:
        bound = None if self.whole else self.workspace.plan.class_depth(name)
        return bound or MOST_LISTED + 1

    def _walk_down(self, classes: set[str], properties: set[str]) -> None:
        """Level by level, since Virtuoso's own paths lose rows. A class's walk stops when it has grown too wide."""
        walks = {name: ({name}, {name}) for name in classes}
        seen = set(properties)
        for step in range(MOST_LISTED):
            level = {each for name, (_, edge) in walks.items() if step < self._most_steps(name) for each in edge}
            if not level and not properties:
                return
            if not self._fetch(level - self.subclasses.keys(), properties - self.subproperties.keys()):
                return
            properties = {child for each in properties for child in self.subproperties[each]} - seen
            seen |= properties
            grown = {
                name: (found, {c for each in edge for c in self.subclasses.get(each, ())} - found)
                for name, (found, edge) in walks.items()
            }
            walks = {
                name: (found | edge, edge)
                for name, (found, edge) in grown.items()
                if edge and len(found | edge) <= MOST_LISTED
            }

    def _fetch(self, classes: set[str], properties: set[str]) -> bool:
        """Says whether the walk can go on."""
        if self.endpoint is None:
            if known := self.whole or self.fragment:
                hierarchy = self._hierarchy(known)
                self.subproperties.update({name: set(hierarchy.properties.children(name)) for name in properties})
                # A fragment lacks most subclasses; with none on record, the query gets a path.
                self.subclasses.update({name: set(hierarchy.classes.children(name)) for name in classes if self.whole})
            return known is not None
        try:
            edges = self._edges(self.endpoint, sorted(filter(is_writable, classes | properties)))
        except SourceError as error:
            self.workspace.warn(
                f"the source did not list its subclasses and subproperties, so a query may miss instances: {error}"
            )
            self.endpoint = None
            return self._fetch(classes, properties)
        self.subclasses.update({name: set() for name in classes})
        self.subproperties.update({name: set() for name in properties})
        edges += [(sub, v.SUBCLASS_OF, sup) for sub, sup in (self.fragment.typed.inferred if self.fragment else ())]
        for child, predicate, parent in edges:
            table = self.subproperties if predicate == v.SUBPROPERTY_OF else self.subclasses
            if parent in table and child not in self.workspace.filters.exclude_objects:
                table[parent].add(child)
        return True

    def _edges(self, endpoint: Queryable, parents: list[str]) -> list[tuple[str, str, str]]:
        predicates = listed("?p", sorted({*self._spellings(v.SUBCLASS_OF), v.SUBPROPERTY_OF}))
        # Oxigraph would look for all that points at a class, its members too.
        link = "LATERAL { ?s ?p ?o }" if isinstance(endpoint, StoreSource) else "?s ?p ?o"
        rows = [
            row
            for batch in batches(parents)
            for row in endpoint.select(
                f"SELECT DISTINCT ?s ?p ?o WHERE {{ {listed('?o', batch)} {predicates} {link} FILTER(isIRI(?s)) }}"
            )
        ]
        return [(str(row["s"]), str(row["p"]), str(row["o"])) for row in rows]

    def _hierarchy(self, known: Knowledge) -> Schema:
        if self._cached is None or self._cached[0] is not known:
            self._cached = known, schema_of(known.typed.ontology.axioms, "hierarchy")
        return self._cached[1]

    @cached_property
    def _punned_examples(self) -> set[str]:
        known = self.whole or self.fragment
        if known is None or self.workspace.preset.all_are_individuals:
            return set()
        ontology, examples = known.typed.ontology, set(filter(is_writable, known.examples))
        found = examples & ontology.classes_and_properties()
        # A fragment need not show that an example is used as a class elsewhere.
        pointing = among("?p", {each for prop in v.POINTS_AT_CLASS for each in self._spellings(prop)})
        uses = f"{{ ?s ?p ?x FILTER(IF({pointing}, true, false)) }} UNION {{ ?s ?x ?o }}"
        try:
            for batch in batches(examples):
                query = f"SELECT DISTINCT ?x WHERE {{ {listed('?x', batch)} {uses} }}"
                found |= {str(row["x"]) for row in (self.endpoint.select(query) if self.endpoint else ())}
        except SourceError as error:
            self.workspace.warn(
                f"the source did not say which examples are classes too, so a query may leave those out: {error}"
            )
        return found

    @cached_property
    def _vocabulary(self) -> frozenset[str] | None:
        if not self.whole:
            return None
        tuples = (each for pairs in self.whole.graph.values() for each in pairs)
        return frozenset({v.TYPE, *(value if p == v.TYPE and isinstance(value, str) else p for p, value in tuples)})

    @cached_property
    def _used_by_schema(self) -> set[str]:
        """The predicates that classes and properties are subjects of, and the classes that they are members of."""
        workspace = self.workspace
        if self.whole:
            return self.whole.typed.used_by_schema
        # The well-known graphs keep their schema apart, and are too large to be searched for it.
        if self.endpoint is None or workspace.preset is not PRESETS["none"]:
            return set()
        typing, stating = (
            self._spellings(v.TYPE),
            {*v.CLASS_AXIOMS, *v.PROPERTY_AXIOMS, *self._spellings(v.SUBCLASS_OF)},
        )
        known = self.endpoint.classes if isinstance(self.endpoint, StoreSource) and typing == (v.TYPE,) else None
        classes = f"{listed('?r', typing)} ?i ?r ?x" if known is None else listed("?x", known)
        schema = (
            f"{{ {listed('?t', sorted(v.SCHEMA_TYPES))} ?x a ?t }} UNION {{ {listed('?q', sorted(stating))} ?x "
            f"?q ?z }} "
            f"UNION {{ {classes} }}"
        )
        is_typing = among("?p", typing)
        try:
            rows = self.endpoint.select(
                f"SELECT DISTINCT ?name WHERE {{ {{ SELECT DISTINCT ?x WHERE {{ {schema} }} }} "
                f"{{ ?x ?name ?o }} UNION {{ ?x ?p ?name FILTER({is_typing}) }} }}"
            )
        except SourceError as error:
            workspace.warn(
                f"the source did not say what its classes are used for, so a query may list classes too: {error}"
            )
            return set()
        return {str(row["name"]) for row in rows}
