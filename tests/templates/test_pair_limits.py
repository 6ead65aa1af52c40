"""Leptons and tops: textbook formulae, and the limits in which they become something known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests import reference
from tests.pairs import LARGER, LEPTONS, PARAMETERS, SMALL, TOPS, has_tops
from tests.reference import METRIC
from tests.support import assert_close, codes_of, some_helicities
from tests.templates.test_identities import eikonal


def invariants(p):
    """2 p1.pj, for j = 2, 3, 4."""
    return [2 * (p[:, 0] * p[:, j]) @ METRIC for j in (1, 2, 3)]


def with_one_more(module, p, k):
    """`p` with an outgoing gluon k. The last leg and the beams take the recoil."""
    masses = np.append(np.equal(np.abs(module.pdg[2:]), 6) * module.parameters.get("mt", 0), 0)
    space = np.array([*p[2:, 1:], k])
    space[-2, :2] -= space[:, :2].sum(axis=0)
    outgoing = np.column_stack([np.hypot(np.linalg.norm(space, axis=1), masses), space])
    energy, _, _, along = outgoing.sum(axis=0)
    return np.array(
        [*((energy + z * along) / 2 * np.array([1, 0, 0, z]) for z in (1, -1)), *outgoing]
    )


@pytest.mark.parametrize("nc", [3, 4])
@pytest.mark.parametrize("name", ["g g > t t~", "u u~ > t t~"])
@pytest.mark.parametrize("mt", [4.7, 173, 499.9])
def test_textbook_top_pairs(process, name, nc, mt):
    module = process(name, nc, {"mt": mt})
    p = module.random_points(50, seed=nc)
    s, t, u = invariants(p)
    t, u, rho = t / s, u / s, 4 * mt**2 / s
    expected = 2 * (nc**2 - 1) * (t**2 + u**2 + rho / 2)
    if name[0] == "g":
        expected = 2 * (nc**2 - 1) / nc * ((nc**2 - 1) / (t * u) - 2 * nc**2)
        expected *= t**2 + u**2 + rho - rho**2 / (4 * t * u)
    assert_allclose(module.m2(p), expected, rtol=1e-11)


@pytest.mark.parametrize(
    ("name", "s_t_u"), [("u d~ > ve e+", (0, 1, 2)), ("u e- > d ve", (1, 2, 0))]
)
def test_textbook_w_with_its_width_in_any_channel(process, name, s_t_u):
    module = process(name, 3, PARAMETERS)
    p = module.random_points(50, seed=1, energy=PARAMETERS["mw"])
    s, _, u = (invariants(p) * np.array([[1], [-1], [-1]]))[list(s_t_u)]
    alpha, vud, sin2w, mw, ww = (PARAMETERS[k] for k in ("alpha", "vud", "sin2w", "mw", "ww"))
    coupling = 4 * np.pi * alpha * vud / (2 * sin2w) / (s - mw**2 + 1j * mw * ww)
    assert_allclose(module.m2(p), 12 * np.abs(coupling * u) ** 2, rtol=1e-11)


@pytest.mark.parametrize("name", ["ve d > e- u", "ve~ u > e+ d", "e- u > ve d"])
def test_an_incoming_neutrino_is_averaged_over_two_spins(process, name):
    module = process(name)
    p = module.random_points(3, seed=1)
    for function in (module.m2, module.m2_by_helicity, module.m2_mhv, module.colour_correlated):
        assert_allclose(function(p, average=True), function(p) / 12, rtol=1e-14)
    assert_allclose(module.sample(p, [[0.5, 0.5]] * 3, average=True).m2, module.m2(p) / 12)


def test_a_heavy_z_leaves_the_textbook_photon(process):
    module = process("u u~ > e+ e-", 3, {"mz": 1e12, "sin2w": 0.23})
    p = module.random_points(50, seed=1)
    s, t, u = invariants(p)
    charge = 4 * np.pi * module.parameters["alpha"] * 2 / 3
    assert_allclose(module.m2(p), 24 * charge**2 * (t**2 + u**2) / s**2, rtol=1e-11)


@pytest.mark.parametrize("name", ["g u > e+ u g e-", "u d > d e+ e- u", "e- d~ > d~ e- d d~"])
def test_the_z_decouples_as_its_mass_squared_and_parity_returns(process, name):
    photon = process(name, 3, {"mz": 1e30, "sin2w": 0.23})
    p = photon.random_points(1, seed=1)[0]
    limit = photon.m2_by_helicity(p)
    assert_allclose(limit, limit[::-1], rtol=1e-11)
    near, far = (photon.with_parameters(mz=mz).m2_by_helicity(p) - limit for mz in (1e5, 1e6))
    assert_close(100 * far, near, 1e-3)


def test_neutrinos_fall_with_the_fourth_power_of_the_z_mass(process):
    near, far = (process("u u > ve u u ve~", 3, {"mz": mz, "sin2w": 0.23}) for mz in (1e9, 1e10))
    p = near.random_points(5, seed=1)
    assert_allclose(near.m2(p), 1e4 * far.m2(p), rtol=1e-10)


@pytest.mark.parametrize(
    "name",
    [
        *[name for name in SMALL if len(codes_of(name)) < 6],
        *[pytest.param(name, marks=pytest.mark.slow) for name in SMALL if len(codes_of(name)) == 6],
        *LARGER[:4],
    ],
)
def test_a_soft_gluon_gives_the_eikonal_sum(process, name):
    """The diagonal of the sum is the masses' own term."""
    module, larger = (process(each, 3, PARAMETERS) for each in (name, name + " g"))
    p = module.random_points(1, seed=module.n)[0]
    for fraction in (1e-4, 1e-6, 1e-8):
        q = with_one_more(module, p, fraction * p[0, 0] * np.array([0.48, 0.6, 0.64]))
        expected = eikonal(p, q[-1], module.colour_correlated(p))
        assert larger.m2(q) == pytest.approx(expected, rel=200 * fraction, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "most"), [("u d~ > e+ ve 4g", 11), ("g u > e+ e- u 3g", 9), ("g g > t t~ 3g", 10)]
)
def test_the_largest_sizes_by_soft_limits(pairs, name, most):
    def channel(pdg):
        kind = "top" if has_tops(name) else "leptons"
        return pairs(kind, len(pdg), lines=1 if len(pdg) > 7 + (kind != "top") else None).process(
            pdg
        )

    for n in range(len(codes_of(name)), most):
        pdg = [*codes_of(name), *[21] * n]
        module, larger = channel(pdg[:n]), channel(pdg[: n + 1])
        p = module.random_points(1, seed=n)[0]
        q = with_one_more(module, p, 1e-10 * p[0, 0] * np.array([0.48, 0.6, 0.64]))
        for h in some_helicities(module, each=1):
            expected = eikonal(p, q[-1], module.colour_correlated(p, h)) / 2
            assert larger.m2(q, [*h, 1]) == pytest.approx(expected, rel=1e-6, abs=0)
        if n < 9:
            expected = eikonal(p, q[-1], module.colour_correlated(p))
            assert larger.m2(q) == pytest.approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("name", "leg"),
    [("e+ e- > d d~", 2), ("e- u > d ve", 2), ("g d > d e- e+", 2), ("d g > d t t~", 2)],
)
def test_a_collinear_gluon_gives_the_splitting_function(process, name, leg):
    module, larger = (process(each, 3, PARAMETERS) for each in (name, name + " g"))
    p, z = module.random_points(1, seed=3)[0], 0.3
    across = np.cross(p[leg, 1:], [0.6, 0, 0.8])
    for angle in (1e-3, 1e-5):
        shared = p.copy()
        shared[leg, 1:] = z * p[leg, 1:] + angle * across
        q = with_one_more(module, shared, p[leg, 1:] - shared[leg, 1:])
        directions = q[[leg, -1], 1:] / q[[leg, -1], :1]
        s = q[leg, 0] * q[-1, 0] * (np.subtract(*directions) ** 2).sum()
        expected = 2 / s * 4 / 3 * (1 + z**2) / (1 - z) * module.m2(p)
        assert larger.m2(q) == pytest.approx(expected, rel=30 * angle, abs=0)


@pytest.mark.parametrize("name", TOPS)
def test_a_light_top_is_a_massless_quark_with_its_phases(process, name):
    light, massless = process(name, 3, {"mt": 1e-9}), process(name.replace("t", "c"))
    p, h = light.random_points(1, seed=1)[0], massless.helicities
    assert_allclose(light.m2(p), massless.m2(p), rtol=1e-11)
    assert_close(light.colour_correlated(p), massless.colour_correlated(p))
    # Only then is the massless line the first too, so that both have one basis.
    if name.startswith("g g"):
        assert_close(light.amplitudes(p, h), massless.amplitudes(p, h), 1e-10)


@pytest.mark.parametrize("name", ["g g > t t~ g", "u u~ > t~ t g"])
def test_a_top_at_rest_has_its_spin_along_z(process, name):
    smaller, module = process(name.removesuffix(" g")), process(name)
    p = np.zeros((4, 4))
    p[3, 3] = 120
    at_rest = with_one_more(smaller, p, [90, 40, -30])
    p[2, 3] = 1e-9
    moving = with_one_more(smaller, p, [90, 40, -30])
    h = module.helicities
    assert_close(module.amplitudes(at_rest, h), module.amplitudes(moving, h), 1e-9)
    expected = [reference.m2(at_rest, module.pdg, 3, each) for each in h]
    assert_close(module.m2_by_helicity(at_rest), expected)


@pytest.mark.parametrize("name", LEPTONS[4::3] + TOPS[2::2])
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_masses_are_in_the_unit_of_the_momenta(process, name, unit):
    module = process(name, 3, PARAMETERS)
    p = module.random_points(3, seed=1)
    other = module.with_parameters({k: unit * v for k, v in PARAMETERS.items() if k[0] in "mw"})
    assert_allclose(other.m2(unit * p) * unit ** (2 * module.n - 8), module.m2(p), rtol=1e-11)
