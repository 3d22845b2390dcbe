"""Finding the header and the rows of data among a table's cells."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from extractors.files.spreadsheets.grid import MAX_TITLES, Grid, Row
from extractors.files.spreadsheets.numbers import written
from extractors.files.spreadsheets.options import loosely
from reasoning.model.labels import split_name

_SPACE = " \t\n\r\xa0\u2009\u200b\u202f\u3000\ufeff\0"
#: Full-width letters and digits become plain ones, and what would steer a terminal or break XML a space.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys([0xA0, *range(9), *range(11, 32)], 32)
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
#: What keeps a spreadsheet from taking a cell for a number or a formula.
_PROTECTED = re.compile(r'="([^"]*)"|\'([0-9][0-9.,/ -]*|[=+@-].*)', re.S)
_FIGURE = re.compile(r"[-+$€£]?\s?[0-9][0-9.,:/T -]*[%$€£]?")
_YEAR = re.compile(r"(1[89]|2[01])[0-9]{2}([-/][0-9]{2,4})?")
_TOTAL = re.compile(r"(?i)((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|average|mean)\b(:| of .*| \(.*)?")
_SUBTOTAL = re.compile(r"(?i)(sub-?total|total|summe|zwischensumme|sous-total)\b.*|.* ((sub-?)?total|ergebnis):?")


@dataclass(eq=False)
class Column:
    heading: str
    #: One for each row; an empty one is no fact.
    cells: list[str]

    @cached_property
    def counts(self) -> Counter[str]:
        """Of the cells that are not empty."""
        return Counter(filter(None, self.cells))

    @cached_property
    def words(self) -> list[str]:
        """Of its heading, in lower case."""
        return re.findall(r"[^\W_]+|#", " ".join(map(split_name, re.split(r"[\s_]+", self.heading))).casefold())


@dataclass(eq=False)
class Sheet:
    #: Without its rows.
    grid: Grid
    columns: list[Column]
    lines: list[int]
    warnings: list[str] = field(default_factory=list)

    def column(self, heading: str) -> Column | None:
        exact = (each for each in self.columns if each.heading == heading)
        return next(exact, None) or next((c for c in self.columns if loosely(c.heading) == loosely(heading)), None)

    def line_of(self, column: Column, cell: str) -> int:
        return self.lines[column.cells.index(cell)]

    def warn(self, problem: str, line: int | None = None) -> None:
        self.warnings.append(str(self.grid.error(problem, line)))


class _Tidied(dict[str, str]):
    def __missing__(self, cell: str) -> str:
        is_plain = cell.isascii() and cell.isprintable()
        text = (cell if is_plain else unicodedata.normalize("NFC", _COLOURS.sub("", cell)).translate(_PLAIN)).strip(
            _SPACE
        )
        if text[:1] in "='" and (protected := _PROTECTED.fullmatch(text)):
            text = protected[1] or protected[2] or ""
        self[cell] = text
        return text


def sheet_of(grid: Grid, header_line: int | None) -> Sheet | None:
    """None if it has no row of data. `header_line` is 0 where there is no header, and None where that is not known."""
    tidied = _Tidied().__getitem__
    for row in grid.rows:
        row.cells[:] = map(tidied, row.cells)
    rows, grid.rows = [row for row in grid.rows if any(row.cells) and not row.cells[0].startswith("```")], []
    if not rows:
        return None
    sheet, start = Sheet(grid, [], []), _start(rows, header_line, grid)
    has_header = bool(header_line) or (header_line is None and not _is_data(rows[start], rows[start + 1 : start + 200]))
    header = rows[start].cells if has_header else []
    if header_line is None and (start or not has_header):
        where = f"the header in line {rows[start].line}" if has_header else "no header"
        grid.remarks.append(f"{where} (source.header)")
    body = _without_footer([row for row in rows[start + has_header :] if row.cells != header], header, sheet)
    if not (body := _without_subtotals(body, sheet)):
        return None
    if header and _has_units(body[0], body[1:200]):
        sheet.warn("this row is taken for the columns' units, and left out", body.pop(0).line)
    width = _checked_width(body, header, sheet)
    sheet.lines, taken = [row.line for row in body], set[str]()
    for at in range(width):
        cells = [row.cells[at] if at < len(row.cells) else "" for row in body]
        if (heading := " ".join("".join(header[at : at + 1]).split())) or any(cells):
            sheet.columns.append(Column(_unused(heading or f"column {_letters(at)}", taken), cells))
    return sheet


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _start(rows: list[Row], header_line: int | None, grid: Grid) -> int:
    """A title is narrower than the table; or it stands apart, above a row that has no figure either."""
    if header_line is not None:
        found = next((at for at, row in enumerate(rows) if not header_line or row.line == header_line), None)
        if found is None:
            raise grid.error(f"source.header is {header_line}, but that line is empty or past the end")
        return found
    widths = Counter(map(_filled, rows[: 4 * MAX_TITLES]))
    usual, widest = max(widths, key=lambda each: (widths[each], each)), max(widths)
    top = [at for at, row in enumerate(rows[:MAX_TITLES]) if 2 * _filled(row) > usual]
    top = [at for at in top if widest == 1 or _filled(rows[at]) > 1] or [0]
    for at, later in pairwise(top[:6]):
        row, following = rows[at], rows[later]
        is_apart = following.line > row.line + 1 and rows[later + 1 :] and rows[later + 1].line == following.line + 1
        is_lesser = _filled(row) < _filled(following) or (widest == 1 and is_apart) or _has_figures(row)
        is_title = is_apart or row.cells[0].startswith("# ") or _has_figures(row) or _has_gaps(row)
        if not (is_lesser and is_title and _is_heading(following, rows[later + 1 : later + 200])):
            return at
    return top[min(5, len(top) - 1)]


def _has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(cell) and not _YEAR.fullmatch(cell) for cell in row.cells)


def _has_gaps(row: Row) -> bool:
    """As a row has whose cells each stand over several headings."""
    return row.cells[1:].count("") > 0


def _is_heading(row: Row, below: list[Row]) -> bool:
    return bool(below) and not _has_figures(row) and not any(_recurring(row, below))


def _recurring(row: Row, below: list[Row]) -> list[bool]:
    others = [each.cells for each in below if each.cells != row.cells]
    return [any(cells[at : at + 1] == [cell] for cells in others) for at, cell in enumerate(row.cells) if cell]


def _is_data(row: Row, below: list[Row]) -> bool:
    """Headings may be years, and one of them may happen to be a value too."""
    figures = [bool(_FIGURE.fullmatch(cell)) and not _YEAR.fullmatch(cell) for cell in row.cells if cell]
    signs = sum(map(any, zip(figures, _recurring(row, below), strict=True)))
    return (signs > 1 or any(figures)) and 5 * signs >= 2 * len(figures)


def _has_units(row: Row, below: list[Row]) -> bool:
    """It has no figure, but words above figures; and gaps, or else several such words."""
    columns = (
        ([each.cells[at] for each in below if "".join(each.cells[at : at + 1])], cell)
        for at, cell in enumerate(row.cells)
    )
    above = sum(bool(cell and own[2:] and all(map(_FIGURE.fullmatch, own))) for own, cell in columns)
    is_bracketed = all(cell[0] in "([" for cell in row.cells if cell)
    has_digits = any(re.search("[0-9]{2}|^[0-9]", cell) for cell in row.cells)
    return not has_digits and above > 0 and (is_bracketed or not row.cells[0] or 2 * above > _filled(row) > 1)


def _sums_up(row: Row, words: re.Pattern[str]) -> bool:
    cells = filter(None, row.cells)
    return bool(words.fullmatch(next(cells))) and all(_FIGURE.fullmatch(each) or written(each) for each in cells)


def _without_subtotals(body: list[Row], sheet: Sheet) -> list[Row]:
    """Such a row lacks a cell that nearly all others have. A firm that is called Total does not."""
    if not (sums := {row.line: row for row in body if _filled(row) > 1 and _sums_up(row, _SUBTOTAL)}):
        return body
    some = [row for row in body if row.line not in sums][:200]
    filled = Counter(at for row in some for at, cell in enumerate(row.cells) if cell)
    usual = [at for at, number in filled.items() if 10 * number >= 9 * len(some)]
    found = [line for line, row in sums.items() if not all("".join(row.cells[at : at + 1]) for at in usual)]
    if found:
        more = f", like {len(found) - 1:,} more" * bool(found[1:])
        sheet.warn(f"this row is taken for a subtotal, and left out{more}", found[0])
    left_out = set(found)
    return [row for row in body if row.line not in left_out]


def _without_footer(body: list[Row], header: list[str], sheet: Sheet) -> list[Row]:
    """Totals; and notes, each alone in its row, that an empty line or a total sets apart from the data."""
    width, end = sum(map(bool, header)) or max(map(_filled, body), default=0), len(body)

    def is_total(row: Row) -> bool:
        return width > 1 and _sums_up(row, _TOTAL)

    for at in range(len(body) - 1, max(0, len(body) - MAX_TITLES), -1):
        if not (is_total(row := body[at]) or _filled(row) == 1 < width):
            break
        is_sentence = max(row.cells).count(" ") > 2 or max(row.cells).startswith(("#", "*"))
        if (
            is_total(row)
            or (end == at + 1 and is_sentence)
            or (row.line > body[at - 1].line + 1 and " " in max(row.cells))
        ):
            end = at
    if end < len(body):
        first = next(filter(None, body[end].cells))
        sheet.warn(
            f"from here on, the rows are taken for totals or notes, and left out: {first[:40]!r}", body[end].line
        )
    return body[:end]


def _checked_width(body: list[Row], header: list[str], sheet: Sheet) -> int:
    """Where one row of a text file has more cells or fewer than all others, its values may have shifted."""
    if sheet.grid.delimiter is None or not header:
        return max(len(header), *(len(row.cells) for row in body))
    if long := next((row for row in body if len(row.cells) > len(header) and any(row.cells[len(header) :])), None):
        raise sheet.grid.error(
            f"this row has {len(long.cells)} cells, and the header {len(header)}. Put a cell that holds "
            f"{sheet.grid.delimiter!r} in quotes, or check source.delimiter and source.header.",
            long.line,
        )
    widths = Counter(len(row.cells) for row in body)
    usual, number = widths.most_common(1)[0]
    if 10 * number >= 9 * len(body) and (odd := [row for row in body if len(row.cells) != usual]):
        problem = (
            f"this row has {len(odd[0].cells)} cells, and most have {usual}, so its values may be in the wrong columns"
        )
        if usual == len(header):
            sheet.warn(problem + f" (and so may those of {len(odd) - 1:,} more)" * bool(odd[1:]), odd[0].line)
    return len(header)


def _letters(at: int) -> str:
    return (_letters(at // 26 - 1) if at >= 26 else "") + chr(65 + at % 26)


def _unused(heading: str, taken: set[str]) -> str:
    found, number = heading, 1
    while loosely(found) in taken:
        found = f"{heading} {(number := number + 1)}"
    taken.add(loosely(found))
    return found
