"""Everything that `gluonplet derive` finds for one problem, ready to be written out."""

from dataclasses import dataclass

from ..colour.labels import basis_labels
from ..errors import UsageError
from ..progress import Progress
from . import limits, matrices
from .matrices import Matrix
from .problem import Problem


@dataclass(frozen=True)
class Derivation:
    """Without a gluon, `smaller_basis` and `radiation` are empty. So are `operators`, unless
    they were asked for."""

    problem: Problem
    basis: tuple[str, ...]
    smaller_basis: tuple[str, ...]
    radiation: dict[int, Matrix]
    kinematic: Matrix | None
    why_no_kinematic: str
    operators: dict[tuple[int, int], Matrix]

    @property
    def orders(self) -> list[tuple[int, ...]]:
        """The columns of the kinematic factors, as legs of the process."""
        if self.kinematic is None:
            return []
        return [tuple(map(self.problem.leg, order)) for order in self.problem.orders]

    @property
    def title(self) -> str:
        kind = "conjugation-even" if self.problem.even else "full"
        return f"{self.problem.name}, {self.problem.group}, {kind} basis"


def derive(problem: Problem, progress: bool, with_operators: bool = False) -> Derivation:
    """Past the limit of the kinematic factors, gives the other matrices alone, if any."""
    partons, nc, even = problem.partons, problem.nc, problem.even
    operators = {}
    if with_operators:
        with Progress(f"colour operators for {problem.name}", progress) as shown:
            operators = matrices.operators(problem, shown)
    radiation: dict[int, Matrix] = {}
    smaller: tuple[str, ...] = ()
    if partons.gluons:
        with Progress(f"radiation matrices for {problem.name}", progress) as shown:
            radiation = matrices.radiation(problem, shown)
        smaller = tuple(basis_labels(partons.smaller, nc, even))
    try:
        limits.for_kinematic_factors(problem)
    except UsageError as error:
        if not (radiation or operators):
            raise
        kinematic, why_not = None, str(error)
    else:
        with Progress(f"kinematic factors for {problem.name}", progress) as shown:
            kinematic, why_not = matrices.kinematic(problem, shown), ""
    labels = tuple(basis_labels(partons, nc, even))
    return Derivation(problem, labels, smaller, radiation, kinematic, why_not, operators)
