"""Files that were once misread, and events that are skipped or repaired, in several formats."""

import re
import shutil

import numpy as np
import pytest

from gluonplet.generator import events as on_demand
from gluonplet.runtime.events.meaning import arrays
from gluonplet.runtime.shipped.contract import Status
from gluonplet.runtime.shipped.phase_space import random_points
from tests.runtime.events.samples import HEADER, INPUTS, LHE, SIX, lhe_event, real_file, squares_of
from tests.runtime.events.test_flavours import DU, GLUONS, LAYOUTS, POINT, UG, csv, long
from tests.runtime.events.test_forms import hdf5
from tests.runtime.events.test_reweight import factors

DD = 14.81657
INPUT_GIVES = {
    "du.hdf5": ([DU, DU], ""),
    "ids-count-up.csv": ([DU, 20816], "id1 to id4 have the PDG codes"),
    "plural-key.npz": ([UG], ""),
    "process-column.csv": ([UG], ""),
    "ak-flatcodes.parquet": ([UG, 4023.4667], ""),
    "two-momenta.parquet": ([GLUONS], "ignored born"),
    "massive-b.lhe": ([], "1 are massive"),
    "z-exchange.lhe": ([], "1 are electroweak"),
    "w-exchange.lhe": ([UG], "1 are electroweak"),
    "lheh5-sherpa.hdf5": ([GLUONS], ""),
    "lheh5-v1.hdf5": ([GLUONS, GLUONS], ""),
    "lheh5-zero-weight.hdf5": ([GLUONS], "1 are empty"),
    "pylhe-to-numpy.npz": ([UG, DD], ""),
    "with-helicity.npz": ([GLUONS, 26671.68], "ignored helicity"),
    "with-energy.npz": ([GLUONS, GLUONS], "ignored energy"),
    "prefixed-pt.csv": ([GLUONS], ""),
    "nanoaod.csv": ([UG, DD], ""),
    "closing-rule.txt": ([GLUONS], ""),
    "three-decimals.lhe": ([pytest.approx(1474.4, abs=0.1)], "1 are off by their few digits"),
    "gluon-0.lhe": ([], "unknown particle (PDG code 0)"),
}


def text_of(name):
    return (INPUTS / name).read_text()


@pytest.mark.parametrize("name", INPUT_GIVES)
def test_inputs(evaluate, name):
    status, output, error = evaluate((INPUTS / name).read_bytes(), "--quarks")
    values, remark = INPUT_GIVES[name]
    assert (status, squares_of(output)) == (0, pytest.approx(values))
    assert remark in error


def test_pandas_table_is_refused(evaluate):
    assert "pandas' own HDF5 layout" in evaluate((INPUTS / "pandas-table.h5").read_bytes())[2]


def test_every_field_of_lhe_is_a_number(reweight):
    for content, message in (
        (text_of("first-line-shifted.lhe"), "line 7: an event's first line has 6 numbers"),
        (LHE.replace(" 0. 9.", " x 9.", 1), "line 12: a particle's line must hold numbers"),
        (LHE.replace("7.8e-03", "***", 1), "line 11: an event's first line must hold numbers"),
    ):
        status, _, error = reweight(content, "--quarks")
        assert status == 2
        assert message in error


@pytest.mark.parametrize("name", ["massive-b.lhe", "z-exchange.lhe", "w-exchange.lhe"])
def test_a_skipped_event_keeps_its_weight(reweight, tmp_path, name):
    status, _, error = reweight(text_of(name), "--quarks")
    assert (status, factors(tmp_path / "out.lhe")[0]) == (0, 1)
    assert "1 are not massless QCD and keep their weight" in error


def test_reweight_takes_one_process(reweight, tmp_path):
    assert reweight(LHE, "--process", "g g > 4g")[0] == 0
    assert [factor != 1 for factor in factors(tmp_path / "out.lhe")] == [False, False, True, True]
    assert reweight(LHE, "--process", "g g > g g")[0] == 0
    assert factors(tmp_path / "out.lhe") == [1] * 4


@pytest.mark.parametrize(
    ("signature", "name"),
    [
        ('<generator version="3.1.6">WHIZARD</generator>', "WHIZARD"),
        ("<generator name='Pythia8' version='8.3'/>", "Pythia"),
        ("<!-- File generated with PYTHIA 6.413 -->", "Pythia"),
        ("<!-- File written by Pythia8::LHEF3FromPythia8 -->", "Pythia"),
        ("<generator_name>WHIZARD</generator_name>", "WHIZARD"),
    ],
)
def test_the_warning_of_full_colour(reweight, signature, name):
    content = re.sub("<generator.*", signature, text_of("whizard3.lhe"))
    assert f"warning: this file is from {name}" in reweight(content, "--quarks")[2]


def bottom_pair(energy, mass=4.7):
    k = np.sqrt(energy**2 - mass**2) * np.array([0.8, 0, 0.6])
    return [[energy, 0, 0, energy], [energy, 0, 0, -energy], [energy, *k], [energy, *-k]]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_causes_in_every_layout(evaluate, layout):
    p = np.array([bottom_pair(6), POINT, 0 * POINT, bottom_pair(300), bottom_pair(300, 20)])
    pair = [21, 21, 5, -5]
    more = {
        "pdg": np.array([pair, [2, 3, 1, 4], [0] * 4, pair, pair]),
        "mass": np.outer([4.7, 0, 0, 4.7, 20], [0, 0, 1, 1]),
    }
    if layout == "long csv, numbered":  # a row of one parton has its own mass
        layout = "long csv"
    status, output, error = evaluate(LAYOUTS[layout](p, more), "--quarks")
    assert (status, [line[0] for line in output.splitlines()[1:]]) == (0, ["4"])
    assert all(part in error for part in ("2 are massive", "1 are electroweak", "1 are empty"))


@pytest.mark.parametrize(
    ("codes", "colour", "anticolour", "is_qcd"),
    [
        ([2, 1, 2, 1, 21], [1, 2, 3, 2, 1], [0, 0, 0, 0, 3], False),
        ([2, 1, 2, 1, 21], [1, 2, 2, 3, 1], [0, 0, 0, 0, 3], True),
        ([2, 2, 2, 2, 21], [1, 2, 3, 2, 1], [0, 0, 0, 0, 3], True),  # the other pairing
        ([2, -2, 1, -1, 21], [1, 0, 2, 0, 3], [0, 1, 0, 3, 2], False),
        ([2, -2, 1, -1, 21], [1, 0, 1, 0, 3], [0, 2, 0, 3, 2], True),
        ([2, 1, 2, 1, 21], [0] * 5, [0] * 5, True),
    ],
)
@pytest.mark.parametrize("layout", ["long csv", "indexed hdf5", "parquet lists"])
def test_colour_tags(evaluate, layout, codes, colour, anticolour, is_qcd):
    more = {"pdg": codes, "color1": colour, "color2": anticolour}
    content = LAYOUTS[layout](random_points(5, 1, 1, 100.0), {k: np.array([more[k]]) for k in more})
    _, output, error = evaluate(content, "--quarks")
    assert (len(squares_of(output)), "1 are electroweak" in error) == (is_qcd, not is_qcd)


@pytest.mark.parametrize("form", ["%.3f", "%.4e"])
@pytest.mark.parametrize("layout", ["wide csv", "npz", "long parquet"])
def test_the_tolerance_follows_the_digits(evaluate, gluons, layout, form):
    exact = random_points(5, 50, 3, 60.0)
    p = np.char.mod(form, exact).astype(float)
    output = evaluate(LAYOUTS[layout](p, {}))[1]
    assert squares_of(output) == pytest.approx(gluons(5).m2(exact), rel=0.01)
    p[7, 3, 0] += 0.03
    status, _, error = evaluate(LAYOUTS[layout](p, {}))
    assert status == 2
    assert re.search("event 8.*off its mass shell", error)


def test_rounded_jets_and_one_odd_value(evaluate, gluons):
    exact = random_points(5, 20, 3, 200.0)
    _, x, y, z = np.moveaxis(exact[:, 2:], -1, 0)
    jets = {"pt": np.hypot(x, y), "eta": np.arcsinh(z / np.hypot(x, y)), "phi": np.arctan2(y, x)}
    content = csv({key: values.ravel().round(4) for key, values in jets.items()})
    output = evaluate(content, "--n", 3)[1]
    assert squares_of(output) == pytest.approx(gluons(5).m2(exact), rel=0.01)
    assert evaluate(csv(long(POINT[None] + 0.01 * np.eye(4, k=-2), {})))[0] == 2


def test_rules_around_and_between_points(evaluate):
    names, *rows, rule = text_of("closing-rule.txt").splitlines(keepends=True)
    content = "".join([rule, names, "--- " * 6, "\n", *rows, "+------+---+\n", *rows, rule])
    assert squares_of(evaluate(content)[1]) == pytest.approx([GLUONS] * 2)


def test_lheh5_without_names_and_with_rows_never_written(evaluate, monkeypatch):
    monkeypatch.setattr(arrays, "LARGEST_ROW", 100)
    monkeypatch.setattr(arrays, "_EVENTS_PER_READ", 8)
    events, particles = np.zeros((60, 10)), np.zeros((240, 13))
    events[:42, 1], events[:42, 2], events[50:] = 4, 4 * np.arange(42), np.nan
    particles[:168, [0, 1, 9, 6, 7, 8]] = np.tile(
        np.c_[[1, 2, 1, 2], [-1, -1, 1, 1], POINT], (42, 1)
    )
    status, output, error = evaluate(hdf5({"events": events, "particles": particles}), "--quarks")
    assert (status, squares_of(output)) == (0, pytest.approx([DU] * 42))
    assert "18 are empty" in error


def test_bottom_pairs_near_threshold(command, out):
    path = real_file("madgraph").parent / "pairs" / "madgraph4gpu-bb.lhe.gz"
    if not path.exists():
        pytest.skip("GLUONPLET_TEST_EVENTS has no such file")
    assert "1997 are massive" in command("evaluate", path, "--quarks", "--cache", out)[2]


@pytest.fixture
def from_cache(command, tmp_path):
    (tmp_path / "in.lhe").write_text(HEADER + lhe_event(SIX[0]) + "</LesHouchesEvents>")
    return lambda *words: command("evaluate", tmp_path / "in.lhe", "--cache", tmp_path, *words)


def test_a_cached_folder_must_be_what_was_asked_for(from_cache, folder, tmp_path, monkeypatch):
    shutil.copytree(folder(6), tmp_path / "gluons_n6_nc4")
    monkeypatch.setenv("CC", "no-such-cc")
    status, output, error = from_cache("--nc", 4)
    assert (status, squares_of(output)) == (1, [])
    assert "its manifest has name = gluons_n6_nc3, not gluons_n6_nc4" in error


def test_a_compiler_that_fails_is_not_passed_over(from_cache, folder, tmp_path, monkeypatch):
    shutil.copytree(folder(6), tmp_path / folder(6).name)
    monkeypatch.setenv("CC", "false")
    status, _, error = from_cache()
    assert status == 1
    assert "the C compiler does not work" in error


def test_a_module_for_another_processor_gets_a_message(from_cache, monkeypatch):
    def refuse(_):
        raise RuntimeError(Status.UNSUPPORTED_PROCESSOR.message)

    monkeypatch.setattr(on_demand, "make_module", lambda *_, **__: [None])
    monkeypatch.setattr(on_demand, "load", refuse)
    status, _, error = from_cache()
    assert status == 1
    assert "another --arch" in error
