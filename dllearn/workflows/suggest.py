"""Suggest axioms for a class, and find its misfits and missing members."""

import os
import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from dllearn.graph.instance_labels import instance_labels
from dllearn.graph.labels import labels_of, readable
from dllearn.graph.query_notes import query_note
from dllearn.graph.sparql import WholeSource
from dllearn.results.english import Phrasing, counted, percent
from dllearn.results.report import Report
from dllearn.suggesting.definer import FEW, FEWEST, Definer, Fit
from dllearn.suggesting.entailment import Judge, schema_axioms
from dllearn.suggesting.suggestions import Suggestion, Suggestions, check_suggestions_path
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.expressions import is_known, unknown_name
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.model.terms import is_writable

#: How many definitions are listed, and how many necessary conditions, unless `learner.results` says otherwise.
DEFINITIONS, CONDITIONS = 4, 4


def suggest(
    term: str,
    task: TaskLike = None,
    *,
    source: Any = None,
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Suggestions:
    """Suggest EquivalentTo and SubClassOf axioms for a class or a Wikipedia category.

    The task, which needs no examples, is given as for `learn`. `output` is as for `Suggestions.write`.
    """
    if output is not None:
        check_suggestions_path(Path(output))
    with Workspace(load_task(task, source, keys=keys), progress) as workspace:
        whole_source, name = open_class(term, workspace)
        found = suggest_for(name, whole_source)
    if output is not None:
        found.write(output)
    return found


def open_class(term: str, workspace: Workspace) -> tuple[WholeSource, str]:
    name = workspace.terms.resolve_known(term)
    if not is_writable(name):
        raise InputError(f"{term!r} is no IRI: it is relative, or holds a space or a quote")
    workspace.expect_classes([name])
    source = WholeSource.of(workspace)
    source.require()
    if name != e.THING.iri and not is_known(name, source) and not source.count([e.Class(name)])[0]:
        raise InputError(f"the class has no members: {unknown_name(name, workspace)}")
    ontology = source.whole.typed.ontology if source.whole and name != e.THING.iri else None
    if ontology and name not in ontology.classes and not source.count([e.Class(name)])[0]:
        kind = "an individual" if name in ontology.individuals else "a property"
        raise InputError(f"{workspace.prefixes.shorten(name)} is {kind}, and no class")
    return source, name


def suggest_for(name: str, source: WholeSource) -> Suggestions:
    workspace = source.workspace
    if name == e.THING.iri:
        raise InputError("everything is an owl:Thing, so there is nothing to suggest. Name a narrower class.")
    (members,) = source.count([e.Class(name)])
    labels = labels_of([name], source.whole.graph if source.whole else {}, workspace)
    found = too_few(name, members, labels, workspace)
    if members >= FEWEST:
        found = _defined(name, _called(name, labels, workspace), Definer(name, members, source))
    seconds = {**found.seconds, "total": round(time.perf_counter() - workspace.started, 3)}
    return replace(
        found,
        labels=dict(sorted((labels | found.labels).items())),
        inference=workspace.inference,
        seconds=seconds,
        warnings=workspace.warnings + found.warnings,
    )


def _called(name: str, labels: dict[str, str], workspace: Workspace) -> str:
    return f"{readable(name, labels)} ({workspace.prefixes.shorten(name)})"


def too_few(name: str, members: int, labels: dict[str, str], workspace: Workspace) -> Suggestions:
    has = f"only {counted(members, 'member')}: too few to learn from, which takes {FEWEST}" if members else "no members"
    message, verdict = f"{_called(name, labels, workspace)} has {has}.", "few_members" if members else "no_members"
    return Suggestions(name, members, verdict, message, labels=labels, inference=workspace.inference)


def _chosen(definer: Definer) -> tuple[list[Fit], list[Fit]]:
    keys = definer.workspace.task.learner
    definer.learn()
    most = keys.results if "results" in keys.model_fields_set else DEFINITIONS
    conditions = definer.conditions() if definer.search else []
    distinct: dict[tuple[int, int], Fit] = {}
    for fit in definer.ranked():
        # One that only adds to a better one, or only lacks its class, tells nothing new.
        own = e.conjuncts(fit.expression)
        others = (e.conjuncts(better.expression) for better in distinct.values())
        if not any(
            each < own or (own < each and all(isinstance(part, e.Class) for part in each - own)) for each in others
        ):
            distinct.setdefault((fit.instances, fit.shared), fit)
    fits = list(distinct.values())
    good = [fit for fit in fits if fit.is_good][:most]
    return good or fits[: min(most, 2)], [fit for fit in conditions if fit not in good][:CONDITIONS]


def _defined(name: str, called: str, definer: Definer) -> Suggestions:
    source, workspace, posed, members = definer.source, definer.workspace, definer.posed, definer.members
    definitions, conditions = _chosen(definer)
    size = f"{called} has {counted(members, 'member')}"
    if not definitions or definer.search is None:
        reason = (
            "they share nothing that tells them from the rest"
            if posed.negatives
            else "the source has nothing else to tell them from"
        )
        return Suggestions(name, members, "no_good_definition", f"{size}, but no definition: {reason}.")
    judge = Judge(name, [fit.expression for fit in definitions + conditions], schema_axioms(source, posed.knowledge))
    definitions.sort(key=lambda fit: judge.clashes(fit.expression, True))
    fits = definitions + conditions
    report = Report(posed, definer.search, [fit.expression for fit in fits])
    report.check()
    report.fetch_labels()
    solutions = []
    for at, (fit, solution) in enumerate(zip(fits, report.solutions(), strict=True)):
        is_definition = at < len(definitions)
        clash = judge.clashes(fit.expression, is_definition)
        whole = {"precision": fit.precision, "recall": fit.recall, "f1": fit.f1, "instance_count": fit.instances}
        solutions.append(
            Suggestion(
                **{**asdict(solution), **whole, "proven_shortest": False},
                axiom="EquivalentTo" if is_definition else "SubClassOf",
                recommended=(fit.is_good or not is_definition) and not clash,
                implied=judge.is_implied(fit.expression, is_definition),
                clash=clash,
                closed_world=fit.needs_closed_world,
            )
        )
    best = solutions[0]
    figures = f"{best.english} (precision {percent(best.precision)}, recall {percent(best.recall)})"
    message = f"{size}. The best definition is: {figures}."
    if not best.recommended:
        message = (
            f"{size}, but no good definition. The closest "
            f"{'clashes with the ontology' if best.clash else 'is'}: {figures}."
        )
    if best.recommended and judge.disjoint:
        outside = e.conjunction(fits[0].expression, e.negation(e.Class(name)), e.disjunction(*judge.disjoint))
        if barred := source.counts([outside])[0]:
            workspace.warn(
                f"candidates that are in a class disjoint with this one: {barred:,}. "
                "With that data as it is, the first definition would make the ontology inconsistent."
            )
    if members < FEW:
        message += " With so few members, a fit may be chance."
    if not source.whole and (note := query_note(fits[0].expression, source)):
        workspace.warn(f"the figures and lists come from a query, and {note}")
    found = Suggestions(
        name,
        members,
        "defined" if best.recommended else "no_good_definition",
        message,
        solutions,
        labels=report.labels,
        examples={"positive": posed.positives, "negative": posed.negatives, "drawn": True},
        seconds={"search": round(definer.search_seconds, 3)},
        warnings=posed.knowledge.warnings(),
    )
    return replace(_with_lists(found, fits[0].expression, source), fragment=posed.knowledge.summary())


def _with_lists(found: Suggestions, definition: e.ClassExpression, source: WholeSource) -> Suggestions:
    source.workspace.progress("Listing misfits and candidates")
    named, phrasing = e.Class(found.term), Phrasing(source.workspace, found.labels)
    parts = [
        {
            "manchester": phrasing.manchester(part),
            "english": phrasing.english(part),
            "misfits": source.instances(e.conjunction(named, e.negation(part))),
        }
        for part in ordered(e.conjuncts(definition))
    ]
    misfits, outside = (
        sorted({name for part in parts for name in part["misfits"]}),
        e.conjunction(definition, e.negation(named)),
    )
    candidates = source.instances(outside)
    labels = instance_labels(misfits, e.conjunction(named, e.negation(definition)), source) | instance_labels(
        candidates, outside, source
    )
    return replace(found, misfits=misfits, candidates=candidates, parts=parts, labels=found.labels | labels)
