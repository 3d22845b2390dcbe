"""From a table's columns to triples, and the line that says how they were read."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from extractors.files.spreadsheets.identity import ID_WORDS
from extractors.files.spreadsheets.layout import Column
from extractors.files.spreadsheets.links import Link, link_of
from extractors.files.spreadsheets.lists import items
from extractors.files.spreadsheets.options import Kind, loosely
from extractors.files.spreadsheets.table import Table
from extractors.files.spreadsheets.values import Values, listed
from reasoning.errors import Note
from reasoning.model import vocabulary as v
from reasoning.model.labels import ALT_LABEL, split_name
from reasoning.model.terms import Literal, Term, Triple

_CLASS = v.OWL + "Class"
_TOLD: dict[str, str] = {
    "number": "numbers",
    "date": "dates",
    "boolean": "booleans",
    "category": "categories",
    "list": "lists",
    "link": "links",
    "iri": "IRIs",
    "class": "classes",
    "text": "text",
}


@dataclass
class _Property:
    column: Column
    values: Values
    #: Of a link.
    target: Table | None = None
    #: Whether each value is one of the target's rows.
    is_closed: bool = False


class TableTriples:
    def __init__(self, table: Table, tables: Sequence[Table]) -> None:
        """Links may lead to any of the `tables`. Every guess is made here, so that `triples` cannot fail."""
        self._table, self._tables, sheet, options = table, tables, table.sheet, table.options
        _ = table.rows
        #: Of the values that are things of their own.
        self._labels: dict[str, str] = {}
        self._kinds: dict[Column | None, Kind] = {sheet.column(key): kind for key, kind in options.columns.items()}
        self._targets = {sheet.column(key): target for key, target in options.links.items()}
        self._spellings = Counter(_local_name(each.heading).casefold() for each in sheet.columns)
        self.properties = [found for each in sheet.columns if (found := self._property(each)) and found.values.terms]

    def _property(self, column: Column) -> _Property | None:
        table, kind = self._table, "link" if column in self._targets else self._kinds.get(column)
        if kind == "ignore" or (kind is None and column in table.names and column is not table.id):
            return None
        if kind in (None, "link") and (link := link_of(column, table, self._targets_of(column), kind == "link")):
            return self._linked(column, link)
        if kind == "link":
            where = self._targets.get(column, "the tables")
            raise table.sheet.grid.error(
                f"{column.heading} should be a link, but none of its values is a row of {where}"
            )
        if kind is None and column is table.id:
            return None
        values = table.reader.read(column, kind)
        if values.kind in ("class", "category", "list"):
            role = "class" if values.kind == "class" else "value"
            values.terms = {item: self._thing(role, term[0]) for item, term in values.terms.items()}
        return _Property(column, values)

    def _thing(self, role: str, text: str) -> str:
        self._labels[iri := self._table.iri(role, text)] = text
        return iri

    def _targets_of(self, column: Column) -> Sequence[Table]:
        if (given := self._targets.get(column)) is None:
            return self._tables
        wanted = loosely(re.sub(r"(?i)\.(csv|tsv|txt|xls[xm]?)$", "", given))
        if not (
            found := [each for each in self._tables if wanted in map(loosely, (each.sheet.grid.name, each.prefix))]
        ):
            names = listed(each.sheet.grid.name for each in self._tables)
            raise self._table.sheet.grid.error(f"source.links names the table {given!r}, but there is only {names}")
        return found

    def _linked(self, column: Column, link: Link) -> _Property:
        """A value that identifies no row stands for a thing of which nothing else is known."""
        sheet, target = self._table.sheet, link.target
        if strays := [item for item, row in link.rows.items() if row is None]:
            line = next(
                line
                for line, cell in zip(sheet.lines, column.cells, strict=True)
                if strays[0] in items(cell, link.separator)
            )
            rows = "several rows" if strays[0] in target.by_label else "no row"
            more = f", and {len(strays) - 1:,} more values identify no single row" * bool(strays[1:])
            sheet.warn(f"{strays[0]!r} in {column.heading} names {rows} of {target.sheet.grid.name}{more}", line)
        terms: dict[str, Term] = {item: row or self._thing("value", item) for item, row in link.rows.items()}
        return _Property(column, Values("link", terms, link.separator), target, not strays)

    @cached_property
    def note(self) -> Note:
        table, kinds = self._table, defaultdict[str, list[str]](list)
        for each in self.properties:
            kinds[each.values.kind].append(
                each.column.heading + (f" to {each.target.sheet.grid.name}" if each.target else "")
            )
        number, grid = len(set(table.rows)), table.sheet.grid
        rows = [f"{number:,} row{'s' * (number != 1)}", f"identified by {table.id.heading}" if table.id else "numbered"]
        rows += [f"named by {' and '.join(each.heading for each in table.names)}"] * bool(table.names)
        parts = [", ".join(rows), *(f"{told}: {listed(kinds[kind])}" for kind, told in _TOLD.items() if kinds[kind])]
        advice = "To change a guess, set source.id, source.name, source.columns or source.links."
        return Note(f"{grid.place}: {'; '.join([*parts, *grid.remarks])}. {advice}")

    def triples(self) -> Iterator[Triple]:
        table = self._table
        yield (kind := class_of(table)), v.TYPE, _CLASS
        yield kind, v.LABEL, Literal(table.noun)
        yield ALT_LABEL, v.TYPE, v.OWL + "AnnotationProperty"
        yield kind, ALT_LABEL, Literal(table.sheet.grid.name)
        for row, label, own in zip(table.rows, table.labels, table.id.cells if table.id else table.rows, strict=True):
            yield row, v.TYPE, kind
            if label or own.isdigit():  # In a sentence, a bare 24 would be taken for an amount.
                yield row, v.LABEL, Literal(label or f"{table.noun} {own}")
        for each in self.properties:
            values = each.values
            predicate = v.TYPE if values.kind == "class" else self._predicate(each.column)
            yield from self._schema(predicate, each)
            terms = {
                cell: [values.terms[item] for item in items(cell, values.separator) if item in values.terms]
                for cell in each.column.counts
            }
            for row, cell in zip(table.rows, each.column.cells, strict=True):
                for term in terms.get(cell, ()):
                    yield row, predicate, term
        yield from ((iri, v.LABEL, Literal(text)) for iri, text in self._labels.items())

    def _predicate(self, column: Column) -> str:
        """CD4+ and CD4- are two properties, so there the signs are spelt out."""
        if self._spellings[(name := _local_name(column.heading)).casefold()] > 1:
            signs = re.sub(r"[^\w\s()\[\]]", lambda sign: f" {unicodedata.name(sign[0], '').lower()} ", column.heading)
            name = _local_name(signs)
        return self._table.iri(f"column {loosely(column.heading)}", name)

    def _schema(self, predicate: str, own: _Property) -> Iterator[Triple]:
        terms = own.values.terms.values()
        if predicate == v.TYPE:
            for each in dict.fromkeys(map(str, terms)):
                yield from ((each, v.TYPE, _CLASS), (each, v.SUBCLASS_OF, class_of(self._table)))
            return
        yield (
            predicate,
            v.TYPE,
            v.OWL + ("ObjectProperty" if isinstance(next(iter(terms)), str) else "DatatypeProperty"),
        )
        is_shouted = all(each.column.heading.isupper() for each in self.properties)
        yield predicate, v.LABEL, Literal(_label(own).lower() if is_shouted else _label(own))
        if not self._table.options.namespace:  # Else another table may have the property too.
            yield predicate, v.DOMAIN, class_of(self._table)
        if own.target and own.is_closed:
            yield predicate, v.RANGE, class_of(own.target)


def class_of(table: Table) -> str:
    return table.iri("table", "".join(word[:1].upper() + word[1:] for word in table.noun.split()))


def _local_name(heading: str) -> str:
    """One that RDF/XML can write, too."""
    name = "_".join(re.findall(r"\w+", heading.replace("%", " percent ").replace("#", " number "))) or "column"
    return name if name[0].isalpha() else f"_{name}"


def _label(own: _Property) -> str:
    """The heading in words. A link is to a manager, and not to a manager's id."""
    words = " ".join(map(split_name, own.column.heading.replace("_", " ").split())).split()
    if own.target and words and words[-1].lower().removesuffix("s") in ID_WORDS:
        words = words[:-1] or [own.target.noun]
    return " ".join(words) or own.column.heading
