"""The folder of a local store, and how it changes.

`store.json` names the current generation, a pyoxigraph database that is never written again. A change is made to a
copy, whose files are hard links, and takes effect when `store.json` is replaced. So a failed or killed change leaves
nothing but an unused folder, and a reader never meets a writer.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pyoxigraph as ox
from filelock import FileLock, Timeout

from reasoning.errors import InputError, SourceError
from reasoning.model.terms import is_writable

FORMAT_VERSION = 1
MANIFEST = "store.json"
_MOST_CLASSES = 2000
_OWN = re.compile(r"generation-\d+|store\.json(\.partial)?|write\.lock")


@dataclass(frozen=True)
class Manifest:
    version: int = FORMAT_VERSION
    generation: int = 0
    triples: int = 0
    prefixes: dict[str, str] = field(default_factory=dict)
    #: Those that have members, which only a scan can find. None if they are many, or not all have a name.
    classes: list[str] | None = None

    def database(self, folder: Path) -> Path:
        return folder / f"generation-{self.generation}"


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is no store. Make one with `dllearn store load {folder} FILE`.")
    try:
        fields = json.loads(path.read_bytes())
        if fields["version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has store format {fields['version']}, from a newer dllearn. Upgrade dllearn to open it."
            )
        generation, triples = int(fields["generation"]), int(fields["triples"])
        return Manifest(fields["version"], generation, triples, dict(fields["prefixes"]), fields.get("classes"))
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
    lenient: bool = False
    #: Compacting rewrites the whole store, which a small change is not worth.
    compacts: bool = True
    warnings: list[str] = field(default_factory=list)


@contextmanager
def changing(folder: Path, create: bool) -> Iterator[Change]:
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
            yield from _next_generation(folder)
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


def _next_generation(folder: Path) -> Iterator[Change]:
    current = read_manifest(folder) if (folder / MANIFEST).exists() else Manifest()
    following = replace(current, generation=current.generation + 1)
    # The one before the current has been kept for readers that opened it; a later one is a killed writer's.
    for each in folder.glob("generation-*"):
        if each != current.database(folder):
            shutil.rmtree(each, ignore_errors=True)
    target, change = following.database(folder), Change(None, dict(current.prefixes))
    try:
        if current.generation:
            shutil.copytree(current.database(folder), target, copy_function=_link_or_copy)
        change.store = ox.Store(str(target))
        yield change
        change.store.flush()
        if change.compacts:
            change.store.optimize()
        following = replace(
            following, triples=len(change.store), prefixes=change.prefixes, classes=_classes(change.store)
        )
        change.store = None
        partial = folder / f"{MANIFEST}.partial"
        with partial.open("w", encoding="utf-8") as file:
            json.dump(asdict(following), file, indent=2)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        change.store = None
        shutil.rmtree(target, ignore_errors=True)
        raise
    partial.replace(folder / MANIFEST)


def _classes(store: ox.Store) -> list[str] | None:
    rows: Any = store.query(f"SELECT DISTINCT ?c {{ ?x a ?c }} LIMIT {_MOST_CLASSES + 1}")
    found = [row[0].value if isinstance(row[0], ox.NamedNode) else "" for row in rows]
    return sorted(found) if len(found) <= _MOST_CLASSES and all(map(is_writable, found)) else None


def _link_or_copy(source: str, target: str) -> None:
    """RocksDB never changes a table file, so generations can share them."""
    try:
        if source.endswith(".sst"):
            os.link(source, target)
            return
    except OSError:
        pass
    shutil.copy2(source, target)
