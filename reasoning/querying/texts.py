"""Many texts in two arrays, which may be mapped from a file."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reasoning.world.bitsets import Flags, Ints
from reasoning.world.facts import NONE

Arrays = Mapping[str, NDArray[Any]]
#: So many bytes of nothing follow the last text, so that a window of this width fits at every start.
_WINDOW = 256
#: How many texts are encoded or decoded together.
_BLOCK = 1 << 16
#: In bytes: how much is searched at a time.
_SCANNED = 1 << 17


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
        self._windows = np.lib.stride_tricks.sliding_window_view(self._bytes, _WINDOW)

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
                cut = self._windows[starts, :width]
                if sizes.min() < width:
                    cut = cut[np.arange(width, dtype=np.int16) < sizes.astype(np.int16)[:, None]]
                found = cut.tobytes().decode(errors="surrogatepass").split("\n")
                if len(found) == len(numbers) + 1:  # Else one has a line end of its own.
                    return found[:-1]
        return [self[each].decode(errors="surrogatepass") for each in numbers.tolist()]

    def may_hold(self, needle: str, numbers: Ints) -> Flags:
        """False only for texts that do not have it in them. Where the texts lie close, one scan serves them all."""
        first, last = int(numbers.min()), int(numbers.max())
        start, end, wanted = self._places[first], self._places[last + 1], encoded(needle)
        if end - start > 500 * len(numbers) or len(wanted) < 2:
            return np.ones(len(numbers), np.bool_)
        # Two bytes are compared at once, from even places and from odd ones, in blocks that stay in the cache.
        pair, found = np.frombuffer(wanted[:2], np.uint16)[0], [NONE]
        for block in range(start, end, _SCANNED):
            for at in (block, block + 1):
                cut = self._bytes[at : at + (min(_SCANNED, end - block) + 1 & -2)]
                found.append(2 * (cut.view(np.uint16) == pair).nonzero()[0] + at)
        hits = np.concatenate(found)
        for at, byte in enumerate(wanted[2 : _WINDOW // 2], 2):
            hits = hits[self._bytes[hits + at] == byte]
        holds = np.zeros(last + 3, np.bool_)
        holds[self._starts.searchsorted(hits, side="right") - 1] = True
        return holds[numbers]
