"""How long exact derivations take, each in a new process."""

import sys

from measuring import duration, print_table, run_measured

CASES = {
    "`radiation_matrices(n)`": ("radiation_matrices", None, range(5, 9)),
    "`radiation_matrices(n, 3)`": ("radiation_matrices", 3, range(5, 10)),
    "`kinematic_factors(n)`": ("kinematic_factors", None, range(5, 8)),
    "`kinematic_factors(n, 3)`": ("kinematic_factors", 3, range(5, 9)),
}
GLUONS = range(5, 10)


def seconds(function: str, n: int, nc: int | None) -> str:
    script = f"from gluonplet.generator import {function}; {function}({n}, {nc})"
    return duration(run_measured(sys.executable, "-c", script)[0])


if __name__ == "__main__":
    rows = {
        title: [seconds(function, n, nc) if n in sizes else "" for n in GLUONS]
        for title, (function, nc, sizes) in CASES.items()
    }
    print_table(["n", *GLUONS], rows)
