"""Panels, sweeps and swaps as words of code, in the forms that templates/src/multiplet reads."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from ..plan.multiplet.panels import Matrix, Panel
from ..plan.multiplet.swaps import Swap, Swaps
from ..plan.multiplet.sweeps import Level, Sweep

_SLOT_BYTES = 32  # a complex vector of two lanes


def _slots(numbers: Iterable[int]) -> list[int]:
    return [number * _SLOT_BYTES for number in numbers]


class PanelCode:
    """Each `place_` method appends to `parts`, and says where."""

    def __init__(self) -> None:
        self.parts: dict[str, list[Any]] = defaultdict(list)
        self._matrices: dict[Matrix, int] = {}

    def _append(self, part: str, values: list[Any]) -> int:
        start = len(self.parts[part])
        self.parts[part] += values
        return start

    def _place_matrix(self, matrix: Matrix) -> int:
        if matrix not in self._matrices:
            entries = [entry for column in matrix for entry in column]
            self._matrices[matrix] = self._append("matrices", entries)
        return self._matrices[matrix]

    def _runs(self, panels: list[Panel]) -> list[int]:
        code = []
        for shape, alike in groupby(panels, lambda panel: (panel.rows, len(panel.sources))):
            run = list(alike)
            code += [*shape, len(run)]
            for panel in run:
                code += [self._place_matrix(panel.matrix), *_slots(panel.sources)]
        return [*code, 0]

    def _level(self, level: Level) -> list[int]:
        code = [*self._runs(level.panels), level.link - 1, len(level.insertions)]
        for half, slot, _ in level.insertions:
            code += [half, slot * _SLOT_BYTES]
        return code

    def place_sweep(self, sweep: Sweep) -> list[int]:
        """The fields of its `struct sweep`."""
        code = [word for level in sweep.levels for word in self._level(level)]
        factors = [insertion.factor for level in sweep.levels for insertion in level.insertions]
        return [
            int(sweep.side == "left"),
            sweep.spectators,
            len(sweep.levels),
            sweep.slots,
            len(sweep.outputs),
            self._append("code", code),
            self._append("factors", factors + [factor for factor, _ in sweep.outputs]),
            self._append("results", _slots(slot for _, slot in sweep.outputs)),
            self._append("rows", sweep.rows_before),
            self._append("rows", sweep.rows_after),
            self._append("columns", sweep.columns_before),
            self._append("columns", sweep.columns_after),
        ]

    def _place_swap(self, swap: Swap) -> int:
        code = []
        for starts, before, blocks in swap:
            first_start = self._append("code", starts)
            for panel, run, targets, casimirs in blocks:
                matrix = self._place_matrix((*panel.matrix, (*casimirs, before)))
                code += [panel.rows, len(panel.sources), matrix, run, len(starts), first_start]
                code += _slots([*panel.sources, *targets])
        return self._append("code", [*code, 0])

    def place_swaps(self, swaps: Swaps) -> list[list[tuple[int, int]]]:
        places = list(map(self._place_swap, swaps.swaps))
        return [[(places[forth], places[back]) for forth, back in route] for route in swaps.routes]
