"""Classes of channels: a number of quark lines, and which of them share a flavour."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, product
from typing import NamedTuple

import numpy as np

from ...colour.primitives import Pairing, pairings
from ..family import Family
from ..helicities import as_negative, computed, is_conserved, physical_helicities
from ..ordered.currents import CACHE_BYTES, MOST_HELICITIES, Currents
from ..ordered.unrolled import MOST_PARTONS, Unrolled, unroll

_BYTES_OF_FOUR_LANES = 64  # operations are counted for that width


class Share(NamedTuple):
    """A method's part in a helicity sum: its multiply-adds for a point, and for each of its
    `tasks`, when they are taken in turn and when they are taken together."""

    method: str
    members: list[int]
    tasks: int
    setup: int
    alone: int
    together: int

    @property
    def operations(self) -> int:
        return self.setup + self.tasks * self.together


@dataclass(frozen=True)
class FlavourClass:
    family: Family
    flavours: tuple[int, ...]  # of each line

    @cached_property
    def pairings(self) -> dict[int, Pairing]:
        numbered = enumerate(pairings(self.family.lines))
        return {number: pairing for number, pairing in numbered if pairing.keeps(self.flavours)}

    @property
    def pairing_bits(self) -> int:
        return sum(1 << number for number in self.pairings)

    def surviving(self, negative: int) -> list[int]:
        return [k for k, pairing in self.pairings.items() if is_conserved(negative, pairing)]

    def method(self, negative: int) -> str:
        sector = computed(negative, self.family.partons.n).bit_count()
        return self.family.method(sector) if self.surviving(negative) else "vanishing"

    @cached_property
    def rows(self) -> list[int]:
        """One of each helicity and its parity image, for all that are computed."""
        n = self.family.partons.n
        half = (computed(as_negative(row), n) for row in physical_helicities(n)[: 2 ** (n - 1)])
        return [row for row in half if self.method(row) not in ("vanishing", "unavailable")]

    def members(self, method: str) -> list[int]:
        return [row for row in self.rows if self.method(row) == method]

    @property
    def mhv_groups(self) -> list[list[int]]:
        """The MHV helicities that have the same pairings differ only in a common factor."""
        members = sorted(self.members("recursion"), key=self.surviving)
        return [list(group) for _, group in groupby(members, self.surviving)]

    @cached_property
    def shares(self) -> list[Share]:
        """Combinations may stand in for the vertices, which follow them."""
        family, found = self.family, []
        if vertices := family.vertices:
            members, setup = self.members("vertices"), vertices.setup_operations
            if combined := family.combinations:
                each = combined.operations(vertices, family.block) + family.colour_operations
                more = setup + combined.setup_operations(vertices)
                found.append(Share("combinations", members, combined.count, more, each, each))
            each = vertices.operations(family.block, family.lines) + family.colour_operations
            found.append(Share("vertices", members, len(members), setup, each, each))
        if family.currents and (members := self.members("currents")):
            found.append(self._share_of_currents(family.currents, members))
        mhv = family.mhv_squares[family.mhv_square]
        return found + [Share("recursion", group, 1, mhv, 0, 0) for group in self.mhv_groups]

    @cached_property
    def unrolled(self) -> Unrolled | None:
        """One program serves all pairings, and so all classes of a family."""
        family, distinct = self.family, tuple(range(self.family.lines))
        if not family.currents or family.partons.n > MOST_PARTONS:
            return None
        if self.flavours != distinct:
            return FlavourClass(family, distinct).unrolled
        return unroll(family.currents, self.members("currents"), family.orders)

    def _share_of_currents(self, currents: Currents, members: list[int]) -> Share:
        n, colour = self.family.partons.n, self.family.colour_operations
        fitting = 1 + CACHE_BYTES // (
            _BYTES_OF_FOUR_LANES * (math.factorial(n - 2) + currents.size)
        )
        blocks = np.array_split(members, math.ceil(len(members) / min(fitting, MOST_HELICITIES)))
        runs = together = 0
        for block, pairing in product(blocks, self.pairings.values()):
            roles = pairing.roles(n)
            own = [negative for negative in block.tolist() if is_conserved(negative, pairing)]
            relabelled = [
                sum((h >> parton & 1) << i for i, parton in enumerate(roles)) for h in own
            ]
            runs, together = runs + len(own), together + currents.operations(relabelled)
        alone = runs * (currents.operations([0]) + colour) // len(members)
        together = (together + runs * colour) // len(members)
        return Share(
            "unrolled currents" if self.unrolled else "currents",
            members,
            len(members),
            12 * 2**n,
            alone,
            together,
        )

    @property
    def operations(self) -> dict[str, int]:
        """Multiply-adds for the square of one helicity by each method, and for the whole sum."""
        shares = {share.method: share for share in self.shares}
        unused = shares["vertices"].operations if shares.pop("combinations", None) else 0
        counts = {method: share.setup + share.alone for method, share in shares.items()}
        counts["sum"] = sum(share.operations for share in self.shares) - unused
        n = self.family.partons.n
        return {name: 12 * n + 6 * n * (n - 1) + count for name, count in counts.items()}

    @property
    def cuts(self) -> list[int]:
        """The sets that have currents in some pairing, or their complements: without parton 0."""
        assert self.family.currents
        n = self.family.partons.n
        members = np.flatnonzero(self.family.currents.places[:, 1])[:, None] >> np.arange(n) & 1
        roles = np.array([pairing.roles(n) for pairing in self.pairings.values()])
        sets = (members @ (1 << roles.T)).ravel()
        return sorted(set(np.where(sets % 2, sets ^ (2**n - 1), sets).tolist()))


def flavour_classes(family: Family) -> list[FlavourClass]:
    """Bit j of a class's place in the list says whether lines j and j + 1 share a flavour."""
    if not family.lines:
        return [FlavourClass(family, ())]
    return [
        FlavourClass(family, tuple(accumulate(changes[::-1], initial=0)))
        for changes in product((1, 0), repeat=family.lines - 1)
    ]
