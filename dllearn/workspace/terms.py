"""From a term as someone wrote it to its IRI."""

import re
from collections.abc import Callable, Collection, Container, Iterable, Mapping
from urllib.parse import unquote

from dllearn.graph.name_table import folded
from dllearn.graph.names import Names, Place, spellings
from dllearn.task.loading import did_you_mean
from extractors.files.text import as_typed
from extractors.fragment.presets import as_predicate, label_holder
from reasoning.errors import InputError, SourceError
from reasoning.model import vocabulary as v
from reasoning.model.terms import category_name, is_blank, is_writable, local_name
from reasoning.syntax.page_addresses import page_subject
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes

_SCHEMES = ("urn:", "mailto:", "tag:", "file:", "info:", "doi:")
#: How many redirects, and namesakes, are named one by one.
_NOTED = 5


class UnknownTermError(InputError):
    """Well written, but nothing has that name."""


class Terms:
    def __init__(self, prefixes: Prefixes, names: Names, warn: Callable[[str], None]) -> None:
        self.prefixes, self.names, self._warn = prefixes, names, warn

    def spelt_out(self, text: str) -> str | None:
        """The IRI, or None for a bare name or a label."""
        if text.startswith("<") and text.endswith(">"):
            return text[1:-1].strip()
        if page := page_subject(text):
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
            advice = advice or f"Declare it under `prefixes` (--prefix {prefix}=IRI)."
            raise UnknownTermError(f"unknown prefix {prefix!r} in {text}. {advice}")
        return None

    def resolve(
        self,
        text: str,
        among: Collection[str] = (),
        advise: bool = True,
        is_class: bool = False,
        is_property: bool | None = False,
        is_individual: bool = False,
    ) -> str:
        """`among` are names to try first for a bare name. `is_property` is None where that is not known."""
        text = _unquoted(text)
        place: Place | None = (
            "property" if is_property else "class" if is_class else "individual" if is_individual else None
        )
        try:
            iri = self._qualifier(text) or self.spelt_out(text)
        except UnknownTermError:  # A label or an identifier may have a colon.
            if not self.names.called(text):
                raise
            iri = None
        if iri is not None:
            return self.names.as_spelt(iri)
        found = {name for name in among if local_name(name) == text} or self.names.called(text, place)
        # Wikidata has an item and a property called "country". Where the name stands says which is meant.
        if not found and is_property and re.fullmatch("P[0-9]+", text):  # An extract may say nothing about it.
            found = {WELL_KNOWN["wd"] + text}
        found = set(map(as_predicate, found))
        found = {name for name in found if (label_holder(name) != name) == is_property} or found
        if len(found) > 1:  # A page and its redirects are one thing, and come before the category of the same name.
            found = set(self.names.redirects.targets(found).values())
            is_meant = is_class and not any(name in among for name in found)
            found = {name for name in found if bool(category_name(name)) == is_meant} or found
        if len(found) == 1:
            (iri,), shorten = found, self.prefixes.shorten
            others = self.names.passed_over(text, iri) if advise and place in (None, "individual") else []
            if others and (others := sorted(set(self.names.redirects.targets(others).values()) - {iri})):
                self._warn(f"{text!r} is taken for {shorten(iri)}. It is also the name of {shorten(others[0])}.")
            return iri
        if found:
            told = self.names.namesakes.told_apart(self.names.namesakes.best_known_first(found)[:_NOTED])
            listed = ", ".join(self.prefixes.shorten(name) + f" ({what})" * bool(what) for name, what in told.items())
            more = f" and {len(found) - _NOTED:,} more" * (len(found) > _NOTED)
            raise InputError(f"{text!r} could be {listed}{more}. Write the one you mean.")
        advice = self.suggesting(self.names.close_to(text) if advise else []) or "Write an IRI or a CURIE."
        raise UnknownTermError(f"nothing is called {text!r} in {self.names.where}. {advice}")

    def _qualifier(self, text: str) -> str | None:
        """The IRI in "Paris (wd:Q90)", as a name is shown that does not tell its thing by itself."""
        found = re.fullmatch(r"(?s).+ \((<[^<>\s]+>|[\w-]*:[\w.-]+)\)", text)
        return found and (found[1][1:-1] if found[1].startswith("<") else self.prefixes.expand(found[1]))

    def misread(self, said: Mapping[tuple[str, Place, str], bool]) -> set[tuple[str, Place, str]]:
        """As `Names.misread`, and also those whose text looks like an IRI or stands in quotes."""
        odd = {
            key
            for key in said
            if re.match(r"\S*:(\S|$)|<", key[2]) or _unquoted(key[2]) != key[2] or self._qualifier(key[2])
        }
        try:
            return odd | self.names.misread({key: is_label for key, is_label in said.items() if key not in odd})
        except SourceError:
            return odd

    def value(self, text: str, values: Callable[[], Container[str]]) -> str:
        """An individual after a property. Of namesakes, the only one among the property's `values` is meant."""
        named = () if self._qualifier(_unquoted(text)) else self.names.at_hand(_unquoted(text))
        if len(named) > 1 and len(found := list(filter(values().__contains__, named))) == 1:
            return found[0]
        return self.resolve(text, is_individual=True)

    def iri(self, text: str, among: Collection[str] = (), is_property: bool | None = None) -> str:
        """One that can stand in a query."""
        if not is_writable(iri := self.resolve(text, among, is_property=is_property)):
            raise InputError(f"{text!r} is no IRI: it is relative, or holds a space or a quote")
        return iri

    def resolve_known(self, text: str, is_class: bool = False) -> str:
        """For one thing or class. Where its IRI can be encoded in several ways, the sources are asked for theirs."""
        name = self.names.as_spelt(self.resolve(text, is_class=is_class), may_ask=True)
        return self.followed([name])[name]

    def followed(self, names: Iterable[str]) -> dict[str, str]:
        """By name: what it stands for. That is itself, unless it is a redirect or a merged item, which gets a note."""
        found, shorten = self.names.redirects.targets(names), self.prefixes.shorten
        moved = [name for name, target in found.items() if name != target]
        for name in moved[:_NOTED]:
            self._warn(f"{shorten(name)} redirects to {shorten(found[name])}, which is used in its place")
        if moved[_NOTED:]:
            self._warn(f"{len(moved) - _NOTED:,} more names are redirects, and stand for their targets")
        return found

    def resolve_among(self, text: str, known: Container[str], advise: bool = True) -> str:
        """Where all names are at hand. Another spelling of an IRI does too."""
        iri = self.resolve(text, advise=advise)
        if iri in known or v.is_built_in(iri):
            return iri
        if len(others := [each for each in spellings(iri) if each in known]) == 1:
            return others[0]
        close = self.names.close_to(unquote(local_name(iri))) if advise and not local_name(iri)[-4:].isdigit() else []
        advice = f". {self.suggesting(close)}" if close else ""
        raise UnknownTermError(f"{self.names.where} has no {self.prefixes.shorten(iri)}{advice}")

    def suggesting(self, names: list[str]) -> str:
        """A question, with the labels that say more than the names do. Without names, nothing."""
        labels = self.names.labels(names) if names else {}
        told = {name: label for name, label in labels.items() if folded(label) != folded(unquote(local_name(name)))}
        *others, last = [self.prefixes.shorten(n) + (f" ({told[n]})" if n in told else "") for n in names] or [""]
        return last and f"Did you mean {', '.join(others)}{' or ' * bool(others)}{last}?"

    def prefetch(self, texts: Iterable[str]) -> None:
        """Ask about many bare names at once."""
        self.names.ask(sorted({text for text in map(_unquoted, texts) if not re.match(r"<|\S*:(\S|$)", text)}))

    def unknown(self, iri: str) -> str:
        """A sentence for a name that the sources do not have."""
        meant = self.names.likely_meant(iri)
        advice = f". {self.suggesting(meant)}" if meant else ""
        return f"nothing is known of {self.prefixes.shorten(iri)} in {self.names.where}{advice}"


def _unquoted(text: str) -> str:
    text = as_typed(text).strip()
    return text[1:-1].strip() if len(text) > 2 and text[0] + text[-1] in ('""', "''", "“”", "‘’", "„“", "«»") else text
