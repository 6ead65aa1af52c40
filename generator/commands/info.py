"""Count the basis vectors and the allowed entries of the radiation matrices."""

import argparse
import math


def add_arguments(parser: argparse.ArgumentParser) -> None:
    partons = parser.add_mutually_exclusive_group(required=True)
    partons.add_argument("--n", type=int, help="gluons")
    partons.add_argument("--process", help='any channel, such as "u u~ > g g"')
    parser.add_argument("--nc", type=int, help="colours (default: both 3 and large Nc)")


def run(options: argparse.Namespace) -> None:
    from ..colour.counting import allowed_per_column, basis_size
    from ..symbolic.problem import Problem

    problem = Problem.checked(options.n if options.process is None else options.process, options.nc)
    partons = problem.partons
    n, k = partons
    groups = [3, None] if problem.nc is None else [problem.nc]
    rows: dict[str, list[object]] = {
        problem.name: [f"Nc = {group}" if group else f"Nc >= {n - k}" for group in groups],
        "basis vectors": [basis_size(partons, group, even=False) for group in groups],
    }
    if not k:
        rows["conjugation-even vectors"] = [basis_size(partons, nc, even=True) for nc in groups]
    if partons.gluons:
        allowed = [allowed_per_column(partons, group) for group in groups]
        rows["allowed entries per column, average"] = [f"{float(a.average):.1f}" for a in allowed]
        rows["allowed entries per column, most"] = [each.largest for each in allowed]
    if k:
        for_any_nc = {
            "colour flows, k (n-k-1)!": k * math.factorial(n - k - 1),
            "primitive amplitudes, (n-2)!/k!": problem.primitives,
            "pairings of equal flavours": problem.pairings,
        }
    else:
        for_any_nc = {
            "trace basis, (n-1)!": math.factorial(n - 1),
            "DDM basis, (n-2)!": problem.primitives,
        }
    rows |= {title: [count] * len(groups) for title, count in for_any_nc.items()}
    width = max(36, len(problem.name))
    for title, values in rows.items():
        print(f"{title:<{width}}" + "".join(f"{value:>12}" for value in values))
