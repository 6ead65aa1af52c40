"""Wigner 6j coefficients, as the blocks that swap two gluons."""

import sympy

from ..colour import labels, paths, wigner
from ..colour.irreps import Irrep
from ..colour.partons import Kind
from ..colour.roots import field
from ..errors import UsageError
from ..request import colours
from .matrices import Matrix

_MOST_BOXES = 6  # the largest irreps of twelve gluons


def six_j(
    start: str, end: str, nc: int | None = None
) -> tuple[tuple[tuple[int, str, int], ...], sympy.SparseMatrix]:
    """The orthogonal block that swaps two neighbouring gluons between the irreps `start` and `end`.

    Returns its states (first vertex, irrep between the gluons, second vertex), named as in
    `basis_paths`, and the matrix: Wigner 6j coefficients with normalised vertices.
    """
    nc = None if nc is None else colours(nc)
    over = field(nc)
    pairs = paths.paths_between(_irrep(start, nc), _irrep(end, nc), (Kind.GLUON,) * 2, nc)
    columns = [
        {pairs.index(image): value for image, value in wigner.swap(over, *pair).items()}
        for pair in pairs
    ]
    states = tuple((one.degree, labels.irrep_name(one.end), two.degree) for one, two in pairs)
    return states, Matrix(over, len(pairs), columns).as_sympy()


def _irrep(name: str, nc: int | None) -> Irrep:
    irrep = labels.named_irrep(str(name))
    if irrep is None:
        raise UsageError(f"{name!r} is no irrep of gluons: try 1, 8, 27, 10, 10bar, 0 or [3|21]")
    if not irrep.exists(nc):
        raise UsageError(f"the irrep {name} does not exist for Nc = {nc}")
    if sum(irrep.quarks) > _MOST_BOXES:
        raise UsageError(
            f"the irrep {name} is too large: the limit is {_MOST_BOXES} boxes a diagram"
        )
    return irrep
