"""Identities that any right amplitude obeys, evaluated on a generated module."""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .manifest import Manifest

TOLERANCE = 1e-9
_POINTS_PER_SECTOR = 8
# Currents get a helicity this far below the others by cancellation, and lose five digits of it.
_MOST_SUPPRESSED = 1e-10
_MOST_OPERATIONS = 10**9  # for the identities that need every helicity


def deviations(module: ModuleType, manifest: Manifest) -> Iterator[tuple[str, float]]:
    """Each identity, and the largest relative deviation from it. NaN is a failure too."""
    n, random = manifest.n, np.random.default_rng(1)
    crossing = np.array([-1, -1] + [1] * (n - 2))
    sectors = (n - np.abs(module.helicities @ crossing)) // 2
    rows = [random.choice(np.flatnonzero(sectors == k), _POINTS_PER_SECTOR) for k in set(sectors)]
    h = module.helicities[np.concatenate(rows)]
    p = module.random_points(len(h), seed=random)
    m2 = module.m2(p, h)

    order = [n - 1, *range(1, n - 1), 0]
    crossed = (p * crossing[:, None])[:, order], (h * crossing)[:, order]
    yield "Bose symmetry and crossing", _deviation(module.m2(*crossed, incoming=0), m2)
    yield "Lorentz invariance", _deviation(module.m2(p @ _lorentz_transformation(), h), m2)
    yield "parity", _deviation(module.m2(p * [1, -1, -1, -1], -h), m2)
    amplitudes = module.amplitudes(p, h)
    yield "the basis is orthonormal", _deviation((np.abs(amplitudes) ** 2).sum(-1), m2)
    if not manifest.mhv:
        kept = ~(m2 < _MOST_SUPPRESSED * module.m2_mhv(p))
        other = module._process.by_currents("amplitudes", p[kept], h[kept])
        yield "two routes give the same amplitudes", _deviation(other, amplitudes[kept])
    if manifest.operations["sum"] > _MOST_OPERATIONS:
        return

    p, h = p[-2:], h[-2:]
    each = np.array([module.m2(point, module.helicities) for point in p])
    mhv = each[:, sectors == 2].sum(-1)
    yield "the MHV helicities add up", _deviation(module.m2_mhv(p), mhv)
    if not manifest.mhv:
        yield "all helicities add up", _deviation(module.m2(p), each.sum(-1))
        swap = [0, 1, *reversed(range(2, n))]
        swapped = module.colour_correlated(p[:, swap], h[:, swap])[:, swap][:, :, swap]
        yield (
            "colour correlations are Bose symmetric",
            _deviation(swapped, module.colour_correlated(p, h)),
        )
        leading = module.m2_leading_colour(p[:, swap], h[:, swap])
        yield (
            "leading colour is Bose symmetric",
            _deviation(leading, module.m2_leading_colour(p, h)),
        )


def _deviation(found: NDArray[Any], expected: NDArray[Any]) -> float:
    """Relative to the largest entry of each point."""
    difference = np.abs(found - expected).reshape(len(found), -1).max(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        return float((difference / np.abs(expected).reshape(len(found), -1).max(axis=1)).max())


def _lorentz_transformation() -> NDArray[np.float64]:
    boost, rotation = np.eye(4), np.eye(4)
    boost[:2, :2] = [[np.cosh(0.7), np.sinh(0.7)], [np.sinh(0.7), np.cosh(0.7)]]
    rotation[2:, 2:] = [[np.cos(1.1), np.sin(1.1)], [-np.sin(1.1), np.cos(1.1)]]
    return rotation @ boost
