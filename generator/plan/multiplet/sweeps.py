"""A large step of the recursion, as sweeps from each end of the chain to the middle.

At each link y <- swap y + insertion x, so every 6j block is applied once, and nothing of the size
of the basis is stored. The other half of the chain is a spectator: one program serves all its
paths. Without quarks, only one of a spectator and its conjugate is needed. One that is its own
conjugate makes the active half even or odd, so that only half of that is needed.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ...colour import wigner
from ...colour.irreps import Irrep
from ...colour.partons import Partons
from ...colour.paths import Path, conjugate
from ...colour.radiation import Side
from ...colour.roots import Field
from ..program import Term
from .layout import Column, Layout, Row
from .panels import Panel, Slots, plan_swap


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


def plan_sweeps(over: Field, partons: Partons) -> tuple[Sweep, ...]:
    cut = partons.smaller.cut
    before = Layout(partons.smaller, cut, over.nc)
    sweeps = []
    side: Side
    for side in ("left", "right"):
        after = Layout(partons, cut + 1 if side == "left" else cut, over.nc)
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
    spectators = [half for half in others if (_parity(half) if before.even else 0) == parity]
    if not spectators:
        return None
    inputs, outputs = (
        layout.lefts(middle) if on_left else layout.rights(middle) for layout in (before, after)
    )
    links, length = len(before.left_kinds + before.right_kinds), len(inputs[0])
    levels = []
    slots: Slots = {}
    for depth in range(1, length + 1):
        place = depth if on_left else length - depth  # of the new gluon, after this level
        # The link in the middle belongs to the left.
        inserted = _inserted(over, inputs, place) if place else {}
        panels, slots = plan_swap(over, slots, place - on_left, parity, list(inserted))
        insertions = [
            Insertion(number, slots[half], factor)
            for half, (number, factor) in inserted.items()
            if half in slots
        ]
        levels.append(Level(panels, depth if on_left else links - depth, insertions))

    reached = [half for half in outputs if half in slots]
    if not reached:
        return None
    # Each stands for its conjugate too, unless the whole path is its own.
    weights = [
        2.0 if before.even and (not parity or conjugate(half).comparison) else 1.0
        for half in reached
    ]
    return Sweep(
        side,
        len(spectators),
        levels,
        [Term(weight, slots[half]) for weight, half in zip(weights, reached, strict=True)],
        rows_before=[before.rows[half] for half in (inputs if on_left else spectators)],
        rows_after=[after.rows[half] for half in (reached if on_left else spectators)],
        columns_before=[before.columns[half] for half in (spectators if on_left else inputs)],
        columns_after=[after.columns[half] for half in (spectators if on_left else reached)],
    )


def _inserted(over: Field, halves: tuple[Path, ...], place: int) -> dict[Path, tuple[int, float]]:
    """Each half with the new gluon at `place`: the number of that half, and the amplitude."""
    found = {}
    for number, half in enumerate(halves):
        for vertex, amplitude in wigner.insertion(over, half[place - 1].end).items():
            found[*half[:place], vertex, *half[place:]] = number, float(amplitude)
    return found
