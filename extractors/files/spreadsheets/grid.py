"""A table's cells as text, before anything is guessed; and how large a table may be."""

from dataclasses import dataclass, field
from typing import NamedTuple

from reasoning.errors import InputError

MAX_ROWS, MAX_COLUMNS, MAX_CELLS = 1_000_000, 2_000, 30_000_000
#: Of a text file and of a workbook, unpacked.
MAX_BYTES = 512 << 20
#: So many rows may stand above the header.
MAX_TITLES = 50


class Row(NamedTuple):
    #: As an editor or a spreadsheet counts.
    line: int
    cells: list[str]


@dataclass
class Grid:
    #: What the table is called: its file without the ending, or its sheet.
    name: str
    #: What messages call it.
    place: str
    #: None of them is empty.
    rows: list[Row]
    #: None for a sheet of a workbook.
    delimiter: str | None = None
    #: What was guessed that a reader might not expect.
    remarks: list[str] = field(default_factory=list)

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"{self.place}{f':{line}' if line else ''}: {problem}")


def check_size(place: str, rows: int, columns: int) -> None:
    sizes = (
        (rows - MAX_TITLES, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    )
    for size, most, what in sizes:
        if size > most:
            raise InputError(f"{place}: it has more than {most:,} {what}, which is the limit for a table. Split it.")
