"""From a term as someone wrote it to its IRI."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from urllib.parse import quote, unquote

from dllearn.task.loading import did_you_mean
from extractors.files.text import as_typed
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source, name_of
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, is_blank, is_writable, local_name, namespace
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes
from reasoning.syntax.sparql.terms import iri_ref, is_quotable, string

_SCHEMES = ("urn:", "mailto:", "tag:", "file:", "info:", "doi:")


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("_", " ").casefold().split())


class UnknownTermError(InputError):
    """Well written, but nothing has that name."""


class Terms:
    def __init__(self, prefixes: Prefixes, sources: Sequence[Source], namespaces: Iterable[str], language: str) -> None:
        """A bare name is also looked for in the `namespaces`, where a source cannot be searched."""
        self.prefixes, self.sources, self.namespaces, self.language = (
            prefixes,
            sources,
            sorted(set(namespaces)),
            language,
        )
        self.where = " or ".join(map(name_of, sources))
        self._asked: dict[str, set[str]] = {}
        self._respelt: dict[str, str] = {}
        self._graphs = [each.graph for each in sources if isinstance(each, MemorySource)]

    def spelt_out(self, text: str) -> str | None:
        """The IRI, or None for a bare name or a label."""
        if text.startswith("<") and text.endswith(">"):
            return text[1:-1].strip()
        if page := _page_subject(text):
            return page
        if is_blank(text):
            raise InputError(f"{text} is a blank node, which has no name outside its file")
        expanded = None if re.match(r"[^:]*:(//|\s)", text) else self.prefixes.expand(text)
        if expanded is not None:
            return expanded
        if re.match(r"[A-Za-z][A-Za-z0-9+.-]*://", text) or text.startswith(_SCHEMES):
            return text
        if text.startswith("Category:"):
            return WELL_KNOWN["dbr"] + text.replace(" ", "_")
        if obo := re.fullmatch(r"([A-Z][A-Za-z]+):([0-9]{5,})", text):
            return self.prefixes.expand(f"obo:{obo[1]}_{obo[2]}")
        if curie := re.fullmatch(r"([A-Za-z][\w.-]*)?:\S*", text):
            prefix = curie[1] or ""
            advice = did_you_mean(prefix, self.prefixes.namespaces) if prefix else ""
            advice = advice or f"Declare it under `prefixes`, or with --prefix {prefix}=IRI."
            raise UnknownTermError(f"unknown prefix {prefix!r} in {text}. {advice}")
        return None

    def resolve(self, text: str, among: Iterable[str] = (), advise: bool = True) -> str:
        """`among` are names to try first for a bare name."""
        text = _unquoted(text)
        iri = self.spelt_out(text)
        if iri is not None:
            return self._respelt.get(iri) or self._in_memory(iri)
        found = {name for name in among if local_name(name) == text} or self._look_up(text)
        if len(found) == 1:
            return next(iter(found))
        if found:
            listed = sorted(map(self.prefixes.shorten, found))
            raise InputError(
                f"{text!r} could be {', '.join(listed[:5])}{' and more' if listed[5:] else ''}. Write the one you mean."
            )
        close = self._close(text) if advise else None
        advice = f"Did you mean {self.prefixes.shorten(close)}?" if close else "Write an IRI or a CURIE."
        raise UnknownTermError(f"nothing is called {text!r} in {self.where}. {advice}")

    def _in_memory(self, iri: str) -> str:
        """As the graphs in memory spell it, if they are all the sources."""
        graphs = self._graphs
        if len(graphs) < len(self.sources) or not graphs or any(iri in each for each in graphs):
            return iri
        others = [name for name in spellings(iri) if any(name in each for each in graphs)]
        return (
            others[0] if len(others) == 1 and iri not in self._index.get(folded(unquote(local_name(iri))), ()) else iri
        )

    def respell(self, unknown: Sequence[str]) -> bool:
        """From now on each stands for its other spelling, if a source has exactly one. Says whether that is news."""
        others = {iri: set(spellings(iri)) - {iri} for iri in unknown if iri not in self._respelt}
        wanted = sorted(set().union(*others.values()))
        known = {
            name
            for source in self.sources
            for name, tuples in source.acquire(wanted, EVERYTHING).tuples.items()
            if tuples
        }
        found = {iri: min(names & known) for iri, names in others.items() if len(names & known) == 1}
        self._respelt |= found
        return bool(found)

    def resolve_known(self, text: str) -> str:
        """For one thing or class. Where its IRI can be encoded in several ways, the sources are asked for theirs."""
        iri = self.resolve(text)
        if len(self._graphs) < len(self.sources) and (len(spellings(iri)) > 2 or iri.startswith("https:")):
            is_known = any(each.acquire([iri], EVERYTHING).tuples.get(iri) for each in self.sources)
            if not is_known and self.respell([iri]):
                return self._respelt[iri]
        return iri

    def resolve_among(self, text: str, known: Container[str], advise: bool = True) -> str:
        """Where all names are at hand. Another spelling of an IRI does too."""
        iri = self.resolve(text, advise=advise)
        if iri in known or v.is_built_in(iri):
            return iri
        if len(others := [each for each in spellings(iri) if each in known]) == 1:
            return others[0]
        close = self._close(unquote(local_name(iri))) if advise and not local_name(iri)[-4:].isdigit() else None
        advice = f". Did you mean {self.prefixes.shorten(close)}?" if close else ""
        raise UnknownTermError(f"{self.where} has no {self.prefixes.shorten(iri)}{advice}")

    def _close(self, text: str) -> str | None:
        close = get_close_matches(folded(text), self._index, n=1, cutoff=0.8) if len(self._index) < 200_000 else []
        return min(self._index[close[0]]) if close else None

    def prefetch(self, texts: Iterable[str]) -> None:
        """Ask about many bare names at once."""
        bare = {text for text in map(_unquoted, texts) if not re.match(r"<|\S*:(\S|$)", text)} - self._asked.keys()
        self._ask(sorted(bare))

    def called(self, texts: list[str]) -> set[str]:
        """All that have one of these as a bare name or a label."""
        self._ask(texts)
        return {name for text in texts for name in self._look_up(text)}

    def _look_up(self, text: str) -> set[str]:
        if text not in self._asked:
            self._ask([text])
        found = self._index.get(folded(text), set()) | self._asked[text]
        return {name for name in found if local_name(name) == text} or found

    def _ask(self, texts: list[str]) -> None:
        self._asked.update({text: set() for text in texts})
        for source in self.sources if texts else ():
            if isinstance(source, MemorySource):
                continue
            composed = {unicodedata.normalize("NFC", text): text for text in texts} | {text: text for text in texts}
            guesses = {
                space + form.replace(" ", "_"): text for form, text in composed.items() for space in self.namespaces
            }
            for name in (
                source.acquire([each for each in guesses if is_writable(each)], EVERYTHING).tuples.keys() & guesses
            ):
                self._asked[guesses[name]].add(name)
            labels = list(filter(is_quotable, composed))
            for start in range(0, len(labels), 100) if isinstance(source, Queryable) else ():
                assert isinstance(source, Queryable)
                for name, label in self._labelled(source, labels[start : start + 100]):
                    self._asked.get(composed.get(label, label), set()).add(name)

    def _labelled(self, source: Queryable, labels: list[str]) -> list[tuple[str, str]]:
        endings = ("", f"^^{iri_ref(v.STRING)}", f"@{self.language}", "@mul")
        forms = " ".join(string(label) + ending for label in labels for ending in endings)
        rows = source.select(
            f"SELECT DISTINCT ?x ?l WHERE {{ VALUES ?l {{ {forms} }} ?x <{v.LABEL}> ?l FILTER(isIRI(?x)) }}"
        )
        return [(str(row["x"]), label.lexical) for row in rows if isinstance(label := row["l"], Literal)]

    @cached_property
    def _index(self) -> dict[str, set[str]]:
        """What the graphs in memory name, by local name and by label."""
        index: dict[str, set[str]] = {}
        for source in self.sources:
            names: set[str] = set()
            for subject, tuples in source.graph.items() if isinstance(source, MemorySource) else ():
                names.add(subject)
                for predicate, value in tuples:
                    names.update((predicate, value) if isinstance(value, str) else (predicate,))
                    if predicate == v.LABEL and isinstance(value, Literal) and not is_blank(subject):
                        index.setdefault(folded(value.lexical), set()).add(subject)
            for name in names:
                if not is_blank(name) and not v.is_built_in(name):
                    index.setdefault(folded(unquote(local_name(name))), set()).add(name)
        return index

    def likely_meant(self, iri: str) -> str | None:
        """For an IRI that no source knows: another spelling that one does."""
        plain = unquote(local_name(iri))
        others = sorted({*spellings(iri), *spellings(namespace(iri) + plain[:1].upper() + plain[1:])} - {iri})
        for source in self.sources:
            if known := source.acquire(others, EVERYTHING).tuples.keys() & set(others):
                return min(known)
        close = self._close(plain)
        return None if close == iri else close


def _page_subject(address: str) -> str | None:
    """What the page at a browser's address is about."""
    path = re.sub(r"[?#].*", "", address)
    if found := re.fullmatch(
        r"https?://(?:www|m)\.wikidata\.org/(?:wiki|entity)/(?:Property:|Special:EntityData/)?([QP][0-9]+)", path
    ):
        return WELL_KNOWN["wdt" if "/Property:" in path else "wd"] + found[1]
    if found := re.fullmatch(r"https?://(?:([a-z-]+)\.)?(?:(?:m\.)?wikipedia\.org/wiki|dbpedia\.org/page)/(.+)", path):
        host = "dbpedia.org" if found[1] in (None, "en", "www") else f"{found[1]}.dbpedia.org"
        title = re.sub(r'["%<>?\[\]\\^`{|}]', lambda each: quote(each[0]), unquote(found[2]).replace(" ", "_"))
        return f"http://{host}/resource/{title}"
    return None


def spellings(iri: str) -> list[str]:
    """The IRI with its other scheme, and its other encodings."""
    head = iri[
        : max(
            iri.rfind("#") + 1,
            iri.find("/resource/") + len("/resource/") if "/resource/" in iri else len(namespace(iri)),
        )
    ]
    heads = {head, re.sub(r"^https:", "http:", head), re.sub(r"^http:", "https:", head)}
    tails = _encodings(unquote(iri[len(head) :]).replace(" ", "_"))
    return sorted(filter(is_writable, {one + other for one in heads for other in tails}))


def _encodings(text: str) -> set[str]:
    composed = unicodedata.normalize("NFC", text)
    encoded = quote(composed, safe="!$&'()*+,;=:@/", errors="replace")
    lower = re.sub("%..", lambda escape: escape[0].lower(), encoded)
    # DBpedia keeps letters as they are, and encodes only what an IRI cannot hold.
    sparing = re.sub(r'["%<>?\[\]\\^`{|}]', lambda found: quote(found[0]), composed)
    return {
        text,
        composed,
        unicodedata.normalize("NFD", text),
        encoded,
        lower,
        sparing,
        quote(composed, safe=":/", errors="replace"),
    }


def _unquoted(text: str) -> str:
    text = as_typed(text).strip()
    return text[1:-1].strip() if len(text) > 2 and text[0] + text[-1] in ('""', "''", "“”", "‘’", "„“", "«»") else text
