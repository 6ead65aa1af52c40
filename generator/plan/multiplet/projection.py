"""From ordered amplitudes to the multiplet basis, by taking the gluons out again one by one.

A gluon couples to all that stands after it in the order. So each link of the chain radiates from a
smaller sum of the same kind, down to a size at which all of it is straight-line code.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...colour.counting import basis_size
from ...colour.ladders import ladder_matrix
from ...colour.partons import Partons
from ...colour.paths import Column
from ...colour.primitives import Pairing, pairings, primitive_orders
from ...colour.roots import Field
from ..orders import full_orders, order_numbers
from ..program import Builder, Codelet, Program, Term
from .recursion import Step

_MOST_EXACT_ORDERS = 12  # the kinematic factors of more take long to derive
_MOST_UNROLLED = 2600  # multiply-adds, for all pairings: more would take long to compile


@dataclass(frozen=True)
class Removal:
    """For each order without the last gluon of `step`: the longer order with that gluon before
    each of its partons but the first, and the place of each parton."""

    step: Step
    sources: NDArray[np.uint32]
    places: NDArray[np.uint8]


@dataclass(frozen=True)
class Projection:
    codelets: list[Codelet]  # for each pairing, of the size that the removals end at
    removals: tuple[Removal, ...]

    @property
    def scratch(self) -> int:
        return sum(
            r.sources.size + (r.step.partons.n - 2) * r.step.size_before for r in self.removals
        )

    @property
    def operations(self) -> int:
        total = 2 * self.codelets[0].program.operations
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
    programs = list(map(_from_matrix, kinematic_factors(over, partons.seed)))
    removals = list(map(_removal, steps))
    while removals and removals[0].step.codelet:
        larger = removals[0].step.partons
        ways = [
            [
                _with_gluon(removals[0], *own)
                for own in zip(pairings(larger.lines), programs, strict=True)
            ]
        ]
        if len(full_orders(larger)) <= _MOST_EXACT_ORDERS:
            ways.append(list(map(_from_matrix, kinematic_factors(over, larger))))
        if min(map(_operations, ways)) > _MOST_UNROLLED:
            break
        programs, removals = min(ways, key=_operations), removals[1:]
    codelets = [Codelet(each, range(each.inputs), range(len(each.outputs))) for each in programs]
    return Projection(codelets, tuple(removals))


def _operations(programs: list[Program]) -> int:
    return sum(program.operations for program in programs)


def _from_matrix(matrix: NDArray[np.float64]) -> Program:
    builder = Builder(matrix.shape[1])
    rows = (zip(row, builder.inputs, strict=True) for row in matrix.tolist())
    return builder.finish(map(builder.add_nonzero, rows))


def _with_gluon(removal: Removal, pairing: Pairing, smaller: Program) -> Program:
    """What projection.c does for one removal. By parts, a link takes the orders that have the
    gluon between its two partons."""
    step, builder = removal.step, Builder(removal.sources.size)
    assert step.codelet
    roles = pairing.roles(step.partons.n)
    chain = [roles.index(parton - 1) for parton in step.partons.smaller.chain_order]
    vectors: list[Term] = []
    for link in pairwise(chain):
        sums = []
        for sources, (one, other) in zip(
            removal.sources, removal.places[:, link].tolist(), strict=True
        ):
            between = sources[min(one, other) : max(one, other)]
            sums.append(builder.add((1 if one > other else -1, builder.inputs[i]) for i in between))
        vectors += builder.run(smaller, sums)
    return builder.finish(builder.run(step.codelet.program, vectors))


def _removal(step: Step) -> Removal:
    gluon, shorter = step.partons.n - 1, full_orders(step.partons.smaller)
    longer = [np.insert(shorter[:, 1:-1], place, gluon, axis=1) for place in range(gluon - 1)]
    sources = np.stack([order_numbers(step.partons, words) for words in longer], axis=1)
    return Removal(step, sources.astype(np.uint32), np.argsort(shorter, axis=1).astype(np.uint8))
