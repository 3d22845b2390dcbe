"""What the sources call by a bare name or a label, and how they spell an IRI."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from typing import Literal
from urllib.parse import quote, unquote

from dllearn.graph.asking import Asker
from dllearn.graph.name_queries import in_use, labelled, namesakes_at
from dllearn.graph.name_table import FIRST, IN_WORDS, OTHER, NameTable, folded, name_table, rank_of
from dllearn.graph.namesakes import Namesakes
from dllearn.graph.redirects import Redirects
from extractors.fragment.presets import as_predicate, label_holder
from extractors.http.failures import TimedOutError
from extractors.http.network import Network
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source, name_of
from extractors.store.name_search import Fit, Found, NameIndex
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES, readable
from reasoning.model.terms import category_name, is_writable, local_name, namespace
from reasoning.syntax.prefixes import WELL_KNOWN
from reasoning.syntax.sparql.terms import is_quotable

#: What a name has to stand for, where it stands.
Place = Literal["class", "property", "individual"]
#: Things, each with how surely a text names it: see name_table.py.
Ranked = Mapping[str, int]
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
        predicates: Sequence[str] = LABEL_PREDICATES,
        merges: bool = False,
    ) -> None:
        """A bare name is also looked for in the `namespaces`, where a source cannot be searched. The `predicates` give
        names. If the run `merges` by owl:sameAs, two that are the same are no namesakes.
        """
        self.sources, self.language, self.where = sources, language, " or ".join(map(name_of, sources))
        self._namespaces = sorted({each for each in namespaces if not v.is_built_in(each)})
        self._graphs = [each.graph for each in sources if isinstance(each, MemorySource)]
        self._remote = [each for each in sources if not isinstance(each, MemorySource)]
        self._progress, self.predicates, self._asker, self._merges = progress, predicates, asker, merges
        self._asked: dict[str, dict[str, int]] = {}
        self._respelt: dict[str, str] = {}
        self.redirects, self.namesakes = Redirects(sources), Namesakes(sources, language, asker, predicates)

    def called(self, text: str, place: Place | None = None) -> set[str]:
        """All that have it as their bare name, or else as their label, or else as another name."""
        self.ask([text])
        return self._likeliest(text, {**self._asked[text], **self.at_hand(text)}, place)

    def at_hand(self, text: str) -> Ranked:
        """All that it names in the graphs in memory."""
        found: dict[str, int] = {}
        for table in self._tables:
            for name, rank in table.named.get(folded(text), {}).items():
                found[name] = min(rank, found.get(name, rank))
        return found

    def _likeliest(self, text: str, ranked: Ranked, place: Place | None) -> set[str]:
        if place in ("class", "property") and self._remote and all(self.is_misplaced(each, place) for each in ranked):
            in_any_case = {each.iri: IN_WORDS for each in self._searched(text) if each.fit <= Fit.EXACT}
            ranked = {**in_any_case, **ranked}
        found = set(ranked)
        if place and len(found) > 1:
            found = {name for name in found if self._can_stand(name, place, found)} or found
        surest = min((ranked[name] for name in found), default=FIRST)
        found = {name for name in found if ranked[name] == surest}
        found = {name for name in found if local_name(name) == text} or found
        return {min(found)} if len(found) == 2 and self._are_same(found) else found

    def passed_over(self, text: str, chosen: str) -> list[str]:
        """The other things in memory that have this name too, if less surely."""
        others = (name for name, rank in self.at_hand(text).items() if rank <= OTHER and not category_name(name))
        things = (name for name in others if not any(self._kinds(name) or ()))
        return sorted(name for name in things if not self._are_same({name, chosen}))

    def _searched(self, text: str, typos: int = 2) -> list[Found]:
        return self._search_index.search(text, "any", self.language, 50, typos) if self._search_index else []

    def is_misplaced(self, name: str, place: Place) -> bool:
        """Whether a class stands for a property, or a property for a class. A server is not asked."""
        is_property, is_class = self._kinds(name) or (False, False)
        return is_property != is_class and is_property != (place == "property")

    def _kinds(self, name: str) -> tuple[bool, bool] | None:
        """Whether it is a property, and whether a class."""
        if self._tables and not self._remote:
            return any(name in t.properties for t in self._tables), any(name in t.classes for t in self._tables)
        index = self._search_index
        return (index.is_property(name), index.members(name) is not None) if index else None

    def _are_same(self, names: set[str]) -> bool:
        return len(names) == 1 or (self._merges and any(names in each.same for each in self._tables))

    def _can_stand(self, name: str, place: Place, rivals: set[str]) -> bool:
        """A server is not asked. There only Wikidata's and DBpedia's IRIs tell, and a pair such as genre and Genre."""
        if name != label_holder(name) or name != as_predicate(name):
            return place == "property"
        if category_name(name):
            return place == "class"
        if kinds := self._kinds(name):
            is_property, is_class = kinds
            is_thing = not is_class or bool(self._remote) or any(name in each.values for each in self._tables)
        else:
            own = local_name(name)
            is_property = own[:1].islower() and namespace(name) + own[:1].upper() + own[1:] in rivals
            is_class, is_thing = "dbpedia.org/resource/" not in name, "dbpedia.org/ontology/" not in name
            if place == "property":
                return own[:1].islower()
        return is_property if place == "property" else not is_property and (is_class if place == "class" else is_thing)

    def _guesses(self, text: str, in_words: bool = False) -> set[str]:
        """The IRIs that it may be the end of."""
        forms = {text, unicodedata.normalize("NFC", text)}
        if in_words:
            forms = {re.sub(" (.)", lambda first: first[1].upper(), each) for each in forms} - forms
        found = {space + form.replace(" ", "_") for form in forms for space in self._namespaces}
        is_item = re.fullmatch("[QPqp][0-9]+", text) and not in_words
        return set(filter(is_writable, found | ({WELL_KNOWN["wd"] + text.upper()} if is_item else set())))

    def ask(self, texts: Iterable[str]) -> None:
        """About many at once, which `called` then knows. Other names are asked for only where there is no label."""
        found: dict[str, dict[str, int]] = {text: {} for text in texts if text not in self._asked}
        for source in self._remote if found else ():
            self._look_up(source, found, [v.LABEL])
        lacking = {text: own for text, own in found.items() if not own and not self.at_hand(text)}
        for source in self._remote if lacking else ():
            with suppress(TimedOutError):  # It has been told.
                self._look_up(source, lacking, self.predicates[1:])
        for text, own in lacking.items() if self._remote else ():
            ends = [each.iri for each in self._searched(text, typos=0)]
            own |= {
                name: IN_WORDS for name in ends if text in (local_name(name), readable(name, {})) and name not in own
            }
        self._asked |= found

    def _look_up(self, source: Source, found: dict[str, dict[str, int]], predicates: Sequence[str]) -> None:
        is_first = v.LABEL in predicates
        guesses = {name: text for text in found for name in self._guesses(text, not is_first)}
        known = set(source.acquire(list(guesses), EVERYTHING).tuples) if guesses else set()
        if not is_first and isinstance(source, Queryable) and not self._search_index:
            guesses |= {name: text for text in found for name in self._guesses(text)}
            known |= in_use(self._asker(source), sorted(guesses.keys() - known))
        for name in known & guesses.keys():
            own = found[guesses[name]]
            own[name] = min(FIRST if is_first else IN_WORDS, own.get(name, IN_WORDS))
        if isinstance(source, Queryable):
            forms = {unicodedata.normalize("NFC", text): text for text in found} | {text: text for text in found}
            asked = list(filter(is_quotable, forms))
            for name, label, predicate in labelled(self._asker(source), asked, self.language, predicates):
                own = found.get(forms.get(label, label), {})
                own[name] = min(rank_of(predicate), own.get(name, IN_WORDS))

    def misread(self, said: Mapping[tuple[str, Place, str], bool]) -> set[tuple[str, Place, str]]:
        """Of some things, each with a place and a text and whether that is its label: those that the text would not
        be taken for. A server gets one query for that, and a source that has no queries none.
        """
        texts = sorted({text for _, _, text in said})
        if is_local := not self._remote or self._search_index is not None:
            self.ask(texts)
        found = {text: {**self._asked.get(text, {}), **self.at_hand(text)} for text in texts}
        if not is_local:
            has_label = {name for (name, _, _), is_label in said.items() if is_label}
            asked = {text for (name, _, text), is_label in said.items() if is_label or name not in has_label}
            labels = sorted(filter(is_quotable, asked))
            askers = [self._asker(each) for each in self._remote if isinstance(each, Queryable)]
            for name, label, _ in (
                each for asker in askers for each in namesakes_at(asker, labels, self.language) or ()
            ):
                found.get(label, {})[name] = FIRST
            for (name, _, text), is_label in said.items():
                is_guessed = label_holder(name) in self._guesses(text)
                if is_guessed and name in has_label:
                    found[text][label_holder(name)] = FIRST
                elif not found[text] and askers and (is_label or is_guessed or name in self._guesses(text, True)):
                    found[text][name] = OTHER
        read = {key: self._likeliest(key[2], found[key[2]], key[1]) for key in said}
        meant = {key: set(map(label_holder, {key[0], *names})) for key, names in read.items()}
        return {key for key in said if len(read[key]) != 1 or not self._are_same(meant[key])}

    def as_spelt(self, iri: str, may_ask: bool = False) -> str:
        """As the sources spell it, where they have exactly one other spelling and not this one."""
        if self._remote:
            if may_ask and (len(spellings(iri)) > 2 or iri.startswith("https:")) and not self._described([iri]):
                self.respell([iri])
            return self._respelt.get(iri, iri)
        if any(iri in each for each in self._graphs):
            return iri
        others = [name for name in spellings(iri) if any(name in each for each in self._graphs)]
        is_meant = len(others) == 1 and iri not in self.at_hand(unquote(local_name(iri)))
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
        found = self._searched(text) if text.strip() else []
        for fits in ({Fit.IDENTIFIER, Fit.EXACT, Fit.SAME_LETTERS}, {Fit.TYPO, Fit.WORDS}):
            if close := [each.iri for each in found if each.fit in fits]:
                return close[:_SUGGESTED]
        known = [each for table in self._tables if len(table.named) < 200_000 for each in table.named]
        close = get_close_matches(folded(text), known, n=1, cutoff=0.8)
        if close or any(map(str.isdigit, text)):
            return [min(self.at_hand(each)) for each in close]
        return [each.iri for each in found[:_SUGGESTED]]

    def likely_meant(self, iri: str) -> list[str]:
        """For an IRI that no source knows: another spelling that one does, or else similar names."""
        plain = unquote(local_name(iri))
        others = sorted({*spellings(iri), *spellings(namespace(iri) + plain[:1].upper() + plain[1:])} - {iri})
        return [each for each in sorted(self._described(others))[:1] or self.close_to(plain) if each != iri]

    def labels(self, names: Sequence[str]) -> dict[str, str]:
        return self.namesakes.labels(names)

    @cached_property
    def _tables(self) -> list[NameTable]:
        return [name_table(each, self.predicates) for each in self.sources if isinstance(each, MemorySource)]

    @cached_property
    def _search_index(self) -> NameIndex | None:
        return (index := name_index_of(self.sources, self._progress)) and index.over(self.predicates)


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
