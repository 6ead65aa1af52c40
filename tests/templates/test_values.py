"""The compiled kernels against numbers from elsewhere."""

import numpy as np
import pytest

from tests import reference
from tests.support import assert_close, crossing, data, some_helicities


@pytest.mark.parametrize("case", data("values"), ids=lambda case: f"n{case['n']}-nc{case['nc']}")
def test_reference_values(gluons, case):
    module, p = gluons(case["n"], case["nc"]), case["momenta"]
    assert module.m2(p) == pytest.approx(case["m2"], rel=1e-10, abs=0)
    table = dict(zip(map(tuple, module.helicities), module.m2_by_helicity(p), strict=True))
    for each in case["by_helicity"]:
        expected = pytest.approx(each["m2"], rel=1e-10, abs=0)
        assert module.m2(p, each["helicity"]) == expected
        assert table[tuple(each["helicity"])] == expected
    for function in case.keys() & {"m2_leading_colour", "colour_correlated"}:
        np.testing.assert_allclose(getattr(module, function)(p), case[function], rtol=1e-10)


@pytest.mark.parametrize(
    "case", data("hard_points"), ids=lambda case: f"n{case['n']}-{case['case']}"
)
def test_hard_points(gluons, case):
    module, p = gluons(case["n"], case["nc"]), case["momenta"]
    expected = pytest.approx(case["m2"], rel=case["rtol"], abs=0)
    assert module.m2(p) == expected
    assert module.m2([p] * 8).tolist() == [expected] * 8
    assert (np.abs(module.amplitudes(p, module.helicities)) ** 2).sum() == expected
    assert module._process.by_currents("m2", p, module.helicities).sum() == expected


@pytest.mark.parametrize(("n", "nc"), [(4, 5), (5, 3), (6, 2), (6, 3), (7, 2)])
def test_explicit_colour_tensors(gluons, n, nc):
    module = gluons(n, nc)
    p = module.random_points(1, seed=n + nc)[0]
    for h in some_helicities(module, each=1):
        tensor = reference.amplitude(p * crossing(n)[:, None], h * crossing(n), nc)
        square = np.vdot(tensor, tensor).real
        assert module.m2(p, h) == pytest.approx(square, rel=1e-10, abs=0)
        assert_close(module.colour_correlated(p, h), reference.correlations(tensor, nc), 1e-10)
        # One phase for all colours. The opposite convention for helicity would fail here.
        dressed = reference.dress(module.ordered(p, h), n, nc)
        assert_close(dressed * np.vdot(dressed, tensor) / square, tensor, 1e-10)


@pytest.mark.parametrize("nc", [2, 3, 1000])
def test_four_gluon_formula(gluons, nc):
    module = gluons(4, nc)
    p = module.random_points(50, seed=nc)
    s, t, u = (
        2 * sign * (p[:, 0] * p[:, j]) @ reference.METRIC for j, sign in ((1, 1), (2, -1), (3, -1))
    )
    expected = 16 * nc**2 * (nc**2 - 1) * (3 - t * u / s**2 - s * u / t**2 - s * t / u**2)
    np.testing.assert_allclose(module.m2(p), expected, rtol=1e-11)


@pytest.mark.parametrize("n", [5, 6, 7, 8])
def test_leading_colour_is_the_sum_over_cyclic_orders(gluons, n):
    module = gluons(n)
    p = module.random_points(1, seed=n)[0]
    for h in some_helicities(module, each=1):
        cyclic = np.array(list(reference.cyclic_amplitudes(module.ordered(p, h), n).values()))
        expected = 3 ** (n - 2) * 8 * (np.abs(cyclic) ** 2).sum()
        assert module.m2_leading_colour(p, h) == pytest.approx(expected, rel=1e-11, abs=0)
