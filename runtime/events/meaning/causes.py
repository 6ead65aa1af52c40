"""The one place that says whether an event is one that gluonplet computes, and else why not."""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.channels import Codes
from ...shipped.contract import FEWEST_GLUONS, FLAVOURS, GLUON, TOP
from ..formats.blocks import Floats
from .kinematics import HEAVIEST, LIGHTEST
from .particles import ABSENT, BETWEEN, INCOMING, UNMARKED, Mask, Particles

_CHARM = 4
# The limit on m^2 / (2 p.k) of a heavy quark, for any other parton k. The massless square is off by
# one to four times that ratio. A file that gives masses to light partons too was made without any.
_SMALL_MASS, _SMALL_SHOWER_MASS = 0.025, 0.1
# Three times the electric charge, by PDG code.
_CHARGES = np.zeros(26)
_CHARGES[[1, 3, 5]], _CHARGES[[2, 4, 6]], _CHARGES[[11, 13, 15]], _CHARGES[24] = -1, 2, -3, 3


class Skip(IntEnum):
    """Why an event is not evaluated. The later cause wins."""

    NO = 0
    MASSIVE = 1
    ELECTROWEAK = 2
    OTHER_PROCESS = 3
    QUARKS = 4
    SHAPE = 5
    COLOURLESS = 6
    TOP = 7
    RESONANCE = 8
    EMPTY = 9
    BROKEN = 10


def charges(codes: NDArray[Any]) -> tuple[Floats, Floats]:
    """Three times the electric charge and the baryon number of each; zeros for unknown codes."""
    size = np.where(np.abs(codes) < len(_CHARGES), np.abs(codes), 0).astype(np.intp)
    sign = np.where(codes < 0, -1.0, 1.0)
    return sign * _CHARGES[size], sign * ((size > 0) & (size <= TOP))


def is_parton(codes: Floats) -> Mask:
    size = np.abs(codes)
    found: Mask = (codes == GLUON) | ((size >= 1) & (size <= FLAVOURS) & (size == np.floor(size)))
    return found


def by_particles(particles: Particles, quarks: bool) -> NDArray[np.int8]:
    """The cause for each event that its list of particles shows."""
    roles, sizes = particles.roles, particles.sizes
    incoming = particles.count(roles == INCOMING)
    shapeless = (incoming != 2) & ((incoming > 0) | (not particles.is_table))
    shapeless |= (sizes < FEWEST_GLUONS) & (not particles.is_table)
    found = {Skip.SHAPE: shapeless, Skip.EMPTY: particles.count(roles != ABSENT) == 0}
    code = particles.values.get("code")
    if code is not None and (code != GLUON).any():
        foreign, is_top = ~is_parton(code) & (roles != ABSENT), np.abs(code) == TOP
        for cause, rows in (
            (Skip.QUARKS, (code != GLUON) & (roles <= UNMARKED) & (not quarks)),
            (Skip.COLOURLESS, foreign),
            (Skip.TOP, foreign & is_top),
            (Skip.RESONANCE, foreign & (roles == BETWEEN) & ~is_top),
        ):
            found[cause] = particles.count(rows) > 0
    skips = np.zeros(len(sizes), np.int8)
    for cause in sorted(found):
        skips[found[cause]] = cause
    return skips


def is_other_process(codes: NDArray[np.intc], process: Codes) -> Mask:
    """The outgoing partons may stand in any order."""
    if codes.shape[1] != len(process):
        return np.ones(len(codes), bool)
    ordered = np.concatenate([codes[:, :2], np.sort(codes[:, 2:], axis=1)], axis=1)
    found: Mask = (ordered != [*process[:2], *sorted(process[2:])]).any(axis=1)
    return found


def changes_flavour(outgoing: NDArray[np.intc]) -> Mask:
    """As a W between two quark lines does, by all-outgoing codes. Other changes are mistakes."""
    charge, baryons = charges(outgoing)
    net = [(np.sign(outgoing) * (np.abs(outgoing) == q + 1)).sum(axis=1) for q in range(FLAVOURS)]
    is_possible = (charge.sum(axis=1) == 0) & (baryons.sum(axis=1) == 0)
    found: Mask = np.any(net, axis=0) & is_possible & (np.abs(baryons).sum(axis=1) >= 4)
    return found


def tags_can_tell(writer: str, n: int) -> bool:
    """Pythia gives its QCD processes with three jets flows of order 1/Nc too, which a Z's is."""
    return writer != "Pythia" or n == FEWEST_GLUONS


def has_no_qcd_flow(outgoing: NDArray[np.intc], colour: Floats, anticolour: Floats) -> Mask:
    """Whether the partons fall into sets that share neither a colour line nor a flavour, so that
    something colourless has passed between them. Tags that do not pair up tell nothing."""
    lines = (colour[:, :, None] == anticolour[:, None, :]) & (colour != 0)[:, :, None]
    is_tagged = (lines.sum(axis=2) == (outgoing > 0)).all(axis=1)
    is_tagged &= (lines.sum(axis=1) == ((outgoing < 0) | (outgoing == GLUON))).all(axis=1)
    joined = lines | lines.transpose(0, 2, 1) | (outgoing[:, :, None] == -outgoing[:, None, :])
    bits = 1 << np.arange(outgoing.shape[1])
    neighbours, reached = joined @ bits, np.ones(len(outgoing), int)
    for _ in bits[1:]:
        reached |= np.bitwise_or.reduce(np.where(reached[:, None] & bits, neighbours, 0), axis=1)
    found: Mask = is_tagged & (reached != bits.sum())
    return found


def shows_shower_masses(codes: NDArray[np.intc], masses: Floats, gev: float) -> bool:
    return bool((masses[(np.abs(codes) < _CHARM) | (codes == GLUON)] >= LIGHTEST * gev).any())


def is_massive(
    p: Floats, codes: NDArray[np.intc], masses: Floats, gev: float, shower: bool
) -> Mask:
    """Whether a charm or bottom quark has a mass that is not small beside the event's scales."""
    heavy = np.where((np.abs(codes) >= _CHARM) & (codes != GLUON), masses, 0)
    heavy[heavy < LIGHTEST * gev] = 0
    with np.errstate(all="ignore"):
        products = 2 * np.abs(np.einsum("eim,ejm->eij", p * [1, -1, -1, -1], p))
        nearest = np.where(np.eye(p.shape[1], dtype=bool), np.inf, products).min(axis=2)
        large = heavy**2 > (_SMALL_SHOWER_MASS if shower else _SMALL_MASS) * nearest
    found: Mask = (large | (heavy > HEAVIEST * gev)).any(axis=1)
    return found
