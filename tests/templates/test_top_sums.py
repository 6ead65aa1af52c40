"""Sums of top pairs take closed forms or the BCJ relations; each helicity keeps the currents."""

import numpy as np
import pytest

from tests.support import assert_close

NAMES = ["g g > t t~", "d~ d > t t~", "u u~ > t t~ g", "g s~ > t t~ s~"]
NAMES += ["g g > t t~" + " g" * gluons for gluons in (1, 2, 3)]


def collider_like(channel, count):
    """Spread so widely in pT and rapidity that some points cannot take the short way."""
    random, shape = np.random.default_rng(1), (count, channel.n - 2)
    across = random.normal(size=(*shape, 2)) * 10 ** random.uniform(1, 3, (*shape, 1))
    across[:, 0] -= across.sum(axis=1)
    masses = np.where(np.abs(channel.pdg[2:]) == 6, channel.parameters["mt"], 0)
    mt, y = np.hypot(np.linalg.norm(across, axis=-1), masses), random.uniform(-5, 5, shape)
    outgoing = np.dstack([mt * np.cosh(y), across, mt * np.sinh(y)])
    beams = [np.outer((mt * np.exp(z * y)).sum(axis=1), [0.5, 0, 0, z / 2]) for z in (1, -1)]
    return np.concatenate([np.stack(beams, axis=1), outgoing], axis=1)


@pytest.mark.parametrize("mt", [173, 4.7])
@pytest.mark.parametrize("name", NAMES)
def test_the_sum_is_that_of_the_helicities(process, name, mt):
    channel = process(name).with_parameters(mt=mt)
    for p in (channel.random_points(200, seed=1), collider_like(channel, 200)):
        np.testing.assert_allclose(channel.m2(p), channel.m2_by_helicity(p).sum(axis=1), rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_a_point_has_the_same_bits_alone(process, name):
    channel = process(name)
    p = collider_like(channel, 40)
    alone = [channel.m2(each) for each in p]
    assert channel.m2(p).tolist() == channel.sample(p, np.zeros((40, 2))).m2.tolist() == alone


@pytest.mark.parametrize("name", NAMES[-3:])
def test_correlations_are_those_of_the_helicities(process, name):
    channel = process(name)
    for p in collider_like(channel, 6):
        each = channel.colour_correlated(p, channel.helicities)
        assert_close(channel.colour_correlated(p), each.sum(axis=0))
