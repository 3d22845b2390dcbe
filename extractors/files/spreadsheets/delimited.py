"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from extractors.files.spreadsheets.grid import MAX_BYTES, MAX_ROWS, Grid, Row, check_size
from extractors.files.spreadsheets.options import TableOptions, mark
from extractors.files.text import TextError, decoded, unpacked
from reasoning.errors import InputError

#: Of two that split the rows equally well, the first is the delimiter: the later ones also stand inside cells.
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[^\n]*', re.I)


def read_delimited(path: Path, name: str, options: TableOptions) -> Grid:
    grid = Grid(name, str(path), [])
    text = _text(path, options.encoding, grid).rstrip("\x1a\0")
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    given = mark(options.delimiter) if options.delimiter else declared and declared[1]
    grid.delimiter = delimiter = given or _delimiter(text[:200_000])
    if len(delimiter) != 1 or delimiter in '"\n':
        raise grid.error(f"the delimiter cannot be {delimiter!r}: it is one character, or comma, semicolon, tab or bar")
    if text.count("\n") > MAX_ROWS:  # Counting keeps nothing, and stops at the limit.
        check_size(grid.place, sum(1 for _ in islice(_rows(text, delimiter, grid), 2 * MAX_ROWS)), 1)
    share, widest = dict[str, str]().setdefault, 0
    for line, cells in _rows(text, delimiter, grid):
        grid.rows.append(Row(line, list(map(share, cells, cells))))
        if len(cells) > widest or not len(grid.rows) % 1000:
            widest = max(widest, max(at + 1 for at, cell in enumerate(cells) if cell))
            check_size(grid.place, len(grid.rows), widest)
    return grid


def _text(path: Path, encoding: str | None, grid: Grid) -> str:
    try:
        with path.open("rb") as raw:
            content = bytearray()
            for chunk in unpacked(raw):
                content += chunk
                if len(content) > MAX_BYTES:
                    raise TextError(f"it has more than {MAX_BYTES >> 20} MB, which is the limit for a table. Split it.")
        if encoding:
            return re.sub(r"\r\n?", "\n", content.decode(encoding).removeprefix("\ufeff"))
        text = "".join(decoded(iter([bytes(content)])))
    except TextError as error:
        advice = " Or name its encoding with source.encoding." * str(error).endswith("as UTF-8.")
        raise InputError(f"{error.about(path)}{advice}") from None
    except LookupError:
        raise grid.error(f"the encoding {encoding} is unknown. Common ones are utf-8, cp1252 and mac-roman.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise grid.error(f"this line is not {encoding}. Check source.encoding.", line) from None
    except (OSError, ValueError) as error:
        raise grid.error(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if not text.isascii() and len(text) + content.count(b"\r\n") == len(content):
        sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        grid.remarks.append(f"Windows-1252, as in {sample and sample[0]!r} (source.encoding)")
    return text


def _delimiter(head: str) -> str:
    """The one that gives the most rows one and the same number of cells; and then the most cells."""

    def evenness(delimiter: str) -> tuple[float, int]:
        try:
            rows = list(
                islice(filter(any, csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)), 200)
            )
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if row[1:])
        width, number = max(widths.items(), key=lambda each: each[::-1], default=(0, 0))
        # Rows may lack their last, empty cells. Then the header is the widest.
        first = next((at for at, row in enumerate(rows) if len(row) >= width), 0)
        if first < len(rows) and len(rows[first]) == max(widths, default=0):
            width, number = len(rows[first]), widths.total()
        is_split = rows[first:] and (first == 0 or len(rows[0]) == 1 < width - 1 or 2 * number > len(rows) > first + 2)
        return (number, width) if is_split and 2 * number >= len(rows) - first else (0, 0)

    return max(_DELIMITERS, key=evenness) if any(evenness(each)[0] for each in _DELIMITERS) else "\t"


def _rows(text: str, delimiter: str, grid: Grid) -> Iterator[Row]:
    """A quote that is never closed would swallow the rows after it, so one that spans lines is read strictly."""
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 24))
    lines = [f"{line}\n" for line in text.split("\n")]
    reader, start = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            if reader.line_num > start + 1:
                list(
                    csv.reader(lines[start : reader.line_num], delimiter=delimiter, skipinitialspace=True, strict=True)
                )
            if any(cells):
                yield Row(start + 1, cells)
            start = reader.line_num
    except csv.Error:
        problem = 'a quote is not closed. Write a quote inside a cell twice, and put the cell in quotes: "12"" pipe".'
        raise grid.error(problem, start + 1) from None
