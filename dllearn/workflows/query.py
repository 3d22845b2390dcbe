"""SPARQL with inference."""

import os
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dllearn.graph.kept_open import kept_open
from dllearn.graph.user_queries import local_graph, on_endpoint
from dllearn.jobs.spreading import Crew
from dllearn.querying.answer import Answer, formats_for
from dllearn.querying.running import LocalRun, answer_of, check_query
from dllearn.results.files import check_ending
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace, open_workspace
from extractors.store import engine
from reasoning.errors import InputError
from reasoning.querying.algebra import DEFAULT_BUDGET, UnsupportedError
from reasoning.querying.construct import Construct, construct_of
from reasoning.querying.inference import Inference, Inferred, inferred
from reasoning.querying.tokens import form_of


def query(
    sparql: str,
    task: TaskLike = None,
    *,
    source: Any = None,
    transitive: Iterable[str] = (),
    transfer: Mapping[str, str | Iterable[str]] | None = None,
    inherit: Iterable[str] = (),
    memory: int = DEFAULT_BUDGET >> 20,
    workers: int | None = None,
    scheduler: str | None = None,
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Answer:
    """Run a SELECT, ASK or CONSTRUCT query, with the class and property hierarchies unless `inference` says otherwise.

    `transitive` properties are closed. `transfer` maps a property to those that it passes through, and `inherit` names
    those whose values pass down the hierarchy. `memory` is the budget for the rows, in MB.
    """
    if memory < 1:
        raise InputError(f"the memory budget cannot be {memory} MB")
    form = form_of(sparql)
    if output is not None:
        check_ending(Path(output), formats_for(output, form == "CONSTRUCT"))
    loaded, crew = load_task(task, source, keys=keys), Crew(workers, scheduler)
    with open_workspace(kept_open(loaded), progress, may_be_empty=True) as workspace:
        prefixes, graph = engine.usable(workspace.prefixes.namespaces, sparql), local_graph(workspace.sources)
        if graph:
            check_query(sparql, prefixes)
        if form == "DESCRIBE":
            raise InputError("only SELECT, ASK and CONSTRUCT queries are run. Write a DESCRIBE as a CONSTRUCT.")
        inference = _inference(workspace, transitive, transfer or {}, inherit)
        if workspace.task.fragment.rules or workspace.sources.preset().rules:
            workspace.warn("a query sees the triples as they are stated, without the task's rules and filters")
        construct = _construct(sparql, prefixes) if form == "CONSTRUCT" else None
        select = construct.select if construct else sparql
        if graph is None:
            workspace.progress("Running the query")
            answer = answer_of(on_endpoint(workspace.sources, select), "endpoint", "an endpoint runs it")
            if inference != Inference("none"):
                advice = (
                    ""
                    if inference.named
                    else ". The `inference` level none (--set inference=none) says that none is wanted."
                )
                workspace.warn(f"no inference is applied to this query, because an endpoint runs it{advice}")
        else:
            triples = inferred(graph.tables(workspace.progress), inference)
            _warn_of_inference(triples, workspace)
            workspace.progress("Running the query")
            answer = LocalRun(graph, triples, memory << 20, loaded, crew).answer(select, prefixes)
        if construct:
            answer._construct(construct, workspace.prefixes)
        _warn_of_conflicts(answer, workspace)
        answer.warnings = workspace.warnings
        answer.seconds = {"total": round(time.perf_counter() - workspace.started, 4)}
    if output is not None:
        answer.write(output)
    return answer


def _inference(
    workspace: Workspace, transitive: Iterable[str], transfer: Mapping[str, str | Iterable[str]], inherit: Iterable[str]
) -> Inference:
    """Files too have the level "hierarchy" here, unless the task names another."""

    def named(terms: str | Iterable[str]) -> frozenset[str]:
        return frozenset(f"<{workspace.terms.iri(each)}>" for each in ([terms] if isinstance(terms, str) else terms))

    pairs = ((one, other) for name, through in transfer.items() for other in named(through) for one in named(name))
    return Inference(workspace.task.inference or "hierarchy", named(transitive), frozenset(pairs), named(inherit))


def _construct(sparql: str, prefixes: dict[str, str]) -> Construct:
    try:
        return construct_of(sparql, prefixes, engine.as_stored)
    except UnsupportedError:
        raise InputError(
            "the template of the CONSTRUCT cannot be read: it may hold only triples of SPARQL 1.1"
        ) from None


def _warn_of_inference(graph: Inferred, workspace: Workspace) -> None:
    tables = graph.tables
    for name in sorted(graph.inference.named):
        if not (name in graph.predicates or tables.mentions(tables.terms.found([name])).any()):
            workspace.warn(workspace.terms.unknown(name[1:-1]))
    if unapplied := graph.unapplied():
        workspace.warn(f"a query does not apply the source's {', nor its '.join(unapplied)}; `retrieve` does")


def _warn_of_conflicts(answer: Answer, workspace: Workspace) -> None:
    shorten = workspace.prefixes.shorten
    for each in answer.conflicts[:5]:
        said = "; ".join(f"{shorten(holder)} says {', '.join(values)}" for holder, values in each["values"].items())
        workspace.warn(f"conflict: {shorten(each['subject'])} inherits no {shorten(each['property'])}: {said}")
    if answer.conflicts[5:]:
        workspace.warn(f"{len(answer.conflicts) - 5:,} more conflicts are in the JSON")
