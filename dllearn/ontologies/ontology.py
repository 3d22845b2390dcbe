"""An ontology that is loaded once, and cut many times."""

import os
import time
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from dllearn.graph.names import Names, folded
from dllearn.results.files import check_output, write_whole
from dllearn.workspace.progress import Progress, silent
from dllearn.workspace.terms import Terms
from extractors.files.ontologies import Imports, read_ontology
from extractors.files.serializing import ending_of, is_valid_iri, serialize
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import OntologyDocument, document_of
from reasoning.model.labels import LABEL_PREDICATES, printable
from reasoning.model.signature import entity_order, signature
from reasoning.model.terms import Literal, local_name
from reasoning.modules.extraction import Extractor
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes

if TYPE_CHECKING:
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
    def _terms(self) -> Terms:
        return _Terms(self)

    def _label(self, iri: str) -> str | None:
        values = (each.value for each in self._document.notes_on(iri) if each.property.iri in LABEL_PREDICATES)
        labels = [each.lexical for each in values if isinstance(each, Literal) and each.language[:2] in ("", "en")]
        return printable(min(labels)) if labels else None

    @collector_paused()
    def _part(
        self, axioms: Sequence[a.Axiom], also: Iterable[e.Entity], how: str, marks: Iterable[a.Axiom] = ()
    ) -> OntologyDocument:
        """A stand-alone ontology: the axioms, the declarations and annotations of what they name, and their origin."""
        whole = self._document
        part = OntologyDocument(prefixes=dict(whole.prefixes), logical=dict.fromkeys(axioms))
        origin = whole.version or whole.iri
        part.annotations = {
            a.Annotation(e.AnnotationProperty(WELL_KNOWN["dct"] + "source"), origin or Literal(self._name)),
            a.Annotation(e.AnnotationProperty(v.RDFS + "comment"), Literal(f"{how} of {self._name}, made by dllearn.")),
            *(each for each in whole.annotations if local_name(each.property.iri) in ("license", "rights")),
        }
        seen, level = set[e.Entity](), signature([*axioms, *also, *part.annotations, *marks], annotations=True)
        while level:
            seen |= level
            added: list[a.Axiom] = []
            for entity in sorted(level, key=entity_order):
                own = [] if v.is_built_in(entity.iri) else [a.Declaration(entity)]
                added += [*self._declarations.get(entity, own), *whole.notes_on(entity.iri)]
            for axiom in added:
                part.add(axiom)
            level = {
                each for each in signature(added, annotations=True) - seen if isinstance(each, e.AnnotationProperty)
            }
        for axiom in marks:
            part.add(axiom)
        return part


class _Terms(Terms):
    def __init__(self, ontology: Ontology) -> None:
        super().__init__(ontology._prefixes, _Names(ontology), warn=lambda message: None)
        self.ontology = ontology

    def spelt_out(self, text: str) -> str | None:
        """An OBO identifier, such as GO:0008150, need not have a prefix of its own."""
        obo = WELL_KNOWN["obo"] + text.replace(":", "_", 1)
        return obo if ":" in text and obo in self.ontology._entities else super().spelt_out(text)


class _Names(Names):
    def __init__(self, ontology: Ontology) -> None:
        super().__init__([], (), "en")
        self.ontology, self.where = ontology, ontology._name

    def called(self, text: str) -> set[str]:
        """Labels are costly to read from a large OBO file, so names come first."""
        return self._by_name.get(text) or super().called(text)

    @cached_property
    def _by_name(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for iri in self.ontology._entities:
            found.setdefault(local_name(iri), set()).add(iri)
        return found

    @cached_property
    @collector_paused()
    def _index(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for iri in self.ontology._entities:
            labels = (
                each.value for each in self.ontology._document.notes_on(iri) if each.property.iri in LABEL_PREDICATES
            )
            for text in (local_name(iri), *(each.lexical for each in labels if isinstance(each, Literal))):
                found.setdefault(folded(text), set()).add(iri)
        return found


def write_document(document: OntologyDocument, path: Path) -> list[str]:
    warnings: list[str] = []
    write_whole(path, serialize(document, path, warnings.append))
    return warnings


def check_ontology_path(path: PathLike | None) -> None:
    if path is not None:
        ending_of(Path(path))
        check_output(Path(path))


@collector_paused(lasting=True)
def load_ontology(
    input: "PathLike | Ontology | None" = None,
    *,
    task: Any = None,
    imports: Imports = "local",
    catalog: PathLike | None = None,
    allow_hosts: Sequence[str] = (),
    progress: Progress | None = None,
    **keys: Any,
) -> Ontology:
    """Read an ontology in any OWL syntax or OBO; or with `task`, the fragment around that task's examples.

    `imports` is "local" (a catalog, or files beside it), "fetch" (also the network) or "ignore".
    """
    if imports not in get_args(Imports):
        raise InputError(f"imports cannot be {imports!r}: it is local, fetch or ignore")
    from_task = task is not None or "source" in keys
    if (input is not None) == from_task:
        raise InputError("give either an ontology file (--input), or a task whose fragment is meant (--task)")
    if not from_task and (unknown := sorted(keys.keys() - {"prefixes", "lenient"})):
        raise InputError(f"{unknown[0]} is a key of a task; it does not go with an ontology file")
    if isinstance(input, Ontology):
        return input
    started = time.perf_counter()
    if input is None:
        document, name = _fragment(task, progress, keys), "the fragment"
    else:
        (progress or silent)(f"Reading {input}")
        document = read_ontology(
            Path(input), imports, Path(catalog) if catalog else None, allow_hosts, bool(keys.get("lenient"))
        )
        name = Path(input).name
        if not (document.logical or document.others or document.notes or document.iri or document.imports):
            raise InputError(f"{input} holds no axioms")
    own = {prefix.removesuffix(":"): space.strip("<>") for prefix, space in keys.get("prefixes", {}).items()}
    ontology = Ontology(document, name, Prefixes(own, document.prefixes), started)
    ontology._lacks_imports = bool(document.imports) and imports != "ignore"
    return ontology


def _fragment(task: Any, progress: Progress | None, keys: dict[str, Any]) -> OntologyDocument:
    from dllearn.problem.from_task import problem_of
    from dllearn.task.loading import load_task
    from dllearn.workspace.workspace import open_workspace
    from reasoning.profile import conforming

    given = [keys.pop(name, None) for name in ("source", "positive", "negative")]
    with open_workspace(load_task(task, given[0], given[1], given[2], keys), progress) as workspace:
        knowledge = problem_of(workspace, "extract").knowledge
        checked = conforming(knowledge.typed.ontology, is_valid_iri, keep_datatypes=True)
        document = document_of(checked.axioms, workspace.prefixes.own)
        document.warnings = workspace.warnings + knowledge.warnings() + checked.warnings()
        return document
