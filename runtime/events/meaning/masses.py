"""Brings events to the masses that the modules have: none, but one for both of a heavy pair."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.contract import LEPTONS, PARAMETERS, TOP, TOPS
from ..formats.blocks import Floats
from . import causes, kinematics
from .batches import Group
from .causes import BOTTOM, CHARM, Skip
from .kinematics import HEAVIEST, LIGHTEST, mass_of, off_shell, pair_in
from .particles import Mask

_NOISE = 5e-7  # of single precision, or of seven digits


def _declared(group: Group) -> Floats:
    masses: Floats = np.abs(group.declared.get("mass", np.zeros(group.codes.shape)))
    return masses


def _slack(group: Group) -> Floats:
    return kinematics.slack_of(group.momenta, group.declared.get("rounding"))


def _own_mass(group: Group, legs: Mask) -> tuple[Floats, Mask]:
    """The mass that this pair of each event has in common, and whether both are on its shell."""
    pair, (one, other) = pair_in(group.momenta, legs), _declared(group)[legs].reshape(-1, 2).T
    mass = np.where((one == other) & (one > 0), one, kinematics.common_mass(pair))
    return mass, off_shell(pair, mass[:, None]).max(axis=1) <= _slack(group)


def _shows_mass(group: Group, legs: Mask, gev: float) -> Mask:
    """A fast pair passes for massless, unless both have about one mass, and by more than noise."""
    pair = pair_in(group.momenta, legs)
    masses, distance = mass_of(pair), off_shell(pair, 0.0)
    rounding = group.declared.get("rounding", np.zeros(legs.shape))[legs].reshape(-1, 2)
    is_clear = (distance > 4 * rounding + _NOISE * pair[..., 0]) & (masses > gev)
    agree = is_clear.all(axis=1) & (masses.min(axis=1) > 0.8 * masses.max(axis=1))
    found: Mask = agree | (distance.max(axis=1) > _slack(group))
    return found


class Masses:
    """Only events that are sound with their masses and digits are changed. Others are bad points.

    `tally` counts the changes by name. `own` has the range of the masses that were taken from the
    events, by flavour.
    """

    def __init__(self, all_outgoing: bool, tally: Counter[Any]) -> None:
        self._all_outgoing, self._tally = all_outgoing, tally
        self._has_shower_masses = False
        self.own: dict[int, tuple[float, float]] = {}

    def look_at(self, group: Group, gev: float) -> None:
        if "mass" in group.declared and not self._has_shower_masses:
            self._has_shower_masses = causes.shows_shower_masses(group.codes, _declared(group), gev)

    def heavy_pairs(self, group: Group, gev: float) -> Mask:
        """Marks the only two bottom quarks of an event, or else charm quarks, if they are massive.

        A mass that may be a shower's counts only where it is too large to be taken off.
        """
        found = np.zeros(group.codes.shape, bool)
        for flavour in (BOTTOM, CHARM):
            legs = np.abs(group.codes) == flavour
            some = (legs.sum(axis=1) == 2) & ((group.codes * legs).sum(axis=1) == 0)
            some &= ~found.any(axis=1) & (self._all_outgoing | ~legs[:, :2].any(axis=1))
            part, legs = group.part(some), legs[some]
            mass, is_heavy = _own_mass(part, legs)
            is_heavy &= mass >= LIGHTEST * gev
            is_declared = (_declared(part) >= LIGHTEST * gev)[legs].reshape(-1, 2).all(axis=1)
            is_heavy &= is_declared | _shows_mass(part, legs, gev)
            if self._has_shower_masses or flavour == CHARM:
                is_heavy &= self._is_massive(part, legs * mass[:, None], gev)
            found[some] = legs & is_heavy[:, None]
        return found

    def _is_massive(self, group: Group, masses: Floats, gev: float) -> Mask:
        return causes.is_massive(group.momenta, group.codes, masses, gev, self._has_shower_masses)

    def repaired(self, group: Group, skips: NDArray[Any], gev: float) -> Group:
        """Changes the momenta in place, and notes in `skips` the events that are too massive."""
        if group.pair != TOPS:
            self._take_off(group, skips, gev)
            return group
        is_top, p = group.declared["is_top"], group.momenta
        own, share_it = _own_mass(group, is_top)
        is_stable = ~group.declared.get("decayed", 0 * is_top).any(axis=1)
        flavours = np.abs(group.codes[is_top][::2])
        is_stated = (flavours == TOP) & ("mt" in group.parameters)
        mt = np.where(own >= LIGHTEST * gev, own, PARAMETERS[TOPS]["mt"] * gev)
        mt = np.where(is_stated, group.parameters.get("mt", 0.0), mt)
        fits = off_shell(pair_in(p, is_top), mt[:, None]).max(axis=1) <= _slack(group)
        # Stable tops of one mass that is not mt are no Breit-Wigner's: they are a bad point.
        movable = fits | ((own >= LIGHTEST * gev) & ~(is_stable & share_it))
        sound, changed = self._take_off(group, skips, gev, movable)
        moved = sound & (skips[group.events] == Skip.NO) & (changed | ~fits | ~is_stable)
        p[moved] = kinematics.with_pair_on_shell(p[moved], is_top[moved], mt[moved])
        self._tally["decayed"] += int((moved & ~is_stable).sum())
        self._tally["off shell"] += int((moved & is_stable & ~fits).sum())
        taken = ~is_stated & (moved | fits) & (skips[group.events] == Skip.NO)
        for flavour in np.unique(flavours[taken]).tolist():
            seen = np.append(mt[taken & (flavours == flavour)], self.own.get(flavour, ()))
            self.own[flavour] = seen.min(), seen.max()
        return replace(group, declared=group.declared | {"mt": mt})

    def _take_off(
        self, group: Group, skips: NDArray[Any], gev: float, allowed: Mask | bool = True
    ) -> tuple[Mask, Mask]:
        """Whether each event is sound, and whether it was changed."""
        declared = _declared(group)
        is_top = group.declared.get("is_top", np.zeros(declared.shape, bool))
        if not (is_top.any() or "rounding" in group.declared or declared.max() >= LIGHTEST * gev):
            return (np.zeros(len(declared), bool),) * 2
        signs = np.where((np.arange(group.n) < 2) & self._all_outgoing, -1, 1)[:, None]
        p, masses = group.momenta * signs, declared * ~is_top
        heaviest, slack = masses.max(axis=1) / gev, _slack(group)
        has_masses = heaviest >= LIGHTEST
        shells = masses * has_masses[:, None]
        shells[is_top] = np.where(declared[is_top] > 0, declared[is_top], mass_of(p[is_top]))
        defect = kinematics.defect(p, shells)
        if is_top.any():  # which must not stay massless
            defect = np.maximum(defect, (off_shell(p, shells) * is_top).max(axis=1))
        sound = (defect <= slack) & allowed
        own = sound & has_masses
        massive = own.copy()
        massive[own] = self._is_massive(group.part(own), masses[own], gev)
        skips[group.events[massive]] = Skip.MASSIVE
        massless = own & ~massive & (heaviest <= HEAVIEST)
        rounded = sound & ~has_masses & (defect > kinematics.slack_of(p))
        if "rounding" in group.declared:
            rounded |= sound & ~has_masses & is_top.any(axis=1)
        self._tally.update(massless=int(massless.sum()), rounded=int(rounded.sum()))
        changed = massless | rounded
        group.momenta[changed] = _made_massless(p[changed], group.part(changed)) * signs
        return sound, changed


def _made_massless(p: Floats, group: Group) -> Floats:
    if group.pair == TOPS:  # their helicities are those in the file's frame
        massless = kinematics.made_massless(p, group.declared["is_top"])
        return kinematics.boosted(massless, p[:, 2:].sum(axis=1, keepdims=True))
    massless = kinematics.made_massless(p, np.zeros(group.codes.shape, bool))
    if group.pair == LEPTONS and group.n > 4:
        leptons = causes.is_lepton(group.codes)
        made = ~leptons[:, :2].any(axis=1)
        massless[made] = kinematics.made_massless_around(p[made], leptons[made])
    return massless
