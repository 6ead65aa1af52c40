"""Where the parameters of a file come from, and reweighting to others."""

import numpy as np
import pytest

from tests.runtime.events.records import event, lhe, momenta, near
from tests.runtime.events.samples import squares_of
from tests.runtime.events.test_flavours import csv, long
from tests.runtime.events.test_reweight import factors, keeps_every_line

pytestmark = pytest.mark.usefixtures("_pairs_are_ready")

Z, W = "u g > e+ e- u", "u g > e+ ve d"
HEADER = "BLOCK MASS\n 23 95\n 24 82\nDECAY 23 3\n"


def test_each_parameter_has_the_first_source_that_states_it(evaluate, process, tmp_path):
    rows, card = event(Z), tmp_path / "my card"
    card.write_text("BLOCK MASS\n 23 100\n 24 85\n")
    for words, in_use, said in (
        ([], {"mz": 95, "mw": 82}, "mz = 95, wz = 3, mw = 82 from the file's header"),
        (["--card", card], {"mz": 100, "mw": 85}, f"mz = 100, mw = 85 from {card}; wz = 3 from"),
        (
            ["--card", card, "--set", "MZ=110", "--set", "alpha = 1/128"],
            {"mz": 110, "mw": 85, "alpha": 1 / 128},
            "alpha = 0.0078125, mz = 110 from --set; mw = 85 from",
        ),
        (["--set", "sin2w=0.22-0.01i"], {"mz": 95, "sin2w": 0.22 - 0.01j}, "0.22-0.01j from --set"),
    ):
        _, output, error = evaluate(lhe(rows, card=HEADER), "--all", *words)
        expected = process(Z, 3, in_use | {"wz": 3}).m2(momenta(rows))
        assert squares_of(output) == near([expected], 1e-12)
        assert said in error
        assert "ww = 2.0476" in error


def test_a_ckm_element_lets_its_events_in(evaluate, process):
    rows = event([2, 21, -11, 12, 3])
    _, output, error = evaluate(lhe(rows), "--all", "--set", "vus=0.2", "--set", "mt=170")
    assert squares_of(output) == near([0.04 * process(W).m2(momenta(rows))], 1e-12)
    assert "--set mt concerns no event" in error


@pytest.mark.parametrize("name", [Z, "g g > t t~ g"])
def test_the_defaults_follow_a_stated_unit(evaluate, process, name):
    rows = event(name)
    columns = long(1e3 * momenta(rows)[None], {"pdg": np.array([[row.code for row in rows]])})
    content = csv(
        {key + " [MeV]" * (key[0] in "Ep" and key != "pdg"): x for key, x in columns.items()}
    )
    expected = process(name).m2(momenta(rows)) / 1e6
    assert squares_of(evaluate(content, "--all")[1]) == near([expected], 1e-9)


def test_a_damaged_header_card_needs_another(evaluate, tmp_path):
    content = lhe(event(Z), card="BLOCK MASS\n 23 heavy\n")
    status, _, error = evaluate(content, "--all")
    assert status == 2
    assert all(words in error for words in ("line 7", "mz", "--card"))
    (tmp_path / "card").write_text(HEADER)
    assert evaluate(content, "--all", "--card", tmp_path / "card")[0] == 0
    assert evaluate(content, "--quarks")[0] == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--set", "mz=90"], "need --all"),
        (["--to", "mz=90"], "need --all"),
        (["--all", "--set", "mh=125"], "mh"),
        (["--all", "--set", "mz"], "NAME=VALUE"),
        (["--all", "--set", "mz=91,2"], "NAME=VALUE"),
        (["--all", "--set", "mz=-1"], "mz"),
        (["--all", "--set", "mz=90", "--set", "mz=91"], "twice"),
        (["--all", "--card", "nowhere"], "nowhere"),
        (["--all", "--to", "mt=170"], "cannot be changed at fixed momenta"),
        (["--all", "--to", "wz=nan"], "wz"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(reweight, tmp_path, words, cause):
    status, _, error = reweight(lhe(event(Z)), *words)
    assert (status, (tmp_path / "out.lhe").exists()) == (2, False)
    assert cause in error


@pytest.mark.parametrize("to", [{"wz": 2.5}, {"mw": 80.3}, {"sin2w": 0.231, "ww": 2.2}])
def test_reweighting_to_other_parameters(reweight, process, tmp_path, to):
    helicity = process(Z).helicities[2]
    polarised = [row._replace(spin=h) for row, h in zip(event(Z), helicity, strict=True)]
    content = lhe(
        event(Z), polarised, event(W), event("g g > t t~"), event("g g > g g"), card=HEADER
    )
    words = [f"{name}={value}" for name, value in to.items()]
    status, _, error = reweight(content, "--all", *(f"--to={word}" for word in words))
    sample = {"mz": 95, "mw": 82, "wz": 3}

    def ratio(name, h=None):
        new, old = (process(name, 3, x).m2(momenta(event(name)), h) for x in (sample | to, sample))
        return near(new / old, 1e-13)

    found = factors(tmp_path / "out.lhe", "_".join(words))
    assert (status, found) == (0, [ratio(Z), ratio(Z, helicity), ratio(W), 1, 1])
    assert found[0] != 1
    assert "2 have no leptons and keep their weight" in error
    written = (tmp_path / "out.lhe").read_text()
    assert "full_colour" not in written
    assert keeps_every_line(content, written)


def test_reweighting_a_ckm_element_to_zero(reweight, tmp_path):
    reweight(lhe(event(W), event("c g > e+ ve s")), "--all", "--to", "vud=0", "--name", "none")
    assert factors(tmp_path / "out.lhe", "none") == [0, 1]


def test_reweighting_pairs_to_full_colour(reweight, process, tmp_path):
    names = ["u g > e+ e- u g", "g g > t t~ g"]
    reweight(lhe(*map(event, names)), "--all")
    cases = [(process(name), momenta(event(name))) for name in names]
    expected = [each.m2(p) / each.m2_leading_colour(p) for each, p in cases]
    assert factors(tmp_path / "out.lhe") == near(expected, 1e-12)
