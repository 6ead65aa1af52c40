"""Identities that any right amplitude obeys, evaluated on a generated module."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .manifest import Manifest
from .shipped.channels import crossed, read_channel
from .shipped.contract import GLUON, LEPTONS, TOP, TOPS

TOLERANCE = 1e-9
_POINTS_PER_SECTOR = 8
_RAPIDITY, _MIRROR = 0.7, np.array([1, -1, -1, -1])
# Currents get a helicity this far below the others by cancellation, and lose five digits of it.
_MOST_SUPPRESSED = 1e-10
_MOST_OPERATIONS = 10**9  # for the identities that need every helicity


def deviations(module: ModuleType, manifest: Manifest) -> Iterator[tuple[str, float]]:
    """Each identity, and the largest relative deviation from it. NaN is a failure too."""
    random = np.random.default_rng(1)
    if manifest.lines is None:
        yield from _Checks(module, manifest, [GLUON] * manifest.n, random).all()
        return
    # One channel, in a random crossing, for each way that lines can share flavours, and each boson.
    patterns = {}
    for codes in random.permutation(module.channels):
        channel = read_channel([*codes[:2], *random.permutation(codes[2:])], pair=manifest.pair)
        has_photon = manifest.pair == LEPTONS and codes[2] == -codes[3] and codes[2] % 2
        patterns[channel.flavours, channel.antiflavours, has_photon] = channel.pdg
    channels = list(patterns.values())
    found = defaultdict(list)
    for pdg in channels:
        for identity, deviation in _Checks(module, manifest, pdg, random).all():
            found[identity].append(deviation)
    yield from ((identity, float(np.max(values))) for identity, values in found.items())

    p = np.concatenate([module.process(pdg).random_points(1, seed=random) for pdg in channels])
    h = [module.process(pdg).helicities[0] for pdg in channels]
    alone = [module.process(pdg).m2(*point) for pdg, *point in zip(channels, p, h, strict=True)]
    yield "a batch may mix channels", _deviation(module.m2(p, h, pdg=channels), np.array(alone))


class _Checks:
    """For one channel. A module of gluons may be of any age, so it is asked for nothing new."""

    def __init__(
        self,
        module: ModuleType,
        manifest: Manifest,
        pdg: Sequence[int],
        random: np.random.Generator,
    ) -> None:
        self._module, self._manifest, self._pdg = module, manifest, np.array(pdg)
        self._process = process = self._process_of(self._pdg)
        self._crossing = np.array([-1, -1] + [1] * (manifest.n - 2))
        self._sectors = sectors = (manifest.n - np.abs(process.helicities @ self._crossing)) // 2
        rows = [
            random.choice(np.flatnonzero(sectors == k), _POINTS_PER_SECTOR) for k in set(sectors)
        ]
        self._h = process.helicities[np.concatenate(rows)]
        self._p = process.random_points(len(self._h), seed=random)
        if manifest.pair == TOPS:  # in their rest frame, some helicities of g g > t t~ vanish
            self._p = self._p @ _lorentz_transformation(_RAPIDITY)

    def _process_of(self, pdg: Sequence[int] | NDArray[Any]) -> Any:
        return self._module if self._manifest.lines is None else self._module.process(pdg)

    def all(self) -> Iterator[tuple[str, float]]:
        yield from self._of_single_helicities()
        if self._manifest.operations["sum"] <= _MOST_OPERATIONS:
            yield from self._of_sums()

    def _of_single_helicities(self) -> Iterator[tuple[str, float]]:
        process, n, p, h = self._process, self._manifest.n, self._p, self._h
        m2 = process.m2(p, h)
        pair, order = self._manifest.pair, np.arange(n)
        last = np.flatnonzero(np.abs(self._pdg) != TOP)[-1]  # tops stay outgoing
        order[[0, last]] = last, 0
        other = self._process_of(crossed(np.array(crossed(self._pdg))[order]))
        outgoing = (p * self._crossing[:, None])[:, order], (h * self._crossing)[:, order]
        yield "Bose symmetry and crossing", _deviation(other.m2(*outgoing, incoming=0), m2)
        # A boost would mix the helicities of a top, so only their sum gets one.
        moved = p @ _lorentz_transformation(0.0 if pair == TOPS else _RAPIDITY)
        yield "Lorentz invariance", _deviation(process.m2(moved, h), m2)
        if pair != LEPTONS:
            yield "parity", _deviation(process.m2(p * _MIRROR, -h), m2)
        if pair:
            yield "masses are in the unit of the momenta", _deviation(self._in_other_units(), m2)
        amplitudes = process.amplitudes(p, h)
        yield "the basis is orthonormal", _deviation((np.abs(amplitudes) ** 2).sum(-1), m2)
        if self._manifest.mhv:
            return
        kept = ~(m2 < _MOST_SUPPRESSED * (0 if pair == TOPS else process.m2_mhv(p)))
        p, h, m2, amplitudes = p[kept], h[kept], m2[kept], amplitudes[kept]
        general = getattr(process, "_process", process).by_currents("amplitudes", p, h)
        yield "two routes give the same amplitudes", _deviation(general, amplitudes)
        if self._manifest.lines is not None:
            # Another gauge, other primitive amplitudes and other colour factors. For helicities
            # that only the currents compute, this is the second route.
            order = np.array([1, 0, *reversed(range(2, n))])
            other = self._process_of(np.where(self._pdg == GLUON, GLUON, -self._pdg)[order])
            symmetry = "charge conjugation"
            if pair == LEPTONS:
                symmetry, p, h = "CP", p * _MIRROR, -h
            conjugate = other.m2(p[:, order], h[:, order])
            yield f"{symmetry}, in another gauge", _deviation(conjugate, m2)

    def _in_other_units(self) -> NDArray[np.float64]:
        process, unit = self._process, 3.0
        scaled = {
            name: unit * value for name, value in process.parameters.items() if name[0] in "mw"
        }
        m2: NDArray[np.float64] = process.with_parameters(scaled).m2(unit * self._p, self._h)
        return m2 * unit ** (2 * self._manifest.n - 8)

    def _of_sums(self) -> Iterator[tuple[str, float]]:
        process, p, h = self._process, self._p[-2:], self._h[-2:]
        each = np.array([process.m2(point, process.helicities) for point in p])
        if self._manifest.pair == TOPS:
            moved = p @ _lorentz_transformation(_RAPIDITY)
            yield "the helicity sum is invariant", _deviation(process.m2(moved), each.sum(-1))
        elif 2 in self._sectors:
            mhv = each[:, self._sectors == 2].sum(-1)
            yield "the MHV helicities add up", _deviation(process.m2_mhv(p), mhv)
        if self._manifest.mhv:
            return
        yield "all helicities add up", _deviation(process.m2(p), each.sum(-1))
        swap = [0, 1, *reversed(range(2, self._manifest.n))]
        other, swapped = self._process_of(self._pdg[swap]), (p[:, swap], h[:, swap])
        correlations = other.colour_correlated(*swapped)[:, swap][:, :, swap]
        yield (
            "colour correlations are Bose symmetric",
            _deviation(correlations, process.colour_correlated(p, h)),
        )
        yield (
            "leading colour is Bose symmetric",
            _deviation(other.m2_leading_colour(*swapped), process.m2_leading_colour(p, h)),
        )


def _deviation(found: NDArray[Any], expected: NDArray[Any]) -> float:
    """Relative to the largest entry of each point."""
    difference = np.abs(found - expected).reshape(len(found), -1).max(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        return float((difference / np.abs(expected).reshape(len(found), -1).max(axis=1)).max())


def _lorentz_transformation(rapidity: float) -> NDArray[np.float64]:
    boost, rotation = np.eye(4), np.eye(4)
    boost[:2, :2] = np.cosh(rapidity) * np.eye(2) + np.sinh(rapidity) * np.eye(2)[::-1]
    rotation[2:, 2:] = [[np.cos(1.1), np.sin(1.1)], [-np.sin(1.1), np.cos(1.1)]]
    return rotation @ boost
