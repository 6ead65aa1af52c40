import gzip
import os

import pylhe
import pytest

from gluonplet.runtime.shipped.phase_space import random_points
from tests.runtime.events.samples import HEADER, HELICITY, LHE, SIX, lhe_event, real_file


@pytest.fixture
def reweight(command, out, tmp_path):
    def run(content, *words, target="out.lhe"):
        (tmp_path / "in.lhe").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return command("reweight", tmp_path / "in.lhe", tmp_path / target, "--cache", out, *words)

    return run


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
    assert keeps_every_line(plain, (tmp_path / "out.lhe").read_bytes())


def test_pythia_reads_the_weight(reweight, tmp_path):
    pythia = pytest.importorskip("pythia8mc").Pythia("", False)
    reweight(LHE.replace("\n  2 -1", "\n  21 -1"))
    for setting in (
        "Beams:frameType = 4",
        f"Beams:LHEF = {tmp_path / 'out.lhe'}",
        "PartonLevel:all = off",
    ):
        pythia.readString(setting)
    assert pythia.init()
    for factor in factors(tmp_path / "out.lhe"):
        assert pythia.next()
        weight = pythia.infoPython().getWeightsDetailedValue("full_colour")
        assert weight == pytest.approx(2.5 * factor)
