from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from tests import reference
from tests.support import crossing


def assert_follows(counts, weights):
    assert all(weights[key] > 0 for key in counts)
    observed = np.array([counts[key] for key in weights])
    expected = np.array(list(weights.values())) * observed.sum() / sum(weights.values())
    rare = expected < 5
    pooled = [
        [*each[~rare], *[each[rare].sum()] * int(rare.any())] for each in (observed, expected)
    ]
    assert chisquare(*pooled).pvalue > 1e-3


@pytest.mark.parametrize(
    ("n", "draws"), [(4, 50_000), (5, 100_000), (6, 200_000), (7, 40_000), (8, 3000)]
)
def test_helicities_and_flows_follow_their_distributions(gluons, n, draws):
    module = gluons(n)
    p = module.random_points(1, seed=n)[0]
    drawn = module.sample(p, np.random.default_rng(n).random((draws, 2)))
    joint = {}
    for h, square in zip(module.helicities.tolist(), module.m2_by_helicity(p), strict=True):
        flows = reference.cyclic_amplitudes(module.ordered(p, h).tolist(), n)
        total = sum(abs(a) ** 2 for a in flows.values())
        joint |= {(tuple(h), order): square * abs(a) ** 2 / total for order, a in flows.items()}
    pairs = list(
        zip(map(tuple, drawn.helicity.tolist()), map(tuple, drawn.order.tolist()), strict=True)
    )
    assert_follows(Counter(pairs), joint)
    for part in (0, 1):
        marginal = Counter()
        for key, weight in joint.items():
            marginal[key[part]] += weight
        assert_follows(Counter(pair[part] for pair in pairs), marginal)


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
