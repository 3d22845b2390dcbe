"""From a file, a mapping and overrides to a checked task."""

import os
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from dllearn.task.conf import draft_from_conf
from dllearn.task.draft import Draft, KeyPath
from dllearn.task.schema import SOURCE_KEYS, Examples, FragmentKeys, LearnerKeys, PathKeys, RuleKeys, Task
from dllearn.task.yaml_file import read_task_file
from reasoning.errors import InputError

M = TypeVar("M", bound=BaseModel)
TaskLike = str | os.PathLike[str] | Mapping[str, Any] | None
ENTRY_POINTS = "dllearn.sources"
_SECTIONS: dict[str, type[BaseModel]] = {"examples": Examples, "fragment": FragmentKeys, "learner": LearnerKeys}


class Loaded(NamedTuple):
    task: Task
    draft: Draft

    def with_sources(self, sources: Iterable[Any]) -> "Loaded":
        return self._replace(task=self.task.model_copy(update={"source": list(sources)}))

    def with_full_paths(self) -> "Loaded":
        """They mean the same in any working folder, so another process can take the task."""
        return self.with_sources(
            each.model_copy(update={"path": each.path.resolve()}) if isinstance(each, PathKeys) else each
            for each in self.task.source
        )


def load_task(
    task: TaskLike,
    source: Any = None,
    positive: Any = None,
    negative: Any = None,
    keys: Mapping[str, Any] | None = None,
) -> Loaded:
    """The arguments win over the task."""
    if task is None or isinstance(task, Mapping):
        draft = Draft(dict(task or {}))
    elif isinstance(task, str | os.PathLike):
        if re.search(
            r"\.(ttl|nt|nq|trig|jsonld|rdf|owl|ofn|omn|owx|obo|gz|bz2|zip|[ct]sv|xls[xm]?|html?)$",
            str(task),
            re.IGNORECASE,
        ):
            raise InputError(f"{task} is data, not a task. Give it as --source.")
        if not Path(task).suffix and not os.path.exists(task):
            raise InputError(f"there is no task file {task}. If it is an example, give it a --pos or --neg of its own.")
        draft = draft_from_conf(Path(task)) if Path(task).suffix.lower() == ".conf" else read_task_file(Path(task))
    else:
        raise InputError(f"a task is a path or a mapping, not {type(task).__name__}. Give a graph as source=...")
    given = {"source": source, "examples.positive": positive, "examples.negative": negative}
    for key, value in [*((key, value) for key, value in given.items() if value is not None), *(keys or {}).items()]:
        draft.set(key, value)
    return Loaded(_checked(draft), draft)


def _checked(draft: Draft) -> Task:
    sources = draft.sources()
    task = _validated(Task, {key: value for key, value in draft.data.items() if value is not None}, (), draft)
    if not sources:
        raise draft.place().error(
            "there is no source. Give a `source` (--source): an endpoint's URL, a file or a store."
        )
    rules = [
        rule if callable(rule) else _validated(RuleKeys, rule, ("fragment", "rules", number), draft)
        for number, rule in enumerate(task.fragment.rules)
    ]
    checked = [_source(each, ("source", number), draft) for number, each in enumerate(sources)]
    return task.model_copy(update={"source": checked, "fragment": task.fragment.model_copy(update={"rules": rules})})


def _source(keys: Any, path: KeyPath, draft: Draft) -> Any:
    if not isinstance(keys, dict):
        return keys
    for key in ("path", "ca_bundle"):
        if isinstance(keys.get(key), str | Path):
            keys = {**keys, key: draft.place(*path, key).folder / os.path.expanduser(keys[key])}
    if "type" not in keys:
        is_path = isinstance(keys.get("path"), Path)
        keys = {**keys, "type": ("store" if os.path.isdir(keys["path"]) else "file") if is_path else "sparql"}
    kind = str(keys["type"])
    if kind.lower() in SOURCE_KEYS:
        return _validated(SOURCE_KEYS[kind.lower()], keys, path, draft)
    kinds = [*SOURCE_KEYS, *sorted(entry_points(group=ENTRY_POINTS).names)]
    if kind not in kinds:
        raise draft.place(*path, "type").error(
            f"unknown source type {kind!r}. {did_you_mean(kind, kinds) or 'The types are ' + ', '.join(kinds) + '.'}"
        )
    return keys


def did_you_mean(word: str, options: Iterable[str]) -> str:
    by_lower = {option.lower(): option for option in options}
    close = get_close_matches(word.lower(), by_lower, n=1)
    return f"Did you mean {by_lower[close[0]]!r}?" if close else ""


def _keys_of(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def _validated(model: type[M], data: Any, path: KeyPath, draft: Draft) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also makes the right one missing; the misspelling is the cause.
        error = min(failure.errors(), key=lambda each: each["type"] != "extra_forbidden")
    where = (*path, *error["loc"])
    name, place = ".".join(str(step) for step in where if isinstance(step, str)), draft.place(*where)
    if error["type"] == "extra_forbidden":
        key = str(where[-1])
        if name == "source.graph":
            raise place.error("only an endpoint has a `graph` (--graph); all graphs of this source are read as one")
        keys = _keys_of(_SECTIONS[str(error["loc"][0])] if error["loc"][1:] else model)
        homes = [f"{section}.{key}" for section, each in _SECTIONS.items() if key in _keys_of(each)]
        advice = f"Did you mean {homes[0]!r}?" if homes else did_you_mean(key, keys)
        raise place.error(f"unknown key {name!r}. {advice or 'The keys here are ' + ', '.join(keys) + '.'}")
    if error["type"] == "missing":
        raise place.error(f"{name} is missing")
    problem = error["msg"].removeprefix("Value error, ").replace("Input should", "it should").partition(", unable")[0]
    if error["type"] in ("model_type", "dict_type"):
        problem = "it should be a mapping of keys to values"
    elif name == "learner.noise":
        problem = "it should be 'auto', or a share from 0 to below 1 (0.05 for 5%)"
    shown = "" if name.endswith("proxy") or "headers" in where else f" cannot be {repr(error['input'])[:80]}"
    raise place.error(f"{name}{shown}: {problem}")
