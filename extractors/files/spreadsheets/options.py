"""What a user says of a table, in place of a guess. docs/tables.md describes each key."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["text", "category", "number", "date", "boolean", "list", "iri", "link", "class", "ignore"]
Order = Literal["day-first", "month-first"]
TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls")
#: For `id`, `name` and `separator`: there is no such thing.
NONE = "none"
_MARKS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "point": ".", "newline": "\n"}


@dataclass(frozen=True)
class TableOptions:
    id: str | None = None
    name: Sequence[str] = ()
    columns: Mapping[str, Kind] = field(default_factory=dict)
    links: Mapping[str, str] = field(default_factory=dict)
    sheet: Sequence[str] = ()
    header: int | None = None
    delimiter: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: Order | None = None
    missing: Sequence[str] | None = None
    encoding: str | None = None
    namespace: str | None = None
    rows: str | None = None


def mark(given: str) -> str:
    """A character, which may be given by its name."""
    return _MARKS.get(given.lower(), given.replace("\\t", "\t"))


def loosely(heading: str) -> str:
    """Start Date, start-date and startDate are one heading. CD4 and CD4- are two."""
    return re.sub(r"[\s_.]+|-(?=\s*\w)", "", heading.casefold()) or heading
