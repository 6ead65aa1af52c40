"""The reference judges the product, so it is itself held to values from elsewhere."""

import math
from collections import Counter
from itertools import permutations, product

import numpy as np
import pytest

from tests import reference
from tests.reference.particles import is_lepton, is_quark
from tests.support import assert_close, crossing, data, parameters_of

# Of entries for the same process, the first: the later ones can have more colours, and are slower.
CASES = {
    case["process"]: case
    for name in ("channels", "leptons", "top")
    for case in reversed(data(name))
}


def outgoing(process):
    """All-outgoing momenta, one helicity that does not vanish, and codes."""
    case = CASES[process]
    signs = crossing(len(case["pdg"]))
    helicity = signs * case["by_helicity"][0]["helicity"]
    return signs[:, None] * case["momenta"], helicity, reference.crossed(case["pdg"])


def coefficients(tensor, basis):
    """Of a tensor that must lie in the span of the basis."""
    columns = np.array([each.ravel() for each in basis]).T
    found = np.linalg.lstsq(columns, tensor.ravel(), rcond=None)[0]
    assert_close(columns @ found, tensor.ravel(), 1e-10)
    return found


@pytest.mark.parametrize(
    "process",
    [
        *["g g > g g", "g u > u g", "s s~ > s~ s", "c g > c g g", "b g > b b~ b", "d d > d~ d d d"],
        *["u e+ > e+ u", "d~ d > mu- mu+", "ve c > c ve", "e- u > ve d", "s~ u > e+ ve g"],
        *["g g > t~ t", "u~ u > t t~ g"],
    ],
)
def test_sums_over_helicities(process):
    case = CASES[process]
    nc, parameters = case["nc"], parameters_of(case)
    assert reference.m2(case["momenta"], case["pdg"], nc, None, parameters) == pytest.approx(
        case["m2"], rel=1e-10, abs=0
    )
    p, _, pdg = outgoing(process)
    found = sum(
        reference.correlations(reference.amplitude(p, h, nc, pdg, parameters), nc, pdg)
        for h in product((-1, 1), repeat=len(pdg))
    )
    assert_close(found, case["colour_correlated"], 1e-10)


@pytest.mark.parametrize(
    "process",
    [
        "g c~ > c~ g g g",
        "s g > s s g s~",
        "s~ d > d u~ u s~",
        "u u > u u d d~ g",
        "u d > u d s s~ c c~",
        "e- u > e- u g g",
        "d d~ > e+ d e- d~",
        "e+ b > c b~ ve~ b",
        "u~ u > d~ e+ u~ ve d d",
        "g g > t~ g t g",
        "b b > t t~ b b",
    ],
)
def test_single_helicities(process):
    case = CASES[process]
    for entry in case["by_helicity"]:
        found = reference.m2(
            case["momenta"], case["pdg"], case["nc"], entry["helicity"], parameters_of(case)
        )
        assert found == pytest.approx(entry["m2"], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("process", "pdg"),
    [
        ("u u~ > e+ e- g", [2, -2, -11, 11, 21]),
        ("u u~ > ve ve~ g", [2, -2, 12, -12, 21]),
        ("e- u > ve d g", [11, 2, 12, 1, 21]),
        ("g g > t t~", [21, 21, 6, -6]),
    ],
)
def test_the_defaults_are_those_of_madgraph(process, pdg):
    [case] = (case for case in data("madgraph") if case["process"] == process)
    states = math.prod(2 * (8 if code == 21 else 1 if is_lepton(code) else 3) for code in pdg[:2])
    orders = math.prod(map(math.factorial, Counter(pdg[2:]).values()))
    strong = (4 * np.pi * 0.118) ** (len(pdg) - 2 - sum(map(is_lepton, pdg)))
    found = strong * reference.m2(case["momenta"], pdg, 3) / (states * orders)
    assert found == pytest.approx(case["m2"], rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("file", "process", "kind"),
    [
        ("hard_leptons", "u u~ > g e+ e-", "a lepton exactly along the beam"),
        ("hard_leptons", "u u~ > g e+ e-", "on the peak"),
        ("hard_leptons", "e- u > g u e-", "a parton exactly along the lepton beam"),
        ("hard_top", "g g > g t t~", "a top at rest"),
    ],
)
def test_hard_points(file, process, kind):
    [case] = (case for case in data(file) if (case["process"], case["case"]) == (process, kind))
    found = reference.m2(case["momenta"], case["pdg"], case["nc"], None, parameters_of(case))
    assert found == pytest.approx(case["m2"], rel=case["rtol"], abs=0)


@pytest.mark.parametrize("code", [6, -6])
def test_a_top_at_rest_has_the_helicity_of_one_that_creeps_along_z(code):
    at_rest, creeping = (
        reference.feynman.wave_function(np.array([173, 0, 0, z]), 1, code, 173) for z in (0, 1e-12)
    )
    assert_close(np.outer(at_rest, at_rest.conj()), np.outer(creeping, creeping.conj()))


@pytest.mark.parametrize(
    "process",
    ["c g > c g g", "e- u > e- u g g", "u u~ > ve d e+ u~ g", "g g > g t t~", "b b > b g t~ b t"],
)
def test_gauge_invariance(monkeypatch, process):
    (p, h, pdg), parameters = outgoing(process), parameters_of(CASES[process])
    expected, gluon = reference.amplitude(p, h, 2, pdg, parameters), p[pdg.index(21)]

    def in_another_gauge(k, helicity):
        return reference.polarisation(k, helicity) + (k == gluon).all() * (3 + 2j) * k / k[0]

    monkeypatch.setattr(reference.feynman, "polarisation", in_another_gauge)
    assert expected.any()
    assert_close(reference.amplitude(p, h, 2, pdg, parameters), expected, 1e-10)


def test_lines_conserve_helicity():
    case = CASES["g u > u g"]
    assert reference.m2(case["momenta"], case["pdg"], 3, [1, 1, -1, 1]) == 0


def test_colour_factors_of_one_and_two_lines():
    pdg, order = [21, -2, 2, 21, 21], (2, 4, 0, 3, 1)
    assert_close(reference.colour_factor(order, pdg, 3), reference.flow_tensor([order], pdg, 3))
    pdg = [1, -2, 2, -1]
    exchanged = reference.flow_tensor([(0, 1), (2, 3)], pdg, 3)
    kept = reference.flow_tensor([(0, 3), (2, 1)], pdg, 3)
    assert_close(reference.colour_factor((0, 1, 2, 3), pdg, 3), exchanged - kept / 3)


@pytest.mark.parametrize("process", ["c b > g c b", "s u~ > g s g u~", "d~ s > b d~ s b~"])
def test_colour_factors_span_the_amplitude(process):
    p, h, pdg = outgoing(process)
    (first, last), *lines = [(pdg.index(c), pdg.index(-c)) for c in pdg if 0 < c < 21]

    def nested(order):
        spans = [(order.index(anti), order.index(quark)) for quark, anti in lines]
        crossings = (a < c < b < d for (a, b), (c, d) in permutations(spans, 2))
        return all(a < b for a, b in spans) and not any(crossings)

    orders = filter(nested, permutations(set(range(len(pdg))) - {first, last}))
    basis = [reference.colour_factor((first, *order, last), pdg, 3) for order in orders]
    coefficients(reference.amplitude(p, h, 3, pdg), basis)


@pytest.mark.parametrize(
    "process",
    [
        *["g g > g g", "c g > c g g", "b g > b b~ b", "d d > d~ d d d"],
        *["g u~ > u~ e+ e- g", "d d~ > g d e- d~ e+", "d~ u > u~ e+ ve u", "u~ u > g t t~"],
    ],
)
def test_leading_flows_are_the_limit_of_many_colours(process):
    p, h, pdg = outgoing(process)
    quarks = [leg for leg, code in enumerate(pdg) if is_quark(code)]
    partons = {leg for leg, code in enumerate(pdg) if not is_lepton(code)}
    flows = []
    start = quarks[0] if quarks else 0
    for rest in permutations(partons - {start}):
        order = np.array([start, *rest])
        strings = [tuple(s) for s in np.split(order, np.flatnonzero(np.isin(order, quarks))[1:])]
        if strings == sorted(strings) and (not quarks or all(pdg[s[-1]] < 0 for s in strings)):
            flows.append(tuple(strings))
    # With k lines, the coefficients are polynomials of degree k - 1 in 1/Nc.
    colours = np.arange(3, 3 + max(len(quarks), 1))
    values = [
        coefficients(
            reference.amplitude(p, h, nc, pdg), [reference.flow_tensor(f, pdg, nc) for f in flows]
        )
        for nc in colours
    ]
    limit = np.linalg.solve(np.vander(1 / colours), values)[-1]
    found = reference.leading_flows(p, h, pdg)
    assert set(found) <= set(flows)
    assert_close([found.get(flow, 0) for flow in flows], np.abs(limit) ** 2, 1e-9)
