"""The one way from any file's particles to batches of hard processes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.contract import FEWEST_GLUONS, GLUON, MOST_GLUONS, MOST_LINES
from ..formats.blocks import Floats, Positions
from . import causes, kinematics
from .causes import Skip
from .flavours import Hints
from .gathering import TELL_APART
from .particles import ABSENT, INCOMING, Particles

_DECLARED = ("mass", "spin", "rounding")
_TAGS = ("colour", "anticolour")
_MOST_CODES_NAMED = 6


@dataclass(frozen=True)
class Group:
    """The events of a batch that have n partons, with their places in it."""

    events: Positions
    momenta: Floats
    codes: NDArray[np.intc]
    declared: dict[str, Floats]  # more of the particles' values, such as "spin"

    def part(self, kept: Any) -> "Group":
        """By a mask or a slice."""
        if isinstance(kept, np.ndarray) and kept.all():
            return self
        declared = {key: values[kept] for key, values in self.declared.items()}
        return Group(self.events[kept], self.momenta[kept], self.codes[kept], declared)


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


class Selector:
    """Finds each event's hard process. `tally` counts skips, and repairs by name.

    `unknown` has the first few codes that made an event count as colourless.
    """

    def __init__(self, quarks: bool, skip_broken: bool, hints: Hints | None = None) -> None:
        self._quarks, self._skip_broken, self._hints = quarks, skip_broken, hints or Hints()
        self.events = 0
        self.tally: Counter[Skip | str] = Counter()
        self.unknown: list[float] = []
        self._has_shower_masses = False

    def batches(self, particles: Particles) -> Iterator[Batch]:
        """One batch. If an event is broken, it has those before, and then that error is raised."""
        faults, skips = dict(particles.faults), causes.by_particles(particles, self._quarks)
        batch = Batch(self.events + 1, skips, particles.lines, [], particles.share)
        incoming = particles.count(particles.roles == INCOMING)
        for i in np.flatnonzero((incoming > 2) & particles.is_table).tolist():
            faults.setdefault(i, f"{batch.place(i)}: {incoming[i]} incoming partons: {TELL_APART}")
        skips[list(faults)] = Skip.BROKEN
        self._name_unknown(particles, skips)
        groups = []
        for group in self._groups(particles, batch, faults):
            if "code" not in particles.values:
                group = self._named(group, batch, faults)
            if self._fits(group, batch, faults):
                groups.append(self._judged(group, skips, particles.gev))
        skips[list(faults)] = Skip.BROKEN
        end = len(skips) if self._skip_broken else min(faults, default=len(skips))
        groups = [g.part((g.events < end) & (skips[g.events] == Skip.NO)) for g in groups]
        self.events += end
        self.tally.update(dict(zip(Skip, np.bincount(skips[:end]).tolist(), strict=False)))
        yield replace(batch, skips=skips[:end], groups=[g for g in groups if len(g.events)])
        if end < len(skips):
            raise InputError(faults[end])

    def _name_unknown(self, particles: Particles, skips: NDArray[Any]) -> None:
        if len(self.unknown) < _MOST_CODES_NAMED and (skips == Skip.COLOURLESS).any():
            rows = (skips == Skip.COLOURLESS)[particles.event] & (particles.roles != ABSENT)
            codes = particles.values["code"][rows]
            found = dict.fromkeys(self.unknown + codes[~causes.is_parton(codes)].tolist())
            self.unknown = list(found)[:_MOST_CODES_NAMED]

    def _groups(
        self, particles: Particles, batch: Batch, faults: dict[int, str]
    ) -> Iterator[Group]:
        values, sizes, kept = particles.values, particles.sizes, batch.skips == Skip.NO
        starts = np.cumsum(sizes) - sizes
        for n in np.flatnonzero(np.bincount(sizes[kept])).tolist():
            chosen = np.flatnonzero((sizes == n) & kept)
            own = particles.hard[starts[chosen, None] + np.arange(n)]
            codes = values["code"][own] if "code" in values else np.full(own.shape, GLUON)
            needs_tags = causes.tags_can_tell(particles.writer, n) and (codes != GLUON).any()
            wanted = _DECLARED + _TAGS * bool(needs_tags)
            declared = {key: values[key][own] for key in wanted if key in values}
            group = Group(chosen, values["momenta"].take(own, 0), codes.astype(np.intc), declared)
            bare = np.zeros(len(chosen), bool)
            if n >= 2 and not self._hints.all_outgoing:
                bare = particles.roles[own[:, 0]] != INCOMING
            if bare.any():
                bare &= kinematics.lacks_beams(group.momenta, declared.get("rounding"))
            if not bare.all():
                yield group.part(~bare)
            if bare.any():
                yield self._with_beams(group.part(bare), batch, faults)

    def _with_beams(self, group: Group, batch: Batch, faults: dict[int, str]) -> Group:
        self.tally["beams"] += len(group.events)
        for i in group.events[(group.codes != GLUON).any(axis=1)].tolist():
            faults[i] = (
                f"{batch.place(i)}: with outgoing quarks, the incoming partons must be listed"
            )
        momenta = np.concatenate([kinematics.beams_for(group.momenta), group.momenta], axis=1)
        codes = np.pad(group.codes, ((0, 0), (2, 0)), constant_values=GLUON)
        declared = {key: np.pad(each, ((0, 0), (2, 0))) for key, each in group.declared.items()}
        return Group(group.events, momenta, codes, declared)

    def _named(self, group: Group, batch: Batch, faults: dict[int, str]) -> Group:
        """A file without flavours has those of --process."""
        n, process = group.codes.shape[1], self._hints.process
        if process and len(process) == n:
            group.codes[:] = process
        elif process:
            for i in group.events.tolist():
                faults[i] = f"{batch.place(i)}: {n} partons, but --process has {len(process)}"
        return group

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

    def _judged(self, group: Group, skips: NDArray[Any], gev: float) -> Group:
        """Notes the causes that only the hard process shows, and repairs the other events."""
        if (group.codes != GLUON).any():
            skips[group.events[self._is_electroweak(group)]] = Skip.ELECTROWEAK
        if process := self._hints.process:
            skips[group.events[causes.is_other_process(group.codes, process)]] = Skip.OTHER_PROCESS
        group = group.part(skips[group.events] == Skip.NO)
        masses = np.abs(group.declared.get("mass", np.zeros((len(group.events), 1))))
        if "rounding" in group.declared or masses.max(initial=0) >= kinematics.LIGHTEST * gev:
            self._repair(group, np.broadcast_to(masses, group.codes.shape), skips, gev)
        return group

    def _is_incoming(self, group: Group) -> NDArray[np.bool_]:
        return (np.arange(group.codes.shape[1]) < 2) & (not self._hints.all_outgoing)

    def _is_electroweak(self, group: Group) -> NDArray[np.bool_]:
        is_incoming, quark = self._is_incoming(group), group.codes != GLUON
        outgoing = np.where(is_incoming & quark, -group.codes, group.codes)
        found, lines = np.zeros(len(outgoing), bool), quark.sum(axis=1) >= 4
        found[lines] = causes.changes_flavour(outgoing[lines])
        if "colour" in group.declared:
            one, other = (group.declared[key][lines] for key in _TAGS)
            tags = np.where(is_incoming, other, one), np.where(is_incoming, one, other)
            found[lines] |= causes.has_no_qcd_flow(outgoing[lines], *tags)
        return found

    def _repair(self, group: Group, masses: Floats, skips: NDArray[Any], gev: float) -> None:
        """Only events that are sound with their masses and digits. Others are bad points."""
        signs = np.where((np.arange(masses.shape[1]) < 2) & self._hints.all_outgoing, -1, 1)[
            :, None
        ]
        p, heaviest = group.momenta * signs, masses.max(axis=1) / gev
        has_masses = heaviest >= kinematics.LIGHTEST
        defect = kinematics.defect(p, masses * has_masses[:, None])
        sound = defect <= kinematics.slack_of(p, group.declared.get("rounding"))
        self._has_shower_masses |= causes.shows_shower_masses(group.codes, masses, gev)
        own = sound & has_masses
        massive = own.copy()
        massive[own] = causes.is_massive(
            p[own], group.codes[own], masses[own], gev, self._has_shower_masses
        )
        skips[group.events[massive]] = Skip.MASSIVE
        for repair, changed in (
            ("massless", own & ~massive & (heaviest <= kinematics.HEAVIEST)),
            ("rounded", sound & ~has_masses & (defect > kinematics.slack_of(p))),
        ):
            group.momenta[changed] = kinematics.made_massless(p[changed]) * signs
            self.tally[repair] += int(changed.sum())
