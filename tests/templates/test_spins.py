"""Spin correlations: against explicit polarisations, and among themselves."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests import reference
from tests.support import (
    assert_close,
    boosted,
    codes_of,
    crossing,
    draw_batch,
    draw_channels,
    parameters_of,
    rows_with,
    transverse,
)

CHANNELS = [4, 5, 6, 7, 8, *(name for n in (4, 5, 6, 7, 8) for name in draw_channels(n, 2))]


def gluons_of(name):
    return np.equal(codes_of(name), 21)


@pytest.mark.parametrize(
    "case",
    rows_with("vectors"),
    ids=lambda c: f"{c['process']}-{c['nc']}",
)
def test_reference_values(process, case):
    module = process(case["process"], case["nc"], parameters_of(case))
    found = module.spin_correlated(case["momenta"], case["vectors"])
    np.testing.assert_allclose(found, case["spin_correlated"], rtol=0, atol=1e-10 * case["m2"])


@pytest.mark.parametrize(
    "name", [5, pytest.param(6, marks=pytest.mark.slow), "g u > g g u", "d g > s~ d g s"]
)
def test_explicit_polarisations(process, name):
    nc = 2 if name == 6 else 3
    module, pdg = process(name, nc), reference.crossed(codes_of(name))
    p = module.random_points(1, seed=3)[0]
    n, gluon, vectors = module.n, pdg.index(21), transverse(p, 1)
    k, v = p * crossing(n)[:, None], vectors[gluon] / np.linalg.norm(vectors[gluon])
    tensors = {}
    for h in module.helicities * crossing(n):
        share = reference.polarisation(k[gluon], h[gluon]).conj() @ v
        others = tuple(np.delete(h, gluon))
        tensors[others] = tensors.get(others, 0) + share * reference.amplitude(k, h, nc, pdg)
    expected = sum(reference.correlations(tensor, nc, pdg)[gluon] for tensor in tensors.values())
    assert_close(module.spin_correlated(p, vectors)[gluon], expected, 1e-10)


@pytest.mark.parametrize("name", [*CHANNELS, 9, "u g > d g u g d~ g g"])
def test_identities(process, name):
    module, is_gluon = process(name), gluons_of(name)
    p = boosted(module.random_points(1, seed=4)[0], [0.2, -0.3, 0.4])
    first = transverse(p, 2)
    second = np.insert(np.cross(first[:, 1:], p[:, 1:]), 0, 0, axis=1)
    one, other = module.spin_correlated(p, [first + 3 * p, 1e-200 * second])
    colour, m2 = module.colour_correlated(p), module.m2(p)
    assert_close((one + other) / m2 + 1, colour * is_gluon[:, None] / m2 + 1, 1e-10)

    tensor, lowered = module.spin_tensor(p), first * reference.METRIC
    assert_close(tensor.diagonal(0, 1, 2) @ reference.METRIC / m2 + 2, 2 - is_gluon, 1e-11)
    assert_array_equal(tensor, tensor.transpose(0, 2, 1))
    assert not tensor[:, 0].any()
    along = np.einsum("im,imn,in->i", lowered, tensor, lowered) / (first**2).sum(axis=1)
    assert_close(3 * along / m2 + 1, one.diagonal() / m2 + 1, 1e-10)


@pytest.mark.parametrize("name", [7, 8, "u g > g u g g g", "g u > g u u~ u g"])
def test_rows_follow_a_boost_a_crossing_and_an_exchange(process, name):
    """A wrong phase between two methods would not."""
    module = process(name)
    p = module.random_points(1, seed=5)[0]
    n, vectors, velocity = module.n, transverse(p, 3), [-0.5, 0.1, 0.6]
    expected = module.spin_correlated(p, vectors)
    assert_close(
        module.spin_correlated(boosted(p, velocity), boosted(vectors, velocity)), expected, 1e-10
    )
    assert_close(
        module.spin_correlated(p * crossing(n)[:, None], vectors, incoming=0), expected, 1e-10
    )
    legs = [0, 1, n - 1, *range(3, n - 1), 2]
    assert_close(module.spin_correlated(p[legs], vectors[legs]), expected[legs][:, legs], 1e-10)


@pytest.mark.parametrize("n", [5, 6, 7])
def test_a_row_is_the_same_to_the_bit_in_any_company(partons, n):
    module = partons(n)
    p, pdg, _ = draw_batch(module, 13)
    vectors, keywords = transverse(p, 4), {"gs": 1.3, "average": True}
    together = module.spin_correlated(p, vectors, pdg=pdg, threads=2, **keywords)
    tensors = module.spin_tensor(p, pdg=pdg, **keywords)
    for i, codes in enumerate(pdg):
        channel, kept = module.process(codes), np.arange(n)[:, None] == i % n
        assert_array_equal(
            channel.spin_correlated(p[i], vectors[i] * kept, **keywords), together[i] * kept
        )
        assert_array_equal(channel.spin_tensor(p[i], **keywords), tensors[i])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda v, p: v + np.array([1, 0, 0, 0]), "not orthogonal"),
        (lambda v, p: v + p * [0, 1, 1, 1], "not orthogonal"),
        (lambda v, p: p, "not spacelike"),
        (lambda v, p: p.round(6), "not spacelike"),
        (lambda v, p: v * np.nan, "not finite"),
    ],
)
def test_a_bad_vector_makes_a_bad_point(process, change, cause):
    module = process("u g > u g g")
    p = module.random_points(3, seed=6)
    vectors = transverse(p, 5)
    expected = module.spin_correlated(p, vectors)
    vectors[:, 2] = np.nan  # a quark's
    vectors[1, 3] = change(vectors[1, 3], p[1, 3])
    with pytest.raises(ValueError, match=f"point 1: the vector of gluon 4 is {cause}"):
        module.spin_correlated(p, vectors)
    expected[1] = np.nan
    assert_array_equal(module.spin_correlated(p, vectors, errors="nan"), expected)


def test_refusals(gluons):
    p = gluons(4).random_points(2, seed=1)
    with pytest.raises(ValueError, match=r"vectors must have shape \(..., 4, 4\)"):
        gluons(4).spin_correlated(p, p[0, 0])
    with pytest.raises(ValueError, match="vectors must hold real numbers"):
        gluons(4).spin_correlated(p, 1j * p)
    with pytest.raises(ValueError, match="--mhv"):
        gluons(4, mhv=True).spin_tensor(p)
