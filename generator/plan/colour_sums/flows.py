"""The colour flows with quarks that survive at large Nc.

Such a flow is a string of gluons from each quark to an antiquark. It gets the amplitudes of the
orders whose brackets are all empty, which read as those strings one after another.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...colour.partons import Partons
from ...colour.primitives import pairings
from ..orders import Words, full_orders


@dataclass(frozen=True)
class Flows:
    partons: Words  # of each flow: its strings, in the order of their quarks
    orders: NDArray[np.intp]  # those that contribute
    targets: NDArray[np.intp]  # for each pairing, the flow of each of them


def plan_flows(partons: Partons) -> Flows:
    orders, fermions = full_orders(partons), 2 * partons.lines
    opens = (orders[:, :-1] < fermions) & (orders[:, :-1] % 2 == 1)
    kept = np.flatnonzero((~opens | (orders[:, 1:] == orders[:, :-1] - 1)).all(axis=1))
    flat = orders[kept]

    begins = np.where((flat < fermions) & (flat % 2 == 0), np.arange(partons.n), 0)
    quark = np.take_along_axis(flat, np.maximum.accumulate(begins, axis=1), axis=1)
    strings = np.take_along_axis(flat, np.argsort(quark, axis=1, kind="stable"), axis=1)
    roles = np.array([pairing.roles(partons.n) for pairing in pairings(partons.lines)], np.int8)
    flows, targets = np.unique(np.concatenate(roles[:, strings]), axis=0, return_inverse=True)
    return Flows(flows, kept, targets.reshape(len(roles), -1))
