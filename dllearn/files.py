"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import secrets
from collections.abc import Sequence
from pathlib import Path

from reasoning.errors import InputError


def read_text(path: Path) -> str:
    """UTF-8 or UTF-16, else Windows-1252; any line ends."""
    try:
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: this is not a text file. Save it as UTF-8.")


def check_output(path: Path) -> None:
    """Fail before the work, not after it."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(
            f"{path}: cannot be written: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
        )


def check_ending(path: Path, endings: Sequence[str]) -> str:
    """The ending of an output file, which has to be one of these."""
    if path.suffix.lower() not in endings:
        raise InputError(f"{path}: the ending names no format. Use one of {', '.join(endings)}.")
    check_output(path)
    return path.suffix.lower()


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file of that name stays as it was unless the new one is complete."""
    check_output(path)
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
    try:
        if target.exists() and not target.is_file():  # A pipe or a device must not be replaced.
            target.write_bytes(content)
            return
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)
