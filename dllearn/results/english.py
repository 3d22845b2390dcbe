"""Expressions and names in words, with a run's prefixes and labels."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING

from reasoning.model import expressions as e
from reasoning.model.labels import printable, readable
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.structure import individuals_in, parts
from reasoning.model.terms import Literal, Term, category_name, local_name
from reasoning.syntax.dl.writer import dl
from reasoning.syntax.english.writer import English, literal_words
from reasoning.syntax.manchester.writer import Namer, literal_text, manchester

if TYPE_CHECKING:
    from dllearn.workspace.workspace import Workspace


class Phrasing:
    def __init__(
        self, workspace: "Workspace", labels: dict[str, str], shown: Collection[e.ClassExpression] = ()
    ) -> None:
        """Names that would read alike in the expressions that are `shown` together keep their prefix."""
        self.prefixes, self.labels = workspace.prefixes, labels
        self.words = English(self.name, keeps_capitals=not workspace.task.language.lower().startswith("en"))
        named = {(type(part), part.iri) for each in shown for part in parts(each) if isinstance(part, e.Entity)}
        named |= {(e.NamedIndividual, name) for each in shown for name in individuals_in(each)}
        self._alike = _namesakes(named, lambda name: readable(name, labels).casefold())
        self._alike_in_dl = _namesakes(named, local_name)

    def name(self, term: Term) -> str:
        if not isinstance(term, str):
            return printable(literal_words(term))
        return readable(term, self.labels) + f" ({printable(self.prefixes.shorten(term))})" * (term in self._alike)

    def dl(self, expression: e.ClassExpression) -> str:
        alike, shorten = self._alike_in_dl, self.prefixes.shorten
        return dl(expression, lambda name: printable(shorten(name) if name in alike else local_name(name)))

    def manchester(self, expression: e.ClassExpression) -> str:
        return manchester(expression, self.prefixes.shorten)

    def labelled(self, expression: e.ClassExpression) -> str:
        return manchester(expression, self._labelled, _plain_literal)

    def english(self, expression: e.ClassExpression) -> str:
        return printable(self.words.noun(expression))

    def _labelled(self, name: str) -> str:
        if name in self._alike and readable(name, self.labels).casefold() == readable(name, {}).casefold():
            return printable(self.prefixes.shorten(name))
        label = self.name(name) if name in self.labels or category_name(name) else printable(local_name(name))
        return label if re.fullmatch(r"[\w-]+", label) else "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _namesakes(named: set[tuple[type, str]], spelling: Callable[[str], str]) -> set[str]:
    """A class and a property are told apart by where they stand."""
    uses = Counter((kind, spelling(name)) for kind, name in named)
    return {name for kind, name in named if uses[kind, spelling(name)] > 1}


def _plain_literal(literal: Literal, name: Namer) -> str:
    plain = literal.datatype in NUMERIC or literal.datatype in CALENDAR_PATTERNS
    return literal.lexical if plain else printable(literal_text(literal, name))


def counted(number: int, noun: str, plural: str = "", is_capped: bool = False) -> str:
    return f"{'at least ' * is_capped}{number:,} {noun if number == 1 else plural or noun + 's'}"


def estimated(share: float, interval: Sequence[float] | None, places: int = 0) -> str:
    """A share, with its interval if it is an estimate."""
    if interval is None:
        return percent(share, places)
    return f"about {percent(share)} ({math.floor(100 * interval[0])} to {math.ceil(100 * interval[1])}%)"


def percent(share: float, places: int = 0) -> str:
    """Never 100% for what falls short of it."""
    return f"{share if share >= 1 else min(share, 1 - 0.01 / 10**places):.{places}%}"
