"""`--all` on events with leptons, in files that mix them with others."""

import numpy as np
import pytest

from tests import reference
from tests.runtime.events import test_forms
from tests.runtime.events.records import (
    Row,
    decayed,
    event,
    lhe,
    mass_of,
    momenta,
    near,
    processes_of,
    with_parent,
)
from tests.runtime.events.samples import squares_of
from tests.runtime.events.test_flavours import LAYOUTS, npz
from tests.support import codes_of, crossing

pytestmark = pytest.mark.usefixtures("_pairs_are_ready")

MIXED = [
    *["g d > mu+ d mu-", "g g > t t~", "u g > u g g", "e+ e- > u u~ g", "g g > g g"],
    *["u d~ > e+ ve", "e- u > ve d g", "u u > u ve ve~ u", "d g > t~ d t"],
]


def values(process, names):
    return [process(name).m2(momenta(event(name, i))) for i, name in enumerate(names)]


def test_a_mixed_file_has_the_references_values(evaluate):
    names = [name for name in MIXED if len(codes_of(name)) < 6]
    events = [event(name, i) for i, name in enumerate(names)]
    status, output, error = evaluate(lhe(*events), "--all")
    expected = [reference.m2(momenta(rows), [row.code for row in rows], 3) for rows in events]
    assert (status, processes_of(output)) == (0, names)
    assert squares_of(output) == near(expected, 1e-10)
    assert "a lepton pair and 3 partons: 3 events" in error


def test_without_the_flag_a_file_says_what_it_would_take_in(evaluate):
    content = lhe(*(event(name) for name in MIXED), event([21, 21, 25, 21]))
    for words, taken in ([], ["4"]), (["--quarks"], ["5", "4"]):
        _, output, error = evaluate(content, *words)
        assert [line.split(",")[1] for line in output.splitlines()[1:]] == taken
        assert f"--all would take in {len(MIXED) - len(taken)} of those" in error


@pytest.mark.parametrize("form", test_forms.FORMS)
def test_every_form_mixes_kinds_and_sizes(evaluate, process, form):
    events = [
        test_forms.Event(list(codes_of(name)), momenta(event(name, i)).tolist())
        for i, name in enumerate(MIXED)
    ]
    _, output, _ = evaluate(test_forms.FORMS[form](events), "--all")
    assert processes_of(output) == MIXED
    assert squares_of(output) == near(values(process, MIXED), 1e-10)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("column", ["pdg", "process"])
def test_every_layout_has_pairs(evaluate, process, layout, column):
    names = [name for name in MIXED if len(codes_of(name)) == 5]
    p = np.array([momenta(event(name, i)) for i, name in enumerate(names)])
    cells = names if column == "process" else list(map(codes_of, names))
    _, output, _ = evaluate(LAYOUTS[layout](p, {column: np.array(cells)}), "--all")
    assert squares_of(output) == near(values(process, names), 1e-10)


@pytest.mark.parametrize("name", ["g d > mu+ d mu-", "e- u > ve d g", "d g > t~ d t"])
def test_process_names_a_pair_and_the_options_hold(evaluate, process, name):
    p = momenta(event(name))
    helicity = "".join("+" if h > 0 else "-" for h in process(name).helicities[1])
    expected = process(name).m2(p, helicity, gs=1.2, average=True)
    words = "--process", name, "--gs", 1.2, "--average", f"--helicity={helicity}"
    assert squares_of(evaluate(npz({"p": p}), *words)[1]) == near([expected], 1e-10)
    output = evaluate(npz({"p": p * crossing(5)[:, None]}), "--process", name, "--incoming", 0)[1]
    assert processes_of(output) == [name]
    assert squares_of(output) == near([process(name).m2(p)], 1e-10)


@pytest.mark.parametrize(
    ("name", "boson", "legs"),
    [
        ("g d > mu+ d mu-", 23, (2, 4)),
        ("u u~ > e+ e-", 22, (2, 3)),
        ("d u~ > e- ve~ g", -24, (2, 3)),
        ("e+ e- > u u~ g", 23, (0, 1)),
    ],
)
def test_a_listed_boson_changes_nothing(evaluate, name, boson, legs):
    rows = event(name)
    listed, unlisted = squares_of(evaluate(lhe(with_parent(rows, boson, legs), rows), "--all")[1])
    assert listed == unlisted > 0


def test_shower_masses_come_off_and_the_pair_keeps_its_mass(evaluate, process):
    name = "g u > ta+ ta- u g"
    rows = event(name, masses={15: 1.777, 2: 0.32, 21: 0.75})
    pair = mass_of(rows[2].p + rows[3].p)
    # On so narrow a peak, any shift of the pair's mass would show.
    words = "--all", "--set", f"mz={pair}", "--set", "wz=1e-4", "--set", "sin2w=0.2"
    _, output, error = evaluate(lhe(rows), *words)
    massless = momenta(event(name))
    narrow = {"mz": mass_of(massless[2] + massless[3]), "wz": 1e-4, "sin2w": 0.2}
    assert squares_of(output) == near([process(name, 3, narrow).m2(massless)], 0.01)
    assert "1 declare masses" in error


def two_tops_and(codes):
    return event([21, 21, 6, -6, *codes], masses={23: 91.0}, energy=1000.0)


UNCOMPUTED = {
    "have three or four tops": two_tops_and([6, -6]),
    "have tops together with a boson": two_tops_and([11, -11]),
    "have a single top": event([2, 5, 1, 6]),
    "have a decayed top whose products": decayed(event("g g > t t~"), unlisted=[5]),
    "have a Higgs": with_parent(event("u u~ > ta+ ta- g"), 25, (2, 3)),
    "have a photon": event([2, -2, 11, -11, 22]),
    "have two bosons or more": event([2, -2, 11, -11, 13, -13]),
    "have two bosons": with_parent(event("u u > u ve ve~ u"), 23, (2, 5)),
    "have a Z or a W that does not decay": with_parent(event("u u~ > d d~"), 23, (2, 3)),
    "have a resonance (PDG code 32)": with_parent(event("u u~ > e+ e-"), 32, (2, 3)),
    "have a colourless or unknown particle (PDG code 1000022)": event([2, -2, 1000022, 1000022]),
    "have a W whose CKM element is 0: give vus with --set": event([2, -3, -11, 12]),
    "are of no channel that is computed": event([2, -2, -11, 13]),
    "are of no channel": event([21, 21, -11, 11]),
    "are massive": event("u u~ > ta+ ta-", masses={15: 1.777}, energy=5.0),
    "have more legs or quark lines": event([2, -2, 11, -11, *[21] * 9]),
}


@pytest.mark.parametrize("cause", UNCOMPUTED)
def test_what_cannot_be_computed_is_counted_and_keeps_its_weight(
    evaluate, reweight, tmp_path, cause
):
    content = lhe(UNCOMPUTED[cause], event("u u~ > e+ e-"), UNCOMPUTED[cause])
    status, output, error = evaluate(content, "--all")
    assert (status, [line[:2] for line in output.splitlines()[1:]]) == (0, ["2,"])
    assert f"  2 {cause}" in error
    assert f"  2 {cause}" in reweight(content, "--all", "--to", "alpha=0.01")[2]
    weights = (tmp_path / "out.lhe").read_text().split("<wgt id=")[1:]
    first, second, third = (float(text.split(">")[1].split("<")[0]) for text in weights)
    assert first == third == 2.5 != second


def test_a_boson_that_is_not_the_pairs_is_not_dropped(evaluate):
    rows = event("u u~ > e+ e- g")
    wrong = [with_parent(rows, 24, (2, 3)), [*rows, Row(23, 2, rows[2].p + rows[4].p, 91.0)]]
    assert squares_of(evaluate(lhe(*wrong), "--all")[1]) == []
