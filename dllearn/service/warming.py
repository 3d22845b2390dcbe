"""What a new worker does before its first job."""

import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import dllearn
from dllearn.graph.name_index import index_of
from dllearn.graph.sparql import WholeSource
from dllearn.service.settings import Setup
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import Workspace
from extractors.sources.protocol import name_of
from reasoning.collector import collector_paused
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v


def describe(setup: Setup) -> dict[str, Any]:
    """A source that cannot be opened fails here, before the service listens."""
    with Workspace(load_task(setup.task({}, []))) as workspace:
        _ = workspace.plan, workspace.source
        return {
            "sources": [setup.discreet(name_of(each)) for each in workspace.sources],
            "inference": workspace.inference,
            "language": workspace.task.language,
            "lists_instances": workspace.in_memory or workspace.queryable is not None,
            "warnings": list(map(setup.discreet, workspace.warnings)),
        }


@collector_paused(lasting=True)
def for_lookups(setup: Setup) -> None:
    with Workspace(load_task(setup.task({}, []))) as workspace:
        index_of(workspace)
    import_module("dllearn.service.jobs")


@collector_paused(lasting=True)
def for_jobs(setup: Setup) -> None:
    try:
        for name in ("dllearn.service.jobs", "scipy.sparse.csgraph"):
            import_module(name)
        _ = dllearn.learn, dllearn.Dialogue, dllearn.retrieve
        with Workspace(load_task(setup.task({}, []))) as workspace:
            source = WholeSource.of(workspace)
            if source.whole:
                _ = source.whole.world
            source.tables.may_load = True
            source.tables.instances(e.Class(v.DLLEARN + "Any"))
    finally:
        _cap_memory(setup.memory << 20)


def _cap_memory(more: int) -> None:
    """Beyond what the loaded source takes. Only Linux counts mapped memory against this limit."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_bytes().split()[5]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_DATA, (used + more, resource.getrlimit(resource.RLIMIT_DATA)[1]))
