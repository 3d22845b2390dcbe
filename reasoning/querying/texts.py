"""Many texts in two arrays, which may be mapped from a file."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.world.bitsets import Flags, Ints

Arrays = Mapping[str, NDArray[Any]]
#: So many bytes of nothing follow the last text, so that a window of this width fits at every start.
_WINDOW = 256
#: How many texts are encoded or decoded together.
_BLOCK = 1 << 16
#: How many are searched together, which then stay in the processor's cache.
_SEARCHED = 1 << 13


def encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def packed(name: str, texts: Sequence[str]) -> dict[str, NDArray[Any]]:
    """The arrays of `Texts`: all the bytes, with a line end after each text, and where each text starts."""
    blob, starts = bytearray(), np.zeros(len(texts) + 1, np.int64)
    for at in range(0, len(texts), _BLOCK):
        block = texts[at : at + _BLOCK]
        joined = "\n".join(block) + "\n"
        starts[at + 1 : at + 1 + len(block)] = list(map(len, block if joined.isascii() else map(encoded, block)))
        blob += encoded(joined)
    starts[1:] += 1
    blob += bytes(_WINDOW)
    return {f"{name}.bytes": np.frombuffer(blob, np.uint8), f"{name}.starts": starts.cumsum()}


class Texts:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._bytes, self._starts = arrays[f"{name}.bytes"], arrays[f"{name}.starts"]
        self._view, self._places = self._bytes.data, self._starts.data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, number: int) -> bytes:
        return self._view[self._places[number] : self._places[number + 1] - 1].tobytes()

    def place(self, text: str) -> int:
        """Among sorted texts: of the first that does not come before it."""
        return bisect_left(self, encoded(text))

    def all(self) -> list[str]:
        return self.pick(np.arange(len(self)))

    def pick(self, numbers: Ints) -> list[str]:
        if len(numbers) > _BLOCK:
            return [text for at in range(0, len(numbers), _BLOCK) for text in self.pick(numbers[at : at + _BLOCK])]
        if len(numbers) > 24:
            starts = self._starts[numbers]
            sizes = self._starts[numbers + 1] - starts
            if (width := int(sizes.max())) <= _WINDOW:
                cut = self._beginnings(starts, width).reshape(-1, width)
                if sizes.min() < width:
                    cut = cut[np.arange(width, dtype=np.int16) < sizes.astype(np.int16)[:, None]]
                found = cut.tobytes().decode(errors="surrogatepass").split("\n")
                if len(found) == len(numbers) + 1:  # Else one has a line end of its own.
                    return found[:-1]
        return [self[each].decode(errors="surrogatepass") for each in numbers.tolist()]

    def may_hold(self, needle: str, numbers: Ints) -> Flags:
        """False only for texts that do not have it in them. Only short ones are looked into, many at a time."""
        found, wanted = np.ones(len(numbers), np.bool_), encoded(needle)
        for at in range(0, len(numbers), _SEARCHED) if len(wanted) > 1 else ():
            starts = self._starts[some := numbers[at : at + _SEARCHED]]
            sizes = self._starts[some + 1] - starts
            width = 32 if np.count_nonzero(sizes > 32) * 16 < len(some) else 128
            np.greater(sizes, width, out=found[at : at + _SEARCHED])
            found[at + _places_of(wanted, self._beginnings(starts, width)) // width] = True
        return found

    def _beginnings(self, starts: Ints, width: int) -> NDArray[np.uint8]:
        """So many bytes from each start, one after the other."""
        windows: NDArray[np.void] = np.ndarray(len(self._bytes) - width, f"V{width}", self._view, strides=(1,))
        return windows[starts].view(np.uint8)


def _places_of(needle: bytes, haystack: NDArray[np.uint8]) -> Ints:
    """The first two bytes are compared at once: from the even places, and from the odd ones."""
    pair = needle[0] | needle[1] << 8
    even, odd = ((each.view("<u2") == pair).nonzero()[0] for each in (haystack, haystack[1:-1]))
    hits = np.concatenate([2 * even, 2 * odd + 1])
    for at, byte in enumerate(needle[2:], 2):
        hits = hits[haystack.take(hits + at, mode="clip") == byte]
    return hits
