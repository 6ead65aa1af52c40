"""The one place that says whether an event is one that gluonplet computes, and else why not."""

import re
from enum import IntEnum, auto
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.channels import Codes, crossed, read_any_channel
from ...shipped.contract import (
    ELECTRON,
    FEWEST_GLUONS,
    FLAVOURS,
    GLUON,
    LAST_NEUTRINO,
    MOST_LINES_WITH,
    TOP,
)
from ..formats.blocks import Floats
from .kinematics import HEAVIEST, LIGHTEST, METRIC
from .particles import ABSENT, BETWEEN, INCOMING, UNMARKED, Mask, Particles

CHARM, BOTTOM = 4, 5
PHOTON, Z, W, HIGGS = 22, 23, 24, 25
# The limit on m^2 / (2 p.k) of a heavy quark, for any other parton k. The massless square is off by
# one to four times that ratio. A file that gives masses to light partons too was made without any.
_SMALL_MASS, _SMALL_SHOWER_MASS = 0.025, 0.1
# Three times the electric charge, by PDG code.
_CHARGES = np.zeros(26)
_CHARGES[[1, 3, 5]], _CHARGES[[2, 4, 6]], _CHARGES[[11, 13, 15]], _CHARGES[W] = -1, 2, -3, 3


class Scope(IntEnum):
    """The events that are asked for."""

    GLUONS = 0
    PARTONS = 1
    ALL = 2


class Skip(IntEnum):
    """Why an event is not evaluated. The later cause wins."""

    NO = 0
    MASSIVE = auto()
    NO_COUPLING = auto()
    TOO_LARGE = auto()
    NO_CHANNEL = auto()
    ELECTROWEAK = auto()
    OTHER_PROCESS = auto()
    QUARKS = auto()
    SHAPE = auto()
    COLOURLESS = auto()
    TOP = auto()
    RESONANCE = auto()
    BOSON = auto()
    TWO_BOSONS = auto()
    TOPS_AND_BOSON = auto()
    LOST_DECAY = auto()
    SINGLE_TOP = auto()
    PHOTON = auto()
    HIGGS = auto()
    MANY_TOPS = auto()
    EMPTY = auto()
    BROKEN = auto()


def charges(codes: NDArray[Any]) -> tuple[Floats, Floats]:
    """Three times the electric charge and the baryon number of each; zeros for unknown codes."""
    size = np.where(np.abs(codes) < len(_CHARGES), np.abs(codes), 0).astype(np.intp)
    sign = np.where(codes < 0, -1.0, 1.0)
    return sign * _CHARGES[size], sign * ((size > 0) & (size <= TOP))


def is_parton(codes: Floats) -> Mask:
    size = np.abs(codes)
    found: Mask = (codes == GLUON) | ((size >= 1) & (size <= FLAVOURS) & (size == np.floor(size)))
    return found


def is_lepton(codes: NDArray[Any]) -> Mask:
    size = np.abs(codes)
    found: Mask = (size >= ELECTRON) & (size <= LAST_NEUTRINO) & (size == np.floor(size))
    return found


def is_unknown(codes: Floats, scope: Scope) -> Mask:
    known = is_parton(codes)
    if scope == Scope.ALL:
        known |= is_lepton(codes) | np.isin(np.abs(codes), (TOP, PHOTON, Z, W, HIGGS))
    return ~known


def by_particles(particles: Particles, scope: Scope) -> NDArray[np.int8]:
    """The cause for each event that its list of particles shows."""
    roles, sizes = particles.roles, particles.sizes
    incoming = particles.count(roles == INCOMING)
    shapeless = (incoming != 2) & ((incoming > 0) | (not particles.is_table))
    shapeless |= (sizes < FEWEST_GLUONS) & (not particles.is_table)
    found = {Skip.SHAPE: shapeless, Skip.EMPTY: particles.count(roles != ABSENT) == 0}
    code = particles.values.get("code")
    if code is not None and (code != GLUON).any():
        foreign = is_unknown(code, scope) & (roles != ABSENT)
        is_top = np.abs(code) == TOP
        for cause, rows in (
            (Skip.QUARKS, (code != GLUON) & (roles <= UNMARKED) & (scope == Scope.GLUONS)),
            (Skip.COLOURLESS, foreign),
            (Skip.TOP, foreign & is_top),
            (Skip.RESONANCE, foreign & (roles == BETWEEN) & ~is_top),
        ):
            found[cause] = particles.count(rows) > 0
        if scope == Scope.ALL and not is_parton(code).all():
            found |= _beyond_one_pair(particles)
    skips = np.zeros(len(sizes), np.int8)
    for cause in sorted(found):
        skips[found[cause]] = cause
    return skips


def _beyond_one_pair(particles: Particles) -> dict[Skip, Mask]:
    """The bosons that are still listed are not those of a lepton pair or of a top's decay."""
    code, roles = particles.values["code"], particles.roles
    size = np.where(roles == ABSENT, 0, np.abs(code))
    tops, leptons = particles.count(size == TOP), particles.count(is_lepton(size))
    listed = particles.count((size == Z) | (size == W) | ((size == PHOTON) & (roles == BETWEEN)))
    bosons = listed + (leptons + 1) // 2
    return {
        Skip.BOSON: listed > 0,
        Skip.TWO_BOSONS: bosons > 1,
        Skip.TOPS_AND_BOSON: (tops > 0) & (bosons > 0),
        Skip.LOST_DECAY: particles.count((size == TOP) & (roles > UNMARKED)) > 0,
        Skip.SINGLE_TOP: (tops == 1) | (particles.count((size == TOP) & (roles == INCOMING)) > 0),
        Skip.PHOTON: particles.count((size == PHOTON) & (roles != BETWEEN)) > 0,
        Skip.HIGGS: particles.count(size == HIGGS) > 0,
        Skip.MANY_TOPS: tops > 2,
    }


@lru_cache(2**12)
def of_channel(outgoing: Codes) -> tuple[Skip, str]:
    """By all-outgoing codes with a pair. The text is why it is refused, or its CKM element."""
    try:
        channel = read_any_channel(crossed(sorted(outgoing, key=lambda code: abs(code) == TOP)))
    except ValueError as error:
        return Skip.NO_CHANNEL, re.sub("^'.*?'", "one", str(error).partition(";")[0])
    return Skip.NO, channel.ckm or ""


def is_too_large(codes: NDArray[np.intc], pair: str | None) -> Mask:
    most = MOST_LINES_WITH[pair].get(codes.shape[1], 0)
    found: Mask = (np.abs(codes) <= TOP).sum(axis=1) > 2 * most
    return found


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
    leptons = is_lepton(outgoing)
    is_tagged = (lines.sum(axis=2) == ((outgoing > 0) & ~leptons)).all(axis=1)
    is_tagged &= (lines.sum(axis=1) == (((outgoing < 0) & ~leptons) | (outgoing == GLUON))).all(1)
    joined = lines | lines.transpose(0, 2, 1) | (outgoing[:, :, None] == -outgoing[:, None, :])
    bits = 1 << np.arange(outgoing.shape[1])
    neighbours, reached = joined @ bits, (leptons @ bits) | bits[np.argmin(leptons, axis=1)]
    for _ in bits[1:]:
        reached |= np.bitwise_or.reduce(np.where(reached[:, None] & bits, neighbours, 0), axis=1)
    found: Mask = is_tagged & (reached != bits.sum())
    return found


def shows_shower_masses(codes: NDArray[np.intc], masses: Floats, gev: float) -> bool:
    return bool((masses[(np.abs(codes) < CHARM) | (codes == GLUON)] >= LIGHTEST * gev).any())


def is_massive(
    p: Floats, codes: NDArray[np.intc], masses: Floats, gev: float, shower: bool
) -> Mask:
    """Whether a heavy quark or a lepton has a mass that is not small beside the event's scales.

    Those are a quark's products with the other partons, and a lepton's with the other lepton.
    """
    leptons = is_lepton(codes)
    unrelated = np.eye(p.shape[1], dtype=bool) | (leptons[:, :, None] != leptons[:, None, :])
    heavy = np.where((np.abs(codes) >= CHARM) & (codes != GLUON), masses, 0)
    heavy[heavy < LIGHTEST * gev] = 0
    with np.errstate(all="ignore"):
        products = 2 * np.abs(np.einsum("eim,ejm->eij", p * METRIC, p))
        nearest = np.where(unrelated, np.inf, products).min(axis=2)
        large = heavy**2 > (_SMALL_SHOWER_MASS if shower else _SMALL_MASS) * nearest
    found: Mask = (large | (heavy > HEAVIEST * gev)).any(axis=1)
    return found
