"""Locality modules, and MIREOT."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, get_args

from dllearn.ontologies.axiom_text import axiom_text, read_axiom
from dllearn.ontologies.loading import load
from dllearn.ontologies.module_file import ModuleFile
from dllearn.ontologies.ontology import Ontology, PathLike, Wanted, check_ontology_path, write_document
from dllearn.ontologies.parts import OntologyResult, Stopwatch, choice, truth
from dllearn.ontologies.seeds import Seeds, TermList, listed, must_be_known, seeds_of
from dllearn.results.english import counted
from dllearn.workspace.progress import Progress
from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import entity_order, signature
from reasoning.model.terms import is_blank
from reasoning.modules.extraction import Method, Step
from reasoning.modules.individuals import Individuals, Treated, subjects, treated
from reasoning.modules.intermediates import Intermediates, pruned
from reasoning.modules.mireot import mireot
from reasoning.syntax.functional.writer import functional

_SIGNS = {"bot": "⊥", "top": "⊤", "star": "star", "mireot": "MIREOT"}
_COPYING = "--copy-ontology-annotations"


class _Cut(NamedTuple):
    axioms: list[a.Axiom]
    #: Gives the entities whose annotations are written.
    described: Callable[[], set[e.Entity]]
    why: list[dict[str, Any]] | None
    warnings: list[str]


@dataclass(frozen=True, repr=False)
class Module(OntologyResult):
    """The fields are those of `dllearn module --json`."""

    method: str
    logical_axioms: int
    input_logical_axioms: int
    #: The IRIs of the terms that the ontology has, and the others as they were written.
    terms: list[str]
    unknown_terms: list[str]
    #: If asked for: the `axiom`s that lead to it, in order, each `because` of some symbols. Empty for a seed, and None
    #: for what is not in the module.
    why: list[dict[str, Any]] | None
    _cut: _Cut = field(compare=False)
    _file: ModuleFile = field(compare=False)

    @cached_property
    def axioms(self) -> list[str]:
        """The logical ones, in functional syntax."""
        return sorted(map(functional, filter(a.is_logical, self._cut.axioms)))

    def write(self, path: PathLike) -> list[str]:
        """Save it as a stand-alone ontology. Gives warnings."""
        how, cut = f"A {_SIGNS[self.method]}-module for {counted(len(self.terms), 'term')}", self._cut
        return write_document(self._file.document(self._ontology, cut.axioms, cut.described(), how), Path(path))

    def summary(self) -> str:
        size = f"{self.logical_axioms:,} of {self.input_logical_axioms:,} logical axioms"
        return f"{self.method} module for {counted(len(self.terms), 'term')}: {size}"


def module(
    input: PathLike | Ontology | None = None,
    terms: TermList = (),
    *,
    method: str = "bot",
    individuals: str = "include",
    why: str | None = None,
    output: PathLike | None = None,
    upper_terms: TermList = (),
    lower_terms: TermList = (),
    branch_from_terms: TermList = (),
    intermediates: str = "all",
    force: bool | str = False,
    unknown_terms: str = "warn",
    output_iri: str | None = None,
    copy_ontology_annotations: bool | str | None = None,
    annotate_with_source: bool | str = False,
    progress: Progress | None = None,
    **loading: Any,
) -> Module:
    """The "bot", "top" or "star" module of an ontology for some terms and `Path`s of term files; or with "mireot", the
    hierarchy from `lower_terms` up to `upper_terms`, and from `branch_from_terms` down.

    `why` is a term or an axiom. The others are as the flags of `dllearn module`, and `loading` as for `load_ontology`.
    """
    side = choice(method, (*get_args(Method), "mireot"), "method")
    mode: Individuals = choice(individuals, get_args(Individuals), "treatment of individuals")
    between: Intermediates = choice(intermediates, get_args(Intermediates), "treatment of intermediates")
    needs_one, all_known = not truth(force, "--force"), must_be_known(unknown_terms)
    copies = None if copy_ontology_annotations is None else truth(copy_ontology_annotations, _COPYING)
    file = ModuleFile(output_iri, copies, truth(annotate_with_source, "--annotate-with-source"), side == "mireot")
    own, upper, lower, branches = map(listed, (terms, upper_terms, lower_terms, branch_from_terms))
    _check_terms(file.is_mireot, bool(upper), bool(lower), bool(branches), why is not None)
    check_ontology_path(output)
    ontology = load(input, wanted(side, mode, own + upper + lower, branches), progress=progress, **loading)
    watch = Stopwatch(ontology)
    if file.is_mireot:
        seeds = [seeds_of(each, ontology, False, all_known) for each in (upper, lower, branches)]
        cut = _mireot(ontology, seeds, between, needs_one)
        cut.warnings.extend(["MIREOT takes no --term or --term-file, so those are not used"] * bool(own))
    else:
        seeds = [seeds_of(own, ontology, needs_one, all_known)]
        cut = _locality(ontology, seeds[0].entities, side, mode, between, why)
    iris = sorted({entity.iri for each in seeds for entity in each.entities})
    unknown = list(dict.fromkeys(text for each in seeds for text in each.unknown))
    sizes = sum(map(a.is_logical, cut.axioms)) if file.is_mireot else len(cut.axioms), ontology.logical_axioms
    warnings = [warning for each in seeds for warning in each.warnings] + cut.warnings
    found = Module(side, *sizes, iris, unknown, cut.why, cut, file, **watch.common(warnings))
    if output is not None:
        found.warnings.extend(found.write(output))
    return found


def wanted(method: str, individuals: str, upwards: list[PathLike], downwards: list[PathLike]) -> Wanted:
    """A star module lies inside the ⊥-module. A ⊤-module has axioms that name none of its terms."""
    adds_assertions = individuals.lower() in ("minimal", "definitions", "reachable")
    return Wanted(upwards, downwards, method.lower() == "top", adds_assertions)


def _check_terms(is_mireot: bool, has_upper: bool, has_lower: bool, has_branches: bool, has_why: bool) -> None:
    if not is_mireot:
        if has_upper or has_lower or has_branches:
            raise InputError("upper, lower and branch terms go with --method MIREOT. Give --term or --term-file.")
    elif not (has_lower or has_branches):
        raise InputError("MIREOT needs terms to start from. Give --lower-term or --branch-from-term.")
    elif has_upper and not has_lower:
        raise InputError("an upper term ends the way up from the lower terms. Give --lower-term too.")
    elif has_why:
        raise InputError("`why` (--why) goes with the methods bot, top and star")


def _mireot(ontology: Ontology, seeds: list[Seeds], between: Intermediates, needs_one: bool) -> _Cut:
    upper, lower, branches = seeds
    if needs_one and not (lower.entities or branches.entities):
        raise InputError(next(iter(lower.warnings + branches.warnings), "there are no lower or branch terms"))
    axioms, kept = mireot(ontology._hierarchy, upper.entities, lower.entities, branches.entities, between)
    return _Cut(axioms, lambda: kept, None, [])


def _locality(
    ontology: Ontology,
    seeds: list[e.Entity],
    method: Method,
    mode: Individuals,
    between: Intermediates,
    why: str | None,
) -> _Cut:
    own = treated(ontology._extractor, seeds, method, mode)
    axioms, gone = pruned(own.axioms + own.assertions, seeds, between)

    def described() -> set[e.Entity]:
        """As in ROBOT, not what only the added assertions name."""
        added = (e.NamedIndividual(name) for each in own.assertions for name in subjects(each) if not is_blank(name))
        return signature([*own.axioms, *own.seeds, *added], annotations=True) - gone

    warning = (
        f"class axioms left out for naming an individual: {own.dropped}. The module may lack what follows from them. "
        "The mode no-assertions (--individuals) keeps them, as ROBOT's exclude does."
    )
    steps = None if why is None else _why(why, ontology, seeds, method, own, axioms)
    return _Cut(axioms, described, steps, [warning] * bool(own.dropped))


def _why(
    text: str, ontology: Ontology, seeds: list[e.Entity], method: Method, own: Treated, final: list[a.Axiom]
) -> list[dict[str, Any]] | None:
    axiom = read_axiom(text, ontology)
    if axiom is not None and a.unannotated(axiom) not in map(a.unannotated, ontology._document.logical):
        raise InputError(f"the ontology has no logical axiom {text!r}")
    goal = axiom or seeds_of(text, ontology).entities
    is_seed = not isinstance(goal, a.Axiom) and set(goal) & set(seeds)
    steps = [] if is_seed else ontology._extractor.why(goal, own.seeds, method, own.members)

    # The treatment of individuals adds axioms to the module, or takes some away.
    holding = [
        each
        for each in final
        if (a.unannotated(each) == a.unannotated(goal) if isinstance(goal, a.Axiom) else signature(each) & set(goal))
    ]
    if not (is_seed or holding):
        return None
    if not (is_seed or steps):
        steps = [Step(holding[0], sorted(signature(holding[0]), key=entity_order))]

    def name(iri: str) -> str:
        label, short = ontology._label(iri), ontology._prefixes.shorten(iri)
        return f"'{label}'" if label and any(map(str.isdigit, short[-4:])) else short

    def entry(step: Step) -> dict[str, Any]:
        because = [each.iri for each in step.because]
        reason = f"through {', '.join(map(name, because))}" if because else "in every module"
        line = f"{axiom_text(step.axiom, name)}    [{reason}]"
        return {"axiom": functional(step.axiom), "because": because, "text": line}

    return list(map(entry, steps or ()))
