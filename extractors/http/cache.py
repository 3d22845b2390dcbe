"""The on-disk cache of complete answers, as JSON."""

import hashlib
import json
import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from platformdirs import user_cache_path

if TYPE_CHECKING:
    from requests_cache.backends.sqlite import SQLiteDict

T = TypeVar("T")

#: The number in the name is the format's version. Another version starts a file of its own.
FILE_NAME, _FIRST_FILE_NAME = "answers-2.sqlite", "answers-1.sqlite"
DEFAULT_DAYS = 7.0
_VARIABLE = "DLLEARN_CACHE_DIR"
_SIDE_FILES = ("", "-wal", "-shm", "-journal")


def cache_folder() -> Path:
    return Path(os.environ.get(_VARIABLE) or _usual_folder())


def _usual_folder() -> Path:
    return user_cache_path("dllearn", appauthor=False)


def indexes_folder() -> Path:
    """For the stores that cannot keep their index in their own folder."""
    return cache_folder() / "indexes"


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _entry(content: str, created: float) -> str:
    """SQLite does not notice a changed byte in a value, so it comes with a digest."""
    return f'{{"created":{created},"digest":"{hashlib.sha256(content.encode()).hexdigest()}","value":{content}}}'


def _read(entry: str | None) -> tuple[float, Any] | None:
    """When it was stored, and its value."""
    head, _, rest = (entry or "").partition(',"value":')
    with suppress(ValueError, KeyError):
        if (told := json.loads(head + "}"))["digest"] == hashlib.sha256(rest[:-1].encode()).hexdigest():
            return told["created"], json.loads(rest[:-1])
    return None


def _take_over(old: Path, answers: "SQLiteDict") -> None:
    """The entries of version 1, each of which had the form of an HTTP response."""
    try:
        with closing(sqlite3.connect(f"{old.as_uri()}?mode=ro", uri=True)) as database:
            for key, text in database.execute("SELECT key, value FROM responses"):
                with suppress(ValueError, KeyError, TypeError, AttributeError):
                    content = (response := json.loads(text))["_decoded_content"]
                    if hashlib.sha256(content.encode()).hexdigest() == response["headers"]["Digest"]:
                        answers[key] = _entry(content, datetime.fromisoformat(response["created_at"]).timestamp())
    except sqlite3.DatabaseError as error:
        if type(error) is not sqlite3.DatabaseError:  # It is not damaged, but in use, or the disk is full.
            return
    _remove(old)


def _remove(database: Path) -> None:
    for ending in _SIDE_FILES:
        with suppress(OSError):
            database.with_name(database.name + ending).unlink()


class Cache:
    """Trouble with the cache never fails a run: a damaged file is replaced, and an unusable one is done without.

    An answer may have taken many requests, and a reply may only look whole. So it holds answers, and no responses.
    """

    def __init__(self, days: float = DEFAULT_DAYS, warn: Callable[[str], None] = lambda message: None) -> None:
        self._folder, self._lifetime, self._warn = os.environ.get(_VARIABLE), days * 86_400, warn
        self._answers: SQLiteDict | None = None
        self._usable = True
        self._lock = threading.Lock()

    @cached_property
    def path(self) -> Path:
        """A run on a file or a store never needs it."""
        return Path(self._folder or _usual_folder()) / FILE_NAME

    @cached_property
    def _first_path(self) -> Path:
        return self.path.with_name(_FIRST_FILE_NAME).absolute()

    def get(self, key: str, any_age: bool = False) -> Any:
        """The stored value, or None."""
        found = _read(self._using(lambda answers: answers.get(key)))
        return found[1] if found and (any_age or time.time() < found[0] + self._lifetime) else None

    def put(self, key: str, value: object) -> None:
        entry = _entry(json.dumps(value, separators=(",", ":")), time.time())
        self._using(lambda answers: answers.update({key: entry}))

    def info(self) -> dict[str, object]:
        entries = self._using(len) if self._exists else 0
        files = (self.path.with_name(FILE_NAME + ending) for ending in _SIDE_FILES)
        size = sum(file.stat().st_size for file in (*files, *indexes_folder().glob("*/*")) if file.exists())
        return {"folder": str(self.path.parent), "entries": entries or 0, "bytes": size}

    def clear(self) -> None:
        shutil.rmtree(indexes_folder(), ignore_errors=True)
        if self._exists:
            self._using(lambda answers: answers.clear())

    def close(self) -> None:
        if self._answers is not None:
            with suppress(sqlite3.Error):
                self._answers.close()
        self._answers = None

    @property
    def _exists(self) -> bool:
        return self.path.exists() or self._first_path.exists()

    def _using(self, action: Callable[["SQLiteDict"], T]) -> T | None:
        from requests_cache.backends.sqlite import SQLiteDict

        with self._lock:
            for last_try in (False, True) if self._usable else ():
                try:
                    if self._answers is None:
                        self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
                        self._answers = SQLiteDict(self.path, "answers", 30_000, fast_save=True, serializer=None)
                        if self._first_path.exists():
                            _take_over(self._first_path, self._answers)
                    return action(self._answers)
                except (sqlite3.Error, OSError) as error:
                    self.close()
                    if last_try:
                        self._usable = False
                        self._warn(f"the cache in {self.path.parent} cannot be used ({error}); going on without it")
                    elif type(error) is sqlite3.DatabaseError or "decode" in str(error) or "no such" in str(error):
                        self._warn(f"the cache in {self.path.parent} was damaged, and has been emptied")
                        _remove(self.path)
        return None
