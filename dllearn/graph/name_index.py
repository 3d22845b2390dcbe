"""All names of a local source, to be searched as one types."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

from dllearn.graph.sources import Sources
from extractors.fragment.presets import INSTANCE_OF, SUBCLASS_OF
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Source
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES, preferred_languages, readable
from reasoning.model.terms import Literal, category_name, is_writable

#: So many of the best-known matches are ranked.
_RANKED = 300
#: Those that Unicode does not take apart.
_LETTERS = str.maketrans(dict(zip("øłđðħıæœþ", ("o", "l", "d", "d", "h", "i", "ae", "oe", "th"), strict=True)))
CLASS_TYPES = (v.OWL + "Class", v.RDFS + "Class")
#: Wikidata has its own words for both.
TYPING, SUBCLASSING = (v.TYPE, INSTANCE_OF), (v.SUBCLASS_OF, SUBCLASS_OF)


class Census(NamedTuple):
    #: By IRI: in how many triples it is the subject or the object.
    mentions: Counter[str]
    #: By class: how many are stated to be in it.
    members: Counter[str]
    labels: list[tuple[str, Literal]]
    properties: set[str]

    def note_schema(self, subject: str, predicate: str, value: str) -> None:
        if predicate in SUBCLASSING:
            self.members.update({subject: 0, value: 0})
        elif predicate in TYPING:
            self.members[value] += 1
            if value in CLASS_TYPES:
                self.members[subject] += 0
            elif value in v.SCHEMA_TYPES:
                self.properties.add(subject)


def words(text: str) -> str:
    """Without case or accents, and with one space between words. Punctuation counts only where it is all there is."""
    if not text.isascii():
        text = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
        text = text.casefold().translate(_LETTERS)
    return " ".join(re.findall(r"[^\W_]+", text.casefold()) or text.split())


def closeness(wanted: str, name: str) -> int:
    """Of two results of `words`; the lower, the closer."""
    return 0 if name == wanted else 1 if f" {wanted} " in f" {name} " else 2


class _Lines:
    """One text with a line for each name, the best known first, so that a search is a scan that stops early."""

    def __init__(self, entries: list[tuple[str, str]]) -> None:
        self.iris = [iri for iri, _ in entries]
        self.text = "".join(f"\n {name}" for _, name in entries) + "\n"
        self.starts = [0, *accumulate(len(name) + 2 for _, name in entries)]

    def _holding(self, needle: str) -> Iterator[tuple[str, str]]:
        at = 0
        while (at := self.text.find(needle, at)) >= 0:
            line = bisect_right(self.starts, at) - 1
            yield self.iris[line], self.text[self.starts[line] + 1 : (at := self.starts[line + 1])]

    def search(self, wanted: str) -> list[str]:
        parts = [f" {each}" for each in wanted.split()]
        found = [iri for iri, _ in self._holding(f"\n {wanted}\n")][:_RANKED]
        near: list[tuple[str, str]] = []
        for iri, name in self._holding(max(parts, key=len)):
            if all(each in name for each in parts):
                near.append((iri, name[1:]))
                if len(near) == _RANKED:
                    break
        ranked = [
            iri for iri, name in sorted(near, key=lambda each: closeness(wanted, each[1]) > 1 and len(wanted) > 3)
        ]
        return list(dict.fromkeys(found + ranked))


class NameIndex:
    def __init__(self, census: Census, language: str) -> None:
        self.members, languages = census.members, preferred_languages(language)
        names: dict[str, list[str]] = {}
        for iri, label in census.labels:
            if label.language in languages:
                names.setdefault(iri, []).append(label.lexical)
        entries: dict[bool, list[tuple[str, str]]] = {True: [], False: []}
        for iri in sorted(sorted(census.mentions), key=census.mentions.__getitem__, reverse=True):
            if iri not in census.properties and is_writable(iri) and not v.is_built_in(iri):
                spelt = names.get(iri) or [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own := readable(iri, {})), own]
                entries[self.is_class(iri)] += [(iri, each) for each in dict.fromkeys(map(words, spelt))]
        self._lines = {is_class: _Lines(each) for is_class, each in entries.items()}

    def is_class(self, iri: str) -> bool:
        return iri in self.members or bool(category_name(iri))

    def search(self, text: str, classes: bool, limit: int) -> list[str]:
        """Without a text, the best known."""
        lines = self._lines[classes]
        wanted = words(text)
        return (lines.search(wanted) if wanted else list(dict.fromkeys(lines.iris[: 4 * limit])))[:limit]


_INDEXES: WeakKeyDictionary[Source, tuple[list[Source], NameIndex]] = WeakKeyDictionary()


def kept_index(sources: Sources, census: Callable[[], Census]) -> NameIndex:
    """It is kept for as long as the sources are."""
    first, *others = sources.each
    if first not in _INDEXES or _INDEXES[first][0] != others:
        _INDEXES[first] = others, NameIndex(census(), sources.task.language)
    return _INDEXES[first][1]


def census_of_graphs(sources: Iterable[Source]) -> Census:
    census = Census(Counter(), Counter(), [], set())
    for graph in (each.graph for each in sources if isinstance(each, MemorySource)):
        for subject, tuples in graph.items():
            census.mentions.update(each for _, value in tuples for each in (subject, value) if isinstance(each, str))
            for predicate, value in tuples:
                census.properties.add(predicate)
                if isinstance(value, Literal):
                    census.labels.extend([(subject, value)] if predicate in LABEL_PREDICATES else ())
                else:
                    census.note_schema(subject, predicate, value)
    return census
