"""Which column identifies a table's rows, and which names them."""

import re
from collections.abc import Sequence

from extractors.files.spreadsheets import dates, numbers
from extractors.files.spreadsheets.layout import Column, Sheet
from extractors.files.spreadsheets.options import NONE, TableOptions
from extractors.files.spreadsheets.values import as_iri
from reasoning.syntax.english.inflection import singular

_ID = frozenset(["id", "identifier", "iri", "uri", "uuid", "guid"])
#: The last word of an identifier's heading.
ID_WORDS = _ID | {"key", "code", "sku", "no", "nr", "num", "number", "#", "ref", "reference", "isbn", "ean", "nummer"}
_NAME = ("name", "label", "full name", "display name", "fullname", "nom", "nombre", "nome", "naam", "bezeichnung")
_TITLE = ("title", "titel", "titre", "título", "titolo")
_FIRST = ("first name", "firstname", "given name", "forename", "vorname", "prénom")
_LAST = ("last name", "lastname", "family name", "surname", "nachname")


def _heading(column: Column) -> str:
    return " ".join(column.words)


def _is_unique(column: Column, share: float = 1) -> bool:
    return len(column.counts) >= share * len(column.cells)


def _is_text(column: Column) -> bool:
    some = list(column.counts)[:50]
    figures = sum(bool(numbers.written(cell) or dates.written(cell) or as_iri(cell)) for cell in some)
    return 2 * figures < len(some) and sum(map(len, some)) < 80 * len(some)


def _open(sheet: Sheet, options: TableOptions) -> list[Column]:
    """Those whose kind the user has not set."""
    told = [sheet.column(each) for each in (*options.columns, *options.links)]
    return [each for each in sheet.columns if each not in told and each.counts]


def id_column(sheet: Sheet, options: TableOptions, names: Sequence[Column]) -> Column | None:
    """None where the rows are numbered."""
    if options.id and ((given := sheet.column(options.id)) or options.id.lower() == NONE):
        return given
    columns, own = _open(sheet, options), singular(sheet.grid.name.casefold())
    headed = [each for each in columns if _heading(each) in _ID]
    headed += [each for each in columns if each.words[-1:] == ["id"] and " ".join(each.words[:-1]) == own]
    if headed and _is_unique(headed[0], 0.5):
        _check_unique(headed[0], sheet)
        return headed[0]
    if columns[:1] == sheet.columns[:1] and _identifies(first := columns[0], sheet):
        return first
    alone = (each for each in columns if len(each.words) == 1 and each.words[0] in ID_WORDS - {"number", "num"})
    return next(filter(_is_unique, (*alone, *(names if len(names) == 1 else ()))), None)


def _identifies(first: Column, sheet: Sheet) -> bool:
    """A first column does if its heading says so, if it counts the rows, or if it holds codes or IRIs."""
    if not ID_WORDS.isdisjoint(first.words[-1:]) and _is_unique(first, 0.9) and len(first.cells) >= 10:
        _check_unique(first, sheet)
        return True
    if not _is_unique(first):
        return False
    is_code = re.compile(r"(?=.*[^\W\d_]|0[0-9]+$)(?=.*[0-9])[\w./-]+").fullmatch
    has_codes = all((is_code(cell) and not dates.written(cell)) or as_iri(cell) for cell in first.cells)
    return not ID_WORDS.isdisjoint(first.words[-1:]) or (counts_rows(first) and len(first.cells) > 2) or has_codes


def counts_rows(column: Column) -> bool:
    return any(column.cells == list(map(str, range(start, start + len(column.cells)))) for start in (0, 1))


def _check_unique(column: Column, sheet: Sheet) -> None:
    """A row that is there twice does no harm."""
    first: dict[str, int] = {}
    for at, cell in enumerate(column.cells):
        earlier = first.setdefault(cell, at)
        if cell and earlier != at and any(each.cells[at] != each.cells[earlier] for each in sheet.columns):
            raise sheet.grid.error(
                f"the {column.heading} {cell!r} is also that of line {sheet.lines[earlier]}. Correct it; or set "
                f"source.id to {column.heading} to read them as one, to another column, or to none to number rows.",
                sheet.lines[at],
            )


def name_columns(sheet: Sheet, options: TableOptions) -> list[Column]:
    """Their cells, joined by spaces, are a row's label."""
    if given := [column for each in options.name if (column := sheet.column(each))]:
        return given
    if [each.lower() for each in options.name] == [NONE]:
        return []
    columns = _open(sheet, options)
    headed = {_heading(each): each for each in reversed(columns)}
    parts = [next((headed[each] for each in words if each in headed), None) for words in (_FIRST, _LAST)]
    own = singular(sheet.grid.name.casefold())
    if plain := next((headed[each] for each in (*_NAME, f"{own} name") if each in headed), None):
        return [parts[0], plain] if parts[0] and not parts[1] and _heading(plain) in ("name", "nom") else [plain]
    if parts[0] and parts[1]:
        return [parts[0], parts[1]]
    texts = [each for each in columns if _is_text(each) and _is_unique(each, 0.8)]
    likely = [each for each in texts if _heading(each) in (*_TITLE, own) or each.words[-1:] in (["name"], ["title"])]
    leading = [each for each in texts if each in sheet.columns[:2] and ID_WORDS.isdisjoint(each.words[-1:])]
    wordy = [each for each in leading if not all(re.fullmatch(r"\S*[0-9@]\S*", cell) for cell in each.counts)]
    is_telling = [each for each in wordy if each is sheet.columns[0] or len(each.cells) >= 10]
    return (likely or is_telling)[:1]
