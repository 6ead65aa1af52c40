"""Two repairs that files call for: missing beams, and masses given to massless partons.

Momenta have the shape (events, n, 4), with the two incoming first.
"""

import numpy as np
from numpy.typing import NDArray

from ...shipped.contract import TOLERANCE
from .particles import Floats

Mask = NDArray[np.bool_]

# In GeV. Below the first a mass is the rounding of none; above the second, no light parton's.
_LIGHTEST, _HEAVIEST = 1e-2, 5.0


def _slack(p: Floats) -> Floats:
    slack: Floats = TOLERANCE * np.abs(p).max(axis=(1, 2), initial=0)
    return slack


def _is_balanced(p: Floats) -> Mask:
    excess = p[:, 2:].sum(axis=1) - p[:, :2].sum(axis=1)
    balanced: Mask = np.abs(excess).max(axis=1) <= _slack(p)
    return balanced


def lacks_beams(p: Floats) -> Mask:
    """Whether the first two are no beams, and all together have no transverse momentum."""
    if not p[:, :1, 1:3].any():
        return np.zeros(len(p), bool)
    with np.errstate(all="ignore"):
        slack, transverse = _slack(p), p[..., 1:3]
        aside = (np.abs(transverse[:, :2]).max(axis=2) > slack[:, None]).all(axis=1)
        balanced = np.abs(transverse.sum(axis=1)).max(axis=1) <= slack
        found: Mask = aside & balanced & (p[..., 0] >= 0).all(axis=1) & ~_is_balanced(p)
    return found


def beams_for(outgoing: Floats) -> Floats:
    with np.errstate(all="ignore"):
        energy, _, _, z = outgoing.sum(axis=1).T
        halves = np.stack([energy + z, energy - z], axis=1) / 2
        beams: Floats = halves[..., None] * [[1, 0, 0, 1], [1, 0, 0, -1]]
    return beams


def has_shower_masses(p: Floats, masses: Floats, gev: float) -> Mask:
    """Whether an event declares such masses, and is sound with them."""
    masses = np.abs(masses)
    heaviest = masses.max(axis=1) / gev
    found: Mask = (heaviest >= _LIGHTEST) & (heaviest <= _HEAVIEST)
    p, masses = p[found], masses[found]
    with np.errstate(all="ignore"):
        energy, size = p[..., 0], np.linalg.norm(p[..., 1:], axis=2)
        # Incoming partons often declare a mass and stay massless.
        off_shell = np.minimum(np.abs(energy - np.hypot(size, masses)), np.abs(energy - size))
        found[found] = (off_shell.max(axis=1, initial=0) <= _slack(p)) & _is_balanced(p)
    return found


def made_massless(p: Floats) -> Floats:
    """In the centre-of-mass frame, with the same directions and the same total energy."""
    with np.errstate(all="ignore"):
        total = p[:, 2:].sum(axis=1, keepdims=True)
        energy, motion = total[..., :1], total[..., 1:]
        size = np.linalg.norm(motion, axis=2, keepdims=True)
        mass = np.sqrt((energy - size) * (energy + size))
        along = (p[..., 1:] * motion).sum(axis=2, keepdims=True)
        k = p[..., 1:] + motion * (along / (mass + energy) - p[..., :1]) / mass
        massless = np.concatenate([np.linalg.norm(k, axis=2, keepdims=True), k], axis=2)
        for side in (massless[:, :2], massless[:, 2:]):
            side *= mass / side[..., :1].sum(axis=1, keepdims=True)
    return massless
