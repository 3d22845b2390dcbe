"""The arrays by which names are searched: each label and each local name, filed under its words and as a whole."""

import re
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES
from reasoning.model.terms import Literal, category_name, is_writable, local_name
from reasoning.querying.dictionary import IRI, LITERAL, term_of
from reasoning.querying.tables import Tables, among
from reasoning.querying.texts import encoded, packed
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct

#: In place of a language tag: the name is the end of the IRI.
OWN = "-"
#: A word is filed under so many of its first bytes.
WORD = np.dtype("S16")
#: A longer label is cut: it is a description, and its words would drown the names.
_LONGEST = 300
_AT_ONCE = 50_000
_WORDS, _HUMP = re.compile(r"[^\W_]+").findall, re.compile(r"(?<=[a-z])(?=[A-Z])")
_CAPITALS = re.compile(r"(?<=[A-Z])(?=[A-Z][a-z])")
_IS_PLAIN = re.compile(r"(?:\(?[A-Za-z0-9][a-z0-9]*+[,)]?(?: |$))++").fullmatch


class _Letters(dict[int, str]):
    """For `str.translate`: it drops accents."""

    def __missing__(self, code: int) -> str:
        self[code] = letter = "" if unicodedata.combining(chr(code)) else chr(code)
        return letter


#: It starts with those that Unicode does not take apart.
_LETTERS = _Letters(zip(map(ord, "øłđðħıæœþ"), ("o", "l", "d", "d", "h", "i", "ae", "oe", "th"), strict=True))


def words(text: str) -> str:
    """Without case or accents, and with one space between words. Punctuation counts only where it is all there is."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return " ".join(_WORDS(text.casefold()) or text.split())


def filed_under(name: str, plain: str) -> str:
    """`plain` are its words. "AC/DC" is also filed under "acdc", and "RedWine" under "red" and "wine"."""
    if _IS_PLAIN(name):
        return plain
    joined = (each for token in name.split() if not token.isalnum() and " " in (each := words(token)))
    apart = _HUMP.sub(" ", name)
    humped = words(f"{apart} {_CAPITALS.sub(' ', apart)}").split() if apart != name else ()
    return " ".join(dict.fromkeys([*plain.split(), *humped, *(each.replace(" ", "") for each in joined)]))


def key_of(plain: str) -> int:
    """Of a whole name, however its words are divided."""
    return zlib.crc32(encoded(plain.replace(" ", "")))


def own_name(iri: str) -> str:
    return unquote((("Category:" in iri or ".dbpedia." in iri) and category_name(iri)) or local_name(iri)).replace(
        "_", " "
    )


def base_names(tables: Tables) -> dict[str, NDArray[Any]]:
    return _arrays(tables, np.arange(len(tables.terms)))


def changed_names(tables: Tables) -> dict[str, NDArray[Any]]:
    """For the new terms, and those whose labels have changed. `names.renamed` hides what the base has for them."""
    labelling = distinct(tables.terms.found(f"<{each}>" for each in LABEL_PREDICATES))
    relabelled = (each[among(each[:, 1], labelling), 0] for each in (tables.added, tables.removed))
    things = distinct(np.arange(len(tables.terms) - len(tables.terms.later), len(tables.terms)), *relabelled)
    return _arrays(tables, things) | {"names.renamed": things}


def further_names(tables: Tables, predicates: Sequence[str]) -> dict[str, NDArray[Any]]:
    """Those that a task's own predicates give. They are not kept on disk."""
    return _arrays(tables, distinct(*(tables.table(f"<{each}>").keys(True) for each in predicates)), predicates)


def _names(tables: Tables, things: Ints, predicates: Sequence[str]) -> Iterator[tuple[int, str, str, bool]]:
    """Thing, name, language, and whether it is a category. A label that only repeats the local name is left out."""
    terms, own = tables.terms, dict[int, tuple[str, bool]]()
    for thing, term in zip(things.tolist(), terms.texts(things), strict=True):
        if is_writable(iri := term[1:-1]) and not v.is_built_in(iri):
            own[thing] = (name := own_name(iri)), (is_category := ":" in iri[7:] and bool(category_name(iri)))
            yield thing, name, OWN, is_category
    for predicate in predicates:
        rows, labels = tables.table(f"<{predicate}>").lookup(things, True)
        is_text = terms.kinds(labels) == LITERAL
        for thing, term in zip(things[rows[is_text]].tolist(), terms.texts(labels[is_text]), strict=True):
            label = term_of(term)
            if thing in own and isinstance(label, Literal) and label.lexical != own[thing][0]:
                yield thing, " ".join(label.lexical[:_LONGEST].split()), label.language.lower(), own[thing][1]


def _arrays(tables: Tables, things: Ints, predicates: Sequence[str] = LABEL_PREDICATES) -> dict[str, NDArray[Any]]:
    things, tags, names = things[tables.terms.kinds(things) == IRI], {OWN: 0}, list[str]()
    facts, filed, sizes = [np.zeros((0, 4), np.int64)], [np.zeros(0, WORD)], list[int]()
    for at in range(0, len(things), _AT_ONCE):
        rows, lines = [], []
        for thing, name, language, is_category in _names(tables, things[at : at + _AT_ONCE], predicates):
            names.append(name)
            rows.append((thing, tags.setdefault(language, len(tags)), is_category, key_of(plain := words(name))))
            lines.append(encoded(filed_under(name, plain)).split())
        facts.append(np.array(rows, np.int64).reshape(-1, 4))
        filed.append(np.array([word for line in lines for word in line], WORD))
        sizes += map(len, lines)
    thing, language, is_category, key = np.concatenate(facts).T
    every, by_key = np.concatenate(filed), np.argsort(key, kind="stable")
    order = np.lexsort(every.view(">u8").reshape(-1, 2).T[::-1].astype(np.uint64))
    every = every[order]
    firsts = np.flatnonzero(np.append(True, every[1:] != every[:-1])[: len(every)])
    return {
        **packed("names.texts", names),
        **packed("names.tags", list(tags)),
        "names.things": thing.astype(np.int32),
        "names.languages": language.astype(np.int32),
        "names.categories": is_category.astype(np.bool_),
        "names.keys": key[by_key].astype(np.uint32),
        "names.by_key": by_key.astype(np.int32),
        "names.words": every[firsts],
        "names.firsts": np.append(firsts, len(every)),
        "names.by_word": np.arange(len(names), dtype=np.int32).repeat(sizes)[order],
    }
