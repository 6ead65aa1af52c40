"""The commonest calls of `m2`, without the checks and conversions that they do not need."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import contract
from .arguments import as_codes
from .channels import Codes
from .library import Library

_FLOAT64 = np.dtype(np.float64)


class Shortcut:
    """For one channel, or without `pdg` for a batch that brings the codes of each point."""

    def __init__(
        self, library: Library, helicities: Iterable[NDArray[np.int64]] = (), pdg: Codes = ()
    ) -> None:
        self._library, self._helicities = library, helicities
        self._codes = library.ffi.new("int[]", pdg) if pdg else None
        self._takes_codes = library.facts.lines is not None
        self._parameters = library.c_parameters if library.facts.pair else None
        self._m2, self._point_shape = library.functions["m2"], (library.n, 4)

    def m2(
        self, p: Any, helicity: Any, pdg: Any, gs: float, average: bool
    ) -> float | NDArray[np.float64] | None:
        """None if the call needs the general path, as it does to explain any failure."""
        library = self._library
        ffi, doubles = library.ffi, library.doubles
        signs = ffi.NULL if helicity is None else self._signs(helicity)
        if type(p) is not np.ndarray or p.dtype is not _FLOAT64 or signs is None:
            return None
        coupling = ffi.new(doubles, [gs, 0.0])
        if p.shape == self._point_shape:
            count, squares, out = 1, None, coupling + 1
            momenta = ffi.from_buffer(doubles, p.tobytes())
        elif p.shape[1:] == self._point_shape and len(p) <= library.sum_piece and p.flags.carray:
            count, squares = len(p), np.empty(len(p))
            momenta, out = ffi.from_buffer(doubles, p), ffi.from_buffer(doubles, squares)
        else:
            return None
        flags, codes = contract.AVERAGE if average else 0, self._codes
        if (
            codes is None
            and type(pdg) is np.ndarray
            and pdg.dtype.kind == "i"
            and pdg.shape == p.shape[:-1]
        ):
            flags, codes = flags | contract.PDG_PER_POINT, ffi.from_buffer("int[]", as_codes(pdg))
        elif codes is None or pdg is not None:
            return None
        null, size, workspace = ffi.NULL, library.workspace_size, library.borrow_workspace()
        if not self._takes_codes:
            status = self._m2(count, momenta, signs, coupling, flags, out, null, workspace, size)
        else:
            inputs: tuple[Any, ...] = count, momenta, codes, signs, coupling
            if self._parameters is not None:
                inputs += (self._parameters,)
            status = self._m2(*inputs, flags, out, null, workspace, size)
        library.return_workspace(workspace)
        if status:
            return None
        return np.float64(out[0]) if squares is None else squares

    def _signs(self, helicity: Any) -> bytes | None:
        if isinstance(helicity, np.ndarray):
            helicity = helicity.tolist() if helicity.ndim == 1 else None
        try:
            return self._known.get(tuple(helicity) if isinstance(helicity, list) else helicity)
        except TypeError:  # one for each point
            return None

    @cached_property
    def _known(self) -> dict[object, bytes]:
        """The helicities that do not vanish, as tuples and as strings, in the form that C takes."""
        return {
            key: row.astype(np.int8).tobytes()
            for row in self._helicities
            for key in (tuple(row.tolist()), "".join("+" if sign > 0 else "-" for sign in row))
        }
