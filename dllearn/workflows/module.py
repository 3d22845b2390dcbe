"""Locality modules."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from dllearn.ontologies.axiom_text import axiom_text, read_axiom
from dllearn.ontologies.ontology import Ontology, PathLike, check_ontology_path, load_ontology, write_document
from dllearn.ontologies.parts import OntologyResult, Stopwatch, choice
from dllearn.ontologies.seeds import TermList, seeds_of
from dllearn.results.english import counted
from dllearn.workspace.progress import Progress
from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.signature import entity_order, signature
from reasoning.modules.extraction import Extractor, Method, Step
from reasoning.syntax.functional.writer import functional
from reasoning.world.bitsets import Flags

Individuals = Literal["include", "minimal", "definitions", "exclude"]
_SIGNS = {"bot": "⊥", "top": "⊤", "star": "star"}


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
    _axioms: list[a.Axiom] = field(compare=False)
    _seeds: list[e.Entity] = field(compare=False)

    @cached_property
    def axioms(self) -> list[str]:
        """The logical ones, in functional syntax."""
        return sorted(map(functional, self._axioms))

    def write(self, path: PathLike) -> list[str]:
        """Save it as a stand-alone ontology. Gives warnings."""
        how = f"A {_SIGNS[self.method]}-module for {counted(len(self.terms), 'term')}"
        return write_document(self._ontology._part(self._axioms, self._seeds, how), Path(path))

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
    progress: Progress | None = None,
    **loading: Any,
) -> Module:
    """The ⊥, ⊤ or star module of an ontology for some terms and `Path`s of term files.

    `why` is a term or an axiom. `loading` is as for `load_ontology`.
    """
    side: Method = choice(method, get_args(Method), "method")
    mode: Individuals = choice(individuals, get_args(Individuals), "treatment of individuals")
    check_ontology_path(output)
    ontology = load_ontology(input, progress=progress, **loading)
    watch, extractor, seeds = Stopwatch(ontology), ontology._extractor, seeds_of(terms, ontology)
    warnings = list(seeds.warnings)
    members = extractor.members(seeds.entities, side, None if mode == "include" else ~_assertions(extractor))
    axioms = extractor.listed(members)
    if mode == "exclude":
        kept = [each for each in axioms if not any(isinstance(entity, e.NamedIndividual) for entity in signature(each))]
        if len(kept) < len(axioms):
            warnings.append(
                f"class axioms left out for naming an individual: {len(axioms) - len(kept)}. "
                "The module may lack what follows from them."
            )
        axioms = kept
    elif mode != "include":
        axioms += _about_individuals(extractor, signature(axioms) | set(seeds.entities), mode)
    steps = None if why is None else _why(why, ontology, seeds.entities, side, members, axioms)
    iris = sorted({each.iri for each in seeds.entities})
    sizes = len(axioms), ontology.logical_axioms
    found = Module(side, *sizes, iris, seeds.unknown, steps, axioms, seeds.entities, **watch.common(warnings))
    if output is not None:
        found.warnings.extend(found.write(output))
    return found


def _assertions(extractor: Extractor) -> Flags:
    return np.fromiter((isinstance(each, a.Assertion) for each in extractor.axioms), np.bool_, len(extractor.axioms))


def _about_individuals(extractor: Extractor, present: set[e.Entity], mode: Individuals) -> list[a.Axiom]:
    """As ROBOT: the members of the module's classes, or the individuals that its axioms name."""
    assertions = extractor.listed(_assertions(extractor))
    chosen = {each.iri for each in present if isinstance(each, e.NamedIndividual)}
    if mode == "minimal":
        chosen |= {
            each.individual for each in assertions if isinstance(each, a.ClassAssertion) and each.expression in present
        }
    present = present | set(map(e.NamedIndividual, chosen))

    def is_inside(axiom: a.Axiom) -> bool:
        names = {each for each in signature(axiom) if not isinstance(each, e.Datatype) and each != e.THING}
        if isinstance(axiom, a.ClassAssertion) and mode == "definitions":
            return axiom.individual in chosen
        return bool(names) and names <= present

    return list(filter(is_inside, assertions))


def _why(
    text: str, ontology: Ontology, seeds: list[e.Entity], method: Method, members: Flags, final: list[a.Axiom]
) -> list[dict[str, Any]] | None:
    axiom = read_axiom(text, ontology)
    if axiom is not None and a.unannotated(axiom) not in map(a.unannotated, ontology._document.logical):
        raise InputError(f"the ontology has no logical axiom {text!r}")
    goal = axiom or seeds_of(text, ontology).entities
    is_seed = not isinstance(goal, a.Axiom) and set(goal) & set(seeds)
    steps = [] if is_seed else ontology._extractor.why(goal, seeds, method, members)

    # The treatment of individuals adds axioms to the module, or takes some away.
    holding = [
        each
        for each in final
        if (a.unannotated(each) == a.unannotated(goal) if isinstance(goal, a.Axiom) else signature(each) & set(goal))
    ]
    if steps != [] and not holding:
        return None
    if steps is None:
        steps = [Step(holding[0], sorted(signature(holding[0]), key=entity_order))]

    def name(iri: str) -> str:
        label, short = ontology._label(iri), ontology._prefixes.shorten(iri)
        return f"'{label}'" if label and any(map(str.isdigit, short[-4:])) else short

    def entry(step: Step) -> dict[str, Any]:
        because = [each.iri for each in step.because]
        reason = f"through {', '.join(map(name, because))}" if because else "in every module"
        line = f"{axiom_text(step.axiom, name)}    [{reason}]"
        return {"axiom": functional(step.axiom), "because": because, "text": line}

    return list(map(entry, steps))
