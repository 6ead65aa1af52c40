"""Repairs that files call for: missing beams, masses given to massless partons, and rounding.

Momenta have the shape (events, n, 4), with the two incoming first.
"""

import numpy as np

from ...shipped.contract import TOLERANCE
from ..formats.blocks import Floats
from .particles import Mask

# In GeV. Below the first a mass is the rounding of none; above the second, no light parton's.
LIGHTEST, HEAVIEST = 1e-2, 5.0
_COARSEST = 3e-3  # the most that rounding excuses, relative to the largest energy


def slack_of(p: Floats, rounding: Floats | None = None) -> Floats:
    """By how much each event may be off: the modules' tolerance, or what its digits allow."""
    largest: Floats = np.abs(p).max(axis=(1, 2), initial=0)
    if rounding is None:
        return TOLERANCE * largest
    slack: Floats = np.clip(2 * rounding.sum(axis=1), TOLERANCE * largest, _COARSEST * largest)
    return slack


def _imbalance(p: Floats) -> Floats:
    excess: Floats = np.abs(p[:, 2:].sum(axis=1) - p[:, :2].sum(axis=1)).max(axis=1)
    return excess


def defect(p: Floats, masses: Floats | float = 0.0) -> Floats:
    """How far each event is from conserving momentum, and from these masses."""
    with np.errstate(all="ignore"):
        energy, size = p[..., 0], np.sqrt(np.einsum("eni,eni->en", p[..., 1:], p[..., 1:]))
        # Incoming partons often declare a mass and stay massless.
        off_shell = np.minimum(np.abs(energy - np.hypot(size, masses)), np.abs(energy - size))
        worst: Floats = np.maximum(off_shell.max(axis=1, initial=0), _imbalance(p))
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


def _at_rest(p: Floats) -> tuple[Floats, Floats]:
    """The three-momenta in the rest frame of their sum, and its mass."""
    total = p.sum(axis=1, keepdims=True)
    energy, motion = total[..., :1], total[..., 1:]
    size = np.linalg.norm(motion, axis=2, keepdims=True)
    mass = np.sqrt((energy - size) * (energy + size))
    along = (p[..., 1:] * motion).sum(axis=2, keepdims=True)
    return p[..., 1:] + motion * (along / (mass + energy) - p[..., :1]) / mass, mass


def made_massless(p: Floats) -> Floats:
    """In the centre-of-mass frame, with the same directions and the same total energy.

    Each side goes to its own rest frame, so the result conserves momentum even if `p` is rounded.
    """
    with np.errstate(all="ignore"):
        (incoming, _), (outgoing, mass) = _at_rest(p[:, :2]), _at_rest(p[:, 2:])
        k = np.concatenate([incoming, outgoing], axis=1)
        massless = np.concatenate([np.linalg.norm(k, axis=2, keepdims=True), k], axis=2)
        for side in (massless[:, :2], massless[:, 2:]):
            side *= mass / side[..., :1].sum(axis=1, keepdims=True)
    return massless
