"""A task before it is checked: plain data, and where each piece of it came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from extractors.files.spreadsheets.options import TABLE_ENDINGS, TableOptions
from extractors.files.text import plain_ending
from reasoning.errors import InputError

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Place:
    #: "task.yaml:7", or empty for a flag or an argument.
    label: str = ""
    #: What relative paths there are relative to.
    folder: Path = Path()

    def error(self, problem: object) -> InputError:
        return InputError(f"{self.label}: {problem}" if self.label else str(problem))

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(error) from None


@dataclass
class Draft:
    data: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, Place] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    #: The number of folds, where a DL-Learner file asks for cross-validation.
    folds: int | None = None

    def place(self, *path: str | int) -> Place:
        """Of the key, or of the nearest one around it."""
        return next((self.places[path[:end]] for end in range(len(path), -1, -1) if path[:end] in self.places), Place())

    def set(self, key: str, value: Any) -> None:
        """Set a key, which may be dotted. A mapping is merged into the section that it is given for."""
        path = tuple(key.split("."))
        if isinstance(value, Mapping) and len(path) == 1 and key != "source":
            for inner, each in value.items():
                self._put((key, inner), each)
        elif path[0] == "source" and path[1:]:
            self._set_on_sources(path[1:], value)
        else:
            self._put(path, value)

    def _put(self, path: KeyPath, value: Any) -> None:
        holder: Any = self.data
        for step in path[:-1]:
            inner = holder[int(step)] if isinstance(holder, list) else holder.get(step)
            if inner is not None and not isinstance(inner, Mapping | list):
                raise InputError(f"{'.'.join(map(str, path))} cannot be set: {step} has no keys")
            if isinstance(inner, list) and path[0] != "source":
                raise InputError(f"{'.'.join(map(str, path))} cannot be set: give the whole list {step}")
            own = list(inner) if isinstance(inner, list) else dict(inner or {})  # The caller's mapping stays as it is.
            holder[step] = own
            holder = own
        holder[path[-1]] = value
        self.places = {key: place for key, place in self.places.items() if key[: len(path)] != path}
        self.places[path] = Place()

    def _set_on_sources(self, path: tuple[str, ...], value: Any) -> None:
        """`source.KEY` is set on every source that is reached over the network, or else on all; `source.N.KEY` on
        one. A table's key is set on the tables.
        """
        sources = self.sources()
        if path[0].isdigit() and path[1:] and int(path[0]) < len(sources):
            chosen, path = [int(path[0])], path[1:]
        else:
            spelt = [number for number, each in enumerate(sources) if isinstance(each, dict)]
            chosen = [number for number in spelt if "path" not in sources[number]] or spelt
            if path[0] in TableOptions.__dataclass_fields__:
                endings = {number: plain_ending(Path(str(sources[number].get("path", "")))) for number in spelt}
                chosen = [number for number in spelt if endings[number] in TABLE_ENDINGS] or chosen
        if not sources:
            sources.append({})
            chosen = [0]
        if not chosen:
            raise InputError(f"source.{'.'.join(path)} cannot be set on a source that is given as an object")
        for number in chosen:
            self._put(("source", number, *path), value)

    def sources(self) -> list[Any]:
        """Bring `source` into its long form: a list of mappings and objects."""
        given = self.data.get("source")
        if not isinstance(given, list | tuple):
            given = [] if given is None else [given]
            moved = {("source", 0, *key[1:]): place for key, place in self.places.items() if key[:1] == ("source",)}
            self.places |= moved
        self.data["source"] = listed = [_in_full(each) for each in given]
        return listed


def _in_full(source: Any) -> Any:
    if isinstance(source, Mapping):
        return dict(source)
    if not isinstance(source, str | Path):
        return source
    text = str(source).strip()
    if isinstance(source, str) and text == "linked-data":
        return {"type": text}
    return {"url": text} if isinstance(source, str) and "://" in text else {"path": text}
