"""Who counts as an individual, on the tables. It says what `syntax/sparql/individuals.py` says in SPARQL."""

from collections.abc import Iterable

import numpy as np

from reasoning.model import vocabulary as v
from reasoning.querying.dictionary import LITERAL
from reasoning.querying.tables import Table, Tables
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.world.bitsets import Flags


def individuals(tables: Tables, schema: SourceSchema) -> Flags:
    """A flag for each term. It takes a pass over all triples, so the last one is kept."""
    reading = schema.spellings(v.TYPE), schema.spellings(v.SUBCLASS_OF), schema.all_are_individuals
    if tables.derived.get(individuals, (None,))[0] != reading:
        tables.derived[individuals] = reading, _by_the_triples(tables, schema)
    found: Flags = tables.derived[individuals][1].copy()
    punned = tables.terms.found(f"<{each}>" for each in schema.punned_examples())
    found[punned[punned >= 0]] = True
    return found


def _by_the_triples(tables: Tables, schema: SourceSchema) -> Flags:
    def of(names: Iterable[str]) -> list[Table]:
        return [tables.table(f"<{each}>") for name in names for each in schema.spellings(name)]

    is_outside, found = np.ones(len(tables.terms), np.bool_), np.zeros(len(tables.terms), np.bool_)
    if not schema.all_are_individuals:
        subjects = (each.keys(True) for each in of(v.SCHEMA_PREDICATES))
        objects = (each.keys(False) for each in of(v.POINTS_AT_CLASS | v.POINTS_AT_PROPERTY))
        for part in (tables.predicate_numbers, tables.members(v.SCHEMA_TYPES), *subjects, *objects):
            is_outside[part] = False
    linking = {*schema.spellings(v.TYPE), *schema.spellings(v.SUBCLASS_OF)}
    for predicate, table in tables.each():
        own, values = table.columns()
        found[own[is_thing := is_outside[own]]] = True
        if (name := predicate[1:-1]) in (v.SAME_AS, v.DIFFERENT_FROM) or not (v.is_built_in(name) or name in linking):
            found[values[is_thing]] = True
    found[tables.members([v.OWL + "NamedIndividual"])] = True
    found[tables.terms.kinds(np.arange(len(found))) == LITERAL] = False
    return found
