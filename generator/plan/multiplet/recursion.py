"""One step of the paper's recursion, F_m = sum over i of w_i T_i F^(i)_(m-1), summed by parts.

Link k of the chain stands after its first k gluons, and U_k is the sum of their T_i. That is
sparser than the T_i: one f-type vertex in the link, and the swaps that carry it to the middle.
Small steps use the matrices U_k themselves; large ones are sweeps.
"""

from dataclasses import dataclass

from ...colour.counting import basis_size
from ...colour.paths import chain_order
from ...colour.radiation import Column, radiation_matrix
from ...colour.roots import Field, add_up
from ..program import ZERO, Builder, Codelet, Term
from .sweeps import Sweep, plan_sweeps

# Basis vectors up to which a step is straight-line code. That is slow to compile, which is worth
# more in the last step, where most of the time goes.
_LARGEST_UNROLLED = 150
_LARGEST_UNROLLED_LAST = 400


@dataclass(frozen=True)
class Step:
    """From `gluons` - 1 to `gluons`. It has either a codelet or sweeps."""

    gluons: int
    size_before: int
    size: int
    codelet: Codelet | None = None
    sweeps: tuple[Sweep, ...] = ()

    @property
    def scratch(self) -> int:
        if self.codelet:
            return self.codelet.program.inputs
        return max(2 * sweep.slots for sweep in self.sweeps)

    @property
    def operations(self) -> int:
        if self.codelet:
            return 4 * self.codelet.program.inputs + 2 * self.codelet.program.operations
        return sum(sweep.operations for sweep in self.sweeps)


def plan_step(over: Field, gluons: int, is_last: bool) -> Step:
    before, size = (basis_size(count, over.nc, even=True) for count in (gluons - 1, gluons))
    if size <= (_LARGEST_UNROLLED_LAST if is_last else _LARGEST_UNROLLED):
        return Step(gluons, before, size, codelet=_unrolled(over, gluons, before, size))
    return Step(gluons, before, size, sweeps=plan_sweeps(over, gluons))


def _unrolled(over: Field, gluons: int, before: int, size: int) -> Codelet:
    builder = Builder((gluons - 2) * before)
    inputs = iter(builder.inputs)
    rows: list[list[tuple[float, Term]]] = [[] for _ in range(size)]
    link: list[Column] = [{} for _ in range(before)]
    for emitter in chain_order(gluons - 1)[:-1]:
        columns = zip(link, radiation_matrix(over, gluons, emitter), strict=True)
        link = [add_up([*so_far.items(), *own.items()]) for so_far, own in columns]
        for column in link:
            source = next(inputs)
            for row, value in column.items():
                rows[row].append((float(value), source))
    program = builder.finish([builder.add(terms) if terms else ZERO for terms in rows])
    return Codelet(program, range(program.inputs), range(size))
