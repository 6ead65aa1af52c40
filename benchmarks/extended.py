"""Squared amplitudes in extended precision, for Nc = 3: a slow reference in numpy's long double.

Plain Berends-Giele recursion in light-cone gauge along a beam, and a dense colour matrix. Arrays
have an axis for each leg's helicity, + before -, and then one for the points. All are outgoing.
The beams are massless partons. A lepton pair stands last in a word, since it has no colour order.
"""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from gluonplet.generator import kinematic_factors
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.primitives import pairings, public_orders
from gluonplet.runtime.shipped.channels import Channel, crossed, read_channel

if np.finfo(np.longdouble).eps > 1e-18:
    raise SystemExit("numpy's long double is no more precise than double on this machine")

GLUON, TOP = 21, 6
PI = np.arccos(np.longdouble(-1))
Word = tuple[int, ...]
Parameters = Mapping[str, Any]


def is_lepton(code: int) -> bool:
    return 11 <= abs(code) <= 16


def masses(pdg: Word, parameters: Parameters) -> np.ndarray:
    return np.array([parameters["mt"] if abs(code) == TOP else 0 for code in pdg], np.longdouble)


def colour_channel(pdg: Word) -> Channel:
    """Light partons with the same colour factors. The two flavours that a W joins count as one."""
    partons = crossed(code for code in pdg if not is_lepton(code))
    quarks = [code for code in partons if code != GLUON]
    joined = [abs(code) for code in quarks if quarks.count(code) != quarks.count(-code)]
    merged = {abs(code): joined[0] if abs(code) in joined else abs(code) for code in quarks}
    light = {flavour: code for code, flavour in enumerate(sorted(set(merged.values())), 1)}
    return read_channel(
        crossed(c if c == GLUON else light[merged[abs(c)]] * (1 if c > 0 else -1) for c in partons)
    )


@cache
def colour_matrix(channel: Channel) -> np.ndarray:
    """Its entries are whole numbers over a power of three."""
    factors, scale = np.array(kinematic_factors(channel.pdg, 3), float), 3 ** len(channel.pdg)
    return np.rint(scale * factors.T @ factors).astype(np.longdouble) / scale


def squares(p: np.ndarray, pdg: Word, helicities: np.ndarray, parameters: Parameters) -> np.ndarray:
    """(points, helicities), for beams along +z and -z. `parameters` are all those of the module."""
    # The gauge costs digits when a parton is near its beam, so take the quieter one.
    cosines = p[:, 2:, 3] / p[:, 2:, 0]
    turned = cosines.max(axis=1) > -cosines.min(axis=1)
    negative = helicities * ([-1, -1] + [1] * (len(pdg) - 2)) < 0
    result = np.empty((len(p), len(helicities)), np.longdouble)
    for gauge, chosen in enumerate((~turned, turned)):
        if chosen.any():
            recursion = _Recursion(
                p[chosen] * ([1, 1, -1, -1] if gauge else 1), pdg, parameters, gauge
            )
            result[chosen] = recursion.squares(negative).T
    return result


class _Recursion:
    """Currents grow toward the root, which is the beam that does not carry the gauge vector."""

    def __init__(self, p: np.ndarray, pdg: Word, parameters: Parameters, gauge: int) -> None:
        self.pdg, self.parameters, self.masses = crossed(pdg), parameters, masses(pdg, parameters)
        self.channel, self.n = colour_channel(pdg), len(pdg)
        self.gauge, self.root = gauge, 1 - gauge
        leptons = (leg for leg, code in enumerate(pdg) if is_lepton(code))
        self.leptons = tuple(sorted(leptons, key=lambda leg: self.pdg[leg] < 0))
        self.p = p.astype(np.longdouble).T
        energy, x, y, z = self.p[:, 2:]
        # With x + iy, every helicity would be reversed.
        transverse, larger, m = x - 1j * y, energy + np.abs(z), self.masses[2:, None]
        plus = np.where(z > 0, (np.abs(transverse) ** 2 + m**2) / larger, larger)
        # The hardest parton takes any transverse imbalance.
        transverse[np.abs(transverse).argmax(axis=0), range(len(p))] -= transverse.sum(axis=0)
        self.plus, self.transverse = (
            np.insert(part, [0, 0], 0, axis=0) for part in (plus, transverse)
        )
        self.minus = np.insert((np.abs(transverse) ** 2 + m**2) / plus, [0, 0], 0, axis=0)
        self.kinematics = cache(self._kinematics)

    def _kinematics(self, legs: frozenset[int]) -> tuple[Any, Any, Any]:
        """Plus momentum, velocity and P^2 - m^2, each without cancellation."""
        members, others = sorted(legs - {self.gauge}), sorted(set(range(2, self.n)) - legs)
        if not members:
            return 0, 0, 0
        k, inside = self.plus[members].sum(axis=0), self.transverse[members]
        tops = [leg for leg in members if self.masses[leg]]
        m2 = self.masses.max() ** 2
        if self.gauge not in legs:
            v = inside.sum(axis=0) / k
            spreads = (
                self.plus[i] * np.abs(self.transverse[i] / self.plus[i] - v) ** 2 for i in members
            )
            from_mass = sum(k / self.plus[top] for top in tops)
            if len(tops) == 1:
                from_mass = self.plus[sorted(legs - {*tops})].sum(axis=0) / self.plus[tops[0]]
            return k, v, k * sum(spreads) + m2 * from_mass
        outside = -self.transverse[others]
        smaller_inside = np.abs(inside).sum(axis=0) < np.abs(outside).sum(axis=0)
        total = np.where(smaller_inside, inside.sum(axis=0), outside.sum(axis=0))
        virtuality = -k * self.minus[others].sum(axis=0) - np.abs(total) ** 2
        return k, total / k, virtuality - m2 * (len(tops) == 1)

    def is_negative(self, leg: int) -> np.ndarray:
        """By parity, the root is only ever positive, unless there are leptons."""
        values = [False] if leg == self.root and not self.leptons else [False, True]
        return np.reshape(values, [-1 if axis == leg else 1 for axis in range(self.n + 1)])

    def single(self, leg: int) -> tuple[Any, ...]:
        """A gluon's a, b and auxiliary fields, or a quark's psi and chi, each up to a phase."""
        if leg not in self.partner:
            b = (self.is_negative(leg) ^ (leg == self.gauge)).astype(np.longdouble)
            return 1 - b, b, 0, 0
        if self.masses[leg]:
            return self.with_mass(leg, self.plus[leg], self.top_states(leg), (0, 0))
        if leg == self.gauge:
            return 0, np.sqrt(self.minus.sum(axis=0))
        return np.sqrt(self.plus.sum(axis=0) if leg == self.root else self.plus[leg]), 0

    def top_states(self, leg: int) -> tuple[Any, Any]:
        """Psi of each chirality, for a helicity in the frame of the momenta."""
        energy, x, y, z = self.p[:, leg]
        large = np.sqrt(energy + np.sqrt(x * x + y * y + z * z))
        half, phase = np.arctan2(np.hypot(x, y), z) / 2, np.exp(1j * np.arctan2(y, x))
        same, other = large * np.sin(half), self.masses[leg] / large * np.cos(half) * phase
        negative = self.is_negative(leg)
        return np.where(negative, -other.conj(), same), np.where(negative, same, other)

    def with_mass(self, leg: int, k: Any, psi: Any, chi: Any) -> tuple[Any, ...]:
        """The current of a top is psi and chi of positive chirality, then those of negative."""
        m = self.masses[leg] / k
        return psi[0], chi[0] + m * psi[1], psi[1], chi[1] - m * psi[0]

    def open_ends(self, word: Word) -> list[int]:
        return [leg for leg in word if self.partner.get(leg, leg) not in word]

    def current(self, word: Word) -> tuple[Any, ...]:
        if len(word) == 1:
            return self.single(word[0])
        if word not in self.currents:
            self.currents[word] = self.propagated(word, self.joined(word))
        return self.currents[word]

    def propagated(self, word: Word, source: list[Any]) -> tuple[Any, ...]:
        (k, _, virtuality), ends = self.kinematics(frozenset(word)), self.open_ends(word)
        if ends and self.masses[ends[0]]:
            m = self.masses[ends[0]]
            psi = (k * source[0] - m * source[3], k * source[2] + m * source[1])
            return self.with_mass(
                ends[0], k, [x / virtuality for x in psi], [x / k for x in source[1::2]]
            )
        factors = (k / virtuality, 1 / k) if ends else (1 / virtuality,) * 2 + (k**-2,) * 2
        return tuple(f * x for f, x in zip(factors, source, strict=True))

    def joined(self, word: Word) -> list[Any]:
        return [sum(terms) for terms in zip(*self.vertices(word), strict=True)]

    def vertices(self, word: Word) -> Iterator[tuple[Any, ...]]:
        pair = self.leptons if word[-2:] == self.leptons != word else ()
        word = word[: len(word) - len(pair)]
        for cut in range(1, len(word)):
            left, right = word[:cut], word[cut:]
            if len(self.open_ends(left)) > 1 or len(self.open_ends(right)) > 1:
                continue
            if not pair:
                yield self.vertex(left, right)
            if pair and self.partner.keys() & left:
                yield self.vertex(left + pair, right)
            if pair and self.partner.keys() & right:
                yield self.vertex(left, right + pair)
        if pair and (ends := self.open_ends(word)):
            coupling = self.coupling(ends[0])
            yield tuple(coupling * x for x in self.vertex(pair, word))

    def coupling(self, end: int) -> Any:
        """What turns a gluon from the leptons to this end of a line into the photon and Z, or W."""
        given, s = self.parameters, self.kinematics(frozenset(self.leptons))[2]
        quark, sign = (end, -1) if self.pdg[end] > 0 else (self.partner[end], 1)
        flavours = self.pdg[quark], -self.pdg[self.partner[quark]]
        left = self.is_negative(end) == (end == quark), self.is_negative(self.leptons[0])
        sin2w, strength = np.clongdouble(given["sin2w"]), sign * 8 * PI * given["alpha"]

        def propagator(boson: str) -> Any:
            mass = np.longdouble(given["m" + boson])
            return s / (s - mass**2 + 1j * mass * given["w" + boson])

        if sum(self.pdg[leg] for leg in self.leptons):
            down, up = sorted(flavours, key=lambda code: code % 2 == 0)
            ckm = up != down and given["v" + " duscb"[up] + " duscb"[down]]
            return strength * ckm / (2 * sin2w) * (left[0] & left[1]) * propagator("w")
        isospins = np.longdouble(0.5) - np.array([flavours[0], self.pdg[self.leptons[0]]]) % 2
        charges = isospins + np.array([1, -3], np.longdouble) / 6
        z = [t * is_left - q * sin2w for t, is_left, q in zip(isospins, left, charges, strict=True)]
        return strength * (charges.prod() + z[0] * z[1] / (sin2w * (1 - sin2w)) * propagator("z"))

    def vertex(self, left: Word, right: Word) -> tuple[Any, ...]:
        """The formulae of the kernels' joins."""
        ends = self.open_ends(left), self.open_ends(right)
        if ends[0] and (not ends[1] or self.pdg[ends[0][0]] < 0):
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
        end = (ends[0] + ends[1])[0]
        join = partial(_annihilation if ends[0] else _absorption, v, k_l / k, k_r / k)
        if not self.masses[end]:
            return join(one, two, self.is_negative(end))
        if not ends[0]:
            return *join(one, two[:2], False), *join(one, two[2:], True)
        return tuple(map(np.add, join(one[:2], two[2:], False), join(one[2:], two[:2], True)))

    def amplitude(self, order: Word) -> Any:
        place = order.index(self.root)
        joined = self.joined(order[place + 1 :] + order[:place] + self.leptons)
        root = self.single(self.root)
        if self.root in self.partner:
            return joined[0] * root[0]
        return joined[0] * root[1] + joined[1] * root[0]

    def squares(self, negative: np.ndarray) -> np.ndarray:
        partons = [leg for leg in range(self.n) if leg not in self.leptons]
        legs, flavours = [partons[leg] for leg in self.channel.legs], self.channel.flavours
        orders = public_orders(Partons(len(legs), len(flavours)), flavours)
        kept = [pairing for pairing in pairings(len(flavours)) if pairing.keeps(flavours)]
        quarks = legs[: 2 * len(flavours) : 2]
        images = False if self.leptons else negative[:, [self.root]]
        index = tuple((negative ^ images).T.astype(int))
        shape = (*(2,) * self.n, self.plus.shape[1])
        amplitudes = []
        for pairing, own in zip(
            kept, np.split(np.array(legs)[np.array(orders) - 1], len(kept)), strict=True
        ):
            lines = [(q, legs[2 * j + 1]) for q, j in zip(quarks, pairing.partners, strict=True)]
            # With a W the pairing may change the flavour of one line only.
            sign = pairing.sign * (sum(self.pdg[i] != -self.pdg[j] for i, j in lines) < 2)
            lines += [self.leptons] if self.leptons else []
            self.partner = dict(lines) | {antiquark: quark for quark, antiquark in lines}
            self.currents: dict[Word, tuple[Any, ...]] = {}
            conserved = [negative[:, i] ^ negative[:, j] for i, j in lines if not self.masses[i]]
            weight = sign * np.all(conserved, axis=0)
            for order in own.tolist():
                amplitudes.append(
                    np.broadcast_to(self.amplitude(tuple(order)), shape)[index] * weight[..., None]
                )
        parts = np.array(amplitudes).reshape(len(orders), -1).view(np.longdouble)
        products = (parts * (colour_matrix(self.channel) @ parts)).sum(axis=0)
        return products.reshape(len(negative), -1, 2).sum(axis=-1)


def _absorption(
    v: Any, _: Any, share: Any, gluon: Any, quark: Any, negative: Any
) -> tuple[Any, ...]:
    """The shares are those of the plus momentum."""
    v = np.where(negative, v, v.conj())
    a, b = np.where(negative, gluon[0], gluon[1]), np.where(negative, gluon[1], gluon[0])
    field = gluon[2] + gluon[3] - v.conj() * share * a - v * b
    return quark[0] * field + quark[1] * b, quark[0] * a


def _annihilation(
    v: Any, share: Any, anti_share: Any, quark: Any, anti: Any, negative: Any
) -> tuple[Any, ...]:
    v, both = np.where(negative, v, v.conj()), quark[0] * anti[0]
    a = quark[1] * anti[0] + both * (v * anti_share)
    b = quark[0] * anti[1] - both * (v.conj() * share)
    return np.where(negative, a, b), np.where(negative, b, a), both, both
