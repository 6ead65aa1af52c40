"""Leptons and tops against the slow reference, at fresh points and parameters."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gluonplet.generator import angle, basis, kinematic_factors, mhv_kinematic_factors
from tests import reference
from tests.pairs import LARGER, LEPTONS, SMALL, TOPS, draw_parameters, has_tops
from tests.support import (
    assert_close,
    boosted,
    by_currents,
    codes_of,
    crossing,
    data,
    dress,
    sectors,
    some_helicities,
    transverse,
)
from tests.templates.test_sample import assert_follows, strings_of


@pytest.fixture(params=SMALL + LARGER)
def name(request):
    return request.param


@pytest.fixture
def nc():
    return 3


@pytest.fixture
def parameters(name):
    return draw_parameters(list(name.encode()))


@pytest.fixture
def module(process, name, nc, parameters):
    return process(name, nc, parameters)


@pytest.fixture
def p(module):
    """Not in the centre-of-mass frame, in which a top's helicity would be another."""
    return boosted(module.random_points(1, seed=module.n)[0], [0.2, -0.3, 0.5])


@pytest.fixture
def ask(name, p, parameters):
    """ask(function, h, ...) calls the reference at this point, with all legs outgoing."""
    signs, pdg = crossing(len(p)), reference.crossed(codes_of(name))
    return lambda function, h, *nc: function(p * signs[:, None], h * signs, *nc, pdg, parameters)


def partons_of(name):
    return [leg for leg, code in enumerate(codes_of(name)) if not 11 <= abs(code) <= 16]


@pytest.mark.parametrize("case", data("madgraph"), ids=lambda case: case["process"])
def test_madgraph_with_the_default_parameters(process, case):
    found = process(case["process"]).m2(
        case["momenta"], gs=(4 * np.pi * 0.118) ** 0.5, average=True
    )
    assert found == pytest.approx(case["m2"], rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        *[(name, 3) for name in SMALL + LARGER],
        *[(name, 2 if len(codes_of(name)) == 6 else 4) for name in SMALL],
    ],
)
def test_explicit_colour_tensors(module, name, nc, p, ask):
    pdg = reference.crossed(module.pdg)
    for h in some_helicities(module, each=1):
        tensor = ask(reference.amplitude, h, nc)
        square = np.vdot(tensor, tensor).real
        assert module.m2(p, h) == pytest.approx(square, rel=1e-10, abs=0)
        assert_close(module.colour_correlated(p, h), reference.correlations(tensor, nc, pdg), 1e-10)
        dressed = dress(module.ordered(p, h), name, nc)
        assert_close(dressed * np.vdot(dressed, tensor) / square, tensor, 1e-10)


@pytest.mark.parametrize("name", SMALL)
def test_helicities_are_exactly_those_that_do_not_vanish(module, p, ask):
    every = np.array(list(product((1, -1), repeat=module.n)))
    expected = np.array([np.linalg.norm(ask(reference.amplitude, h, 2)) for h in every])
    allowed = expected > 1e-11 * expected.max()
    assert_array_equal(module.helicities, every[allowed])
    for function in (module.m2, module.amplitudes, module.ordered, module.colour_correlated):
        assert not function(p, every[~allowed]).any()


def test_helicities_add_up(module, name, p):
    h, each = module.helicities, module.m2_by_helicity(p)
    assert_allclose(each, module.m2(p, h), rtol=1e-11)
    assert_allclose(each.sum(), module.m2(p), rtol=1e-13)
    for function in (module.m2_leading_colour, module.colour_correlated):
        assert_close(function(p, h).sum(axis=0), function(p))
    weights = np.random.default_rng(1).normal(size=(module.n, module.n, 2)) @ [0.2, 0.5j]
    evolved = module.evolve(module.amplitudes(p, h), weights)
    assert_allclose(module.m2_evolved(p, weights), (np.abs(evolved) ** 2).sum(), rtol=1e-11)
    if has_tops(name):
        with pytest.raises(ValueError, match="massive quarks have no MHV"):
            module.m2_mhv(p)
    else:
        assert_allclose(module.m2_mhv(p), each[sectors(module) == 2].sum(), rtol=1e-13)


@pytest.mark.parametrize("name", SMALL + LARGER[1::3])
def test_amplitudes_are_kinematic_factors_times_ordered(module, name, p):
    factors, h = np.array(kinematic_factors(name, 3), float), module.helicities
    assert module.basis == basis(name, 3)
    amplitudes = module.amplitudes(p, h)
    routes = zip(module.ordered(p, h), by_currents(module, "amplitudes", p, h), strict=True)
    for found, (ordered, general) in zip(amplitudes, routes, strict=True):
        assert_close(found, factors @ ordered, 1e-10)
        assert_close(found, general, 1e-10)
    assert_allclose((np.abs(amplitudes) ** 2).sum(axis=-1), module.m2(p, h), rtol=1e-11)


@pytest.mark.parametrize("name", LEPTONS[:10])
def test_symbolic_mhv_amplitudes_have_the_kernels_phases(module, name, p, parameters):
    n, pdg = module.n, reference.crossed(module.pdg)
    size, across = p[:, 0] + np.abs(p[:, 3]), p[:, 1] + 1j * p[:, 2]
    spinors = np.where(p[:, 3] >= 0, [size, across], [across.conj(), size]) / np.sqrt(size)
    brackets = {
        angle(i + 1, j + 1): spinors[1, i] * spinors[0, j] - spinors[0, i] * spinors[1, j]
        for i, j in combinations(range(n), 2)
    }
    ends = sorted((leg for leg in range(n) if pdg[leg] != 21), key=pdg.__getitem__)
    antilepton, antiquark, quark, lepton = ends
    s = reference.METRIC @ (crossing(n)[:, None] * p)[[lepton, antilepton]].sum(axis=0) ** 2
    found, expected = [], []
    for negative in combinations(range(1, n + 1), 2):
        h = np.array([-1 if leg in negative else 1 for leg in range(1, n + 1)])
        lines = [(pdg[f], pdg[a], h[f]) for f, a in ((quark, antiquark), (lepton, antilepton))]
        values = {"C": reference.particles.coupling(*lines, s, parameters), "s": s}
        column = mhv_kinematic_factors(name, 3, negative=negative).xreplace(brackets)
        found.append([complex(entry.subs(values)) for entry in column])
        expected.append(module.amplitudes(p, h * crossing(n)))
    assert_close(np.array(found), expected)


@pytest.mark.parametrize("name", TOPS)
def test_reversing_every_helicity_of_a_top_pair(module, p):
    pdg, h = np.array(module.pdg), module.helicities
    signs = -((-1) ** ((pdg != 21).sum() // 2 + (pdg[:2] != 21).sum())) * -h[:, abs(pdg) == 6].prod(
        1
    )
    for function in (module.amplitudes, module.ordered):
        assert_close(function(p, -h), signs[:, None] * function(p, h).conj(), 1e-10)


def test_leading_colour_is_the_sum_over_flows(module, name, p, ask):
    lines = sum(abs(code) <= 6 for code in module.pdg) // 2
    factor = 8 * 3.0 ** (len(partons_of(name)) - lines - 2)
    for h in some_helicities(module, each=1):
        expected = factor * sum(ask(reference.leading_flows, h).values())
        assert module.m2_leading_colour(p, h) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("name", [name for name in SMALL + LARGER[1:3] if "g" in name])
def test_spin_correlations_by_explicit_polarisations(module, p, ask):
    pdg, vectors = reference.crossed(module.pdg), transverse(p, 1)
    gluon = module.n - 1 - pdg[::-1].index(21)
    v, tensors = vectors[gluon] / np.linalg.norm(vectors[gluon]), {}
    for h in module.helicities:
        sign = crossing(module.n)[gluon]
        share = reference.polarisation(sign * p[gluon], sign * h[gluon]).conj() @ v
        others = tuple(np.delete(h, gluon))
        tensors[others] = tensors.get(others, 0) + share * ask(reference.amplitude, h, 3)
    expected = sum(reference.correlations(tensor, 3, pdg)[gluon] for tensor in tensors.values())
    # A multiple of the momentum drops out only if the amplitude is gauge invariant.
    found, tensor = module.spin_correlated(p, vectors + 3 * p), module.spin_tensor(p)
    assert_close(found[gluon], expected, 1e-10)
    assert_allclose(3 * v @ tensor[gluon] @ v, expected[gluon], rtol=1e-10)
    is_gluon = np.equal(pdg, 21)
    assert_allclose(
        tensor.diagonal(0, 1, 2) @ reference.METRIC, -module.m2(p) * is_gluon, rtol=1e-11
    )
    assert not found[~is_gluon].any()


@pytest.mark.parametrize("name", SMALL)
def test_samples_follow_their_distributions(module, name, p, ask):
    n, pdg, partons = module.n, np.array(reference.crossed(module.pdg)), partons_of(name)
    drawn = module.sample(p, np.random.default_rng(n).random((20_000, 2)))
    assert_array_equal(drawn.m2, module.m2(p))
    rows = [ask(reference.leading_flows, h) for h in module.helicities]
    flows = sorted(set().union(*rows))
    weights = np.array([[row.get(flow, 0) for flow in flows] for row in rows])
    joint = module.m2_by_helicity(p)[:, None] * weights / weights.sum(axis=1, keepdims=True)

    counts, draws = np.zeros(joint.shape), np.hstack([drawn.helicity, drawn.order])
    for draw, first, count in zip(
        *np.unique(draws, axis=0, return_index=True, return_counts=True), strict=True
    ):
        h, order, leptons = np.split(draw, [n, n + len(partons)])
        row = module.helicities.tolist().index(h.tolist())
        counts[row, flows.index(strings_of(order.tolist(), pdg))] += count
        assert (leptons - 1).tolist() == sorted(set(range(n)) - set(partons))
        tags = np.where(crossing(n)[:, None] < 0, drawn.tags[first, :, ::-1], drawn.tags[first])
        has = [(pdg == 21) | ((sign * pdg > 0) & (abs(pdg) <= 6)) for sign in (1, -1)]
        assert_array_equal(tags.T > 0, has)
        assert_array_equal(tags[order - 1, 0], tags[np.roll(order, -1) - 1, 1])
    assert_follows(counts, joint)


def test_crossing_and_any_order_of_the_legs(pairs, module, name, p, parameters):
    """The first leg is where the gauge comes from, so this also shows gauge invariance."""
    h, n, random = some_helicities(module), module.n, np.random.default_rng(0)
    orders = np.array([random.permutation(n) for _ in h])
    whole = pairs("top" if has_tops(name) else "leptons", n).with_parameters(**parameters)
    q, pdg = (p * crossing(n)[:, None])[orders], np.array(reference.crossed(module.pdg))[orders]
    signs = np.take_along_axis(h * crossing(n), orders, axis=1)
    assert_allclose(whole.m2(q, signs, pdg=pdg, incoming=0), module.m2(p, h), rtol=1e-10)
    assert_allclose(whole.m2(q, pdg=pdg, incoming=0), module.m2(p), rtol=1e-11)


def test_colour_is_conserved_and_leptons_have_none(module, name, p):
    correlations, m2 = module.colour_correlated(p), module.m2(p)
    casimirs = [3 if code == 21 else 4 / 3 * (abs(code) <= 6) for code in module.pdg]
    assert_allclose(correlations.diagonal(), m2 * np.array(casimirs), rtol=1e-11)
    assert np.abs(correlations.sum(axis=1)).max() < 1e-11 * m2
    coloured = np.outer(casimirs, casimirs) > 0
    assert not correlations[~coloured].any()
    weights = np.where(coloured, 0.1j + 0.01 * np.arange(module.n), np.nan)
    assert module.m2_evolved(p, weights) == module.m2_evolved(p, np.nan_to_num(weights))
