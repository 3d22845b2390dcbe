"""Class expressions on the tables, by the closed world's own evaluator."""

import numpy as np

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import repaired
from reasoning.model.structure import individuals_in, parts
from reasoning.model.terms import Literal
from reasoning.model.value_sets import has_bare_set
from reasoning.querying.tables import Table, Tables, term_of
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.writer import is_anchored
from reasoning.world.bitsets import Bits, Flags, Ints
from reasoning.world.evaluation import Evaluator
from reasoning.world.facts import Facts, distinct, join
from reasoning.world.hierarchy import Hierarchy

#: In bytes: how much of what has been evaluated is remembered.
_MEMORY = 128 << 20


def needed_tables(expression: e.ClassExpression, schema: SourceSchema) -> list[tuple[str, ...]]:
    named = (part for part in parts(expression) if isinstance(part, e.Entity) and not isinstance(part, e.Datatype))
    names = {v.TYPE if isinstance(part, e.Class) else part.iri for part in named if part != e.THING}
    return list(map(schema.spellings, sorted(names)))


def can_evaluate(expression: e.ClassExpression, schema: SourceSchema) -> bool:
    """Where the tables alone say who is an individual, and no filter or rule changes a value."""
    if schema.excluded_objects or schema.languages or schema.tags or schema.replacements or not is_anchored(expression):
        return False
    return not has_bare_set(expression) and not any(
        (isinstance(part, e.ObjectInverseOf) and not (schema.all_are_individuals or schema.is_pure(part.property.iri)))
        or (isinstance(part, e.Class) and part != e.THING and schema.below(part.iri) is None)
        for part in parts(expression)
    )


class TableEvaluator(Evaluator):
    """Its individuals are all the terms, so it is right for anchored expressions only."""

    def __init__(self, tables: Tables) -> None:
        super().__init__(Facts([], {}), Hierarchy())
        self.tables, self._known = tables, dict[object, Bits]()
        self._read_as: dict[object, object] = {}

    def instances(self, expression: e.ClassExpression, schema: SourceSchema) -> Flags:
        for part in parts(expression):
            self._prepare(part, schema)
        if self.size != len(self.tables.terms):
            self.facts.names = self.tables.terms
            Evaluator.__init__(self, self.facts, self.classes)
        return self.flags(expression)

    def bits(self, expression: e.ClassExpression) -> Bits:
        """Terms that have come since are no instances of something anchored."""
        if isinstance(expression, e.Junction) or not is_anchored(expression):
            return super().bits(expression)
        if (found := self._known.get(expression)) is None:
            if len(self._known) * self.everything.nbytes > _MEMORY:
                self._known.clear()
            found = self._known[expression] = super().bits(expression)
        return found if len(found) == len(self.everything) else np.pad(found, (0, len(self.everything) - len(found)))

    def _prepare(self, part: object, schema: SourceSchema) -> None:
        tables, facts = self.tables, self.facts
        if isinstance(part, e.ObjectHasValue | e.ObjectOneOf):
            names = sorted(individuals_in(part))
            facts.index.update(zip(names, tables.numbered([f"<{name}>" for name in names]).tolist(), strict=True))
        if not isinstance(part, e.Class | e.ObjectProperty | e.DataProperty) or part == e.THING:
            return
        below = sorted(schema.below(part.iri) or ()) if isinstance(part, e.Class) else []
        spellings = schema.spellings(v.TYPE if isinstance(part, e.Class) else part.iri)
        if self._read_as.get(part) == (below, spellings):
            return
        if part in self._read_as:  # Another task reads it otherwise.
            self._known.clear()
        table = tables.table(spellings)
        if isinstance(part, e.Class):
            _, members = table.lookup(tables.numbered([f"<{name}>" for name in below]), forwards=False)
            facts.members[part.iri] = distinct(members)
        else:
            (facts.links if isinstance(part, e.ObjectProperty) else facts.data)[part.iri] = self._values(
                table, isinstance(part, e.DataProperty)
            )
        self._read_as[part] = below, spellings

    def _values(self, table: Table, literals: bool) -> Ints:
        def number(term: int) -> int:
            text = self.tables.terms[term]
            if (text[0] in "<_") == literals:
                return -1
            if not literals:
                return term
            found = (
                self.facts.intern(tidy)
                if isinstance(value := term_of(text), Literal) and (tidy := repaired(value))
                else None
            )
            return -1 if found is None else found

        sources, targets = table.forwards
        used = distinct(targets)
        targets = np.fromiter(map(number, used.tolist()), np.int64, len(used))[np.searchsorted(used, targets)]
        return join(sources[targets >= 0], targets[targets >= 0])
