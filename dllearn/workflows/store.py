"""The local triple store."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from dllearn.task.files import files_with_options
from dllearn.workspace.progress import Progress, silent
from extractors.files.documents import Document
from extractors.files.opening import documents_of
from extractors.store import engine
from extractors.store.folder import MANIFEST, Change, changing, open_for_reading, read_manifest
from extractors.store.loading import add_file, remove_file
from extractors.store.updating import run_update
from reasoning.errors import InputError
from reasoning.syntax.prefixes import Prefixes

PathLike = str | os.PathLike[str]
File = PathLike | Mapping[str, Any]


def store_load(
    folder: PathLike, *files: File, lenient: bool = False, progress: Progress | None = None, **keys: Any
) -> dict[str, Any]:
    """Add the triples of files to a store, making it if need be: all of them, or none. Gives `store_info`.

    A table may be given with its keys, as a task's source is: `{"path": "staff.csv", "id": "email"}`.
    """
    return _change(Path(folder), files, add_file, "Loading", progress or silent, lenient, keys)


def store_remove(
    folder: PathLike, *files: File, lenient: bool = False, progress: Progress | None = None, **keys: Any
) -> dict[str, Any]:
    """Take the triples of files out of a store: all of them, or none. Gives `store_info`."""
    return _change(Path(folder), files, remove_file, "Removing", progress or silent, lenient, keys)


def store_update(folder: PathLike, update: str, *, progress: Progress | None = None) -> dict[str, Any]:
    """Run a SPARQL update, with the store's and the well-known prefixes: all of it, or none. Gives `store_info`."""
    before = read_manifest(Path(folder))
    prefixes = engine.usable(Prefixes(before.prefixes).namespaces, update)
    engine.check(update, prefixes, is_update=True)
    (progress or silent)("Updating the store")
    with changing(Path(folder), create=False, progress=progress or silent) as change:
        assert change.store is not None
        before = read_manifest(Path(folder))
        try:
            run_update(change, update, prefixes)
        except RuntimeError as error:
            raise InputError(f"the update fails, and nothing is changed: {error}") from None
        if list(change.store.named_graphs()):
            raise InputError("a store has one graph, so an update cannot write to a named one. Nothing is changed.")
    facts = store_info(folder)
    note = (
        "an update's WHERE matches only stated triples, without the hierarchies. "
        "`a/rdfs:subClassOf*` reaches subclasses."
    )
    is_typed = re.search(r"(?is)\bWHERE\b.*(\sa|rdf:type|#type>)\s", update)
    return {**facts, "change": facts["triples"] - before.triples, "warnings": [note] if is_typed else []}


def store_info(folder: PathLike) -> dict[str, Any]:
    """The store's `triples`, its size in `bytes`, its `prefixes` and its `format` version."""
    _, manifest = open_for_reading(Path(folder))
    size = sum(file.stat().st_size for file in manifest.database(Path(folder)).iterdir())
    contents = {"triples": manifest.triples, "bytes": size, "prefixes": manifest.prefixes}
    return {"folder": str(folder), **contents, "format": manifest.version}


def _change(
    folder: Path,
    files: tuple[File, ...],
    apply: Callable[[Change, Path, Document, Callable[[float], None]], None],
    doing: str,
    progress: Progress,
    lenient: bool,
    keys: dict[str, Any],
) -> dict[str, Any]:
    if not files:
        raise InputError("name the files whose triples are meant")
    given = files_with_options(files, keys)
    for path, _ in given:
        if not path.is_file():
            raise InputError(f"{path}: cannot be read: there is no such file")
    documents = documents_of(given, lenient)
    with changing(folder, create=apply is add_file, progress=progress) as change:
        before = read_manifest(folder).triples if (folder / MANIFEST).exists() else 0
        for (path, _), document in zip(given, documents, strict=True):
            apply(change, path, document, lambda share, name=path: progress(f"{doing} {name}: {share:.0%}"))  # type: ignore[misc]
    facts = store_info(folder)
    return {**facts, "change": facts["triples"] - before, "warnings": change.warnings}
