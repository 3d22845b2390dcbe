"""SPARQL with inference."""

import os
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from dllearn.graph.kept_open import kept_open
from dllearn.graph.user_queries import LocalGraph, local_graph, mentions, on_endpoint, runs_elsewhere
from dllearn.jobs.spreading import Crew
from dllearn.querying.answer import FORMATS, Answer
from dllearn.querying.on_tables import in_parts, joined, merged, within
from dllearn.results.files import check_ending
from dllearn.task.loading import Loaded, TaskLike, load_task
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace, open_workspace
from extractors.store import engine
from reasoning.cores import cores
from reasoning.errors import InputError
from reasoning.querying.algebra import UnsupportedError
from reasoning.querying.parser import parse_query
from reasoning.querying.paths import Inference
from reasoning.querying.tables import DEFAULT_BUDGET

#: From so many triples on, a query that names no subject or object is spread over the cores unasked.
LARGE_STORE = 20_000_000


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
    """Run a SELECT or ASK query, with the class and property hierarchies unless `inference` is "none".

    `transitive` properties are closed. `transfer` maps a property to those that it passes through, and `inherit` names
    those whose values pass down the hierarchy. `memory` is the budget for the tables, in MB.
    """
    if memory < 1:
        raise InputError(f"the memory budget cannot be {memory} MB")
    if output is not None:
        check_ending(Path(output), FORMATS)
    loaded, crew = load_task(task, source, keys=keys), Crew(workers, scheduler)
    with open_workspace(kept_open(loaded), progress) as workspace:
        prefixes = engine.usable(workspace.prefixes.namespaces, sparql)
        if not runs_elsewhere(workspace.sources) and engine.check(sparql, prefixes) == "graph":
            raise InputError("only SELECT and ASK queries are run")

        def named(terms: str | Iterable[str]) -> list[str]:
            return [workspace.terms.iri(each) for each in ([terms] if isinstance(terms, str) else terms)]

        transfers = {workspace.terms.iri(name): named(through) for name, through in (transfer or {}).items() if through}
        inference = Inference(workspace.sources.inference != "none", named(transitive), transfers, named(inherit))
        if workspace.task.inference == "owl":
            workspace.warn(
                "a query applies the hierarchies, but no other OWL inference; --transitive closes a property"
            )
        if workspace.task.fragment.rules or workspace.sources.preset().rules:
            workspace.warn("a query sees the triples as they are stated, without the task's rules and filters")
        workspace.progress("Running the query")
        if (graph := local_graph(workspace.sources)) is None:
            answer, reason = _answer(on_endpoint(workspace.sources, sparql), "endpoint"), "an endpoint runs it"
        else:
            for name in sorted(inference.properties.union(*transfers.values())):
                if not mentions(graph, name):
                    workspace.warn(workspace.terms.unknown(name))
            answer, reason = _locally(graph, sparql, prefixes, inference, memory << 20, loaded, crew)
        asked = inference.properties
        if reason and (inference.hierarchy or asked):
            advice = "" if asked else ". --set inference=none says that none is wanted."
            workspace.warn(f"no inference is applied to this query, because {reason}{advice}")
        elif reason:
            answer.plan = [{"step": f"the whole query, because {reason}", "expected": None, "rows": len(answer.rows)}]
        _warn_of_conflicts(answer, workspace)
        answer.warnings = workspace.warnings
        answer.seconds = {"total": round(time.perf_counter() - workspace.started, 4)}
    if output is not None:
        answer.write(output)
    return answer


def _warn_of_conflicts(answer: Answer, workspace: Workspace) -> None:
    shorten = workspace.prefixes.shorten
    for each in answer.conflicts[:5]:
        said = "; ".join(f"{shorten(holder)} says {', '.join(values)}" for holder, values in each["values"].items())
        workspace.warn(f"conflict: {shorten(each['subject'])} inherits no {shorten(each['property'])}: {said}")
    if answer.conflicts[5:]:
        workspace.warn(f"{len(answer.conflicts) - 5:,} more conflicts are in the JSON")


def _locally(
    graph: LocalGraph,
    sparql: str,
    prefixes: dict[str, str],
    inference: Inference,
    budget: int,
    loaded: Loaded,
    crew: Crew,
) -> tuple[Answer, str]:
    """And why it did not run on the tables, if it did not."""
    can_travel = graph.can_be_shared and bool(loaded.task.paths)
    if (crew.scheduler or (crew.workers or 1) > 1) and not can_travel:
        raise InputError("only a query on a store's folder can be spread over workers")
    try:
        parsed = parse_query(sparql, prefixes, engine.as_stored)
        is_open = all(each.subject[0] == each.object[0] == "?" for each in parsed.patterns)
        number = crew.workers or (cores() if can_travel and is_open and graph.triples >= LARGE_STORE else 1)
        if crew.scheduler:
            from dllearn.jobs.cluster import cluster_size

            number = max(1, cluster_size(crew.scheduler))
        if crew.scheduler or number > 1:
            return merged(parsed, in_parts(loaded.with_full_paths(), parsed, inference, budget, crew, number)), ""
        with graph.tables(budget) as tables:
            return merged(parsed, [joined(tables, parsed, inference)]), ""
    except UnsupportedError as error:
        with within(budget):
            return _answer(graph.run(sparql, prefixes, budget), "store"), str(error)


def _answer(found: engine.Rows | bool, by: str) -> Answer:
    answer = Answer([], [], found) if isinstance(found, bool) else Answer(*found)
    answer.engine = by
    return answer
