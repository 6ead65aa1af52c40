"""Matrices as small dense panels; above all, the 6j blocks of a swap in half a chain."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...colour import wigner
from ...colour.paths import Path, conjugate, paths_between
from ...colour.roots import Field
from ..program import PANEL_ROWS

Floats = tuple[float, ...]
Matrix = tuple[Floats, ...]  # by columns
Slots = dict[Path, int]


class Panel(NamedTuple):
    """Rows of a matrix, and the slot that each of its columns multiplies."""

    rows: int
    matrix: Matrix
    sources: tuple[int, ...]


def as_panels(matrix: NDArray[np.float64]) -> list[Panel]:
    """The rows in turn, each panel without the columns that are zero in it."""
    panels = []
    for part in np.array_split(matrix, math.ceil(len(matrix) / PANEL_ROWS)):
        used = np.flatnonzero(part.any(axis=0)).tolist()
        panels.append(Panel(len(part), tuple(map(tuple, part.T[used].tolist())), tuple(used)))
    return panels


class _Block(NamedTuple):
    """The halves that differ only in the two vertices, and each slot's share in them."""

    halves: list[Path]
    columns: dict[int, Floats]


def plan_swap(
    over: Field, slots: Slots, place: int, parity: int, wanted: list[Path]
) -> tuple[list[Panel], Slots]:
    """Exchange the partons at `place` and after it. The panels fill the new slots in turn.

    With a `parity` of +1 or -1, one of two conjugate halves stands for both. Halves that are
    `wanted` get a slot even if the swap does not reach them.
    """
    taken: set[Path] = set()

    def take(half: Path) -> bool:
        if half in taken:
            return False
        taken.add(half)
        if not parity:
            return True
        image = conjugate(half)
        taken.add(image.path)
        return bool(image.comparison) or image.sign == parity

    panels: list[tuple[Panel, list[Path]]] = []
    for halves, columns in _blocks(over, slots, place, parity):
        entries = zip(*columns.values(), strict=True)
        rows = [row for row, values in enumerate(entries) if any(values) and take(halves[row])]
        count = math.ceil(len(rows) / PANEL_ROWS)
        for some in (tuple(rows[first::count]) for first in range(count)):
            matrix, kept = _submatrix(tuple(columns.values()), some)
            sources = tuple(slot for slot, used in zip(columns, kept, strict=True) if used)
            panels.append((Panel(len(some), matrix, sources), [halves[row] for row in some]))
    panels += [(Panel(1, (), ()), [half]) for half in wanted if take(half)]

    # Panels of one shape stand together, so that the kernel's branches are predictable.
    panels.sort(key=lambda panel: (panel[0].rows, len(panel[0].sources)))
    filled = [half for _, halves in panels for half in halves]
    return [panel for panel, _ in panels], {half: slot for slot, half in enumerate(filled)}


def _blocks(over: Field, slots: Slots, place: int, parity: int) -> list[_Block]:
    values = [(half, slot, 1) for half, slot in slots.items()]
    for half, slot in slots.items():
        if parity and (image := conjugate(half)).comparison:
            values.append((image.path, slot, image.sign * parity))

    blocks: dict[tuple[Path, Path], _Block] = {}
    for half, slot, sign in values:
        start, (first, second), rest = half[:place], half[place : place + 2], half[place + 2 :]
        pairs = swapped_pairs(over, first, second)
        if (start, rest) not in blocks:
            blocks[start, rest] = _Block([start + pair + rest for pair in pairs], {})
        columns, column = blocks[start, rest].columns, swap_column(over, first, second, sign)
        if slot in columns:
            column = tuple(map(sum, zip(columns[slot], column, strict=True)))
        columns[slot] = column
    return list(blocks.values())


@cache
def swapped_pairs(over: Field, first: wigner.Vertex, second: wigner.Vertex) -> tuple[Path, ...]:
    return paths_between(first.start, second.end, (second.kind, first.kind), over.nc)


@cache
def swap_column(over: Field, first: wigner.Vertex, second: wigner.Vertex, sign: int) -> Floats:
    entries: dict[Path, float] = {
        pair: sign * float(value) for pair, value in wigner.swap(over, first, second).items()
    }
    return tuple(entries.get(pair, 0.0) for pair in swapped_pairs(over, first, second))


@cache
def _submatrix(columns: Matrix, rows: tuple[int, ...]) -> tuple[Matrix, list[bool]]:
    """Without the columns that are zero in these rows; and which columns are left."""
    parts = [tuple(column[row] for row in rows) for column in columns]
    return tuple(filter(any, parts)), list(map(any, parts))
