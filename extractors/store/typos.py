"""The words that a mistyped one may stand for."""

from string import ascii_lowercase
from typing import Any

import numpy as np
from numpy.typing import NDArray

from extractors.store.name_index import WORD, words
from reasoning.querying.texts import encoded

#: One typo is forgiven in a word of so many letters, and two in one of so many bytes.
_TYPO_LENGTHS, _TWO_TYPOS = range(4, 41), range(5, WORD.itemsize - 2)


def with_a_typo(word: str) -> set[str]:
    """The word, and all that are one letter more, less or different, or have two letters swapped."""
    if len(word) not in _TYPO_LENGTHS or any(map(str.isdigit, word)):
        return {word}
    alphabets = {ord(each) & ~0x7F for each in word if 0x7F < ord(each) < 0x2000}
    others = (letter for start in alphabets for letter in map(chr, range(start, start + 0x80)) if letter.isalpha())
    letters, cuts = {*ascii_lowercase, *word, *map(words, others)}, [(word[:n], word[n:]) for n in range(len(word) + 1)]
    changed = {start + letter + end[gone:] for start, end in cuts for letter in ("", *letters) for gone in (0, 1)}
    return changed | {start + end[1] + end[0] + end[2:] for start, end in cuts[:-2]}


def with_two_typos(word: str, listed: NDArray[Any]) -> list[str]:
    """Of sorted words: those with the same first letter, and an edit distance of at most two."""
    if len(wanted := encoded(word)) not in _TWO_TYPOS:
        return []
    first, end = listed.searchsorted(np.array([wanted[:1], wanted[:1] + b"\xff"], WORD))
    letters = listed[first:end].view(np.uint8).reshape(-1, WORD.itemsize)
    places = np.flatnonzero((letters[:, len(wanted) - 3] != 0) & (letters[:, len(wanted) + 2] == 0))
    columns = np.ascontiguousarray(letters[places, : len(wanted) + 2].T)
    row = np.arange(len(columns) + 1, dtype=np.int8)[:, None].repeat(len(places), axis=1)
    for letter in wanted:
        above, row = row, row + np.int8(1)
        for at, column in enumerate(columns):
            row[at + 1] = np.minimum(np.minimum(row[at + 1], row[at] + 1), above[at] + (column != letter))
    distances = row[(columns != 0).sum(axis=0), np.arange(len(places))]
    return [each.decode(errors="replace") for each in listed[first + places[distances <= 2]].tolist()]
