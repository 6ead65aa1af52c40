"""A module of partons: its channels, batches that mix them, and its errors."""

import multiprocessing
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests import reference
from tests.support import crossing, draw_batch, draw_channels, run, some_helicities

CODES = [21, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5]
VALID = r"a valid process is 'u g > u g g g', or \[2, 21, 2, 21, 21, 21\]"
MIXING = ["m2", "m2_mhv", "m2_leading_colour", "colour_correlated"]


@pytest.fixture
def q6(partons):
    return partons(6)


def test_attributes_and_ways_to_name_a_process(q6, gluons):
    pdg = (2, -1, 21, -1, 2, 21)
    channel = q6.process("u d~ > g d~ u g")
    assert (q6.n, q6.nc, channel.n, channel.nc, channel.pdg) == (6, 3, 6, 3, pdg)
    for same in (pdg, list(pdg), np.array(pdg), np.array(pdg, float), " u  d~>g d~ u g "):
        assert q6.process(same) is channel
    assert all(hasattr(channel, name) for name in gluons(6).__all__)
    assert repr(channel) == "partons_n6_nc3.process('u d~ > g d~ u g')"


@pytest.mark.parametrize("n", [4, 5, 6])
def test_channels_are_all_that_keep_flavour_once_each(partons, n):
    def keeps_flavour(pdg):
        outgoing = reference.crossed(pdg)
        return all(outgoing.count(code) == outgoing.count(-code) for code in range(1, 6))

    module = partons(n)
    finals = list(combinations_with_replacement(sorted(CODES), n - 2))
    candidates = ((a, b, *final) for a, b, final in product(CODES, CODES, finals))
    found = [(a, b, *sorted(final)) for a, b, *final in module.channels.tolist()]
    assert sorted(found) == sorted(filter(keeps_flavour, candidates))
    assert not module.channels.flags.writeable
    assert (module.m2(module.random_points(1, seed=1)[0], pdg=module.channels) > 0).all()


@pytest.mark.parametrize("name", [name for n in range(4, 9) for name in draw_channels(n, 2)])
def test_helicities_are_those_that_do_not_vanish(process, name):
    channel = process(name)
    n, pdg = channel.n, reference.crossed(channel.pdg)
    p, every = channel.random_points(1, seed=1)[0], np.array(list(product((1, -1), repeat=n)))
    # Each line conserves helicity, and trees need two of each sign.
    allowed = np.array(
        [
            abs(h.sum()) <= n - 4 and any(reference.feynman.pairings(h, pdg))
            for h in every * crossing(n)
        ]
    )
    assert_array_equal(channel.helicities, every[allowed])
    squares = channel.m2(p, every)
    assert (squares[allowed] > 1e-20 * squares.max()).all()
    for function in (channel.m2, channel.amplitudes, channel.ordered, channel.colour_correlated):
        assert not function(p, every[~allowed]).any()


@pytest.mark.parametrize(("n", "nc"), [(4, 3), (5, 3), (6, 3), (7, 3), (8, 3), (6, 2)])
def test_a_process_of_gluons_is_the_gluon_module(gluons, partons, n, nc):
    module, channel = gluons(n, nc), partons(n, nc).process([21] * n)
    h = some_helicities(module)
    p, random = module.random_points(len(h), seed=1), np.random.default_rng(1).random((len(h), 2))
    assert channel.basis == module.basis
    assert_array_equal(channel.helicities, module.helicities)
    for name in ("m2", "m2_leading_colour", "colour_correlated", "amplitudes", "ordered"):
        assert_array_equal(getattr(channel, name)(p, h), getattr(module, name)(p, h), name)
    for name in (*MIXING, "m2_by_helicity"):
        found, expected = (getattr(each, name)(p[:2], average=True) for each in (channel, module))
        assert_array_equal(found, expected, name)
    for found, expected in zip(channel.sample(p, random), module.sample(p, random), strict=True):
        assert_array_equal(found, expected)


@pytest.mark.parametrize(("n", "count"), [(4, 61), (5, 61), (6, 101), (7, 37), (8, 33)])
def test_a_mixed_batch_has_the_bits_of_single_points_on_any_threads(partons, n, count):
    module = partons(n)
    p, pdg, h = draw_batch(module, count)
    h[::7, 3] *= -1  # some of these vanish
    random, gs = np.random.default_rng(n).random((count, 2)), np.linspace(0.5, 2, count)
    calls = [(name, []) for name in MIXING if n < 8 or name != "colour_correlated"]
    calls += [(name, [h]) for name in MIXING if name != "m2_mhv"] + [("sample", [random])]
    for name, arguments in calls:
        alone = [
            getattr(module.process(codes), name)(*point, gs=coupling, average=True)
            for codes, coupling, *point in zip(pdg, gs, p, *arguments, strict=True)
        ]
        for threads in (1, 2, 5):
            found = getattr(module, name)(
                p, *arguments, pdg=pdg, gs=gs, average=True, threads=threads
            )
            if name == "sample":
                for part, expected in zip(found, zip(*alone, strict=True), strict=True):
                    assert_array_equal(part, expected)
            else:
                assert_array_equal(found, alone, name)


def test_forms_of_pdg(q6):
    p, pdg, _ = draw_batch(q6, 12)
    expected = q6.m2(p, pdg=pdg)
    for same in (pdg.tolist(), pdg.astype(np.int8), pdg.astype(float), np.asfortranarray(pdg)):
        assert_array_equal(q6.m2(p, pdg=same), expected)
    assert_array_equal(q6.m2(p.reshape(3, 4, 6, 4), pdg=pdg.reshape(3, 4, 6)).ravel(), expected)
    assert q6.m2(p[0], pdg=pdg)[0] == q6.m2(p, pdg=pdg[0])[0] == expected[0]
    assert q6.m2(p[:0], pdg=pdg[:0]).shape == (0,)
    outgoing = [reference.crossed(codes) for codes in pdg]
    # All-outgoing momenta may get another gauge, and so other rounding.
    assert_allclose(q6.m2(p * crossing(6)[:, None], pdg=outgoing, incoming=0), expected, rtol=1e-13)
    assert_allclose(q6.m2(p, pdg=pdg, gs=2.0), 256 * expected, rtol=1e-14)
    assert_array_equal(q6.m2(p, pdg="u g > u g g g"), q6.process("u g > u g g g").m2(p))


def test_three_lines_have_no_mhv_part(q6):
    p, pdg, _ = draw_batch(q6, 30)
    assert_array_equal(q6.m2_mhv(p, pdg=pdg) == 0, (pdg != 21).all(axis=1))


@pytest.mark.parametrize(
    ("process", "cause"),
    [
        ("", "cannot read"),
        ("u g u g g g", "cannot read"),
        ("u > g u g g g", "cannot read"),
        ("u g > u > g g g", "cannot read"),
        ("u g > x g g g", "'x' is none of the partons"),
        ("p p > j j j j", "stands for many partons"),
        ("u g > u g g", "has 5 partons, but this module is for 6"),
        ("u g > d g g g", "breaks flavour"),
        ("u u > u~ u~ g g", "breaks flavour"),
        ("g g > t t~ g g", "leg 3 is the top quark, which is massive"),
        ("u u~ > e+ e- g g", "leg 3 is a lepton"),
        ("u u~ > g g g a", "leg 6 is a photon"),
        ("u d~ > w+ g g g", "leg 3 is an electroweak boson"),
        ([2, 21, 2, 21, 21, 21.5], "list of PDG codes"),
        ([[2, 21, 2, 21, 21, 21]], "list of PDG codes"),
        (None, "list of PDG codes"),
    ],
    ids=str,
)
def test_a_bad_process_names_its_cause_and_a_valid_form(q6, process, cause):
    with pytest.raises(ValueError, match=f"{cause}.*{VALID}"):
        q6.process(process)


@pytest.mark.parametrize(
    ("codes", "cause"),
    [
        ([2, 21, 1, 21, 21, 21], "breaks flavour"),
        ([21, 21, 21, 21, 21, -3], "breaks flavour"),
        ([21, 21, 6, -6, 21, 21], "top quark, which is massive"),
        ([2, -2, 11, -11, 21, 21], "a lepton"),
        ([2, -2, 22, 21, 21, 21], "a photon"),
        ([21, 21, 0, 21, 21, 21], "the particle 0"),
        ([21, -21, 21, 21, 21, 21], "the particle -21"),
        ([21, 21, 2**32 + 21, 21, 21, 21], "the particle 4294967317"),
    ],
    ids=str,
)
def test_a_bad_channel_in_a_batch_affects_no_other(q6, codes, cause):
    p, good, _ = draw_batch(q6, 20)
    pdg, random = good.copy(), np.full((20, 2), 0.3)
    pdg[9] = codes
    with pytest.raises(ValueError, match=f"{cause}.*{VALID}"):
        q6.process(codes)
    for name, threads in product(MIXING, (1, 2)):
        function = getattr(q6, name)
        with pytest.raises(ValueError, match=f"point 9: .*{cause}.*{VALID}"):
            function(p, pdg=pdg, threads=threads)
        expected = function(p, pdg=good)
        expected[9] = np.nan
        assert_array_equal(function(p, pdg=pdg, threads=threads, errors="nan"), expected)
    assert np.isnan(q6.m2(p, "--++++", pdg=codes, errors="nan")).all()
    drawn, expected = q6.sample(p, random, pdg=pdg, errors="nan"), q6.sample(p, random, pdg=good)
    for part, right, bad in zip(drawn, expected, (0, 0, 0, np.nan), strict=True):
        right[9] = bad
        assert_array_equal(part, right)


def test_a_bad_point_in_a_mixed_batch_is_named_by_its_place(q6):
    p, pdg, _ = draw_batch(q6, 40)
    expected = q6.m2(p, pdg=pdg)
    p[[13, 30], 3, 0] *= 2
    expected[[13, 30]] = np.nan
    with pytest.raises(ValueError, match="point 13: parton 4 is off its mass shell"):
        q6.m2(p, pdg=pdg)
    assert_array_equal(q6.m2(p, pdg=pdg, errors="nan"), expected)


def test_pdg_that_is_missing_misshapen_or_out_of_place(q6, gluons):
    p, pdg, _ = draw_batch(q6, 4)
    for call in (*(getattr(q6, name) for name in MIXING), lambda q: q6.sample(q[0], [0, 0])):
        with pytest.raises(ValueError, match=f"pass pdg= or call process.*{VALID}"):
            call(p)
    for module, codes, message in (
        (q6, pdg[:, :5], "pdg must be 6 codes"),
        (q6, pdg[:3], r"pdg has shape \(3, 6\)"),
        (q6, pdg + 0.5, "point 0: .*list of PDG codes"),
        (q6.process(pdg[0]), pdg, "has its codes"),
        (gluons(6), pdg, "generate it with --quarks"),
    ):
        with pytest.raises(ValueError, match=message):
            module.m2(p, pdg=codes)
    for name in ("amplitudes", "ordered", "m2_by_helicity", "basis", "helicities"):
        with pytest.raises(AttributeError, match=rf"use process\(...\).{name}"):
            getattr(q6, name)


def test_modules_processes_and_functions_pickle(q6):
    channel = q6.process("u d > u d g g")
    p, pdg, _ = draw_batch(q6, 5)
    for each in (q6, channel):
        assert pickle.loads(pickle.dumps(each)) is each
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_array_equal(list(pool.map(channel.m2, p)), channel.m2(p))
        assert_array_equal(pool.submit(q6.m2, p, pdg=pdg).result(), q6.m2(p, pdg=pdg))
        assert pool.submit(q6.process, channel.pdg).result() is channel


def test_an_imported_module_needs_no_gluonplet_and_pickles_by_name(folder):
    script = (
        "import pickle, sys; sys.modules.update(gluonplet=None); import partons_n4_nc3 as q;"
        "m2 = q.process('u g > u g').m2; print(pickle.loads(pickle.dumps(m2)) == m2)"
    )
    assert run(sys.executable, "-c", script, cwd=folder(4, quarks=True).parent) == "True\n"
