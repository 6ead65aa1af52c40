"""The mass spectrum and the forward-backward asymmetry across the Z peak, in u u~ > e+ e- g.

python examples/z_peak.py build/leptons_n5_nc3 build/z_peak.png
"""

import argparse
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gluonplet.runtime import load

ENERGY, LEAST_PT, ALPHA_S = 250.0, 20.0, 0.118  # of the partons, and of the gluon, in GeV
PB_GEV2 = 0.3893793721e9


def directions(cosine: np.ndarray, azimuth: np.ndarray) -> np.ndarray:
    sine = np.sqrt(1 - cosine**2)
    return np.stack([cosine**0, sine * np.cos(azimuth), sine * np.sin(azimuth), cosine], axis=-1)


def events(mass: float, count: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Points with this mass of the pair, and each one's share of dPhi/dM."""
    u = np.random.default_rng(seed).random((4, count))
    energy = (ENERGY**2 - mass**2) / (2 * ENERGY)
    # Flat in the gluon's rapidity, as its radiation nearly is.
    edge = np.arccosh(energy / LEAST_PT)
    cosine = np.tanh(edge * (2 * u[0] - 1))
    gluon = energy * directions(cosine, 2 * np.pi * u[1])
    pair = [ENERGY, 0, 0, 0] - gluon

    at_rest = mass / 2 * directions(2 * u[2] - 1, 2 * np.pi * u[3])
    boosted = (pair * at_rest).sum(axis=1, keepdims=True) / mass
    shift = pair[:, 1:] * (mass / 2 + boosted) / (mass + pair[:, :1])
    electron = np.hstack([boosted, at_rest[:, 1:] + shift])

    beams = [np.tile(ENERGY / 2 * np.array([1, 0, 0, z]), (count, 1)) for z in (1, -1)]
    volume = mass / np.pi * (2 * energy / ENERGY) / (8 * np.pi) ** 2
    p = np.stack([*beams, pair - electron, electron, gluon], axis=1)
    return p, volume * edge * (1 - cosine**2) / count


def spectrum(process: Any, mass: float, count: int) -> tuple[float, float]:
    """dsigma/dM in pb/GeV, and the asymmetry. Forward is along the quark, in the Collins-Soper
    frame: there the electron has the larger rapidity."""
    p, volumes = events(mass, count, seed=1)
    m2 = process.m2(p, gs=np.sqrt(4 * np.pi * ALPHA_S), average=True)
    weights = PB_GEV2 / (2 * ENERGY**2) * volumes * m2
    positron, electron = (p[:, 2:4, 3] / p[:, 2:4, 0]).T
    return weights.sum(), np.average(np.sign(electron - positron), weights=weights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("plot")
    parser.add_argument("--points", type=int, default=50_000, help="for each mass")
    options = parser.parse_args()
    full = load(options.folder).process("u u~ > e+ e- g")
    mz = full.parameters["mz"]
    masses = mz + 5 * np.sinh(np.linspace(-2.8, 3.2, 61))
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    for label, process in {
        "photon and Z": full,
        "sin2w = 0.25": full.with_parameters(sin2w=0.25),
        "photon alone": full.with_parameters(mz=1e9, sin2w=full.parameters["sin2w"]),
    }.items():
        rates, asymmetries = np.transpose([spectrum(process, m, options.points) for m in masses])
        peak = spectrum(process, mz, options.points)
        print(f"{label}: at mz, {peak[0]:.4g} pb/GeV and an asymmetry of {peak[1]:.3f}")
        left.semilogy(masses, rates, label=label)
        right.plot(masses, asymmetries)
    for axes, label in ((left, "cross section in pb/GeV"), (right, "forward-backward asymmetry")):
        axes.set(xlabel="mass of the pair in GeV", ylabel=label)
        axes.grid(alpha=0.3)
    left.legend()
    figure.suptitle(f"u u~ > e+ e- g at {ENERGY:g} GeV, with the gluon's pT above {LEAST_PT:g} GeV")
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
