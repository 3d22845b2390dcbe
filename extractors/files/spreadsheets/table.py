"""A table whose rows have their IRIs."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from extractors.files.spreadsheets.identity import id_column, name_columns
from extractors.files.spreadsheets.layout import Column, Sheet
from extractors.files.spreadsheets.options import TableOptions
from extractors.files.spreadsheets.values import ValueReader, as_iri
from reasoning.model import vocabulary as v
from reasoning.syntax.english.inflection import is_plural, singular


def _encoded(text: str) -> str:
    return text if text.isalnum() else re.sub(r"[^\w.-]|\.$", lambda found: _escapes(found[0]), text.replace(" ", "_"))


def _escapes(character: str) -> str:
    return "".join(f"%{byte:02X}" for byte in character.encode(errors="replace"))


def _plain(identifier: str) -> str:
    return digits.lstrip("0") if (digits := identifier.removesuffix(".0")).isdigit() else identifier.casefold()


@dataclass(eq=False)
class Table:
    sheet: Sheet
    options: TableOptions
    prefix: str
    #: By IRI: the role and the text that it was made of.
    minted: dict[str, tuple[str, str]] = field(default_factory=dict)

    @cached_property
    def namespace(self) -> str:
        return (self.options.namespace or "").strip("<>") or f"{v.TABLES}{self.prefix}/"

    @cached_property
    def reader(self) -> ValueReader:
        return ValueReader(self.sheet, self.options)

    @cached_property
    def names(self) -> list[Column]:
        return name_columns(self.sheet, self.options)

    @cached_property
    def id(self) -> Column | None:
        return id_column(self.sheet, self.options, self.names)

    @cached_property
    def noun(self) -> str:
        """What one row is: an "employee" of employees.csv, and a "staff record" of staff.csv."""
        words = " ".join(re.findall(r"[^\W_]+", self.sheet.grid.name.lower()))
        return self.options.rows or (singular(words) if is_plural(words) else f"{words} record".strip())

    @cached_property
    def rows(self) -> list[str]:
        """The IRI of each. One without an identifier has its number among the rows."""
        cells = self.id.cells if self.id else [""] * len(self.sheet.lines)
        are_iris = all(map(as_iri, filter(None, cells)))
        named = {cell: (are_iris and as_iri(cell)) or self.iri("row", cell) for cell in cells if cell}
        if self.id and (lacking := cells.count("")):
            problem = f"this row has no {self.id.heading}, and is called row{cells.index('') + 1}"
            self.sheet.warn(
                problem + f"; {lacking - 1:,} more have none" * (lacking > 1), self.sheet.line_of(self.id, "")
            )
        return [named.get(cell) or self.iri(f"row of {self.prefix}", f"row{at}") for at, cell in enumerate(cells, 1)]

    @cached_property
    def labels(self) -> list[str]:
        parts = zip(*(each.cells for each in self.names), strict=True)
        return [" ".join(" ".join(each).split()) for each in parts] if self.names else [""] * len(self.sheet.lines)

    @cached_property
    def by_id(self) -> dict[str, str]:
        return {cell: row for cell, row in zip(self.id.cells, self.rows, strict=True) if cell} if self.id else {}

    def row_with(self, identifier: str) -> str | None:
        """A spreadsheet drops the zeros of 007, and a data frame makes 7.0 of it."""
        return self.by_id.get(identifier) or self._by_plain_id.get(_plain(identifier))

    @cached_property
    def _by_plain_id(self) -> dict[str, str | None]:
        found: dict[str, str | None] = {}
        for key, row in zip(map(_plain, self.by_id), self.by_id.values(), strict=True):
            found[key] = None if key in found else row
        return found

    @cached_property
    def by_label(self) -> dict[str, str | None]:
        """None for a label that several rows have."""
        pairs = dict.fromkeys(zip(self.labels, self.rows, strict=True))
        uses = Counter(label for label, _ in pairs)
        return {label: row if uses[label] == 1 else None for label, row in pairs if label}

    def iri(self, role: str, text: str) -> str:
        """No two things share one, although a row, a column and a value may be spelt alike."""
        plain = found = self.namespace + _encoded(text)
        number = 1
        while self.minted.setdefault(found, (role, text)) != (role, text):
            found = f"{plain}_{(number := number + 1)}"
        return found
