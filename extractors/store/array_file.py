"""Named arrays in one file, which is written whole or not at all, and mapped into memory to be read.

The file has a mark, a CRC-32 of all that follows, the length of a JSON header, the header, and the arrays.
"""

import json
import mmap
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from reasoning.querying.texts import Arrays

_MARK, _START = b"dllearn\n", struct.Struct("<8sII")
_ALIGNMENT = 64
#: In bytes. A larger file is checked only when the file system says that it has been touched since its last check.
ALWAYS_CHECKED = 16 << 20


def write_arrays(path: Path, version: int, arrays: Arrays) -> None:
    """The caller holds a lock, so the partial file needs no name of its own."""
    listed, at = {}, 0
    for name, array in arrays.items():
        listed[name] = array.dtype.str, len(array), at
        at += array.nbytes + -array.nbytes % _ALIGNMENT
    header = json.dumps({"version": version, "arrays": listed}).encode()
    header += b" " * (-(_START.size + len(header)) % _ALIGNMENT)

    def pieces() -> Iterator[Any]:
        yield header
        for array in arrays.values():
            yield np.ascontiguousarray(array).view(np.uint8).data
            yield bytes(-array.nbytes % _ALIGNMENT)

    partial, digest = path.with_suffix(".partial"), 0
    try:
        with partial.open("wb") as file:
            file.seek(_START.size)
            for piece in pieces():
                digest = zlib.crc32(piece, digest)
                file.write(piece)
            file.seek(0)
            file.write(_START.pack(_MARK, digest, len(header)))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    _note_check(path, path.stat())


def mapped_arrays(path: Path, version: int) -> Arrays | None:
    """None if the file is missing, damaged, or of another version."""
    try:
        with path.open("rb") as file:
            mark, digest, length = _START.unpack(file.read(_START.size))
            if mark != _MARK or not _is_whole(path, file, digest):
                return None
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        header = json.loads(memory[_START.size : (first := _START.size + length)])
        if header["version"] != version:
            return None
        return {name: np.frombuffer(memory, kind, n, first + at) for name, (kind, n, at) in header["arrays"].items()}
    except (OSError, ValueError, struct.error):
        return None


def _is_whole(path: Path, file: BinaryIO, digest: int) -> bool:
    status, found = os.fstat(file.fileno()), 0
    with suppress(OSError):
        if status.st_size > ALWAYS_CHECKED and path.with_suffix(".checked").read_bytes() == _stamp(status):
            return True
    while block := file.read(1 << 20):
        found = zlib.crc32(block, found)
    if found == digest:
        _note_check(path, status)
    return found == digest


def _stamp(status: os.stat_result) -> bytes:
    return f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}\n".encode()


def _note_check(path: Path, status: os.stat_result) -> None:
    if status.st_size > ALWAYS_CHECKED:
        with suppress(OSError):
            path.with_suffix(".checked").write_bytes(_stamp(status))
