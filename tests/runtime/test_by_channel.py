"""Many channels at once: each entry is what `m2` gives for its row."""

from itertools import permutations

import numpy as np
import pytest

from gluonplet.runtime.shipped.channels import crossed
from tests.pairs import PARAMETERS, names_in


@pytest.fixture(params=[None, "leptons", "top"])
def pair(request):
    return request.param


@pytest.fixture
def module_of(generated, pair):
    def find(n):
        module = generated(n, 3, quarks=True, pair=pair)
        return module.with_parameters(PARAMETERS) if pair else module

    return find


def in_turn(module, p, rows, **keywords):
    return np.stack([module.m2(p, pdg=row, **keywords) for row in rows], axis=-1)


def assert_same(found, expected):
    assert found.shape == expected.shape
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
def test_every_channel(module_of, n):
    module = module_of(n)
    p, gs = module.random_points(9, seed=n), np.linspace(0.5, 2, 9)
    found = module.m2_by_channel(p, gs=gs, average=True)
    expected = [
        module.m2(point, pdg=module.channels, gs=g, average=True)
        for point, g in zip(p, gs, strict=True)
    ]
    assert_same(found, np.array(expected))
    assert (found > 0).all()


@pytest.mark.parametrize("n", [4, 5, 6])
def test_bits_depend_on_neither_the_batch_nor_the_other_rows(module_of, n):
    module = module_of(n)
    p, rows = module.random_points(27, seed=1), module.channels
    found = module.m2_by_channel(p)
    for count in (1, 2, 3, 7):
        assert (module.m2_by_channel(p[-count:]) == found[-count:]).all()
    assert (module.m2_by_channel(p[0]) == found[0]).all()
    assert (module.m2_by_channel(p, pdg=rows[::-3]) == found[:, ::-3]).all()
    assert (module.m2_by_channel(p.reshape(3, 9, n, 4), threads=3) == found.reshape(3, 9, -1)).all()


@pytest.mark.parametrize("incoming", [0, 2])
@pytest.mark.parametrize("n", [4, 5, 6])
def test_any_order_of_the_legs_and_more_rows_than_fit_at_once(module_of, pair, n, incoming):
    """With tops on other legs, a point is bad for that row only."""
    module, random = module_of(n), np.random.default_rng(n)
    named = [module.process(name).pdg for name in names_in(module)] if pair else []
    outgoing = np.array([crossed(row) for row in [*named, *module.channels[::7].tolist()]])
    orders = np.array(list(permutations(range(n))))
    rows = outgoing[:, orders[:: 1 if n < 6 else 29]].reshape(-1, n)
    rows = rows if incoming == 0 else np.array([crossed(row) for row in rows.tolist()])
    drawn = random.integers(len(rows), size=3 * max(len(module.channels), 512) + 1)
    p = module.random_points(9, seed=2)
    p[4] = p[4][[0, 1, *range(n - 1, 1, -1)]]
    p[:, :2] *= 1 if incoming else -1
    keywords = {"incoming": incoming, "errors": "nan", "average": True}
    expected = np.array([module.m2(point, pdg=rows[drawn], **keywords) for point in p])
    assert np.isnan(expected).any() == (pair == "top")
    assert np.isfinite(expected).any(axis=1).all()
    assert_same(module.m2_by_channel(p, pdg=rows[drawn], **keywords), expected)


def test_its_own_channels_are_crossed_with_the_momenta(module_of):
    module = module_of(4)
    p = module.random_points(3, seed=1)
    crossed_p = p * np.array([-1, -1, 1, 1])[:, None]
    assert_same(module.m2_by_channel(crossed_p, incoming=0), module.m2_by_channel(p))


@pytest.mark.parametrize("count", [3, 16])
def test_only_bad_entries_are_lost(module_of, count):
    module = module_of(4)
    p, gs, rows = module.random_points(count, seed=1), np.ones(count), module.channels[:6].copy()
    p[1, 2, 1], gs[2] = np.nan, np.inf
    with pytest.raises(ValueError, match=r"point 1, row 0 of pdg: \w+ 3 is not finite"):
        module.m2_by_channel(p, pdg=rows)
    rows[2, 1], rows[4, 0] = 22, 2**32 + 21
    with pytest.raises(ValueError, match=r"^row 2 of pdg: leg 2 is a photon"):
        module.m2_by_channel(p, pdg=rows)
    found = module.m2_by_channel(p, pdg=rows, gs=gs, errors="nan")
    assert np.isfinite(found).sum() == (count - 2) * 4
    assert_same(found, in_turn(module, p, rows, gs=gs, errors="nan"))


def test_a_result_that_overflows_is_a_bad_entry(module_of):
    module = module_of(5)
    with pytest.raises(ValueError, match=r"point 1, row 0 of pdg: .* overflows"):
        module.m2_by_channel(module.random_points(2, seed=1), gs=[1, 1e200])


def test_shapes(module_of):
    module = module_of(4)
    p, rows = module.random_points(2, seed=1), module.channels
    assert module.m2_by_channel(p, pdg=[]).shape == (2, 0)
    assert module.m2_by_channel(p[0], pdg=rows[:0]).shape == (0,)
    assert module.m2_by_channel(p[:0]).shape == (0, len(rows))
    assert module.m2_by_channel(p[0], pdg=rows[:1].tolist()).shape == (1,)
    for wrong in (rows[0], rows[None], rows[:, :3]):
        with pytest.raises(ValueError, match=r"must have shape \(k, 4\)"):
            module.m2_by_channel(p, pdg=wrong)
    with pytest.raises(ValueError, match="channels_of"):
        module.m2_by_channel(p, pdg="p p > j j")


@pytest.mark.parametrize("n", [4, 5, 6])
def test_channels_of_protons_are_those_of_the_module(generated, pair, n):
    module = generated(n, 3, quarks=True, pair=pair)
    pairs = {None: ["j j"], "leptons": ["e+ e-", "ve ve~", "e+ ve", "e- ve~"], "top": ["t t~"]}
    found = [module.channels_of(f"p p > {two}" + " j" * (n - 4)) for two in pairs[pair]]
    assert sorted(np.concatenate(found).tolist()) == sorted(module.channels.tolist())
    process = module.process(module.channels[-1])
    assert module.channels_of(repr(process).split("'")[1]).tolist() == [list(process.pdg)]


def test_channels_of_says_why_there_is_none(module_of, pair):
    module = module_of(4)
    two = {None: "u d", "leptons": "e+ e-", "top": "t t~"}[pair]
    causes = {
        f"p p > {two} j": "has 5 legs, but this module is for 4",
        f"g u > {two}": "breaks flavour",
        f"g p > {two}" if pair != "top" else "t t~ > j j": "has no channel here",
        "p p > j j" if pair else "p p > e+ e-": "generate --n 4 --",
        "p p > a j": "is a photon",
        (21, 21, 21, 21): "takes text",
    }
    for text, cause in causes.items():
        with pytest.raises(ValueError, match=cause):
            module.channels_of(text)


def test_a_w_has_the_channels_of_its_ckm_matrix(pairs):
    diagonal, text = pairs("leptons", 5), "p p > mu+ vm j"
    mixed = diagonal.with_parameters(vus=0.25)
    rows, p = mixed.channels_of(text), mixed.random_points(2, seed=1)
    assert (len(diagonal.channels_of(text)), len(rows)) == (12, 18)
    assert_same(mixed.m2_by_channel(p, pdg=rows), in_turn(mixed, p, rows))
    assert np.isnan(diagonal.m2_by_channel(p, pdg=rows, errors="nan")).sum() == 2 * 6
    with pytest.raises(ValueError, match=r"row \d+ of pdg: .* vus, which is 0"):
        diagonal.m2_by_channel(p, pdg=rows)
    with pytest.raises(ValueError, match="vcd, which is 0"):
        diagonal.channels_of("c d~ > mu+ vm j")


@pytest.mark.parametrize("n", [4, 5, 6])
def test_a_long_mixed_batch_has_the_bits_of_each_channel_alone(module_of, n):
    """It has more distinct rows than a call remembers, since each refused one is new."""
    module, random, count = module_of(n), np.random.default_rng(n), 6001
    p, rows = module.random_points(count, seed=3), module.channels.astype(np.intc)
    drawn, refused = random.integers(len(rows), size=count), random.random(count) < 0.5
    codes, expected = rows[drawn], np.empty(count)
    for row in np.unique(drawn):
        expected[drawn == row] = module.m2(p[drawn == row], pdg=rows[row], average=True)
    assert (module.m2(p, pdg=codes, average=True) == expected).all()
    codes[refused, -1], expected[refused] = 100 + np.flatnonzero(refused), np.nan
    np.testing.assert_array_equal(module.m2(p, pdg=codes, average=True, errors="nan"), expected)
    with pytest.raises(ValueError, match=f"point {refused.argmax()}: leg {n} is the particle"):
        module.m2(p, pdg=codes)
