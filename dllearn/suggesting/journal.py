"""What an interrupted `enrich` has finished: a line of JSON a class, under a line that says of which run."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from dllearn.graph.kept_open import identity
from dllearn.results.files import write_whole
from dllearn.task.schema import Task
from reasoning.errors import InputError

FORMAT_VERSION = 1


def run_of(task: Task) -> str:
    """The same just for runs that would give the same suggestions."""
    keys = task.model_dump(mode="json", include={"prefixes", "inference", "language", "learner"}, exclude_unset=True)
    fragment = task.fragment.model_dump(mode="json", exclude={"rules"}, exclude_defaults=True)
    described_all = [keys, fragment, [identity(each) for each in (*task.source, *task.fragment.rules)]]
    return hashlib.sha256(json.dumps(described_all, sort_keys=True, default=str).encode()).hexdigest()


class Journal:
    def __init__(self, path: Path, run: str) -> None:
        self.path, header = path, {"version": FORMAT_VERSION, "run": run}
        #: By class.
        self.finished: dict[str, dict[str, Any]] = {}
        lines = self._lines()
        self.was_of_another_run = bool(lines) and lines[0] != header
        if lines and not self.was_of_another_run:
            self.finished = {each["term"]: each for each in lines[1:] if "term" in each}
        elif lines and isinstance(version := lines[0].get("version"), int) and version > FORMAT_VERSION:
            raise InputError(f"{path} is from a newer dllearn. Upgrade dllearn, or delete the file to start again.")
        write_whole(path, "".join(json.dumps(each) + "\n" for each in (header, *self.finished.values())).encode())

    def _lines(self) -> list[dict[str, Any]]:
        """A line that a kill has cut off is passed over."""
        found = []
        for line in self.path.read_bytes().splitlines() if self.path.is_file() else ():
            try:
                entry = json.loads(line)
            except ValueError:
                continue
            found += [entry] if isinstance(entry, dict) else []
        return found

    def add(self, entry: dict[str, Any]) -> None:
        try:
            with self.path.open("a", encoding="utf-8") as file:
                file.write(json.dumps(entry) + "\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None


@contextmanager
def journal_for(output: Path, run: str) -> Iterator[Journal]:
    path = output.with_name(output.name + ".progress")
    lock = FileLock(path.with_name(f".{path.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another process is writing {output}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    try:
        yield Journal(path, run)
    finally:
        lock.release()
        Path(lock.lock_file).unlink(missing_ok=True)
