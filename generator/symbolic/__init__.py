"""The colour algebra as sympy objects. `nc=None` keeps the positive symbol `Nc`."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, permutations

import sympy

from ..colour import labels, paths, wigner
from ..colour.counting import basis_size
from ..colour.irreps import Irrep
from ..colour.ladders import ladder_matrix
from ..colour.partons import Kind, Partons
from ..colour.primitives import public_orders
from ..colour.radiation import Column, radiation_matrix
from ..colour.roots import TR, Field, Nc, field, to_sympy
from ..errors import UsageError
from ..progress import Progress
from ..request import colours, whole_number
from . import limits

__all__ = [
    "TR",
    "Nc",
    "angle",
    "basis",
    "basis_paths",
    "kinematic_factors",
    "mhv_kinematic_factors",
    "radiation_matrices",
    "six_j",
]

angle = sympy.Function("angle")
"""The spinor bracket <ij>. Results hold it with i < j only."""

_MOST_BOXES = 6  # the largest irreps of twelve gluons


def basis(n: int, nc: int | None = None, *, full: bool = False) -> tuple[str, ...]:
    """The labels of the conjugation-even multiplet basis of `n` gluons, or of the `full` one."""
    n, nc = limits.checked(n, nc)
    limits.for_labels(n, nc, even=not full)
    return tuple(labels.basis_labels(Partons(n), nc, even=not full))


def basis_paths(n: int, nc: int | None = None) -> tuple[tuple[tuple[str, int], ...], ...]:
    """The full basis as paths: for each gluon of the chain, the irrep after it and its vertex.

    The vertex is 0 between different irreps, else 1 for the f-type, 2 for the d-type, and so on.
    """
    n, nc = limits.checked(n, nc)
    limits.for_labels(n, nc, even=False)
    step = cache(lambda vertex: (labels.irrep_name(vertex.end), vertex.degree))
    return tuple(tuple(map(step, path)) for path in paths.basis_paths(Partons(n), nc, False))


def radiation_matrices(
    n: int, nc: int | None = None, *, full: bool = False, progress: bool = False
) -> dict[int, sympy.SparseMatrix]:
    """T_i for each emitter i = 1..n-1: rows as `basis(n)`, columns as the basis of n-1 gluons."""
    n, nc = limits.checked(n, nc)
    limits.for_radiation(n, nc)
    over, even = field(nc), not full
    matrices = {}
    with Progress(f"radiation matrices for {n} gluons", progress) as shown:
        for emitter in range(1, n):
            shown.stage(f"T{emitter}", total=2 * basis_size(Partons(n - 1), nc, even))
            columns = radiation_matrix(over, Partons(n), emitter, even, shown.advance)
            matrices[emitter] = _matrix(
                over, basis_size(Partons(n), nc, even), columns, shown, sympy.sqrt(TR)
            )
    return matrices


def kinematic_factors(
    n: int, nc: int | None = None, *, full: bool = False, progress: bool = False
) -> sympy.SparseMatrix:
    """Rows as `basis(n)`; a column for each A(1, sigma, n), sigma in lexicographic order."""
    n, nc = limits.checked(n, nc)
    limits.for_kinematic_factors(n, nc)
    with Progress(f"kinematic factors for {n} gluons", progress) as shown:
        shown.stage("orders", total=2 * math.factorial(n - 2))
        columns = ladder_matrix(
            field(nc), Partons(n), public_orders(Partons(n), ()), not full, shown.advance
        )
        return _matrix(field(nc), basis_size(Partons(n), nc, not full), columns, shown)


def mhv_kinematic_factors(
    n: int, nc: int | None = None, *, negative: Sequence[int] | None = None, full: bool = False
) -> sympy.Matrix:
    """The MHV amplitude in each vector of `basis`, as a column of expressions in `angle`.

    `negative` is the two gluons of negative helicity, all outgoing: by default 1 and n.
    """
    n, nc = limits.checked(n, nc)
    pair = {whole_number("a negative gluon", gluon, 1, n) for gluon in negative or (1, n)}
    if len(pair) != 2:
        raise UsageError(f"negative must be two different gluons, not {negative}")
    return with_parke_taylor(kinematic_factors(n, nc, full=full), n, *sorted(pair))


def with_parke_taylor(factors: sympy.SparseMatrix, n: int, a: int, b: int) -> sympy.Matrix:
    ordered = [
        1 / sympy.Mul(*(_bracket(i, j) for i, j in pairwise((1, *sigma, n, 1))))
        for sigma in permutations(range(2, n))
    ]
    rows: list[list[sympy.Expr]] = [[] for _ in range(factors.rows)]
    for (row, column), factor in factors.todok().items():
        rows[row].append(factor * ordered[column])
    return sympy.Matrix([sympy.I * angle(a, b) ** 4 * sympy.Add(*terms) for terms in rows])


def _bracket(i: int, j: int) -> sympy.Expr:
    return angle(i, j) if i < j else -angle(j, i)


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
    return states, _matrix(over, len(pairs), columns, Progress("", shown=False))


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


def _matrix(
    over: Field, rows: int, columns: list[Column], progress: Progress, factor: sympy.Expr = 1
) -> sympy.SparseMatrix:
    expression = cache(lambda value: factor * to_sympy(over, value))
    entries = {}
    for column, values in enumerate(columns):
        entries.update({(row, column): expression(value) for row, value in values.items()})
        progress.advance()
    return sympy.SparseMatrix(rows, len(columns), entries)
