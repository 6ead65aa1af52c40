"""One step of the paper's recursion, F_m = sum over i = 2..m-1 of w_i T_i F^(i)_(m-1).

Small steps use the radiation matrices themselves. Large ones sweep from each end of the chain to
the middle, y <- swap y + split x, which applies each swap once and stores nothing of the size of
the basis: one half of the chain is a spectator, so one small program serves all its paths.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from ..colour import paths, radiation
from ..colour.counting import basis_size
from ..colour.irreps import SINGLET, Irrep
from ..colour.paths import Path
from ..colour.radiation import Side
from ..colour.roots import Field, Root
from .program import ZERO, Builder, Codelet, Program, Tape, Term, record

# Basis vectors up to which a step is straight-line code. That is slow to compile, which is worth
# more in the last step, where most of the time goes.
_LARGEST_UNROLLED = 150
_LARGEST_UNROLLED_LAST = 400

_to_float = cache(Root.__float__)


class Row(NamedTuple):
    """Where the paths that begin with one left half stand in the conjugation-even basis.

    The path (row, column) is `column.factors[kind]` times entry `offset + column.indices[kind]`.
    Kind 0 leads its vector; 1 and 2 are conjugates of such, with sign + and -; 3 and 4 are their
    own conjugates, with sign + and -.
    """

    offset: int
    kind: int


class Column(NamedTuple):
    """The same for one right half, for each kind of row."""

    indices: tuple[int, ...]
    factors: tuple[float, ...]


@dataclass(frozen=True)
class Sweep:
    """Radiation from one side, for the paths with one irrep in the middle."""

    side: Side
    emitters: range
    tape: Tape
    rows_before: list[Row]
    rows_after: list[Row]
    columns_before: list[Column]
    columns_after: list[Column]
    multiplicities: list[int]  # of each spectator: 2 if it stands for its conjugate too

    @property
    def inputs(self) -> int:
        """For each emitter."""
        return len(self.rows_before if self.side == "left" else self.columns_before)

    @property
    def operations(self) -> int:
        each = 6 * self.inputs * len(self.emitters) + 2 * len(self.tape.factors)
        return (each + 4 * len(self.tape.outputs)) * len(self.multiplicities)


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
        return max(sweep.tape.slots for sweep in self.sweeps)

    @property
    def operations(self) -> int:
        if self.codelet:
            return 4 * self.codelet.program.inputs + 2 * self.codelet.program.operations
        return sum(sweep.operations for sweep in self.sweeps)


def plan_step(over: Field, gluons: int, is_last: bool) -> Step:
    before, size = (basis_size(count, over.nc, even=True) for count in (gluons - 1, gluons))
    if size <= (_LARGEST_UNROLLED_LAST if is_last else _LARGEST_UNROLLED):
        return Step(gluons, before, size, codelet=_unrolled(over, gluons, before, size))
    return Step(gluons, before, size, sweeps=_sweeps(over, gluons))


def _unrolled(over: Field, gluons: int, before: int, size: int) -> Codelet:
    builder = Builder((gluons - 2) * before)
    inputs = iter(builder.inputs)
    rows: list[list[tuple[float, Term]]] = [[] for _ in range(size)]
    for emitter in range(2, gluons):
        for column in radiation.radiation_matrix(over, gluons, emitter):
            source = next(inputs)
            for row, value in column.items():
                rows[row].append((float(value), source))
    program = builder.finish([builder.add(terms) if terms else ZERO for terms in rows])
    return Codelet(program, range(program.inputs), range(size))


def _sweeps(over: Field, gluons: int) -> tuple[Sweep, ...]:
    cut = paths.left_length(gluons - 1)
    before = _Layout(gluons - 1, cut, over.nc)
    sweeps = []
    side: Side
    for side in ("left", "right"):
        after = _Layout(gluons, cut + 1 if side == "left" else cut, over.nc)
        sweeps += [_sweep(over, side, middle, before, after) for middle in before.middles]
    return tuple(sweep for sweep in sweeps if sweep)


class _Layout:
    """The even basis, cut into left and right halves."""

    def __init__(self, gluons: int, cut: int, nc: int | None) -> None:
        self.left_length, self.right_length, self.nc = cut, gluons - cut, nc
        lefts = [
            left
            for left in paths.left_halves(gluons, cut, nc)
            if paths.right_halves(gluons, left, nc)
        ]
        self.middles = list(dict.fromkeys(left[-1].end for left in lefts))
        self.columns: dict[Path, Column] = {}
        self.rows: dict[Path, Row] = {}
        widths = {middle: self._place_columns(middle) for middle in self.middles}
        offset = 0
        for left in lefts:
            image = paths.conjugate(left)
            if image.comparison > 0:
                self.rows[left] = Row(self.rows[image.path].offset, 1 if image.sign > 0 else 2)
                continue
            kind = 0 if image.comparison else 3 if image.sign > 0 else 4
            self.rows[left] = Row(offset, kind)
            offset += widths[left[-1].end][kind]

    def lefts(self, middle: Irrep) -> tuple[Path, ...]:
        return paths.paths_between(SINGLET, middle, self.left_length, self.nc)

    def rights(self, middle: Irrep) -> tuple[Path, ...]:
        return paths.paths_between(middle, SINGLET, self.right_length, self.nc)

    def _place_columns(self, middle: Irrep) -> dict[int, int]:
        """Fill in `columns`. Returns how many even vectors a row of each leading kind has."""
        half = math.sqrt(0.5)
        rights = self.rights(middle)
        mirror = {right: index for index, right in enumerate(self.rights(middle.conjugate))}
        leading: dict[int, dict[Path, int]] = {1: {}, -1: {}}
        for index, right in enumerate(rights):
            image = paths.conjugate(right)
            places = [(index, half)]
            places += [(mirror[image.path], sign * image.sign * half) for sign in (1, -1)]
            for sign, led in leading.items():
                if middle != middle.conjugate:
                    places.append((0, 0.0))
                elif image.comparison > 0:
                    places.append((led[image.path], sign * image.sign * half))
                elif image.comparison < 0 or image.sign == sign:
                    led[right] = len(led)
                    places.append((led[right], half if image.comparison else 1.0))
                else:
                    places.append((0, 0.0))
            self.columns[right] = Column(*zip(*places, strict=True))
        return {0: len(rights), 3: len(leading[1]), 4: len(leading[-1])}


def _sweep(over: Field, side: Side, middle: Irrep, before: _Layout, after: _Layout) -> Sweep | None:
    on_left = side == "left"
    spectators = [
        half
        for half in (before.rights(middle) if on_left else before.lefts(middle))
        if paths.conjugate(half).comparison <= 0
    ]
    if not spectators:
        return None
    inputs, outputs = (
        layout.lefts(middle) if on_left else layout.rights(middle) for layout in (before, after)
    )
    depths = range(1 if on_left else 0, len(inputs[0]))  # gluon 1 never radiates
    program, reached = _sweep_program(over, side, depths, inputs, outputs)
    emitters = range(radiation.emitter_at(side, depths[0]), 2 * len(inputs[0]) + 1, 2)
    return Sweep(
        side,
        emitters,
        record(program),
        rows_before=[before.rows[half] for half in (inputs if on_left else spectators)],
        rows_after=[after.rows[half] for half in (reached if on_left else spectators)],
        columns_before=[before.columns[half] for half in (spectators if on_left else inputs)],
        columns_after=[after.columns[half] for half in (spectators if on_left else reached)],
        multiplicities=[2 if paths.conjugate(half).comparison else 1 for half in spectators],
    )


def _sweep_program(
    over: Field, side: Side, depths: range, inputs: tuple[Path, ...], outputs: tuple[Path, ...]
) -> tuple[Program, list[Path]]:
    """The program for one spectator, and those of `outputs` that it reaches."""
    builder = Builder(len(depths) * len(inputs))
    sources = iter(builder.inputs)
    state: dict[Path, Term] = {}
    for depth in depths:
        terms = defaultdict(list)
        for half, value in state.items():
            for image, amplitude in radiation.swap_inward(over, half, side, depth).items():
                terms[image].append((_to_float(amplitude), value))
        for half in inputs:
            value = next(sources)
            for image, amplitude in radiation.split_at(over, half, side, depth).items():
                terms[image].append((_to_float(amplitude), value))
        state = {image: builder.add(parts) for image, parts in terms.items()}
    reached = [half for half in outputs if half in state]
    return builder.finish(state[half] for half in reached), reached
