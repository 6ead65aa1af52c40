"""`evolve` for gluons beside scipy's sparse matrices, for Nc = 3."""

import argparse
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measuring import GLUONPLET, duration, one_core, print_table, run_measured, take_turns, timer
from scipy import sparse
from scipy.sparse.linalg import expm_multiply
from timers import soft_evolution

from gluonplet.generator import generate
from gluonplet.runtime import load

LARGEST_WITH_SCIPY = 8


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
    """scipy is timed without and with adding up the operators for each point."""
    n = module.n
    amplitudes, w = soft_evolution(module)
    ours = timer(partial(module.evolve, amplitudes, w), len(w))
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
    timers = {"sum": timer(add_up, len(w)), "scipy": timer(partial(by_scipy, add_up()), len(w))}
    with one_core():
        best = take_turns(timers | {"ours": ours}, 1)
    theirs = best["scipy"], best["scipy"] + best["sum"]
    return [duration(best["ours"]), *(f"{seconds / best['ours']:.1f}" for seconds in theirs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=10, choices=range(6, 11), help="gluons")
    sizes = range(6, parser.parse_args().largest + 1)
    with tempfile.TemporaryDirectory() as work:
        modules = [load(generate(n, out=work, mhv=True)) for n in sizes]
        columns = [evolution_cost(module, Path(work)) for module in modules]
    names = "`evolve`, a point", "`expm_multiply` over that", "With adding up the operators"
    print_table(["Gluons", *sizes], dict(zip(names, zip(*columns, strict=True), strict=True)))


if __name__ == "__main__":
    main()
