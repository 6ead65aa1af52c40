"""Count the basis vectors and the allowed entries of the radiation matrices."""

import argparse
import math


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--n", type=int, required=True, help="gluons")
    parser.add_argument("--nc", type=int, help="colours (default: both 3 and large Nc)")


def run(options: argparse.Namespace) -> None:
    from ..colour.counting import allowed_per_column, basis_size
    from ..colour.partons import Partons
    from ..symbolic import limits

    n, nc = limits.checked(options.n, options.nc)
    groups = [3, None] if nc is None else [nc]
    allowed = [allowed_per_column(Partons(n), group) for group in groups]
    rows: dict[str, list[object]] = {
        f"{n} gluons": [f"Nc = {group}" if group else f"Nc >= {n}" for group in groups],
        "basis vectors": [basis_size(Partons(n), group, even=False) for group in groups],
        "conjugation-even vectors": [basis_size(Partons(n), group, even=True) for group in groups],
        "allowed entries per column, average": [f"{float(each.average):.1f}" for each in allowed],
        "allowed entries per column, most": [each.largest for each in allowed],
        "trace basis, (n-1)!": [math.factorial(n - 1)] * len(groups),
        "DDM basis, (n-2)!": [math.factorial(n - 2)] * len(groups),
    }
    for title, values in rows.items():
        print(f"{title:<36}" + "".join(f"{value:>12}" for value in values))
