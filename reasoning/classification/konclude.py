"""Konclude, kept away from what its version 0.7 gets wrong: by rewriting, by its options, or else by saying so."""

import shutil
import time
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from reasoning.classification.data_as_objects import without_data
from reasoning.classification.external import (
    ANYTHING,
    SETTING,
    GaveUpError,
    LockedUpError,
    allowed_seconds,
    as_file,
    run,
)
from reasoning.classification.loops import loop_faults
from reasoning.classification.nominal_limits import NOMINAL_LIMITS, limits_links_into_nominals
from reasoning.classification.owl_dl import within_restrictions
from reasoning.classification.rewriting import plainer
from reasoning.classification.taxonomy import Taxonomy, listed
from reasoning.errors import InputError, SourceError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import signature
from reasoning.model.structure import parts
from reasoning.syntax.owl_xml.reader import parse_owl_xml
from reasoning.world.schema import schema_of

#: Its cache of individuals overlooks clashes among assertions, and locks up.
_FOR_INDIVIDUALS = {
    "Precomputation.ForceFullCompletionGraphConstruction": "true",
    "Optimization.IndividualsBackendCacheLoading": "false",
    "Optimization.IndividualSaturation": "false",
    "Optimization.CompletionGraphCaching": "false",
}
#: Its saturation takes `r max 2 A` for owl:Thing, and misses what follows from loops and inverses.
_WITHOUT_SATURATION = {
    "Optimization.ConceptSaturation": "false",
    "Classification.SaturationSubsumerExtraction": "false",
}
_FOR_LOOPS_OF_INDIVIDUALS = {"Preprocessing.GCIAbsorption.TriggeredImplicationBinaryGCIAbsorption": "false"}
#: Whether it crashes or locks up depends on the timing of its threads.
_ATTEMPTS = 3
#: With the options it first gets this share of the time limit, and later so many times what it takes without them.
_FIRST_SHARE, _FIRST_SECONDS, _SLOWER = 1 / 30, 5, 5


def program() -> str:
    if not (found := shutil.which("Konclude") or shutil.which("konclude")):
        raise InputError("Konclude is not installed. On Debian and Ubuntu, run: apt install konclude")
    return found


def classify(axioms: Sequence[a.Axiom], classes: Collection[str]) -> Taxonomy:
    faults = Counter[str]()
    kept = [each for each in axioms if not isinstance(each, a.HasKey)]
    if len(kept) < len(axioms) and sum(isinstance(each, e.NamedIndividual) for each in signature(list(axioms))) > 1:
        faults["HasKey"] += len(axioms) - len(kept)
    kept = within_restrictions(plainer(kept, faults), faults)
    faults.update(loop_faults(kept))
    kept = without_data(kept, [*classes, ANYTHING], faults)
    faults[NOMINAL_LIMITS] += limits_links_into_nominals(kept)
    with as_file(kept, classes) as path:
        found = _carefully(path, classes, _options(kept))
    if found.consistent and listed(faults):
        found.doubts.append(f"Konclude cannot be relied on for: {listed(faults)}")
    return found


def _options(axioms: Sequence[a.Axiom]) -> dict[str, str]:
    kinds = {type(part) for each in axioms for part in parts(each)}
    has_individuals = any(issubclass(each, a.Assertion | e.ObjectOneOf | e.ObjectHasValue) for each in kinds)
    has_loops = not kinds.isdisjoint({e.ObjectHasSelf, a.ReflexiveObjectProperty})
    counts = any(issubclass(each, e.ObjectCardinality) for each in kinds)
    has_inverses = not kinds.isdisjoint({e.ObjectInverseOf, a.InverseObjectProperties, a.SymmetricObjectProperty})
    return (
        (_FOR_INDIVIDUALS if has_individuals else {})
        | (_WITHOUT_SATURATION if counts or has_loops or has_inverses else {})
        | (_FOR_LOOPS_OF_INDIVIDUALS if has_loops and has_individuals else {})
    )


def _carefully(path: Path, classes: Collection[str], options: dict[str, str]) -> Taxonomy:
    """The options can make it a thousand times slower. Then its answer without them is better than none, unless
    that is "inconsistent", which it says of some consistent ontologies as its threads happen to run.
    """
    seconds = allowed_seconds()
    if not options:
        return _persistently(path, classes, {}, seconds)
    first = max(seconds * _FIRST_SHARE, min(seconds, _FIRST_SECONDS))
    with suppress(GaveUpError, SourceError):
        return _persistently(path, classes, options, first)
    started = time.monotonic()
    found = _persistently(path, classes, {}, seconds)
    if (longer := min(seconds, _SLOWER * (time.monotonic() - started)) if found.consistent else seconds) > first:
        with suppress(GaveUpError, SourceError):
            return _persistently(path, classes, options, longer)
    if not found.consistent:
        raise GaveUpError(
            "calls the ontology inconsistent, but did not finish with the options that keep it from mistakes; "
            f"{SETTING} gives it time"
        )
    found.doubts.append(f"Konclude did not finish with the options that keep it from mistakes; {SETTING} gives it time")
    return found


def _persistently(path: Path, classes: Collection[str], options: dict[str, str], seconds: float) -> Taxonomy:
    for _ in range(_ATTEMPTS - 1):
        with suppress(SourceError, LockedUpError):
            return _answer(path, classes, options, seconds)
    return _answer(path, classes, options, seconds)


def _answer(path: Path, classes: Collection[str], options: dict[str, str], seconds: float) -> Taxonomy:
    settings = (
        f"<Set key='Konclude.Calculation.{key}'><Literal>{value}</Literal></Set>" for key, value in options.items()
    )
    request = f"<RequestMessage xmlns='http://www.owllink.org/owllink-xml#'>{''.join(settings)}</RequestMessage>"
    path.with_name("options.xml").write_text(request, encoding="utf-8")
    (output := path.with_name("output.owl.xml")).unlink(missing_ok=True)
    command = [program(), "classification", "-c", "options.xml", "-w", "2", "-i", path.name, "-o", output.name]
    code, log = run(command, path.parent, seconds)
    if "is inconsistent" in log:
        return Taxonomy({}, set(classes), consistent=False)
    errors = [line.partition(">>")[2].strip() or line for line in log.splitlines() if "{error}" in line]
    if code or errors or not output.exists():
        raise SourceError(f"Konclude failed: {(errors or log.splitlines() or ['it said nothing'])[-1][:300]}")
    stated = parse_owl_xml(output.read_text(encoding="utf-8"), "Konclude's answer").logical
    groups = [each.operands for each in stated if isinstance(each, a.EquivalentClasses)]
    empty, universal = (
        {each.iri for group in groups if end in group for each in group if isinstance(each, e.Class)}
        for end in (e.NOTHING, e.THING)
    )
    if ANYTHING in empty:
        return Taxonomy({}, set(classes), consistent=False)
    kept = (each for each in stated if not isinstance(each, a.EquivalentClasses) or e.NOTHING not in each.operands)
    hierarchy, own = schema_of(kept, "owl").classes, set(classes)
    universal |= hierarchy.ancestors(ANYTHING)
    above = {name: (hierarchy.ancestors(name) | universal) & own for name in own - empty}
    doubts = [line.partition(">>")[2].strip() for line in log.splitlines() if "{warning}" in line and "upport" in line]
    return Taxonomy(above, empty & own, True, [f"Konclude says: {x}" for x in dict.fromkeys(doubts)], universal & own)
