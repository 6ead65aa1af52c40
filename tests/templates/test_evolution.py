"""The compiled exponential, against a dense one of the exact operators."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm

from gluonplet.generator import colour_operators
from tests.support import (
    assert_close,
    draw_batch,
    draw_channels,
    parameters_of,
    rows_with,
    some_helicities,
)

SMALL = [
    *[(n, 3) for n in (4, 5, 6)],
    *[(6, 2), (4, 1000)],
    *[(name, nc) for n in (4, 5, 6) for nc in (2, 3) for name in draw_channels(n, nc)],
    *[(name, 3) for name in (draw_channels(7)[1], draw_channels(8)[4], draw_channels(8)[-1])],
]


@cache
def dense(name, nc):
    return {pair: np.array(m.tolist(), float) for pair, m in colour_operators(name, nc).items()}


def complex_normal(shape, seed):
    return np.random.default_rng(seed).normal(size=(*shape, 2)).view(complex)[..., 0]


@pytest.mark.parametrize(
    "case",
    rows_with("vectors"),
    ids=lambda c: f"{c['process']}-{c['nc']}",
)
def test_reference_values(process, case):
    module = process(case["process"], case["nc"], parameters_of(case))
    weights = np.array(case["weights_real"]) + 1j * np.array(case["weights_imag"])
    found = module.m2_evolved(case["momenta"], weights)
    assert found == pytest.approx(case["m2_evolved"], rel=0, abs=1e-10 * case["m2"])


@pytest.mark.parametrize(("name", "nc"), SMALL)
def test_a_dense_exponential(process, name, nc):
    module = process(name, nc)
    w = complex_normal((7, module.n, module.n), 1) * 3 / nc
    w = w.real * np.reshape([0, 1e-9, 0.3, 0.1, 5, 0, 1], (7, 1, 1)) + 1j * w.imag * np.reshape(
        [0, 1e-9, 0.3, 5, 0, 6, 1], (7, 1, 1)
    )
    amplitudes = complex_normal((7, len(module.basis)), 2)
    for own, before, after in zip(w, amplitudes, module.evolve(amplitudes, w), strict=True):
        total = sum(own[i - 1, j - 1] * matrix for (i, j), matrix in dense(name, nc).items())
        assert_close(after, expm(total) @ before, 1e-11)


@pytest.mark.parametrize(("name", "nc"), SMALL)
def test_the_operators_give_the_colour_correlations(process, name, nc):
    module = process(name, nc)
    p = module.random_points(1, seed=1)[0]
    for h in some_helicities(module, each=1):
        a, expected = module.amplitudes(p, h), module.colour_correlated(p, h)
        found = expected.copy()
        for (i, j), matrix in dense(name, nc).items():
            found[i - 1, j - 1] = np.vdot(a, matrix @ a).real
        assert_close(found, expected)


@pytest.mark.parametrize("name", [7, 8, "u g > g u g g g g", 9, 10])
def test_imaginary_weights_keep_the_norm_and_small_ones_correlate(process, name):
    module = process(name)
    p, h = module.random_points(1, seed=2)[0], module.helicities[0]
    a, w = module.amplitudes(p, h), complex_normal((module.n,) * 2, 3).real
    size = 5 if module.n < 9 else 0.2
    turned, more, less = module.evolve(a, np.multiply.outer([size * 1j, 1e-6, -1e-6], w))
    assert np.linalg.norm(turned) == pytest.approx(np.linalg.norm(a), rel=1e-12, abs=0)
    assert abs(np.vdot(a, turned)) < 0.9 * np.vdot(a, a).real
    expected = (np.triu(w, 1) * module.colour_correlated(p, h)).sum()
    assert np.vdot(a, more - less).real / 2e-6 == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("name", [5, 6, 7, *draw_channels(6, 4), draw_channels(7)[2]])
def test_the_square_is_that_of_the_evolved_amplitudes(process, name):
    module = process(name)
    p, w = module.random_points(1, seed=3)[0], complex_normal((module.n,) * 2, 4) / 4
    squares = (abs(module.evolve(module.amplitudes(p, module.helicities, gs=2), w)) ** 2).sum(
        axis=1
    )
    assert_close(module.m2_evolved(p, w, module.helicities, gs=2), squares)
    assert_close(module.m2_evolved(p, w, gs=2), squares.sum())


def test_a_point_is_the_same_to_the_bit_in_any_company(partons):
    module = partons(6)
    p, pdg, h = draw_batch(module, 17)
    w = complex_normal((17, 6, 6), 5) * np.logspace(-3, 0, 17)[:, None, None]
    sums, single = module.m2_evolved(p, w, pdg=pdg, threads=2), module.m2_evolved(p, w, h, pdg=pdg)
    for i, codes in enumerate(pdg):
        assert module.process(codes).m2_evolved(p[i], w[i]) == sums[i]
        assert module.process(codes).m2_evolved(p[i], w[i], h[i]) == single[i]
    gluons = module.process([21] * 6)
    assert_array_equal(
        gluons.m2_evolved(p[:8], w[:8])[:2], [gluons.m2_evolved(p[i], w[i]) for i in (0, 1)]
    )
    a = gluons.amplitudes(p, "++++++")
    assert_array_equal(gluons.evolve(a, w), list(map(gluons.evolve, a, w)))


@pytest.mark.slow
def test_an_mhv_module_evolves(gluons):
    p, w = gluons(7).random_points(2, seed=4), complex_normal((7, 7), 6) / 4
    a, mhv = gluons(7).amplitudes(p, "-" * 7), gluons(7, mhv=True)
    assert_close(mhv.evolve(a, w), gluons(7).evolve(a, w))
    assert_close(mhv.m2_evolved(p, w, "-" * 7), gluons(7).m2_evolved(p, w, "-" * 7))
    with pytest.raises(ValueError, match="--mhv"):
        mhv.m2_evolved(p, w)


def test_sizes_far_from_one(gluons):
    """Equal weights are a number, by colour conservation."""
    a, w = complex_normal((len(gluons(5).basis),), 7), np.full((5, 5), -150.0 + 7j)
    half = np.exp(-7.5 * w[0, 1] / 2)
    assert_allclose(gluons(5).evolve(1e-300 * a, w), 1e-300 * a * half * half, rtol=1e-11)
    assert_allclose(gluons(5).evolve(1e300 * a, -w), 1e300 * a / half / half, rtol=1e-11)
    assert not gluons(5).evolve(0 * a, w).any()


@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        (np.nan, r"the weight of legs 2 and 4, nan.*, is not finite"),
        (complex(0, np.inf), "is not finite"),
        (1e9j, "is too large: the limit is 200"),
        (-199, "overflows"),
    ],
)
def test_a_bad_weight_makes_a_bad_point(gluons, weight, cause):
    module = gluons(4)
    p, w = module.random_points(3, seed=5), complex_normal((3, 4, 4), 8)
    a = module.amplitudes(p, "++++")
    expected = module.evolve(a, w), module.m2_evolved(p, w)
    w[:, *np.tril_indices(4)] = np.nan  # not read
    w[1, 1, 3], w[1, 0, 2] = weight, -199
    for call, first, result in zip(
        (module.evolve, module.m2_evolved), (a, p), expected, strict=True
    ):
        with pytest.raises(ValueError, match=f"point 1: .*{cause}"):
            call(first, w)
        result[1] = np.nan
        assert_array_equal(call(first, w, errors="nan"), result)


def test_refusals(gluons):
    a, w = np.ones(len(gluons(4).basis)), np.zeros((4, 4))
    with pytest.raises(ValueError, match=r"amplitudes must have shape \(..., 5\)"):
        gluons(4).evolve(a[1:], w)
    with pytest.raises(ValueError, match=r"weights must have shape \(..., 4, 4\)"):
        gluons(4).evolve(a, 0.1)
    with pytest.raises(ValueError, match="an amplitude is NaN or infinite"):
        gluons(4).evolve(a * np.inf, w)
