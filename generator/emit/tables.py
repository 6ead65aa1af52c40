"""The plan's large tables, laid out in one binary file."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..colour.primitives import pairings
from ..plan import Plan
from ..plan.family import Family
from ..plan.orders import full_orders
from ..plan.program import PANEL_ROWS
from .panel_code import PanelCode

# As in partons.h.
METHODS = ("vanishing", "recursion", "vertices", "currents", "unavailable")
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
    """`places` has what templates need to find their way in the panels' code."""

    def __init__(self, plan: Plan, channels: list[tuple[int, ...]]) -> None:
        self.tables: list[Table] = []
        self._add("channel_table", channels, "int32")
        self._add_classes(plan)
        self._add_pairings(plan)
        self.places = self._add_panels(plan)
        for family in plan.families:
            self._add_family(family)
        if plan.vertices:
            for name in ("brackets", "bracket_of", "signs", "edges", "chords"):
                self._add(f"vertex_{name}", getattr(plan.vertices, name), "uint16")
        for name, form in plan.forms.items():
            self._add(f"{name}_factors", form.factors, "float64")
        if plan.transform and plan.gluons:
            self._add("cyclic_moves", plan.cyclic_moves, "uint32")

    def _add(self, name: str, values: ArrayLike, dtype: str) -> None:
        offset = self.tables[-1].offset + self.tables[-1].data.nbytes if self.tables else 0
        data = np.asarray(values, np.dtype(dtype).newbyteorder("<"))
        if data.size:
            self.tables.append(Table(name, data, offset))

    def _add_classes(self, plan: Plan) -> None:
        count, most = max(plan.classes) + 1, plan.legs.partons.lines
        bits, methods = np.zeros(count, int), np.zeros((count, 2**plan.legs.n), int)
        emitters = np.zeros((count, math.factorial(most)), int)
        for number, each in plan.classes.items():
            bits[number], methods[number] = each.pairing_bits, [*map(METHODS.index, each.methods)]
            for index, pairing in each.pairings.items():
                emitters[number, index] = sum(1 << line for line in each.emitters(pairing))
            self._add(f"helicity_rows_{number}", each.rows, "uint16")
            for index, share in enumerate(each.shares):
                self._add(f"helicity_share_{number}_{index}", share.members, "uint16")
            if each.family.currents:
                self._add(f"current_cuts_{number}", [*each.cuts, 0], "uint16")
        self._add("class_pairings", bits, "uint32")
        self._add("class_emitters", emitters, "uint8")
        self._add("helicity_methods", methods, "uint8")

    def _add_pairings(self, plan: Plan) -> None:
        n, most = plan.legs.n, plan.legs.partons.lines
        roles = np.zeros((most + 1, math.factorial(most), n), int)
        signs = np.zeros(roles.shape[:2])
        for lines in range(most + 1):
            for number, pairing in enumerate(pairings(lines)):
                roles[lines, number], signs[lines, number] = pairing.roles(n), pairing.sign
        members = np.arange(4**most) >> np.arange(2 * most)[:, None] & 1
        self._add("pairing_roles", roles, "uint8")
        self._add("pairing_signs", signs, "float64")
        self._add("pairing_sets", (1 << roles[..., : 2 * most]) @ members, "uint8")

    def _add_panels(self, plan: Plan) -> dict[str, Any]:
        code = PanelCode()
        places = {
            "sweeps": {
                step.partons: list(map(code.place_sweep, step.sweeps))
                for step in plan.steps
                if step.sweeps
            },
            "swap_routes": {f.lines: code.place_swaps(f.swaps) for f in plan.families},
        }
        parts = code.parts
        self._add("panel_code", parts["code"], "uint32")
        # Compilers would warn of the kernels for panels that are larger than the whole table.
        self._add("panel_matrices", parts["matrices"] + [0] * PANEL_ROWS**2, "float64")
        self._add("sweep_factors", parts["factors"], "float64")
        self._add("sweep_results", parts["results"], "uint32")
        self._add("sweep_rows", parts["rows"], "int32")
        self._add("sweep_indices", [column.indices for column in parts["columns"]], "int32")
        self._add("sweep_amplitudes", [column.factors for column in parts["columns"]], "float64")
        return places

    def _add_family(self, family: Family) -> None:
        lines = family.lines
        if layout := family.swaps.even_layout:
            self._add("even_rows", layout.spans, "int32")
            self._add("even_indices", [each.indices for each in layout.columns.values()], "int32")
            self._add("even_amplitudes", [c.factors for c in layout.columns.values()], "float64")
        for emitter, currents in enumerate(family.programs):
            key = f"{lines}_{emitter}"
            self._add(f"current_places_{key}", currents.places, "uint16")
            self._add(f"current_splits_{key}", currents.splits, "uint16")
            self._add(f"current_terms_{key}", currents.terms, "uint16")
            self._add(f"current_targets_{key}", currents.targets, "uint32")
        for removal in family.projection.removals if family.projection else ():
            key = f"{lines}_{removal.step.partons.n}"
            self._add(f"removal_sources_{key}", removal.sources.ravel(), "uint32")
            self._add(f"removal_places_{key}", removal.places.ravel(), "uint8")
        if family.diagrams:
            self._add(f"diagram_colours_{lines}", family.diagrams.colours, "float64")
        if flows := family.flows:
            self._add(f"flow_partons_{lines}", flows.partons, "int8")
            self._add(f"flow_sources_{lines}", flows.orders, "uint32")
            self._add(f"flow_targets_{lines}", flows.targets.ravel(), "uint32")
        if relations := family.relations:
            self._add("relation_factors", relations.factors, "int8")
            self._add("relation_counts", relations.counts, "uint8")
            self._add("relation_terms", relations.terms, "uint16")
        if family.two_lines:
            self._add("two_line_chords", family.two_lines.chords, "uint16")
            self._add("two_line_wanted", family.two_lines.wanted, "uint32")
        if lines == 2 and family.legs.has_mhv:
            self._add("orders_of_two_lines", full_orders(family.partons), "uint8")
