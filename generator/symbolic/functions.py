"""The public functions. In each, `n` is a number of gluons or a process.

A process is a text such as "u u~ > g g", or PDG codes. Its legs count from 1.
"""

from collections.abc import Sequence
from functools import cache

import sympy

from ..colour import labels, paths
from ..progress import Progress
from . import limits, matrices, mhv
from .problem import Problem, Process


def basis(n: Process, nc: int | None = None, *, full: bool = False) -> tuple[str, ...]:
    """The labels of the multiplet basis of `n` gluons, or of a process such as "u u~ > g g".

    Gluons alone get the conjugation-even basis, unless `full`. Quarks have only the full one.
    """
    problem = Problem.checked(n, nc, full)
    limits.for_labels(problem)
    return tuple(labels.basis_labels(problem.partons, problem.nc, problem.even))


def basis_paths(n: Process, nc: int | None = None) -> tuple[tuple[tuple[str, int], ...], ...]:
    """The full basis as paths: for each parton of the chain, the irrep after it and its vertex.

    The vertex is 0 between different irreps, else 1 for the f-type, 2 for the d-type, and so on.
    """
    problem = Problem.checked(n, nc, full=True)
    limits.for_labels(problem)
    step = cache(lambda vertex: (labels.irrep_name(vertex.end), vertex.degree))
    found = paths.basis_paths(problem.partons, problem.nc, False)
    return tuple(tuple(map(step, path)) for path in found)


def radiation_matrices(
    n: Process, nc: int | None = None, *, full: bool = False, progress: bool = False
) -> dict[int, sympy.SparseMatrix]:
    """T_i for each leg i that can radiate the last gluon.

    Rows are as `basis(n)`, and columns as the basis without that gluon.
    """
    problem = Problem.checked(n, nc, full)
    with Progress(f"radiation matrices for {problem.name}", progress) as shown:
        exact = matrices.radiation(problem, shown)
        shown.stage("expressions", total=sum(len(matrix.columns) for matrix in exact.values()))
        return {leg: matrix.as_sympy(shown.advance) for leg, matrix in exact.items()}


def colour_operators(
    n: Process, nc: int | None = None, *, full: bool = False, progress: bool = False
) -> dict[tuple[int, int], sympy.SparseMatrix]:
    """T_i.T_j for the legs i < j, in `basis(n)`. All partons are outgoing, and TR is 1/2.

    Leptons have none.
    """
    problem = Problem.checked(n, nc, full)
    with Progress(f"colour operators for {problem.name}", progress) as shown:
        exact = matrices.operators(problem, shown)
        shown.stage("expressions", total=len(exact) * problem.size)
        return {legs: matrix.as_sympy(shown.advance) for legs, matrix in exact.items()}


def kinematic_factors(
    n: Process, nc: int | None = None, *, full: bool = False, progress: bool = False
) -> sympy.SparseMatrix:
    """Rows as `basis(n)`, and a column for each ordered amplitude, as in a module's `ordered`.

    For gluons those are the A(1, sigma, n), with sigma in lexicographic order.
    """
    problem = Problem.checked(n, nc, full)
    with Progress(f"kinematic factors for {problem.name}", progress) as shown:
        exact = matrices.kinematic(problem, shown)
        shown.stage("expressions", total=len(exact.columns))
        return exact.as_sympy(shown.advance)


def mhv_kinematic_factors(
    n: Process, nc: int | None = None, *, negative: Sequence[int] | None = None, full: bool = False
) -> sympy.Matrix:
    """The MHV amplitude in each vector of `basis`, as a column of expressions in `angle`.

    `negative` is the two legs of negative helicity, all outgoing. By default they are gluons 1 and
    n, the quark and the last gluon for one quark line, and the two quarks for two lines. With
    leptons they are the quark and the lepton, and the result has the symbols C for the couplings
    and propagators, and s for the pair's invariant.
    """
    problem = Problem.checked(n, nc, full)
    legs = mhv.negative_legs(problem, negative)
    factors = kinematic_factors(problem.channel.pdg, nc, full=full)
    common, ordered = mhv.ordered_amplitudes(problem, legs)
    rows: list[list[sympy.Expr]] = [[] for _ in range(factors.rows)]
    for (row, column), factor in factors.todok().items():
        rows[row].append(factor * ordered[column])
    return sympy.Matrix([common * sympy.Add(*terms) for terms in rows])
