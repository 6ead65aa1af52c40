"""Calls the C library on a batch: in pieces, on threads, with bad points explained."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import arguments, contract
from .arguments import Shape
from .channels import crossed, read_channel
from .contract import Status
from .diagnosis import explain
from .pieces import LANES, run_pieces

# A piece is short enough for Ctrl-C to be heard, and its converted input stays small.
_PIECE_OPERATIONS = 10**10
_PIECE_POINTS = 16384

# Mistakes in the call, which errors="nan" must not hide.
_ALWAYS_RAISED = (Status.BAD_HELICITY, Status.NOT_MHV, Status.BAD_RANDOM)


class Facts(NamedTuple):
    """What `generate` says of a library. Sizes are the largest of any channel."""

    prefix: str
    n: int
    nc: int
    lines: int | None  # None for a module of gluons
    helicities: int
    basis_size: int
    operations: int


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
        self._noun = "gluon" if facts.lines is None else "parton"
        self.functions = {
            name.removeprefix(f"{facts.prefix}_"): getattr(extension.lib, name)
            for name in dir(extension.lib)
            if name.startswith(facts.prefix)
        }
        self.workspace_size: int = self.functions["workspace_size"]()
        self.doubles = self.ffi.typeof("double[]")
        self._idle_workspaces: list[Any] = []
        self.sum_piece, self._helicity_piece = (
            max(1, min(_PIECE_POINTS, _PIECE_OPERATIONS // cost) // LANES) * LANES
            for cost in (facts.operations, facts.operations // (facts.helicities // 2))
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
        momenta = arguments.momenta(p, self.n, self._noun)
        batch, flags = momenta.shape[:-2], options.flags

        codes = self._codes(options)
        if codes is not None:
            batch = batch or codes.shape[:-1]  # one point may have many channels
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
        inputs = {"p": rows}  # in the order of the C function
        if codes is not None:
            inputs["pdg"] = self._input(codes, "pdg", batch, (self.n,))
            flags |= 0 if inputs["pdg"].shared else contract.PDG_PER_POINT
        if contract.FUNCTIONS[name]:
            inputs[contract.FUNCTIONS[name]] = extra
        inputs["gs"] = gs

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

    def _codes(self, options: Options) -> NDArray[Any] | None:
        if self.facts.lines is not None:
            all_outgoing = bool(options.flags & contract.ALL_OUTGOING)
            return arguments.codes(options.pdg, self.n, self.facts.lines, all_outgoing)
        if options.pdg is not None:
            raise ValueError("this module has only gluons: for pdg=, generate it with --quarks")
        return None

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
        if key == "pdg":
            return self.ffi.from_buffer("int[]", arguments.as_codes(array))
        array = np.ascontiguousarray(array, np.float64)
        return self.ffi.from_buffer(self.doubles, array if array.flags.aligned else array.copy())

    def _describe(
        self,
        status: Status,
        offset: int,
        start: int,
        batch: Shape,
        inputs: dict[str, _Input],
        flags: int,
    ) -> str:
        point = start + offset

        def row(key: str) -> NDArray[Any]:
            rows, shared = inputs[key]
            assert rows is not None
            return np.asarray(rows if shared else rows[point])

        index = tuple(map(int, np.unravel_index(point, batch))) if len(batch) > 1 else point
        all_outgoing = bool(flags & contract.ALL_OUTGOING)
        if status is Status.BAD_HELICITY:
            leg = int(np.argmax(np.abs(row("helicity")) != 1))
            given = row("helicity")[leg]
            cause = f"{self._noun} {leg + 1} has helicity {given}, but must have +1 or -1"
        elif status in contract.OF_CHANNELS:
            cause = self._explain_channel(status, row("pdg").tolist(), all_outgoing)
        else:
            cause = explain(status, row("p").astype(np.float64), all_outgoing, self._noun)
        return f"point {index}: {cause}"

    def _explain_channel(self, status: Status, pdg: list[int], all_outgoing: bool) -> str:
        try:
            read_channel(crossed(pdg) if all_outgoing else pdg, self.n, self.facts.lines)
        except ValueError as error:
            return str(error) + " (with incoming=0, pdg= is all outgoing)" * all_outgoing
        return status.message
