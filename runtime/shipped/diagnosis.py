"""Says what is wrong with a point that the library has refused. Legs count from 1."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .contract import TOLERANCE, Status

Point = NDArray[np.float64]

_COMPONENTS = ("E", "px", "py", "pz")


def explain(status: Status, p: Point, all_outgoing: bool, noun: str) -> str:
    if status is Status.NOT_FINITE:
        leg, mu = np.argwhere(~np.isfinite(p))[0]
        kind = "NaN" if np.isnan(p[leg, mu]) else "infinite"
        return f"{noun} {leg + 1} is not finite: its {_COMPONENTS[mu]} is {kind}"
    scale = np.abs(p).max() or 1.0
    q = p / scale
    if status is Status.OFF_SHELL:
        leg = np.argmax(_off_shell(q))
        size = scale * np.linalg.norm(q[leg, 1:])
        cause = f"{noun} {leg + 1} is off its mass shell: E = {p[leg, 0]:.9g}, |p| = {size:.9g}"
    elif status is Status.NEGATIVE_ENERGY:
        leg = np.argmax(p[:, 0] < 0)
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
            combinations(range(len(p)), 2),
            key=lambda pair: float(np.linalg.norm(directions[pair[0]] - directions[pair[1]])),
        )
        return f"{noun}s {i + 1} and {j + 1} are exactly collinear"
    else:
        return status.message
    return cause + _hint(q, all_outgoing, noun)


def explain_vectors(p: NDArray[Any], vectors: NDArray[Any], is_gluon: NDArray[Any]) -> str:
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


def explain_weights(weights: NDArray[Any], limit: float) -> str:
    sizes = np.maximum(np.abs(weights.real), np.abs(weights.imag)).astype(float)
    i, j = np.unravel_index(np.argmax(np.triu(sizes, 1)), sizes.shape)
    cause = f"is too large: the limit is {limit:g}" if np.isfinite(sizes[i, j]) else "is not finite"
    return f"the weight of legs {i + 1} and {j + 1}, {weights[i, j]:.6g}, {cause}"


def _off_shell(q: Point) -> NDArray[np.float64]:
    distance: NDArray[np.float64] = np.abs(np.abs(q[:, 0]) - np.linalg.norm(q[:, 1:], axis=1))
    return distance


def _imbalance(q: Point, all_outgoing: bool) -> NDArray[np.float64]:
    total: NDArray[np.float64] = q[2:].sum(axis=0) + (1 if all_outgoing else -1) * q[:2].sum(axis=0)
    return total


def _is_physical(q: Point, all_outgoing: bool) -> bool:
    return bool(max(_off_shell(q).max(), np.abs(_imbalance(q, all_outgoing)).max()) <= TOLERANCE)


def _hint(q: Point, all_outgoing: bool, noun: str) -> str:
    if _off_shell(q).max() > TOLERANCE >= _off_shell(np.roll(q, 1, axis=1)).max():
        return ". The momenta look like (px, py, pz, E), but the order must be (E, px, py, pz)"
    if _is_physical(q, not all_outgoing):
        looks = f"have two incoming {noun}s" if all_outgoing else "be all outgoing"
        return f". The momenta seem to {looks}: pass incoming={2 if all_outgoing else 0}"
    return ""
