"""The plan's large tables, laid out in one binary file."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..plan import Plan
from ..plan.calls.helicities import negative_gluons, sector
from ..plan.library import Ordered
from ..plan.multiplet.panels import Matrix
from ..plan.multiplet.sweeps import Level, Sweep

# As in kernels.h.
METHODS = ("vanishing", "recursion", "vertices", "currents", "unavailable")
_SLOT_BYTES = 32  # a complex vector of two lanes
_C_TYPES = {"float64": "double"}


@dataclass(frozen=True)
class Table:
    name: str
    data: NDArray[Any]
    offset: int

    @property
    def c_type(self) -> str:
        return _C_TYPES.get(self.data.dtype.name, f"{self.data.dtype.name}_t")

    @property
    def c_shape(self) -> str:
        return "".join(f"[{size}]" for size in self.data.shape)


class Tables:
    """`sweeps` has, for each swept step, the fields of its `struct sweep`s."""

    def __init__(self, plan: Plan) -> None:
        self.tables: list[Table] = []
        self._parts: dict[str, list[Any]] = defaultdict(list)
        self._matrices: dict[Matrix, int] = {}
        self.sweeps = {
            step.partons.n: [self._place_sweep(sweep) for sweep in step.sweeps]
            for step in plan.steps
            if step.sweeps
        }
        if self.sweeps:
            self._add_sweeps()
        if plan.ordered:
            self._add_helicities(plan)
            self._add_ordered(plan.ordered)

    def _add(self, name: str, values: ArrayLike, dtype: str) -> None:
        offset = self.tables[-1].offset + self.tables[-1].data.nbytes if self.tables else 0
        self.tables.append(
            Table(name, np.asarray(values, np.dtype(dtype).newbyteorder("<")), offset)
        )

    def _append(self, part: str, values: list[Any]) -> int:
        start = len(self._parts[part])
        self._parts[part] += values
        return start

    def _place_matrix(self, matrix: Matrix) -> int:
        if matrix not in self._matrices:
            entries = [entry for column in matrix for entry in column]
            self._matrices[matrix] = self._append("matrices", entries)
        return self._matrices[matrix]

    def _level_code(self, level: Level) -> list[int]:
        code = []
        for shape, run in groupby(level.panels, lambda panel: (panel.rows, len(panel.sources))):
            panels = list(run)
            code += [*shape, len(panels)]
            for panel in panels:
                code.append(self._place_matrix(panel.matrix))
                code += [slot * _SLOT_BYTES for slot in panel.sources]
        code += [0, level.link - 1, len(level.insertions)]
        for half, slot, _ in level.insertions:
            code += [half, slot * _SLOT_BYTES]
        return code

    def _place_sweep(self, sweep: Sweep) -> list[int]:
        code = [word for level in sweep.levels for word in self._level_code(level)]
        factors = [insertion.factor for level in sweep.levels for insertion in level.insertions]
        return [
            int(sweep.side == "left"),
            sweep.spectators,
            len(sweep.levels),
            sweep.slots,
            len(sweep.outputs),
            self._append("code", code),
            self._append("factors", factors + [factor for factor, _ in sweep.outputs]),
            self._append("results", [slot * _SLOT_BYTES for _, slot in sweep.outputs]),
            self._append("rows", sweep.rows_before),
            self._append("rows", sweep.rows_after),
            self._append("columns", sweep.columns_before),
            self._append("columns", sweep.columns_after),
        ]

    def _add_sweeps(self) -> None:
        parts = self._parts
        self._add("sweep_code", parts["code"], "uint32")
        self._add("sweep_factors", parts["factors"], "float64")
        self._add("sweep_matrices", parts["matrices"], "float64")
        self._add("sweep_results", parts["results"], "uint32")
        self._add("sweep_rows", parts["rows"], "int32")
        self._add("sweep_indices", [column.indices for column in parts["columns"]], "int32")
        self._add("sweep_amplitudes", [column.factors for column in parts["columns"]], "float64")

    def _add_helicities(self, plan: Plan) -> None:
        half = plan.helicities[: len(plan.helicities) // 2]
        self._add("row_negative", [negative_gluons(row) for row in half], "uint16")
        self._add("row_method", [METHODS.index(plan.method(sector(row))) for row in half], "uint8")
        for method in METHODS:
            if members := plan.members(method):
                self._add(f"{method}_members", list(members.items()), "uint16")

    def _add_ordered(self, ordered: Ordered) -> None:
        self._add("current_places", ordered.currents.places, "uint16")
        self._add("current_splits", ordered.currents.splits, "uint16")
        self._add("current_terms", ordered.currents.terms, "uint16")
        self._add("current_targets", ordered.currents.targets, "uint32")
        if ordered.vertices:
            for name in ("brackets", "bracket_of", "edges", "chords"):
                self._add(f"vertex_{name}", getattr(ordered.vertices, name), "uint16")
        for name, form in ordered.forms.items():
            self._add(f"{name}_factors", form.factors, "float64")
        self._add("cyclic_moves", ordered.moves, "uint32")
