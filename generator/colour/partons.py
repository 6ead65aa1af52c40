"""Any partons, all outgoing, in the standard order: q1, qbar1, q2, qbar2, ..., then the gluons.

They stand along the chain of the basis in the order 1, 3, 5, ..., 6, 4, 2. So the quarks are at its
left end, the antiquarks at its right, and each new gluon enters in the middle.
"""

from enum import IntEnum
from typing import NamedTuple


class Kind(IntEnum):
    """The value is the parton's quark number."""

    ANTIQUARK = -1
    GLUON = 0
    QUARK = 1


Kinds = tuple[Kind, ...]


class Partons(NamedTuple):
    n: int
    lines: int = 0

    @property
    def gluons(self) -> int:
        return self.n - 2 * self.lines

    @property
    def seed(self) -> "Partons":
        """What is left when no more gluons can be taken away."""
        return Partons(max(2, 2 * self.lines), self.lines)

    @property
    def smaller(self) -> "Partons":
        """Without the last gluon."""
        return Partons(self.n - 1, self.lines)

    @property
    def steps(self) -> list["Partons"]:
        """The seed with one more gluon each time, up to these."""
        return [Partons(n, self.lines) for n in range(self.seed.n + 1, self.n + 1)]

    @property
    def chain(self) -> Kinds:
        ends = self.lines
        return (Kind.QUARK,) * ends + (Kind.GLUON,) * self.gluons + (Kind.ANTIQUARK,) * ends

    @property
    def chain_order(self) -> tuple[int, ...]:
        """The parton at each place of the chain, counted from 1."""
        return (*range(1, self.n + 1, 2), *reversed(range(2, self.n + 1, 2)))

    @property
    def cut(self) -> int:
        """How many stand left of the middle, where the next gluon enters."""
        return (self.n + 1) // 2
