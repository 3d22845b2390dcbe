"""Excel workbooks."""

import datetime
import re
import zipfile
import zlib
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from extractors.files.spreadsheets.grid import MAX_BYTES, Grid, Row, check_size
from extractors.files.spreadsheets.options import TableOptions, loosely
from extractors.files.text import CHUNK
from reasoning.errors import InputError

#: How a .xls file begins, and a workbook with a password.
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
#: A cell with content. One that has only a format ends in `/>`.
_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]{1,9})([0-9]{1,12})["'][^<>]*(?<!/)>""")
_DAMAGED = "the workbook is damaged, cut off or protected by a password. Open it in Excel, and save a plain copy."


def is_workbook(path: Path) -> bool:
    try:
        with path.open("rb") as raw:
            if (head := raw.read(8)) == COMPOUND_FILE:
                return True
            return head.startswith(b"PK") and "xl/workbook.xml" in zipfile.ZipFile(raw).namelist()
    except (OSError, ValueError, zipfile.BadZipFile, NotImplementedError):
        return False


def read_workbook(path: Path, name: str, options: TableOptions) -> tuple[list[Grid], list[str]]:
    """Its sheets, and warnings. If only one has cells, that goes by the file's `name`."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        with path.open("rb") as raw:
            if raw.read(2) == b"PK":
                _check_archive(raw, str(path))
            elif path.stat().st_size > MAX_BYTES:
                raise InputError(f"{path}: it has more than {MAX_BYTES >> 20} MB, which is the limit for a workbook")
            raw.seek(0)
            book = CalamineWorkbook.from_filelike(raw)
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        shown = [each.name for each in listed if each.visible == SheetVisibleEnum.Visible]
        chosen = _chosen([each.name for each in listed], options, path) or shown
        grids = [_grid(book.get_sheet_by_name(each), f"{path}[{each}]") for each in chosen]
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: {_DAMAGED}") from None
    grids = [each for each in grids if each.rows] or grids[:1]
    if len(grids) == 1 and not (options.sheet and listed[1:]):
        grids[0].name, grids[0].place = name, str(path)
    hidden = ", ".join(each.name for each in listed if each.name not in shown and not options.sheet)
    return grids, [f"{path}: hidden sheets are left out, unless source.sheet names them: {hidden}"] * bool(hidden)


def _chosen(names: list[str], options: TableOptions, path: Path) -> list[str]:
    known = {loosely(each): each for each in names}
    if unknown := [each for each in options.sheet if loosely(each) not in known]:
        raise InputError(f"{path}: it has no sheet {unknown[0]!r}. Its sheets are {', '.join(names)}.")
    return list(dict.fromkeys(known[loosely(each)] for each in options.sheet))


def _check_archive(raw: IO[bytes], place: str) -> None:
    """The reader makes room for the rectangle around all cells, so one far cell in a tiny file would exhaust memory."""
    archive = zipfile.ZipFile(raw)
    parts = [each for each in archive.infolist() if not each.filename.startswith("xl/media/")]
    if sum(each.file_size for each in parts) > MAX_BYTES:
        raise InputError(f"{place}: it unpacks to more than {MAX_BYTES >> 20} MB, which is the limit for a workbook")
    for part in parts:
        rows, columns, rest = 0, 0, b""
        with archive.open(part) as stream:  # It fails on a part that is larger than it says.
            while chunk := stream.read(CHUNK):
                if cells := _CELL.findall(rest + chunk):
                    rows = max(rows, *map(int, {number for _, number in cells}))
                    columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
                    check_size(place, rows, columns)
                rest = chunk[-2000:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters.upper())))


def _grid(sheet: Any, place: str) -> Grid:
    check_size(place, sheet.height, sheet.width)
    share, (top, left) = dict[str, str]().setdefault, sheet.start or (0, 0)
    rows = [[share(text := _text(cell), text) for cell in row] for row in sheet.to_python()]
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():  # A cell over several rows holds for each.
        if 0 <= first - top < len(rows) and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return Grid(sheet.name, place, [Row(top + at, row) for at, row in enumerate(rows, 1) if any(row)])


def _text(cell: object) -> str:
    """Excel keeps 15 digits, and what follows them is an artefact of binary fractions."""
    if isinstance(cell, float):
        return format(Decimal(f"{cell:.15g}"), "f")
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(timespec="seconds")
    return str(cell).lower() if isinstance(cell, bool) else str(cell)
