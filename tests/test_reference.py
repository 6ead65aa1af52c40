"""The reference judges the product, so it is itself held to values from elsewhere."""

from itertools import permutations, product

import numpy as np
import pytest

from tests import reference
from tests.support import assert_close, crossing, data

# Of entries for the same process, the first: the later ones can have more colours, and are slower.
CASES = {case["process"]: case for case in reversed(data("channels"))}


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
    ["g g > g g", "g u > u g", "s s~ > s~ s", "c g > c g g", "b g > b b~ b", "d d > d~ d d d"],
)
def test_sums_over_helicities(process):
    case = CASES[process]
    assert reference.m2(case["momenta"], case["pdg"], case["nc"]) == pytest.approx(
        case["m2"], rel=1e-10, abs=0
    )
    p, _, pdg = outgoing(process)
    found = sum(
        reference.correlations(reference.amplitude(p, h, case["nc"], pdg), case["nc"], pdg)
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
    ],
)
def test_single_helicities(process):
    case = CASES[process]
    for entry in case["by_helicity"]:
        found = reference.m2(case["momenta"], case["pdg"], case["nc"], entry["helicity"])
        assert found == pytest.approx(entry["m2"], rel=1e-9, abs=0)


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


@pytest.mark.parametrize("process", ["g g > g g", "c g > c g g", "b g > b b~ b", "d d > d~ d d d"])
def test_leading_flows_are_the_limit_of_many_colours(process):
    p, h, pdg = outgoing(process)
    quarks = [leg for leg, code in enumerate(pdg) if 0 < code < 21]
    flows = []
    start = quarks[0] if quarks else 0
    for rest in permutations(set(range(len(pdg))) - {start}):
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
