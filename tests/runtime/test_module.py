"""A generated module's arguments, keywords and errors."""

import multiprocessing
import pickle
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import crossing, run, sectors, some_helicities

INTEGERS = [
    [80, 0, 0, 80],
    [80, 0, 0, -80],
    [50, 30, 0, 40],
    [50, -30, 0, -40],
    [30, 10, 20, 20],
    [30, -10, -20, -20],
]


@pytest.fixture
def g6(gluons):
    return gluons(6)


@pytest.fixture
def p(g6):
    return g6.random_points(12, seed=0)


def test_attributes(g6):
    assert (g6.n, g6.nc, len(g6.basis), g6.helicities.shape) == (6, 3, 75, (50, 6))
    assert_array_equal(g6.helicities, -g6.helicities[::-1])
    assert all(getattr(g6, name).__doc__ for name in g6.__all__)


def test_random_points(g6):
    p = g6.random_points(2000, seed=1, energy=14.0)
    assert_array_equal(p, g6.random_points(2000, seed=1, energy=14.0))
    assert_allclose(p[:, 2:].sum(axis=1), np.tile([14, 0, 0, 0], (2000, 1)), atol=1e-14)
    assert_allclose(np.linalg.norm(p[..., 1:], axis=-1), p[..., 0], rtol=1e-15)
    # Flat four-body phase space has <x^2> = 3/10 for x = 2 E / sqrt(s).
    assert ((p[:, 2:, 0] / 7) ** 2).mean() == pytest.approx(0.3, abs=0.003)
    with pytest.raises(ValueError, match="energy"):
        g6.random_points(1, energy=0)


def test_every_kind_of_array(g6, p):
    expected = g6.m2(p)
    locked = p.copy()
    locked.flags.writeable = False
    misaligned = np.frombuffer(b"x" + p.tobytes(), offset=1).reshape(p.shape)
    for same in (
        p.tolist(),
        locked,
        misaligned,
        np.asfortranarray(p),
        p.astype(">f8"),
        p.repeat(2, -1)[..., ::2],
    ):
        assert_array_equal(g6.m2(same), expected)
        assert g6.m2(same[3]) == expected[3]
    assert_allclose(g6.m2(p.astype(np.float32)), expected, rtol=1e-4)
    assert g6.m2(INTEGERS) == g6.m2(np.array(INTEGERS, float))


@pytest.mark.parametrize("batch", [(), (0,), (1,), (3, 4), (2, 0)])
def test_shapes(g6, p, batch):
    q, h = p[: np.prod(batch, dtype=int)].reshape(*batch, 6, 4), "++-+--"
    assert (
        np.shape(g6.m2(q)) == np.shape(g6.m2_mhv(q)) == np.shape(g6.m2_leading_colour(q)) == batch
    )
    assert isinstance(g6.m2(q, h), np.ndarray if batch else float)
    assert g6.m2_by_helicity(q).shape == (*batch, 50)
    assert g6.amplitudes(q, h).shape == (*batch, 75)
    assert g6.ordered(q, h).shape == (*batch, 24)
    assert g6.colour_correlated(q).shape == (*batch, 6, 6)
    assert g6.sample(q, np.zeros((*batch, 2))).tags.shape == (*batch, 6, 2)


def test_forms_of_helicity(g6, p):
    expected, signs = g6.m2(p, "++-+--"), [1, 1, -1, 1, -1, -1]
    for form in (signs, np.array(signs, float), ["++-+--"] * 12, np.tile(np.int8(signs), (12, 1))):
        assert_array_equal(g6.m2(p, form), expected)
    for form in (signs, tuple(signs), np.array(signs), "++-+--"):
        assert g6.m2(p[0], form) == expected[0]
    for vanishing in ("--++++", "---+++"):
        assert not g6.m2(p, vanishing).any()
        assert not g6.amplitudes(p, vanishing).any()
        assert not g6.colour_correlated(p, vanishing).any()


def test_keywords(g6, p):
    gs, h = np.linspace(0.5, 2, 12), "+-+-+-"
    assert_allclose(g6.m2(p, gs=gs, average=True), g6.m2(p) * gs**8 / (4 * 64 * 24), rtol=1e-14)
    assert g6.m2(p[0], gs=2.0, average=True) == g6.m2(p, gs=2, average=True)[0]
    assert_allclose(g6.ordered(p, h, gs=gs), g6.ordered(p, h) * gs[:, None] ** 4, rtol=1e-14)
    outgoing = p * crossing(6)[:, None]
    assert_array_equal(g6.amplitudes(outgoing, "-++-+-", incoming=0), g6.amplitudes(p, h))
    assert_array_equal(g6.m2_by_helicity(outgoing, incoming=0), g6.m2_by_helicity(p))


@pytest.mark.parametrize("n", [4, 6, 7, 8])
def test_results_depend_neither_on_threads_nor_on_the_rest_of_the_batch(gluons, n):
    module = gluons(n)
    p = module.random_points(19, seed=3)
    h = np.resize(some_helicities(module), (19, n))
    for function, arguments in ((module.m2, []), (module.m2, [h]), (module.amplitudes, [h])):
        expected = function(p, *arguments)
        for threads in (2, 3, 64):
            assert_array_equal(function(p, *arguments, threads=threads), expected)
        assert_array_equal([function(*each) for each in zip(p, *arguments, strict=True)], expected)


def test_memory_does_not_grow_with_the_batch(gluons):
    module = gluons(4)
    p = module.random_points(400_000, seed=1).astype(np.float32)
    tracemalloc.start()
    result = module.m2(p)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - result.nbytes < 4e6


def spoiled(kind):
    q = np.array(INTEGERS, float)
    match kind:
        case "nan":
            q[2, 1] = np.nan
        case "inf":
            q[5, 0] = np.inf
        case "mass":
            q[3, 0] += 0.01
        case "recoil":
            q[4] *= 1.01
        case "order":
            q = np.roll(q, -1, axis=1)
        case "outgoing":
            q[:2] *= -1
        case "soft":
            q[:2] *= 50 / 80
            q[4:] = 0
        case "collinear":
            q[4:] = q[2:4] * 0.6
    return q


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("nan", "gluon 3 is not finite: its px is NaN"),
        ("inf", "gluon 6 is not finite: its E is infinite"),
        ("mass", "gluon 4 is off its mass shell"),
        ("recoil", "momentum is not conserved: E"),
        ("order", r".*look like \(px, py, pz, E\)"),
        ("outgoing", "gluon 1 has negative energy.*incoming=0"),
        ("soft", "gluon 5 is exactly soft"),
        ("collinear", "gluons 3 and 5 are exactly collinear"),
    ],
)
def test_bad_points(g6, p, kind, message):
    expected = g6.m2(p)
    p[9], expected[9] = spoiled(kind), np.nan
    for call in (
        g6.m2,
        g6.m2_mhv,
        lambda q: g6.ordered(q, "+-+-+-"),
        lambda q: g6.m2(q, threads=2),
    ):
        with pytest.raises(ValueError, match=f"point 9: {message}"):
            call(p)
    with pytest.raises(ValueError, match=r"point \(2, 1\): "):
        g6.m2(p.reshape(3, 4, 6, 4), "--++++")
    with pytest.raises(ValueError, match=message):
        g6.m2(p[9])
    assert_array_equal(g6.m2(p, errors="nan"), expected)
    assert_array_equal(
        np.isnan(g6.amplitudes(p, "+-+-+-", errors="nan")).all(axis=-1), np.isnan(expected)
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": np.zeros((5, 4))}, r"shape \(6, 4\)"),
        ({"p": np.zeros((4, 6))}, "swapped"),
        ({"p": np.zeros((6, 4), complex)}, "real numbers"),
        ({"p": [[1, 2], [3]]}, "regular array"),
        ({"p": None}, "real numbers"),
        ({"helicity": "+++"}, "6 characters"),
        ({"helicity": "++x+++"}, "each \\+ or -"),
        ({"helicity": [1, 1, 1]}, "6 values"),
        ({"helicity": [1, 1, 0, 1, 1, 1]}, "gluon 3 has helicity 0"),
        ({"helicity": [[1] * 6] * 11 + [[1] * 5 + [257]], "errors": "nan"}, "point 11: gluon 6"),
        ({"helicity": [[1] * 6] * 5}, r"helicity has shape \(5, 6\)"),
        ({"gs": [1, 2]}, r"gs has shape \(2,\)"),
        ({"gs": np.nan}, "gs is NaN"),
        ({"gs": 1e100}, "overflows"),
        ({"incoming": 1}, "incoming must be"),
        ({"threads": 0}, "threads must be"),
        ({"errors": "ignore"}, "errors must be"),
    ],
)
def test_bad_arguments(g6, p, arguments, message):
    with pytest.raises(ValueError, match=message):
        g6.m2(**{"p": p} | arguments)


@pytest.mark.slow
def test_an_mhv_module_has_its_part_and_says_so(gluons):
    small, whole = gluons(7, mhv=True), gluons(7)
    p, h = whole.random_points(42, seed=1), small.helicities
    assert_array_equal(h, whole.helicities[sectors(whole) == 2])
    assert_allclose(small.m2_mhv(p), whole.m2_mhv(p), rtol=1e-14)
    assert_allclose(small.m2(p, h), whole.m2(p, h), rtol=1e-14)
    assert_allclose(small.amplitudes(p, h), whole.amplitudes(p, h), rtol=1e-14)
    for call in (
        small.m2,
        small.m2_by_helicity,
        small.colour_correlated,
        lambda q: small.m2(q, "++-++++"),
    ):
        for points in (p, p[0]):
            with pytest.raises(ValueError, match="--mhv"):
                call(points)


def test_modules_and_functions_pickle(g6, p):
    assert pickle.loads(pickle.dumps(g6)) is g6
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_array_equal(list(pool.map(g6.m2, p)), g6.m2(p))
        drawn = pool.submit(g6.sample, p[0], [0.1, 0.2]).result()
    assert_array_equal(drawn.tags, g6.sample(p[0], [0.1, 0.2]).tags)


def test_an_imported_module_pickles_by_name(folder):
    script = "import pickle, gluons_n4_nc3 as g; print(pickle.loads(pickle.dumps(g.m2)) == g.m2)"
    assert run(sys.executable, "-c", script, cwd=folder(4).parent) == "True\n"
