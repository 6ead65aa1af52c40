"""The one way from any file's particles to batches of hard processes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.arguments import crossed_rows
from ...shipped.contract import FEWEST_GLUONS, GLUON, LEPTONS, MOST_GLUONS, MOST_LINES, TOP, TOPS
from . import causes, kinematics, resonances
from .batches import Batch, Channels, Group, distinct_rows
from .causes import Scope, Skip
from .flavours import Hints
from .gathering import TELL_APART
from .masses import Masses
from .particles import ABSENT, INCOMING, Mask, Particles
from .settings import Settings

_DECLARED = ("mass", "spin", "rounding", "decayed")
_TAGS = ("colour", "anticolour")
_MOST_DETAILS = 6
_OF_SCOPE = (Skip.MASSIVE, Skip.QUARKS, Skip.COLOURLESS, Skip.TOP, Skip.RESONANCE)


class Selector:
    """Finds each event's hard process.

    `tally` counts skips, and by name the repairs and the skipped events that "--all" would take.
    `details` has the first few codes, parameters or reasons behind a cause.
    """

    def __init__(
        self,
        scope: Scope,
        skip_broken: bool,
        hints: Hints | None = None,
        settings: Settings | None = None,
    ) -> None:
        self.scope, self._skip_broken, self.hints = scope, skip_broken, hints or Hints()
        self.settings = settings or Settings()
        self.events = 0
        self.tally: Counter[Skip | str] = Counter()
        self.details: dict[Skip, list[str]] = defaultdict(list)
        self.masses = Masses(self.hints.all_outgoing, self.tally)
        self._of_all = None if scope == Scope.ALL else Selector(Scope.ALL, True, hints)

    def batches(self, particles: Particles) -> Iterator[Batch]:
        """One batch. If an event is broken, it has those before, and then that error is raised."""
        if self.scope == Scope.ALL:
            particles = resonances.resolved(particles)
        faults, skips = dict(particles.faults), causes.by_particles(particles, self.scope)
        batch = Batch(self.events + 1, skips, particles.lines, [], particles.share)
        incoming = particles.count(particles.roles == INCOMING)
        for i in np.flatnonzero((incoming > 2) & particles.is_table).tolist():
            faults.setdefault(i, f"{batch.place(i)}: {incoming[i]} incoming partons: {TELL_APART}")
        skips[list(faults)] = Skip.BROKEN
        self._name_unknown(particles, skips)
        groups: list[Group] = []
        with np.errstate(all="ignore"):
            for group in self._groups(particles, batch, faults):
                if "code" not in particles.values:
                    group = self._named(group, batch, faults)
                if self._fits(group, batch, faults):
                    groups += self._judged(group, skips, particles)
        skips[list(faults)] = Skip.BROKEN
        self._count_what_all_takes(particles, skips)
        end = len(skips) if self._skip_broken else min(faults, default=len(skips))
        groups = [g.part((g.events < end) & (skips[g.events] == Skip.NO)) for g in groups]
        self.events += end
        self.tally.update(dict(zip(Skip, np.bincount(skips[:end]).tolist(), strict=False)))
        yield replace(batch, skips=skips[:end], groups=[g for g in groups if len(g.events)])
        if end < len(skips):
            raise InputError(faults[end])

    def _count_what_all_takes(self, particles: Particles, skips: NDArray[Any]) -> None:
        if self._of_all and np.isin(skips, _OF_SCOPE).any():
            with suppress(InputError):  # the header's card is of no concern yet
                [batch] = self._of_all.batches(particles)
                self.tally["--all"] += int(((batch.skips == Skip.NO) & (skips != Skip.NO)).sum())

    def _add_details(self, cause: Skip, new: list[str]) -> None:
        self.details[cause] = list(dict.fromkeys(self.details[cause] + new))[:_MOST_DETAILS]

    def _name_unknown(self, particles: Particles, skips: NDArray[Any]) -> None:
        for cause in (Skip.COLOURLESS, Skip.RESONANCE):
            if len(self.details[cause]) < _MOST_DETAILS and (skips == cause).any():
                rows = (skips == cause)[particles.event] & (particles.roles != ABSENT)
                codes = particles.values["code"][rows]
                unknown = dict.fromkeys(codes[causes.is_unknown(codes, self.scope)].tolist())
                self._add_details(cause, [f"{code:.10g}" for code in unknown])

    def _groups(
        self, particles: Particles, batch: Batch, faults: dict[int, str]
    ) -> Iterator[Group]:
        values, sizes, kept = particles.values, particles.sizes, batch.skips == Skip.NO
        for n in np.flatnonzero(np.bincount(sizes[kept])).tolist():
            chosen = np.flatnonzero((sizes == n) & kept)
            own = particles.legs(chosen, n)
            codes = values["code"][own] if "code" in values else np.full(own.shape, GLUON)
            needs_tags = causes.tags_can_tell(particles.writer, n) and (codes != GLUON).any()
            wanted = _DECLARED + _TAGS * bool(needs_tags)
            declared = {key: values[key][own] for key in wanted if key in values}
            group = Group(chosen, values["momenta"].take(own, 0), codes.astype(np.intc), declared)
            bare = np.zeros(len(chosen), bool)
            if n >= 2 and not self.hints.all_outgoing:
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
        n, process = group.n, self.hints.process
        if process and len(process) == n:
            group.codes[:] = process
        elif process:
            for i in group.events.tolist():
                faults[i] = f"{batch.place(i)}: {n} partons, but --process has {len(process)}"
        return group

    def _fits(self, group: Group, batch: Batch, faults: dict[int, str]) -> bool:
        n, has_quarks = group.n, (group.codes != GLUON).any(axis=1)
        if self.scope == Scope.ALL and n >= FEWEST_GLUONS:
            batch.skips[group.events] = Skip.TOO_LARGE if n > MOST_GLUONS else Skip.NO
            return n <= MOST_GLUONS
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
        return FEWEST_GLUONS <= n <= MOST_GLUONS

    def _judged(self, whole: Group, skips: NDArray[Any], particles: Particles) -> Iterator[Group]:
        """Notes the causes that only the hard process shows, and repairs the other events."""
        self.masses.look_at(whole, particles.gev)
        if process := self.hints.process:
            skips[whole.events[causes.is_other_process(whole.codes, process)]] = Skip.OTHER_PROCESS
        for group in self._by_pair(whole.part(skips[whole.events] == Skip.NO), particles.gev):
            if (group.codes != GLUON).any():
                group = self._of_channels(group, skips, particles)
                group = group.part(skips[group.events] == Skip.NO)
            if len(group.events):
                yield self.masses.repaired(group, skips, particles.gev)

    def _by_pair(self, group: Group, gev: float) -> Iterator[Group]:
        if self.scope != Scope.ALL:
            yield group
            return
        is_top, has_leptons = np.abs(group.codes) == TOP, causes.is_lepton(group.codes).any(axis=1)
        plain = ~has_leptons & ~is_top.any(axis=1)
        is_top[plain] = self.masses.heavy_pairs(group.part(plain), gev)
        has_tops = is_top.any(axis=1)
        yield group.part(~has_leptons & ~has_tops)
        yield replace(group.part(has_leptons), pair=LEPTONS)
        yield replace(group, pair=TOPS, declared=group.declared | {"is_top": is_top}).part(has_tops)

    def _of_channels(self, group: Group, skips: NDArray[Any], particles: Particles) -> Group:
        """Notes the causes that flavours and colours show, and gives the group its parameters."""
        is_incoming = (np.arange(group.n) < 2) & (not self.hints.all_outgoing)
        outgoing = group.pdg if self.hints.all_outgoing else crossed_rows(group.pdg)
        found = np.zeros(len(outgoing), np.int8)
        if self.scope == Scope.ALL:
            found[causes.is_too_large(outgoing, group.pair)] = Skip.TOO_LARGE
        if group.pair and (group.pair == LEPTONS or (np.abs(group.codes) == TOP).any()):
            group = replace(group, parameters=self.settings.of(group.pair, particles))
        if group.pair:
            found = np.maximum(found, self._refusals(outgoing, group.parameters))
        found[_is_electroweak(group, outgoing, is_incoming, found)] = Skip.ELECTROWEAK
        skips[group.events] = found
        return group

    def _refusals(self, outgoing: Channels, parameters: dict[str, Any]) -> NDArray[np.int8]:
        channels, which = distinct_rows(np.sort(outgoing, axis=1))
        found = np.zeros(len(channels), np.int8)
        for place, channel in enumerate(channels):
            cause, detail = causes.of_channel(tuple(channel))
            if not cause and detail and not parameters[detail]:
                cause = Skip.NO_COUPLING
            if cause:
                found[place] = cause
                self._add_details(cause, [detail])
        return found[which]


def _is_electroweak(
    group: Group, outgoing: Channels, is_incoming: Mask, found: NDArray[np.int8]
) -> Mask:
    lines = (np.abs(outgoing) <= TOP).sum(axis=1) >= 4
    some = (found != Skip.NO_CHANNEL) if group.pair else lines
    result = np.zeros(len(outgoing), bool)
    if not group.pair:
        result[some] = causes.changes_flavour(outgoing[some])
    if "colour" in group.declared:
        one, other = (group.declared[key][some] for key in _TAGS)
        tags = np.where(is_incoming, other, one), np.where(is_incoming, one, other)
        result[some] |= causes.has_no_qcd_flow(outgoing[some], *tags)
    return result
