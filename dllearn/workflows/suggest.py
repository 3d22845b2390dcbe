"""Suggest axioms for a class, and find its misfits and missing members."""

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from dllearn.graph.protocol import Graph
from dllearn.problem.constraints import warn_of_constraints
from dllearn.results.english import counted
from dllearn.suggesting.definer import definer_for
from dllearn.suggesting.review import with_statements
from dllearn.suggesting.suggestions import Suggestions, check_suggestions_path
from dllearn.suggesting.verdict import suggestions_from
from dllearn.task.loading import TaskLike, load_task
from dllearn.task.schema import FileKeys
from dllearn.workspace.expressions import classes_named
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace, open_workspace
from extractors.sources.protocol import prefixes_of
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.labels import readable
from reasoning.model.ontology import Ontology
from reasoning.model.terms import is_writable, local_name, namespace

#: A class with fewer members gets no suggestions.
FEWEST = 3


class _ValueOfColumnError(InputError):
    def __init__(self, name: str, column: str, workspace: Workspace) -> None:
        super().__init__(
            f"{workspace.prefixes.shorten(name)} is a value of {column}, and no class. Set source.columns.{column} to "
            f"class; or learn what sets its rows apart, with examples.column (--column {column}={local_name(name)})."
        )
        owners = (at for at, each in enumerate(workspace.sources.each) if namespace(name) in prefixes_of(each).values())
        files = (
            at for at in owners if isinstance(workspace.task.source[at], FileKeys) and workspace.sources.has_tables
        )
        #: What makes a class of it, where the table can be read again.
        self.keys = {f"source.{at}.columns.{column}": "class" for at in files}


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
    found = suggested(term, task, source, progress, keys)
    if output is not None:
        found.write(output)
    return found


def suggested(
    term: str, task: TaskLike, source: Any, progress: Progress | None, keys: dict[str, Any], for_review: bool = False
) -> Suggestions:
    def attempt(keys: dict[str, Any]) -> Suggestions:
        with open_workspace(load_task(task, source, keys=keys), progress) as workspace:
            name = workspace.terms.resolve_known(term, is_class=True)
            return suggest_for(name, workspace, graph_for_class(name, workspace), for_review)

    try:
        return attempt(keys)
    except _ValueOfColumnError as error:
        if not error.keys:
            raise InputError(str(error)) from None
        return attempt(keys | error.keys)


def graph_for_class(name: str, workspace: Workspace, is_listed: bool = False) -> Graph:
    """Raises InputError for what is no class of the source, unless the source itself has listed it as one."""
    if not is_writable(name):
        raise InputError(f"{name!r} is no IRI: it is relative, or holds a space or a quote")
    classes = [name, *classes_named(workspace.task.learner.start_class, workspace.terms)]
    (graph := workspace.graph(classes=classes)).require()
    if not is_listed:
        warn_of_constraints(workspace)
    if name == e.THING.iri or is_listed:
        return graph
    used, unknown = graph.usage({name}, set())
    is_other = name not in used.classes and name in used.individuals | used.classes_and_properties()
    if (unknown or is_other) and not graph.size(e.Class(name)).number:
        if unknown:
            raise InputError(f"the class has no members: {workspace.terms.unknown(name)}")
        if graph.sources.is_of_table(name) and (column := _column_with(name, used)):
            raise _ValueOfColumnError(name, column, workspace)
        kind = "an individual" if name in used.individuals else "a property"
        raise InputError(f"{workspace.prefixes.shorten(name)} is {kind}, and no class")
    return graph


def _column_with(value: str, used: Ontology) -> str | None:
    columns = (prop for prop, links in used.links.items() if any(each == value for _, each in links))
    return min(map(local_name, columns), default=None)


def suggest_for(name: str, workspace: Workspace, graph: Graph, for_review: bool = False) -> Suggestions:
    if name == e.THING.iri:
        raise InputError("everything is an owl:Thing, so there is nothing to suggest. Name a narrower class.")
    members, labels = graph.size(e.Class(name)), graph.labels([name])
    found = too_few(name, members.number, labels, workspace)
    if members.number >= FEWEST or not members.is_exact:
        found = suggestions_from(definer_for(name, members, workspace, graph), _has(name, labels, workspace))
        found = replace(found, members_capped=not members.is_exact)
        found = with_statements(found, graph) if for_review else found
    seconds = {**found.seconds, "total": round(time.perf_counter() - workspace.started, 3)}
    labels, warnings = dict(sorted((labels | found.labels).items())), workspace.warnings + found.warnings
    return replace(found, labels=labels, inference=workspace.sources.inference, seconds=seconds, warnings=warnings)


def _has(name: str, labels: dict[str, str], workspace: Workspace) -> str:
    return f"{readable(name, labels)} ({workspace.prefixes.shorten(name)}) has"


def too_few(name: str, members: int, labels: dict[str, str], workspace: Workspace) -> Suggestions:
    few = f"only {counted(members, 'member')}: too few to learn from, which takes {FEWEST}" if members else "no members"
    message, verdict = f"{_has(name, labels, workspace)} {few}.", "few_members" if members else "no_members"
    return Suggestions(name, members, verdict, message, labels=labels, inference=workspace.sources.inference)
