"""A folder of tasks."""

import os
from contextlib import closing
from pathlib import Path
from typing import Any

from dllearn.graph.kept_open import kept_open
from dllearn.jobs.spreading import Crew, spread
from dllearn.jobs.travelling import crew_for
from dllearn.results.result import Result
from dllearn.task.loading import Loaded, load_task
from dllearn.task.writing import TASK_ENDINGS
from dllearn.workflows.learn import learn_task
from dllearn.workspace.progress import Progress, silent
from reasoning.errors import DllearnError, InputError


def learn_all(
    folder: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> dict[str, Result | DllearnError]:
    """`learn` for each .yaml and .conf file in a folder. By file name: its result or error. `keys` win over all."""
    paths = sorted(each for each in Path(folder).glob("*") if each.suffix.lower() in (*TASK_ENDINGS, ".conf"))
    if not paths:
        raise InputError(f"{folder} holds no .yaml or .conf task")
    given = [keys.pop(name, None) for name in ("source", "positive", "negative")]
    found: dict[str, Result | DllearnError] = {}
    tasks: dict[str, Loaded] = {}
    crew = Crew(workers, scheduler)
    for path in paths:
        try:
            tasks[path.name] = load_task(path.resolve(), given[0], given[1], given[2], keys).with_full_paths()
        except DllearnError as error:
            found[path.name] = error
        else:
            crew = crew_for(tasks[path.name], crew)
    names = list(tasks)
    with closing(spread(_learn, list(tasks.values()), crew)) as outcomes:
        for number, outcome in outcomes:
            found[names[number]] = outcome
            (progress or silent)(f"Tasks done: {len(found)} of {len(paths)}")
    return dict(sorted(found.items()))


def _learn(loaded: Loaded) -> Result:
    return learn_task(kept_open(loaded))
