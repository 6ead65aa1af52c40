"""What any right amplitude obeys."""

import numpy as np
import pytest

from gluonplet.generator import TR, basis, kinematic_factors, radiation_matrices
from tests import reference
from tests.reference import METRIC
from tests.support import (
    assert_close,
    boosted,
    crossing,
    sectors,
    some_helicities,
    with_beams,
    with_soft_gluon,
)

slow = pytest.mark.slow
SIZES = [4, 5, 6, 7, 8, 9, pytest.param(10, marks=slow), pytest.param(11, marks=slow)]


@pytest.fixture(params=SIZES)
def module(request, gluons):
    return gluons(request.param)


@pytest.fixture
def sample(module):
    h = some_helicities(module)
    return module.random_points(len(h), seed=module.n), h


def test_bose_symmetry_among_all_gluons(module, sample):
    p, h = sample
    n, random = module.n, np.random.default_rng(0)
    orders = np.array([random.permutation(n) for _ in p])
    q = np.take_along_axis(p * crossing(n)[:, None], orders[:, :, None], axis=1)
    signs = np.take_along_axis(h * crossing(n), orders, axis=1)
    np.testing.assert_allclose(module.m2(q, signs, incoming=0), module.m2(p, h), rtol=1e-10)


def test_lorentz_invariance_and_parity(module, sample):
    p, h = sample
    m2 = module.m2(p, h)
    np.testing.assert_allclose(module.m2(boosted(p, [0.3, -0.5, 0.4]), h), m2, rtol=1e-10)
    np.testing.assert_allclose(module.m2(p * [1, -1, -1, -1], -h), m2, rtol=1e-10)


def test_the_fast_methods_and_the_currents_give_the_same_amplitudes(module, sample):
    p, h = sample
    general = module._process.by_currents("amplitudes", p, h)
    for fast, other in zip(module.amplitudes(p, h), general, strict=True):
        assert_close(fast, other, 1e-10)
    # The multiplet basis and the Fourier transform are two routes to the colour sum.
    np.testing.assert_allclose((np.abs(general) ** 2).sum(axis=-1), module.m2(p, h), rtol=1e-10)


@pytest.mark.parametrize(("n", "nc"), [(10, 2), (8, 4), (8, 1000)])
def test_sweeps_agree_with_the_fourier_sum_for_other_colours(gluons, n, nc):
    module = gluons(n, nc)
    h = some_helicities(module)
    p = module.random_points(len(h), seed=nc)
    squares = (np.abs(module.amplitudes(p, h)) ** 2).sum(axis=-1)
    np.testing.assert_allclose(squares, module._process.by_currents("m2", p, h), rtol=1e-10)


@pytest.mark.parametrize(("n", "nc"), [(4, 3), (5, 3), (6, 3), (7, 3), (7, 2), (6, 10), (6, 1000)])
def test_amplitudes_are_kinematic_factors_times_ordered(gluons, n, nc):
    module, factors = gluons(n, nc), np.array(kinematic_factors(n, nc), float)
    assert module.basis == basis(n, nc)
    h = module.helicities
    p = module.random_points(len(h), seed=1)
    amplitudes = module.amplitudes(p, h)
    for found, ordered in zip(amplitudes, module.ordered(p, h), strict=True):
        assert_close(found, factors @ ordered)
    np.testing.assert_allclose((np.abs(amplitudes) ** 2).sum(axis=-1), module.m2(p, h), rtol=1e-11)


@pytest.mark.parametrize("incoming", [2, 3])
@pytest.mark.parametrize("n", [6, 7])
def test_all_outgoing_momenta_with_the_incoming_gluons_anywhere(gluons, n, incoming):
    module, random = gluons(n), np.random.default_rng(n)
    sides = [
        gluons(size + 2).random_points(12, seed=seed)[:, 2:]
        for seed, size in enumerate((incoming, n - incoming))
    ]
    p = np.array(
        [random.permutation(point) for point in np.concatenate([-sides[0], sides[1]], axis=1)]
    )
    h = np.resize(some_helicities(module), (12, n)) * crossing(n)
    factors = np.array(kinematic_factors(n, 3), float)
    for point, (found, ordered) in enumerate(
        zip(module.amplitudes(p, h, incoming=0), module.ordered(p, h, incoming=0), strict=True)
    ):
        assert_close(found, factors @ ordered, 1e-10)
        tensor = reference.amplitude(p[point], h[point], 2)
        dressed = reference.dress(ordered, n, 2)
        assert_close(dressed * np.vdot(dressed, tensor) / np.vdot(tensor, tensor), tensor, 1e-9)
        correlations = gluons(n, 2).colour_correlated(p, h, incoming=0)[point]
        assert_close(correlations, reference.correlations(tensor, 2), 1e-9)


@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
def test_helicities_add_up(gluons, n):
    module = gluons(n)
    p = module.random_points(3, seed=2)
    each = module.m2_by_helicity(p)
    assert len(module.helicities) == 2**n - 2 - 2 * n
    np.testing.assert_allclose(each[0], module.m2(p[0], module.helicities), rtol=1e-13)
    np.testing.assert_allclose(each.sum(axis=-1), module.m2(p), rtol=1e-13)
    np.testing.assert_allclose(
        each[:, sectors(module) == 2].sum(axis=-1), module.m2_mhv(p), rtol=1e-13
    )
    for function in (module.m2_leading_colour, module.colour_correlated):
        assert_close(function(p[1], module.helicities).sum(axis=0), function(p)[1])


@pytest.mark.parametrize("n", [4, 6])
def test_colour_correlations_are_overlaps_of_radiation(gluons, n):
    module = gluons(n)
    matrices = [np.array(t.subs(TR, 0.5), float) for t in radiation_matrices(n + 1, 3).values()]
    p = module.random_points(1, seed=5)[0]
    for h in some_helicities(module):
        radiated = np.array(matrices) @ module.amplitudes(p, h)
        assert_close(module.colour_correlated(p, h), (radiated.conj() @ radiated.T).real)


@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
def test_a_soft_gluon_gives_the_eikonal_sum(gluons, n):
    p = gluons(n).random_points(1, seed=n)[0]
    correlations = gluons(n).colour_correlated(p)
    errors = []
    for fraction in (1e-4, 1e-6, 1e-8):
        q = with_soft_gluon(p, fraction)
        along = p @ (METRIC * q[-1])
        eikonal = -((p * METRIC) @ p.T / np.outer(along, along) * correlations).sum()
        errors.append(abs(gluons(n + 1).m2(q) / eikonal - 1) / fraction)
    assert max(errors) < 200


@slow
def test_twelve_gluons_by_the_soft_limit(gluons):
    eleven, twelve = gluons(11), gluons(12, mhv=True)
    p = eleven.random_points(1, seed=12)[0]
    q, helicity = with_soft_gluon(p, 1e-10), "+-+-+++++++"
    along = p @ (METRIC * q[-1])
    eikonal = -(p * METRIC) @ p.T / np.outer(along, along) * eleven.colour_correlated(p, helicity)
    assert twelve.m2(q, helicity + "+") == pytest.approx(eikonal.sum() / 2, rel=1e-7, abs=0)


@pytest.mark.parametrize("n", [4, 5, 6, 8])
def test_rounded_momenta_give_consistent_results(gluons, n):
    module = gluons(n)
    h = some_helicities(module)
    exact = boosted(module.random_points(len(h), seed=8), [0, 0, 0.9])
    p = np.array([float(f"{x:.7e}") for x in exact.ravel()]).reshape(exact.shape)
    np.testing.assert_allclose(module.m2(p), module.m2(exact), rtol=1e-4)
    squares = (np.abs(module.amplitudes(p, h)) ** 2).sum(axis=-1)
    np.testing.assert_allclose(squares, module.m2(p, h), rtol=1e-11)
    np.testing.assert_allclose(module.colour_correlated(p)[:, 0, 0], 3 * module.m2(p), rtol=1e-11)


def test_a_gluon_along_either_beam_keeps_its_digits(gluons):
    module = gluons(8)
    k = module.random_points(4, seed=7)[:, 2:, 1:]
    k[::2, 0] = [3e-7, 4e-7, 100.0]
    p = np.array([with_beams(outgoing) for outgoing in k])
    swap = [1, 0, *range(2, 8)]
    np.testing.assert_allclose(module.m2(p), module.m2(p[:, swap]), rtol=1e-12)
    general = module._process.by_currents("amplitudes", p, "++++++++")
    for fast, other in zip(module.amplitudes(p, "++++++++"), general, strict=True):
        assert_close(fast, other)
    correlations = module.colour_correlated(p[:, swap])[:, swap][:, :, swap]
    for found, expected in zip(module.colour_correlated(p), correlations, strict=True):
        assert_close(found, expected)


def test_no_point_of_many_is_near_a_spurious_pole(gluons):
    module = gluons(6)
    p = module.random_points(20_000, seed=9)
    np.testing.assert_allclose(module.m2(p[:, [1, 0, 5, 4, 2, 3]]), module.m2(p), rtol=1e-11)
