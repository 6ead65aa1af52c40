"""From ordered amplitudes to the multiplet basis, by taking the gluons out again one by one.

A gluon couples to all that stands after it in the order. So each link of the chain radiates from a
smaller sum of the same kind, down to a few orders, whose kinematic factors are stored.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...colour.counting import basis_size
from ...colour.ladders import ladder_matrix
from ...colour.partons import Partons
from ...colour.paths import Column
from ...colour.primitives import pairings, primitive_orders
from ...colour.roots import Field
from ..orders import full_orders, order_numbers
from .panels import Panel, as_panels
from .recursion import Step

_MOST_STORED_ORDERS = 12


@dataclass(frozen=True)
class Removal:
    """For each order without the last gluon of `step`: the longer order with that gluon before
    each of its partons but the first, and the place of each parton."""

    step: Step
    sources: NDArray[np.uint32]
    places: NDArray[np.uint8]


@dataclass(frozen=True)
class Projection:
    base: Partons
    factors: tuple[list[Panel], ...]  # for each pairing
    removals: tuple[Removal, ...]

    @property
    def scratch(self) -> int:
        return sum(
            r.sources.size + (r.step.partons.n - 2) * r.step.size_before for r in self.removals
        )

    @property
    def operations(self) -> int:
        total = 2 * sum(panel.rows * len(panel.sources) for panel in self.factors[0])
        for removal in self.removals:
            step = removal.step
            radiation = 2 * step.codelet.program.operations if step.codelet else step.operations
            total = (step.partons.n - 2) * total + 4 * removal.sources.size + radiation
        return total


def as_array(columns: list[Column], rows: int) -> NDArray[np.float64]:
    matrix = np.zeros((rows, len(columns)))
    for column, entries in enumerate(columns):
        matrix[list(entries), column] = list(map(float, entries.values()))
    return matrix


def kinematic_factors(over: Field, partons: Partons) -> list[NDArray[np.float64]]:
    """For each pairing, with a column for each order."""
    even, own = not partons.lines, primitive_orders(partons)
    orders = [pairing.relabel(order) for pairing in pairings(partons.lines) for order in own]
    matrix = as_array(
        ladder_matrix(over, partons, orders, even), basis_size(partons, over.nc, even)
    )
    return np.hsplit(matrix, len(orders) // len(own))


def plan_projection(over: Field, partons: Partons, steps: tuple[Step, ...]) -> Projection:
    few = [p for p in partons.steps if len(full_orders(p)) <= _MOST_STORED_ORDERS]
    base = max(few, default=partons.seed)
    return Projection(
        base,
        tuple(map(as_panels, kinematic_factors(over, base))),
        tuple(_removal(step) for step in steps if step.partons > base),
    )


def _removal(step: Step) -> Removal:
    gluon, shorter = step.partons.n - 1, full_orders(step.partons.smaller)
    longer = [np.insert(shorter[:, 1:-1], place, gluon, axis=1) for place in range(gluon - 1)]
    sources = np.stack([order_numbers(step.partons, words) for words in longer], axis=1)
    return Removal(step, sources.astype(np.uint32), np.argsort(shorter, axis=1).astype(np.uint8))
