"""The examples drive the UMAMI adapters with the real madspace, and Pythia reads the result."""

import re
import subprocess
import sys
from importlib.util import find_spec
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import quad

from gluonplet.runtime import read_card
from tests.examples import proton_collisions
from tests.support import ROOT, run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not (find_spec("madspace") and find_spec("pythia8mc")), reason="needs madspace and Pythia"
    ),
]

EXAMPLE = ROOT / "examples" / "madspace"
EVENTS = 600
CARD = """\
# </slha> & other text that is no XML
BLOCK MASS
 6 160
 23 100
BLOCK SMINPUTS
 1 128
 2 1.2e-5
 3 0.13
DECAY 6 Auto
DECAY 23 3.5
DECAY 24 2.5
"""


def test_madspace_integrates_to_the_known_cross_section(folder):
    output = run(sys.executable, EXAMPLE / "integrate.py", folder(4), "--points", 3_000_000)
    value, error = map(float, re.search(r"(\S+) \+- (\S+) pb", output).groups())

    def density(cosine):
        t, u = -(1 - cosine) / 2, -(1 + cosine) / 2
        return 9 * np.pi * 0.118**2 / 8e6 * (3 - t * u - u / t**2 - t / u**2) * 0.3893793721e9

    edge = np.sqrt(1 - (100 / 500) ** 2)
    known = quad(density, -edge, edge)[0]
    assert known == pytest.approx(7264.8, abs=0.1)
    assert abs(value - known) < 3 * error < 0.01 * known


@pytest.mark.parametrize(("n", "quarks"), [(4, False), (5, True)])
def test_pythia_showers_every_madspace_event(command, folder, out, tmp_path, n, quarks):
    script, events = EXAMPLE / "events.py", tmp_path / "events.lhe"
    output = run(sys.executable, script, folder(n, quarks=quarks), events, "--events", 40)
    assert "Pythia showered 40 of 40 events" in output
    status, _, error = command("evaluate", events, "--cache", out, *["--quarks"] * quarks)
    assert status == 0
    assert "evaluated 40 of 40 events" in error
    assert ("q1 q1~ g g g:" in error) == quarks


def read_events(path):
    """The root, and for each event its first line, its legs and the codes of its resonances."""
    root = ElementTree.parse(path).getroot()
    numbers = [np.array(event.text.split(), float) for event in root.iter("event")]
    rows = [event[6:].reshape(-1, 13) for event in numbers]
    legs = np.array([each[each[:, 1] != 2] for each in rows])
    resonances = {code for each in rows for code in each[each[:, 1] == 2, 0]}
    return root, np.array([event[:6] for event in numbers]), legs, resonances


def assert_same_mean(one, other):
    """Of two numbers for each event."""
    difference = np.subtract(one, other, dtype=float)
    assert abs(difference.mean()) <= 4 * difference.std() / np.sqrt(len(difference))


def assert_drawn_as_sample_does(module, p, pdg, helicity, tags):
    """The file agrees with new draws at its own momenta as often as these do with each other.

    That fails for the helicities of tops in another frame.
    """
    random = np.random.default_rng(1).random((20, len(p), 2))
    drawn = [module.sample(p, numbers, pdg=pdg) for numbers in random]

    def connections(tags):
        flat = tags.reshape(len(p), -1)
        return np.where(flat[:, :, None], flat[:, :, None] == flat[:, None], -1).reshape(len(p), -1)

    np.testing.assert_array_equal(tags > 0, drawn[0].tags > 0)
    assert (module.m2(p, helicity, pdg=pdg) > 0).all()
    for written, again in (
        (helicity, np.array([each.helicity for each in drawn])),
        (connections(tags), np.array([connections(each.tags) for each in drawn])),
    ):
        assert_same_mean(*((one == again[1:]).all(-1).mean(0) for one in (written, again[0])))


@pytest.mark.parametrize(
    ("pair", "text", "options", "resonances"),
    [
        ("leptons", "p p > e+ e- j", ["--card"], {23}),
        ("leptons", "p p > e- ve~", ["--process"], {-24}),
        ("top", "p p > t t~", [], set()),
        ("top", "p p > t t~ j", ["--card"], set()),
    ],
)
def test_events_with_a_pair(pairs, tmp_path, pair, text, options, resonances):
    card, path = tmp_path / "my card", tmp_path / "my events.lhe"
    card.write_text(CARD)
    module, alpha_s = pairs(pair, len(text.split()) - 1), 0.118
    words = [word for key in options for word in (key, card if key == "--card" else text)]
    script = sys.executable, EXAMPLE / "events.py"
    output = run(*script, module.__path__[0], path, "--events", EVENTS, *words)
    assert f"Pythia showered {EVENTS} of {EVENTS} events" in output

    stated = module.with_parameters(read_card(path))
    if "--card" in options:
        module, alpha_s = module.with_parameters(read_card(card)), 0.13
    assert dict(stated.parameters) == pytest.approx(dict(module.parameters), rel=1e-15)

    root, heads, legs, listed = read_events(path)
    pdg, p = legs[..., 0].astype(int), legs[..., [9, 6, 7, 8]]
    channels = module.channels_of(text)
    assert listed == resonances
    assert set(map(tuple, pdg)) <= set(map(tuple, channels))
    np.testing.assert_array_equal(legs[..., 10], (abs(pdg) == 6) * module.parameters.get("mt", 0))
    assert_drawn_as_sample_does(module, p, pdg, legs[..., 12].astype(int), legs[..., 4:6])

    total, error = map(float, root.find("init").text.split()[10:12])
    assert float(re.search(r"(\S+) \+- \S+ pb", output)[1]) == pytest.approx(total, rel=1e-5)
    np.testing.assert_allclose(heads[:, 2], total, rtol=1e-8)
    points, weights = proton_collisions.weighted_points(module, channels, alpha_s, 200_000)
    known = weights.sum(axis=1)
    spread = np.hypot(error, known.std() / np.sqrt(len(known)))
    assert abs(total - known.mean()) < 3 * spread < 0.05 * total

    # The events are spread as the weights are: over beams, and over the pair's momenta.
    for code in (21, 2, -1):
        share = weights[:, channels[:, 0] == code].sum() / known.sum()
        assert_same_mean(pdg[:, 0] == code, share)
    for observable in (lambda p: np.hypot(*p[:, 2, 1:3].T), lambda p: p[:, 2:4, 0].sum(axis=1)):
        expected = np.average(np.log(observable(points)), weights=known)
        assert_same_mean(np.log(observable(p)), expected)


@pytest.mark.parametrize(
    ("pair", "words", "card", "cause"),
    [
        (None, [], CARD, "only a folder with leptons or tops reads a card"),
        ("top", [], CARD.replace("0.13", "-1"), "aS is negative"),
        ("leptons", [], CARD.replace("3.5", "0"), "the boson has no width"),
        ("leptons", ["--process", "p p > e+ ve"], "BLOCK CKMBLOCK\n 1 0.2\n", "has no flavour"),
    ],
)
def test_a_card_that_cannot_be_honoured_is_refused(folder, tmp_path, pair, words, card, cause):
    (tmp_path / "card").write_text(card)
    script = sys.executable, EXAMPLE / "events.py"
    done = subprocess.run(
        [*script, folder(4, pair=pair), "events.lhe", "--card", "card", *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert cause in done.stderr
    assert not (tmp_path / "events.lhe").exists()
