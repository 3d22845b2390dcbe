"""An ontology that is loaded once, and cut many times."""

import os
import time
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dllearn.ontologies.names import OntologyTerms
from dllearn.results.files import check_output, write_whole
from extractors.files.serializing import ending_of, serialize
from reasoning.collector import collector_paused
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import OntologyDocument
from reasoning.model.labels import best_label
from reasoning.model.signature import entity_order, signature
from reasoning.model.terms import Literal, local_name
from reasoning.modules.extraction import Extractor
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes

if TYPE_CHECKING:
    from reasoning.modules.mireot import StatedHierarchy
    from reasoning.modules.segments import Segmenter

PathLike = str | os.PathLike[str]


class Ontology:
    """What `load_ontology` gives. Each ontology function takes one in place of a path."""

    def __init__(self, document: OntologyDocument, name: str, prefixes: Prefixes, started: float) -> None:
        self._document, self._name, self._prefixes = document, name, prefixes
        self._extractor = Extractor(document.logical)
        self._seconds = time.perf_counter() - started
        self._lacks_imports = False
        self.iri: str | None = document.iri
        self.logical_axioms: int = len(document.logical)
        self.warnings: list[str] = list(document.warnings)

    def write(self, path: PathLike) -> list[str]:
        """Save all of it, with the imports that were read, in the format that the ending names. Gives warnings."""
        return write_document(self._document, Path(path))

    def __repr__(self) -> str:
        return f"<Ontology: {self._name}, {self.logical_axioms:,} logical axioms>"

    @cached_property
    def _segmenter(self) -> "Segmenter":
        from reasoning.modules.segments import Segmenter

        return Segmenter(self._document.logical)

    @cached_property
    @collector_paused()
    def _hierarchy(self) -> "StatedHierarchy":
        from reasoning.modules.mireot import StatedHierarchy

        return StatedHierarchy([*self._document.logical, *self._document.others])

    @cached_property
    def _declarations(self) -> dict[e.Entity, list[a.Axiom]]:
        """By entity: its declarations, and for an annotation property its axioms."""
        found: dict[e.Entity, list[a.Axiom]] = {}
        for axiom in self._document.others:
            entity = getattr(axiom, "entity", None) or getattr(axiom, "sub", None) or getattr(axiom, "property", None)
            found.setdefault(entity, []).append(axiom)  # type: ignore[arg-type]
        return found

    @cached_property
    @collector_paused()
    def _entities(self) -> dict[str, list[e.Entity]]:
        """By IRI."""
        found: dict[str, list[e.Entity]] = {}
        for entity in dict.fromkeys([*self._declarations, *self._extractor.symbols.entities]):
            found.setdefault(entity.iri, []).append(entity)
        return found

    @cached_property
    def _terms(self) -> OntologyTerms:
        return OntologyTerms(self._document, self._entities, self._name, self._prefixes)

    def _label(self, iri: str) -> str | None:
        notes = [(each.property.iri, each.value) for each in self._document.notes_on(iri)]
        dialects = sorted({o.language for _, o in notes if isinstance(o, Literal) and o.language.startswith("en-")})
        return best_label(notes, ("en", "", *dialects))

    @collector_paused()
    def _part(
        self, axioms: Sequence[a.Axiom], also: Iterable[e.Entity], how: str, marks: Iterable[a.Axiom] = ()
    ) -> OntologyDocument:
        """A stand-alone ontology: the axioms, the declarations and annotations of what they name, and their origin."""
        prefixes, origin = dict(self._document.prefixes), self._origin(how)
        part = OntologyDocument(annotations=origin, prefixes=prefixes, logical=dict.fromkeys(axioms))
        self._describe(part, signature([*axioms, *also, *origin, *marks], annotations=True), deeply=True)
        for axiom in marks:
            part.add(axiom)
        return part

    def _origin(self, how: str) -> set[a.Annotation]:
        whole = self._document
        origin = whole.version or whole.iri
        return {
            a.Annotation(e.AnnotationProperty(WELL_KNOWN["dct"] + "source"), origin or Literal(self._name)),
            a.Annotation(e.AnnotationProperty(v.RDFS + "comment"), Literal(f"{how} of {self._name}, made by dllearn.")),
            *(each for each in whole.annotations if local_name(each.property.iri) in ("license", "rights")),
        }

    def _describe(self, part: OntologyDocument, level: set[e.Entity], deeply: bool) -> None:
        """Add the declarations and annotations of some entities; `deeply`, also of the properties that those use."""
        seen = set[e.Entity]()
        while level:
            seen |= level
            added: list[a.Axiom] = []
            for entity in sorted(level, key=entity_order):
                own = [] if v.is_built_in(entity.iri) else [a.Declaration(entity)]
                added += [*self._declarations.get(entity, own), *self._document.notes_on(entity.iri)]
            for axiom in added:
                part.add(axiom)
            used = signature(added, annotations=True) if deeply else set()
            level = {each for each in used - seen if isinstance(each, e.AnnotationProperty)}


def write_document(document: OntologyDocument, path: Path) -> list[str]:
    warnings: list[str] = []
    write_whole(path, serialize(document, path, warnings.append))
    return warnings


def check_ontology_path(path: PathLike | None) -> None:
    if path is not None:
        ending_of(Path(path))
        check_output(Path(path))


class Wanted(NamedTuple):
    """What a module needs of an endpoint: all that lies above some terms and below others, or `everything`."""

    upwards: Sequence[PathLike]
    downwards: Sequence[PathLike]
    everything: bool
    #: An endpoint gives none, which a warning then says.
    assertions: bool
