"""Batches of events whose hard processes are known."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.contract import GLUON, LAST_NEUTRINO, TOP, TOPS
from ..formats.blocks import Floats, Positions

Channels = NDArray[np.intc]


@dataclass(frozen=True)
class Group:
    """The events of a batch that one module computes, with their places in it.

    `declared` has more of the particles' values, such as "spin". With tops it has "is_top", which
    marks a massive bottom pair too, and for each event "mt".
    """

    events: Positions
    momenta: Floats
    codes: Channels
    declared: dict[str, NDArray[Any]]
    pair: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)

    @property
    def n(self) -> int:
        return int(self.codes.shape[1])

    @property
    def pdg(self) -> Channels:
        """The codes that the module takes."""
        if self.pair != TOPS:
            return self.codes
        return np.where(self.declared["is_top"], TOP * np.sign(self.codes), self.codes)

    def part(self, kept: Any) -> "Group":
        """By a mask or a slice."""
        if isinstance(kept, np.ndarray) and kept.all():
            return self
        return replace(
            self,
            events=self.events[kept],
            momenta=self.momenta[kept],
            codes=self.codes[kept],
            declared={key: values[kept] for key, values in self.declared.items()},
        )


@dataclass(frozen=True)
class Batch:
    first: int  # the number of its first event, counted from 1 in the file
    skips: NDArray[Any]
    lines: Positions | None
    groups: list[Group]
    share: float

    def place(self, event: int) -> str:
        line = "" if self.lines is None else f" (line {self.lines[event]})"
        return f"event {self.first + event}{line}"


def distinct_rows(rows: Channels) -> tuple[list[list[int]], Positions]:
    """For up to twelve codes of legs in a row; and the place of each row among those."""
    digits = rows.astype(np.int64) + LAST_NEUTRINO
    keys = digits @ (GLUON + LAST_NEUTRINO + 1) ** np.arange(rows.shape[1])
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first].tolist(), inverse
