"""GLUONPLET_TEST_SHERPA names a Python with sherpa-mc, if it is not that of docs/sherpa.md."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from tests.support import ROOT, run

EXAMPLE = ROOT / "examples" / "sherpa"
PYTHON = Path(os.environ.get("GLUONPLET_TEST_SHERPA", ROOT / ".venv-sherpa" / "bin" / "python"))
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not PYTHON.exists(), reason="needs Sherpa")]

BUILD = """
import json, sys, compare
from pathlib import Path
work, *folders = map(Path, sys.argv[1:])
compare.build_plugin(folders, work)
print(json.dumps(compare.ENVIRONMENT | {"LD_LIBRARY_PATH": f"{compare.LIBRARIES}:{work}"}))
"""
SQUARES = """
import json, os, sys
sys.setdlopenflags(os.RTLD_GLOBAL | os.RTLD_LAZY)  # a plugin needs the symbols
import Sherpa
codes, points = map(json.loads, sys.argv[1:])
sherpa = Sherpa.Sherpa(1, ["Sherpa"])
sherpa.InitializeTheRun()
process = Sherpa.MEProcess(sherpa)
for leg, code in enumerate(codes):
    (process.AddInFlav if leg < 2 else process.AddOutFlav)(code)
process.Initialize()
for point in points:
    process.SetMomenta(point)
    print("square", process.CSMatrixElement(), flush=True)
"""

CKM = {"CKM": {"Order": 3, "Cabibbo": 0.3, "A": 0.7, "Rho": 0.2, "Eta": 0.4}}
BOSONS = {"PARTICLE_DATA": {23: {"Mass": 120, "Width": 9}, 24: {"Mass": 95, "Width": 6}}}
TOP = {"PARTICLE_DATA": {6: {"Mass": 150, "Width": 0}}}
FOR_POINTS = {"mt": 150} | dict.fromkeys(("vus", "vub", "vcd", "vcb"), 1)


@pytest.fixture(scope="module")
def environment(folder, tmp_path_factory):
    folders = folder(5, quarks=True), folder(5, pair="leptons"), folder(5, pair="top")
    work = tmp_path_factory.mktemp("plugin")
    return os.environ | json.loads(run(PYTHON, "-B", "-c", BUILD, work, *folders, cwd=EXAMPLE))


@pytest.fixture
def sherpa(environment, process, tmp_path):
    """Sherpa's squares at three points, and all that it printed."""

    def squares(name, generator, settings, options=None):
        channel = process(name, parameters=FOR_POINTS)
        codes, points = list(map(int, channel.pdg)), channel.random_points(3, seed=1, energy=500)
        leptons = sum(10 < abs(code) < 17 for code in codes)
        order = {"Order": {"QCD": 3 - leptons, "EW": leptons}}
        card = {
            "BEAMS": codes[:2],
            "BEAM_ENERGIES": 250,
            "PDF_LIBRARY": "None",
            "SCALES": "VAR{sqr(100)}",
            "ME_GENERATORS": [generator],
            "SHERPA_LDADD": ["SherpaMain", "Gluonplet"],
            "INIT_ONLY": 2,
            "PROCESSES": [{"{} {} -> {} {} {}".format(*codes): order | (options or {})}],
            **dict.fromkeys(("SHOWER_GENERATOR", "FRAGMENTATION", "MI_HANDLER"), "None"),
            "BEAM_REMNANTS": False,
        }
        work = tmp_path / generator
        work.mkdir()
        (work / "Sherpa.yaml").write_text(json.dumps(card | settings))
        command = [PYTHON, "-c", SQUARES, json.dumps(codes), json.dumps(points.tolist())]
        done = subprocess.run(command, cwd=work, env=environment, capture_output=True, text=True)
        output = done.stdout + done.stderr
        return [float(value) for value in re.findall(r"square (\S+)\n", output)], output

    return squares


# Sherpa is particular about the order of the legs.
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("u u~ > g d d~", {}),
        ("u u~ > e- e+ g", {}),
        ("g d > mu- mu+ d", BOSONS),
        ("g d > ve ve~ d", BOSONS | {"WIDTH_SCHEME": "Fixed"}),
        ("u u~ > ta- ta+ g", {"EW_SCHEME": "alphamZsW", "SIN2THETAW": 0.3}),
        ("u u~ > e- e+ g", {"EW_SCHEME": "alpha0", "COUPLINGS": "Alpha_QCD 1, Alpha_QED 1"}),
        ("e- u > e- g u", BOSONS),
        ("ve d > e- g u", BOSONS),
        ("u d~ > e+ ve g", BOSONS),
        ("u s~ > e+ ve g", CKM),
        ("u b~ > e+ ve g", CKM),
        ("g d > e- ve~ c", CKM),
        ("b c~ > e- ve~ g", CKM),
        ("g g > t t~ g", TOP),
        ("g u > t t~ u", TOP),
    ],
)
def test_the_squares_are_those_of_comix(sherpa, name, settings):
    ours, output = sherpa(name, "External", settings)
    assert "gluonplet computes" in output
    assert len(ours) == 3, output[-3000:]
    assert min(ours) > 0
    assert ours == pytest.approx(sherpa(name, "Comix", settings)[0], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("name", "settings", "options", "cause"),
    [
        ("g g > t t~ g", {}, {}, "t has a width"),
        ("u u~ > ta- ta+ g", {"PARTICLE_DATA": {15: {"Massive": True}}}, {}, "tau- is massive"),
        ("u u~ > b b~ g", {"PARTICLE_DATA": {5: {"Massive": True}}}, {}, "b is massive"),
        ("u u~ > d d~ g", {}, {"Order": {"QCD": 1, "EW": 2}}, "the order is not QCD: 3, EW: 0"),
        ("u u~ > d d~ g", {"N_COLOR": 4}, {}, "N_COLOR is not 3"),
        ("u u~ > d d~ g", {}, {"Min_N_TChannels": 1}, "Min_N_TChannels chooses diagrams"),
        ("u u~ > e- e+ g", {"PARTICLE_DATA": {23: {"Active": False}}}, {}, "Z is switched off"),
        ("u u~ > e- e+ g", {"PARTICLE_DATA": {11: {"Yukawa": 1}}}, {}, "e- has a Yukawa coupling"),
        ("u u~ > e- e+ g", {"MODEL": "HEFT"}, {}, "the model is not SM"),
    ],
)
def test_what_would_differ_is_declined(sherpa, name, settings, options, cause):
    squares, output = sherpa(name, "External", settings, options)
    assert f"gluonplet declines channels of 5 legs: {cause}" in output
    assert not squares


def test_a_cross_section_with_protons_is_that_of_comix(folder):
    options = "--process", "2 -2 -> 21 1 -1", "--steps", 8
    output = run(PYTHON, EXAMPLE / "compare.py", folder(5, quarks=True), *options)
    # Plain Monte Carlo with m2 gives 2.084 pb, and Sherpa's Rambo and VHAAG less than 1.9.
    values = [float(value) for value in re.findall(r"(\S+) \+- ", output)]
    assert values == pytest.approx([2.084, 2.084], rel=0.03)
