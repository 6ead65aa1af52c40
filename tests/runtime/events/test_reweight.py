import gzip
import lzma
import os
import re
from xml.etree import ElementTree

import pylhe
import pytest

from gluonplet.runtime.shipped.phase_space import random_points
from tests.runtime.events.samples import (
    HEADER,
    HELICITY,
    INPUTS,
    LHE,
    SIX,
    lhe_event,
    read,
    real_file,
)


def factors(path, name="full_colour"):
    events = pylhe.LHEFile.fromfile(path).events
    return [event.weights[name] / event.eventinfo.weight for event in events]


def keeps_every_line(before, after):
    remaining = iter(after.splitlines(keepends=True))
    return all(line in remaining for line in before.splitlines(keepends=True))


def test_factors(reweight, gluons, tmp_path):
    five = lhe_event(random_points(5, 1, 1, 100.0)[0])
    forbidden = lhe_event(SIX[2], [-1, -1, 1, 1, 1, 1])
    status, _, error = reweight(
        LHE.replace("</Les", five + forbidden + "</Les"), target="out.lhe.gz"
    )
    g6 = gluons(6)
    ratios = [g6.m2(*each) / g6.m2_leading_colour(*each) for each in ([SIX[0]], [SIX[1], HELICITY])]
    assert status == 0
    assert factors(tmp_path / "out.lhe.gz") == [
        1,
        1,
        *(pytest.approx(r, rel=1e-15) for r in ratios),
        1,
        1,
    ]
    assert ratios[0] != pytest.approx(1)
    assert "1 have helicities that vanish" in error


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "utf-16"])
def test_all_else_is_preserved(reweight, tmp_path, encoding):
    text = LHE.replace("e+", "D+").replace("<run>", "a < b &").replace("\n", "\r\n") + "# the end"
    assert reweight(text.encode(encoding))[0] == 0
    written = (tmp_path / "out.lhe").read_bytes().decode(encoding)
    assert keeps_every_line(text, written)
    assert written.count("\n") == written.count("\r\n") == text.count("\n") + 5 + 4 * 3


def test_a_second_weight_with_a_name_that_needs_escaping(reweight, tmp_path):
    name = 'a<b & "c"'
    reweight(LHE)
    once = (tmp_path / "out.lhe").read_bytes()
    assert reweight(once, "--name", name)[0] == 0
    assert factors(tmp_path / "out.lhe", name) == factors(tmp_path / "out.lhe")
    assert "already has a weight 'full_colour'" in reweight(once)[2]


def test_weights_without_names(reweight, tmp_path):
    declared = '<initrwgt>\n<weight id="old">x</weight>\n</initrwgt>\n</header>'
    reweight(
        LHE.replace("</header>", declared).replace("</event>", "<weights> 5.0 </weights>\n</event>")
    )
    assert factors(tmp_path / "out.lhe", "old") == [2] * 4
    assert factors(tmp_path / "out.lhe")[:2] == [1, 1]


def test_the_input_is_never_overwritten(reweight, tmp_path):
    (tmp_path / "link.lhe").symlink_to("in.lhe")
    for target in ("in.lhe", "link.lhe"):
        status, _, error = reweight(LHE, target=target)
        assert status == 2
        assert "never overwritten" in error
    assert (tmp_path / "in.lhe").read_text() == LHE


@pytest.mark.parametrize(
    "content",
    [LHE[:-50], "1,2,3,4\n", HEADER + lhe_event(SIX[0] + 1) + "</LesHouchesEvents>"],
    ids=["cut", "table", "bad"],
)
def test_a_failure_leaves_the_output_as_it_was(reweight, tmp_path, content):
    (tmp_path / "out.lhe").write_text("earlier")
    assert reweight(content)[0] == 2
    assert (tmp_path / "out.lhe").read_text() == "earlier"
    assert sorted(os.listdir(tmp_path)) == ["in.lhe", "out.lhe"]


@pytest.mark.parametrize(("generator", "changed"), [("madgraph", 0), ("powheg", 44), ("sherpa", 0)])
def test_real_files(reweight, tmp_path, generator, changed):
    content = real_file(generator).read_bytes()
    assert reweight(content)[0] == 0
    assert sum(factor != 1 for factor in factors(tmp_path / "out.lhe")) == changed
    plain = gzip.decompress(content) if generator == "madgraph" else content
    plain = plain.replace(b'Events version="1.0"', b'Events version="3.0"')
    assert keeps_every_line(plain, (tmp_path / "out.lhe").read_bytes())


def by_pythia(path):
    """The weights of each event, by name."""
    pythia = pytest.importorskip("pythia8mc").Pythia("", False)
    for setting in ("Beams:frameType = 4", f"Beams:LHEF = {path}", "PartonLevel:all = off"):
        pythia.readString(setting)
    assert pythia.init()
    found = []
    while pythia.next():
        found.append(pythia.infoPython().getWeightsDetailedValue("full_colour"))
    return found


GLUONS = LHE.replace("\n  2 -1", "\n  21 -1")
WHOLE_HEADER = "<header>\n<run>seed 1</run>\n</header>"
FORMS = {
    "plain": GLUONS,
    "version 1": (INPUTS / "version-1.lhe").read_text(),
    "one-line header": (INPUTS / "one-line-header.lhe").read_text(),
    "empty header": GLUONS.replace(WHOLE_HEADER, "<header/>"),
    "no header": GLUONS.replace(WHOLE_HEADER + "\n", ""),
    "empty declarations": GLUONS.replace("<run>", "<initrwgt/>\n<run>"),
    "comment before a closing tag": GLUONS.replace("\n</header>", "\n<!-- so far --></header>"),
    "remark before a closing tag": GLUONS.replace("1 2 3\n</event>", "1 2 3 </event>"),
}


@pytest.mark.parametrize("form", FORMS)
def test_pylhe_and_pythia_read_the_weight_by_name(reweight, tmp_path, form):
    assert reweight(FORMS[form])[0] == 0
    weights = [
        e.weights["full_colour"] for e in pylhe.LHEFile.fromfile(tmp_path / "out.lhe").events
    ]
    assert len(weights) == FORMS[form].count("<event>")
    assert factors(tmp_path / "out.lhe")[-1] != 1
    assert by_pythia(tmp_path / "out.lhe") == pytest.approx(weights)


def test_weights_that_are_declared_in_init(reweight, gluons, tmp_path):
    assert reweight((INPUTS / "weightinfo.lhe").read_bytes())[0] == 0
    root = ElementTree.parse(tmp_path / "out.lhe").getroot()
    names = [info.get("name") for info in root.iter("weightinfo")]
    paired = dict(zip(names, map(float, root.find("event/weights").text.split()), strict=True))
    [(_, _, p)] = read(INPUTS / "weightinfo.lhe")
    weight = pytest.approx(2 * gluons(6).m2(p) / gluons(6).m2_leading_colour(p))
    assert not list(root.iter("weight"))
    assert paired == {"up": 1.5, "down": 2.5, "full_colour": weight}
    assert by_pythia(tmp_path / "out.lhe") == [weight]


def test_bare_weights_that_are_fewer_than_declared_stay_as_they_are(reweight, tmp_path):
    declared = (
        '<initrwgt>\n<weight id="a">x</weight>\n<weight id="b">x</weight>\n</initrwgt>\n</header>'
    )
    reweight(
        LHE.replace("</header>", declared).replace("</event>", "<weights>5.0</weights>\n</event>")
    )
    weights = next(iter(pylhe.LHEFile.fromfile(tmp_path / "out.lhe").events)).weights
    assert weights == {"a": 5, "full_colour": 2.5}


def test_a_sample_that_has_full_colour_gets_a_warning(reweight):
    assert (
        "warning: this file is from MadGraph"
        in reweight((INPUTS / "already-full-colour.lhe").read_bytes())[2]
    )
    assert "warning" not in reweight(LHE)[2]


def test_placeholder_spins(reweight, gluons, tmp_path):
    content = (INPUTS / "placeholder-spins.lhe").read_bytes()
    p = [momenta for _, _, momenta in read(INPUTS / "placeholder-spins.lhe")[:3]]  # the gluons
    error = reweight(content)[2]
    assert "warning: every spin is +1" in error
    assert f"{len(p)} used their own helicities, and 0 the helicity sum" in error
    error = reweight(content, "--sum-helicities")[2]
    assert "warning" not in error
    assert f"0 used their own helicities, and {len(p)} the helicity sum" in error
    assert factors(tmp_path / "out.lhe")[:3] == pytest.approx(
        gluons(6).m2(p) / gluons(6).m2_leading_colour(p)
    )


def test_an_archive_is_refused(reweight):
    status, _, error = reweight((INPUTS / "archive.tar.gz").read_bytes())
    assert status == 2
    assert "tar archive" in error


def test_a_broken_event_is_copied_as_it_is(reweight, tmp_path):
    content = (INPUTS / "half-event.lhe").read_bytes()
    status, _, error = reweight(content, "--errors", "nan", target="out.lhe.xz")
    written = lzma.decompress((tmp_path / "out.lhe.xz").read_bytes())
    assert (status, written.count(b"<wgt")) == (0, 1)
    assert "1 are broken" in error
    assert keeps_every_line(content, written)


@pytest.mark.parametrize("generator", ["madgraph", "powheg", "pythia"])
def test_whole_samples_with_quarks(reweight, partons, tmp_path, generator):
    status, _, error = reweight(real_file(generator).read_bytes(), "--quarks", "--sum-helicities")
    expected = [
        partons(len(p)).m2(p, pdg=codes) / partons(len(p)).m2_leading_colour(p, pdg=codes)
        for _, codes, p in read(real_file(generator))
    ]
    assert status == 0
    assert factors(tmp_path / "out.lhe") == pytest.approx(expected, rel=1e-14)
    assert re.search(r"q1 q1~ g g[ g]*: \d+ events, factor \S+ on average, from \S+ to \S+", error)
