"""A module with a pair: its channels, parameters, points, batches and errors."""

import multiprocessing
import pickle
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests import reference
from tests.pairs import PARAMETERS
from tests.support import crossing, draw_batch, run, transverse

CODES = [21, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5]
KINDS = pytest.mark.parametrize("pair", ["leptons", "top"])


@pytest.fixture
def zj(pairs):
    return pairs("leptons", 5)


@KINDS
@pytest.mark.parametrize("n", [4, 5, 6])
def test_channels_are_all_that_protons_make_once_each(pairs, pair, n):
    def exists(pdg):
        outgoing = reference.crossed(pdg)
        numbers = [outgoing.count(code) - outgoing.count(-code) for code in range(1, 6)]
        w = pdg[2] + pdg[3]
        return numbers in ([w, -w, 0, 0, 0], [0, 0, w, -w, 0]) and any(
            abs(code) <= 6 for code in pdg
        )

    module = pairs(pair, n)
    members = [(6, -6)] if pair == "top" else [(-11, 11), (12, -12), (-11, 12), (11, -12)]
    jets = list(combinations_with_replacement(sorted(CODES), n - 4))
    candidates = ((a, b, *c, *d) for a, b, c, d in product(CODES, CODES, members, jets))
    found = [(*row[:4], *sorted(row[4:])) for row in module.channels.tolist()]
    assert sorted(found) == sorted(filter(exists, candidates))
    assert (module.m2(module.random_points(1, seed=1)[0], pdg=module.channels) > 0).all()


@KINDS
@pytest.mark.parametrize("n", [4, 5, 6])
def test_python_and_c_refuse_the_same_channels(pairs, pair, n):
    module, random = pairs(pair, n), np.random.default_rng(n)
    pdg = random.permuted(random.choice(module.channels, 1500), axis=1)
    pdg[np.arange(1000), random.integers(n, size=1000)] = random.choice(
        [*CODES, 6, -6, 11, -11, 12, -12, 13, -14, 16, 17, 22], 1000
    )
    p, expected = np.zeros((len(pdg), n, 4)), np.full(len(pdg), np.nan)
    for i, codes in enumerate(pdg):
        try:
            channel = module.process(codes)
        except ValueError as error:
            with pytest.raises(ValueError, match=re.escape(f"point 0: {error}")):
                module.m2(module.random_points(1, seed=0), pdg=codes)
        else:
            p[i] = channel.random_points(1, seed=i)[0]
            expected[i] = channel.m2(p[i])
    assert 10 < (expected > 0).sum() < 1400
    assert_array_equal(module.m2(p, pdg=pdg, errors="nan"), expected)


@pytest.mark.parametrize(
    ("pair", "process", "cause"),
    [
        ("leptons", "u u~ > g g g", "has 0 leptons.*generate --n 5 --quarks"),
        ("leptons", "e+ e- > mu+ mu- g", "has 4 leptons"),
        ("leptons", "u u~ > e- e- g", "breaks lepton number"),
        ("leptons", "u u~ > e+ mu- g", "two generations"),
        ("leptons", "u d~ > e+ vm g", "two generations"),
        ("leptons", "u d~ > e- ve~ g", "does not conserve charge"),
        ("leptons", "u c~ > e+ e- g", "breaks flavour"),
        ("leptons", "g g > e+ e- g", "no quark line"),
        ("leptons", "u s~ > e+ ve g", r"CKM element vus, which is 0.*with_parameters\(vus="),
        ("leptons", "e- c > ve b g", "CKM element vcb"),
        ("leptons", "u u~ > e+ e-", "has 4 legs, but this module is for 5"),
        ("leptons", "g g > t t~ g", "top quark.*generate --n 5 --top"),
        ("leptons", "e+ e- > t t~ g", "leptons together with tops"),
        ("leptons", "u u~ > z g g", "name its leptons"),
        ("leptons", "u u~ > e+ e- g QED=4", "other diagrams.*QCD=1 QED=2"),
        ("top", "u u~ > e+ e- g", "a lepton.*generate --n 5 --leptons"),
        ("top", "g g > t t g", "breaks top number"),
        ("top", "g b > t g g", "has 1 top"),
        ("top", "t g > t g g", "incoming top"),
        ("top", "u g > d t t~", "breaks flavour"),
    ],
)
def test_a_bad_process_names_its_cause(pairs, pair, process, cause):
    with pytest.raises(ValueError, match=cause):
        pairs(pair, 5).process(process)


def test_a_module_of_partons_names_the_right_folder(partons):
    for process, option in (("g g > t t~", "top"), ("u u~ > e+ e-", "leptons")):
        with pytest.raises(ValueError, match=f"generate --n 4 --{option}"):
            partons(4).process(process)
    with pytest.raises(ValueError, match="no parameters"):
        partons(4).process("u g > u g").with_parameters(mt=1)


def test_defaults_and_new_values(zj, pairs):
    defaults = reference.DEFAULTS | {"sin2w": 1 - (80.419002445756163 / 91.188) ** 2}
    assert {**zj.parameters, **pairs("top", 5).parameters} == defaults
    with pytest.raises(TypeError):
        zj.parameters["mz"] = 1
    p, name = zj.random_points(3, seed=1), "u u~ > e+ e- g"
    before = zj.m2(p, pdg=name)
    other = zj.with_parameters(mz=100, mw=np.float32(80), mt=1)
    assert other.parameters == {**zj.parameters, "mz": 100, "mw": 80, "sin2w": 1 - 0.8**2}
    assert set(zj.__all__) <= set(dir(other))
    assert other.with_parameters(mz=160).parameters["sin2w"] == 0.75
    assert other.with_parameters(sin2w=0.3).with_parameters(mz=160).parameters["sin2w"] == 0.3
    same = zj.process(name).with_parameters(mz=100, mw=80)
    assert same.parameters == other.process(name).parameters == other.parameters
    assert_array_equal(same.m2(p), other.m2(p, pdg=name))
    assert (other.m2(p, pdg=name) != before).all()
    assert_array_equal(zj.process(name).m2(p), before)
    assert_allclose(zj.with_parameters(**zj.parameters).m2(p, pdg=name), before, rtol=1e-14)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"MZ": 91}, "'MZ' is not a parameter: they are alpha, mz"),
        ({"sin2w_imag": 0.1}, "not a parameter"),
        *[({"mz": bad}, "mz must be a finite number") for bad in (np.nan, "91", None, True, [91])],
        ({"wz": 10**400}, "finite number"),
        ({"mw": 0}, "mw must be positive"),
        ({"mt": -1}, "mt must be positive"),
        ({"ww": -1}, "ww must not be negative"),
        ({"mz": 91 + 1j}, "mz must be real"),
        ({"vus": -0.2}, "from 0 to 1"),
        *[({"sin2w": bad}, "real part between 0 and 1") for bad in (0, 1, 0.5j)],
        ({"mz": 80}, "mw is 80.419.* set sin2w"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_parameter_that_makes_no_sense(zj, values, cause):
    with pytest.raises(ValueError, match=cause):
        zj.with_parameters(**values)


def test_a_ckm_element_is_an_overall_factor_and_never_gives_zero(zj):
    p, pdg = zj.random_points(2, seed=1), [[2, -1, -11, 12, 21], [2, -3, -11, 12, 21]]
    with pytest.raises(ValueError, match=r"point 1: .*vus"):
        zj.m2(p, pdg=pdg)
    assert np.isnan(zj.m2(p, pdg=pdg, errors="nan")).tolist() == [False, True]
    expected = zj.m2(p, pdg=pdg[0]) * [1, 0.04]
    assert_allclose(zj.with_parameters(vus=0.2).m2(p, pdg=pdg), expected, rtol=1e-14)
    with pytest.raises(ValueError, match="vud, which is 0"):
        zj.process(pdg[0]).with_parameters(vud=0)


def test_pickles_keep_their_parameters(zj):
    other = zj.with_parameters(mz=95).with_parameters(vus=0.3)
    channel, p = other.process("u s~ > e+ ve g"), zj.random_points(3, seed=1)
    assert pickle.loads(pickle.dumps(zj)) is zj
    assert pickle.loads(pickle.dumps(other.parameters)) == other.parameters
    followed = pickle.loads(pickle.dumps(other)).with_parameters(mw=47.5)
    assert followed.parameters["sin2w"] == 0.75
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_array_equal(pool.submit(channel.m2, p).result(), channel.m2(p))
        assert_array_equal(pool.submit(other.m2, p, pdg=channel.pdg).result(), channel.m2(p))


def test_an_imported_module_needs_no_gluonplet(pairs):
    script = (
        "import pickle, sys; sys.modules.update(gluonplet=None); import top_n4_nc3 as t;"
        "print(pickle.loads(pickle.dumps(t.with_parameters(mt=5))).parameters)"
    )
    parent = pairs("top", 4).__path__[0] + "/.."
    assert run(sys.executable, "-c", script, cwd=parent) == "{'mt': 5.0}\n"


@KINDS
@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_a_mixed_batch_has_the_bits_of_single_points(pairs, pair, n):
    module, count = pairs(pair, n).with_parameters(**PARAMETERS), 37
    p, pdg, h = draw_batch(module, count)
    h[::7, 1] *= -1  # some of these vanish
    random, gs = np.random.default_rng(n).random((count, 2)), np.linspace(0.5, 2, count)
    weights = np.random.default_rng(n).random((count, n, n)) * (0.1 + 0.2j)
    calls = [*product(("m2", "m2_leading_colour", "colour_correlated"), ([], [h]))]
    calls += [("sample", [random]), ("spin_correlated", [transverse(p, 1)]), ("spin_tensor", [])]
    calls += [("m2_evolved", [weights, h])] + [("m2_mhv", [])] * (pair == "leptons")
    for name, arguments in calls:
        alone = [
            getattr(module.process(codes), name)(*point, gs=coupling, average=True)
            for codes, coupling, *point in zip(pdg, gs, p, *arguments, strict=True)
        ]
        for threads in (1, 3):
            function = getattr(module, name)
            found = function(p, *arguments, pdg=pdg, gs=gs, average=True, threads=threads)
            if name == "sample":
                for part, expected in zip(found, zip(*alone, strict=True), strict=True):
                    assert_array_equal(part, expected)
            else:
                assert_array_equal(found, alone, name)
    power = 2 * (n - 2) - 4 * (pair == "leptons")
    assert_allclose(module.m2(p, pdg=pdg, gs=gs), gs**power * module.m2(p, pdg=pdg), rtol=1e-14)


def test_tops_off_their_shell_or_below_threshold(process):
    module = process("g g > g t t~")
    p = module.with_parameters(mt=170).random_points(2, seed=1)
    with pytest.raises(ValueError, match=r"point 0: particle [45] .*mass is 170, but mt is 173$"):
        module.m2(p)
    with pytest.raises(ValueError, match=r"threshold of the top pair, 2 mt = 1200.* 1000"):
        module.with_parameters(mt=600).random_points(1)
    p = module.random_points(1, seed=1)[0]
    with pytest.raises(ValueError, match="particle 4 has negative energy"):
        module.m2(-p * crossing(5)[:, None], incoming=0)
    with pytest.raises(ValueError, match=r"look like \(px, py, pz, E\)"):
        module.m2(np.roll(p, -1, axis=1))


def test_only_a_pole_makes_a_collinear_point_bad(zj):
    beams = [[50, 0, 0, 50], [50, 0, 0, -50]]
    along = [*beams, [20, 12, 0, 16], [30, 18, 0, 24], [50, -30, 0, -40]]
    for name in ("u u~ > e+ e- g", "e+ e- > u g u~"):
        with pytest.raises(ValueError, match="particles 3 and 4 are exactly collinear"):
            zj.m2(along, pdg=name)
    for name in ("u u~ > ve ve~ g", "u d~ > e+ ve g"):  # their current is then their momentum
        assert zj.m2(along, pdg=name) == pytest.approx(0, abs=1e-25)
    for name in ("u u~ > g e+ e-", "e- u > e- g u"):
        pdg = zj.process(name).pdg
        expected = reference.m2(np.array(along, float), pdg, 3)
        assert zj.m2(along, pdg=pdg) == pytest.approx(expected, rel=1e-10, abs=0)
