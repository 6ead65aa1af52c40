"""Classes of channels: the quark lines, which of them share a flavour, and the leptons' boson."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby, pairwise, product
from typing import NamedTuple

import numpy as np

from ...colour.primitives import Pairing, pairings
from ..family import Family
from ..helicities import as_negative, physical_helicities
from ..ordered.currents import CACHE_BYTES, MOST_HELICITIES
from ..ordered.relations import Relations
from ..ordered.two_lines import TwoLines
from ..ordered.unrolled import MOST_OPERATIONS, MOST_SOURCES, Unrolled, unroll
from ..ordered.vertices import Vertices

_BYTES_OF_FOUR_LANES = 64  # operations are counted for that width
_STANDING_IN = ("combinations", "relations")
PHOTON_AND_Z, Z_ALONE, W = range(3)  # as in partons.h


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
    """With a W, `boson` - W is the line whose ends differ in flavour. The lines before it have the
    flavour of its quark, and those after it that share its number, the flavour of its antiquark."""

    family: Family
    flavours: tuple[int, ...]  # of each line
    boson: int = PHOTON_AND_Z

    def number(self, most_lines: int) -> int:
        """As in partons.h."""
        shared = sum((a == b) << j for j, (a, b) in enumerate(pairwise(self.flavours)))
        return self.boson << most_lines | 1 << self.family.lines >> 1 | shared

    @property
    def name(self) -> str:
        boson = ["", "Z"][self.boson] if self.boson < W else f"W{self.boson - W}"
        return " ".join([*map(str, self.flavours), boson]).strip()

    def emitters(self, pairing: Pairing) -> list[int]:
        """The lines, by their quarks, that can emit the leptons. Without leptons that is [0]."""
        if self.boson < W:
            return list(range(len(self.family.currents) or 1))
        changing = self.boson - W
        return [line for line in range(changing + 1) if pairing.partners[line] >= changing]

    @cached_property
    def pairings(self) -> dict[int, Pairing]:
        return {
            number: pairing
            for number, pairing in enumerate(pairings(self.family.lines))
            if pairing.keeps(self.flavours) and (self.boson < W or len(self.emitters(pairing)) == 1)
        }

    @property
    def pairing_bits(self) -> int:
        return sum(1 << number for number in self.pairings)

    def _suits_w(self, negative: int, emitter: int) -> bool:
        """A W joins lines of one chirality."""
        return not (negative >> 2 * emitter ^ negative >> self.family.partons.n) & 1

    def _survives(self, negative: int, pairing: Pairing) -> bool:
        """The same for a helicity and its image."""
        if self.boson >= W and not self._suits_w(negative, self.emitters(pairing)[0]):
            return False
        return self.family.legs.is_conserved(negative, pairing)

    def surviving(self, negative: int) -> list[int]:
        return [k for k, pairing in self.pairings.items() if self._survives(negative, pairing)]

    @cached_property
    def methods(self) -> list[str]:
        """For each helicity. Neutrinos, and so all the leptons of a W, are left-handed."""
        family, legs = self.family, self.family.legs
        return [
            family.method(legs.sector(negative))
            if (self.boson == PHOTON_AND_Z or negative >> legs.partons.n & 1)
            and self.surviving(negative)
            else "vanishing"
            for negative in range(2**legs.n)
        ]

    @cached_property
    def _computed(self) -> dict[int, str]:
        """One of each helicity and its parity image, unless both vanish, with its method."""
        legs = self.family.legs
        return {
            legs.computed(negative): self.methods[negative]
            for negative in map(as_negative, physical_helicities(legs.n))
            if self.methods[negative] not in ("vanishing", "unavailable")
        }

    @cached_property
    def rows(self) -> list[int]:
        """The helicities that have squares of their own. Only leptons tell an image apart."""
        if not self.family.legs.leptons:
            return list(self._computed)
        return [negative for negative, method in enumerate(self.methods) if method != "vanishing"]

    @property
    def helicities(self) -> int:
        return len(self.rows) * (1 if self.family.legs.leptons else 2)

    def members(self, method: str) -> list[int]:
        return [negative for negative, own in self._computed.items() if own == method]

    @property
    def mhv_groups(self) -> list[list[int]]:
        """The MHV helicities that have the same pairings differ only in a common factor."""
        members = sorted(self.members("recursion"), key=self.surviving)
        return [list(group) for _, group in groupby(members, self.surviving)]

    @property
    def diagram_tasks(self) -> list[tuple[int, int]]:
        """The helicities of a sum by diagrams, each with the bits of its pairings."""
        if not (diagrams := self.family.diagrams):
            return []
        members = sorted(diagrams.computed(h) for h in self.members("currents"))
        return [(h, sum(1 << pairing for pairing in self.surviving(h))) for h in members]

    @cached_property
    def shares(self) -> list[Share]:
        """Combinations and relations stand in for the share that follows them."""
        family, found = self.family, []
        if family.vertices and family.two_lines:
            found.append(self._share_of_two_lines(family.vertices, family.two_lines))
        elif vertices := family.vertices:
            members, setup = self.members("vertices"), vertices.setup_operations
            if combined := family.combinations:
                each = combined.operations(vertices, family.block) + family.colour_operations
                more = setup + combined.setup_operations(vertices)
                found.append(Share("combinations", members, combined.count, more, each, each))
            each = vertices.operations(family.block, family.lines) + family.colour_operations
            found.append(Share("vertices", members, len(members), setup, each, each))
        if family.currents and (members := self.members("currents")):
            share = self._share_of_currents(members)
            if family.relations:
                found.append(self._share_of_relations(family.relations, share))
            found.append(share)
        mhv = family.mhv_squares[family.mhv_square]
        return found + [Share("recursion", group, 1, mhv, 0, 0) for group in self.mhv_groups]

    @cached_property
    def unrolled(self) -> list[Unrolled]:
        """For each of the family's programs; with leptons, then again for the helicities of a W.

        One serves all pairings, and so all classes of a family.
        """
        family, distinct = self.family, tuple(range(self.family.lines))
        if family.legs.sources > MOST_SOURCES:
            return []
        if (self.flavours, self.boson) != (distinct, PHOTON_AND_Z):
            return FlavourClass(family, distinct).unrolled
        members = [negative % 2**family.legs.sources for negative in self.members("currents")]
        if not members or sum(c.operations(members) for c in family.programs) > MOST_OPERATIONS:
            return []
        sums = [(currents, members) for currents in family.programs]
        for line, currents in enumerate(family.currents if family.legs.leptons else ()):
            sums.append((currents, [h for h in members if self._suits_w(h, line)]))
        return [unroll(currents, helicities, family.orders) for currents, helicities in sums]

    def _share_of_two_lines(self, vertices: Vertices, two_lines: TwoLines) -> Share:
        members = sorted(self.members("vertices"))  # so that each negative gluon makes a block
        runs = sum(len(self.surviving(negative)) for negative in members)
        alone, together = (
            runs * (two_lines.operations(is_alone) + self.family.colour_operations) // len(members)
            for is_alone in (True, False)
        )
        return Share("vertices", members, len(members), vertices.setup_operations, alone, together)

    def _share_of_relations(self, relations: Relations, plain: Share) -> Share:
        each = relations.operations + self.family.colour_operations
        return plain._replace(
            method="relations",
            setup=plain.setup + relations.setup_operations,
            alone=relations.currents.operations([0]) + each,
            together=relations.currents.operations(plain.members) // plain.tasks + each,
        )

    def _share_of_currents(self, members: list[int]) -> Share:
        family = self.family
        n, colour = family.legs.n, family.colour_operations
        fitting = 1 + CACHE_BYTES // (_BYTES_OF_FOUR_LANES * family.held_by_currents)
        blocks = np.array_split(members, math.ceil(len(members) / min(fitting, MOST_HELICITIES)))
        alone = together = 0
        for block, pairing in product(blocks, self.pairings.values()):
            roles = pairing.roles(n)
            own = [negative for negative in block.tolist() if self._survives(negative, pairing)]
            relabelled = [
                sum((h >> parton & 1) << i for i, parton in enumerate(roles)) for h in own
            ]
            for currents in (family.currents[line] for line in self.emitters(pairing)):
                alone += len(own) * (currents.operations([0]) + colour)
                together += currents.operations(relabelled) + len(own) * colour
        return Share(
            "unrolled currents" if self.unrolled else "currents",
            members,
            len(members),
            12 * 2**n,
            alone // len(members),
            together // len(members),
        )

    @property
    def operations(self) -> dict[str, int]:
        """Multiply-adds for the square of one helicity by each method, and for the whole sum."""
        shares = self.shares
        counts = {share.method: share.setup + share.alone for share in shares}
        replaced = [after for before, after in pairwise(shares) if before.method in _STANDING_IN]
        total = sum(share.operations for share in shares if share not in replaced)
        counts = {method: count for method, count in counts.items() if method not in _STANDING_IN}
        counts["sum"] = self.family.closed_sum or total
        if diagrams := self.family.diagrams:
            amplitudes = sum(bits.bit_count() for _, bits in self.diagram_tasks)
            counts["sum"] += (amplitudes + len(self.mhv_groups)) * diagrams.operations
        n = self.family.legs.n
        return {name: 12 * n + 6 * n * (n - 1) + count for name, count in counts.items()}

    @property
    def cuts(self) -> list[int]:
        """The sets that have currents in some pairing, or their complements: without parton 0."""
        n = self.family.legs.sources
        counts = sum(currents.places[:, 1] for currents in self.family.programs)
        members = np.flatnonzero(counts)[:, None] >> np.arange(n) & 1
        roles = np.array([pairing.roles(n) for pairing in self.pairings.values()])
        sets = (members @ (1 << roles.T)).ravel()
        return sorted(set(np.where(sets % 2, sets ^ (2**n - 1), sets).tolist()))

    @property
    def pole_bits(self) -> int:
        """A bit for each cut and for its complement, as sets of legs."""
        legs = self.family.legs
        cuts = [cut | (cut >> legs.partons.n) << (legs.n - 1) for cut in self.cuts]
        return sum(1 << cut | 1 << legs.image(cut) for cut in cuts)


def flavour_classes(family: Family) -> list[FlavourClass]:
    if not family.lines:
        return [FlavourClass(family, ())]
    patterns = [
        tuple(accumulate(changes[::-1], initial=0))
        for changes in product((1, 0), repeat=family.lines - 1)
    ]
    if not family.legs.leptons:
        own = [each for each in patterns if not family.legs.tops or each.count(0) == 1]
        return [FlavourClass(family, each) for each in own]
    return [
        FlavourClass(family, each, boson) for each in patterns for boson in range(W + each.count(0))
    ]
