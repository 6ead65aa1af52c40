"""Everything that `gluonplet derive` finds for one size, ready to be written out."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import sympy

from ..colour.labels import basis_labels
from ..colour.partons import Partons
from ..errors import UsageError
from . import kinematic_factors, limits, radiation_matrices


class Entry(NamedTuple):
    row: int
    column: int
    value: sympy.Expr


def entries(matrix: sympy.SparseMatrix) -> Iterator[Entry]:
    """The non-zero entries, row by row."""
    for (row, column), value in sorted(matrix.todok().items(), key=lambda item: item[0]):
        yield Entry(row, column, value)


@dataclass(frozen=True)
class Derivation:
    n: int
    nc: int | None
    full: bool
    basis: tuple[str, ...]
    smaller_basis: tuple[str, ...]
    radiation: dict[int, sympy.SparseMatrix]
    kinematic: sympy.SparseMatrix | None
    why_no_kinematic: str

    @property
    def orders(self) -> list[tuple[int, ...]]:
        if self.kinematic is None:
            return []
        return [(1, *sigma, self.n) for sigma in permutations(range(2, self.n))]

    @property
    def title(self) -> str:
        group = "symbolic Nc" if self.nc is None else f"Nc = {self.nc}"
        return f"{self.n} gluons, {group}, {'full' if self.full else 'conjugation-even'} basis"


def derive(n: int, nc: int | None, full: bool, progress: bool) -> Derivation:
    radiation = radiation_matrices(n, nc, full=full, progress=progress)
    try:
        limits.for_kinematic_factors(n, nc)
    except UsageError as error:
        kinematic, why_not = None, str(error)
    else:
        kinematic, why_not = kinematic_factors(n, nc, full=full, progress=progress), ""
    labels = tuple(basis_labels(Partons(n), nc, not full))
    smaller = tuple(basis_labels(Partons(n - 1), nc, not full))
    return Derivation(n, nc, full, labels, smaller, radiation, kinematic, why_not)
