"""What the sources call by a bare name or a label, and how they spell an IRI."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property
from urllib.parse import quote, unquote

from dllearn.graph.asking import Asker
from dllearn.graph.namesakes import Namesakes
from dllearn.graph.redirects import Redirects
from extractors.http.failures import IncompleteError
from extractors.http.network import Network
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source, name_of
from extractors.store.name_search import Fit, NameIndex
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Row, is_blank, is_writable, local_name, namespace
from reasoning.syntax.prefixes import WELL_KNOWN
from reasoning.syntax.sparql.terms import iri_ref, is_quotable, string


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("_", " ").casefold().split())


#: How many things are asked for by a hundred labels.
_NAMESAKES = 5000
#: How many things "Did you mean" names.
_SUGGESTED = 3


def name_index_of(sources: Sequence[Source], progress: Callable[[str], None]) -> NameIndex | None:
    """Of files or one store."""
    from extractors.sources.local_graph import graph_of

    return graph.names(progress) if sources and (graph := graph_of(sources)) else None


def _plain_asker(source: Queryable) -> Asker:
    return Asker(source, Network(), lambda _: None)


class Names:
    def __init__(
        self,
        sources: Sequence[Source],
        namespaces: Iterable[str],
        language: str,
        asker: Callable[[Queryable], Asker] = _plain_asker,
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        """A bare name is also looked for in the `namespaces`, where a source cannot be searched."""
        self.sources, self.language, self.where = sources, language, " or ".join(map(name_of, sources))
        self._namespaces = sorted({each for each in namespaces if not v.is_built_in(each)})
        self._graphs = [each.graph for each in sources if isinstance(each, MemorySource)]
        self._remote = [each for each in sources if not isinstance(each, MemorySource)]
        self._progress = progress
        self._asked: dict[str, set[str]] = {}
        self._respelt: dict[str, str] = {}
        self.redirects, self.namesakes, self._asker = Redirects(sources), Namesakes(sources, language, asker), asker

    def called(self, text: str) -> set[str]:
        """All that have it as their bare name, or else as their label."""
        self.ask([text])
        found = self._index.get(folded(text), set()) | self._asked[text]
        return {name for name in found if local_name(name) == text} or found

    def ask(self, texts: Iterable[str]) -> None:
        """About many at once, which `called` then knows."""
        found: dict[str, set[str]] = {text: set() for text in texts if text not in self._asked}
        forms = {unicodedata.normalize("NFC", text): text for text in found} | {text: text for text in found}
        guesses = {space + form.replace(" ", "_"): text for form, text in forms.items() for space in self._namespaces}
        guesses |= {WELL_KNOWN["wd"] + text.upper(): text for text in found if re.fullmatch("[QPqp][0-9]+", text)}
        for source in self._remote if found else ():
            for name in source.acquire(list(filter(is_writable, guesses)), EVERYTHING).tuples.keys() & guesses:
                found[guesses[name]].add(name)
            for name, label in self._labelled(source, list(filter(is_quotable, forms))):
                found.get(forms.get(label, label), set()).add(name)
        self._asked |= found

    def _labelled(self, source: Source, labels: list[str]) -> Iterable[tuple[str, str]]:
        endings = ("", f"^^{iri_ref(v.STRING)}", f"@{self.language}", "@mul")
        for start in range(0, len(labels), 100) if isinstance(source, Queryable) else ():
            assert isinstance(source, Queryable)
            yield from self._labelled_at(self._asker(source), labels[start : start + 100], endings)

    def _labelled_at(self, asker: Asker, labels: list[str], endings: Sequence[str]) -> list[tuple[str, str]]:
        """A server that is slow to join a list of labels gets a pattern for each."""
        forms, purpose = [string(label) + ending for label in labels for ending in endings], "look up names"
        select = f"SELECT DISTINCT ?x ?l WHERE {{ %s FILTER(isIRI(?x)) }} LIMIT {_NAMESAKES}"
        try:
            rows: list[Row] | None = asker.rows(
                purpose, select % f"VALUES ?l {{ {' '.join(forms)} }} ?x <{v.LABEL}> ?l"
            )
        except IncompleteError:
            patterns = " UNION ".join(f"{{ ?x <{v.LABEL}> {each} BIND({each} AS ?l) }}" for each in forms)
            rows = None if labels[1:] else asker.rows(purpose, select % patterns)
        if rows is None or (len(rows) == _NAMESAKES and labels[1:]):
            halves = labels[: len(labels) // 2], labels[len(labels) // 2 :]
            return [pair for half in halves for pair in self._labelled_at(asker, half, endings)]
        return [(str(row["x"]), row["l"].lexical) for row in rows if isinstance(row["l"], Literal)]

    def as_spelt(self, iri: str, may_ask: bool = False) -> str:
        """As the sources spell it, where they have exactly one other spelling and not this one."""
        if self._remote:
            if may_ask and (len(spellings(iri)) > 2 or iri.startswith("https:")) and not self._described([iri]):
                self.respell([iri])
            return self._respelt.get(iri, iri)
        if any(iri in each for each in self._graphs):
            return iri
        others = [name for name in spellings(iri) if any(name in each for each in self._graphs)]
        is_meant = len(others) == 1 and iri not in self._index.get(folded(unquote(local_name(iri))), ())
        return self._respelt.get(iri) or (others[0] if is_meant else iri)

    def respell(self, unknown: Sequence[str]) -> bool:
        """From now on each stands for its other spelling, if a source has exactly one. Says whether that is news."""
        others = {iri: set(spellings(iri)) - {iri} for iri in unknown if iri not in self._respelt}
        known = self._described(sorted(set().union(*others.values())))
        found = {iri: min(names & known) for iri, names in others.items() if len(names & known) == 1}
        self._respelt |= found
        return bool(found)

    def _described(self, iris: list[str]) -> set[str]:
        found = (source.acquire(iris, EVERYTHING).tuples for source in self.sources)
        return {iri for tuples in found for iri in iris if tuples.get(iri)}

    def close_to(self, text: str) -> list[str]:
        """The likeliest first. A whole name comes before a part of one, and a number has to be right."""
        index = name_index_of(self.sources, self._progress)
        found = index.search(text, "any", self.language, 50) if index and text.strip() else []
        for fits in ({Fit.IDENTIFIER, Fit.EXACT, Fit.SAME_LETTERS}, {Fit.TYPO, Fit.WORDS}):
            if close := [each.iri for each in found if each.fit in fits]:
                return close[:_SUGGESTED]
        close = get_close_matches(folded(text), self._index, n=1, cutoff=0.8) if len(self._index) < 200_000 else []
        if close or any(map(str.isdigit, text)):
            return [min(self._index[each]) for each in close]
        return [each.iri for each in found[:_SUGGESTED]]

    def likely_meant(self, iri: str) -> list[str]:
        """For an IRI that no source knows: another spelling that one does, or else similar names."""
        plain = unquote(local_name(iri))
        others = sorted({*spellings(iri), *spellings(namespace(iri) + plain[:1].upper() + plain[1:])} - {iri})
        return [each for each in sorted(self._described(others))[:1] or self.close_to(plain) if each != iri]

    def labels(self, names: Sequence[str]) -> dict[str, str]:
        return self.namesakes.labels(names)

    @cached_property
    def _index(self) -> dict[str, set[str]]:
        """What the graphs in memory name, by local name and by label."""
        index: dict[str, set[str]] = {}
        names: set[str] = set()
        for subject, tuples in (each for graph in self._graphs for each in graph.items()):
            names.add(subject)
            for predicate, value in tuples:
                names.update((predicate, value) if isinstance(value, str) else (predicate,))
                if predicate == v.LABEL and isinstance(value, Literal) and not is_blank(subject):
                    index.setdefault(folded(value.lexical), set()).add(subject)
        for name in names:
            if not is_blank(name) and not v.is_built_in(name):
                index.setdefault(folded(unquote(local_name(name))), set()).add(name)
        return index


def spellings(iri: str) -> list[str]:
    """The IRI with its other scheme, and its other encodings."""
    end = iri.find("/resource/") + len("/resource/") if "/resource/" in iri else len(namespace(iri))
    head = iri[: max(iri.rfind("#") + 1, end)]
    heads = {head, re.sub(r"^https:", "http:", head), re.sub(r"^http:", "https:", head)}
    tails = _encodings(unquote(iri[len(head) :]).replace(" ", "_"))
    return sorted(filter(is_writable, {one + other for one in heads for other in tails}))


def _encodings(text: str) -> set[str]:
    composed = unicodedata.normalize("NFC", text)
    encoded = quote(composed, safe="!$&'()*+,;=:@/", errors="replace")
    lower = re.sub("%..", lambda escape: escape[0].lower(), encoded)
    # DBpedia keeps letters as they are, and encodes only what an IRI cannot hold.
    sparing = re.sub(r'["%<>?\[\]\\^`{|}]', lambda found: quote(found[0]), composed)
    strict = quote(composed, safe=":/", errors="replace")
    return {text, composed, unicodedata.normalize("NFD", text), encoded, lower, sparing, strict}
