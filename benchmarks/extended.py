"""Squared amplitudes in extended precision, for Nc = 3: a slow reference in numpy's long double.

Plain Berends-Giele recursion in light-cone gauge along gluon 1, for all helicities at once, and a
dense colour matrix of whole numbers. The hardest gluon takes any transverse imbalance.
"""

from functools import cache
from itertools import permutations

import numpy as np

from gluonplet.generator import kinematic_factors

if np.finfo(np.longdouble).eps > 1e-18:
    raise SystemExit("numpy's long double is no more precise than double on this machine")


@cache
def colour_matrix(n: int) -> np.ndarray:
    factors = np.array(kinematic_factors(n, 3), float)
    return np.rint(factors.T @ factors).astype(np.longdouble)


def squares(p: np.ndarray, helicities: np.ndarray) -> np.ndarray:
    """(points, helicities), for beams along +z and -z."""
    # The gauge costs digits when a gluon is near its beam, so turn the event to use the other.
    cosines = p[:, 2:, 3] / p[:, 2:, 0]
    turned = cosines.max(axis=1) > -cosines.min(axis=1)
    table = _squares(np.where(turned[:, None, None], p * [1, 1, -1, -1], p))

    def columns(h: np.ndarray) -> np.ndarray:
        h = -h[:, :1] * h  # by parity
        return np.column_stack([h[:, 2:] < 0, h[:, 1] > 0]) @ 2 ** np.arange(h.shape[1] - 1)[::-1]

    swapped = helicities[:, [1, 0, *range(2, p.shape[1])]]
    return np.where(turned[:, None], table[:, columns(swapped)], table[:, columns(helicities)])


def _squares(p: np.ndarray) -> np.ndarray:
    """(points, 2^(n-1)), for an incoming gluon 1 of negative helicity.

    The bits of the second index are gluons 3, ..., n, 2, from the top; 1 is all-outgoing negative.
    """
    energy, x, y, z = p[:, 2:].astype(np.longdouble).T
    transverse = x + 1j * y
    larger = energy + np.abs(z)
    plus = np.where(z > 0, np.abs(transverse) ** 2 / larger, larger)  # vanishes along gluon 1
    transverse[np.abs(transverse).argmax(axis=0), range(len(p))] -= transverse.sum(axis=0)
    plus = np.concatenate([plus, -plus.sum(axis=0)[None]])
    transverse = np.concatenate([transverse, 0 * transverse[:1]])
    last = len(plus) - 1

    @cache
    def kinematics(gluons: frozenset[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        members, others = sorted(gluons), sorted(set(range(last + 1)) - gluons)
        if last not in gluons:
            k, v = (
                plus[members].sum(axis=0),
                transverse[members].sum(axis=0) / plus[members].sum(axis=0),
            )
            return (
                k,
                v,
                k * sum(plus[i] * np.abs(transverse[i] / plus[i] - v) ** 2 for i in members),
            )
        k, inside, outside = -plus[others].sum(axis=0), transverse[members], -transverse[others]
        smaller_inside = np.abs(inside).sum(axis=0) < np.abs(outside).sum(axis=0)
        total = np.where(smaller_inside, inside.sum(axis=0), outside.sum(axis=0))
        return (
            k,
            total / k,
            k * (np.abs(inside) ** 2 / plus[members]).sum(axis=0) - np.abs(total) ** 2,
        )

    def outer(left: np.ndarray, right: np.ndarray) -> np.ndarray:
        return (left[:, None] * right).reshape(-1, len(p))

    @cache
    def current(word: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        """A helicity and its auxiliary field. The other pair is the parity image of these."""
        if len(word) == 1:
            a = np.zeros((2, len(p)), np.clongdouble)
            a[0] = 1
            return a, 0 * a
        k, _, mass = kinematics(frozenset(word))
        a = aux = 0
        for (a_l, b_l, e_l, f_l, k_l, v_l), (a_r, b_r, e_r, f_r, k_r, v_r) in halves(word):
            v, ab, ba = v_l - v_r, outer(a_l, b_r), outer(b_l, a_r)
            a += outer(k * (e_l - v.conj() * a_l) + k_r * f_l, a_r) - outer(
                a_l, k * e_r + k_l * f_r
            )
            a -= v * k_l**2 / k * ab + v * k_r**2 / k * ba
            aux += k_l * ab - k_r * ba
        return a / mass, aux / k**2

    def halves(word: tuple[int, ...]) -> list[list[tuple[np.ndarray, ...]]]:
        def fields(part: tuple[int, ...]) -> tuple[np.ndarray, ...]:
            a, aux = current(part)
            return a, a[::-1].conj(), aux, aux[::-1].conj(), *kinematics(frozenset(part))[:2]

        return [[fields(word[:cut]), fields(word[cut:])] for cut in range(1, len(word))]

    amplitudes = []
    for sigma in permutations(range(last)):
        total = sum(
            outer(k * (v * b_l - f_l), a_r) + outer(k * a_l, v * b_r - f_r)
            for (a_l, b_l, _, f_l, k, v), (a_r, b_r, _, f_r, _, _) in halves((*sigma, last))
        )
        by_gluon = total.reshape(*[2] * (last + 1), -1).transpose(
            *np.argsort(sigma), last, last + 1
        )
        amplitudes.append(by_gluon.reshape(-1))
    current.cache_clear()  # it refers to itself, and would linger
    parts = np.array(amplitudes).view(np.longdouble)
    products = (parts * (colour_matrix(last + 2) @ parts)).sum(axis=0)
    return products.reshape(-1, len(p), 2).sum(axis=-1).T
