"""Writing files whole or not at all."""

import os
import secrets
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from reasoning.errors import InputError

T = TypeVar("T")


def check_output(path: Path) -> None:
    """Fail before the work, not after it."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(
            f"{path}: cannot be written: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
        )


def check_ending(path: Path, endings: Collection[str]) -> str:
    """The ending of an output file, which has to be one of these."""
    if path.suffix.lower() not in endings:
        raise InputError(f"{path}: the ending names no format. Use one of {', '.join(endings)}.")
    check_output(path)
    return path.suffix.lower()


def write_as(path: str | os.PathLike[str], formats: Mapping[str, Callable[[T], str]], result: T) -> None:
    """In the one of the `formats` that the file's ending names."""
    write_whole(Path(path), formats[check_ending(Path(path), formats)](result).encode())


def sibling(path: Path, suffix: str) -> Path:
    """parts.owl.gz and "1" give parts-1.owl.gz."""
    ending = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
    return path.with_name(f"{path.name.removesuffix(ending)}-{suffix}{ending}")


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file of that name stays as it was unless the new one is complete."""
    write_all([(path, content)])


def write_all(files: Iterable[tuple[Path, bytes]]) -> None:
    """No file is replaced until all the new ones are complete."""
    partials: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in files:
            check_output(path)
            target = path.resolve()
            if target.exists() and not target.is_file():  # A pipe or a device must not be replaced.
                target.write_bytes(content)
                continue
            partials[target] = partial = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
        for path, partial in partials.items():
            partial.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)
