"""The folder of a local store, and how it changes.

`store.json` names the current generation, a pyoxigraph database that is never written again. A change is made to a
copy, whose files are hard links, and takes effect when `store.json` is replaced. So a failed or killed change leaves
nothing but unused files, and a reader never meets a writer. The generation's index is written before that step.
"""

import json
import os
import re
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import pyoxigraph as ox
from filelock import FileLock, Timeout

from extractors.store import index
from extractors.store.index import Index, Tell
from reasoning.errors import InputError, SourceError
from reasoning.querying.building import Batch

FORMAT_VERSION = 1
MANIFEST = "store.json"
#: Compacting rewrites the whole database, which only a change of more than this share of its triples is worth.
_WORTH_COMPACTING = 0.02
_OWN = re.compile(r"generation-\d+|store\.json(\.partial)?|write\.lock|index")


@dataclass(frozen=True)
class Manifest:
    version: int = FORMAT_VERSION
    generation: int = 0
    triples: int = 0
    prefixes: dict[str, str] = field(default_factory=dict)
    #: As it was read.
    text: bytes = field(default=b"", repr=False)

    def is_current(self, folder: Path) -> bool:
        with suppress(OSError), open(f"{folder}/{MANIFEST}", "rb", buffering=0) as file:
            return file.read() == self.text
        return False

    def database(self, folder: Path) -> Path:
        return folder / f"generation-{self.generation}"


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is no store. Make one with `dllearn store load {folder} FILE`.")
    try:
        fields = json.loads(text := path.read_bytes())
        if fields["version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has store format {fields['version']}, from a newer dllearn. Upgrade dllearn to open it."
            )
        generation, triples = int(fields["generation"]), int(fields["triples"])
        return Manifest(fields["version"], generation, triples, dict(fields["prefixes"]), text)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise SourceError(f"{path} is damaged ({error}). Load the data into a new store.") from None


def open_for_reading(folder: Path) -> tuple[ox.Store, Manifest]:
    manifest = read_manifest(folder)
    try:
        return ox.Store.read_only(str(manifest.database(folder))), manifest
    except (OSError, RuntimeError) as error:
        if read_manifest(folder) != manifest:  # Writers have moved on meanwhile.
            return open_for_reading(folder)
        raise SourceError(f"the store {folder} is damaged ({error}). Load the data into a new store.") from None


@dataclass
class Change:
    store: ox.Store | None
    prefixes: dict[str, str]
    #: Whether bad lines are skipped.
    #: What has been written to the store, unless it is not tracked. No triple is in both.
    added: Batch = field(default_factory=Batch)
    removed: Batch = field(default_factory=Batch)
    is_tracked: bool = True
    warnings: list[str] = field(default_factory=list)


@contextmanager
def changing(folder: Path, create: bool, progress: Tell) -> Iterator[Change]:
    """The next generation, to write to. It becomes the store if the block ends without an error."""
    is_new = not (folder / MANIFEST).exists()
    if not (is_new and create):
        read_manifest(folder)
    elif folder.exists() and not (folder.is_dir() and all(_OWN.fullmatch(each.name) for each in folder.iterdir())):
        raise InputError(f"{folder} exists, and is neither a store nor an empty folder")
    made = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / "write.lock", timeout=0):
            yield from _next_generation(folder, progress)
    except Timeout:
        made = False
        raise SourceError(
            f"another process is writing to the store {folder}. Try again when it has finished."
        ) from None
    except (OSError, RuntimeError) as error:
        raise SourceError(f"the store {folder} cannot be written, and is unchanged: {error}") from None
    finally:
        if made and not (folder / MANIFEST).exists():
            shutil.rmtree(folder, ignore_errors=True)


def _next_generation(folder: Path, progress: Tell) -> Iterator[Change]:
    current = read_manifest(folder) if (folder / MANIFEST).exists() else Manifest()
    following = replace(current, generation=current.generation + 1)
    # The one before the current has been kept for readers that opened it; a later one is a killed writer's.
    for each in folder.glob("generation-*"):
        if each != current.database(folder):
            shutil.rmtree(each, ignore_errors=True)
    target, change = following.database(folder), Change(None, dict(current.prefixes))
    try:
        if current.generation:
            copy_database(current.database(folder), target, os.link)
        change.store = ox.Store(str(target))
        yield change
        indexed = _finish(change, folder, current, progress)
        following = replace(following, triples=indexed.tables.size, prefixes=change.prefixes)
        change.store = None
        index.keep(folder, index.signature(target), indexed, progress)
        partial = folder / f"{MANIFEST}.partial"
        with partial.open("w", encoding="utf-8") as file:
            json.dump({key: value for key, value in asdict(following).items() if key != "text"}, file, indent=2)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        change.store = None
        shutil.rmtree(target, ignore_errors=True)
        raise
    partial.replace(folder / MANIFEST)


def _finish(change: Change, folder: Path, current: Manifest, progress: Tell) -> Index:
    """The database is compacted while the index is built. After a large change, the two have to agree in size."""
    assert change.store is not None
    store, is_large = change.store, change.added.size + change.removed.size > _WORTH_COMPACTING * current.triples
    earlier = index.kept(folder, index.signature(current.database(folder))) if current.generation else None
    can_follow = change.is_tracked and bool(earlier or not current.generation)

    def compacted() -> int | None:
        store.flush()
        if is_large:
            store.optimize()
        return len(store) if is_large or not can_follow else None

    if is_large:
        progress("Compacting the store")
    with ThreadPoolExecutor(1) as thread:
        counting = thread.submit(compacted)
        found = index.after_change(earlier, change.added, change.removed, progress) if can_follow else None
        triples = counting.result()
    return found if found and triples in (None, found.tables.size) else index.by_scanning(store, triples or 0, progress)


def copy_database(database: Path, target: Path, link: Callable[[Path, Path], None]) -> None:
    """RocksDB never changes a table file, so the copy can share those. Its diagnostic logs are left behind."""
    target.mkdir()
    for file in database.iterdir():
        with suppress(OSError):
            if file.suffix == ".sst":
                link(file, target / file.name)
        if not (target / file.name).exists() and not file.name.startswith("LOG"):
            shutil.copyfile(file, target / file.name)
