"""The particles of some events, and which of them make each hard process."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..formats.blocks import Floats, Positions

MOST_PARTICLES = 100_000  # in an event, if a status says which ones count

UNITS = {1e6: "keV", 1e3: "MeV", 1.0: "GeV", 1e-3: "TeV"}  # by how many make a GeV

Mask = NDArray[np.bool_]

INCOMING, OUTGOING, UNMARKED, BETWEEN, OTHER, ABSENT = range(6)  # beams and padding are absent
_LHE_ROLES = {
    -1: INCOMING,
    1: OUTGOING,
    0: UNMARKED,
    2: BETWEEN,
    -2: BETWEEN,
    -9: ABSENT,
    4: ABSENT,
}
_PYTHIA_ROLES = {21: INCOMING, 22: BETWEEN, 23: OUTGOING}  # of either sign


@dataclass(frozen=True)
class Particles:
    """`values` has a row for each particle: its "momenta", and what the file has of "code",
    "status", "mass", "spin", "colour", "anticolour" and "rounding", the error of its momentum.

    The columns that have no meaning yet are in `spare`, with a cell for each particle, or in
    `about`, with a row of cells for each event. `faults` says, by event, why it could not be read.
    """

    counts: Positions
    values: dict[str, Floats]
    spare: dict[str, NDArray[Any]] = field(default_factory=dict)
    about: dict[str, NDArray[Any]] = field(default_factory=dict)
    lines: Positions | None = None
    faults: dict[int, str] = field(default_factory=dict)
    share: float = 0.0  # of the file that is done
    is_table: bool = True  # then a short event is a fault, and beams may be missing
    gev: float = 1.0  # in the file's unit
    writer: str = ""
    header: bytes = b""
    given_roles: NDArray[Any] | None = None  # in place of what the status says

    @cached_property
    def starts(self) -> Positions:
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def event(self) -> Positions:
        """Of each particle."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def count(self, chosen: Mask) -> Positions:
        """How many of these particles each event has."""
        return np.bincount(self.event[chosen], minlength=len(self.counts))

    @cached_property
    def roles(self) -> NDArray[Any]:
        if self.given_roles is not None:
            return self.given_roles
        return np.where(self._is_padding(), ABSENT, self._by_status())

    @cached_property
    def sizes(self) -> Positions:
        """Of the hard processes."""
        return self.count(self.roles <= UNMARKED)

    @cached_property
    def hard(self) -> Positions:
        """The particles of the hard processes, event by event, with the incoming first."""
        rows = np.flatnonzero(self.roles <= UNMARKED)
        order = 2 * self.event[rows] + (self.roles[rows] != INCOMING)
        return rows[np.argsort(order, kind="stable")]

    def legs(self, events: Positions, n: int) -> Positions:
        """The hard processes of these events, which all have n particles."""
        starts = np.cumsum(self.sizes) - self.sizes
        rows: Positions = self.hard[starts[events, None] + np.arange(n)]
        return rows

    def _by_status(self) -> NDArray[Any]:
        """Pythia's codes count in the events that have them, and else those of LHE."""
        if (status := self.values.get("status")) is None:
            return np.full(len(self.event), UNMARKED, np.int8)
        roles = np.full(len(status), OTHER, np.int8)
        for key, role in _LHE_ROLES.items():
            roles[status == key] = role
        hard = [np.abs(status) == key for key in _PYTHIA_ROLES]
        if (by_pythia := self.count(hard[0] | hard[2]) > 0).any():
            pythias = np.select(hard, list(_PYTHIA_ROLES.values()), ABSENT)
            return np.where(by_pythia[self.event], pythias, roles)
        return roles

    def _is_padding(self) -> Mask:
        """Rows of zeros, or of NaN, at the end of an event. An event of NaN is a bad point."""
        p, event = self.values["momenta"], self.event
        empty: Mask = (p[:, 0] == 0) | np.isnan(p[:, 0])
        if empty.any():
            zero = ~p.any(axis=1)
            empty &= zero | np.isnan(p).all(axis=1)
            if not self.is_table:  # these list their particles, unless the row was never written
                empty &= zero & (self.values["status"] == 0)
            last = np.full(len(self.counts), -1)
            np.maximum.at(last, event[~empty], np.flatnonzero(~empty))
            empty &= (np.arange(len(p)) > last[event]) & ((last[event] >= 0) | zero)
        return empty
