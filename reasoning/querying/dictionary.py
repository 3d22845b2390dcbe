"""The numbers of terms. A term is its text in SPARQL's TSV results, with a literal in its canonical form."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term
from reasoning.querying.texts import Texts, encoded
from reasoning.world.bitsets import Flags, Ints

#: In place of a term's number.
UNBOUND = -1
#: The kinds of term.
NOTHING, LITERAL, TRIPLE, IRI, BLANK = range(5)
#: In sorted order, the kind changes before each of these beginnings.
_BOUNDARIES = {"": LITERAL, "<": IRI, "<<": TRIPLE, "<=": IRI, "_": BLANK, "`": LITERAL}
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f"}


def term_of(text: str) -> Term:
    if text[0] == "<":
        return text[1:-1]
    if text[0] == "_":
        return text
    if text[0] != '"':
        number = v.DOUBLE if "e" in text.lower() else v.DECIMAL if "." in text else v.INTEGER
        return Literal(text, v.BOOLEAN if text[0] in "tf" else number)
    lexical, _, ending = text[1:].rpartition('"')
    if "\\" in lexical:
        lexical = re.sub(
            r"\\(u....|U........|.)",
            lambda found: chr(int(found[1][1:], 16)) if found[1][1:] else _ESCAPES.get(found[1], found[1]),
            lexical,
        )
    return (
        Literal(lexical, v.LANG_STRING, ending[1:]) if ending[:1] == "@" else Literal(lexical, ending[3:-1] or v.STRING)
    )


def kind_of(text: str) -> int:
    return (TRIPLE if text[1] == "<" else IRI) if text[0] == "<" else BLANK if text[0] == "_" else LITERAL


class SortedTerms:
    """Numbered in the order of their texts, so that numbers sort as texts do, and each kind lies together."""

    def __init__(self, texts: Texts) -> None:
        self._texts, self.size = texts, len(texts)

    def __len__(self) -> int:
        return self.size

    def find(self, text: str) -> int:
        """UNBOUND for a term that it does not have."""
        at = self._texts.place(text)
        return at if at < self.size and self._texts[at] == encoded(text) else UNBOUND

    def texts(self, numbers: Ints) -> list[str]:
        return self._texts.pick(numbers)

    def kinds(self, numbers: Ints) -> Ints:
        boundaries, kinds = self.stretches
        return kinds[boundaries.searchsorted(numbers, side="right")]

    def may_hold(self, needle: str, numbers: Ints) -> Flags:
        return self._texts.may_hold(needle, numbers)

    def place(self, text: str) -> int:
        return self._texts.place(text)

    @cached_property
    def stretches(self) -> tuple[Ints, Ints]:
        """The numbers at which the kind changes, and the kinds before, between and after them."""
        return np.array(list(map(self._texts.place, _BOUNDARIES))), np.array([NOTHING, *_BOUNDARIES.values()])


class Dictionary:
    """Sorted terms, and after them those that have come since: by a change of the store, or in one query."""

    def __init__(self, below: "SortedTerms | Dictionary", later: Iterable[str] = ()) -> None:
        self._below, self._first = below, len(below)
        self._sorted: SortedTerms = below if isinstance(below, SortedTerms) else below._sorted
        self.later = list(later)
        self._numbers = {text: number for number, text in enumerate(self.later, self._first)}

    def __len__(self) -> int:
        return self._first + len(self.later)

    def find(self, text: str) -> int:
        """UNBOUND for a term that it does not have."""
        found = self._numbers.get(text)
        return self._below.find(text) if found is None else found

    def found(self, texts: Iterable[str]) -> Ints:
        return np.array(list(map(self.find, texts)), np.int64)

    def numbered(self, texts: Sequence[str]) -> Ints:
        """A new term gets a number, and the empty text is UNBOUND."""
        numbers = self._numbers
        for text in texts:
            if text not in numbers:
                numbers[text] = self._below.find(text) if text else UNBOUND
                if text and numbers[text] == UNBOUND:
                    numbers[text] = len(self)
                    self.later.append(text)
        return np.array(list(map(numbers.__getitem__, texts)), np.int64)

    def text(self, number: int) -> str:
        return self.texts(np.array([number]))[0]

    def texts(self, numbers: Ints) -> list[str]:
        """The empty text for UNBOUND."""
        if not len(numbers) or self._are_sorted(numbers):
            return self._sorted.texts(numbers)
        is_below, found = (numbers >= 0) & (numbers < self._first), np.full(len(numbers), "", object)
        found[is_below] = self._below.texts(numbers[is_below])
        is_later = numbers >= self._first
        found[is_later] = list(map(self.later.__getitem__, (numbers[is_later] - self._first).tolist()))
        return list(found.tolist())

    def kinds(self, numbers: Ints) -> Ints:
        kinds = self._sorted.kinds(numbers)
        if (is_later := numbers >= self._sorted.size).any():
            kinds[is_later] = list(map(kind_of, self.texts(numbers[is_later])))
        return kinds

    def of_kind(self, ordered: NDArray[Any], kind: int) -> Ints:
        """Those among sorted numbers, without a look at each."""
        boundaries, kinds = self._sorted.stretches
        cuts = ordered.searchsorted(np.append(boundaries, self._sorted.size).astype(ordered.dtype)).tolist()
        later = ordered[cuts[-1] :].astype(np.int64)
        stretches = (
            ordered[first:end] for (first, end), own in zip(pairwise(cuts), kinds[1:], strict=True) if own == kind
        )
        return np.concatenate([*stretches, later[self.kinds(later) == kind]])

    def beginning_with(self, start: str) -> Ints:
        """Of the sorted terms, and of its own later ones."""
        later = [number for number, text in enumerate(self.later, self._first) if text.startswith(start)]
        return np.append(np.arange(*map(self._sorted.place, (start, start + "\U0010ffff"))), np.array(later, np.int64))

    def first(self, ordered: Ints, most: int | None) -> Ints:
        """Of sorted numbers: so many, in the order of their texts."""
        cut = int(ordered.searchsorted(self._sorted.size))
        some = np.concatenate([ordered[:cut][:most], ordered[cut:]])
        return some[self.ranks(some).argsort(kind="stable")[:most]]

    def are_resources(self, numbers: Ints) -> Flags:
        """Whether they can be the subject of a triple."""
        return self.kinds(numbers) >= IRI

    def may_hold(self, needle: str, numbers: Ints) -> Flags:
        """False only for terms whose text does not have it in it."""
        if len(numbers) and self._are_sorted(numbers):
            return self._sorted.may_hold(needle, numbers)
        found, is_sorted = numbers >= 0, (numbers >= 0) & (numbers < self._sorted.size)
        if is_sorted.any():
            found[is_sorted] = self._sorted.may_hold(needle, numbers[is_sorted])
        return found

    def ranks(self, numbers: Ints) -> Ints:
        """Numbers that sort as the texts do."""
        if not (is_later := numbers >= self._sorted.size).any():
            return numbers
        later, inverse = np.unique(numbers[is_later], return_inverse=True)
        texts, ranks = self.texts(later), (numbers + 1) << 31
        order = np.argsort(sorted(range(len(texts)), key=texts.__getitem__))
        ranks[is_later] = ((np.array(list(map(self._sorted.place, texts))) << 31) + order + 1)[inverse]
        return ranks

    def _are_sorted(self, numbers: Ints) -> bool:
        return bool(numbers.min() >= 0 and numbers.max() < self._sorted.size)
