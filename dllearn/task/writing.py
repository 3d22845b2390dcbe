"""A task as YAML again."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel

from dllearn.task.schema import Task
from reasoning.model.labels import printable

TASK_ENDINGS = (".yaml", ".yml")


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # They are on different drives.
        return str(path.resolve())


def yaml_of(
    task: Task,
    shorten: Callable[[str], str],
    positives: Sequence[str],
    negatives: Sequence[str],
    labels: dict[str, str],
    folder: Path | None,
    comment: str,
) -> str:
    """The keys that were given, with these examples. Paths are relative to `folder`, or without one as they are."""
    left_out: list[object] = []

    def plain(value: Any) -> Any:
        if isinstance(value, BaseModel):
            given = [
                (name, field) for name, field in type(value).model_fields.items() if name in value.model_fields_set
            ]
            values = {field.alias or name: getattr(value, name) for name, field in given if name != "examples"}
            return {key: plain(each) for key, each in values.items() if each is not None and each != []}
        if isinstance(value, list):
            left_out.extend(each for each in value if not isinstance(each, BaseModel | str | dict))
            return [plain(each) for each in value if isinstance(each, BaseModel | str | dict)]
        if isinstance(value, Path):
            return relative(value, folder) if folder else value.as_posix()
        return value

    data = {key: value for key, value in plain(task).items() if value not in ([], {})}
    if task.examples.column:  # It gave the examples, which are listed now.
        data.setdefault("learner", {})["ignore"] = [*task.learner.ignore, task.examples.column]
    if len(data.get("source", ())) == 1:
        data["source"] = data["source"][0]
    lines = [f"# {printable(comment)}"]
    if left_out:
        lines.append("# A source or a rule that was a Python object is left out.")
    lines += [yaml.safe_dump(data, sort_keys=False, allow_unicode=True, width=1 << 20).rstrip()] if data else []
    lines += ["examples:"] if positives or negatives else []
    for side, names in (("positive", positives), ("negative", negatives)):
        lines += [f"  {side}:"] if names else []
        for name in names:
            term = json.dumps(shorten(name), ensure_ascii=not name.isprintable())
            lines.append(f"    - {term}" + (f"  # {labels[name]}" if name in labels else ""))
    return "\n".join(lines) + "\n"
