"""The sizes that exact work can finish."""

from ..colour.counting import basis_size
from ..errors import UsageError
from ..request import LARGEST_BASIS
from .problem import Problem

LARGEST_EXACT_BASIS = 10_000
# Operators between distant partons are far less sparse than radiation matrices.
LARGEST_NUMERIC_OPERATORS, LARGEST_SYMBOLIC_OPERATORS = 1_100, 400
# Entries of the kinematic factors, zeros included. Rational functions are slower than numbers.
MOST_NUMERIC_FACTORS = 1_500_000
MOST_SYMBOLIC_FACTORS = 200_000


def _refuse_above(limit: int, size: int, problem: Problem, what: str) -> None:
    if size > limit:
        verb = "has" if problem.partons.lines else "have"
        raise UsageError(
            f"{problem.name} with {problem.group} {verb} {size:,} {what}; the limit is {limit:,}"
        )


def _default_size(problem: Problem) -> int:
    """Gluons are measured by their even basis, so that `full` reaches the same n."""
    return basis_size(problem.partons, problem.nc, even=not problem.partons.lines)


def for_labels(problem: Problem) -> None:
    _refuse_above(LARGEST_BASIS, problem.size, problem, "basis vectors to hold in memory")


def for_radiation(problem: Problem) -> None:
    vectors = "basis vectors" if problem.partons.lines else "even basis vectors"
    what = f"{vectors} to derive exactly"
    _refuse_above(LARGEST_EXACT_BASIS, _default_size(problem), problem, what)


def for_kinematic_factors(problem: Problem) -> None:
    limit = MOST_SYMBOLIC_FACTORS if problem.nc is None else MOST_NUMERIC_FACTORS
    size = _default_size(problem) * problem.primitives * problem.pairings
    _refuse_above(limit, size, problem, "kinematic factors to derive exactly")


def for_operators(problem: Problem) -> None:
    limit = LARGEST_SYMBOLIC_OPERATORS if problem.nc is None else LARGEST_NUMERIC_OPERATORS
    what = "basis vectors for exact operators (a module's evolve has no such limit)"
    _refuse_above(limit, _default_size(problem), problem, what)
