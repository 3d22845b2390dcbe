"""The files and stores that a worker keeps open between jobs, and how a change of one is noticed."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from threading import Lock
from typing import Any

from dllearn.graph.opening import open_files, open_one, tables_among
from dllearn.task.loading import Loaded
from dllearn.task.schema import PathKeys
from extractors.http.network import Network
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Source, name_of
from extractors.store.folder import MANIFEST

_opening = Lock()
_open: dict[object, tuple[object, Sequence[Source]]] = {}


def stamp(path: Path) -> tuple[int, int] | None:
    """Changes when the file or the store does."""
    try:
        status = (path / MANIFEST if path.is_dir() else path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def identity(each: Any) -> object:
    """Of a source or a rule: plain data that changes when what it gives may have."""
    if isinstance(each, PathKeys):
        own = each.model_dump(mode="json", exclude_unset=True, exclude={"type", "path"})
        return str(each.path.resolve()), stamp(each.path), *([own] if own else [])
    if hasattr(each, "model_dump"):
        immaterial = {"timeout", "retries", "rate_limit", "contact", "proxy", "dialect"}
        return each.model_dump(mode="json", exclude=immaterial | ({"headers"} - each.model_fields_set))
    if isinstance(each, MemorySource):
        return each.name, sum(map(len, each.graph.values()))
    return each if isinstance(each, dict) else getattr(each, "__qualname__", None) or name_of(each)


def _opened(group: Sequence[Any], lenient: bool, kept: int) -> Sequence[Source]:
    """One file or store, or all tables. An outdated one goes at once, and of the others the least recently used."""
    now, key = [stamp(each.path) for each in group], (*(each.model_dump_json() for each in group), lenient)
    then, sources = _open.pop(key, (None, ()))
    if then != now:
        sources = open_files(group, lenient) if group[1:] else [open_one(group[0], Network(), lenient)]
    _open[key] = now, sources
    for old in list(_open)[:-kept]:
        del _open[old]
    return sources


def kept_open(loaded: Loaded) -> Loaded:
    """With the files and stores as this process has them open already, unless they have changed."""
    listed, lenient = list(loaded.task.source), loaded.task.lenient
    tables, kept = tables_among(listed), max(4, len(listed))
    others: Iterable[dict[int, Any]] = (
        {at: each} for at, each in enumerate(listed) if isinstance(each, PathKeys) and at not in tables
    )
    with _opening:
        for group in chain([tables] if tables else [], others):
            for at, source in zip(group, _opened(list(group.values()), lenient, kept), strict=True):
                listed[at] = source
    return loaded.with_sources(listed)


def let_go() -> None:
    _open.clear()
