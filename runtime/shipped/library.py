"""Calls the C library on a batch: in pieces, on threads, with bad points explained."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import arguments, contract
from .arguments import Shape
from .contract import Facts, Status
from .diagnosis import cause_of
from .parameters import Parameters
from .pieces import LANES, run_pieces

# A piece is short enough for Ctrl-C to be heard, and its converted input stays small.
_PIECE_OPERATIONS = 10**10
_PIECE_POINTS = 16384

# What these cost beside `m2`, roughly.
_COSTS = {"spin_correlated": 16, "spin_tensor": 4, "m2_evolved": 1024, "evolve": 1024}
_PER_POINT = {
    "pdg": contract.PDG_PER_POINT,
    "helicity": contract.HELICITY_PER_POINT,
    "gs": contract.GS_PER_POINT,
    "weights": contract.WEIGHTS_PER_POINT,
}

# Mistakes in the call, which errors="nan" must not hide.
_ALWAYS_RAISED = (Status.BAD_HELICITY, Status.NOT_MHV, Status.BAD_RANDOM)


class Output(NamedTuple):
    """What a function returns for one point."""

    shape: Shape = ()
    dtype: type[np.generic] = np.float64
    c_type: str = "double[]"


class Options(NamedTuple):
    gs: ArrayLike
    flags: int
    threads: int
    errors: str
    pdg: ArrayLike | None


class _Input(NamedTuple):
    """One row for each point, or one for all. None is passed as NULL."""

    rows: NDArray[Any] | None
    shared: bool = False

    def take(self, piece: slice) -> NDArray[Any] | None:
        return self.rows if self.rows is None or self.shared else self.rows[piece]


class Library:
    def __init__(self, extension: Any, facts: Facts) -> None:
        self.ffi, self.facts, self.n = extension.ffi, facts, facts.n
        self.parameters, self.c_parameters = Parameters(facts.pair, {}), self.ffi.NULL
        self.functions = {
            name.removeprefix(f"{facts.prefix}_"): getattr(extension.lib, name)
            for name in dir(extension.lib)
            if name.startswith(facts.prefix)
        }
        self.workspace_size: int = self.functions["workspace_size"]()
        self.doubles = self.ffi.typeof("double[]")
        self._idle_workspaces: list[Any] = []
        self.sum_piece = self._piece(True, 1)

    def with_parameters(self, parameters: Parameters) -> Library:
        """It shares the workspaces."""
        other, structure = copy.copy(self), f"{self.facts.prefix}_parameters"
        fields = {"size": self.ffi.sizeof(structure), **parameters.fields()}
        other.parameters, other.c_parameters = parameters, self.ffi.new(f"{structure} *", fields)
        return other

    def _piece(self, is_sum: bool, cost: int) -> int:
        cost *= self.facts.operations // (1 if is_sum else self.facts.helicities // 2)
        return max(1, min(_PIECE_POINTS, _PIECE_OPERATIONS // cost) // LANES) * LANES

    def borrow_workspace(self) -> Any:
        try:
            return self._idle_workspaces.pop()
        except IndexError:
            return self._new_workspace(self.workspace_size)

    def _new_workspace(self, size: int) -> Any:
        """Pages that a function does not use are never touched, and cost nothing."""
        return self.ffi.from_buffer(np.empty(size, np.uint8))

    def return_workspace(self, workspace: Any) -> None:
        self._idle_workspaces.append(workspace)

    def call(
        self, name: str, outputs: Sequence[Output], options: Options, **given: ArrayLike | None
    ) -> list[NDArray[Any]]:
        """`given` has the inputs by their names in the contract."""
        arguments.check_options(options.threads, options.errors)
        keys = contract.inputs_of(name, self.facts.lines is not None, self.facts.pair)
        given["gs"] = options.gs
        if self.facts.lines is None and options.pdg is not None:
            raise ValueError("this module has only gluons: for pdg=, generate it with --quarks")
        arrays = {key: self._checked(key, given.get(key), options, outputs) for key in keys}
        if name == contract.BY_CHANNEL:  # all rows are for each point
            arrays["pdg"] = arrays["pdg"][0], (*outputs[0].shape, self.n)
        # One point may have many channels, helicities, vectors or weights.
        batch: Shape = ()
        for key, (array, item) in arrays.items():
            if array is not None and key != "gs":
                batch = batch or array.shape[: max(0, array.ndim - len(item))]

        inputs, flags = {}, options.flags
        for key, (array, item) in arrays.items():
            if key == "random" and array is not None and array.shape != (*batch, 2):
                raise ValueError(f"random has shape {array.shape}, but must have {(*batch, 2)}")
            if array is None or (array.shape == item and key in (*_PER_POINT, "channels")):
                inputs[key] = _Input(array, shared=True)
            else:
                inputs[key] = _Input(arguments.per_point(array, key, batch, item))
                flags |= _PER_POINT.get(key, 0)

        count = math.prod(batch)
        results = [np.empty((count, *output.shape), output.dtype) for output in outputs]

        def run(piece: slice) -> None:
            taken = {key: rows.take(piece) for key, rows in inputs.items()}
            parts = [result[piece] for result in results]
            failure = self._run_piece(name, taken, flags, outputs, parts, options.errors)
            if failure:
                status, offset = failure
                column = int(np.argmax(np.isnan(parts[0][offset])))
                point = piece.start + offset
                raise ValueError(self._describe(status, point, column, batch, inputs, flags))

        is_sum = given.get("helicity") is None and name != "evolve"
        cost = 1 + outputs[0].shape[0] // 16 if name == contract.BY_CHANNEL else _COSTS.get(name, 1)
        run_pieces(run, count, self._piece(is_sum, cost), options.threads)
        return [result.reshape(batch + result.shape[1:]) for result in results]

    def _checked(
        self, key: str, value: Any, options: Options, outputs: Sequence[Output]
    ) -> tuple[NDArray[Any] | None, Shape]:
        """An input, and the shape that it has for one point."""
        n = self.n
        if key == "momenta":
            return arguments.momenta(value, n, self.facts.noun), (n, 4)
        if key == "pdg":
            all_outgoing = bool(options.flags & contract.ALL_OUTGOING)
            lines, pair = self.facts.lines or 0, self.facts.pair
            return arguments.codes(options.pdg, n, lines, pair, all_outgoing), (n,)
        if key == "parameters":
            return None, ()
        if key == "channels":
            return np.array(outputs[0].shape[0]), ()
        if key == "helicity":
            return None if value is None else arguments.helicities(value, n), (n,)
        if key in ("gs", "random"):
            return arguments.numbers(value, key), (2,) * (key == "random")
        item = {"vectors": (n, 4), "weights": (n, n), "amplitudes": outputs[0].shape}[key]
        return arguments.items(value, key, item), item

    def _run_piece(
        self,
        name: str,
        inputs: dict[str, NDArray[Any] | None],
        flags: int,
        outputs: Sequence[Output],
        results: Sequence[NDArray[Any]],
        errors: str,
    ) -> tuple[Status, int] | None:
        """Returns the first failure that must be raised, and its point."""
        ffi, count = self.ffi, len(results[0])
        pointers = [self._pointer(key, array) for key, array in inputs.items()]
        pointers.append(flags)
        pointers += [ffi.from_buffer(kind.c_type, result) for kind, result in zip(outputs, results)]
        # The status of each point is worth its cost only where bad points are expected.
        statuses = np.empty(count, np.intc) if errors == "nan" else None
        pointers.append(ffi.NULL if statuses is None else ffi.from_buffer("int[]", statuses))
        size = self.functions["evolve_workspace_size"]() if "weights" in inputs else 0
        is_usual = size <= self.workspace_size
        workspace = self.borrow_workspace() if is_usual else self._new_workspace(size)
        code = self.functions[name](count, *pointers, workspace, len(workspace))
        if is_usual:
            self.return_workspace(workspace)
        if code == 0:
            return None
        status = Status(code)
        if status is Status.NOT_GENERATED:
            raise ValueError(
                f"{name} is not available for this call: {self.facts.describe(status)}"
            )
        if code < 0:
            raise RuntimeError(status.message)
        if statuses is None:
            return status, int(np.argmax(np.isnan(results[0].reshape(count, -1)).any(axis=1)))
        raised = np.flatnonzero(np.isin(statuses, [status.value for status in _ALWAYS_RAISED]))
        return (Status(int(statuses[raised[0]])), int(raised[0])) if len(raised) else None

    def _pointer(self, key: str, array: NDArray[Any] | None) -> Any:
        if array is None:
            return self.c_parameters if key == "parameters" else self.ffi.NULL
        if key == "channels":
            return int(array)
        if key == "helicity":
            return self.ffi.from_buffer("int8_t[]", arguments.as_signs(array))
        if key == "pdg":
            return self.ffi.from_buffer("int[]", arguments.as_codes(array))
        array = np.ascontiguousarray(array, complex if key in arguments.COMPLEX else float)
        return self.ffi.from_buffer(self.doubles, array if array.flags.aligned else array.copy())

    def _describe(
        self,
        status: Status,
        point: int,
        column: int,
        batch: Shape,
        inputs: dict[str, _Input],
        flags: int,
    ) -> str:
        """`column` is the point's first bad result."""
        index = tuple(map(int, np.unravel_index(point, batch))) if len(batch) > 1 else point
        given = {
            key: np.asarray(rows if shared else rows[point])
            for key, (rows, shared) in inputs.items()
            if rows is not None
        }
        where = f"point {index}"
        if "channels" in given:
            given["pdg"], row = given["pdg"][column], f"row {column} of pdg"
            where = row if status in contract.OF_CHANNELS else f"{where}, {row}"
        all_outgoing = bool(flags & contract.ALL_OUTGOING)
        cause = cause_of(status, given, all_outgoing, self.facts, self.parameters)
        return f"{where}: {cause}"
