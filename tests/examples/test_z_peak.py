import runpy
import sys

import numpy as np
import pytest

from tests.support import ROOT, run

SCRIPT = ROOT / "examples" / "z_peak.py"
EXAMPLE = runpy.run_path(str(SCRIPT))


def test_the_spectrum_is_that_of_flat_phase_space(process):
    channel, energy = process("u u~ > e+ e- g"), EXAMPLE["ENERGY"]
    p = channel.random_points(1_000_000, seed=1, energy=energy)
    mass = np.sqrt(energy**2 - 2 * energy * p[:, 4, 0])
    p = p[(abs(mass - 150) < 5) & (np.hypot(p[:, 4, 1], p[:, 4, 2]) > EXAMPLE["LEAST_PT"])]
    m2 = channel.m2(p, gs=np.sqrt(4 * np.pi * EXAMPLE["ALPHA_S"]), average=True)
    volume = energy**2 / (256 * np.pi**3)
    flat = EXAMPLE["PB_GEV2"] / (2 * energy**2) * volume * m2.sum() / 1_000_000 / 10
    assert EXAMPLE["spectrum"](channel, 150, 50_000)[0] == pytest.approx(flat, rel=0.03)


def test_the_asymmetry_changes_sign_at_the_peak_and_needs_the_z(process):
    channel = process("u u~ > e+ e- g")
    rates, asymmetries = np.transpose(
        [EXAMPLE["spectrum"](channel, mass, 50_000) for mass in (70, 91.188, 120)]
    )
    assert rates[1] > 50 * max(rates[0], rates[2])
    assert asymmetries[0] < -0.3 < 0 < asymmetries[1] < 0.15 < 0.4 < asymmetries[2]
    photon = channel.with_parameters(mz=1e9, sin2w=0.23)
    assert abs(EXAMPLE["spectrum"](photon, 120, 50_000)[1]) < 0.02


def test_it_is_drawn(folder, tmp_path):
    plot = tmp_path / "plot.png"
    output = run(sys.executable, SCRIPT, folder(5, pair="leptons"), plot, "--points", 100)
    assert output.count("pb/GeV") == 3
    assert plot.stat().st_size > 10_000
