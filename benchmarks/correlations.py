"""`spin_correlated` beside `colour_correlated`, and `evolve` beside scipy, for Nc = 3."""

import argparse
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measuring import GLUONPLET, best_of, duration, one_core, print_table, run_measured, timer
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from gluonplet.generator import generate
from gluonplet.runtime import load
from gluonplet.runtime.shipped.pieces import LANES

CHANNELS = ("g g > g g", "u g > u g", "u d > u d", "u u > u u")
BATCH = {4: 2048, 5: 2048, 6: 256, 7: 32}  # else 8
LARGEST_WITH_SPINS = LARGEST_WITH_SCIPY = 8


def spin_cost(process: Any) -> str:
    p = process.random_points(BATCH.get(process.n, 8), seed=1)
    vectors = np.insert(np.cross(p[..., 1:], [1, 2, 3]), 0, 0, axis=-1)
    timers = {
        "colour": timer(partial(process.colour_correlated, p), len(p)),
        "spin": timer(partial(process.spin_correlated, p, vectors), len(p)),
    }
    with one_core():
        best = best_of(timers, 1)
    return f"{duration(best['spin'])}, {best['spin'] / best['colour']:.2f}"


def operators(n: int, work: Path) -> dict[tuple[int, int], Any]:
    """From the radiation of one more gluon, which is quicker than their exact entries."""
    folder = work / f"radiation{n}"
    run_measured(GLUONPLET, "derive", "--n", n + 1, "--nc", 3, "--npz", folder, "--tr", 0.5)
    radiation = [sparse.load_npz(folder / f"T{i + 1}.npz") for i in range(n)]
    found = {(i, j): (radiation[i].T @ radiation[j]).tocsr() for j in range(n) for i in range(j)}
    for matrix in found.values():
        matrix.data[np.abs(matrix.data) < 1e-13] = 0
        matrix.eliminate_zeros()
    return found


def evolution_cost(module: Any, work: Path) -> list[str]:
    """Each point has its own soft anomalous dimension, at the scale of the beams."""
    n = module.n
    p = module.random_points(LANES, seed=1)
    s, incoming = 2 * (p * [1, -1, -1, -1]) @ p.transpose(0, 2, 1), np.arange(n) < 2
    w = np.log(1e6 / (np.abs(s) + np.eye(n))) + 1j * np.pi * np.equal.outer(incoming, incoming)
    w, amplitudes = -w, module.amplitudes(p, module.helicities[0])
    ours = timer(partial(module.evolve, amplitudes, w), len(p))
    if n > LARGEST_WITH_SCIPY:
        return [duration(ours()), "", ""]
    matrices = operators(n, work)

    def add_up() -> list[Any]:
        return [sum(own[pair] * matrix for pair, matrix in matrices.items()) for own in w]

    def by_scipy(sums: list[Any]) -> np.ndarray:
        return np.array(list(map(expm_multiply, sums, amplitudes)))

    expected = by_scipy(add_up())
    errors = np.linalg.norm(module.evolve(amplitudes, w) - expected, axis=1)
    np.testing.assert_array_less(errors, 1e-11 * np.linalg.norm(expected, axis=1))
    timers = {"sum": timer(add_up, len(p)), "scipy": timer(partial(by_scipy, add_up()), len(p))}
    with one_core():
        best = best_of(timers | {"ours": ours}, 1)
    theirs = best["scipy"], best["scipy"] + best["sum"]
    return [duration(best["ours"]), *(f"{seconds / best['ours']:.1f}" for seconds in theirs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=10, choices=range(6, 11), help="partons")
    largest = parser.parse_args().largest
    with tempfile.TemporaryDirectory() as work:
        sizes = range(4, min(largest, LARGEST_WITH_SPINS) + 1)
        modules = [load(generate(n, out=work, quarks=True)) for n in sizes]
        rows = {
            f"`{start}`": [
                spin_cost(process) if 21 in process.pdg else ""
                for process in (each.process(start + " g" * (each.n - 4)) for each in modules)
            ]
            for start in CHANNELS
        }
        print_table(["`spin_correlated`, and that over `colour_correlated`", *sizes], rows)
        gluons = [each.process([21] * each.n) for each in modules[2:]]
        gluons += [load(generate(n, out=work, mhv=True)) for n in range(sizes.stop, largest + 1)]
        columns = [evolution_cost(module, Path(work)) for module in gluons]
        names = "`evolve`, a point", "`expm_multiply` over that", "With adding up the operators"
        print_table(
            ["Gluons", *range(6, largest + 1)],
            dict(zip(names, zip(*columns, strict=True), strict=True)),
        )


if __name__ == "__main__":
    main()
