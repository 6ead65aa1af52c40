"""A large step of the recursion, as sweeps from each end of the chain to the middle.

At each link y <- swap y + insertion x, so every 6j block is applied once, and nothing of the size
of the basis is stored. The other half of the chain is a spectator: one program serves all its
paths. Of a spectator and its conjugate only one is needed. One that is its own conjugate makes
the active half even or odd, so that only half of that is needed.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from ..colour import paths, wigner
from ..colour.irreps import SINGLET, Irrep
from ..colour.paths import Path, conjugate
from ..colour.radiation import Side
from ..colour.roots import Field
from .layout import Column, Layout, Row
from .program import PANEL_ROWS, Term

Matrix = tuple[tuple[float, ...], ...]  # by columns


class Panel(NamedTuple):
    """Rows of a 6j block, and the slot that each of its columns multiplies."""

    rows: int
    matrix: Matrix
    sources: tuple[int, ...]


class Insertion(NamedTuple):
    """Adds `factor` times an input half to a slot."""

    half: int
    slot: int
    factor: float


class Level(NamedTuple):
    """The panels fill new slots in turn from those of the level before; then `link` radiates."""

    panels: list[Panel]
    link: int
    insertions: list[Insertion]

    @property
    def operations(self) -> int:
        entries = sum(panel.rows * len(panel.sources) for panel in self.panels)
        return 2 * entries + 7 * len(self.insertions)


@dataclass(frozen=True)
class Sweep:
    """Radiation from one side, for some of the paths with one irrep in the middle."""

    side: Side
    spectators: int
    levels: list[Level]
    outputs: list[Term]  # sources are slots
    rows_before: list[Row]
    rows_after: list[Row]
    columns_before: list[Column]
    columns_after: list[Column]

    @property
    def slots(self) -> int:
        return max(sum(panel.rows for panel in level.panels) for level in self.levels)

    @property
    def operations(self) -> int:
        each = sum(level.operations for level in self.levels) + 3 * len(self.outputs)
        return each * self.spectators


def plan_sweeps(over: Field, gluons: int) -> tuple[Sweep, ...]:
    cut = paths.left_length(gluons - 1)
    before = Layout(gluons - 1, cut, over.nc)
    sweeps = []
    side: Side
    for side in ("left", "right"):
        after = Layout(gluons, cut + 1 if side == "left" else cut, over.nc)
        for middle, parity in product(before.middles, (0, 1, -1)):
            sweeps.append(_sweep(over, side, middle, parity, before, after))
    return tuple(sweep for sweep in sweeps if sweep)


def _parity(half: Path) -> int | None:
    """The sign of a half that is its own conjugate; 0 if it leads a pair, None if it follows."""
    image = conjugate(half)
    return {-1: 0, 0: image.sign, 1: None}[image.comparison]


def _sweep(
    over: Field, side: Side, middle: Irrep, parity: int, before: Layout, after: Layout
) -> Sweep | None:
    on_left = side == "left"
    others = before.rights(middle) if on_left else before.lefts(middle)
    spectators = [half for half in others if _parity(half) == parity]
    if not spectators:
        return None
    inputs, outputs = (
        layout.lefts(middle) if on_left else layout.rights(middle) for layout in (before, after)
    )
    links, length = before.left_length + before.right_length, len(inputs[0])
    levels = []
    state = _State(parity)
    for depth in range(1, length + 1):
        place = depth if on_left else length - depth
        # The link in the middle belongs to the left.
        inserted = _inserted(over, inputs, place) if on_left or place else {}
        blocks = _swapped(over, state, place - 1 if on_left else place)
        state = _State(parity)
        panels = state.fill(blocks, list(inserted))
        insertions = [
            Insertion(number, state.slots[half], factor)
            for half, (number, factor) in inserted.items()
            if half in state.slots
        ]
        levels.append(Level(panels, depth if on_left else links - depth, insertions))

    reached = [half for half in outputs if half in state.slots]
    if not reached:
        return None
    # Each stands for its conjugate too, unless the whole path is its own.
    weights = [1.0 if parity and not conjugate(half).comparison else 2.0 for half in reached]
    return Sweep(
        side,
        len(spectators),
        levels,
        [Term(weight, state.slots[half]) for weight, half in zip(weights, reached, strict=True)],
        rows_before=[before.rows[half] for half in (inputs if on_left else spectators)],
        rows_after=[after.rows[half] for half in (reached if on_left else spectators)],
        columns_before=[before.columns[half] for half in (spectators if on_left else inputs)],
        columns_after=[after.columns[half] for half in (spectators if on_left else reached)],
    )


def _inserted(over: Field, halves: tuple[Path, ...], place: int) -> dict[Path, tuple[int, float]]:
    """Each half with the new gluon at `place`: the number of that half, and the amplitude."""
    found = {}
    for number, half in enumerate(halves):
        irrep = half[place - 1].end if place else half[0].start
        if irrep != SINGLET:
            vertex, amplitude = wigner.insertion(over, irrep)
            found[*half[:place], vertex, *half[place:]] = number, float(amplitude)
    return found


class _Block(NamedTuple):
    """The halves that differ only in two neighbouring vertices, and each slot's share in them."""

    halves: list[Path]
    columns: dict[int, tuple[float, ...]]


class _State:
    """The slot of each half. With a parity, one of two conjugate halves stands for both."""

    def __init__(self, parity: int) -> None:
        self.parity = parity
        self.slots: dict[Path, int] = {}

    def values(self) -> list[tuple[Path, int, int]]:
        """Every half that is not zero, with its slot and a sign."""
        found = [(half, slot, 1) for half, slot in self.slots.items()]
        if self.parity:
            images = [(conjugate(half), slot) for half, slot in self.slots.items()]
            found += [(c.path, slot, c.sign * self.parity) for c, slot in images if c.comparison]
        return found

    def fill(self, blocks: list[_Block], inserted: list[Path]) -> list[Panel]:
        """Panels of one shape stand together, so that the kernel's branches are predictable."""
        taken: set[Path] = set()

        def take(half: Path) -> bool:
            if half in taken:
                return False
            taken.add(half)
            if not self.parity:
                return True
            image = conjugate(half)
            taken.add(image.path)
            return bool(image.comparison) or image.sign == self.parity

        panels: list[tuple[Panel, list[Path]]] = []

        def add(halves: list[Path], columns: dict[int, tuple[float, ...]]) -> None:
            reached = [any(row) for row in zip(*columns.values(), strict=True)]
            rows = [
                row
                for row, half in enumerate(halves)
                if (not columns or reached[row]) and take(half)
            ]
            count = math.ceil(len(rows) / PANEL_ROWS)
            for some in (tuple(rows[first::count]) for first in range(count)):
                matrix, kept = _submatrix(tuple(columns.values()), some)
                sources = tuple(slot for slot, used in zip(columns, kept, strict=True) if used)
                panels.append((Panel(len(some), matrix, sources), [halves[row] for row in some]))

        for block in blocks:
            add(*block)
        add(inserted, {})  # slots that no swap reaches start from zero
        panels.sort(key=lambda panel: (panel[0].rows, len(panel[0].sources)))
        self.slots = {half: slot for slot, half in enumerate(h for _, hs in panels for h in hs)}
        return [panel for panel, _ in panels]


@cache
def _submatrix(columns: Matrix, rows: tuple[int, ...]) -> tuple[Matrix, list[bool]]:
    """Without the columns that are zero in these rows; and which columns are left."""
    parts = [tuple(column[row] for row in rows) for column in columns]
    return tuple(filter(any, parts)), list(map(any, parts))


def _swapped(over: Field, state: _State, place: int) -> list[_Block]:
    """The blocks that exchange the gluons at `place` and `place` + 1."""
    members = defaultdict(list)
    for half, slot, sign in state.values():
        first, second = half[place : place + 2]
        context = half[:place], first.start, second.end, half[place + 2 :]
        members[context].append((slot, _swap_column(over, first, second, sign)))
    blocks = []
    for (start, begin, end, rest), terms in members.items():
        columns: dict[int, tuple[float, ...]] = {}
        for slot, column in terms:
            if slot in columns:
                column = tuple(map(sum, zip(columns[slot], column, strict=True)))
            columns[slot] = column
        pairs = paths.paths_between(begin, end, 2, over.nc)
        blocks.append(_Block([start + pair + rest for pair in pairs], columns))
    return blocks


@cache
def _swap_column(
    over: Field, first: wigner.Vertex, second: wigner.Vertex, sign: int
) -> tuple[float, ...]:
    column: dict[Path, float] = {
        pair: sign * float(value) for pair, value in wigner.swap(over, first, second).items()
    }
    pairs = paths.paths_between(first.start, second.end, 2, over.nc)
    return tuple(column.get(pair, 0.0) for pair in pairs)
