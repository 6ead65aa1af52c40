"""One step of the paper's recursion, F_m = sum over i of w_i T_i F^(i)_(m-1), summed by parts.

Link k of the chain stands after its first k partons, and U_k is the sum of their T_i. That is
sparser than the T_i: one f-type vertex in the link, and the swaps that carry it to the middle.
Small steps use the matrices U_k themselves; large ones are sweeps.
"""

from dataclasses import dataclass

from ...colour.counting import basis_size
from ...colour.partons import Partons
from ...colour.paths import Column
from ...colour.radiation import radiation_matrix
from ...colour.roots import Field, add_up
from ..program import Builder, Codelet, Term
from .sweeps import Sweep, plan_sweeps

# Basis vectors up to which a step is straight-line code. That is slow to compile, which is worth
# more in the last step, where most of the time goes.
_LARGEST_UNROLLED = 150
_LARGEST_UNROLLED_LAST = 400


@dataclass(frozen=True)
class Step:
    """Adds the last gluon of `partons`. It has either a codelet or sweeps."""

    partons: Partons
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


def plan_step(over: Field, partons: Partons, is_last: bool) -> Step:
    before, size = (basis_size(p, over.nc, not p.lines) for p in (partons.smaller, partons))
    if size <= (_LARGEST_UNROLLED_LAST if is_last else _LARGEST_UNROLLED):
        return Step(partons, before, size, codelet=_unrolled(over, partons, before, size))
    return Step(partons, before, size, sweeps=plan_sweeps(over, partons))


def _unrolled(over: Field, partons: Partons, before: int, size: int) -> Codelet:
    builder = Builder((partons.n - 2) * before)
    inputs = iter(builder.inputs)
    rows: list[list[tuple[float, Term]]] = [[] for _ in range(size)]
    link: list[Column] = [{} for _ in range(before)]
    for emitter in partons.smaller.chain_order[:-1]:
        matrix = radiation_matrix(over, partons, emitter, even=not partons.lines)
        columns = zip(link, matrix, strict=True)
        link = [add_up([*so_far.items(), *own.items()]) for so_far, own in columns]
        for column in link:
            source = next(inputs)
            for row, value in column.items():
                rows[row].append((float(value), source))
    program = builder.finish(map(builder.add_nonzero, rows))
    return Codelet(program, range(program.inputs), range(size))
