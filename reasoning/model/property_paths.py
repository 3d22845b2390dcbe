"""The property paths of SPARQL."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    predicate: str
    is_inverse: bool = False


@dataclass(frozen=True)
class Either:
    paths: tuple[Path, ...]


@dataclass(frozen=True)
class Chain:
    paths: tuple[Path, ...]


@dataclass(frozen=True)
class Repeated:
    path: Path
    #: 0 for `*`, and 1 for `+`.
    least: int


Path = Step | Either | Chain | Repeated


def steps_in(path: Path) -> Iterator[Step]:
    if isinstance(path, Step):
        yield path
    else:
        for each in (path.path,) if isinstance(path, Repeated) else path.paths:
            yield from steps_in(each)
