"""The one way from any file's particles to batches of hard processes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.contract import FEWEST_GLUONS, FLAVOURS, GLUON, MOST_GLUONS, MOST_LINES, TOP
from ..formats.lines import Positions
from . import kinematics
from .particles import TELL_APART, Floats, Particles

_INCOMING, _OUTGOING, _UNMARKED, _BETWEEN, _OTHER, _BEAM = range(6)
_LHE_ROLES = {
    -1: _INCOMING,
    1: _OUTGOING,
    0: _UNMARKED,
    2: _BETWEEN,
    -2: _BETWEEN,
    -9: _BEAM,
    4: _BEAM,
}
_PYTHIA_ROLES = {21: _INCOMING, 22: _BETWEEN, 23: _OUTGOING}  # of either sign


class Skip(IntEnum):
    """Why an event is not evaluated. The later cause wins."""

    NO = 0
    QUARKS = 1
    SHAPE = 2
    COLOURLESS = 3
    TOP = 4
    RESONANCE = 5
    BROKEN = 6


@dataclass(frozen=True)
class Group:
    """The events of a batch that have n partons, with their places in it."""

    events: Positions
    momenta: Floats
    codes: NDArray[np.intc]
    spins: Floats | None

    def part(self, kept: Any) -> "Group":
        """By a mask or a slice."""
        if isinstance(kept, np.ndarray) and kept.all():
            return self
        spins = None if self.spins is None else self.spins[kept]
        return Group(self.events[kept], self.momenta[kept], self.codes[kept], spins)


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


def _roles(status: Floats | None, event: Positions, events: int) -> NDArray[Any]:
    """Pythia's codes for the hard process count in the events that have them, else those of LHE."""
    if status is None:
        return np.full(len(event), _UNMARKED)
    roles = np.select([status == key for key in _LHE_ROLES], list(_LHE_ROLES.values()), _OTHER)
    hard = [np.abs(status) == key for key in _PYTHIA_ROLES]
    by_pythia = np.bincount(event[hard[0] | hard[2]], minlength=events) > 0
    return np.where(by_pythia[event], np.select(hard, list(_PYTHIA_ROLES.values()), _BEAM), roles)


def _is_padding(particles: Particles, event: Positions) -> NDArray[np.bool_]:
    """Rows of zeros, or of NaN, at the end of an event."""
    p = particles.values["momenta"]
    empty: NDArray[np.bool_] = ((p[:, 0] == 0) | np.isnan(p[:, 0])) & particles.is_table
    if empty.any():
        empty &= ~p.any(axis=1) | np.isnan(p).all(axis=1)
        last = np.full(len(particles.counts), -1)
        np.maximum.at(last, event[~empty], np.flatnonzero(~empty))
        empty &= (np.arange(len(p)) > last[event]) & (last[event] >= 0)
    return empty


class Selector:
    """Finds each event's hard process. `tally` counts skips, and repairs by name."""

    def __init__(self, quarks: bool, skip_broken: bool, all_outgoing: bool = False) -> None:
        self._quarks, self._skip_broken, self._all_outgoing = quarks, skip_broken, all_outgoing
        self.events = 0
        self.tally: Counter[Skip | str] = Counter()

    def batches(self, particles: Particles) -> Iterator[Batch]:
        """One batch. If an event is broken, it has those before, and then that error is raised."""
        faults = dict(particles.faults)
        batch = Batch(
            self.events + 1,
            np.zeros(len(particles.counts), np.int8),
            particles.lines,
            [],
            particles.share,
        )
        batch.skips[list(faults)] = Skip.BROKEN
        self._select(particles, batch, faults)
        batch.skips[list(faults)] = Skip.BROKEN
        end = min(faults, default=len(batch.skips)) if not self._skip_broken else len(batch.skips)
        groups = [
            g.part((g.events < end) & (batch.skips[g.events] == Skip.NO)) for g in batch.groups
        ]
        self.events += end
        self.tally.update(dict(zip(Skip, np.bincount(batch.skips[:end]).tolist(), strict=False)))
        yield Batch(
            batch.first,
            batch.skips[:end],
            batch.lines,
            [g for g in groups if len(g.events)],
            batch.share,
        )
        if end < len(batch.skips):
            raise InputError(faults[end])

    def _select(self, particles: Particles, batch: Batch, faults: dict[int, str]) -> None:
        values, events, skips = particles.values, len(particles.counts), batch.skips
        event = np.repeat(np.arange(events), particles.counts)
        roles = np.where(
            _is_padding(particles, event), _BEAM, _roles(values.get("status"), event, events)
        )
        code = values.get("code", np.full(len(event), GLUON))
        size, hard = np.abs(code), roles <= _UNMARKED
        is_quark = (size >= 1) & (size <= FLAVOURS) & (size == np.floor(size))
        foreign = ~(is_quark | (code == GLUON)) & (roles != _BEAM)
        for cause, rows in (
            (Skip.QUARKS, is_quark & hard & (not self._quarks)),
            (Skip.COLOURLESS, foreign),
            (Skip.TOP, foreign & (size == TOP)),
            (Skip.RESONANCE, foreign & (roles == _BETWEEN) & (size != TOP)),
        ):
            skips[event[rows]] = np.maximum(skips[event[rows]], cause)

        incoming = np.bincount(event[roles == _INCOMING], minlength=events)
        sizes = np.bincount(event[hard], minlength=events)
        shapeless = (incoming != 2) & ((incoming > 0) | (not particles.is_table))
        if not particles.is_table:
            shapeless |= sizes < FEWEST_GLUONS
        for i in np.flatnonzero((incoming > 2) & particles.is_table).tolist():
            faults.setdefault(i, f"{batch.place(i)}: {incoming[i]} incoming partons: {TELL_APART}")
        skips[shapeless] = np.maximum(skips[shapeless], Skip.SHAPE)

        rows = np.flatnonzero(hard)
        rows = rows[np.argsort(2 * event[rows] + (roles[rows] != _INCOMING), kind="stable")]
        starts = np.cumsum(sizes) - sizes
        for n in np.flatnonzero(np.bincount(sizes[skips == Skip.NO])).tolist():
            chosen = np.flatnonzero((sizes == n) & (skips == Skip.NO))
            own = rows[starts[chosen, None] + np.arange(n)]
            spins = values["spin"][own] if "spin" in values else None
            group = Group(
                chosen, values["momenta"].take(own, axis=0), code[own].astype(np.intc), spins
            )
            masses = values["mass"][own] if "mass" in values else np.zeros(own.shape)
            unmarked = (incoming[chosen] == 0) & (n >= 2) & (not self._all_outgoing)
            bare = unmarked & kinematics.lacks_beams(group.momenta) if unmarked.any() else unmarked
            for part, its_masses in (
                (group.part(~bare), masses[~bare]),
                (
                    self._with_beams(group.part(bare), batch, faults),
                    np.pad(masses[bare], ((0, 0), (2, 0))),
                ),
            ):
                if len(part.events) and self._fits(part, batch, faults):
                    self._make_massless(part, its_masses, particles.gev)
                    batch.groups.append(part)

    def _with_beams(self, group: Group, batch: Batch, faults: dict[int, str]) -> Group:
        self.tally["beams"] += len(group.events)
        for i in group.events[(group.codes != GLUON).any(axis=1)].tolist():
            faults[i] = (
                f"{batch.place(i)}: with outgoing quarks, the incoming partons must be listed"
            )
        momenta = np.concatenate([kinematics.beams_for(group.momenta), group.momenta], axis=1)
        codes = np.pad(group.codes, ((0, 0), (2, 0)), constant_values=GLUON)
        return Group(group.events, momenta, codes, None)

    def _fits(self, group: Group, batch: Batch, faults: dict[int, str]) -> bool:
        n, has_quarks = group.codes.shape[1], (group.codes != GLUON).any(axis=1)
        limits = np.where(has_quarks, max(MOST_LINES), MOST_GLUONS)
        for place in np.flatnonzero((n < FEWEST_GLUONS) | (n > limits)).tolist():
            count, event = (
                f"{n} {'partons' if has_quarks[place] else 'gluons'}",
                int(group.events[place]),
            )
            cause = (
                f"only {count}: is it cut short?"
                if n < FEWEST_GLUONS
                else f"{count}; the limit is {limits[place]}"
            )
            faults[event] = f"{batch.place(event)}: {cause}"
        return bool(FEWEST_GLUONS <= n <= MOST_GLUONS)

    def _make_massless(self, group: Group, masses: Floats, gev: float) -> None:
        if masses.any():
            changed = kinematics.has_shower_masses(group.momenta, masses, gev)
            group.momenta[changed] = kinematics.made_massless(group.momenta[changed])
            self.tally["massless"] += int(changed.sum())
