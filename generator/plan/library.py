"""The plan: plain frozen data that says what the C code computes, and with which tables."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..colour.partons import Partons
from ..colour.roots import field
from .calls.helicities import MHV, Helicity, negative_gluons, nonvanishing, sector
from .colour_sums.forms import Form, plan_forms
from .colour_sums.fourier import Transform, plan_transform
from .multiplet.recursion import Step, plan_step
from .ordered.currents import Currents, plan_currents
from .ordered.vertices import Vertices, plan_vertices
from .orders import moved_to_front

# Up to here the square has no subleading colour, and is a short sum of invariants.
_LARGEST_LEADING_COLOUR = 5
# MHV vertices read a table of every cut of every order, which beyond this outgrows the cache.
_MOST_GLUONS_FOR_VERTICES = 9
# Helicities whose sums MHV vertices keep in registers together.
_LARGEST_BLOCK = 7


@dataclass(frozen=True)
class Ordered:
    """All that works on the (n-2)! ordered amplitudes; an MHV module has none of it."""

    currents: Currents
    vertices: Vertices | None
    block: int
    transform: Transform
    forms: dict[str, Form]
    moves: NDArray[np.uint32]  # for the Kleiss-Kuijf relations, in the order of cyclic.c

    @property
    def colour_operations(self) -> int:
        return self.transform.operations + self.forms["full"].operations


@dataclass(frozen=True)
class Share:
    """A method with `count` helicities: its multiply-adds for a point, and for each of them."""

    method: str
    count: int
    setup: int
    each: int


@dataclass(frozen=True)
class Plan:
    n: int
    nc: int
    helicities: tuple[Helicity, ...]
    steps: tuple[Step, ...]
    ordered: Ordered | None

    @property
    def leading_colour_is_exact(self) -> bool:
        return self.n <= _LARGEST_LEADING_COLOUR

    def method(self, of_sector: int) -> str:
        if of_sector < MHV:
            return "vanishing"
        if of_sector == MHV:
            return "recursion"
        if not self.ordered:
            return "unavailable"
        return "vertices" if of_sector == MHV + 1 and self.ordered.vertices else "currents"

    def members(self, method: str) -> dict[int, int]:
        """The helicities of `method` in the table's first half: row, and negative gluons."""
        half = self.helicities[: len(self.helicities) // 2]
        return {
            row: negative_gluons(helicity)
            for row, helicity in enumerate(half)
            if self.method(sector(helicity)) == method
        }

    @property
    def shares(self) -> list[Share]:
        """The methods that a helicity sum needs beside the recursion."""
        if not self.ordered:
            return []
        colour, vertices = self.ordered.colour_operations, self.ordered.vertices
        costs = {"currents": (0, self.ordered.currents.operations)}
        if vertices:
            costs["vertices"] = vertices.setup_operations, vertices.operations(self.ordered.block)
        return [
            Share(method, len(self.members(method)), setup, each + colour)
            for method, (setup, each) in costs.items()
            if self.members(method)
        ]

    @property
    def operations(self) -> dict[str, int]:
        """Multiply-adds for the square of one helicity by each method, and for the whole sum."""
        kinematics = 12 * self.n + 6 * self.n * (self.n - 1)
        mhv = sum(step.operations for step in self.steps) + 2 * self.steps[-1].size
        if self.leading_colour_is_exact:
            mhv = math.factorial(self.n - 1) * self.n // 2
        counts = {share.method: share.setup + share.each for share in self.shares}
        counts["recursion"] = mhv
        counts["sum"] = mhv + sum(share.setup + share.count * share.each for share in self.shares)
        return {name: kinematics + count for name, count in counts.items()}

    @property
    def projection_size(self) -> int:
        """The amplitudes that projecting on the multiplet basis holds at one time."""
        return sum(
            (step.partons.n - 2) * step.size_before + math.factorial(step.partons.n - 3)
            for step in self.steps
        )


def make_plan(n: int, nc: int, only_mhv: bool, announce: Callable[[str], None]) -> Plan:
    steps = []
    for gluons in range(3, n + 1):
        announce(f"radiation of gluon {gluons}")
        steps.append(plan_step(field(nc), Partons(gluons), is_last=gluons == n))
    helicities = nonvanishing(n, only_mhv)
    ordered = None if only_mhv else _plan_ordered(n, nc, helicities, announce)
    return Plan(n, nc, helicities, tuple(steps), ordered)


def _plan_ordered(
    n: int, nc: int, helicities: tuple[Helicity, ...], announce: Callable[[str], None]
) -> Ordered:
    letters = n - 2
    announce("currents and vertices")
    currents, vertices, block = plan_currents(n), None, 1
    next_to_mhv = sum(sector(helicity) == MHV + 1 for helicity in helicities) // 2
    if next_to_mhv and n <= _MOST_GLUONS_FOR_VERTICES:
        candidate = plan_vertices(n)
        size = max(size for size in range(1, _LARGEST_BLOCK + 1) if next_to_mhv % size == 0)
        in_sum = candidate.setup_operations / next_to_mhv + candidate.operations(size)
        if in_sum < currents.operations:
            vertices, block = candidate, size

    announce("colour sums")
    transform = plan_transform(letters)
    moves = [
        moved_to_front(before + after, before)
        for before in range(1, letters)
        for after in range(1, min(letters // 2, letters - before) + 1)
    ]
    return Ordered(
        currents,
        vertices,
        block,
        transform,
        plan_forms(transform, nc),
        np.concatenate(moves).astype(np.uint32),
    )
