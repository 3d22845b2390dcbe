"""A first answer, and a first task."""

import os
from pathlib import Path

from dllearn.results.files import check_ending, write_all
from dllearn.results.result import Result
from dllearn.task.writing import TASK_ENDINGS
from dllearn.workflows.learn import learn
from dllearn.workspace.progress import Progress
from reasoning.errors import InputError

_FILES = Path(__file__).parents[1] / "starter"


def demo(*, progress: Progress | None = None) -> Result:
    """Learn from the small graph that comes with dllearn. It needs no network, and writes nothing."""
    return learn(_FILES / "task.yaml", cache=False, progress=progress)


def init(path: str | os.PathLike[str] = "task.yaml") -> list[Path]:
    """Write a commented task, with its graph and the schema for editors beside it. Gives the files that are new."""
    task = Path(path) / "task.yaml" if os.path.isdir(path) else Path(path)
    check_ending(task, TASK_ENDINGS)
    if os.path.lexists(task):
        raise InputError(f"{task} exists already. Name another file.")
    beside = [task.with_name(name) for name in ("greeks.ttl", "task.schema.json")]
    files = {task: "task.yaml"} | {each: each.name for each in beside if not os.path.lexists(each)}
    write_all((target, (_FILES / name).read_bytes()) for target, name in files.items())
    return list(files)
