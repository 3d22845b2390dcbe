"""What a person types to search the conditions: some words, and perhaps a comparison, as in "pages over 300"."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from extractors.store.name_index import words

#: By the words that say it: whether it is a lower limit, and whether the value itself is outside.
_COMPARISONS = {
    r">=|≥|at least|from|since": (True, False),
    r"<=|≤|at most|up to|until": (False, False),
    r">|(?:more|greater|larger|higher|longer|later) than|over|above|after": (True, True),
    r"<|(?:less|fewer|smaller|lower|shorter|earlier) than|under|below|before": (False, True),
}
_NUMBER = r"-?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+|-[0-9]{2}-[0-9]{2})?"
#: A sentence has them, and the names in a condition need not.
_FILLERS = "a|an|and|are|by|has|have|in|is|of|on|something|that|the|to|whose|with"


class Limit(NamedTuple):
    number: str
    is_lower: bool
    is_exclusive: bool


class TypedText(NamedTuple):
    words: tuple[str, ...]
    limit: Limit | None

    def distance(self, names: Iterable[str]) -> tuple[int, int] | None:
        """How many of its words only begin a word of the names, and how many words of the names that it touches are
        left over. None if one of its words begins none.
        """
        own = [list(map(_stem, words(each).split())) for each in names]
        every = [word for each in own for word in each]
        if not all(any(each.startswith(word) for each in every) for word in self.words):
            return None
        touched = (each for each in own if any(one.startswith(self.words) for one in each))
        left = min((sum(not one.startswith(self.words) for one in each) for each in touched), default=0)
        return sum(word not in every for word in self.words), left


def typed_text(text: str, compares: bool = True) -> TypedText:
    limit = None
    for pattern, meaning in _COMPARISONS.items() if compares else ():
        if found := re.search(rf"(?i)(?:(?<![a-z])|(?=[<>≤≥]))(?:{pattern})\s*({_NUMBER})(?!\w)", text):
            text, limit = text.replace(found[0], " "), Limit(found[1], *meaning)
            break
    own = words(text).split()
    return TypedText(tuple(map(_stem, [each for each in own if not re.fullmatch(_FILLERS, each)] or own)), limit)


def _stem(word: str) -> str:
    """Enough to find "language" by "languages", and "country" by "countries"."""
    return re.sub(r"(?<=...)(?:ies|y|s)$", "", word)
