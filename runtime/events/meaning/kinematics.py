"""Mappings that files call for: missing beams, masses to be changed, and rounding.

Momenta have the shape (events, n, 4), with the two incoming first.
"""

import numpy as np

from ...shipped.contract import TOLERANCE
from ..formats.blocks import Floats
from .particles import Mask

# In GeV. Below the first a mass is the rounding of none; above the second, no light parton's.
LIGHTEST, HEAVIEST = 1e-2, 5.0
COARSEST = 3e-3  # the most that rounding excuses, relative to the largest energy
METRIC = np.array([1, -1, -1, -1])
_MOST_STEPS = 60


def slack_of(p: Floats, rounding: Floats | None = None) -> Floats:
    """By how much each event may be off: the modules' tolerance, or what its digits allow."""
    largest: Floats = np.abs(p).max(axis=(1, 2), initial=0)
    if rounding is None:
        return TOLERANCE * largest
    slack: Floats = np.clip(2 * rounding.sum(axis=1), TOLERANCE * largest, COARSEST * largest)
    return slack


def _imbalance(p: Floats) -> Floats:
    excess: Floats = np.abs(p[:, 2:].sum(axis=1) - p[:, :2].sum(axis=1)).max(axis=1)
    return excess


def defect(p: Floats, masses: Floats | float = 0.0) -> Floats:
    """How far each event is from conserving momentum, and from these masses."""
    with np.errstate(all="ignore"):
        # Incoming partons often declare a mass and stay massless.
        distance = np.minimum(off_shell(p, masses), off_shell(p, 0.0))
        worst: Floats = np.maximum(distance.max(axis=1, initial=0), _imbalance(p))
    return worst


def lacks_beams(p: Floats, rounding: Floats | None) -> Mask:
    """Whether the first two are no beams, and all together have no transverse momentum."""
    if not p[:, :1, 1:3].any():
        return np.zeros(len(p), bool)
    with np.errstate(all="ignore"):
        slack, transverse = slack_of(p, rounding), p[..., 1:3]
        aside = (np.abs(transverse[:, :2]).max(axis=2) > slack[:, None]).all(axis=1)
        balanced = np.abs(transverse.sum(axis=1)).max(axis=1) <= slack
        found: Mask = aside & balanced & (p[..., 0] >= 0).all(axis=1) & (_imbalance(p) > slack)
    return found


def beams_for(outgoing: Floats) -> Floats:
    with np.errstate(all="ignore"):
        energy, _, _, z = outgoing.sum(axis=1).T
        halves = np.stack([energy + z, energy - z], axis=1) / 2
        beams: Floats = halves[..., None] * [[1, 0, 0, 1], [1, 0, 0, -1]]
    return beams


def mass_of(p: Floats) -> Floats:
    """0 if it is spacelike."""
    energy, size = p[..., 0], np.linalg.norm(p[..., 1:], axis=-1)
    mass: Floats = np.sqrt(np.maximum((energy - size) * (energy + size), 0))
    return mass


def off_shell(p: Floats, masses: Floats | float) -> Floats:
    """For each particle, in energy."""
    size = np.sqrt(np.einsum("eni,eni->en", p[..., 1:], p[..., 1:]))
    distance: Floats = np.abs(p[..., 0] - np.hypot(size, masses))
    return distance


def pair_in(p: Floats, legs: Mask) -> Floats:
    """`legs` marks two of each event."""
    return p[legs].reshape(-1, 2, 4)


def _total(p: Floats) -> Floats:
    total: Floats = p.sum(axis=1, keepdims=True)
    return total


def boosted(p: Floats, total: Floats) -> Floats:
    """From the rest frame of `total` to the frame in which that is given."""
    energy, motion, mass = total[..., :1], total[..., 1:], mass_of(total)[..., None]
    along = (p[..., 1:] * motion).sum(axis=2, keepdims=True)
    space = p[..., 1:] + motion * (along / (mass + energy) + p[..., :1]) / mass
    return np.concatenate([(energy * p[..., :1] + along) / mass, space], axis=2)


def _at_rest(p: Floats) -> Floats:
    """In the rest frame of their sum."""
    return boosted(p, _total(p) * METRIC)


def common_mass(pair: Floats) -> Floats:
    """What two particles have if they share their energy equally, in their rest frame."""
    k = _at_rest(pair)
    k[:, 0, 0] = k[..., 0].mean(axis=1)
    return mass_of(k[:, 0])


def _decayed(pair: Floats, total: Floats, mass: Floats | float) -> Floats:
    """Two of this mass that add up to `total`, and fly in its rest frame as `pair` does in its."""
    k, half = _at_rest(pair)[:, :1, 1:], mass_of(total)[..., None] / 2
    k[~k.any(axis=2), 2] = 1
    size = np.sqrt(np.maximum(half**2 - np.reshape(mass, (-1, 1, 1)) ** 2, 0))
    first = np.concatenate([half, k * size / np.linalg.norm(k, axis=2, keepdims=True)], axis=2)
    return boosted(np.concatenate([first, first * METRIC], axis=1), total)


def with_pair_on_shell(p: Floats, legs: Mask, mass: Floats) -> Floats:
    """The pair keeps its momentum. An event in which it is too light is scaled up to threshold."""
    growth = np.maximum(1, 2 * mass / mass_of(pair_in(p, legs).sum(axis=1)))
    p = p * growth[:, None, None]
    pair = pair_in(p, legs)
    p[legs] = _decayed(pair, _total(pair), mass).reshape(-1, 4)
    return p


def _sharing(k: Floats, masses: Floats | float, energy: Floats) -> Floats:
    """The three-momenta get the one factor that gives this total energy, by Newton's method."""
    squares, factor = (k[..., 1:] ** 2).sum(axis=2), np.ones_like(energy)
    for _ in range(_MOST_STEPS):
        energies = np.sqrt(factor**2 * squares + masses**2)
        excess = energies.sum(axis=1, keepdims=True) - energy
        unsettled = np.abs(excess) > 1e-15 * energy
        if not unsettled.any():
            break
        slope = np.nansum(factor * squares / energies, axis=1, keepdims=True)
        factor -= np.divide(excess, slope, out=np.zeros_like(slope), where=unsettled & (slope > 0))
    return np.concatenate([energies[..., None], factor[..., None] * k[..., 1:]], axis=2)


def made_massless(p: Floats, kept: Mask) -> Floats:
    """In the centre-of-mass frame, with the same directions and the same total energy. The outgoing
    particles that are `kept` keep their masses.

    Each side goes to its own rest frame, so the result conserves momentum even if `p` is rounded.
    """
    energy, masses = mass_of(_total(p[:, 2:])), np.where(kept, mass_of(p), 0)[:, 2:]
    incoming = _sharing(_at_rest(p[:, :2]), 0.0, energy)
    return np.concatenate([incoming, _sharing(_at_rest(p[:, 2:]), masses, energy)], axis=1)


def made_massless_around(p: Floats, legs: Mask) -> Floats:
    """The same, but this outgoing pair keeps its invariant mass, which a resonance is sharp in."""
    p = np.concatenate([_at_rest(p[:, :2]), _at_rest(p[:, 2:])], axis=1)
    pair, first = pair_in(p, legs), legs & (np.cumsum(legs, axis=1) == 1)
    p[legs] = 0
    p[first] = pair.sum(axis=1)
    p = made_massless(p, first)
    p[legs] = _decayed(pair, p[first][:, None], 0.0).reshape(-1, 4)
    return p
