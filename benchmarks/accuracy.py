"""The digits that gluonplet keeps, beside those that rounding the momenta to double leaves."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import extended
import numpy as np
from matplotlib.figure import Figure
from measuring import print_table

from gluonplet.generator import generate
from gluonplet.runtime import load

CHUNK = 50
MOST_DIGITS = 17
STRENGTHS = 10.0 ** -np.arange(1, 9)
POINTS_PER_STRENGTH = 50

Random = np.random.Generator


def completed(k: np.ndarray) -> np.ndarray:
    """An exact event in long double from outgoing three-momenta; the last takes the recoil."""
    k = k.astype(np.longdouble)
    k[:, -1, :2] -= k[:, :, :2].sum(axis=1)
    k *= np.longdouble(1) / 3  # so that rounding to double changes every number
    outgoing = np.concatenate([np.sqrt((k**2).sum(axis=-1, keepdims=True)), k], axis=-1)
    energy, _, _, z = outgoing.sum(axis=1).T
    beams = [np.outer(energy + sign * z, [0.5, 0, 0, sign / 2]) for sign in (1, -1)]
    return np.concatenate([np.stack(beams, axis=1), outgoing], axis=1)


def flat(module: ModuleType, count: int, random: Random) -> np.ndarray:
    return module.random_points(count, seed=random)[:, 2:, 1:]


def collider_like(module: ModuleType, count: int, random: Random) -> np.ndarray:
    """A falling spectrum in pT, and rapidities up to 4."""
    shape = count, module.n - 2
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


def compare(module: ModuleType, k: np.ndarray) -> dict[str, np.ndarray]:
    p, h = completed(k), module.helicities
    rounded = p.astype(float)
    exact, from_rounded = (
        np.concatenate([extended.squares(q[i : i + CHUNK], h) for i in range(0, len(q), CHUNK)])
        for q in (p, rounded)
    )
    ours = module.m2_by_helicity(rounded)
    # MHV squares are products, exact to rounding; the reference gets them by cancellation.
    beyond_mhv = np.abs(h[:, 2:].sum(axis=1) - h[:, :2].sum(axis=1)) < module.n - 4
    return {
        "sum": digits(module.m2(rounded), exact.sum(axis=1)),
        "sum, input": digits(from_rounded.sum(axis=1), exact.sum(axis=1)),
        "helicity": digits(ours, exact)[:, beyond_mhv],
        "helicity, input": digits(from_rounded, exact)[:, beyond_mhv],
    }


def random_points_table(modules: dict[int, ModuleType], points: int, random: Random) -> None:
    rows = {}
    for n, module in modules.items():
        for kind, make, share in (("flat", flat, 1), ("collider-like", collider_like, 5)):
            count = max(1, points // share // (100 if n == 8 else 1))
            found = compare(module, make(module, count, random))
            rows[f"{n}, {kind}"] = [f"{count:,}"] + [
                " / ".join(f"{value:.1f}" for value in np.quantile(kept, [0.5, 0.001, 0]))
                for kept in found.values()
            ]
    print_table(["Gluons", "Points", "`m2`", "input allows", "One helicity", "input allows"], rows)


def limits_plot(modules: dict[int, ModuleType], random: Random, path: Path) -> None:
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    rows = {}
    for axes, (title, approach) in zip(
        figure.subplots(1, 4, sharey=True), LIMITS.items(), strict=True
    ):
        for (n, module), colour in zip(
            modules.items(), ("#1f4e79", "#c55a11", "#548235"), strict=True
        ):
            start = flat(module, POINTS_PER_STRENGTH // (16 if n == 8 else 1), random)
            k = np.array([start] * len(STRENGTHS))
            for points, strength in zip(k, STRENGTHS, strict=True):
                approach(points, strength)
            found = compare(module, np.concatenate(k))
            ours, allowed = (
                np.median(found[key].reshape(k.shape[:2]), axis=1) for key in ("sum", "sum, input")
            )
            axes.semilogx(STRENGTHS, ours, "-o", ms=3, color=colour, label=f"n = {n}")
            axes.semilogx(STRENGTHS, allowed, "--", color=colour, label="input allows")
            rows.setdefault(title, []).append(f"{ours[-1]:.1f} ({allowed[-1]:.1f})")
        axes.set(xlabel=title, ylim=(6, MOST_DIGITS))
        axes.invert_xaxis()
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("digits of m2, median")
    figure.axes[0].legend(fontsize=8)
    figure.savefig(path, dpi=100)
    print_table([f"At {STRENGTHS[-1]:g} (input allows)", *(f"n = {n}" for n in modules)], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=10_000)
    parser.add_argument("--plot", type=Path, default=Path("build/accuracy.png"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        modules = {n: load(generate(n, out=work)) for n in (6, 7, 8)}
        random_points_table(modules, options.points, np.random.default_rng(1))
        limits_plot(modules, np.random.default_rng(2), options.plot)


if __name__ == "__main__":
    main()
