"""Turn a DL-Learner file into a task file."""

import os
from pathlib import Path

import yaml

from dllearn.results.files import write_whole
from dllearn.task.conf import draft_from_conf
from dllearn.task.loading import load_task
from dllearn.task.writing import TASK_ENDINGS, relative
from dllearn.workspace.progress import Progress, silent
from reasoning.errors import InputError
from reasoning.model.labels import printable

_ORDER = ("source", "prefixes", "cache", "examples", "fragment", "learner")


def convert(
    conf: str | os.PathLike[str], output: str | os.PathLike[str] | None = None, *, warn: Progress | None = None
) -> str:
    """The YAML task that a DL-Learner .conf file stands for; with `output`, it is written there too.

    Each option that has no counterpart is named in a comment, and passed to `warn`. Paths are relative to `output`, or
    without one to the .conf file.
    """
    path = Path(conf)
    if path.suffix.lower() != ".conf":
        raise InputError(f"{path}: a DL-Learner file ends in .conf")
    if output is not None and Path(output).suffix.lower() not in TASK_ENDINGS:
        raise InputError(f"{output}: a task file ends in .yaml")
    load_task(path)
    draft = draft_from_conf(path)
    for source in draft.data["source"]:
        if "path" in source and output is not None and not Path(source["path"]).is_absolute():
            source["path"] = relative(path.parent / source["path"], Path(output).parent)
    notes = draft.warnings + (
        [f"cross-validate it with `dllearn evaluate --folds {draft.folds}`"] if draft.folds else []
    )
    for note in notes:
        (warn or silent)(note)
    data = {key: draft.data[key] for key in _ORDER if key in draft.data}
    data["source"] = data["source"][0] if len(data["source"]) == 1 else data["source"]
    comments = [f"Converted from {path.name}.", *(note.replace(str(path), path.name) for note in notes)]
    text = "".join(f"# {printable(line)}\n" for line in comments) + yaml.safe_dump(
        data, sort_keys=False, allow_unicode=True
    )
    if output is not None:
        write_whole(Path(output), text.encode())
    return text
