"""The queries that run on tables. A term is its text in SPARQL's TSV results, and a variable begins with `?`."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class UnsupportedError(Exception):
    """The query is one for the store's own engine. The message says why."""


class Path(NamedTuple):
    #: A link and an inherited one have a `predicate`; the others have `parts`. "set" drops repeated pairs.
    kind: Literal["link", "inherited", "^", "/", "|", "*", "+", "?", "set"]
    parts: tuple["Path", ...] = ()
    predicate: str = ""


class Pattern(NamedTuple):
    subject: str
    path: Path
    object: str
    #: As it was written.
    text: str


class Filter(NamedTuple):
    #: With full IRIs.
    tokens: tuple[str, ...]

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(each for each in self.tokens if each.startswith("?")))


@dataclass
class Query:
    is_ask: bool = False
    patterns: list[Pattern] = field(default_factory=list)
    filters: list[Filter] = field(default_factory=list)
    #: What stands between SELECT and WHERE, and what follows the patterns.
    head: list[str] = field(default_factory=list)
    tail: list[str] = field(default_factory=list)

    @property
    def variables(self) -> list[str]:
        return list(
            dict.fromkeys(end for each in self.patterns for end in (each.subject, each.object) if end.startswith("?"))
        )
