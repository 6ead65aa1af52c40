"""The tags between the events of an LHE file, found for a whole block of text at once."""

import re
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .blocks import Positions
from .lines import Lines

_COMMENT = re.compile(rb"(?m)(?:^|(?<=\r))[ \t]*#[^\r\n]*|(<!--(?s:.*?)(-->|\Z))")
_BLANKS = bytes(byte if byte in b"\r\n" else 32 for byte in range(256))
_OPENING, _CLOSING, _HASH, _BANG, _SPACE = b"<>#! "


class Tag(IntEnum):
    OTHER = 0
    OPEN = 1
    CLOSE = 2
    END = 3
    RESTART = 4
    NAMED_WEIGHTS_END = 5
    WEIGHTS_END = 6


_NAMES = {
    b"event": Tag.OPEN,
    b"/event": Tag.CLOSE,
    b"/leshouchesevents": Tag.END,
    b"/leshouchesevent": Tag.END,  # as MadGraph's splitting tool writes it
    b"init": Tag.RESTART,
    b"leshouchesevents": Tag.RESTART,
    b"/rwgt": Tag.NAMED_WEIGHTS_END,
    b"/weights": Tag.WEIGHTS_END,
}


class Tags:
    """`lines` is the `original` text with its XML comments blanked. `open_comment` is where one
    begins that has not ended. `frame` has the places of the tags that frame events and the file."""

    def __init__(self, lines: Lines, is_last: bool) -> None:
        self.original = lines
        self.open_comment: int | None = None
        self.starts: Positions = np.flatnonzero(lines.bytes == _OPENING)
        if (lines.at(self.starts + 1) == _BANG).any():
            lines = Lines(_COMMENT.sub(self._blank, lines.text), lines.first)
            self.starts = np.flatnonzero(lines.bytes == _OPENING)
        self.lines = lines
        closings = np.append(np.flatnonzero(lines.bytes == _CLOSING), len(lines.text))
        self.stops: Positions = closings[np.searchsorted(closings, self.starts)] + 1
        self.kinds = self._kinds()
        self.frame = self._frame(is_last)

    def _blank(self, found: re.Match[bytes]) -> bytes:
        if found[1] and not found[2]:
            self.open_comment = found.start()
        return found[0].translate(_BLANKS) if found[1] else found[0]

    def _kinds(self) -> NDArray[Any]:
        kinds = np.zeros(len(self.starts), np.int8)
        following = np.append(self.starts[1:], len(self.lines.text))
        whole = np.flatnonzero(self.stops <= following)
        # Most tags are of no interest, and their first two letters show that.
        first, second = (self.lines.at(self.starts[whole] + i) | _SPACE for i in (1, 2))
        for name, kind in _NAMES.items():
            likely = whole[(first == name[0]) & (second == name[1])]
            letters = (
                self.lines.at(self.starts[likely, None] + np.arange(1, len(name) + 1)) | _SPACE
            )
            fitting = likely[letters.view(f"S{len(name)}")[:, 0] == name]
            after = self.lines.at(self.starts[fitting] + len(name) + 1)
            kinds[fitting[(after <= _SPACE) | (after == _CLOSING)]] = kind
        return kinds

    def is_commented(self, tags: Positions) -> NDArray[np.bool_]:
        lines = self.lines
        found: NDArray[np.bool_] = (
            lines.at(lines.skip_blanks(lines.start_of(self.starts[tags]))) == _HASH
        )
        return found

    def _frame(self, is_last: bool) -> Positions:
        """On a line that begins with #, only a closing tag counts, and only if no other follows."""
        tags = np.flatnonzero((self.kinds >= Tag.OPEN) & (self.kinds <= Tag.RESTART))
        kinds = self.kinds[tags]
        sure = ~self.is_commented(tags) | (kinds == Tag.END)
        around = np.concatenate([[Tag.CLOSE], kinds[sure], [Tag.END if is_last else Tag.CLOSE]])
        passed = np.cumsum(sure)
        closes = (
            (kinds == Tag.CLOSE) & (around[passed] == Tag.OPEN) & (around[passed + 1] != Tag.CLOSE)
        )
        closes[1:] &= sure[:-1]
        frame: Positions = tags[sure | closes]
        return frame
