"""The files and stores that a worker keeps open between jobs, and how a change of one is noticed."""

from pathlib import Path
from threading import Lock
from typing import Any

from dllearn.graph.opening import open_one
from dllearn.task.loading import Loaded
from dllearn.task.schema import PathKeys
from extractors.http.network import Network
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Source, name_of
from extractors.store.folder import MANIFEST

_opening = Lock()
_open: dict[tuple[PathKeys, bool], tuple[object, Source]] = {}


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
        return str(each.path.resolve()), stamp(each.path)
    if hasattr(each, "model_dump"):
        immaterial = {"timeout", "retries", "rate_limit", "contact", "proxy", "dialect"}
        return each.model_dump(mode="json", exclude=immaterial | ({"headers"} - each.model_fields_set))
    if isinstance(each, MemorySource):
        return each.name, sum(map(len, each.graph.values()))
    return each if isinstance(each, dict) else getattr(each, "__qualname__", None) or name_of(each)


def _opened(keys: PathKeys, lenient: bool, kept: int) -> Source:
    """An outdated one goes at once, and of the others the least recently used."""
    now = stamp(keys.path)
    then, source = _open.pop((keys, lenient), (None, None))
    if source is None or then != now:
        source = open_one(keys, Network(), lenient)
    _open[keys, lenient] = now, source
    for old in list(_open)[:-kept]:
        del _open[old]
    return source


def kept_open(loaded: Loaded) -> Loaded:
    """With the files and stores as this process has them open already, unless they have changed."""
    with _opening:
        sources = [
            _opened(each, loaded.task.lenient, max(4, len(loaded.task.source))) if isinstance(each, PathKeys) else each
            for each in loaded.task.source
        ]
    return loaded.with_sources(sources)


def let_go() -> None:
    _open.clear()
