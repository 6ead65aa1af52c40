"""Points with tops are on their shells, and exactly flat."""

import numpy as np
import pytest
from scipy.stats import ks_2samp

from gluonplet.runtime.shipped.phase_space import random_points
from tests.reference import METRIC
from tests.support import boosted


@pytest.mark.parametrize("n", [4, 5, 6, 10])
@pytest.mark.parametrize("mt", [1e-6, 173, 499.9999])
def test_on_shell_and_conserved(n, mt):
    p = random_points(n, 2000, 1, 1000.0, (n - 1, 2), mt)
    masses = mt * np.isin(range(n), (2, n - 1))
    np.testing.assert_allclose(p[..., 0], np.hypot(np.linalg.norm(p[..., 1:], axis=-1), masses))
    assert np.abs(p[:, 2:].sum(axis=1) - [1000, 0, 0, 0]).max() < 1e-11
    assert random_points(n, 0, 1, 1000.0, (2, 3), mt).shape == (0, n, 4)


@pytest.mark.parametrize("n", [5, 6, 7])
def test_flat(n):
    """A mass only multiplies the pair's own phase space by the velocity in its rest frame."""
    mt, p = 0.15, random_points(n, 100_000, 1, 1.0)
    pair = p[:, 2:4].sum(axis=1)
    squared_velocity = 1 - 4 * mt**2 / (pair**2 @ METRIC)
    kept = p[np.random.default_rng(2).random(len(p)) ** 2 < squared_velocity]
    found = random_points(n, 20_000, 3, 1.0, (2, 3), mt)
    for measure in (
        lambda p: p[:, 2:4].sum(axis=1) ** 2 @ METRIC,
        lambda p: p[:, 4, 0],
        lambda p: p[:, -1, 3],
        lambda p: (p[:, 2:4].sum(axis=1) * p[:, 4]) @ METRIC,
    ):
        assert ks_2samp(measure(kept), measure(found)).pvalue > 1e-3
    at_rest = [boosted(q[2], -q[2:4, 1:].sum(0) / q[2:4, 0].sum()) for q in found[:3000]]
    cosines = [k[3] / np.linalg.norm(k[1:]) for k in at_rest]
    assert ks_2samp(cosines, np.linspace(-1, 1, 3000)).pvalue > 1e-3
