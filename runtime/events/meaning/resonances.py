"""Takes listed resonances back to the hard process: a lepton pair's boson goes, and tops stand in
for their decay products.

What belongs together is told from the momenta. Tables seldom have mothers, and count them from 0
or from 1. A resonance that is not explained here stays, and its event is skipped.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from ...shipped.contract import TOP
from ..formats.blocks import Floats, Positions
from . import kinematics
from .causes import BOTTOM, PHOTON, W, Z, charges, is_lepton
from .particles import ABSENT, BETWEEN, INCOMING, OUTGOING, UNMARKED, Mask, Particles

_PRODUCTS = (3, 2, 4, 5)  # how many a decay may have, the usual first: it may radiate
_MOST_LEGS = 16


def resolved(particles: Particles) -> Particles:
    if "code" not in particles.values:
        return particles
    with np.errstate(all="ignore"):
        return _with_tops_undecayed(_without_bosons_of_leptons(particles))


def _sums(particles: Particles, rows: Mask, values: Floats) -> Floats:
    """For each event."""
    sums = np.zeros((len(particles.counts), *values.shape[1:]))
    np.add.at(sums, particles.event[rows], values[rows])
    return sums


def _places(particles: Particles) -> Positions:
    """Of each particle in its hard process, or -1."""
    places, sizes = np.full(len(particles.event), -1), particles.sizes
    places[particles.hard] = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return places


def _without_bosons_of_leptons(particles: Particles) -> Particles:
    code, p, roles = particles.values["code"], particles.values["momenta"], particles.roles
    bosons = np.isin(np.abs(code), (PHOTON, Z, W)) & np.isin(roles, (BETWEEN, UNMARKED))
    if not bosons.any():
        return particles
    leptons = is_lepton(code) & (roles <= UNMARKED)
    enters = (roles == INCOMING) | ((roles == UNMARKED) & (_places(particles) < 2))
    signs, charge = np.where(enters & (p[:, 0] > 0), -1, 1), np.abs(charges(code)[0])
    rows = np.flatnonzero(bosons)
    event = particles.event[rows]
    pair = _sums(particles, leptons, signs[:, None] * p)[event]
    distance = np.minimum(*(np.abs(p[rows] - sign * pair).max(axis=1) for sign in (1, -1)))
    fits = distance <= kinematics.COARSEST * _sums(particles, leptons, np.abs(p[:, 0]))[event]
    fits &= _sums(particles, leptons, charge)[event] % 6 == charge[rows]
    fits &= ((particles.count(leptons) == 2) & (particles.count(bosons) == 1))[event]
    roles = roles.copy()
    roles[rows[fits]] = ABSENT
    return replace(particles, given_roles=roles)


@cache
def _subsets(n: int, size: int) -> Positions:
    """Of the outgoing legs, as columns of ones and zeros."""
    chosen = np.array(list(combinations(range(2, n), size)))
    return np.ascontiguousarray(np.eye(n, dtype=np.intp)[chosen].sum(axis=1).T)


def _products(particles: Particles, parents: Positions) -> Positions:
    """For each a bit for the legs that add up to it, or 0 if none do."""
    values, event = particles.values, particles.event[parents]
    found, sizes = np.zeros(len(parents), np.intp), particles.sizes[event]
    for n in np.unique(sizes[sizes <= _MOST_LEGS]).tolist():
        for size in (size for size in _PRODUCTS if size <= n - 2):
            left = np.flatnonzero((sizes == n) & (found == 0))
            legs, subsets = particles.legs(event[left], n), _subsets(n, size)
            p, parent = values["momenta"][legs], values["momenta"][parents[left]]
            distance = np.zeros((len(left), subsets.shape[1]))
            for mu in range(4):
                distance = np.maximum(distance, np.abs(p[..., mu] @ subsets - parent[:, mu, None]))
            slack = kinematics.slack_of(
                p, values["rounding"][legs] if "rounding" in values else None
            )
            bits = (1 << np.arange(n)) @ subsets
            found[left] = np.where(distance.min(axis=1) <= slack, bits[distance.argmin(axis=1)], 0)
    return found


def _with_tops_undecayed(particles: Particles) -> Particles:
    code, roles, event = particles.values["code"], particles.roles, particles.event
    t, tbar = (particles.count((code == sign * TOP) & (roles != ABSENT)) for sign in (1, -1))
    concerned = (np.maximum(t, tbar) == 1) & (particles.sizes <= _MOST_LEGS)
    listed = np.isin(np.abs(code), (TOP, W)) & (roles == BETWEEN) & concerned[event]
    if not (listed.any() or (concerned & (t != tbar)).any()):
        return particles
    # Each particle stands for some legs of its event: itself, or its products.
    bits = np.where((roles == OUTGOING) & concerned[event], 1 << _places(particles).clip(0, 62), 0)
    bits[listed] = _products(particles, np.flatnonzero(listed))

    def union(rows: Mask) -> Positions:
        found = np.zeros(len(t), np.intp)
        np.bitwise_or.at(found, event[rows], bits[rows])
        return found

    def inside(legs: Positions) -> Mask:
        found: Mask = (bits != 0) & (bits & ~legs[event] == 0)
        return found

    values = {key: each.copy() for key, each in particles.values.items()}
    values["decayed"], roles = np.zeros(len(code)), roles.copy()
    is_leg, charge = roles == OUTGOING, charges(code)[0]
    is_free = ~inside(union(np.abs(code) == TOP))
    for sign, count in ((1, t), (-1, tbar)):
        # MadGraph leaves out a top that is far off its shell: one b and one W are then left over.
        left = is_free & (bits != 0) & (count == 0)[event]
        bottom, of_w = left & (code == sign * BOTTOM), left & (is_lepton(code) | (code == sign * W))
        unlisted = (particles.count(bottom) == 1) & (particles.count(of_w) > 0)
        unlisted &= particles.count(is_leg & inside(union(of_w))) <= 2
        top = (listed & (code == sign * TOP)) | (bottom & unlisted[event])
        decay = inside(union(top | (of_w & unlisted[event]))) & (roles != ABSENT)
        decay &= (_sums(particles, decay & is_leg, charge) == 2 * sign)[event]
        top &= decay
        for key in values.keys() & {"momenta", "rounding"}:
            values[key][top] = _sums(particles, decay & is_leg, particles.values[key])[event[top]]
        if "mass" in values:
            values["mass"][top] = 0
        values["code"][top], values["decayed"][top] = sign * TOP, 1
        roles[decay], roles[top] = ABSENT, OUTGOING
    return replace(particles, values=values, given_roles=roles)
