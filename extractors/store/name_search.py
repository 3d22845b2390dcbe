"""Finding things by their names, as one types them."""

from collections.abc import Collection, Iterable, Iterator
from copy import copy
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from extractors.store.name_index import OWN, WORD, filed_under, further_names, key_of, words
from extractors.store.typos import with_a_typo, with_two_typos
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES, preferred_languages
from reasoning.querying.dictionary import term_of
from reasoning.querying.tables import Tables, among, runs
from reasoning.querying.texts import Arrays, Texts, encoded
from reasoning.syntax.prefixes import WELL_KNOWN
from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE, distinct

CLASS_TYPES = (v.OWL + "Class", v.RDFS + "Class")
#: In how many Wikipedias a Wikidata item has a page.
SITELINKS = "http://wikiba.se/ontology#sitelinks"
#: Wikidata has its own words for both.
TYPING, _SUBCLASSING = (v.TYPE, WELL_KNOWN["wdt"] + "P31"), (v.SUBCLASS_OF, WELL_KNOWN["wdt"] + "P279")
#: Of each kind of match, so many of the best known are ranked.
_RANKED = 200
#: A word of fewer letters is taken for a beginning, even where it is a whole word too.
_WHOLE_WORD = 4
Kind = Literal["individual", "class", "any"]


class Fit(IntEnum):
    """How a name matches, the best first."""

    IDENTIFIER, EXACT, SAME_LETTERS, WORDS, BEGINNINGS, TYPO, TYPO_IN_WORDS, TYPO_IN_BEGINNINGS = range(8)


class Found(NamedTuple):
    iri: str
    fit: Fit


class _Part:
    """The names of the base, or those of the changes. Each has a number, its entry."""

    def __init__(self, arrays: Arrays, hidden: Ints) -> None:
        self.arrays, self.hidden, self.texts = arrays, hidden, Texts(arrays, "names.texts")
        self.tags = Texts(arrays, "names.tags").all()

    def keyed(self, names: Iterable[str]) -> Ints:
        keys, wanted = self.arrays["names.keys"], np.array(list(map(key_of, names)), np.uint32)
        first = keys.searchsorted(wanted)
        return np.asarray(self.arrays["names.by_key"][runs(first, keys.searchsorted(wanted, "right") - first)[1]])

    def having(self, choices: list[set[str]], whole: bool) -> Ints:
        """The entries that have a word of each set, or one that begins so."""
        listed, firsts, found = self.arrays["names.words"], self.arrays["names.firsts"], None
        for choice in sorted(choices, key=lambda each: -min(map(len, each))):
            spelt = list(map(encoded, choice))
            last = np.array([each + b"\xff" * (not whole) for each in spelt], WORD)
            first, end = firsts[listed.searchsorted(np.array(spelt, WORD))], firsts[listed.searchsorted(last, "right")]
            flags = np.zeros(len(self.texts), np.bool_)
            for start, stop in zip(first[end > first].tolist(), end[end > first].tolist(), strict=True):
                flags[self.arrays["names.by_word"][start:stop]] = True
            found = flags.nonzero()[0] if found is None else found[flags[found]]
        return np.arange(len(self.texts)) if found is None else found


class NameIndex:
    """An exact identifier or name comes first, and a typo last. Within each, the best known comes first."""

    def __init__(self, tables: Tables, base: Arrays, changes: Arrays) -> None:
        self._tables, self._terms = tables, tables.terms
        self._parts = [_Part(base, changes["names.renamed"]), _Part(changes, NONE)]
        self._wider: dict[tuple[str, ...], NameIndex] = {}

    def over(self, predicates: Iterable[str]) -> "NameIndex":
        """The same, in which these predicates give names too."""
        if not (more := tuple(each for each in predicates if each not in LABEL_PREDICATES)):
            return self
        if more not in self._wider:
            wider = copy(self)
            wider._parts = [*self._parts, _Part(further_names(self._tables, more), NONE)]
            self._wider = {more: wider}
        return self._wider[more]

    def is_property(self, iri: str) -> bool:
        return bool(among(self._terms.found([f"<{iri}>"]), self._properties)[0])

    def search(self, text: str, kind: Kind, language: str, limit: int, most_typos: int = 2) -> list[Found]:
        """Without a text, the best known. Two typos in a word are forgiven only where nothing else is found."""
        wanted, found = words(text), dict[int, Fit]()
        for typos in range(1 + most_typos if wanted else 1):
            if len(found) >= (limit if typos < 2 else 1):
                break
            choices = [self._spellings(word, typos) for word in wanted.split()]
            wholes = self._spellings(wanted.replace(" ", ""), min(typos, 1))
            for thing, name, is_own in self._candidates(choices, wholes, kind, language):
                if (fit := _fit(text, wanted, name, is_own, choices, wholes, bool(typos))) is not None:
                    found[thing] = min(fit, found.get(thing, fit))
        things = np.array(list(found), np.int64)
        fame = zip(self._pages(things), self._tables.mentions(things).tolist(), strict=True)
        listed = zip(found.values(), fame, self._terms.texts(things), strict=True)
        ranked = sorted((fit, -pages, -mentions, term[1:-1]) for fit, (pages, mentions), term in listed)
        return [Found(iri, fit) for fit, _, _, iri in ranked[:limit]]

    def members(self, iri: str) -> int | None:
        """How many are stated to be in the class. None for what is no class."""
        number = self._terms.found([f"<{iri}>"])
        count = sum(int(self._tables.table(f"<{each}>").degrees(number, False)[0]) for each in TYPING)
        return count if among(number, self._classes)[0] else None

    def _spellings(self, word: str, typos: int) -> set[str]:
        found = with_a_typo(word) if typos else {word}
        if typos > 1 and found != {word}:
            found.update(*(with_two_typos(word, part.arrays["names.words"]) for part in self._parts))
        return found

    def _candidates(
        self, choices: list[set[str]], wholes: set[str], kind: Kind, language: str
    ) -> Iterator[tuple[int, str, bool]]:
        """Thing, name, and whether that is the end of its IRI."""
        for part in self._parts:
            is_read = np.isin(part.tags, [OWN, *preferred_languages(language)])
            by_words = (part.having(choices, whole) for whole in (True, False)[: 1 + bool(choices)])
            best = (self._best_known(part, entries, kind, is_read) for entries in (part.keyed(wholes), *by_words))
            entries = distinct(*best)
            things, languages = (part.arrays[f"names.{each}"][entries] for each in ("things", "languages"))
            yield from zip(things.tolist(), part.texts.pick(entries), (languages == 0).tolist(), strict=True)

    def _best_known(self, part: _Part, entries: Ints, kind: Kind, is_read: Flags) -> Ints:
        entries = entries[is_read[part.arrays["names.languages"][entries]]]
        things = part.arrays["names.things"][entries].astype(np.int64)
        mentions, is_property = self._tables.mentions(things), among(things, self._properties)
        kept = ((mentions > 0) | is_property) & ~among(things, part.hidden)
        if kind != "any":
            is_class = among(things, self._classes) | part.arrays["names.categories"][entries]
            kept &= ~is_property & (is_class == (kind == "class"))
        entries, mentions = entries[kept], mentions[kept]
        if len(entries) <= _RANKED:
            return entries
        least = np.partition(mentions, -_RANKED)[-_RANKED]
        return np.concatenate([entries[mentions > least], entries[mentions == least][:_RANKED]])

    def _pages(self, things: Ints) -> list[int]:
        rows, values = self._tables.table(f"<{SITELINKS}>").lookup(things, True)
        texts = (term_of(each)[0] for each in self._terms.texts(values))
        pages = {row: int(text) for row, text in zip(rows.tolist(), texts, strict=True) if text.isdecimal()}
        return [pages.get(row, 0) for row in range(len(things))]

    def _typed(self, kinds: Collection[str]) -> Ints:
        return distinct(*(self._tables.members(kinds, each) for each in TYPING))

    @cached_property
    def _classes(self) -> Ints:
        used = (self._tables.table(f"<{each}>").keys(False) for each in (*TYPING, *_SUBCLASSING))
        below = (self._tables.table(f"<{each}>").keys(True) for each in _SUBCLASSING)
        return distinct(self._typed(CLASS_TYPES), *used, *below)

    @cached_property
    def _properties(self) -> Ints:
        """With the other things of a schema, such as an ontology's header."""
        wikidata = self._terms.beginning_with(f"<{WELL_KNOWN['wd']}P")
        return distinct(wikidata, self._tables.predicate_numbers, self._typed(v.SCHEMA_TYPES - set(CLASS_TYPES)))


def _fit(
    text: str, wanted: str, name: str, is_own: bool, choices: list[set[str]], wholes: set[str], forgives: bool
) -> Fit | None:
    """None for what only shares a key, or the first bytes of a long word."""
    plain = words(name)
    if wanted and plain.replace(" ", "") in wholes:
        if forgives:
            return Fit.TYPO
        if name.casefold() != " ".join(text.replace("_", " ").casefold().split()):
            return Fit.SAME_LETTERS
        return Fit.IDENTIFIER if is_own and any(map(str.isdigit, name)) else Fit.EXACT
    own = filed_under(name, plain).split()
    if all(not choice.isdisjoint(own) for choice in choices):
        return Fit.TYPO_IN_WORDS if forgives else Fit.WORDS if len(wanted) >= _WHOLE_WORD else Fit.BEGINNINGS
    beginnings = {word[:size] for word in own for size in range(1, len(word) + 1)}
    if all(not choice.isdisjoint(beginnings) for choice in choices):
        return Fit.TYPO_IN_BEGINNINGS if forgives else Fit.BEGINNINGS
    return None
