"""The one-loop soft anomalous dimension evolves one event, in full colour and at a large Nc.

python examples/soft_evolution.py build/gluons_n8_nc3 build/gluons_n8_nc100 build/evolution.png
"""

import argparse
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from gluonplet.runtime import load


def anomalous_dimension(p: np.ndarray) -> np.ndarray:
    """Its w_ij: ln(mu^2/|s_ij|), plus i pi if both are incoming or both outgoing.

    Another mu would change all amplitudes by one factor. This one is the softest pair's.
    """
    s = 2 * np.abs((p * [1, -1, -1, -1]) @ p.T)
    np.fill_diagonal(s, s.max())
    incoming = np.arange(len(p)) < 2
    return np.log(s.min() / s) + 1j * np.pi * np.equal.outer(incoming, incoming)


def survival(module: Any, p: np.ndarray, gamma: np.ndarray, times: np.ndarray) -> np.ndarray:
    """|exp(-t Gamma / Nc) M|^2 / |M|^2 for each t, with the event's likeliest helicity."""
    helicity = module.helicities[np.argmax(module.m2_by_helicity(p))]
    weights = -times[:, None, None] / module.nc * gamma
    return module.m2_evolved(p, weights, helicity) / module.m2(p, helicity)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("few_colours", "many_colours", "plot"):
        parser.add_argument(name)
    options = parser.parse_args()
    few, many = load(options.few_colours), load(options.many_colours)
    p, times = few.random_points(1, seed=2)[0], np.linspace(0, 1, 24)
    gamma = anomalous_dimension(p)
    curves = {
        f"Nc = {few.nc}": survival(few, p, gamma, times),
        f"Nc = {few.nc}, without the phases": survival(few, p, gamma.real, times),
        f"Nc = {many.nc}": survival(many, p, gamma, times),
    }
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    for label, values in curves.items():
        print(f"{label}: {values[-1]:.4e}")
        left.semilogy(times, values, label=label)
        right.plot(times, values / curves[f"Nc = {many.nc}"])
    for axes, label in ((left, "evolved square / square"), (right, f"ratio to Nc = {many.nc}")):
        axes.set(xlabel="t, for weights -t w / Nc", ylabel=label)
        axes.grid(alpha=0.3)
    left.legend()
    figure.suptitle(f"One event of g g > {few.n - 2} gluons")
    figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
