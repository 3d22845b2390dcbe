"""What a new worker does before its first job."""

import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import dllearn
from dllearn.graph.kept_open import kept_open
from dllearn.jobs.worker import emit
from dllearn.service.settings import Setup
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from reasoning.collector import collector_paused


def describe(setup: Setup) -> dict[str, Any]:
    """A source that cannot be opened fails here, before the service listens. A store's index is built if need be."""
    kept_open(setup.loaded)
    with open_workspace(load_task(setup.task({}, [])), emit) as workspace:
        return {
            "sources": list(map(setup.discreet, workspace.sources.names)),
            "inference": workspace.sources.inference,
            "language": workspace.task.language,
            "lists_instances": workspace.graph().can_be_asked,
            "warnings": list(map(setup.discreet, workspace.warnings)),
        }


@collector_paused(lasting=True)
def for_lookups(setup: Setup) -> None:
    with open_workspace(load_task(setup.task({}, []))) as workspace:
        workspace.graph().name_index()
    import_module("dllearn.service.jobs")


@collector_paused(lasting=True)
def for_jobs(setup: Setup) -> None:
    try:
        for name in ("dllearn.service.finding", "dllearn.service.table", "scipy.sparse.csgraph"):
            import_module(name)
        _ = dllearn.learn, dllearn.Dialogue, dllearn.retrieve
        with open_workspace(load_task(setup.task({}, []))) as workspace:
            workspace.graph().warm()
    finally:
        _cap_memory(setup.memory << 20)


def _cap_memory(more: int) -> None:
    """Beyond what the loaded source takes. Only Linux counts mapped memory against this limit."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_bytes().split()[5]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_DATA, (used + more, resource.getrlimit(resource.RLIMIT_DATA)[1]))
