"""The sizes that exact work can finish."""

import math

from gluonplet.runtime.shipped.contract import MOST_MHV_GLUONS

from ..colour.counting import basis_size
from ..colour.partons import Partons
from ..errors import UsageError
from ..request import LARGEST_BASIS, colours, whole_number

FEWEST_GLUONS = 3
LARGEST_EXACT_BASIS = 10_000
# Entries of the kinematic factors, zeros included. Rational functions are slower than numbers.
MOST_NUMERIC_FACTORS = 1_500_000
MOST_SYMBOLIC_FACTORS = 200_000


def checked(n: object, nc: object) -> tuple[int, int | None]:
    gluons = whole_number("n", n, FEWEST_GLUONS, MOST_MHV_GLUONS)
    return gluons, None if nc is None else colours(nc)


def _refuse_above(limit: int, size: int, n: int, nc: int | None, what: str) -> None:
    if size > limit:
        group = "symbolic Nc" if nc is None else f"Nc = {nc}"
        raise UsageError(f"{n} gluons with {group} have {size:,} {what}; the limit is {limit:,}")


def for_labels(n: int, nc: int | None, even: bool = True) -> None:
    _refuse_above(
        LARGEST_BASIS, basis_size(Partons(n), nc, even), n, nc, "basis vectors to hold in memory"
    )


def for_radiation(n: int, nc: int | None) -> None:
    size = basis_size(Partons(n), nc, even=True)
    _refuse_above(LARGEST_EXACT_BASIS, size, n, nc, "even basis vectors to derive exactly")


def for_kinematic_factors(n: int, nc: int | None) -> None:
    limit = MOST_SYMBOLIC_FACTORS if nc is None else MOST_NUMERIC_FACTORS
    size = basis_size(Partons(n), nc, even=True) * math.factorial(n - 2)
    _refuse_above(limit, size, n, nc, "kinematic factors to derive exactly")
