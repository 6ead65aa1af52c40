"""Helicities, as the bits of the legs that are negative when all are outgoing."""

from itertools import product
from typing import NamedTuple

from gluonplet.runtime.shipped.contract import LEPTONS, TOPS

from ..colour.partons import Partons
from ..colour.primitives import Pairing

Helicity = tuple[int, ...]

MHV = 2


class Legs(NamedTuple):
    """A top pair is the first quark line. A lepton and an antilepton follow the partons."""

    partons: Partons
    pair: str | None = None

    @property
    def leptons(self) -> bool:
        return self.pair == LEPTONS

    @property
    def tops(self) -> bool:
        return self.pair == TOPS

    @property
    def n(self) -> int:
        return self.partons.n + 2 * self.leptons

    @property
    def sources(self) -> int:
        """Of currents. The leptons are one, with the bit of the first."""
        return self.partons.n + self.leptons

    @property
    def has_mhv(self) -> bool:
        """Each massless line has a negative end."""
        return not self.tops and self.partons.lines + self.leptons <= MHV

    def sector(self, negative: int) -> int:
        """The number of legs with the rarer helicity."""
        return min(negative.bit_count(), self.n - negative.bit_count())

    def image(self, negative: int) -> int:
        return negative ^ ((1 << self.n) - 1)

    def computed(self, negative: int) -> int:
        """Of a helicity and its parity image, the one with fewer negative; in a tie, not parton 0.

        With a pair all but MHV take the currents, which share most if parton 0 is always positive.
        """
        by_count = not self.pair or (self.leptons and self.sector(negative) == MHV)
        surplus = 2 * negative.bit_count() - self.n if by_count else 0
        return self.image(negative) if surplus + negative % 2 > 0 else negative

    def is_conserved(self, negative: int, pairing: Pairing) -> bool:
        """Whether each massless line has one negative end."""
        lines = [(2 * line, 2 * other + 1) for line, other in enumerate(pairing.partners)]
        lines = lines[self.tops :] + [(self.n - 2, self.n - 1)] * self.leptons
        return all((negative >> one ^ negative >> other) & 1 for one, other in lines)

    def beyond_mhv(self) -> list[int]:
        """Those that are computed, for lines of distinct flavours."""
        own = Pairing(tuple(range(self.partons.lines)))
        return [
            negative
            for negative in range(1 << self.n)
            if self.computed(negative) == negative
            and self.is_conserved(negative, own)
            and (self.tops or self.sector(negative) > MHV)
        ]


def physical_helicities(n: int) -> list[Helicity]:
    """+ before -. Read backward, the list is its own parity image."""
    return list(product((1, -1), repeat=n))


def as_negative(helicity: Helicity) -> int:
    return sum(1 << parton for parton, sign in enumerate(helicity) if (sign < 0) != (parton < 2))
