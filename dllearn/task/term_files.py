"""Term files: one term a line, or a spreadsheet's export with the terms in one column."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from dllearn.task.draft import Place
from extractors.files.text import read_text
from reasoning.errors import InputError

MAX_TERMS = 500_000
#: So many rows may stand above the terms.
_TITLES = 5
_SPELT_OUT = re.compile(r"<[^>]+>|[A-Za-z][\w+.-]*://\S.*|([A-Za-z][\w.-]*)?:[^\s:]\S*")
#: What the column of the terms may be headed, the surest first.
_HEADINGS = [
    re.compile(rf"\??({words})s?", re.I)
    for words in (
        "iri|uri|url|curie",
        "(term "
        "|term_)?id|identifier|term|item|resource|example|entity|individual|instance|x|(positive|negative)( example)?",
        "name|label|title",
    )
]
_SIDES = {"positive": ("positive", "pos", "+"), "negative": ("negative", "neg", "-")}
_SPACE = " \t\xa0\u2009\u200b\u202f\u3000\ufeff\x1a"


class Written(NamedTuple):
    text: str
    place: Place
    #: If nothing has this name, it is a title and no mistake.
    may_be_title: bool = False


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_term_file(path: Path, warnings: list[str], side: str | None = None) -> list[Written]:
    """`side` is that of examples, "positive" or "negative"."""
    text = read_text(path)
    if text.count("\n") > 2 * MAX_TERMS:
        raise InputError(f"{path}: it has more than {MAX_TERMS:,} terms, which is the limit")
    numbered = enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if (bare := line.strip(_SPACE)) and bare[0] != "#"]
    is_export = bool({".csv", ".tsv"} & {each.lower() for each in path.suffixes})
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.I)):
        rows = _rows(text, declared[1], path)[1:]
    elif delimiter := _delimiter([_uncommented(line) for _, line in lines[:200]], is_export):
        rows = _rows(text, delimiter, path)
    else:
        rows = [_Row(number, [_cell(_uncommented(line))]) for number, line in lines]
    rows = [row for row in rows if any(row.cells)]
    if len(rows) > MAX_TERMS + _TITLES:
        raise InputError(f"{path}: it has more than {MAX_TERMS:,} terms, which is the limit")
    return _Table(path, rows, is_export, side, warnings).terms() if rows else []


def _uncommented(line: str) -> str:
    return re.sub(r"\s#.*", "", line).strip(_SPACE)


def _cell(text: str) -> str:
    text = text.strip(_SPACE)
    return text[1:-1].replace('""', '"').strip(_SPACE) if re.fullmatch(r'"([^"]|"")*+"', text) else text


def _is_term(text: str) -> bool:
    """An IRI or a CURIE, which a heading or a label is not."""
    return _SPELT_OUT.fullmatch(text.strip("'‘’“”")) is not None


def _rank(heading: str) -> int | None:
    return next((rank for rank, words in enumerate(_HEADINGS) if words.fullmatch(heading)), None)


def _protected(text: str, delimiter: str) -> str:
    """A delimiter inside angle brackets, or before an underscore as in Paris,_Texas, belongs to the IRI."""
    hidden = re.sub(r'<[^<>"\s]+>', lambda found: found[0].replace(delimiter, "\0"), text)
    return hidden if delimiter == "\t" else hidden.replace(f"{delimiter}_", "\0_")


def _delimiter(lines: list[str], is_export: bool) -> str | None:
    """IRIs and labels hold commas and semicolons too, so it takes more than one of them to make a table."""
    tabbed = sum("\t" in line for line in lines)
    if 2 * tabbed > len(lines):
        return "\t"
    for mark in ";,":
        bare = [re.sub(r'(^|(?<=[;,])) *"([^"]|"")*+"', '""', _protected(line, mark)) for line in lines]
        split = [[_cell(each) for each in _protected(line, mark).split(mark)] for line in lines]
        wide = [cells for line, cells in zip(bare, split, strict=True) if mark in line]
        if not wide:
            continue
        has_terms = any(_is_term(cell) for cells in split[1:] for cell in cells)
        has_header = any(map(_rank_is_known, wide[0])) or (has_terms and not any(map(_is_term, wide[0])))
        is_even = len(wide) == len(lines) and len({line.count(mark) for line in bare}) == 1
        if (
            any(
                f'""{mark}' in line or f'{mark}""' in line or f">{mark}" in line or line.startswith(mark)
                for line in bare
            )
            or sum(line.endswith(mark) for line in bare) >= max(1, len(lines) - 1)
            or any(_is_term(cell) for cells in wide for cell in cells[1:])
            or (has_header and len(wide) > max(1, len(lines) - _TITLES, len(lines) // 2))
            or (is_even and (mark == ";" or (is_export and (has_terms or not any(", " in line for line in bare)))))
        ):
            return mark
    return "\t" if tabbed else None


def _rank_is_known(heading: str) -> bool:
    return _rank(heading) is not None


def _rows(text: str, delimiter: str, path: Path) -> list[_Row]:
    lines = ("" if line.lstrip(_SPACE).startswith("# ") else line for line in _protected(text, delimiter).split("\n"))
    reader, rows, start = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True), [], 1
    try:
        for cells in reader:
            if cells and cells[-1].count("\n") and "".join(cells).endswith("\n") and reader.line_num > text.count("\n"):
                raise csv.Error("a quote is not closed")
            if not (cells and re.match(r"#\S", cells[0])):
                rows.append(_Row(start, [_uncommented(each.replace("\0", delimiter)) for each in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{start}: broken CSV: {error}") from None
    return rows


class _Table:
    def __init__(self, path: Path, rows: list[_Row], is_export: bool, side: str | None, warnings: list[str]) -> None:
        self.path, self.is_export, self.side, self.warnings = path, is_export, side, warnings
        self.width = max(len(row.cells) for row in rows)
        top = rows[: min(_TITLES, max(1, len(rows) - 1))]
        self.first_term = next(
            (at for at, row in enumerate(rows[: _TITLES + 1]) if any(map(_is_term, row.cells))), None
        )
        found = [at for at, row in enumerate(top[: self.first_term]) if self._is_header(row)]
        header = (found[0] if self.first_term is None else found[-1]) if found else None
        self.header = None if header is None else rows[header]
        self.rows = rows[0 if header is None else header + 1 :]

    def _is_header(self, row: _Row) -> bool:
        """An ontology may well have a class that is called Entity or Label."""
        if sum(map(bool, row.cells)) > 1:
            return self.first_term is not None or any(map(_rank_is_known, row.cells))
        rank = _rank(heading := max(row.cells))
        if rank and self.side and not self.is_export:
            self.warnings.append(f"{self.path}:{row.line}: {heading!r} is taken for a heading")
        return rank is not None and bool(rank == 0 or self.side or self.is_export)

    def _cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows if row.cells[column:] and row.cells[column]]

    def _column(self) -> int:
        headings = dict(enumerate(self.header.cells)) if self.header else {}
        own = [at for at, heading in headings.items() if self.side and heading.lower().startswith(self.side)]
        filled = [at for at in range(self.width) if not all(each.isdigit() for each in self._cells(at))]
        filled = [at for at in filled if at != self._side_column()] or [0]
        columns = own or [at for at in filled if any(map(_is_term, self._cells(at)))] or filled
        ranks = {at: rank for at in columns if (rank := _rank(headings.get(at, ""))) is not None}
        columns = [at for at in ranks if ranks[at] == min(ranks.values())] or columns
        if len(columns) > 1:
            named = " and ".join(repr(headings.get(at) or self._cells(at)[0]) for at in columns[:2])
            raise InputError(
                f"{self.path}:{(self.header or self.rows[0]).line}: the terms could be in the columns of {named}. "
                "Head the right one `iri`, or write one term a line."
            )
        return columns[0]

    def _side_column(self) -> int | None:
        """One that says of each row whether it is a positive or a negative example."""
        words = {word for each in _SIDES.values() for word in each}
        found = (at for at in range(self.width) if (own := {each.lower() for each in self._cells(at)}) and own <= words)
        return next(found, None) if self.width > 1 else None

    def terms(self) -> list[Written]:
        column, sides, found = self._column(), self._side_column(), list[Written]()
        most = len(self.header.cells) if self.header else self.width
        for line, cells in self.rows:
            place = Place(f"{self.path}:{line}")
            if any(cells[most:]):
                raise place.error(
                    "this row has more cells than the header. Put a term that holds the delimiter in quotes."
                )
            if (
                self.side
                and sides is not None
                and "".join(cells[sides : sides + 1]).lower() not in ("", *_SIDES[self.side])
            ):
                continue
            if text := "".join(cells[column : column + 1]):
                found.append(Written(text, place))
        titles = next((at for at, each in enumerate(found[: _TITLES + 1]) if _is_term(each.text)), int(self.is_export))
        if self.header or titles == len(found):
            return found
        return [each._replace(may_be_title=True) for each in found[:titles]] + found[titles:]
