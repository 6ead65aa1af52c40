"""Derive the radiation matrices and kinematic factors exactly, and print or export them."""

import argparse
import math
import os
from importlib.util import find_spec
from pathlib import Path

from ..errors import BuildError, UsageError

_EXPORTS = {
    "json": "versioned JSON",
    "latex": "a LaTeX document",
    "mathematica": "Mathematica input",
    "plot": "a picture of the sparsity pattern (needs matplotlib)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    partons = parser.add_mutually_exclusive_group(required=True)
    partons.add_argument("--n", type=int, help="gluons, after the radiation")
    partons.add_argument("--process", help='any channel, such as "u u~ > g g"')
    parser.add_argument("--nc", type=int, help="colours (default: the symbol Nc)")
    parser.add_argument("--full", action="store_true", help="the basis without charge conjugation")
    parser.add_argument(
        "--mhv", action="store_true", help="print the MHV amplitudes in brackets too"
    )
    parser.add_argument("--operators", action="store_true", help="derive each T_i.T_j too")
    for name, what in _EXPORTS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="FILE", help=f"write {what}")
    parser.add_argument(
        "--npz", type=Path, metavar="FOLDER", help="write scipy sparse matrices (needs --nc)"
    )
    parser.add_argument("--tr", type=float, default=1.0, help="TR in --npz (default: 1)")


def run(options: argparse.Namespace) -> None:
    from ..symbolic import export, limits, mhv, report
    from ..symbolic.derivation import derive
    from ..symbolic.problem import Problem

    partons = options.n if options.process is None else options.process
    problem = Problem.checked(partons, options.nc, options.full)
    if options.mhv:
        mhv.negative_legs(problem)
        limits.for_kinematic_factors(problem)
    if options.plot and not problem.partons.gluons:
        raise UsageError(f"--plot draws radiation matrices, and {problem.name} has no gluon")
    destinations = [path for name in (*_EXPORTS, "npz") if (path := getattr(options, name))]
    _check_exports(options, destinations)
    result = derive(problem, progress=True, with_operators=options.operators)

    print(*report.summary(result), sep="\n")
    if not destinations:
        print(*report.as_text(result), sep="\n")
    if options.mhv:
        print(*report.as_mhv_text(result), sep="\n")
    for path, lines in (
        (options.json, export.as_json),
        (options.latex, export.as_latex),
        (options.mathematica, export.as_mathematica),
    ):
        if path:
            export.write_text(lines(result), path)
    if options.npz:
        export.write_npz(result, options.npz, options.tr)
    if options.plot:
        from ..symbolic.plot import draw_sparsity

        draw_sparsity(result, options.plot)
    for path in destinations:
        print(f"wrote {path}")


def _check_exports(options: argparse.Namespace, destinations: list[Path]) -> None:
    """Before the work, which can take minutes."""
    if options.npz and options.nc is None:
        raise UsageError("--npz writes numbers, so it needs --nc")
    if not (math.isfinite(options.tr) and options.tr > 0):
        raise UsageError(f"--tr must be positive, not {options.tr}")
    if len({path.resolve() for path in destinations}) < len(destinations):
        raise UsageError("each export needs a path of its own")
    for path in destinations:
        if not path.parent.is_dir():
            raise UsageError(f"cannot write {path}: there is no folder {path.parent}")
        if path.exists() and path.is_dir() != (path is options.npz):
            raise UsageError(
                f"cannot write {path}: it is a {'folder' if path.is_dir() else 'file'}"
            )
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise BuildError(f"cannot write {path}: permission denied")
    if options.plot:
        if not find_spec("matplotlib"):
            raise BuildError("--plot needs matplotlib: pip install matplotlib")
        from ..symbolic.plot import FORMATS

        if options.plot.suffix[1:].lower() not in FORMATS:
            raise UsageError(f"--plot needs a file ending in one of: {', '.join(FORMATS)}")
