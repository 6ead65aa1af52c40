"""MHV vertices for two quark lines. Half of their cuts have a numerator of zero."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...colour.partons import Partons
from ...colour.primitives import pairings
from ..orders import full_orders
from .vertices import Table, Vertices, chords_of

CHIRALITIES = 4  # of the two lines, which are taken together


@dataclass(frozen=True)
class TwoLines:
    chords: Table  # for each pairing, as those of `Vertices`
    wanted: NDArray[np.int64]  # for each pairing, order and negative gluon: its chords, as bits

    def operations(self, is_alone: bool) -> int:
        """For one helicity and pairing: by itself in its vector, or with the other chiralities."""
        orders, chords = map(int, self.chords.shape[1:3])
        cuts = len(np.unique(self.chords[..., 0]))
        if is_alone:
            return 150 * cuts + orders * (8 * chords + 4)
        share = (self.wanted[..., None] >> np.arange(chords) & 1).mean()
        return round(float(share) * (15 * cuts + 5 * orders * chords)) + 4 * orders


def plan_two_lines(vertices: Vertices) -> TwoLines:
    n, chords, wanted = vertices.n, [], []
    for roles in (pairing.roles(n) for pairing in pairings(2)):
        chords.append(
            chords_of(np.array(roles, np.int8)[full_orders(Partons(n, 2))], vertices.edge_of)
        )
        inside, gluons = 2 * chords[-1][..., :1].astype(int), 1 << np.arange(4, n)
        triples = [gluons | 1 << quark | 1 << roles[3 - quark] for quark in (0, 2)]
        parted = np.all([(inside & each) % each != 0 for each in triples], axis=0)
        wanted.append((parted << np.arange(parted.shape[1])[:, None]).sum(axis=1))
    return TwoLines(np.array(chords), np.array(wanted))
