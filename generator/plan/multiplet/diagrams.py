"""The colours of six massless legs with several quark lines, for sums by Feynman diagrams."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...colour.primitives import pairings
from ...colour.roots import Field
from ..helicities import Legs
from ..orders import full_orders
from .projection import kinematic_factors

_POSITIVE_GLUON, _NEGATIVE_GLUON = 4, 5  # as in two_gluons.c
SETUP_OPERATIONS = 550  # for conserved momenta, their brackets and propagators


@dataclass(frozen=True)
class Diagrams:
    legs: Legs
    colours: NDArray[np.float64]  # by pairing, basis vector and order, with the pairing's sign

    @property
    def gaps(self) -> list[tuple[int, int, int]]:
        """For each order: the gaps between fermions with each gluon, and which is first."""
        found = []
        for order in full_orders(self.legs.partons).tolist():
            one, other = order.index(_POSITIVE_GLUON), order.index(_NEGATIVE_GLUON)
            found.append((one - 1 - (other < one), other - 1 - (one < other), int(one < other)))
        return found

    def computed(self, negative: int) -> int:
        """Of a helicity beyond MHV and its parity image, the one whose last leg is negative."""
        return negative if negative >> _NEGATIVE_GLUON else self.legs.image(negative)

    @property
    def operations(self) -> int:
        """The multiply-adds for one helicity and pairing."""
        diagrams = 150 if self.legs.leptons else 400 if self.legs.partons.gluons else 220
        return diagrams + 2 * int(np.count_nonzero(self.colours[0]))


def plan_diagrams(over: Field, legs: Legs) -> Diagrams | None:
    """The basis is turned so that the colour factors of the first pairing are triangular."""
    partons = legs.partons
    if legs.n != 6 or partons.lines < 2 or legs.tops:
        return None
    factors = zip(pairings(partons.lines), kinematic_factors(over, partons), strict=True)
    signed = [pairing.sign * matrix for pairing, matrix in factors]
    turned = np.linalg.qr(np.hstack(signed), mode="r")
    return Diagrams(legs, np.array(np.hsplit(turned, len(signed))))
