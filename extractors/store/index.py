"""A generation's tables and names on disk. They are derived data: what is missing, stale or damaged is built again.

A `.base` file has the arrays of a whole graph. A `.changes` file has what a generation adds to it and takes from it, so
that a small change writes little. Its name says which generation it is for, a digest of that database, and its base.
"""

import hashlib
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import pyoxigraph as ox
from filelock import FileLock, Timeout

from extractors.store.array_file import mapped_arrays, write_arrays
from extractors.store.name_index import base_names, changed_names
from extractors.store.name_search import NameIndex
from extractors.store.spelling import settled, spelt
from reasoning.collector import collector_paused
from reasoning.querying.building import Batch, changed, tables_of
from reasoning.querying.tables import Tables

#: It has to be raised with any change in the arrays, or in how terms are spelt or names are filed.
FORMAT_VERSION = 2
FOLDER = "index"
_AT_ONCE = 100_000
Tell = Callable[[str], None]


@dataclass(frozen=True)
class Index:
    """The arrays of its tables hold those of the names too."""

    tables: Tables
    #: The name of the base's file.
    base: str

    @cached_property
    def names(self) -> NameIndex:
        return NameIndex(self.tables, self.tables.base, self.tables.changes)


@collector_paused()
def with_names(tables: Tables, progress: Tell, earlier: Index | None = None) -> Index:
    if earlier and tables.base is earlier.tables.base:
        base, name = tables.base, earlier.base
    else:
        progress("Indexing the names")
        base, name = {**tables.base, **base_names(tables)}, secrets.token_hex(8)
    return Index(Tables(base, {**tables.changes, **changed_names(tables)}), name)


@collector_paused()
def after_change(earlier: Index | None, added: Batch, removed: Batch, progress: Tell) -> Index:
    """Without an earlier one, of the added triples alone."""
    progress("Building the tables")
    tables = changed(earlier.tables, added, removed, settled) if earlier else tables_of(added, settled)
    return with_names(tables, progress, earlier)


@collector_paused()
def by_scanning(store: ox.Store, triples: int, progress: Tell) -> Index:
    batch, quads = Batch(), store.quads_for_pattern(None, None, None, ox.DefaultGraph())
    while chunk := list(islice(quads, _AT_ONCE)):
        batch.add(spelt(chunk))
        progress(f"Indexing the store: {min(1, batch.size / max(1, triples)):.0%}")
    return after_change(None, batch, Batch(), progress)


def signature(database: Path) -> str:
    """Of a generation's database. RocksDB's manifest has a unique number for each of its files."""
    digest = hashlib.sha256()
    for file in sorted(database.iterdir()):
        if file.name == "IDENTITY" or file.name.startswith("MANIFEST-"):
            digest.update(file.read_bytes())
        elif file.suffix == ".log":
            digest.update(f"{file.name} {file.stat().st_size}".encode())
    return f"{database.name.rpartition('-')[2]}-{digest.hexdigest()[:24]}"


def homes(store: Path) -> Iterator[Path]:
    """Where its index may lie: in its folder, or in the user's cache if that cannot be written to."""
    yield store / FOLDER
    from extractors.http.cache import indexes_folder

    yield indexes_folder() / hashlib.sha256(bytes(store.resolve())).hexdigest()[:24]


def kept(store: Path, signed: str) -> Index | None:
    for home in homes(store):
        for path in sorted(home.glob(f"{signed}-*.changes")):
            name = path.stem.rpartition("-")[2]
            if (changes := mapped_arrays(path, FORMAT_VERSION)) and (
                base := mapped_arrays(home / f"{name}.base", FORMAT_VERSION)
            ):
                return Index(Tables(base, changes), name)
    return None


def kept_or_built(store: Path, signed: str, build: Callable[[], Index], progress: Tell) -> Index:
    """One process builds it, and the others wait. Where nothing can be written, it stays in memory."""
    if found := kept(store, signed):
        return found
    for home in homes(store):
        with suppress(OSError), _locked(home, progress):
            if other := kept(store, signed):
                return other
            _write(home, signed, found := found or build())
            return kept(store, signed) or found
    return found or build()


def keep(store: Path, signed: str, index: Index, progress: Tell) -> None:
    with _locked(store / FOLDER, progress):
        _write(store / FOLDER, signed, index)


@contextmanager
def _locked(home: Path, progress: Tell) -> Iterator[None]:
    home.mkdir(parents=home.name != FOLDER, exist_ok=True)
    lock = FileLock(home / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress("Waiting for another process to index the store")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _write(home: Path, signed: str, index: Index) -> None:
    """What is of no use any more goes first. The generation before stays, as its database does."""
    generation, needed = int(signed.partition("-")[0]), {"lock", index.base}
    for path in home.glob("*.changes"):
        parts = re.fullmatch(r"(\d+)-\w+-(\w+)", path.stem)
        if parts and abs(int(parts[1]) - generation) == 1:
            needed |= {path.stem, parts[2]}
    for path in home.iterdir():
        if path.stem not in needed:
            with suppress(OSError):  # Windows removes no file that is mapped.
                path.unlink()
    if not (base := home / f"{index.base}.base").exists():
        write_arrays(base, FORMAT_VERSION, index.tables.base)
    write_arrays(home / f"{signed}-{index.base}.changes", FORMAT_VERSION, index.tables.changes)
