"""Catani-Seymour dipoles (hep-ph/9605323) cancel the real emission, point by point.

python examples/dipoles.py build/partons_n5_nc3 build/partons_n6_nc3 build/dipoles.png
"""

import argparse
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np

from gluonplet.runtime import load

GLUON = 21
METRIC = np.array([1, -1, -1, -1])
# Each limit is that of the last leg: soft, or collinear to the leg with this number.
LIMITS = {
    "soft gluon": ("u g > u g g g", None),
    "final g -> g g": ("u g > u g g g", 5),
    "final g -> q q~": ("u g > u g d d~", 5),
    "final q -> q g": ("u g > g g u g", 5),
    "initial g -> g g": ("g u > u g g g", 1),
    "initial g -> q q~": ("g u > u d g d~", 1),
    "initial q -> g q": ("d u > u g g d", 1),
    "initial q -> q g": ("d u > u g d g", 1),
}


def dot(p: np.ndarray, q: np.ndarray) -> Any:
    return (p * q) @ METRIC


def massless_dot(p: np.ndarray, q: np.ndarray) -> Any:
    """It keeps its digits at small angles."""
    return p[0] * q[0] * ((p / p[0] - q / q[0]) ** 2).sum() / 2


class Dipole(NamedTuple):
    """Legs count from 0 here. `p` has the mapped momenta, and keeps the emitted parton."""

    p: np.ndarray
    z: float  # the emitter's share of the momentum: x, in the initial state
    x: float
    soft: float  # what keeps 1/(1 - z) finite
    vector: np.ndarray


def dipole(p: np.ndarray, i: int, j: int, k: int) -> Dipole:
    """Parton i emits j, and k takes the recoil."""
    ij, ik, jk = (massless_dot(a, b) for a, b in combinations(p[[i, j, k]], 2))
    q = p.copy()
    if i >= 2:
        z = ik / (ik + jk)
        y = ij / (ik + jk)
        q[i], q[k] = p[i] + p[j] - y * p[k], p[k] * (1 + y if k >= 2 else 1 - y)
        vector = z * p[i] - (1 - z) * p[j]
        return Dipole(q, z, 1, y, vector) if k >= 2 else Dipole(q, z, 1 - y, y, vector)
    if k >= 2:
        x, u = 1 - jk / (ij + ik), ij / (ij + ik)
        q[i], q[k] = x * p[i], p[k] + p[j] - (1 - x) * p[i]
        return Dipole(q, x, x, u, p[j] / u - p[k] / (1 - u))
    x = 1 - (ij + jk) / ik
    q[i] = x * p[i]
    old, new = p[i] + p[k] - p[j], q[i] + q[k]
    both = old + new
    q[2:] += np.outer(2 * dot(p[2:], old) / dot(old, old), new)
    q[2:] -= np.outer(2 * dot(p[2:], both) / dot(both, both), both)
    return Dipole(q, x, x, 0, p[j] - ij / ik * p[k])


def splittings(pdg: list[int]) -> Iterator[tuple[int, int, int]]:
    """Each emitter and emitted parton, with the code of the parton that stands for both."""
    for i, j in permutations(range(len(pdg)), 2):
        if j < 2:
            continue
        if pdg[j] == GLUON:
            yield i, j, pdg[i]
        elif i < 2 and pdg[i] in (GLUON, pdg[j]):
            yield i, j, -pdg[j] if pdg[i] == GLUON else GLUON
        elif 2 <= i < j and pdg[i] == -pdg[j]:
            yield i, j, GLUON


def kernel(
    d: Dipole, codes: tuple[int, int], legs: tuple[int, int], nc: int
) -> tuple[float, float]:
    """The coefficients of `colour_correlated` and of `spin_correlated`, for gs = 1.

    Two outgoing gluons come in both orders, each with its own soft pole.
    """
    z, cf, (emitter, emitted), (i, k) = d.z, (nc**2 - 1) / (2 * nc), codes, legs
    pole = (1 + d.soft if min(i, k) >= 2 else 1) / (1 - z + d.soft)
    if emitted == GLUON and emitter != GLUON:
        return 2 * cf * (2 * pole - 1 - z), 0
    if i >= 2:
        return (
            (4 * nc * (pole - 1), 4 * nc * z * (1 - z))
            if emitted == GLUON
            else (1, -4 * z * (1 - z))
        )
    if emitted == GLUON:
        return 4 * nc * (pole - 1 + z * (1 - z)), 8 * nc * (1 - z) / z
    return (1 - 2 * z * (1 - z), 0) if emitter == GLUON else (2 * cf * z, 8 * cf * (1 - z) / z)


def is_resolved(p: np.ndarray) -> bool:
    """The jet cut, which each dipole meets at its own momenta."""
    return min(dot(a, b) for a, b in combinations(p, 2)) > 1e-3 * dot(p[0], p[1])


def dipoles(born: Any, p: np.ndarray, pdg: list[int]) -> np.ndarray:
    """Their sum, to be compared with `m2`; and the same with each spin term averaged."""
    nc, total = born.nc, np.zeros(2)
    for i, j, code in splittings(pdg):
        legs = [leg for leg in range(len(pdg)) if leg != j]
        process = born.process([code if leg == i else pdg[leg] for leg in legs])
        casimir = nc if code == GLUON else (nc**2 - 1) / (2 * nc)
        # The kernels are for squares that are averaged over the initial colours.
        before, after = (nc**2 - 1 if each == GLUON else nc for each in (pdg[i], code))
        colours = before / after if i < 2 else 1
        for k in set(legs) - {i}:
            d, entry = dipole(p, i, j, k), (legs.index(i), legs.index(k))
            if not is_resolved(d.p[legs]):
                continue
            plain, spin = kernel(d, (pdg[i], pdg[j]), (i, k), nc)
            vectors = np.outer(np.equal(legs, i), d.vector)
            correlated = process.colour_correlated(d.p[legs])[entry]
            polarised = process.spin_correlated(d.p[legs], vectors)[entry]
            terms = plain * correlated + spin * np.array([polarised, correlated / 2])
            total -= colours * terms / (2 * massless_dot(p[i], p[j]) * d.x * casimir)
    return total


def near_limit(p: np.ndarray, partner: int | None, distance: float) -> np.ndarray:
    """Moves the last parton. The third takes the transverse recoil, and the beams the rest."""
    k = p[2:, 1:].copy()
    k[-1] = distance * k[-1] + (0.6 * p[partner - 1, 1:] if partner else 0)
    k[0, :2] -= k[:, :2].sum(axis=0)
    outgoing = np.column_stack([np.linalg.norm(k, axis=1), k])
    energy, _, _, along = outgoing.sum(axis=0)
    return np.array(
        [*((energy + z * along) / 2 * np.array([1, 0, 0, z]) for z in (1, -1)), *outgoing]
    )


def ratios(born: Any, real: Any, limit: str, distance: float, seed: int = 1) -> np.ndarray:
    channel, partner = LIMITS[limit]
    process = real.process(channel)
    p = near_limit(real.random_points(1, seed=seed)[0], partner, distance)
    return dipoles(born, p, list(process.pdg)) / process.m2(p)


def main() -> None:
    from matplotlib.figure import Figure

    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("five_partons", "six_partons", "plot"):
        parser.add_argument(name)
    options = parser.parse_args()
    born, real = load(options.five_partons), load(options.six_partons)
    distances, figure = np.logspace(-1, -6, 11), Figure(figsize=(10, 4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for limit in LIMITS:
        found = np.array([ratios(born, real, limit, distance) for distance in distances]).T
        print(f"{limit:18} {found[0, -1]:.6f}, and {found[1, -1]:.6f} without spin correlations")
        for axes, values in zip(panels, found, strict=True):
            axes.loglog(distances, np.abs(values - 1), "-o", ms=3, label=limit)
    for axes, title in zip(panels, ("With spin correlations", "Without"), strict=True):
        axes.set(title=title, xlabel="energy fraction, or angle")
        axes.invert_xaxis()
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("|dipoles / real emission - 1|")
    panels[0].legend(fontsize=8)
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
