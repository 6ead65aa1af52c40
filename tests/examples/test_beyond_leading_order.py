import runpy
import sys

import pytest

from tests.support import ROOT, run

DIPOLES = runpy.run_path(str(ROOT / "examples" / "dipoles.py"))
WITH_SPIN_TERM = ["final g -> g g", "final g -> q q~", "initial g -> g g", "initial q -> g q"]


@pytest.mark.parametrize("limit", DIPOLES["LIMITS"])
def test_dipoles_cancel_the_real_emission_point_by_point(partons, limit):
    misses = []
    for seed in range(4):
        far, near = (
            abs(DIPOLES["ratios"](partons(5), partons(6), limit, d, seed) - 1) for d in (1e-4, 1e-6)
        )
        assert near[0] < min(1e-4, far[0] / 30)
        misses.append(near[1])
    assert max(misses) > 1e-3 if limit in WITH_SPIN_TERM else max(misses) < 1e-4


@pytest.mark.slow
def test_the_dipoles_are_drawn(folder, tmp_path):
    folders = folder(5, quarks=True), folder(6, quarks=True)
    output = run(sys.executable, ROOT / "examples" / "dipoles.py", *folders, tmp_path / "plot.png")
    assert output.count("without spin correlations") == len(DIPOLES["LIMITS"])
    assert (tmp_path / "plot.png").stat().st_size > 10_000


@pytest.mark.slow
def test_soft_evolution_suppresses_an_event(folder, tmp_path):
    script = ROOT / "examples" / "soft_evolution.py"
    output = run(sys.executable, script, folder(4), folder(4, 1000), tmp_path / "plot.png")
    assert [0 < float(line.split()[-1]) < 1 for line in output.splitlines()] == [True] * 3
    assert (tmp_path / "plot.png").stat().st_size > 10_000
