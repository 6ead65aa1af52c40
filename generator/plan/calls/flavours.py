"""Classes of channels: a number of quark lines, and which of them share a flavour."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, product
from typing import NamedTuple

import numpy as np

from ...colour.primitives import Pairing, pairings
from ..family import Family
from .helicities import as_negative, computed, is_conserved, physical_helicities


class Share(NamedTuple):
    """A method's part in a helicity sum: its multiply-adds for a point, and for each member."""

    method: str
    members: list[int]
    setup: int
    each: int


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
        found = []
        for method, (setup, each) in self.family.costs.items():
            if members := self.members(method):
                runs = sum(len(self.surviving(negative)) for negative in members)
                found.append(Share(method, members, setup, each * runs // len(members)))
        mhv = self.family.mhv_operations
        return found + [Share("recursion", group, mhv, 0) for group in self.mhv_groups]

    @property
    def operations(self) -> dict[str, int]:
        """Multiply-adds for the square of one helicity by each method, and for the whole sum."""
        counts = {share.method: share.setup + share.each for share in self.shares}
        counts["sum"] = sum(share.setup + len(share.members) * share.each for share in self.shares)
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
