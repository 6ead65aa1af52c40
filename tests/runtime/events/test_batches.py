"""`gluonplet.generator.evaluate`, and with it the files that generators wrote."""

import gzip

import numpy as np
import pytest

from gluonplet.generator import evaluate as evaluate_file
from gluonplet.runtime import read_card
from gluonplet.runtime.events.formats import source
from tests import reference
from tests.runtime.events.records import event, lhe, mass_of, momenta, near, processes_of
from tests.runtime.events.samples import real_file, squares_of
from tests.support import assert_close, codes_of

pytestmark = pytest.mark.usefixtures("_pairs_are_ready")

NAMES = ["u g > e+ e- u", "g g > g g", "g g > t t~ g g"]


def test_batches_have_what_the_command_prints(evaluate, out, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 4000)
    events = [event(NAMES[i % 3], i) for i in range(30)]
    content = lhe(event([21, 21, 25, 21]), *events)
    _, output, _ = evaluate(content, "--all", "--set", "wz=3", "--gs", 1.2, "--average")
    found = evaluate_file(tmp_path / "input", parameters={"wz": 3}, gs=1.2, average=True, cache=out)
    batches = list(found)
    assert len(batches) > 2
    assert [x for batch in batches for x in batch.m2] == squares_of(output)
    assert [x for batch in batches for x in batch.process] == processes_of(output) == NAMES * 10
    assert [x for batch in batches for x in batch.event] == list(range(2, 32))
    assert found.skipped == {"have a Higgs": 1}
    assert any("wz = 3 from --set" in note for note in found.notes)
    for batch in batches:
        for number, n, pdg, p in zip(batch.event, batch.n, batch.pdg, batch.momenta, strict=True):
            assert tuple(np.trim_zeros(pdg)) == codes_of(NAMES[(number - 2) % 3])
            assert_close(p[:n], momenta(events[number - 2]))
            assert not p[n:].any()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "nowhere"),
        ({"parameters": {"mh": 125}}, "mh"),
        ({"errors": "ignore"}, "errors"),
        ({"incoming": 1}, "incoming"),
        ({"threads": 0}, "threads"),
        ({"process": "g g > t g"}, "process"),
    ],
)
def test_bad_calls_fail_before_the_first_batch(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        evaluate_file("nowhere", **keywords)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "computed", "skipped"),
    [
        ("four-tops", 0, {"have three or four tops": 45}),
        ("ttbar-nlo", 100, {}),
        ("gpu-bb", 2000, {}),
        ("tt012j", 2000, {}),
        ("decayed-tops", 100, {}),
        ("6.413-ttbar", 100, {}),
        ("Z-ckkwl", 10_000, {}),
        ("v2-W", 95, {"have a W whose CKM element is 0: give vus, vcd with --set": 5}),
        ("v2-Z.", 100, {}),
        ("v2-Zj", 100, {}),
    ],
)
def test_real_files_against_the_reference(out, name, computed, skipped):
    path = real_file(name, "pairs")
    found = evaluate_file(path, cache=out)
    rows = [row for b in found for row in zip(b.n, b.pdg, b.momenta, b.m2, strict=True)]
    assert (len(rows), found.skipped) == (computed, skipped)
    assert all(row[3] > 0 for row in rows)
    card = read_card(path) if b"<slha>" in gzip.decompress(path.read_bytes()) and rows else {}
    for size in {row[0] for row in rows} & {4, 5, 6}:
        for n, pdg, p, square in [row for row in rows if row[0] == size][: 14 - 2 * size]:
            if name == "gpu-bb":
                pdg = np.where(abs(pdg) == 5, 6 * np.sign(pdg), pdg)
            masses = {"mt": mass_of(p[pdg == 6][0])} if 6 in pdg else {}
            expected = reference.m2(p[:n], pdg[:n].tolist(), 3, parameters=card | masses)
            assert square == near(expected, 1e-6)
