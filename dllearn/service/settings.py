"""What the operator fixes at the start."""

import re
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Any

from pydantic import BaseModel

from dllearn.graph.kept_open import kept_open, stamp
from dllearn.task.loading import Loaded
from reasoning.errors import InputError, SourceError

#: The operator's values of these keys are ceilings. Those of all other keys are only defaults.
CEILINGS = {"learner": ("time_limit",), "fragment": ("depth", "max_triples", "max_fan_out", "max_requests")}

UNREADABLE = "the service's source cannot be read"


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class Door:
    """Who may come in."""

    host: str
    token: str | None
    server_names: tuple[str, ...]
    origins: tuple[str, ...]

    @property
    def is_private(self) -> bool:
        return is_loopback(self.host) and not self.server_names and not self.origins


@dataclass(frozen=True)
class Setup:
    """It goes to a worker with each job."""

    loaded: Loaded
    #: In seconds, rows and MB, for one job.
    timeout: float
    max_rows: int
    memory: int
    #: Whether the clients are on this machine, so that they may be told where the files are.
    is_private: bool

    def ceilings(self) -> dict[str, dict[str, float | None]]:
        task = self.loaded.task
        return {name: {key: getattr(getattr(task, name), key) for key in keys} for name, keys in CEILINGS.items()}

    def task(self, asked: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
        """The operator's task with a client's keys, on the sources that this process has open."""
        own = self.loaded.task
        task = own.model_dump(exclude_unset=True, by_alias=True, exclude={"source", "examples"})
        for key, value in asked.items():
            task[key] = {**task.get(key, {}), **value} if isinstance(value, dict) else value
        for name, ceilings in self.ceilings().items():
            for key, most in ceilings.items():
                if most is not None and task.get(name, {}).get(key, most) > most:
                    task[name][key] = most
                    warnings.append(f"{name}.{key} is lowered to this service's limit of {most:g}")
        try:
            opened = kept_open(self.loaded).task.source
        except InputError as error:  # It is no fault of the client's.
            raise SourceError(f"{UNREADABLE}: {error}") from None
        task["source"] = [one.model_dump(exclude_unset=True) if isinstance(one, BaseModel) else one for one in opened]
        return task

    def stamps(self) -> list[object]:
        """Of the files and stores. One that is gone has None."""
        return list(map(stamp, self.loaded.task.paths))

    def discreet(self, message: str) -> str:
        """Without the folders of this machine; and without the terminal's flags, which follow a field in brackets."""
        kind = type(message)
        message = re.sub(r" \(--[a-z][^()]*\)|(?<=`)dllearn (?=suggest|query)", "", message)
        for path in self.loaded.task.paths:
            message = message.replace(str(path), path.name)
        return kind(message)  # A `Note` stays one.
