"""Calls the C library on a batch: in pieces, on threads, with bad points explained."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import arguments, contract
from .arguments import Shape
from .contract import Status
from .diagnosis import explain
from .pieces import LANES, run_pieces

# A piece is short enough for Ctrl-C to be heard, and its converted input stays small.
_PIECE_OPERATIONS = 10**10
_PIECE_POINTS = 16384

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


class _Input(NamedTuple):
    """One row for each point, or one for all. None is passed as NULL."""

    rows: NDArray[Any] | None
    shared: bool = False

    def take(self, piece: slice) -> NDArray[Any] | None:
        return self.rows if self.rows is None or self.shared else self.rows[piece]


class Library:
    def __init__(
        self, extension: Any, prefix: str, n: int, helicities: int, operations: int
    ) -> None:
        self.ffi, self.n = extension.ffi, n
        self.functions = {
            name: getattr(extension.lib, f"{prefix}_{name}")
            for name in (*contract.FUNCTIONS, "helicities", "workspace_size")
        }
        self.workspace_size: int = self.functions["workspace_size"]()
        self.doubles = self.ffi.typeof("double[]")
        self._idle_workspaces: list[Any] = []
        self.sum_piece, self._helicity_piece = (
            max(1, min(_PIECE_POINTS, _PIECE_OPERATIONS // cost) // LANES) * LANES
            for cost in (operations, operations // (helicities // 2))
        )

    def borrow_workspace(self) -> Any:
        try:
            return self._idle_workspaces.pop()
        except IndexError:
            # Pages that a function does not use are never touched, and cost nothing.
            return self.ffi.from_buffer(np.empty(self.workspace_size, np.uint8))

    def return_workspace(self, workspace: Any) -> None:
        self._idle_workspaces.append(workspace)

    def call(
        self,
        name: str,
        p: ArrayLike,
        outputs: Sequence[Output],
        options: Options,
        helicity: ArrayLike | None = None,
        random: ArrayLike | None = None,
    ) -> list[NDArray[Any]]:
        arguments.check_options(options.threads, options.errors)
        momenta = arguments.momenta(p, self.n)
        batch, flags = momenta.shape[:-2], options.flags

        extra = _Input(None)
        if helicity is not None:
            signs = arguments.helicities(helicity, self.n)
            batch = batch or signs.shape[:-1]  # one point may have many helicities
            extra = self._input(signs, "helicity", batch, (self.n,))
            flags |= 0 if extra.shared else contract.HELICITY_PER_POINT
        elif contract.FUNCTIONS[name] == "random":
            numbers = arguments.real_array(random, "random")
            batch = batch or numbers.shape[:-1]
            if numbers.shape != (*batch, 2):
                raise ValueError(f"random has shape {numbers.shape}, but must have {(*batch, 2)}")
            extra = _Input(numbers.reshape(-1, 2))
        gs = self._input(arguments.real_array(options.gs, "gs"), "gs", batch, ())
        flags |= 0 if gs.shared else contract.GS_PER_POINT
        rows = _Input(arguments.per_point(momenta, "p", batch, (self.n, 4)))
        in_order = {"p": rows, contract.FUNCTIONS[name]: extra, "gs": gs}
        inputs = {key: value for key, value in in_order.items() if key}

        count = math.prod(batch)
        results = [np.empty((count, *output.shape), output.dtype) for output in outputs]

        def run(piece: slice) -> None:
            taken = {key: rows.take(piece) for key, rows in inputs.items()}
            parts = [result[piece] for result in results]
            failure = self._run_piece(name, taken, flags, outputs, parts, options.errors)
            if failure:
                raise ValueError(self._describe(*failure, piece.start, batch, inputs, flags))

        largest = self.sum_piece if helicity is None else self._helicity_piece
        run_pieces(run, count, largest, options.threads)
        return [result.reshape(batch + result.shape[1:]) for result in results]

    @staticmethod
    def _input(array: NDArray[Any], name: str, batch: Shape, item: Shape) -> _Input:
        if array.shape == item:
            return _Input(array, shared=True)
        return _Input(arguments.per_point(array, name, batch, item))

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
        pointers += [
            ffi.from_buffer(kind.c_type, result)
            for kind, result in zip(outputs, results, strict=True)
        ]
        # The status of each point is worth its cost only where bad points are expected.
        statuses = np.empty(count, np.intc) if errors == "nan" else None
        pointers.append(ffi.NULL if statuses is None else ffi.from_buffer("int[]", statuses))
        workspace = self.borrow_workspace()
        code = self.functions[name](count, *pointers, workspace, self.workspace_size)
        self.return_workspace(workspace)
        if code == 0:
            return None
        status = Status(code)
        if status is Status.NOT_GENERATED:
            raise ValueError(f"{name} is not available for this call: {status.message}")
        if code < 0:
            raise RuntimeError(status.message)
        if statuses is None:
            return status, int(np.argmax(np.isnan(results[0].reshape(count, -1)[:, 0])))
        raised = np.flatnonzero(np.isin(statuses, [status.value for status in _ALWAYS_RAISED]))
        return (Status(int(statuses[raised[0]])), int(raised[0])) if len(raised) else None

    def _pointer(self, key: str, array: NDArray[Any] | None) -> Any:
        if array is None:
            return self.ffi.NULL
        if key == "helicity":
            return self.ffi.from_buffer("int8_t[]", arguments.as_signs(array))
        array = np.ascontiguousarray(array, np.float64)
        return self.ffi.from_buffer(self.doubles, array if array.flags.aligned else array.copy())

    @staticmethod
    def _describe(
        status: Status, offset: int, start: int, batch: Shape, inputs: dict[str, _Input], flags: int
    ) -> str:
        point = start + offset

        def row(key: str) -> NDArray[Any]:
            rows, shared = inputs[key]
            assert rows is not None
            return np.asarray(rows if shared else rows[point])

        index = tuple(map(int, np.unravel_index(point, batch))) if len(batch) > 1 else point
        if status is Status.BAD_HELICITY:
            gluon = int(np.argmax(np.abs(row("helicity")) != 1))
            cause = (
                f"gluon {gluon + 1} has helicity {row('helicity')[gluon]}, but must have +1 or -1"
            )
        else:
            cause = explain(
                status, row("p").astype(np.float64), bool(flags & contract.ALL_OUTGOING)
            )
        return f"point {index}: {cause}"
