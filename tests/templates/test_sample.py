from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import chisquare

from tests import reference
from tests.support import codes_of, crossing, draw_channels


def assert_follows(observed, weights):
    assert (weights[observed > 0] > 0).all()
    observed, weights = observed[weights > 0], weights[weights > 0]
    expected = weights * observed.sum() / weights.sum()
    rare = expected < 5
    pooled = [
        [*each[~rare], *[each[rare].sum()] * int(rare.any())] for each in (observed, expected)
    ]
    assert len(expected) == 1 or chisquare(*pooled).pvalue > 1e-3


def strings_of(order, pdg):
    """An order as the reference names its flow: cut before each quark, with legs from 0."""
    legs = [leg - 1 for leg in order]
    starts = [place for place, leg in enumerate(legs) if place == 0 or 0 < pdg[leg] < 21]
    return tuple(sorted(tuple(legs[a:b]) for a, b in pairwise([*starts, None])))


def flows_and_weights(module, name, p):
    """The flows, and their |A|^2 for each helicity."""
    n, pdg = module.n, reference.crossed(codes_of(name))
    if isinstance(name, int):
        flows = [strings_of(order, pdg) for order in reference.cyclic_orders(n)[0]]
        return flows, reference.cyclic_squares(module.ordered(p, module.helicities), n)
    q, half = p * crossing(n)[:, None], module.helicities[: len(module.helicities) // 2]
    rows = [reference.leading_flows(q, h * crossing(n), pdg) for h in half]
    rows += rows[::-1]  # by parity
    flows = sorted(set().union(*rows))
    return flows, np.array([[row.get(flow, 0) for flow in flows] for row in rows])


@pytest.mark.parametrize(
    ("name", "draws"),
    [
        *[(4, 50_000), (5, 100_000), (6, 200_000), (7, 40_000)],
        pytest.param(8, 3000, marks=pytest.mark.slow),
        *[(name, 20_000) for n in (4, 5, 6) for name in draw_channels(n)],
        *[(name, 5000) for name in (draw_channels(7)[4], draw_channels(8)[9])],
    ],
)
def test_helicities_and_flows_follow_their_distributions(process, name, draws):
    module, pdg = process(name), reference.crossed(codes_of(name))
    p = module.random_points(1, seed=module.n)[0]
    drawn = module.sample(p, np.random.default_rng(module.n).random((draws, 2)))
    flows, weights = flows_and_weights(module, name, p)
    joint = module.m2_by_helicity(p)[:, None] * weights / weights.sum(axis=1, keepdims=True)
    rows = {tuple(h): row for row, h in enumerate(module.helicities.tolist())}
    columns = {flow: column for column, flow in enumerate(flows)}
    counts = np.zeros(joint.shape)
    pairs = zip(map(tuple, drawn.helicity.tolist()), map(tuple, drawn.order.tolist()), strict=True)
    for (h, order), count in Counter(pairs).items():
        counts[rows[h], columns[strings_of(order, pdg)]] += count
    assert_follows(counts, joint)
    for axis in (0, 1):
        assert_follows(counts.sum(axis), joint.sum(axis))


@pytest.mark.parametrize("name", [name for n in range(4, 9) for name in draw_channels(n, 1)])
def test_tags_run_along_strings_from_quark_to_antiquark(process, name):
    module, pdg = process(name), np.array(reference.crossed(codes_of(name)))
    n = module.n
    p, random = module.random_points(12, seed=1), np.random.default_rng(1).random((12, 2))
    random[:2] = [[0, 0], [np.nextafter(1, 0)] * 2]
    drawn = module.sample(p, random)
    np.testing.assert_array_equal(drawn.m2, module.m2(p))
    assert (module.m2(p, drawn.helicity) > 0).all()
    outgoing = module.sample(p * crossing(n)[:, None], random, incoming=0)
    np.testing.assert_array_equal(outgoing.helicity, drawn.helicity * crossing(n))
    np.testing.assert_array_equal(outgoing.order, drawn.order)
    np.testing.assert_array_equal(outgoing.tags[:, :2], drawn.tags[:, :2, ::-1])
    np.testing.assert_array_equal(outgoing.tags[:, 2:], drawn.tags[:, 2:])
    for order, tags in zip(outgoing.order, outgoing.tags, strict=True):
        assert sorted(order) == list(range(1, n + 1))
        np.testing.assert_array_equal(tags.T > 0, [pdg > 0, (pdg < 0) | (pdg == 21)])
        assert sorted(tags[pdg > 0, 0]) == list(range(501, 501 + (pdg > 0).sum()))
        # Where one string ends and the next begins, both tags are 0.
        np.testing.assert_array_equal(tags[order - 1, 0], tags[np.roll(order, -1) - 1, 1])
        assert 0 < pdg[order[0] - 1] < 21


@pytest.mark.parametrize("n", [4, 7])
def test_tags_connect_neighbours_of_the_order(gluons, n):
    module = gluons(n)
    p, random = module.random_points(20, seed=1), np.random.default_rng(1).random((20, 2))
    random[:2] = [[0, 0], [np.nextafter(1, 0)] * 2]
    drawn = module.sample(p, random)
    np.testing.assert_array_equal(drawn.m2, module.m2(p))
    outgoing = module.sample(p * crossing(n)[:, None], random, incoming=0)
    np.testing.assert_array_equal(outgoing.helicity, drawn.helicity * crossing(n))
    np.testing.assert_array_equal(outgoing.tags[:, :2], drawn.tags[:, :2, ::-1])
    for order, tags in zip(outgoing.order, outgoing.tags, strict=True):
        assert sorted(tags[:, 0]) == list(range(501, 501 + n))
        np.testing.assert_array_equal(tags[order - 1, 0], tags[np.roll(order, -1) - 1, 1])


def test_bad_input(gluons):
    module = gluons(6)
    p, random = module.random_points(3, seed=1), np.full((3, 2), 0.25)
    p[1, 2, 0] = np.nan
    drawn = module.sample(p, random, errors="nan")
    assert np.isnan(drawn.m2).tolist() == [False, True, False]
    assert [row.any() for row in drawn.order] == [True, False, True]
    with pytest.raises(ValueError, match=r"point 0: a random number is not in \[0, 1\)"):
        module.sample(p[0], [0.5, 1.0])
    with pytest.raises(ValueError, match="random has shape"):
        module.sample(p, [0.5, 0.5])
