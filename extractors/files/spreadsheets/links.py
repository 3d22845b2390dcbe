"""Columns whose values identify rows, of their own table or of another."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from extractors.files.spreadsheets import dates, numbers
from extractors.files.spreadsheets.identity import ID_WORDS, counts_rows
from extractors.files.spreadsheets.layout import Column
from extractors.files.spreadsheets.lists import items
from extractors.files.spreadsheets.options import loosely
from extractors.files.spreadsheets.table import Table
from reasoning.syntax.english.inflection import singular

#: The headings under which a number is likely to be another row of the same table.
_RELATIVES = frozenset(
    ["parent", "manager", "boss", "supervisor", "reports", "mentor", "father", "mother", "spouse", "previous", "next"]
)
#: Headings that do not say what they identify.
_ANY_ID = frozenset(["id", "no", "nr", "num", "number", "nummer", "#", "key"])
#: So large a share of a column's different values has to identify rows. With a heading that says so, half will do.
_MOST = 0.9


class Link(NamedTuple):
    target: Table
    #: By item: its row; or None where there is no such row, or several.
    rows: dict[str, str | None]
    separator: str | None


def link_of(column: Column, table: Table, tables: Sequence[Table], is_told: bool = False) -> Link | None:
    """The best among the `tables`. If it `is_told` to be a link, one value that fits is enough."""
    cells, found = list(table.reader.cells(column)), list[tuple[tuple[float, ...], Link]]()
    is_own_id = column is table.id
    for target in tables if cells else ():
        if is_own_id and (target is table or not _extends(table, target, tables)):
            continue
        is_named = is_told or _names(column, table, target)
        for separator in dict.fromkeys([None, table.reader.separator(column, is_told)]):
            values = list(dict.fromkeys(each for cell in cells for each in items(cell, separator)))
            # Any small number is the id of some row, so there the heading has to say it.
            if not is_named and all(numbers.written(each) or dates.written(each) for each in values[:100]):
                continue
            if not is_named and len(values) == 1 and not any(map(str.isdigit, values[0])):
                continue  # A city may happen to be called as a firm is.
            least = 1 / max(1, len(values)) if is_told else 0.5 if is_named else _MOST
            for knows, row_of in _keys(target):
                if share := _share(values, knows, least):
                    link = Link(target, {each: row_of(each) for each in values}, separator)
                    found.append(((share, is_named, target is not table), link))
    best = max(found, key=lambda each: each[0], default=None)
    return best[1] if best and (is_told or not _is_itself(column, table, best[1])) else None


def _keys(target: Table) -> list[tuple[Callable[[str], bool], Callable[[str], str | None]]]:
    return [
        (lambda text: bool(target.row_with(text)), target.row_with),
        (target.by_label.__contains__, target.by_label.get),
    ]


def _share(values: list[str], knows: Callable[[str], bool], least: float) -> float:
    """0 if it is below the `least`. One stray value is forgiven among five."""
    strays, allowed = 0, max((1 - least) * len(values), len(values) >= 5) + 1e-9
    for each in values:
        if (strays := strays + (not knows(each))) > allowed:
            return 0
    return 1 - strays / len(values) if values else 0


def _names(column: Column, table: Table, target: Table) -> bool:
    """Whether the heading speaks of the target's rows, as customer_id does of customers.csv."""
    words = [singular(each) for each in column.words]
    own = {loosely(singular(target.sheet.grid.name.casefold())), loosely(target.noun)}
    if target.id and (stem := "".join(each for each in target.id.words if each not in ID_WORDS)):
        own.add(loosely(stem))
    stem_words = words[:-1] if words[1:] and words[-1] in ID_WORDS else words
    is_relative = (
        target is table and not _RELATIVES.isdisjoint(column.words[:1]) and len(stem_words) == 1 + ("to" in words)
    )
    is_counted = not {"of", "per", "total", "count", "num", "n"}.isdisjoint(words) or column.words[-1:] != words[-1:]
    ends = {"".join(stem_words[at:]) for at in range(len(stem_words))}
    has_same_key = bool(target.id and target is not table and column.words == target.id.words)
    if has_same_key and (_ANY_ID.issuperset(words) or (_are_siblings(table, target) and counts_rows(column))):
        return False
    return is_relative or has_same_key or (not is_counted and not own.isdisjoint(ends))


def _are_siblings(table: Table, target: Table) -> bool:
    """As January's and February's sales are."""
    return [each.words for each in table.sheet.columns] == [each.words for each in target.sheet.columns]


def _extends(table: Table, target: Table, tables: Sequence[Table]) -> bool:
    """Of two tables with the same identifiers, the later one says more about the earlier one's rows."""
    return (
        tables.index(target) < tables.index(table)
        if table in tables and len(table.by_id) == len(target.by_id)
        else True
    )


def _is_itself(column: Column, table: Table, link: Link) -> bool:
    """A second spelling of a row's own name, or the same IRI."""
    pairs = [(link.rows.get(cell), row) for cell, row in zip(column.cells, table.rows, strict=True) if cell]
    return 2 * sum(one == other for one, other in pairs) > len(pairs)
