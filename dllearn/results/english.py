"""Expressions and names in words, with a run's prefixes and labels."""

import re
from typing import TYPE_CHECKING

from reasoning.model import expressions as e
from reasoning.model.labels import printable, readable
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.terms import Literal, Term, category_name, local_name
from reasoning.syntax.english.writer import English, literal_words
from reasoning.syntax.manchester.writer import Namer, literal_text, manchester

if TYPE_CHECKING:
    from dllearn.workspace.workspace import Workspace


class Phrasing:
    def __init__(self, workspace: "Workspace", labels: dict[str, str]) -> None:
        self.prefixes, self.labels = workspace.prefixes, labels
        self.words = English(self.name, keeps_capitals=not workspace.task.language.lower().startswith("en"))

    def name(self, term: Term) -> str:
        return readable(term, self.labels) if isinstance(term, str) else printable(literal_words(term))

    def manchester(self, expression: e.ClassExpression) -> str:
        return manchester(expression, self.prefixes.shorten)

    def labelled(self, expression: e.ClassExpression) -> str:
        return manchester(expression, self._labelled, _plain_literal)

    def english(self, expression: e.ClassExpression) -> str:
        return printable(self.words.noun(expression))

    def _labelled(self, name: str) -> str:
        label = (
            readable(name, self.labels) if name in self.labels or category_name(name) else printable(local_name(name))
        )
        return label if re.fullmatch(r"[\w-]+", label) else "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _plain_literal(literal: Literal, name: Namer) -> str:
    plain = literal.datatype in NUMERIC or literal.datatype in CALENDAR_PATTERNS
    return literal.lexical if plain else printable(literal_text(literal, name))


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(share: float, places: int = 0) -> str:
    """Never 100% for what falls short of it."""
    return f"{share if share >= 1 else min(share, 1 - 0.01 / 10**places):.{places}%}"
