"""Reading some tables together, so that they can link to each other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from extractors.files.spreadsheets.delimited import read_delimited
from extractors.files.spreadsheets.layout import Sheet, sheet_of
from extractors.files.spreadsheets.options import NONE, TableOptions
from extractors.files.spreadsheets.table import Table
from extractors.files.spreadsheets.triples import TableTriples
from extractors.files.spreadsheets.values import listed
from extractors.files.spreadsheets.workbook import is_workbook, read_workbook
from extractors.files.text import PACKED_ENDINGS
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model.terms import Triple, is_writable
from reasoning.syntax.prefixes import WELL_KNOWN


@dataclass
class TableFile:
    tables: list[TableTriples]
    prefixes: dict[str, str]
    #: For each table, a `Note` of what was guessed, and then its slips.
    warnings: list[str]

    def triples(self) -> Iterator[Triple]:
        for each in self.tables:
            yield from each.triples()


@collector_paused()
def read_tables(files: Sequence[tuple[Path, TableOptions]]) -> list[TableFile]:
    prefixes, by_file, warnings = set(WELL_KNOWN), list[list[Table]](), list[list[str]]()
    for path, options in files:
        sheets, noted = _sheets(path, options)
        _check_options(path, options, sheets)
        by_file.append([Table(each, options, _prefix(each.grid.name, prefixes)) for each in sheets])
        warnings.append(noted)
    tables, found = [each for own in by_file for each in own], []
    _share_namespaces(tables)
    for own, noted in zip(by_file, warnings, strict=True):
        read = [TableTriples(each, tables) for each in own]
        noted += [line for table, each in zip(own, read, strict=True) for line in (each.note, *table.sheet.warnings)]
        found.append(TableFile(read, {each.prefix: each.namespace for each in own}, noted))
    return found


def _sheets(path: Path, options: TableOptions) -> tuple[list[Sheet], list[str]]:
    name = (path.with_suffix("") if path.suffix.lower() in PACKED_ENDINGS else path).stem
    if is_workbook(path) or (path.suffix.lower() in (".xlsx", ".xlsm") and _is_archive(path)):
        grids, warnings = read_workbook(path, name, options)
    elif options.sheet:
        raise InputError(f"{path}: source.sheet is for a workbook, and this is a text file")
    else:
        grids, warnings = [read_delimited(path, name, options)], []
    sheets = [(grid, sheet_of(grid, options.header)) for grid in grids]
    if not any(sheet for _, sheet in sheets):
        raise InputError(f"{path}: it has no rows of data below a header")
    warnings += [f"{grid.place}: it has no rows of data below a header" for grid, sheet in sheets if not sheet]
    return [sheet for _, sheet in sheets if sheet], warnings


def _is_archive(path: Path) -> bool:
    try:
        with path.open("rb") as raw:
            return raw.read(2) == b"PK"
    except OSError:
        return False


def _check_options(path: Path, options: TableOptions, sheets: list[Sheet]) -> None:
    """In a workbook, a key holds for each sheet that has the column."""
    named = {"id": [options.id] if options.id else [], "name": options.name, "columns": options.columns}
    for key, headings in (*named.items(), ("links", options.links)):
        for heading in headings:
            if not any(each.column(heading) for each in sheets) and (
                key not in ("id", "name") or heading.lower() != NONE
            ):
                known = listed(dict.fromkeys(column.heading for each in sheets for column in each.columns), 40)
                raise InputError(f"{path}: source.{key} names the column {heading!r}, but its columns are {known}")
    if (space := (options.namespace or "").strip("<>")) and not (is_writable(space) and space[-1] in "/#:"):
        raise InputError(f"{path}: source.namespace cannot be {space!r}: it is an IRI that ends in /, # or :")


def _prefix(name: str, taken: set[str]) -> str:
    plain = "_".join(re.findall("[a-z0-9]+", name.lower()))
    found = plain = plain if plain[:1].isalpha() else f"table{plain}"
    number = 1
    while found in taken:
        found = f"{plain}{(number := number + 1)}"
    taken.add(found)
    return found


def _share_namespaces(tables: list[Table]) -> None:
    """Tables in one namespace share their properties, and rows with one identifier. Numbered rows stay apart."""
    first: dict[str, Table] = {}
    for table in tables:
        table.minted = first.setdefault(table.namespace, table).minted
