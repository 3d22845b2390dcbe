"""The classifiers: the built-in one, Konclude, and rustdl."""

import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Literal

from reasoning.classification.taxonomy import Taxonomy, classify_el
from reasoning.errors import InputError, SourceError
from reasoning.extras import need_extra
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.document import document_of
from reasoning.syntax.functional.writer import functional_document
from reasoning.syntax.owl_xml.reader import parse_owl_xml
from reasoning.world.hierarchy import Hierarchy
from reasoning.world.schema import schema_of

Reasoner = Literal["el", "konclude", "rustdl"]


def classified(axioms: Sequence[a.Axiom], classes: Collection[str], reasoner: Reasoner) -> Taxonomy:
    """`classes` are all that the axioms name, and any others."""
    if reasoner == "el":
        return classify_el(axioms, classes)
    plain = [a.unannotated(each) for each in axioms if not isinstance(each, a.DLSafeRule)]
    with _as_file(plain, classes) as path:
        found = (_konclude if reasoner == "konclude" else _rustdl)(path, classes)
    if len(plain) < len(axioms):
        found.doubts.append("SWRL rules are not applied")
    return found


@contextmanager
def _as_file(axioms: list[a.Axiom], classes: Collection[str]) -> Iterator[Path]:
    """Without imports, which Konclude would download."""
    document = document_of([*(a.Declaration(e.Class(name)) for name in sorted(classes)), *axioms], {}).declaring_all()
    with tempfile.TemporaryDirectory(prefix="dllearn-") as folder:
        (path := Path(folder) / "input.ofn").write_text(functional_document(document), encoding="utf-8")
        yield path


def _konclude(path: Path, classes: Collection[str]) -> Taxonomy:
    if not (program := shutil.which("Konclude") or shutil.which("konclude")):
        raise InputError("Konclude is not installed. On Debian and Ubuntu, run: apt install konclude")
    command = [program, "classification", "-w", "2", "-i", path.name, "-o", "output.owl.xml"]
    done = subprocess.run(
        command, cwd=path.parent, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    log, output = done.stdout + done.stderr, path.with_name("output.owl.xml")
    if "is inconsistent" in log:
        return Taxonomy({}, set(classes), consistent=False)
    errors = [line.partition(">>")[2].strip() or line for line in log.splitlines() if "{error}" in line]
    if done.returncode or errors or not output.exists():
        raise SourceError(f"Konclude failed: {(errors or log.splitlines() or ['it said nothing'])[-1][:300]}")
    stated = parse_owl_xml(output.read_text(encoding="utf-8"), "Konclude's answer").logical
    groups = [each.operands for each in stated if isinstance(each, a.EquivalentClasses)]
    empty, universal = (
        {each.iri for group in groups if end in group for each in group if isinstance(each, e.Class)} & set(classes)
        for end in (e.NOTHING, e.THING)
    )
    kept = (each for each in stated if not isinstance(each, a.EquivalentClasses) or e.NOTHING not in each.operands)
    hierarchy = schema_of(kept, "owl").classes
    above = {name: hierarchy.ancestors(name) | universal for name in classes if name not in empty}
    doubts = [line.partition(">>")[2].strip() for line in log.splitlines() if "{warning}" in line and "upport" in line]
    return Taxonomy(above, empty, True, [f"Konclude says: {each}" for each in dict.fromkeys(doubts)], universal)


def _rustdl(path: Path, classes: Collection[str]) -> Taxonomy:
    need_extra("reasoner", "rustdl", "rustdl")
    rustdl = import_module("rustdl")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Its result says the same.
            result, dropped = rustdl.classify(str(path)), rustdl.dropped_axioms(str(path))
    except rustdl.RustdlError as error:
        raise SourceError(f"rustdl failed: {error}") from None
    if result.inconsistent:
        return Taxonomy({}, set(classes), consistent=False)
    empty, known = set(result.unsatisfiable) & set(classes), set(result.classes)
    above = {name: (*result.direct_subsumers(name), *result.equivalent_classes(name)) for name in known - empty}
    edges = ((name, each) for name in above for each in above[name])
    hierarchy = Hierarchy(edges)
    doubts = ["rustdl gave up on some pairs of classes"] * (not result.complete)
    doubts += [f"rustdl left out axioms that it does not support: {sum(dropped.values())}"] if dropped else []
    return Taxonomy(
        {name: hierarchy.ancestors(name) & set(classes) for name in classes if name not in empty}, empty, True, doubts
    )
