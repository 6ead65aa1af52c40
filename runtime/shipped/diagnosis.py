"""Says what is wrong with a point that the library has refused. Legs count from 1."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import contract
from .channels import crossed, read_channel
from .contract import GLUON, TOLERANCE, TOP, Facts, Status
from .parameters import Parameters
from .spelling import NAMES, is_lepton

Point = NDArray[np.float64]

_COMPONENTS = ("E", "px", "py", "pz")


def cause_of(
    status: Status,
    given: dict[str, NDArray[Any]],
    all_outgoing: bool,
    facts: Facts,
    parameters: Parameters,
) -> str:
    """`given` has the point's inputs, by their names in the contract."""
    pdg = given["pdg"].tolist() if "pdg" in given else [GLUON] * facts.n
    if status is Status.BAD_HELICITY:
        leg = int(np.argmax(np.abs(given["helicity"]) != 1))
        return (
            f"{facts.noun} {leg + 1} has helicity {given['helicity'][leg]}, but must have +1 or -1"
        )
    if status in contract.OF_CHANNELS:
        try:
            physical = crossed(pdg) if all_outgoing else pdg
            parameters.check_coupling(read_channel(physical, facts.n, facts.lines, facts.pair))
        except ValueError as error:
            return str(error) + " (with incoming=0, pdg= is all outgoing)" * all_outgoing
        return facts.describe(status)
    if status is Status.BAD_VECTOR:
        return _of_vectors(given["momenta"], given["vectors"], np.equal(pdg, GLUON))
    if status in (Status.BAD_WEIGHT, Status.HUGE_WEIGHT):
        return _of_weights(given["weights"], contract.largest_weight(facts.nc))
    if "momenta" not in given:
        return "the result overflows" if status is Status.SINGULAR else status.message
    p, mt = given["momenta"].astype(np.float64), parameters.get("mt", 0.0)
    return _of_momenta(status, p, pdg, mt, all_outgoing, facts.noun)


def _of_momenta(
    status: Status, p: Point, pdg: list[int], mt: float, all_outgoing: bool, noun: str
) -> str:
    if status is Status.NOT_FINITE:
        leg, mu = np.argwhere(~np.isfinite(p))[0]
        kind = "NaN" if np.isnan(p[leg, mu]) else "infinite"
        return f"{noun} {leg + 1} is not finite: its {_COMPONENTS[mu]} is {kind}"
    scale = np.abs(p).max() or 1.0
    is_top = np.abs(pdg) == TOP
    with np.errstate(over="ignore"):
        q, masses = p / scale, is_top * mt / scale
    if status is Status.OFF_SHELL:
        leg = np.argmax(_off_shell(q, masses))
        size = scale * np.linalg.norm(q[leg, 1:])
        cause = f"{noun} {leg + 1} is off its mass shell: E = {p[leg, 0]:.9g}, |p| = {size:.9g}"
        if is_top[leg]:
            square = q[leg, 0] ** 2 - (size / scale) ** 2
            mass = f"{scale * abs(square) ** 0.5:.9g}" + "i" * bool(square < -1e-14)
            cause += f", so the top's mass is {mass}, but mt is {mt:.9g}"
    elif status is Status.NEGATIVE_ENERGY:
        leg = np.argmax((p[:, 0] < 0) & (is_top | (not all_outgoing)))
        cause = f"{noun} {leg + 1} has negative energy, {p[leg, 0]:.9g}"
    elif status is Status.NOT_CONSERVED:
        excess = _imbalance(q, all_outgoing)
        mu = np.argmax(np.abs(excess))
        cause = f"momentum is not conserved: {_COMPONENTS[mu]} is off by {scale * excess[mu]:.3g}"
    elif status is Status.SOFT:
        return f"{noun} {np.argmin(np.abs(p[:, 0])) + 1} is exactly soft: it has no energy"
    elif status is Status.COLLINEAR:
        sizes = np.linalg.norm(q[:, 1:], axis=1, keepdims=True)
        directions = np.sign(q[:, :1]) * q[:, 1:] / np.where(sizes > 0, sizes, 1)
        i, j = min(
            _pairs_with_poles(pdg),
            key=lambda pair: float(np.linalg.norm(directions[pair[0]] - directions[pair[1]])),
        )
        return f"{noun}s {i + 1} and {j + 1} are exactly collinear"
    else:
        return status.message
    return cause + _hint(q, masses, all_outgoing, noun)


def _of_vectors(p: NDArray[Any], vectors: NDArray[Any], is_gluon: NDArray[Any]) -> str:
    with np.errstate(all="ignore"):
        v = vectors / np.abs(vectors).max(axis=1, keepdims=True)
        along = (v[:, 1:] * p[:, 1:] / p[:, :1]).sum(axis=1)
        excess = np.abs(v[:, 0] - along)
        across = np.linalg.norm(v[:, 1:] - along[:, None] * p[:, 1:] / p[:, :1], axis=1)
        badness = np.nan_to_num((excess + 1e-16) / np.minimum(across, 1e-3), nan=np.inf)
    leg = np.argmax(np.where(is_gluon & vectors.any(axis=1), badness, -1))
    if not np.isfinite(vectors[leg]).all():
        return f"the vector of gluon {leg + 1} is not finite"
    lacks = "orthogonal to its momentum" if excess[leg] > TOLERANCE else "spacelike and orthogonal"
    return f"the vector of gluon {leg + 1} is not {lacks}; zeros would leave it out"


def _of_weights(weights: NDArray[Any], limit: float) -> str:
    sizes = np.maximum(np.abs(weights.real), np.abs(weights.imag)).astype(float)
    i, j = np.unravel_index(np.argmax(np.triu(sizes, 1)), sizes.shape)
    cause = f"is too large: the limit is {limit:g}" if np.isfinite(sizes[i, j]) else "is not finite"
    return f"the weight of legs {i + 1} and {j + 1}, {weights[i, j]:.6g}, {cause}"


def _pairs_with_poles(pdg: list[int]) -> list[tuple[int, int]]:
    partons = [leg for leg, code in enumerate(pdg) if code in NAMES]
    charged = [leg for leg, code in enumerate(pdg) if is_lepton(code) and code % 2]
    # Two partons alone have the invariant of the pair, which only a photon makes a pole.
    pairs = [*combinations(charged, 2), *combinations(partons * (len(partons) > 2), 2)]
    return pairs or list(combinations(partons, 2))


def _off_shell(q: Point, masses: Point) -> NDArray[np.float64]:
    energies = np.hypot(np.linalg.norm(q[:, 1:], axis=1), masses)
    distance: NDArray[np.float64] = np.abs(np.abs(q[:, 0]) - energies)
    return distance


def _imbalance(q: Point, all_outgoing: bool) -> NDArray[np.float64]:
    total: NDArray[np.float64] = q[2:].sum(axis=0) + (1 if all_outgoing else -1) * q[:2].sum(axis=0)
    return total


def _hint(q: Point, masses: Point, all_outgoing: bool, noun: str) -> str:
    is_on_shell = _off_shell(q, masses).max() <= TOLERANCE
    if not is_on_shell and _off_shell(np.roll(q, 1, axis=1), masses).max() <= TOLERANCE:
        return ". The momenta look like (px, py, pz, E), but the order must be (E, px, py, pz)"
    if is_on_shell and np.abs(_imbalance(q, not all_outgoing)).max() <= TOLERANCE:
        looks = f"have two incoming {noun}s" if all_outgoing else "be all outgoing"
        return f". The momenta seem to {looks}: pass incoming={2 if all_outgoing else 0}"
    return ""
