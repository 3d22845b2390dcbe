"""What a query has to know of a graph in memory. At the `owl` level, the axioms are unfolded into it."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.schema import SchemaReader
from dllearn.graph.sources import Sources
from dllearn.task.settings import Settings
from extractors.dialects.virtuoso import MOST_LISTED
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.property_paths import steps_in
from reasoning.model.structure import properties_in
from reasoning.syntax.sparql.columns import Column
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.world.unfolding import Unfolded, Unfolding

_Given = tuple[Mapping[e.ClassExpression, e.ClassExpression], bool]


class WholeSchemaReader(SchemaReader):
    known: Knowledge

    def __init__(self, sources: Sources, settings: Settings, known: Knowledge) -> None:
        super().__init__(sources, settings, known, asked=None)
        self._unfolded: dict[e.ClassExpression, Unfolded] = {}
        self._given: dict[tuple[str, e.ClassExpression], _Given] = {}
        if sources.task.fragment.depth is None:  # What a fragment would leave out is there all the same.
            self._with_classes = self._with_properties = settings.inference != "none"

    def _as_asked(
        self, expression: e.ClassExpression, columns: Sequence[Column]
    ) -> tuple[e.ClassExpression, Sequence[Column], SourceSchema]:
        if not self.plan.owl:
            return super()._as_asked(expression, columns)
        unfolded = self._unfold(expression)
        columns = [each._replace(given=self._giving(each, expression)[0]) for each in columns]
        conditions = [own for each in columns for own in each.given.values()]
        further = {e.property_iri(each.property) for each in columns}.union(*map(properties_in, conditions))
        paths = unfolded.paths | {name: path for name in further if (path := self._unfolding.path(name))}
        steps = {each.predicate for path in paths.values() for each in steps_in(path)} | further
        stepping = (e.ObjectSomeValuesFrom(e.ObjectProperty(name), e.THING) for name in steps)
        schema = self.of([unfolded.expression, *conditions, *stepping])

        def is_pure(name: str) -> bool:
            own = [each.predicate for each in steps_in(paths[name])] if name in paths else [name]
            return all(map(schema.is_pure, own))

        return unfolded.expression, columns, replace(schema, paths=paths, is_pure=is_pure)

    def _inference_note(self, expression: e.ClassExpression, columns: Sequence[Column]) -> str | None:
        if not self.plan.owl:
            return None
        *_, meant, found = own = self._unfold(expression)
        if own.errors:
            wrong = f", and {others} others" if (others := int((found & ~meant).sum())) else ""
            figures = f"it finds {int((found & meant).sum())} of the {int(meant.sum())} instances{wrong}"
            return f"the query cannot apply all the OWL inference that is needed; {figures}"
        lacking = [each.title for each in columns if not self._giving(each, expression)[1]]
        return f"the query lacks some inferred values of {' and '.join(lacking)}" if lacking else None

    def _unfold(self, expression: e.ClassExpression) -> Unfolded:
        if expression not in self._unfolded:
            self._unfolded[expression] = self._unfolding.unfolded(expression)
        return self._unfolded[expression]

    def _giving(self, column: Column, among: e.ClassExpression) -> _Given:
        if isinstance(column.property, e.ObjectInverseOf):
            return {}, self._unfolding.has_all_links(column.property.property.iri)
        if (key := (column.property.iri, among)) not in self._given:
            self._given[key] = self._unfolding.giving(*key)
        return self._given[key]

    @cached_property
    def _unfolding(self) -> Unfolding:
        return Unfolding(self.known.world, self.known.hierarchy_world)

    def most_steps(self, name: str) -> int:
        return MOST_LISTED + 1

    def _fetch(self, classes: set[str], properties: set[str]) -> None:
        super()._fetch(classes, properties)
        self._below.classes.update({name: set(self._stated.classes.children(name)) for name in classes})

    @cached_property
    def _vocabulary(self) -> frozenset[str]:
        tuples = (each for pairs in self.known.triples.values() for each in pairs)
        return frozenset({v.TYPE, *(value if p == v.TYPE and isinstance(value, str) else p for p, value in tuples)})

    @cached_property
    def _used_by_schema(self) -> Container[str]:
        return self.known.typed.used_by_schema
