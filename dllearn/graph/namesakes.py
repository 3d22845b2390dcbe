"""Things of one name: what tells them apart, and which is the best known."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from dllearn.graph.asking import Asker
from extractors.fragment.presets import label_holder
from extractors.sources.filters import EVERYTHING
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source
from extractors.sources.several import SeveralSources
from extractors.store.name_search import SITELINKS, TYPING
from reasoning.errors import SourceError
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES, best_label, preferred_languages, printable, readable
from reasoning.model.terms import Literal, Term, Tuple, Tuples, is_blank, is_writable
from reasoning.syntax.prefixes import WELL_KNOWN
from reasoning.syntax.sparql.terms import iri_ref

DESCRIPTIONS = ("http://schema.org/description", WELL_KNOWN["dbo"] + "description")
#: For how many of them the incoming links are counted, and how far.
_COUNTED, _LINKS = 40, 5000
#: For how many that are described alike the facts are compared.
_COMPARED = 20
_LONGEST = 100
_LOSS = "of the things of one name, the best known may not come first"


def description_in(tuples: Iterable[Tuple], language: str) -> str | None:
    """The source's own, in a few words."""
    found = best_label(((v.LABEL, value) for p, value in tuples if p in DESCRIPTIONS), preferred_languages(language))
    return found if not found or len(found) <= _LONGEST else found[: _LONGEST - 1] + "…"


class Namesakes:
    def __init__(
        self, sources: Sequence[Source], language: str, asker: Callable[[Queryable], Asker], predicates: Sequence[str]
    ) -> None:
        """The `predicates` give names."""
        self._sources, self._language, self._asker, self._predicates = sources, language, asker, predicates

    def best_known_first(self, names: Iterable[str]) -> list[str]:
        """By their pages in Wikipedia where the source tells those, and then by the links that point at them."""
        if len(listed := sorted(names)) < 2:
            return listed
        facts, links = self._facts(listed, [SITELINKS]), Counter[str]()
        pages = {name: sum(_number(value) for _, value in facts.get(name, ())) for name in listed}
        leading = dict.fromkeys(filter(is_writable, sorted(listed, key=lambda name: -pages[name])[:_COUNTED]))
        for source in self._sources:
            if isinstance(source, MemorySource):
                links.update(str(value) for tuples in source.graph.values() for _, value in tuples if value in pages)
            elif isinstance(source, Queryable) and leading:
                windows = (f"{{ SELECT ?s {{ ?s ?p {iri_ref(name)} }} LIMIT {_LINKS} }}" for name in leading)
                counts = " UNION ".join(f"{{ SELECT (COUNT(*) AS ?n{at}) {{ {w} }} }}" for at, w in enumerate(windows))
                rows = self._asker(source).optional("rank namesakes", f"SELECT * {{ {counts} }}", _LOSS, len(leading))
                numbers = {variable: _number(value) for row in rows or () for variable, value in row.items()}
                links.update({name: numbers.get(f"n{at}", 0) for at, name in enumerate(leading)})
        return sorted(listed, key=lambda name: (-pages[name], -links[name]))

    def told_apart(self, names: Sequence[str]) -> dict[str, str]:
        """By name: its label, and its description or else a class that it is in."""
        facts = self._facts([label_holder(name) for name in names], [*self._predicates, *DESCRIPTIONS, *TYPING])
        classes = {
            name: sorted(o for p, o in facts.get(label_holder(name), ()) if p in TYPING and is_telling(o))
            for name in names
        }
        facts |= self._facts(sorted({str(each) for own in classes.values() for each in own[:10]}), self._predicates)
        languages, found = preferred_languages(self._language), {}
        labels = {name: label for name, own in facts.items() if (label := best_label(own, languages, self._predicates))}
        for name in names:
            kinds = [readable(str(each), labels) for each in sorted(classes[name], key=lambda each: each not in labels)]
            what = description_in(facts.get(label_holder(name), ()), self._language) or ", ".join(kinds[:2])
            found[name] = ": ".join(filter(None, [labels.get(label_holder(name)), what]))
        more = differences(found, SeveralSources(self._sources), lambda each: self.labels(sorted(each)))
        return {name: "; ".join(filter(None, [text, more.get(name)])) for name, text in found.items()}

    def labels(self, names: Sequence[str]) -> dict[str, str]:
        facts, languages = (
            self._facts(list(map(label_holder, names)), self._predicates),
            preferred_languages(self._language),
        )
        found = {name: best_label(facts.get(label_holder(name), ()), languages, self._predicates) for name in names}
        return {name: label for name, label in found.items() if label}

    def _facts(self, names: Sequence[str], predicates: Iterable[str]) -> Tuples:
        languages = tuple(filter(None, preferred_languages(self._language)))
        with suppress(SourceError):  # The names themselves will do.
            filters = replace(EVERYTHING.narrowed(predicates), languages=languages)
            return SeveralSources(self._sources).acquire(names, filters).tuples
        return {}


def differences(
    told: Mapping[str, str], source: Source, labels_of: Callable[[set[str]], dict[str, str]]
) -> dict[str, str]:
    """For those that are `told` alike: up to three properties in which they differ, names before figures."""
    uses = Counter(told.values())
    alike, facts = [name for name in told if uses[told[name]] > 1][:_COMPARED], Tuples()
    with suppress(SourceError):
        facts = source.acquire(alike, replace(EVERYTHING, is_essential=False)).tuples if alike else {}
    # For each group, two choices. The one of literals is for where the values are namesakes too.
    groups = []
    for text in {told[name] for name in alike}:
        values = {name: _single_values(facts.get(name, ())) for name in alike if told[name] == text}
        literals = {name: {p: o for p, o in own.items() if isinstance(o, Literal)} for name, own in values.items()}
        groups.append((_telling(values), _telling(literals)))
    pairs = (pair for group in groups for chosen in group for own in chosen.values() for pair in own)
    named = {each for pair in pairs for each in pair if isinstance(each, str)}
    labels, found = labels_of(named) if named else {}, dict[str, str]()
    for group in groups:
        said = max((_in_words(chosen, labels) for chosen in group), key=lambda each: len(set(each.values())))
        found |= {name: words for name, words in said.items() if words}
    return found


def _telling(values: Mapping[str, Mapping[str, Term]]) -> dict[str, list[Tuple]]:
    figures = {p for own in values.values() for p, o in own.items() if isinstance(o, Literal) and o[0][:1].isdigit()}
    used, uses = list[str](), Counter(p for own in values.values() for p in own)
    for predicate in sorted(uses, key=lambda p: (-uses[p], p in figures, p)):
        before, after = ({tuple(map(own.get, ps)) for own in values.values()} for ps in (used, [*used, predicate]))
        used += [predicate] * (len(after) > len(before) and len(used) < 3)
    return {name: [(p, own[p]) for p in used if p in own] for name, own in values.items()}


def _in_words(chosen: Mapping[str, list[Tuple]], labels: dict[str, str]) -> dict[str, str]:
    def words(term: Term) -> str:
        return readable(term, labels) if isinstance(term, str) else printable(term.lexical)

    return {name: ", ".join(f"{words(p)} {words(o)}" for p, o in pairs) for name, pairs in chosen.items()}


def _single_values(tuples: Iterable[Tuple]) -> dict[str, Term]:
    listed = [(p, o) for p, o in tuples if not (v.is_built_in(p) or p in LABEL_PREDICATES or is_blank(o))]
    uses = Counter(p for p, _ in listed)
    return {p: o for p, o in listed if uses[p] == 1 and (isinstance(o, str) or len(o.lexical) <= 40)}


def is_telling(kind: object) -> bool:
    """Whether a class says more of its members than that they are things."""
    return isinstance(kind, str) and is_writable(kind) and not v.is_built_in(kind) and "//wikiba.se/" not in kind


def _number(value: object) -> int:
    return int(value.lexical) if isinstance(value, Literal) and value.lexical.isdecimal() else 0
