"""The compiled kernels against numbers from elsewhere."""

import numpy as np
import pytest

from gluonplet.runtime.shipped.channels import pair_of
from tests import reference
from tests.support import (
    assert_close,
    by_currents,
    codes_of,
    crossing,
    data,
    draw_channels,
    dress,
    parameters_of,
    rows_with,
    some_helicities,
)


def rounding_of_invariant(p, q):
    """(p + q)^2 as the Feynman rules compute it, over a form that has no cancellation."""
    one, other = (k[1:] / np.linalg.norm(k[1:]) for k in (p, q))
    return sum(reference.METRIC * (p + q) ** 2) / (p[0] * q[0] * ((one - other) ** 2).sum())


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


@pytest.mark.parametrize("case", rows_with("m2"), ids=lambda c: f"{c['process']}-nc{c['nc']}")
def test_reference_channels(partons, pairs, case):
    p, pdg, pair = case["momenta"], case["pdg"], pair_of(case["pdg"])
    if pair:
        module = pairs(pair, len(pdg), case["nc"]).with_parameters(**parameters_of(case))
    else:
        module = partons(len(pdg), case["nc"])
    channel, total = module.process(case["process"]), case["m2"]
    assert channel.pdg == tuple(pdg)
    assert channel.m2(p) == module.m2(p, pdg=pdg) == pytest.approx(total, rel=1e-10, abs=0)
    assert channel.m2(p, average=True) == pytest.approx(total / case["average"], rel=1e-10, abs=0)
    table = dict(zip(map(tuple, channel.helicities), channel.m2_by_helicity(p), strict=True))
    for each in case.get("by_helicity", []):
        expected = pytest.approx(each["m2"], rel=0, abs=1e-10 * max(each["m2"], 1e-4 * total))
        assert channel.m2(p, each["helicity"]) == expected
        assert table.get(tuple(each["helicity"]), 0) == expected
    if "colour_correlated" in case:
        assert_close(channel.colour_correlated(p), case["colour_correlated"], 1e-10)


@pytest.mark.parametrize(
    "case",
    data("hard_points") + data("hard_channels") + data("hard_leptons") + data("hard_top"),
    ids=lambda case: f"{case.get('process') or case['n']}-{case['case']}",
)
def test_hard_points(process, case):
    module, p, m2 = (
        process(case.get("process") or case["n"], case["nc"], parameters_of(case)),
        case["momenta"],
        case["m2"],
    )
    if (case.get("process"), case["case"]) == ("g u > u~ u u", "collinear pair, angle 1e-4"):
        # The stored value has the gluon's propagator 1/s34 twice, from a cancelling difference
        # in double precision. That alone puts it 3e-6 off, beyond its own tolerance.
        m2 *= rounding_of_invariant(*np.array(p[2:4])) ** 2
    expected = pytest.approx(m2, rel=case["rtol"], abs=0)
    assert module.m2(p) == expected
    assert module.m2([p] * 8).tolist() == [expected] * 8
    assert (np.abs(module.amplitudes(p, module.helicities)) ** 2).sum() == expected
    assert by_currents(module, "m2", p, module.helicities).sum() == expected


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        *[(4, 5), (5, 3), (6, 2), pytest.param(6, 3, marks=pytest.mark.slow), (7, 2)],
        *[(name, nc) for n in (4, 5, 6) for nc in (2, 3) for name in draw_channels(n, nc)],
        *[(name, 4) for name in draw_channels(4) + draw_channels(5) + draw_channels(6)[3:]],
        *[(name, 3) for name in draw_channels(7)[2:] + draw_channels(8)[7:-1]],
    ],
)
def test_explicit_colour_tensors(process, name, nc):
    module, pdg = process(name, nc), reference.crossed(codes_of(name))
    n = module.n
    p = module.random_points(1, seed=n + nc)[0]
    for h in some_helicities(module, each=1):
        tensor = reference.amplitude(p * crossing(n)[:, None], h * crossing(n), nc, pdg)
        square = np.vdot(tensor, tensor).real
        assert module.m2(p, h) == pytest.approx(square, rel=1e-10, abs=0)
        assert_close(module.colour_correlated(p, h), reference.correlations(tensor, nc, pdg), 1e-10)
        # One phase for all colours. The opposite convention for helicity would fail here.
        dressed = dress(module.ordered(p, h), name, nc)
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
        expected = 3 ** (n - 2) * 8 * reference.cyclic_squares(module.ordered(p, h), n).sum()
        assert module.m2_leading_colour(p, h) == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        *[(name, 3) for n in (4, 5, 6) for name in draw_channels(n, 1)],
        *[(name, 3) for name in draw_channels(7, 1)[2:] + draw_channels(8, 1)[7:-1:2]],
        *[(name, 4) for name in draw_channels(5, 2)],
    ],
)
def test_leading_colour_is_the_sum_over_flows(process, name, nc):
    module, pdg = process(name, nc), reference.crossed(codes_of(name))
    n, lines = module.n, sum(code < 0 for code in pdg)
    p = module.random_points(1, seed=n)[0]
    for h in some_helicities(module, each=1):
        flows = reference.leading_flows(p * crossing(n)[:, None], h * crossing(n), pdg)
        expected = nc ** (n - lines - 2) * (nc**2 - 1) * sum(flows.values())
        assert module.m2_leading_colour(p, h) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("name", draw_channels(6, 3))
def test_a_thousand_colours_are_nearly_leading_colour(process, name):
    module = process(name, 1000)
    p = module.random_points(5, seed=1)
    # Equal flavours interfere at order 1/Nc.
    np.testing.assert_allclose(module.m2(p), module.m2_leading_colour(p), rtol=1e-2)


@pytest.mark.parametrize("nc", [2, 3, 4])
def test_four_quark_formula(process, nc):
    module = process("u d > u d", nc)
    p = module.random_points(50, seed=nc)
    s, t, u = ((p[:, 0] * p[:, j]) @ reference.METRIC for j in (1, 2, 3))
    np.testing.assert_allclose(module.m2(p), 2 * (nc**2 - 1) * (s**2 + u**2) / t**2, rtol=1e-11)
