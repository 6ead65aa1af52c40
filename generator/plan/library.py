"""The plan of a whole library: its families, their classes of channels, and what they share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gluonplet.runtime.shipped.contract import LEPTONS

from ..colour.partons import Partons
from .colour_sums.forms import Form
from .colour_sums.fourier import Transform, plan_transform
from .family import Family, plan_family
from .helicities import Helicity, Legs, as_negative, physical_helicities
from .multiplet.recursion import Step
from .ordered.currents import MOST_HELICITIES, Currents, Spread
from .ordered.unrolled import Unrolled
from .ordered.vertices import Vertices, plan_vertices
from .orders import moved_to_front
from .squares.flavours import FlavourClass, flavour_classes

# MHV vertices read a table of every cut of every order, which beyond nine outgrows the cache.
_PARTONS_FOR_VERTICES = range(6, 10)


@dataclass(frozen=True)
class Plan:
    nc: int
    families: tuple[Family, ...]  # by rising number of quark lines
    transform: Transform | None  # an MHV module has none, nor do two or three partons

    @property
    def legs(self) -> Legs:
        """With the most quark lines."""
        return self.families[-1].legs

    @property
    def gluons(self) -> Family | None:
        return None if self.legs.pair else self.families[0]

    @cached_property
    def classes(self) -> dict[int, FlavourClass]:
        found = (each for family in self.families for each in flavour_classes(family))
        return {each.number(self.legs.partons.lines): each for each in found}

    @property
    def currents(self) -> list[Currents]:
        return [each for family in self.families for each in family.programs]

    @property
    def steps(self) -> list[Step]:
        return [step for family in self.families for step in family.steps]

    @property
    def vertices(self) -> Vertices | None:
        return next((family.vertices for family in self.families if family.vertices), None)

    @property
    def unrolled(self) -> dict[int, list[Unrolled]]:
        return {c.family.lines: c.unrolled for c in self.classes.values() if c.unrolled}

    @property
    def spreads(self) -> dict[int, Spread]:
        return {size: spread for each in self.currents for size, spread in each.spreads.items()}

    @property
    def forms(self) -> dict[str, Form]:
        return {name: form for f in self.families for name, form in (f.forms or {}).items()}

    @property
    def cyclic_moves(self) -> NDArray[np.int64]:
        """For the Kleiss-Kuijf relations, in the order of cyclic.c."""
        letters = self.legs.n - 2
        return np.concatenate(
            [
                moved_to_front(before + after, before)
                for before in range(1, letters)
                for after in range(1, min(letters // 2, letters - before) + 1)
            ]
        )

    @property
    def most_helicities(self) -> int:
        return max(each.helicities for each in self.classes.values())

    def most_by_currents(self, family: Family) -> int:
        """The most helicities that its currents could take at once."""
        counts = (len(c.members("currents")) for c in self.classes.values() if c.family is family)
        return min(MOST_HELICITIES, max(1, *counts))

    @property
    def largest_basis(self) -> int:
        return max(family.basis_size for family in self.families)

    @cached_property
    def gluon_helicities(self) -> list[Helicity]:
        legs, rows = self.legs, set(self.classes[0].rows)
        return [h for h in physical_helicities(legs.n) if legs.computed(as_negative(h)) in rows]

    @property
    def operations(self) -> dict[str, int]:
        """Those of each class. With quarks a name ends in the lines' flavours, as "sum 0 0 1".

        The plain "sum" is that of gluons, or else the largest.
        """
        counts = {
            f"{name} {each.name}".strip(): count
            for each in self.classes.values()
            for name, count in each.operations.items()
        }
        return {"sum": max(counts.values())} | counts


def make_plan(
    n: int, nc: int, lines: int, pair: str | None, only_mhv: bool, announce: Callable[[str], None]
) -> Plan:
    partons = n - 2 * (pair == LEPTONS)
    transform = None if only_mhv or partons < 4 else plan_transform(partons - 2)
    vertices = plan_vertices(n) if transform and not pair and n in _PARTONS_FOR_VERTICES else None

    def plan(count: int) -> Family:
        whose = f", {count} of {lines} quark lines" if count else ""
        legs = Legs(Partons(partons, count), pair)
        return plan_family(
            legs, nc, only_mhv, transform, vertices, lambda stage: announce(stage + whose)
        )

    return Plan(nc, tuple(map(plan, range(bool(pair), lines + 1))), transform)
