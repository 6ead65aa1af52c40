"""Files as users hold them, and the events in them that are not plain gluons."""

import numpy as np
import pytest

from tests import reference
from tests.runtime.events.samples import (
    FOUR,
    HEADER,
    INPUTS,
    SIX,
    lhe_event,
    read,
    real_file,
    rows_of,
)

VALUE = 224.45532775473484
POINT = [
    [80, 0, 0, 80],
    [80, 0, 0, -80],
    [50, 30, 0, 40],
    [50, -30, 0, -40],
    [30, 10, 20, 20],
    [30, -10, -20, -20],
]


@pytest.fixture
def evaluate_input(evaluate):
    return lambda name, *words: evaluate((INPUTS / name).read_bytes(), *words)


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("beam-rows.csv", "pid has the PDG codes"),
        ("singular-end-tag.lhe", ""),
        ("no-init.lhe", ""),
        ("madspace-fields.npy", "ignored weight"),
        ("awkward-names.csv", "ignored subentry; id has the PDG codes"),
        ("pandas-default-names.csv", ""),
        ("zero-padded.npy", ""),
        ("momenta.npz", ""),
        ("momenta.h5", ""),
        ("momenta.parquet", ""),
        ("pt-eta-phi.csv", "1 have only outgoing partons, and got gluon beams along z"),
    ],
)
def test_the_value(evaluate_input, name, remark):
    status, output, error = evaluate_input(name)
    assert status == 0
    assert rows_of(output).tolist() == [[1, 6, pytest.approx(VALUE, rel=1e-12)]]
    assert remark in error


@pytest.mark.parametrize("name", ["id", "particle_id", "Particle.PID", "flavour", "pdgId"])
def test_quarks_under_any_name(evaluate, partons, name):
    content = (INPUTS / "quarks-in-id-column.csv").read_text().replace(",id,", f",{name},")
    status, output, error = evaluate(content)
    assert (status, output) == (0, "event,n,m2\n")
    assert "1 have quarks, and --quarks would take them in" in error
    m2 = partons(6).process("u g > u g g g").m2(POINT)
    assert evaluate(content, "--quarks")[1] == f"event,n,m2,process\n1,6,{m2:.16e},u g > u g g g\n"


def test_numbered_ids_in_a_row(evaluate):
    names = [f"{key}{i}" for i in range(1, 7) for key in ("id", "E", "px", "py", "pz")]
    values = np.column_stack([[2, 21, 2, 21, 21, 21], POINT]).ravel()
    content = f"{','.join(names)}\n{','.join(map(str, values))}\n"
    assert evaluate(content)[1] == "event,n,m2\n"
    assert evaluate(content, "--quarks")[1].endswith(",u g > u g g g\n")


def test_a_unit_is_named(evaluate_input):
    _, output, error = evaluate_input("mev.csv")
    assert rows_of(output)[0, 2] == pytest.approx(VALUE * 1e-12, rel=1e-12)
    assert "the momenta are in MeV" in error


def test_thirteen_weights_are_no_particle(evaluate_input):
    assert rows_of(evaluate_input("thirteen-weights.lhe")[1])[:, 0].tolist() == [1, 2, 3]


def test_declared_masses_are_taken_away(evaluate):
    content = (INPUTS / "shower-mass.lhe").read_text()
    _, output, error = evaluate(content)
    assert rows_of(output)[0, 2] == pytest.approx(VALUE, rel=0.01)
    assert "1 declare masses of light partons" in error
    for mass in ("0", "2.0"):
        status, _, error = evaluate(content.replace("+7.5000000000e-01", mass))
        assert status == 2
        assert "off its mass shell" in error


def test_a_broken_event_stops_or_is_counted(evaluate_input):
    assert evaluate_input("half-event.lhe")[0] == 2
    status, output, error = evaluate_input("half-event.lhe", "--errors", "nan")
    assert (status, rows_of(output).tolist()) == (0, [[2, 6, pytest.approx(VALUE, rel=1e-12)]])
    assert "1 are broken" in error


def test_another_format_is_named(evaluate_input):
    status, _, error = evaluate_input("event.hepmc")
    assert status == 2
    assert "this is a HepMC file. LHE, LHEH5, text tables" in error


def test_what_is_not_qcd_is_counted_by_cause(evaluate):
    resonance = (
        lhe_event(FOUR[0], first_code=2)
        .replace("\n4 1", "\n5 1")
        .replace("# a", "23 2 1 2 0 0 0 0 0 500 500 0 9\n#")
    )
    events = [
        resonance,
        lhe_event(FOUR[0], first_code=6),
        lhe_event(FOUR[0], first_code=22),
        lhe_event(SIX[0]),
    ]
    _, output, error = evaluate(HEADER + "".join(events) + "</LesHouchesEvents>", "--quarks")
    assert [line[:4] for line in output.splitlines()[1:]] == ["4,6,"]
    assert all(f"1 have a {cause}" in error for cause in ("resonance", "top", "colourless"))


def test_outgoing_quarks_need_their_beams(evaluate):
    content = "pid,pt,eta,phi\n2,30,1,0\n-2,30,-1,3.14159265359\n"
    status, _, error = evaluate(content, "--quarks")
    assert status == 2
    assert "event 1 (line 2): with outgoing quarks, the incoming partons must be listed" in error


def test_a_module_takes_named_components(gluons):
    by_parton = np.rec.fromarrays(SIX.transpose(2, 0, 1)[[1, 2, 3, 0]], names="px,py,pz,energy")
    np.testing.assert_array_equal(gluons(6).m2(by_parton), gluons(6).m2(SIX))
    assert gluons(6).m2(np.load(INPUTS / "madspace-fields.npy")) == pytest.approx(
        [VALUE], rel=1e-12
    )
    with pytest.raises(ValueError, match="the fields a, b name no momenta"):
        gluons(6).m2(np.zeros(6, [("a", float), ("b", float)]))


@pytest.mark.parametrize(
    ("generator", "count"), [("madgraph", 1000), ("powheg", 100), ("pythia", 1000)]
)
def test_whole_samples_agree_with_the_reference(command, out, generator, count):
    status, output, _ = command("evaluate", real_file(generator), "--quarks", "--cache", out)
    squares = [float(line.split(",")[2]) for line in output.splitlines()[1:]]
    assert (status, len(squares)) == (0, count)
    assert min(squares) > 0
    # The reference is slow: one event for each number of gluons, but for the largest.
    events = {
        codes.count(21): (number, codes, p) for number, codes, p in read(real_file(generator))
    }
    for number, codes, p in (event for gluons, event in events.items() if gluons < 4):
        assert squares[number - 1] == pytest.approx(reference.m2(np.array(p), codes, 3), rel=1e-6)


def test_lheh5_of_leptons(command, out):
    status, _, error = command("evaluate", real_file("hpcgen"), "--quarks", "--cache", out)
    assert status == 0
    assert "100 have a colourless" in error
