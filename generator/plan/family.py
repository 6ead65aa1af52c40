"""The methods for all channels with one number of quark lines. Gluons alone have none."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.counting import basis_size
from ..colour.partons import Partons
from ..colour.roots import field
from .calls.helicities import MHV
from .colour_sums.flows import Flows, plan_flows
from .colour_sums.forms import Form, plan_forms
from .colour_sums.fourier import Transform
from .multiplet.projection import Projection, kinematic_factors, plan_projection
from .multiplet.recursion import Step, plan_step
from .multiplet.swaps import Swaps, plan_swaps
from .ordered.currents import Currents, plan_currents
from .ordered.vertices import Vertices

# Up to here the gluons' square has no subleading colour, and is a short sum of invariants.
_LARGEST_LEADING_COLOUR = 5
# Helicities whose sums MHV vertices keep in registers together.
_LARGEST_BLOCK = 7


@dataclass(frozen=True)
class Family:
    """An MHV module has only the fields without defaults."""

    partons: Partons
    basis_size: int
    seeds: list[NDArray[np.float64]]  # the recursion's first vector, for each pairing
    steps: tuple[Step, ...]
    currents: Currents | None = None
    vertices: Vertices | None = None
    block: int = 1
    projection: Projection | None = None
    forms: dict[str, Form] | None = None  # up to one line; more are squared in the basis
    colour_operations: int = 0
    flows: Flows | None = None  # these two with quarks; gluons have the Kleiss-Kuijf relations
    swaps: Swaps | None = None

    @property
    def lines(self) -> int:
        return self.partons.lines

    @property
    def orders(self) -> int:
        """For one pairing."""
        return math.factorial(self.partons.n - 2) // math.factorial(self.lines)

    @property
    def leading_colour_is_exact(self) -> bool:
        return not self.lines and self.partons.n <= _LARGEST_LEADING_COLOUR

    def method(self, sector: int) -> str:
        """By the number of partons with the rarer helicity."""
        if sector < MHV:
            return "vanishing"
        if sector == MHV:
            return "recursion"
        if not self.currents:
            return "unavailable"
        return "vertices" if sector == MHV + 1 and self.vertices else "currents"

    @property
    def costs(self) -> dict[str, tuple[int, int]]:
        """Multiply-adds of each method beyond MHV: for a point, and for a helicity and pairing."""
        costs = {"currents": (0, self.currents.operations)} if self.currents else {}
        if self.vertices:
            each = self.vertices.operations(self.block, self.lines)
            costs["vertices"] = self.vertices.setup_operations, each
        return {
            name: (setup, each + self.colour_operations) for name, (setup, each) in costs.items()
        }

    @property
    def mhv_operations(self) -> int:
        if self.leading_colour_is_exact:
            return math.factorial(self.partons.n - 1) * self.partons.n // 2
        return sum(step.operations for step in self.steps) + 2 * self.basis_size


def plan_family(
    partons: Partons,
    nc: int,
    transform: Transform | None,
    vertices: Vertices | None,
    announce: Callable[[str], None],
) -> Family:
    """Without a `transform`, for the MHV helicities only. `vertices` are taken if they pay."""
    over, lines = field(nc), partons.lines
    steps = []
    for larger in partons.steps:
        announce(f"radiation of parton {larger.n}")
        steps.append(plan_step(over, larger, is_last=larger == partons))
    seeds = (
        [matrix[:, 0] for matrix in kinematic_factors(over, partons.seed)] if lines <= MHV else []
    )
    essentials = partons, basis_size(partons, nc, even=not lines), seeds, tuple(steps)
    if not transform:
        return Family(*essentials)

    announce("currents")
    currents = plan_currents(partons)
    block = _block_of_vertices(partons, vertices, currents) if vertices and lines <= 1 else 0
    announce("colour sums")
    projection = plan_projection(over, partons, tuple(steps))
    forms = plan_forms(transform, nc, lines) if lines <= 1 else None
    return Family(
        *essentials,
        currents,
        vertices if block else None,
        block or 1,
        projection,
        forms,
        transform.operations + next(iter(forms.values())).operations
        if forms
        else projection.operations + 2 * essentials[1],
        plan_flows(partons) if lines else None,
        plan_swaps(over, partons) if lines else None,
    )


def _block_of_vertices(partons: Partons, vertices: Vertices, currents: Currents) -> int:
    """How many next-to-MHV helicities they take at once; 0 if the currents do less work."""
    count = 2 * math.comb(partons.gluons, 2) if partons.lines else math.comb(partons.n, 3)
    count //= 2 if partons.n == 2 * (MHV + 1) else 1  # then they are their own parity images
    block = max(size for size in range(1, _LARGEST_BLOCK + 1) if count % size == 0)
    in_sum = vertices.setup_operations / count + vertices.operations(block, partons.lines)
    return block if in_sum < currents.operations else 0
