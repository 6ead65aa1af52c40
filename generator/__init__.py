"""The generator: compiled modules, and the exact colour algebra behind them."""

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import BuildError, UsageError
from .pipeline import make_module
from .request import Request

if TYPE_CHECKING:
    from .events import evaluate
    from .symbolic import (
        TR,
        Nc,
        angle,
        basis,
        basis_paths,
        colour_operators,
        kinematic_factors,
        mhv_kinematic_factors,
        radiation_matrices,
        six_j,
    )

__all__ = [
    "TR",
    "BuildError",
    "Nc",
    "UsageError",
    "angle",
    "basis",
    "basis_paths",
    "colour_operators",
    "evaluate",
    "generate",
    "kinematic_factors",
    "mhv_kinematic_factors",
    "radiation_matrices",
    "six_j",
]


def generate(
    n: int | None = None,
    nc: int = 3,
    out: str | os.PathLike[str] = "build",
    *,
    quarks: bool = False,
    leptons: bool = False,
    top: bool = False,
    process: str | Sequence[int] | None = None,
    lines: int | None = None,
    mhv: bool = False,
    arch: str = "native",
    force: bool = False,
    progress: bool = False,
) -> Path:
    """Build the module for `n` gluons in SU(`nc`) under `out`, and return its folder.

    With `quarks` it has every channel of `n` partons, or those with at most `lines` quark lines.
    With `leptons` or `top`, two of the `n` legs are that pair. In place of all these, `process`
    asks for the folder that holds one such as "p p > e+ e- j j".

    An up-to-date folder is reused unless `force` is set. `mhv` builds the MHV helicities only.
    `arch` is "native", "baseline", or a name that the compiler's -march takes.

    Raises `UsageError` (a `ValueError`) for a bad request, and `BuildError` if the build fails.
    """
    request = Request.checked(
        n, nc, mhv, arch, quarks, lines, leptons=leptons, top=top, process=process
    )
    return make_module(request, out, force, progress)[0]


def __getattr__(name: str) -> Any:
    """Import sympy, and the readers of event files, only for those who use them."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".events" if name == "evaluate" else ".symbolic", __name__), name)
