"""The methods for all channels with one number of quark lines. Gluons alone have none."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..colour.counting import basis_size
from ..colour.partons import Partons
from ..colour.roots import field
from .colour_sums.flows import Flows, plan_flows
from .colour_sums.forms import Form, plan_forms
from .colour_sums.fourier import Transform
from .colour_sums.two_strings import TwoStrings, plan_two_strings
from .helicities import MHV, Legs
from .multiplet import closed
from .multiplet.diagrams import SETUP_OPERATIONS, Diagrams, plan_diagrams
from .multiplet.projection import Projection, kinematic_factors, plan_projection
from .multiplet.recursion import Step, plan_step
from .multiplet.swaps import Swaps, plan_swaps
from .ordered.combinations import Combinations, plan_combinations
from .ordered.currents import Currents, plan_currents
from .ordered.relations import Relations, plan_relations
from .ordered.two_lines import TwoLines, plan_two_lines
from .ordered.vertices import Vertices

# Helicities whose sums MHV vertices keep in registers together.
_LARGEST_BLOCK = 7
# Beyond this, combinations save less than `sample` pays to tell their helicities apart again.
_MOST_GLUONS_FOR_COMBINATIONS = 8
# With fewer the currents do as little, and with more the tables outgrow the cache.
_TWO_LINES_BY_VERTICES = (Partons(7, 2), Partons(8, 2))
# With fewer the basis is as quick, and with more their transform is not one codelet.
_TWO_STRINGS = (Partons(7, 2), Partons(8, 2))
_CLOSED_WITH_TOPS = {Partons(4, 1): 20, Partons(4, 2): 10, Partons(5, 2): 200}  # multiply-adds
# With more, the relations take as long as the currents that they save.
_TOPS_BY_RELATIONS = (Partons(5, 1), Partons(6, 1), Partons(7, 1))


@dataclass(frozen=True)
class Family:
    """An MHV module has only the fields without defaults."""

    legs: Legs
    basis_size: int
    seeds: list[NDArray[np.float64]]  # the recursion's first vector, for each pairing
    steps: tuple[Step, ...]
    overlaps: NDArray[np.float64] | None  # for squares in closed form
    swaps: Swaps
    currents: tuple[Currents, ...] = ()  # with leptons, for each line that emits them
    vertices: Vertices | None = None
    block: int = 1
    two_lines: TwoLines | None = None
    relations: Relations | None = None
    combinations: Combinations | None = None
    projection: Projection | None = None
    forms: dict[str, Form] | None = None  # without any, squares are taken in the basis
    two_strings: TwoStrings | None = None
    colour_operations: int = 0
    flows: Flows | None = None  # with quarks; gluons have the Kleiss-Kuijf relations
    diagrams: Diagrams | None = None

    @property
    def partons(self) -> Partons:
        return self.legs.partons

    @property
    def lines(self) -> int:
        return self.partons.lines

    @property
    def orders(self) -> int:
        """For one pairing."""
        return math.factorial(self.partons.n - 2) // math.factorial(self.lines)

    @property
    def programs(self) -> tuple[Currents, ...]:
        """All its tables of currents."""
        return self.currents + ((self.relations.currents,) if self.relations else ())

    @property
    def held_by_currents(self) -> int:
        """The complex numbers that each helicity of a block keeps in the cache.

        The largest blocks are those of equal flavours, where a pairing has two thirds at most.
        """
        held = self.orders + max(each.size for each in self.currents)
        return held * 2 // 3 if self.lines > 1 + self.legs.tops else held

    def method(self, sector: int) -> str:
        if sector <= MHV and not self.legs.tops:
            return "recursion" if sector == MHV else "vanishing"
        if not self.currents:
            return "unavailable"
        return "vertices" if sector == MHV + 1 and self.vertices else "currents"

    @property
    def closed_sum(self) -> int:
        """The multiply-adds of a helicity sum in closed form, without its diagrams; else 0."""
        if self.diagrams:
            return SETUP_OPERATIONS
        return _CLOSED_WITH_TOPS.get(self.partons, 0) if self.legs.tops else 0

    @property
    def mhv_squares(self) -> dict[str, int]:
        """The multiply-adds of each way to an MHV square."""
        if self.overlaps is not None:
            return {"closed": 20 + 6 * len(self.overlaps)}
        ways = {"recursion": sum(step.operations for step in self.steps) + 2 * self.basis_size}
        if self.forms and not self.lines:
            ways["fourier"] = 12 * self.orders + self.colour_operations
        return ways

    @property
    def mhv_square(self) -> str:
        return min(self.mhv_squares, key=self.mhv_squares.__getitem__)


def plan_family(
    legs: Legs,
    nc: int,
    only_mhv: bool,
    transform: Transform | None,
    vertices: Vertices | None,
    announce: Callable[[str], None],
) -> Family:
    """`vertices` are taken if they pay."""
    over, partons, lines = field(nc), legs.partons, legs.partons.lines
    steps = []
    for larger in partons.steps:
        announce(f"radiation of parton {larger.n}")
        steps.append(plan_step(over, larger, is_last=larger == partons))
    seeds = kinematic_factors(over, partons.seed) if legs.has_mhv else []
    is_closed = partons in _CLOSED_WITH_TOPS if legs.tops else legs.has_mhv
    is_closed &= partons.n <= closed.MOST_PARTONS
    for_mhv = Family(
        legs,
        basis_size(partons, nc, even=not lines),
        [matrix[:, 0] for matrix in seeds],
        tuple(steps),
        closed.plan_overlaps(over, partons) if is_closed else None,
        plan_swaps(over, partons),
    )
    if only_mhv:
        return for_mhv

    announce("currents")
    currents = tuple(plan_currents(legs, line) for line in range(lines if legs.leptons else 1))
    block = _block_of_vertices(partons, vertices, currents[0]) if vertices and lines <= 1 else 0
    two_lines = plan_two_lines(vertices) if vertices and partons in _TWO_LINES_BY_VERTICES else None
    combined = block and not lines and partons.n <= _MOST_GLUONS_FOR_COMBINATIONS
    announce("colour sums")
    projection = plan_projection(over, partons, for_mhv.steps)
    forms, colour_operations = None, projection.operations + 2 * for_mhv.basis_size
    if transform and lines <= 1:
        forms = plan_forms(transform, nc, lines)
        colour_operations = transform.operations + forms["string" if lines else "full"].operations
    if two_strings := plan_two_strings(partons, nc) if partons in _TWO_STRINGS else None:
        forms, colour_operations = {"two_strings": two_strings.form}, two_strings.operations
    return replace(
        for_mhv,
        currents=currents,
        vertices=vertices if block or two_lines else None,
        two_lines=two_lines,
        relations=plan_relations(legs) if legs.tops and partons in _TOPS_BY_RELATIONS else None,
        block=block or 1,
        combinations=plan_combinations(partons.n, _next_to_mhv(partons)) if combined else None,
        projection=projection,
        forms=forms,
        two_strings=two_strings,
        colour_operations=colour_operations,
        flows=plan_flows(partons) if lines else None,
        diagrams=plan_diagrams(over, legs),
    )


def _next_to_mhv(partons: Partons) -> int:
    """How many such helicities are computed. With six partons they are their own parity images."""
    count = 2 * math.comb(partons.gluons, 2) if partons.lines else math.comb(partons.n, 3)
    return count // 2 if partons.n == 2 * (MHV + 1) else count


def _block_of_vertices(partons: Partons, vertices: Vertices, currents: Currents) -> int:
    """How many next-to-MHV helicities they take at once; 0 if the currents do less work."""
    count = _next_to_mhv(partons)
    block = max(size for size in range(1, _LARGEST_BLOCK + 1) if count % size == 0)
    in_sum = vertices.setup_operations / count + vertices.operations(block, partons.lines)
    return block if in_sum < currents.operations([0]) else 0
