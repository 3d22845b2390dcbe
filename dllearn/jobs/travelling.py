"""A task on its way to another process, and the sources that a worker keeps open between jobs."""

from pathlib import Path
from threading import Lock

from dllearn.graph.opening import open_one
from dllearn.jobs.spreading import Crew
from dllearn.task.loading import Loaded
from dllearn.task.schema import PathKeys, Section
from extractors.http.network import Network
from extractors.sources.protocol import Source
from extractors.store.folder import MANIFEST
from reasoning.errors import InputError

_opening = Lock()
_open: dict[tuple[PathKeys, bool], tuple[object, Source]] = {}


def can_travel(loaded: Loaded) -> bool:
    """Objects and functions of the caller's own cannot be sent."""
    return all(isinstance(each, Section | dict) for each in (*loaded.task.source, *loaded.task.fragment.rules))


def crew_for(loaded: Loaded, crew: Crew) -> Crew:
    """What cannot travel stays in the caller's process."""
    if can_travel(loaded):
        return crew
    if crew.scheduler:
        raise InputError(
            "a source or a rule that is a Python object cannot be sent to a cluster. Name a file, a store or a URL."
        )
    return Crew(1)


def packed(loaded: Loaded) -> Loaded:
    """With paths that mean the same in any working folder."""
    sources = [
        each.model_copy(update={"path": each.path.resolve()}) if isinstance(each, PathKeys) else each
        for each in loaded.task.source
    ]
    return loaded._replace(task=loaded.task.model_copy(update={"source": sources}))


def stamp(path: Path) -> tuple[int, int] | None:
    """Changes when the file or the store does."""
    try:
        status = (path / MANIFEST if path.is_dir() else path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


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
    return loaded._replace(task=loaded.task.model_copy(update={"source": sources}))


def let_go() -> None:
    _open.clear()
