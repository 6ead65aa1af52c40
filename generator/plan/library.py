"""The plan of a whole library: its families, their classes of channels, and what they share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..colour.partons import Partons
from .colour_sums.forms import Form
from .colour_sums.fourier import Transform, plan_transform
from .family import Family, plan_family
from .helicities import Helicity, as_negative, computed, physical_helicities
from .multiplet.recursion import Step
from .ordered.currents import MOST_HELICITIES, Spread
from .ordered.unrolled import Unrolled
from .ordered.vertices import Vertices, plan_vertices
from .orders import moved_to_front
from .squares.flavours import FlavourClass, flavour_classes

# MHV vertices read a table of every cut of every order, which beyond nine outgrows the cache.
_PARTONS_FOR_VERTICES = range(6, 10)


@dataclass(frozen=True)
class Plan:
    n: int
    nc: int
    families: tuple[Family, ...]  # by the number of quark lines
    transform: Transform | None  # an MHV module has none

    @cached_property
    def classes(self) -> list[FlavourClass]:
        return [each for family in self.families for each in flavour_classes(family)]

    @property
    def steps(self) -> list[Step]:
        return [step for family in self.families for step in family.steps]

    @property
    def vertices(self) -> Vertices | None:
        return next((family.vertices for family in self.families if family.vertices), None)

    @property
    def unrolled(self) -> dict[int, Unrolled]:
        return {each.family.lines: each.unrolled for each in self.classes if each.unrolled}

    @property
    def spreads(self) -> dict[int, Spread]:
        currents = (family.currents for family in self.families if family.currents)
        return {size: spread for each in currents for size, spread in each.spreads.items()}

    @property
    def forms(self) -> dict[str, Form]:
        return {name: form for f in self.families for name, form in (f.forms or {}).items()}

    @property
    def cyclic_moves(self) -> NDArray[np.int64]:
        """For the Kleiss-Kuijf relations, in the order of cyclic.c."""
        letters = self.n - 2
        return np.concatenate(
            [
                moved_to_front(before + after, before)
                for before in range(1, letters)
                for after in range(1, min(letters // 2, letters - before) + 1)
            ]
        )

    @property
    def most_helicities(self) -> int:
        return max(2 * len(each.rows) for each in self.classes)

    @property
    def most_by_currents(self) -> int:
        """The most helicities that the currents could take at once."""
        return min(
            MOST_HELICITIES, max(1, *(len(each.members("currents")) for each in self.classes))
        )

    @property
    def most_unrolled(self) -> int:
        return max(len(each.members("currents")) for each in self.classes if each.unrolled)

    @property
    def largest_basis(self) -> int:
        return max(family.basis_size for family in self.families)

    @cached_property
    def gluon_helicities(self) -> list[Helicity]:
        rows = set(self.classes[0].rows)
        return [h for h in physical_helicities(self.n) if computed(as_negative(h), self.n) in rows]

    @property
    def operations(self) -> dict[str, int]:
        """Those of each class. With quarks a name ends in the lines' flavours, as "sum 0 0 1"."""
        return {
            " ".join([name, *map(str, each.flavours)]): count
            for each in self.classes
            for name, count in each.operations.items()
        }


def make_plan(n: int, nc: int, lines: int, only_mhv: bool, announce: Callable[[str], None]) -> Plan:
    transform = None if only_mhv else plan_transform(n - 2)
    vertices = plan_vertices(n) if transform and n in _PARTONS_FOR_VERTICES else None

    def plan(count: int) -> Family:
        whose = f", {count} of {lines} quark lines" if count else ""
        return plan_family(
            Partons(n, count), nc, transform, vertices, lambda stage: announce(stage + whose)
        )

    return Plan(n, nc, tuple(map(plan, range(lines + 1))), transform)
