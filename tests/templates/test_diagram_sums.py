"""Six legs with several quark lines are summed by diagrams; each helicity keeps the currents."""

import numpy as np
import pytest

from gluonplet.runtime.shipped.channels import read_any_channel
from tests.pairs import PARAMETERS
from tests.support import boosted, crossing, draw_channels, with_beams

PARTONS = [
    name for seed in (0, 1) for name in draw_channels(6, seed) if name.split().count("g") < 4
]
LEPTONS = [
    *["u d > d e+ e- u", "u u > e+ u u e-", "e+ e- > u u~ d d~", "e- d~ > d~ e- d d~"],
    *["u c > ve u c ve~", "u u > ve u u ve~", "u b > e+ ve d b", "u u > e+ d ve u"],
    *["d~ u > d~ vm mu+ d", "u d > d d e+ ve", "u d > u u e- ve~"],
]
# With lines that go on along both beams, or end in them, and with a gluon in a beam.
SCATTERINGS = [
    *["u d > u d g g", "u u > u u g g", "u u~ > g g d d~", "u g > g u d d~", "g g > u u~ u u~"],
    *["u d > u d s s~", "u u > u u u u~", "u u~ > d d~ s s~", "u d > u d e+ e-"],
]


@pytest.fixture
def process(partons, pairs, name, nc):
    if read_any_channel(name).pair:
        return pairs("leptons", 6, nc).with_parameters(**PARAMETERS).process(name)
    return partons(6, nc).process(name)


def deviations(process, p, **options):
    return np.abs(process.m2(p, **options) / process.m2_by_helicity(p, **options).sum(axis=1) - 1)


def spread_in_rapidity(count, widest):
    """Events whose jets are of one size in pT. Each beam is a sum in which nothing cancels."""
    random = np.random.default_rng(0)
    across, y = random.normal(0, 50, (count, 4, 2)), random.uniform(-widest, widest, (count, 4))
    across -= across.mean(axis=1, keepdims=True)
    pt = np.linalg.norm(across, axis=-1)
    jets = np.dstack([pt * np.cosh(y), across, pt * np.sinh(y)])
    beams = [np.outer((pt * np.exp(z * y)).sum(axis=1), [0.5, 0, 0, z / 2]) for z in (1, -1)]
    return np.concatenate([np.stack(beams, axis=1), jets], axis=1)


@pytest.mark.parametrize("nc", [3, 2, 4])
@pytest.mark.parametrize("name", PARTONS + LEPTONS)
def test_every_class_has_the_sum_of_its_helicities(process):
    p = boosted(process.random_points(100, seed=1), [0.3, -0.5, 0.2])
    assert deviations(process, p).max() < 1e-12


@pytest.mark.parametrize("nc", [3])
@pytest.mark.parametrize("name", SCATTERINGS)
class TestWhereDiagramsCancel:
    def test_jets_far_apart_in_rapidity_keep_their_digits(self, process):
        assert deviations(process, spread_in_rapidity(2000, 8)).max() < 2e-12

    @pytest.mark.parametrize("beam", [1, -1])
    def test_a_parton_along_a_beam_keeps_its_digits(self, process, beam):
        events = []
        for angle, p in zip(np.logspace(-9, -1, 40), process.random_points(40, 2), strict=True):
            k = p[2:, 1:].copy()
            k[0] = [*angle * k[0, :2], beam * p[2, 0]]
            events.append(with_beams(k))
        assert deviations(process, np.array(events)).max() < 1e-12

    def test_a_point_has_the_same_bits_alone(self, process):
        """In these vectors some lanes take the currents, and others do not."""
        p = spread_in_rapidity(64, 8)
        assert process.m2(p).tolist() == [process.m2(each) for each in p]

    def test_rounded_momenta_cost_no_more_than_with_the_currents(self, process):
        p = spread_in_rapidity(500, 4)
        rounded = np.vectorize(lambda x: float(f"{x:.6e}"))(p)
        exact = process.m2(p)
        found = np.abs(process.m2(rounded) / exact - 1)
        by_currents = np.abs(process.m2_by_helicity(rounded).sum(axis=1) / exact - 1)
        assert (found < 2 * by_currents + 2e-6).all()


@pytest.mark.parametrize("nc", [3])
@pytest.mark.parametrize("name", ["u d > u d g g", "u u > u u u u~"])
def test_any_legs_may_be_incoming(process):
    """Two or four of them; and three, which are two sets of equal sum."""
    random = np.random.default_rng(3)
    two = process.random_points(20, seed=3) * crossing(6)[:, None]
    k = random.normal(size=(20, 2, 3, 3))
    k -= k.mean(axis=2, keepdims=True)
    rays = np.concatenate([np.linalg.norm(k, axis=-1, keepdims=True), k], axis=-1)
    three = rays / rays[..., :1].sum(axis=2, keepdims=True) * np.array([-1, 1])[:, None, None]
    events = np.concatenate([two, -two, three.reshape(20, 6, 4)])
    p = np.array([random.permutation(event) for event in events])
    assert deviations(process, p, incoming=0).max() < 1e-11
