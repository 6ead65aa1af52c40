"""The exact matrices of a problem, in the legs of its process."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import sympy

from ..colour.counting import basis_size
from ..colour.ladders import ladder_matrix
from ..colour.operators import colour_operator
from ..colour.paths import Column
from ..colour.radiation import radiation_matrix
from ..colour.roots import TR, Field, Root, field, to_sympy
from ..errors import UsageError
from ..progress import Progress
from . import limits
from .problem import Problem


class Entry(NamedTuple):
    row: int
    column: int
    value: Root


class Matrix(NamedTuple):
    """Sparse columns for TR = 1. If `with_tr`, each entry lacks a factor sqrt(TR)."""

    over: Field
    rows: int
    columns: list[Column]
    with_tr: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, len(self.columns)

    @property
    def filled(self) -> int:
        return sum(map(len, self.columns))

    def entries(self) -> list[Entry]:
        """The non-zero ones, row by row."""
        return sorted(
            Entry(row, column, value)
            for column, values in enumerate(self.columns)
            for row, value in values.items()
        )

    def as_sympy(self, advance: Callable[[], None] = lambda: None) -> sympy.SparseMatrix:
        """`advance` is called after each column."""
        factor = sympy.sqrt(TR) if self.with_tr else 1
        expression = cache(lambda value: factor * to_sympy(self.over, value))
        entries = {}
        for column, values in enumerate(self.columns):
            entries.update({(row, column): expression(value) for row, value in values.items()})
            advance()
        return sympy.SparseMatrix(*self.shape, entries)


def radiation(problem: Problem, progress: Progress) -> dict[int, Matrix]:
    """T_i by the leg of the emitter i, which is any but the last gluon."""
    partons, over = problem.partons, field(problem.nc)
    if not partons.gluons:
        raise UsageError(f"{problem.name} has no gluon to radiate, so no radiation matrices")
    limits.for_radiation(problem)
    matrices = {}
    for emitter in sorted(range(1, partons.n), key=problem.leg):
        leg = problem.leg(emitter)
        progress.stage(f"T{leg}", total=basis_size(partons.smaller, problem.nc, problem.even))
        columns = radiation_matrix(over, partons, emitter, problem.even, progress.advance)
        matrices[leg] = Matrix(over, problem.size, columns, with_tr=True)
    return matrices


def kinematic(problem: Problem, progress: Progress) -> Matrix:
    limits.for_kinematic_factors(problem)
    over, orders = field(problem.nc), problem.orders
    progress.stage("orders", total=len(orders))
    columns = ladder_matrix(over, problem.partons, orders, problem.even, progress.advance)
    return Matrix(over, problem.size, columns)


def operators(problem: Problem, progress: Progress) -> dict[tuple[int, int], Matrix]:
    """T_i.T_j by the legs i < j, for TR = 1/2."""
    limits.for_operators(problem)
    partons, over = problem.partons, field(problem.nc)
    matrices = {}
    for one, other in combinations(sorted(range(1, partons.n + 1), key=problem.leg), 2):
        legs = problem.leg(one), problem.leg(other)
        progress.stage("T{}.T{}".format(*legs), total=problem.size)
        columns = colour_operator(over, partons, (one, other), problem.even, progress.advance)
        matrices[legs] = Matrix(over, problem.size, columns)
    return matrices
