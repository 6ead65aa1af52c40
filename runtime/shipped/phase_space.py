"""Flat phase space by RAMBO (Kleiss, Stirling and Ellis, Comput. Phys. Commun. 40 (1986) 359)."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import Union

import numpy as np
from numpy.typing import NDArray

Seed = Union[int, np.random.Generator, np.random.SeedSequence, None]
Array = NDArray[np.float64]


def random_points(
    n: int, count: int, seed: Seed, energy: float, tops: Sequence[int] = (), mt: float = 0.0
) -> Array:
    """`tops` is the two legs of mass `mt`, counted from 0, if there are any."""
    if operator.index(count) < 0:
        raise ValueError(f"count must not be negative, but is {count}")
    if not (energy > 0 and math.isfinite(energy)):
        raise ValueError(f"energy must be positive and finite, but is {energy}")
    if tops and not energy > 2 * mt:
        raise ValueError(
            f"energy must be above the threshold of the top pair, 2 mt = {2 * mt:.9g}, but is "
            f"{energy:.9g}: pass a larger energy="
        )
    random, points = np.random.default_rng(seed), np.zeros((count, n, 4))
    if tops:
        legs = [*tops, *(leg for leg in range(2, n) if leg not in tops)]
        points[:, legs] = energy * _with_tops(random, count, n - 4, mt / energy)
    else:
        points[:, 2:] = _massless(random, count, n - 2, energy)
    points[:, :2] = np.array([[1, 0, 0, 1], [1, 0, 0, -1]]) * (energy / 2)
    return points


def _massless(random: np.random.Generator, count: int, legs: int, energy: float) -> Array:
    u = random.random((count, legs, 4))
    cos, phi = 2 * u[..., 0] - 1, 2 * np.pi * u[..., 1]
    sin = np.sqrt(1 - cos**2)
    size = -np.log1p(-u[..., 2:3]) - np.log1p(-u[..., 3:])
    k = size * np.stack([sin * np.cos(phi), sin * np.sin(phi), cos], axis=-1)
    # A fast boost leaves rounding errors, which the second, tiny one removes.
    for _ in range(2):
        energies = _energy(k, 0)
        total_energy, total = energies.sum(axis=1, keepdims=True), k.sum(axis=1, keepdims=True)
        mass = np.sqrt(total_energy**2 - (total**2).sum(axis=-1, keepdims=True))
        k = _boosted(k, energies, -total, total_energy, mass)
    # Two spare rows keep the order of the sum, and so the bits, that a whole point has.
    p = np.zeros((count, legs + 2, 4))
    p[:, 2:, :1], p[:, 2:, 1:] = _energy(k, 0), k
    scaled: Array = p[:, 2:] * (energy / p[:, :, :1].sum(axis=1, keepdims=True))
    return scaled


def _with_tops(random: np.random.Generator, count: int, jets: int, m: float) -> Array:
    """Unit energy decays to the pair and the jets' system, and then each of those decays."""

    def back_to_back(size: Array) -> Array:
        return 2 * size * _massless(random, count, 2, 1.0)[..., 1:]

    pair, rest = _masses(random, count, jets, m)[..., None, None]
    k = back_to_back(np.sqrt((pair - 2 * m) * (pair + 2 * m)) / 2)
    if jets:
        size = np.sqrt(np.abs((1 - (pair + rest) ** 2) * (1 - (pair - rest) ** 2))) / 2
        recoil = back_to_back(size)[:, :1]
        k, others = _boosted(k, pair / 2, -recoil, _energy(recoil, pair), pair), recoil
        if jets > 1:
            inner = rest * _massless(random, count, jets, 1.0)
            others = _boosted(inner[..., 1:], inner[..., :1], recoil, _energy(recoil, rest), rest)
        k = np.concatenate([k, others], axis=1)
    return np.concatenate([_energy(k, np.array([m, m, *[0] * jets])[:, None]), k], axis=-1)


def _masses(random: np.random.Generator, count: int, jets: int, m: float) -> Array:
    """M of the pair and Q of the jets, with the density sqrt(M^2 - 4 m^2) Q^(2 jets - 3) times the
    momentum of either. A Dirichlet distribution has its zeros, and rejection does the rest."""
    if not jets:
        return np.array([np.ones(count), np.zeros(count)])
    free, found = 1 - 2 * m, np.zeros((2, 0))
    powers = (1.5, 2.0) if jets == 1 else (1.5, 2.0 * jets - 2, 1.5)
    while found.shape[1] < count:
        shares = free * random.dirichlet(powers, count + 64).T
        pair, rest = 2 * m + shares[0], shares[1] * (jets > 1)
        weight = (pair + 2 * m) / (1 + 2 * m) * (1 + pair + rest) * (1 + pair - rest) / 4
        if jets > 1:
            weight *= (1 - pair + rest) / (2 * free)
        kept = random.random(len(weight)) ** 2 < weight
        found = np.concatenate([found, [pair[kept], rest[kept]]], axis=1)
    return found[:, :count]


def _energy(k: Array, mass: Array | float) -> Array:
    energy: Array = np.sqrt((k**2).sum(axis=-1, keepdims=True) + mass**2)
    return energy


def _boosted(k: Array, energies: Array, total: Array, total_energy: Array, mass: Array) -> Array:
    """From the rest frame of a system to that in which it has the momentum `total`."""
    along = (k * total).sum(axis=-1, keepdims=True)
    boosted: Array = k + total * (along / (mass + total_energy) + energies) / mass
    return boosted
