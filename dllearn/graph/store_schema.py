"""What an endpoint is asked about its schema, as far as a store's tables tell it quicker than its engine."""

import re
from collections.abc import Collection, Container

from dllearn.graph.asking import Asker
from dllearn.graph.endpoint_schema import EndpointSchema
from reasoning.model import vocabulary as v
from reasoning.model.literals import INTEGER_BOUNDS
from reasoning.querying.tables import Table, Tables
from reasoning.world.facts import distinct

#: In tables, a well-formed number of these types has no quotes, unless it is a decimal without a point.
_MISTYPED = re.compile(rf'"\^\^<(?:{"|".join(map(re.escape, sorted({*INTEGER_BOUNDS, v.DECIMAL})))})>')
_WHOLE = re.compile(rf'"-?[0-9]+"\^\^<{re.escape(v.DECIMAL)}>')


class _UsedBySchema:
    def __init__(self, tables: Tables, typing: Collection[str], subclass_of: Collection[str]) -> None:
        def of(names: Collection[str]) -> list[Table]:
            return [tables.table(f"<{each}>") for each in names]

        declared = tables.members(v.SCHEMA_TYPES)
        stating = (each.keys(True) for each in of({*v.CLASS_AXIOMS, *v.PROPERTY_AXIOMS, *subclass_of}))
        self._tables, self._schema = tables, distinct(declared, *stating, *(each.keys(False) for each in of(typing)))
        classes = tables.terms.texts(distinct(*(each.lookup(self._schema, True)[1] for each in of(typing))))
        self._known = {term[1:-1]: True for term in classes}

    def __contains__(self, name: object) -> bool:
        if name not in self._known:
            self._known[str(name)] = bool(self._tables.table(f"<{name}>").degrees(self._schema, True).any())
        return self._known[str(name)]


class StoreSchema(EndpointSchema):
    def __init__(self, asker: Asker, tables: Tables) -> None:
        super().__init__(asker, is_local=True)
        self._tables = tables

    def used_by_schema(self, typing: tuple[str, ...], subclass_of: Collection[str]) -> Container[str]:
        if (key := (_UsedBySchema, typing, tuple(subclass_of))) not in self._tables.derived:
            self._tables.derived[key] = _UsedBySchema(self._tables, typing, subclass_of)
        kept: _UsedBySchema = self._tables.derived[key]
        return kept

    def has_mistyped_numbers(self, predicate: str) -> bool:
        terms, derived = self._tables.terms, self._tables.derived
        if (key := (_MISTYPED, predicate)) not in derived:
            values = terms.texts(self._tables.table(f"<{predicate}>").keys(False))
            typed = (each for each in values if _MISTYPED.search(each)) if _MISTYPED.search("".join(values)) else ()
            derived[key] = not all(map(_WHOLE.fullmatch, typed))
        return bool(derived[key])
