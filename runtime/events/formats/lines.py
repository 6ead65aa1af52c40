"""A block of text as arrays of positions, so that no line needs a Python object."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .blocks import Positions

_NEWLINE, _RETURN, _SPACE = b"\n\r "
_USUAL_INDENT = 12


def count_lines(text: bytes) -> int:
    returns = b"\r" in text and text.count(b"\r") - text.count(b"\r\n")
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == _NEWLINE)) + returns


def runs(lengths: Positions) -> NDArray[np.bool_]:
    """False and True in turn, for these lengths."""
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)


class Lines:
    def __init__(self, text: bytes, first: int) -> None:
        self.text, self.first = text, first
        self.bytes = np.frombuffer(text, np.uint8)

    @cached_property
    def ends(self) -> Positions:
        """The last byte of each line's end, and then the end of the text."""
        ends = self.bytes == _NEWLINE
        if b"\r" in self.text:
            ends |= (self.bytes == _RETURN) & ~np.append(ends[1:], False)
        return np.append(np.flatnonzero(ends), len(ends))

    @cached_property
    def _words(self) -> Positions:
        is_text = self.bytes > _SPACE
        is_text[1:] &= ~is_text[:-1]
        return np.append(np.flatnonzero(is_text), len(is_text))

    def number(self, positions: Any) -> Any:
        return self.first + np.searchsorted(self.ends, positions)

    def start_of(self, positions: Positions) -> Positions:
        """Of the lines that hold these."""
        starts: Positions = np.append(0, self.ends + 1)[np.searchsorted(self.ends, positions)]
        return starts

    def skip_blanks(self, positions: Positions) -> Positions:
        """Most lines have a few in front, and then the block's words need not be found."""
        positions, blank = positions.copy(), np.flatnonzero(positions < len(self.bytes))
        for _ in range(_USUAL_INDENT):
            blank = blank[self.at(positions[blank]) <= _SPACE]
            if not len(blank):
                break
            positions[blank] += 1
        blank = blank[(self.at(positions[blank]) <= _SPACE) & (positions[blank] < len(self.bytes))]
        if len(blank):
            positions[blank] = self._words[np.searchsorted(self._words[:-1], positions[blank])]
        return np.minimum(positions, len(self.bytes))

    def count_words(self, starts: Positions, stops: Positions) -> Positions:
        """A word may be glued to the text before a start."""
        if not len(starts):
            return starts
        glued = (self.at(starts) > _SPACE) & (starts < stops)
        counts: Positions = np.searchsorted(self._words, stops) - np.searchsorted(
            self._words, starts + 1
        )
        return np.maximum(counts, 0) + glued

    def at(self, positions: Positions) -> NDArray[np.uint8]:
        """Zero past the end."""
        if not self.text:
            return np.zeros(positions.shape, np.uint8)
        found: NDArray[np.uint8] = self.bytes.take(positions, mode="clip")
        return found * (positions < len(self.bytes))

    def joined(self, starts: Positions, stops: Positions) -> bytes:
        """These stretches as lines. The byte at each stop makes room for the newline."""
        sizes = stops + 1 - starts
        ends = np.cumsum(sizes)
        if not len(ends) or 8 * ends[-1] < len(self.bytes):  # few bytes are quicker by their places
            rows = self.at(np.arange(sizes.sum()) + np.repeat(stops + 1 - ends, sizes))
        else:
            kept = runs(np.diff(np.stack([starts, stops + 1], axis=1).ravel(), prepend=0))
            whole = (
                self.bytes if len(kept) <= len(self.bytes) else np.append(self.bytes, np.uint8(0))
            )
            rows = whole[: len(kept)][kept]
        rows[ends - 1] = _NEWLINE
        return rows.tobytes().replace(b"\r", b" ")
