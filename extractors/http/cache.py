"""The on-disk cache of complete answers, as JSON."""

import hashlib
import json
import os
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from platformdirs import user_cache_path

if TYPE_CHECKING:
    from requests_cache.backends.sqlite import SQLiteCache

T = TypeVar("T")

#: The number in the name is the format's version. Another version starts a file of its own.
FILE_NAME = "answers-1.sqlite"
DEFAULT_DAYS = 7.0


def cache_folder() -> Path:
    return Path(os.environ.get("DLLEARN_CACHE_DIR") or user_cache_path("dllearn", appauthor=False))


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


class Cache:
    """Trouble with the cache never fails a run: a damaged file is replaced, and an unusable one is done without."""

    def __init__(self, days: float = DEFAULT_DAYS, warn: Callable[[str], None] = lambda message: None) -> None:
        self.path, self._lifetime, self._warn = cache_folder() / FILE_NAME, timedelta(days=days), warn
        self._backend: SQLiteCache | None = None
        self._usable = True
        self._lock = threading.Lock()

    def get(self, key: str, any_age: bool = False) -> Any:
        """The stored value, or None."""

        def read(backend: "SQLiteCache") -> Any:
            entry = backend.get_response(key)
            if entry is None or (not any_age and entry.created_at + self._lifetime <= datetime.now(UTC)):
                return None
            # SQLite does not notice a changed byte in a value.
            intact = hashlib.sha256(entry.content).hexdigest() == entry.headers.get("Digest")
            return json.loads(entry.content) if intact else None

        return self._using(read)

    def put(self, key: str, value: object) -> None:
        from requests.structures import CaseInsensitiveDict
        from requests_cache.models.response import CachedResponse

        content = json.dumps(value, separators=(",", ":")).encode()
        # Text is stored as it is; anything else would be encoded in base 85, slowly.
        headers = CaseInsensitiveDict({"Content-Type": "text/plain", "Digest": hashlib.sha256(content).hexdigest()})
        expires = datetime.now(UTC) + self._lifetime
        entry = CachedResponse(content=content, headers=headers, status_code=200, encoding="utf-8", expires=expires)
        self._using(lambda backend: backend.responses.__setitem__(key, entry))

    def info(self) -> dict[str, object]:
        entries = self._using(lambda backend: len(backend.responses)) if self.path.exists() else 0
        size = sum(file.stat().st_size for file in self._files() if file.exists())
        return {"folder": str(self.path.parent), "entries": entries or 0, "bytes": size}

    def clear(self) -> None:
        if self.path.exists():
            self._using(lambda backend: backend.responses.clear())

    def close(self) -> None:
        if self._backend is not None:
            with suppress(sqlite3.Error):
                self._backend.close()
        self._backend = None

    def _files(self) -> list[Path]:
        return [self.path.with_name(FILE_NAME + ending) for ending in ("", "-wal", "-shm", "-journal")]

    def _using(self, action: Callable[["SQLiteCache"], T]) -> T | None:
        from requests_cache.backends.sqlite import SQLiteCache

        with self._lock:
            for last_try in (False, True) if self._usable else ():
                try:
                    if self._backend is None:
                        self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
                        self._backend = SQLiteCache(
                            self.path, serializer="json", decode_content=True, busy_timeout=30_000, fast_save=True
                        )
                    return action(self._backend)
                except (sqlite3.Error, OSError) as error:
                    self.close()
                    if last_try:
                        self._usable = False
                        self._warn(f"the cache in {self.path.parent} cannot be used ({error}); going on without it")
                    elif type(error) is sqlite3.DatabaseError or "decode" in str(error) or "no such" in str(error):
                        self._warn(f"the cache in {self.path.parent} was damaged, and has been emptied")
                        for file in self._files():
                            with suppress(OSError):
                                file.unlink()
        return None
