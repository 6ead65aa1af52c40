"""The digits that gluonplet keeps, beside those that rounding the momenta to double leaves."""

import argparse
import math
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import extended
import numpy as np
from matplotlib.figure import Figure
from measuring import print_table

from gluonplet.generator import generate
from gluonplet.runtime import load

CHUNK = 50
MOST_DIGITS = 17
STRENGTHS = 10.0 ** -np.arange(1, 9)
POINTS_PER_STRENGTH = 40
# Each with the share of the points that it gets. In the limits, leg 3 turns soft, or collinear to a
# beam or to leg 4, so a pair of leptons or tops stands last.
PROCESSES = {
    "g g > g g g g": 1,
    "g g > g g g g g": 0.25,
    "g g > g g g g g g": 0.01,
    "u g > u g g g": 1,
    "g g > u u~ g g": 1,
    "u u > u u g g": 1,
    "u d > s s~ u d": 1,
    "u g > g u g g g": 0.25,
    "u g > d d~ u g g": 0.25,
    "u u~ > u u~ d d~ g g": 0.02,
    "u u~ > g g e+ e-": 1,
    "u d > d d e+ ve": 1,
    "u u > u u e+ e-": 1,
    "g g > g g t t~": 1,
    "u u~ > g g t t~": 1,
}

Random = np.random.Generator


def kind_of_folder(name: str) -> str:
    """The keyword of `generate`."""
    words = set(name.split())
    return "top" if "t" in words else "leptons" if words & {"e+", "e-"} else "quarks"


def completed(k: np.ndarray, masses: np.ndarray) -> np.ndarray:
    """An exact event in long double from outgoing three-momenta; the last takes the recoil."""
    k = k.astype(np.longdouble)
    k[:, -1, :2] -= k[:, :, :2].sum(axis=1)
    k *= np.longdouble(1) / 3  # so that rounding to double changes every number
    energies = np.sqrt((k**2).sum(axis=-1) + masses**2)
    outgoing = np.concatenate([energies[..., None], k], axis=-1)
    energy, _, _, z = outgoing.sum(axis=1).T
    beams = [np.outer(energy + sign * z, [0.5, 0, 0, sign / 2]) for sign in (1, -1)]
    return np.concatenate([np.stack(beams, axis=1), outgoing], axis=1)


def flat(process: Any, count: int, random: Random) -> np.ndarray:
    return process.random_points(count, seed=random)[:, 2:, 1:]


def collider_like(process: Any, count: int, random: Random) -> np.ndarray:
    """A falling spectrum in pT, and rapidities up to 4."""
    shape = count, process.n - 2
    pt, phi = 20 / random.random(shape) ** 0.4, random.uniform(0, 2 * np.pi, shape)
    return pt[..., None] * np.stack(
        [np.cos(phi), np.sin(phi), np.sinh(random.uniform(-4, 4, shape))], -1
    )


def soft(k: np.ndarray, strength: float) -> None:
    k[:, 0] *= strength


def collinear(k: np.ndarray, strength: float) -> None:
    k[:, 0] = 0.6 * k[:, 1] + strength * k[:, 0]


def along_beam(sign: int) -> Callable[[np.ndarray, float], None]:
    def squeeze(k: np.ndarray, strength: float) -> None:
        k[:, 0, 2] = sign * np.linalg.norm(k[:, 0], axis=-1)
        k[:, 0, :2] *= strength

    return squeeze


LIMITS = {
    "soft: energy fraction": soft,
    "collinear pair: angle": collinear,
    "along beam 1: angle": along_beam(1),
    "along beam 2: angle": along_beam(-1),
}


def digits(found: np.ndarray, exact: np.ndarray) -> np.ndarray:
    return -np.log10(np.maximum(np.abs(found / exact - 1), 10.0**-MOST_DIGITS)).astype(float)


def compare(process: Any, k: np.ndarray) -> dict[str, np.ndarray]:
    pdg, parameters, h = process.pdg, getattr(process, "parameters", {}), process.helicities
    masses = extended.masses(pdg, parameters)
    # Without leptons, parity gives the other half of the helicities.
    images = 1 if any(map(extended.is_lepton, pdg)) else 2
    p, h = completed(k, masses[2:]), h[: len(h) // images]
    rounded = p.astype(float)
    exact, from_rounded = (
        np.concatenate(
            [
                extended.squares(q[i : i + CHUNK], pdg, h, parameters)
                for i in range(0, len(q), CHUNK)
            ]
        )
        for q in (p, rounded)
    )
    ours = process.m2_by_helicity(rounded)[:, : len(h)]
    # MHV squares are products, exact to rounding; the reference gets them by cancellation.
    beyond_mhv = np.abs(h[:, 2:].sum(axis=1) - h[:, :2].sum(axis=1)) < process.n - 4
    beyond_mhv |= masses.any()
    return {
        "sum": digits(process.m2(rounded) / images, exact.sum(axis=1)),
        "sum, input": digits(from_rounded.sum(axis=1), exact.sum(axis=1)),
        "helicity": digits(ours, exact)[:, beyond_mhv],
        "helicity, input": digits(from_rounded, exact)[:, beyond_mhv],
    }


def random_points_table(processes: dict[str, Any], points: int, random: Random) -> None:
    rows = {}
    for name, process in processes.items():
        for kind, make, share in (("flat", flat, 1), ("collider-like", collider_like, 0.5)):
            count = math.ceil(points * share * PROCESSES[name])
            found = compare(process, make(process, count, random))
            rows[f"`{name}`, {kind}"] = [f"{count:,}"] + [
                " / ".join(f"{value:.1f}" for value in np.quantile(kept, [0.5, 0.001, 0]))
                for kept in found.values()
            ]
    print_table(["Process", "Points", "`m2`", "input allows", "One helicity", "input allows"], rows)


def limits_plot(processes: dict[str, Any], random: Random, path: Path) -> None:
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    rows: dict[str, list[str]] = {f"`{name}`": [] for name in processes}
    for axes, (title, approach) in zip(
        figure.subplots(1, 4, sharey=True), LIMITS.items(), strict=True
    ):
        for number, (name, process) in enumerate(processes.items()):
            start = flat(process, math.ceil(POINTS_PER_STRENGTH * PROCESSES[name]), random)
            k = np.array([start] * len(STRENGTHS))
            for points, strength in zip(k, STRENGTHS, strict=True):
                approach(points, strength)
            found = compare(process, np.concatenate(k))
            ours, allowed = (
                np.median(found[key].reshape(k.shape[:2]), axis=1) for key in ("sum", "sum, input")
            )
            marker = "os"[number // 10 % 2]  # the colours repeat after ten
            axes.semilogx(STRENGTHS, ours, marker=marker, ms=3, color=f"C{number}", label=name)
            axes.semilogx(STRENGTHS, allowed, "--", lw=0.6, color=f"C{number}")
            rows[f"`{name}`"].append(f"{ours[-1]:.1f} ({allowed[-1]:.1f})")
        axes.set(xlabel=title, ylim=(6, MOST_DIGITS))
        axes.invert_xaxis()
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("digits of m2; dashed: input allows")
    figure.axes[0].legend(fontsize=7)
    figure.savefig(path, dpi=100)
    print_table([f"At {STRENGTHS[-1]:g} (input allows)", *LIMITS], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=2000)
    parser.add_argument("--plot", type=Path, default=Path("build/accuracy.png"))
    parser.add_argument("--only", default="", metavar="TEXT", help="processes that contain this")
    options = parser.parse_args()
    if not (names := [name for name in PROCESSES if options.only in name]):
        parser.error(f"no process contains {options.only!r}: they are {', '.join(PROCESSES)}")
    with tempfile.TemporaryDirectory() as work:
        module = cache(lambda n, kind: load(generate(n, out=work, **{kind: True})))
        processes = {
            name: module(len(name.split()) - 1, kind_of_folder(name)).process(name)
            for name in names
        }
        random_points_table(processes, options.points, np.random.default_rng(1))
        limits_plot(processes, np.random.default_rng(2), options.plot)


if __name__ == "__main__":
    main()
