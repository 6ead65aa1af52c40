"""What any right amplitude obeys."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

from gluonplet.generator import TR, basis, kinematic_factors, radiation_matrices
from tests import reference
from tests.reference import METRIC
from tests.support import (
    assert_close,
    boosted,
    by_currents,
    codes_of,
    crossing,
    draw_channels,
    dress,
    sectors,
    some_helicities,
    with_beams,
    with_soft_gluon,
)

slow = pytest.mark.slow
SIZES = [4, 5, 6, 7, 8, 9, 10, 11]
CHANNELS = [name for n in range(4, 9) for name in draw_channels(n)]
UP_TO_SEVEN = [name for name in CHANNELS if len(codes_of(name)) < 8]
LARGE = draw_channels(9, most_lines=2) + draw_channels(10, most_lines=1)


@pytest.fixture(params=SIZES + CHANNELS + LARGE)
def name(request):
    return request.param


@pytest.fixture
def module(process, name):
    return process(name)


def as_floats(matrix):
    """Each distinct entry is evaluated once, which is many times faster than np.array."""
    value, result = cache(float), np.zeros(matrix.shape)
    for place, entry in matrix.todok().items():
        result[place] = value(entry)
    return result


def eikonal(p, soft, correlations):
    along = p @ (METRIC * soft)
    return -((p * METRIC) @ p.T / np.outer(along, along) * correlations).sum()


@pytest.fixture
def sample(module):
    h = some_helicities(module)
    return module.random_points(len(h), seed=module.n), h


def test_crossing_and_any_order_of_the_legs(module, name, partons, sample):
    p, h = sample
    n, random = module.n, np.random.default_rng(0)
    orders = np.array([random.permutation(n) for _ in p])
    q = np.take_along_axis(p * crossing(n)[:, None], orders[:, :, None], axis=1)
    signs = np.take_along_axis(h * crossing(n), orders, axis=1)
    if isinstance(name, int):
        found = module.m2(q, signs, incoming=0)
    else:
        pdg = np.array(reference.crossed(module.pdg))[orders]
        found = partons(n).m2(q, signs, pdg=pdg, incoming=0)
    np.testing.assert_allclose(found, module.m2(p, h), rtol=1e-10)


@pytest.mark.parametrize("name", CHANNELS)
def test_charge_conjugation_and_other_flavours(module, partons, sample):
    p, h = sample
    for change in (lambda code: -code, lambda code: np.sign(code) * (abs(code) % 5 + 1)):
        other = partons(module.n).process([c if c == 21 else change(c) for c in module.pdg])
        np.testing.assert_allclose(other.m2(p, h), module.m2(p, h), rtol=1e-10)
        assert_close(
            other.colour_correlated(p[0], h[0]), module.colour_correlated(p[0], h[0]), 1e-10
        )


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in CHANNELS
        if len(set(reference.crossed(codes_of(name)))) < len(codes_of(name))
    ],
)
def test_exchange_of_identical_partons(module, sample):
    n, pdg = module.n, reference.crossed(module.pdg)
    p, h = sample[0] * crossing(n)[:, None], sample[1] * crossing(n)
    m2, correlations = module.m2(*sample), module.colour_correlated(p[0], h[0], incoming=0)
    for i, j in combinations(range(n), 2):
        if pdg[i] == pdg[j]:
            swap = [{i: j, j: i}.get(leg, leg) for leg in range(n)]
            np.testing.assert_allclose(
                module.m2(p[:, swap], h[:, swap], incoming=0), m2, rtol=1e-10
            )
            swapped = module.colour_correlated(p[0, swap], h[0, swap], incoming=0)
            assert_close(swapped[swap][:, swap], correlations, 1e-10)


@pytest.mark.parametrize("name", [5, 6, 7, *CHANNELS])
def test_reversing_every_helicity_conjugates_the_amplitudes(module, name, sample):
    p, h = sample
    quarks = np.array(codes_of(name)) != 21
    sign = -((-1) ** (quarks.sum() // 2 + quarks[:2].sum()))
    for function in (module.amplitudes, module.ordered):
        for found, other in zip(function(p, -h), function(p, h), strict=True):
            assert_close(found, sign * other.conj(), 1e-10)


def test_lorentz_invariance_and_parity(module, sample):
    p, h = sample
    m2 = module.m2(p, h)
    np.testing.assert_allclose(module.m2(boosted(p, [0.3, -0.5, 0.4]), h), m2, rtol=1e-10)
    np.testing.assert_allclose(module.m2(p * [1, -1, -1, -1], -h), m2, rtol=1e-10)


def test_the_fast_methods_and_the_currents_give_the_same_amplitudes(module, sample):
    p, h = sample
    general = by_currents(module, "amplitudes", p, h)
    for fast, other in zip(module.amplitudes(p, h), general, strict=True):
        assert_close(fast, other, 1e-10)
    # The multiplet basis and the Fourier transform are two routes to the colour sum.
    np.testing.assert_allclose((np.abs(general) ** 2).sum(axis=-1), module.m2(p, h), rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        (10, 2),
        (8, 4),
        (8, 1000),
        *[(name, nc) for nc in (2, 4, 1000) for name in draw_channels(6, nc)],
    ],
)
def test_both_colour_sums_agree_for_other_colours(process, name, nc):
    module = process(name, nc)
    h = some_helicities(module)
    p = module.random_points(len(h), seed=nc)
    squares = (np.abs(module.amplitudes(p, h)) ** 2).sum(axis=-1)
    np.testing.assert_allclose(squares, by_currents(module, "m2", p, h), rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        *[(4, 3), (5, 3), (6, 3), (7, 3), (7, 2), (6, 10), (6, 1000)],
        *[(name, 3) for name in UP_TO_SEVEN + draw_channels(8)[6::3]],
        *[(name, nc) for nc in (2, 4, 1000) for name in draw_channels(6, nc)],
    ],
)
def test_amplitudes_are_kinematic_factors_times_ordered(process, name, nc):
    module, factors = process(name, nc), as_floats(kinematic_factors(name, nc))
    assert module.basis == basis(name, nc)
    h = module.helicities
    p = module.random_points(len(h), seed=1)
    amplitudes = module.amplitudes(p, h)
    for found, ordered in zip(amplitudes, module.ordered(p, h), strict=True):
        assert_close(found, factors @ ordered)
    np.testing.assert_allclose((np.abs(amplitudes) ** 2).sum(axis=-1), module.m2(p, h), rtol=1e-11)


@slow
@pytest.mark.parametrize("incoming", [2, 3])
@pytest.mark.parametrize("name", [6, 7, *draw_channels(6, 1)])
def test_all_outgoing_momenta_with_the_incoming_partons_anywhere(gluons, process, name, incoming):
    module, pdg = process(name), reference.crossed(codes_of(name))
    n, random = module.n, np.random.default_rng(module.n)
    sides = [
        gluons(size + 2).random_points(12, seed=seed)[:, 2:]
        for seed, size in enumerate((incoming, n - incoming))
    ]
    p = np.array(
        [random.permutation(point) for point in np.concatenate([-sides[0], sides[1]], axis=1)]
    )
    h = np.resize(some_helicities(module), (12, n)) * crossing(n)
    factors = as_floats(kinematic_factors(name, 3))
    amplitudes, ordered = module.amplitudes(p, h, incoming=0), module.ordered(p, h, incoming=0)
    general = by_currents(module, "amplitudes", p, h, 0)
    correlations = process(name, 2).colour_correlated(p, h, incoming=0)
    for point in range(len(p)):
        assert_close(amplitudes[point], factors @ ordered[point], 1e-10)
        assert_close(general[point], amplitudes[point], 1e-9)
        tensor = reference.amplitude(p[point], h[point], 2, pdg)
        dressed = dress(ordered[point], name, 2)
        assert_close(dressed * np.vdot(dressed, tensor) / np.vdot(tensor, tensor), tensor, 1e-9)
        assert_close(correlations[point], reference.correlations(tensor, 2, pdg), 1e-9)


@pytest.mark.parametrize("name", [4, 5, 6, 7, 8, *CHANNELS])
def test_helicities_add_up(module, name):
    p = module.random_points(3, seed=2)
    each = module.m2_by_helicity(p)
    if isinstance(name, int):
        assert len(module.helicities) == 2**name - 2 - 2 * name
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


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[slow] * (len(codes_of(name)) > 5))  # the larger module decides
        for name in (4, 5, 6, 7, 8, *UP_TO_SEVEN)
    ],
)
def test_a_soft_gluon_gives_the_eikonal_sum(process, module, name):
    larger = process(name + (1 if isinstance(name, int) else " g"))
    p = module.random_points(1, seed=module.n)[0]
    correlations = module.colour_correlated(p)
    errors = []
    for fraction in (1e-4, 1e-6, 1e-8):
        q = with_soft_gluon(p, fraction)
        errors.append(abs(larger.m2(q) / eikonal(p, q[-1], correlations) - 1) / fraction)
    assert max(errors) < 200


@pytest.mark.parametrize("name", draw_channels(8, 1, 2) + draw_channels(9, 1, 1))
def test_nine_and_ten_partons_by_the_soft_limit(process, module, name):
    larger, p = process(name + " g"), module.random_points(1, seed=module.n)[0]
    q = with_soft_gluon(p, 1e-10)
    expected = eikonal(p, q[-1], module.colour_correlated(p))
    assert larger.m2(q) == pytest.approx(expected, rel=1e-7, abs=0)
    for h in some_helicities(module, each=1):
        expected = eikonal(p, q[-1], module.colour_correlated(p, h)) / 2
        assert larger.m2(q, [*h, 1]) == pytest.approx(expected, rel=1e-7, abs=0)


@slow
def test_twelve_gluons_by_the_soft_limit(gluons):
    eleven, twelve = gluons(11), gluons(12, mhv=True)
    p = eleven.random_points(1, seed=12)[0]
    q, helicity = with_soft_gluon(p, 1e-10), "+-+-+++++++"
    expected = eikonal(p, q[-1], eleven.colour_correlated(p, helicity)) / 2
    assert twelve.m2(q, helicity + "+") == pytest.approx(expected, rel=1e-7, abs=0)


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
    general = by_currents(module, "amplitudes", p, "++++++++")
    for fast, other in zip(module.amplitudes(p, "++++++++"), general, strict=True):
        assert_close(fast, other)
    correlations = module.colour_correlated(p[:, swap])[:, swap][:, :, swap]
    for found, expected in zip(module.colour_correlated(p), correlations, strict=True):
        assert_close(found, expected)


def test_no_point_of_many_is_near_a_spurious_pole(gluons):
    module = gluons(6)
    p = module.random_points(20_000, seed=9)
    np.testing.assert_allclose(module.m2(p[:, [1, 0, 5, 4, 2, 3]]), module.m2(p), rtol=1e-11)
