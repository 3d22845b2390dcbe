"""A task with its sources open."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from dllearn.graph.back_ends import graph_over
from dllearn.graph.names import Names
from dllearn.graph.protocol import Graph
from dllearn.graph.sources import Sources, open_sources
from dllearn.task.draft import Draft
from dllearn.task.loading import Loaded
from dllearn.task.schema import Task
from dllearn.task.settings import name_predicates, settings_of
from dllearn.workspace.progress import Progress, silent
from dllearn.workspace.terms import Terms
from extractors.http.deadline import FETCHING
from extractors.sources.protocol import prefixes_of
from reasoning.model.terms import category_name, is_writable
from reasoning.syntax.prefixes import Prefixes


@dataclass(frozen=True)
class Workspace:
    task: Task
    draft: Draft
    sources: Sources
    prefixes: Prefixes
    terms: Terms
    warnings: list[str]
    warn: Progress
    progress: Progress
    #: By `time.perf_counter`: when the run began, and when the sources were open.
    started: float
    opened: float

    def graph(self, examples: Iterable[str] = (), classes: Sequence[str] = ()) -> Graph:
        """The sources as the task reads them. If one of the `classes` is a category, all categories are classes."""
        sources, named, loaded = self.sources, list(examples), Loaded(self.task, self.draft)
        has_categories, preset = any(map(category_name, classes)), sources.recognised(named, classes)
        settings = settings_of(loaded, sources.inference, preset, has_categories, self.terms.iri)
        return graph_over(sources, settings, named)


@contextmanager
def open_workspace(
    loaded: Loaded, progress: Progress | None = None, fetching: float = FETCHING, may_be_empty: bool = False
) -> Iterator[Workspace]:
    """`fetching` is the share of the run's time that a fragment may take."""
    started, (task, draft), progress = time.perf_counter(), loaded, progress or silent
    warnings = list(draft.warnings)

    def warn(message: str) -> None:
        if message not in warnings:
            warnings.append(message)

    for prefix, namespace in task.prefixes.items():
        if not is_writable(namespace.strip("<>")):
            raise draft.place("prefixes", prefix).error(
                f"the prefix {prefix} stands for {namespace!r}, which is no IRI"
            )
    progress("Opening the source")
    with open_sources(loaded, warn, progress, fetching, may_be_empty) as sources:
        prefixes = sources.prefixes
        namespaces = [*prefixes.own.values(), *prefixes_of(sources.raw).values(), *sources.preset().namespaces]
        names = partial(Names, sources.each, namespaces, task.language, sources.asker, progress)
        predicates = name_predicates(loaded, Terms(prefixes, names(), warn).iri)
        terms = Terms(prefixes, names(predicates, sources.inference == "owl"), warn)
        yield Workspace(task, draft, sources, prefixes, terms, warnings, warn, progress, started, time.perf_counter())
