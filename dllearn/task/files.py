"""Files that are given outside a task, with the keys that a table among them may have."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from extractors.files.opening import NO_OPTIONS
from extractors.files.spreadsheets.options import TableOptions
from reasoning.errors import InputError


def files_with_options(
    files: Iterable[str | os.PathLike[str] | Mapping[str, Any]], keys: Mapping[str, Any]
) -> list[tuple[Path, TableOptions]]:
    """`keys` are as --set gives them: `source.id`, or `source.1.id` for the second file."""
    listed = list(files)
    if unknown := sorted(key for key in keys if not key.startswith("source.")):
        raise InputError(f"{unknown[0]} is a key of a task. Only a table's keys go with a file, such as source.id.")
    if not keys and not any(isinstance(each, Mapping) for each in listed):
        return [(Path(each), NO_OPTIONS) for each in listed if not isinstance(each, Mapping)]
    from dllearn.task.loading import load_task

    sources = [{"type": "file", **(each if isinstance(each, Mapping) else {"path": Path(each)})} for each in listed]
    if any(each["type"] != "file" for each in sources):
        raise InputError("only files can be read here")
    return [(each.path, each.table_options()) for each in load_task(None, sources, keys=keys).task.source]
