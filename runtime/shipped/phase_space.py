"""Flat phase space by RAMBO (Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40 (1986) 359)."""

import math
import operator
from typing import Union

import numpy as np
from numpy.typing import NDArray

Seed = Union[int, np.random.Generator, np.random.SeedSequence, None]


def random_points(n: int, count: int, seed: Seed, energy: float) -> NDArray[np.float64]:
    if operator.index(count) < 0:
        raise ValueError(f"count must not be negative, but is {count}")
    if not (energy > 0 and math.isfinite(energy)):
        raise ValueError(f"energy must be positive and finite, but is {energy}")
    u = np.random.default_rng(seed).random((count, n - 2, 4))
    cos, phi = 2 * u[..., 0] - 1, 2 * np.pi * u[..., 1]
    sin = np.sqrt(1 - cos**2)
    size = -np.log1p(-u[..., 2:3]) - np.log1p(-u[..., 3:])
    k = size * np.stack([sin * np.cos(phi), sin * np.sin(phi), cos], axis=-1)
    # A fast boost leaves rounding errors, which the second, tiny one removes.
    for _ in range(2):
        k = _in_rest_frame(k)

    points = np.zeros((count, n, 4))
    points[:, 2:, 0], points[:, 2:, 1:] = np.linalg.norm(k, axis=-1), k
    points *= energy / points[:, :, :1].sum(axis=1, keepdims=True)
    points[:, :2] = np.array([[1, 0, 0, 1], [1, 0, 0, -1]]) * (energy / 2)
    return points


def _in_rest_frame(k: NDArray[np.float64]) -> NDArray[np.float64]:
    energies = np.linalg.norm(k, axis=-1, keepdims=True)
    total_energy, total = energies.sum(axis=1, keepdims=True), k.sum(axis=1, keepdims=True)
    mass = np.sqrt(total_energy**2 - (total**2).sum(axis=-1, keepdims=True))
    along = (k * total).sum(axis=-1, keepdims=True)
    boosted: NDArray[np.float64] = k + total * (along / (mass + total_energy) - energies) / mass
    return boosted
