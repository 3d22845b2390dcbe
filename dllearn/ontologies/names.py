"""What an ontology calls by an identifier, a bare name or a label."""

from collections.abc import Collection, Container, Sequence
from functools import cached_property

from dllearn.graph.name_table import NameTable
from dllearn.graph.names import Names, Place
from dllearn.workspace.terms import Terms, UnknownTermError
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.document import OntologyDocument
from reasoning.model.labels import LABEL_PREDICATES, best_label, preferred_languages
from reasoning.model.terms import Literal, Tuples, is_blank, local_name
from reasoning.syntax.obo.lines import IN_OWL, OBO, Identifiers
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes

_IDENTIFIERS = Identifiers("")
#: A relation of OBO has a short name, such as part_of.
_AS_LABELS = {WELL_KNOWN["skos"] + "prefLabel", IN_OWL + "shorthand"}
_NAMING = {*LABEL_PREDICATES, *_AS_LABELS}
_REPLACED_BY, _ALTERNATIVE = OBO + "IAO_0100001", IN_OWL + "hasAlternativeId"


def obo_iris(identifier: str) -> list[str]:
    """What an OBO identifier, such as GO:0008150, may stand for."""
    return [_IDENTIFIERS.iri(identifier), OBO + identifier.replace(":", "_", 1)] if ":" in identifier else []


class OntologyTerms(Terms):
    def __init__(self, document: OntologyDocument, known: Collection[str], name: str, prefixes: Prefixes) -> None:
        self._document, self._known, self._names = document, known, _Names(document, known, name)
        super().__init__(prefixes, self._names, warn=lambda message: None)

    def spelt_out(self, text: str) -> str | None:
        """An OBO identifier need not have a prefix of its own, nor stand for an IRI of the OBO Foundry."""
        if text in self._known and "://" in text:
            return text
        if is_blank(text):
            raise UnknownTermError(f"{text} is a blank node, which has no name outside its file")
        declared, known = self.prefixes.expand(text), self._known
        if found := next((each for each in (declared, *obo_iris(text)) if each in known), None):
            return found
        is_open = declared is None and ":" in text and "/" not in text
        alike = sorted(self._names.by_name.get(text.replace(":", "_", 1), ())) if is_open else []
        if alike[1:]:
            raise InputError(f"{text!r} could be {' or '.join(f'<{each}>' for each in alike)}. Write the one you mean.")
        return alike[0] if alike else super().spelt_out(text)

    def resolve_among(self, text: str, known: Container[str], advise: bool = True) -> str:
        try:
            return super().resolve_among(text, known, advise)
        except UnknownTermError as error:
            if advise and ":" in text and (owner := self._alternatives.get(text)):
                advice = f"It is an alternative identifier of {self.prefixes.shorten(owner)}."
                raise UnknownTermError(f"{self.names.where} has no {text}. {advice}") from None
            space = f"{OBO}{text.partition(':')[0]}_"
            if str(error).startswith("unknown prefix") and advise and any(x.startswith(space) for x in self._known):
                raise UnknownTermError(f"{self.names.where} has no {text}") from None
            guess = f"has no obo:{text.replace(':', '_', 1)}"
            raise UnknownTermError(str(error).replace(guess, f"has no {text}")) from None

    def obsolete(self, iri: str) -> str | None:
        """A sentence, if it is."""
        notes = [(each.property.iri, each.value) for each in self._document.notes_on(iri)]
        if not any(p == v.OWL + "deprecated" and isinstance(o, Literal) and o[0] in ("true", "1") for p, o in notes):
            return None
        shorten = self.prefixes.shorten
        heirs = sorted(o.lexical if isinstance(o, Literal) else shorten(o) for p, o in notes if p == _REPLACED_BY)
        return f"{shorten(iri)} is obsolete" + f", and replaced by {', '.join(heirs)}" * bool(heirs)

    @cached_property
    def _alternatives(self) -> dict[str, str]:
        """Notes that are still to be made are from OBO, where an alt_id is a class of its own."""
        made = (each for notes in self._document.notes.values() for each in notes if not callable(each))
        return {each.value[0]: each.subject for each in made if each.property.iri == _ALTERNATIVE}


class _Names(Names):
    def __init__(self, document: OntologyDocument, known: Collection[str], name: str) -> None:
        super().__init__([], (), "en")
        self._document, self._known, self.where = document, known, name

    def called(self, text: str, place: Place | None = None) -> set[str]:
        """Labels are costly to read from a large OBO file, so names come first."""
        return self.by_name.get(text) or super().called(text)

    def labels(self, names: Sequence[str]) -> dict[str, str]:
        notes = {name: [(each.property.iri, each.value) for each in self._document.notes_on(name)] for name in names}
        return {name: label for name in names if (label := best_label(notes[name], preferred_languages("en")))}

    @cached_property
    def by_name(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for iri in self._known:
            found.setdefault(local_name(iri), set()).add(iri)
        return found

    @cached_property
    @collector_paused()
    def _tables(self) -> list[NameTable]:
        notes = self._document.notes_on
        graph: Tuples = {
            iri: {(each.property.iri, each.value) for each in notes(iri) if each.property.iri in _NAMING}
            for iri in self._known
        }
        for tuples in graph.values():
            tuples |= {(v.LABEL, value) for predicate, value in tuples if predicate in _AS_LABELS}
        return [NameTable(graph, LABEL_PREDICATES)]
