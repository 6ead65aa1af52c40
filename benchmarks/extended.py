"""Squared amplitudes in extended precision, for Nc = 3: a slow reference in numpy's long double.

Plain Berends-Giele recursion in light-cone gauge along a beam, and a dense colour matrix. Arrays
have an axis for each leg's helicity, + before -, and then one for the points. All are outgoing.
"""

from functools import cache
from typing import Any

import numpy as np

from gluonplet.generator import kinematic_factors
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.primitives import pairings, public_orders
from gluonplet.runtime.shipped.channels import Channel, read_channel

if np.finfo(np.longdouble).eps > 1e-18:
    raise SystemExit("numpy's long double is no more precise than double on this machine")

Word = tuple[int, ...]


@cache
def colour_matrix(channel: Channel) -> np.ndarray:
    """Its entries are whole numbers over a power of three."""
    factors, scale = np.array(kinematic_factors(channel.pdg, 3), float), 3 ** len(channel.pdg)
    return np.rint(scale * factors.T @ factors).astype(np.longdouble) / scale


def squares(p: np.ndarray, pdg: Word, helicities: np.ndarray) -> np.ndarray:
    """(points, helicities), for beams along +z and -z."""
    # The gauge costs digits when a parton is near its beam, so take the quieter one.
    cosines = p[:, 2:, 3] / p[:, 2:, 0]
    turned = cosines.max(axis=1) > -cosines.min(axis=1)
    negative = helicities * ([-1, -1] + [1] * (len(pdg) - 2)) < 0
    result = np.empty((len(p), len(helicities)), np.longdouble)
    for gauge, chosen in enumerate((~turned, turned)):
        if chosen.any():
            recursion = _Recursion(
                p[chosen] * ([1, 1, -1, -1] if gauge else 1), read_channel(pdg), gauge
            )
            result[chosen] = recursion.squares(negative).T
    return result


class _Recursion:
    """Currents grow toward the root, which is the beam that does not carry the gauge vector."""

    def __init__(self, p: np.ndarray, channel: Channel, gauge: int) -> None:
        self.channel, self.gauge, self.root, self.n = channel, gauge, 1 - gauge, p.shape[1]
        energy, x, y, z = p[:, 2:].astype(np.longdouble).T
        transverse, larger = x + 1j * y, energy + np.abs(z)
        plus = np.where(z > 0, np.abs(transverse) ** 2 / larger, larger)
        # The hardest parton takes any transverse imbalance.
        transverse[np.abs(transverse).argmax(axis=0), range(len(p))] -= transverse.sum(axis=0)
        self.plus, self.transverse = (
            np.insert(part, [0, 0], 0, axis=0) for part in (plus, transverse)
        )
        self.minus = np.insert(np.abs(transverse) ** 2 / plus, [0, 0], 0, axis=0)
        self.kinematics = cache(self._kinematics)

    def _kinematics(self, legs: frozenset[int]) -> tuple[Any, Any, Any]:
        """Plus momentum, velocity and P^2."""
        members, others = sorted(legs - {self.gauge}), sorted(set(range(2, self.n)) - legs)
        if not members:
            return 0, 0, 0
        k, inside = self.plus[members].sum(axis=0), self.transverse[members]
        if self.gauge not in legs:
            v = inside.sum(axis=0) / k
            spreads = (
                self.plus[i] * np.abs(self.transverse[i] / self.plus[i] - v) ** 2 for i in members
            )
            return k, v, k * sum(spreads)
        outside = -self.transverse[others]
        smaller_inside = np.abs(inside).sum(axis=0) < np.abs(outside).sum(axis=0)
        total = np.where(smaller_inside, inside.sum(axis=0), outside.sum(axis=0))
        return k, total / k, -k * self.minus[others].sum(axis=0) - np.abs(total) ** 2

    def is_negative(self, leg: int) -> np.ndarray:
        """By parity, the root is only ever positive."""
        values = [False] if leg == self.root else [False, True]
        return np.reshape(values, [-1 if axis == leg else 1 for axis in range(self.n + 1)])

    def single(self, leg: int) -> tuple[Any, ...]:
        """A gluon's a, b and auxiliary fields, or a quark's psi and chi, each up to a phase."""
        if leg not in self.partner:
            b = (self.is_negative(leg) ^ (leg == self.gauge)).astype(np.longdouble)
            return 1 - b, b, 0, 0
        if leg == self.gauge:
            return 0, np.sqrt(self.minus.sum(axis=0))
        return np.sqrt(self.plus.sum(axis=0) if leg == self.root else self.plus[leg]), 0

    def open_ends(self, word: Word) -> list[int]:
        return [leg for leg in word if self.partner.get(leg, leg) not in word]

    def current(self, word: Word) -> tuple[Any, ...]:
        if len(word) == 1:
            return self.single(word[0])
        if word not in self.currents:
            k, _, mass = self.kinematics(frozenset(word))
            factors = (k / mass, 1 / k) if self.open_ends(word) else (1 / mass,) * 2 + (k**-2,) * 2
            self.currents[word] = tuple(
                f * x for f, x in zip(factors, self.joined(word), strict=True)
            )
        return self.currents[word]

    def joined(self, word: Word) -> list[Any]:
        splits = [(word[:cut], word[cut:]) for cut in range(1, len(word))]
        valid = [s for s in splits if all(len(self.open_ends(part)) < 2 for part in s)]
        return [sum(terms) for terms in zip(*(self.vertex(*split) for split in valid), strict=True)]

    def vertex(self, left: Word, right: Word) -> tuple[Any, ...]:
        """The formulae of the kernels' joins."""
        ends = self.open_ends(left), self.open_ends(right)
        if ends[0] and (not ends[1] or ends[0][0] not in self.quarks):
            return tuple(-x for x in self.vertex(right, left))
        (k_l, v_l, _), (k_r, v_r, _) = (self.kinematics(frozenset(part)) for part in (left, right))
        k, v, one, two = k_l + k_r, v_l - v_r, self.current(left), self.current(right)
        if not ends[1]:
            ab, ba = one[0] * two[1], one[1] * two[0]
            fields = [
                two[i] * (k * (one[2 + i] - w.conj() * one[i]) + k_r * one[3 - i])
                - one[i] * (k * two[2 + i] + k_l * two[3 - i])
                - (w * k_l**2 / k * first + w * k_r**2 / k * second)
                for i, w, first, second in ((0, v, ab, ba), (1, v.conj(), ba, ab))
            ]
            return *fields, k_l * ab - k_r * ba, k_l * ba - k_r * ab
        negative = self.is_negative((ends[0] + ends[1])[0])
        v = np.where(negative, v, v.conj())
        if not ends[0]:
            a, b = np.where(negative, one[0], one[1]), np.where(negative, one[1], one[0])
            field = one[2] + one[3] - v.conj() * k_r / k * a - v * b
            return two[0] * field + two[1] * b, two[0] * a
        both = one[0] * two[0]
        a, b = one[1] * two[0] + both * (v * k_r / k), one[0] * two[1] - both * (v.conj() * k_l / k)
        return np.where(negative, a, b), np.where(negative, b, a), both, both

    def amplitude(self, order: Word) -> Any:
        place = order.index(self.root)
        joined, root = self.joined(order[place + 1 :] + order[:place]), self.single(self.root)
        if self.root in self.partner:
            return joined[0] * root[0]
        return joined[0] * root[1] + joined[1] * root[0]

    def squares(self, negative: np.ndarray) -> np.ndarray:
        legs, flavours = self.channel.legs, self.channel.flavours
        orders = public_orders(Partons(self.n, len(flavours)), flavours)
        kept = [pairing for pairing in pairings(len(flavours)) if pairing.keeps(flavours)]
        self.quarks = legs[: 2 * len(flavours) : 2]
        index = tuple((negative ^ negative[:, [self.root]]).T.astype(int))
        shape = (*(2,) * self.n, self.plus.shape[1])
        amplitudes = []
        for pairing, own in zip(
            kept, np.split(np.array(legs)[np.array(orders) - 1], len(kept)), strict=True
        ):
            lines = [
                (quark, legs[2 * j + 1])
                for quark, j in zip(self.quarks, pairing.partners, strict=True)
            ]
            self.partner = dict(lines) | {antiquark: quark for quark, antiquark in lines}
            self.currents: dict[Word, tuple[Any, ...]] = {}
            weight = pairing.sign * np.all(
                [negative[:, i] ^ negative[:, j] for i, j in lines], axis=0
            )
            for order in own.tolist():
                amplitudes.append(
                    np.broadcast_to(self.amplitude(tuple(order)), shape)[index] * weight[..., None]
                )
        parts = np.array(amplitudes).reshape(len(orders), -1).view(np.longdouble)
        products = (parts * (colour_matrix(self.channel) @ parts)).sum(axis=0)
        return products.reshape(len(negative), -1, 2).sum(axis=-1)
