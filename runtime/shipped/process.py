"""One channel, with all its functions. A module of gluons is one too."""

from __future__ import annotations

import gzip
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import contract
from .channels import Channel, crossed
from .functions import Errors, Functions, Sample
from .library import Library, Options, Output
from .shortcut import Shortcut

__all__ = ["Process", "Sample"]  # samples that were pickled name this module


@cache
def _labels(path: Path) -> tuple[str, ...]:
    return tuple(gzip.decompress(path.read_bytes()).decode().split())


class Process(Functions):
    """`pdg` has its physical codes, and `helicities` those that do not vanish."""

    def __init__(self, module: ModuleType, library: Library, channel: Channel) -> None:
        super().__init__(library)
        self._module, self._channel, self.pdg = module, channel, channel.pdg
        self._tops = channel.legs[:2] if self._tops else ()
        table, self._basis_size, self._orders = self._ask_library()
        self.helicities = np.frombuffer(table, np.int8).reshape(-1, self.n).astype(np.int64)
        self.helicities.flags.writeable = False
        self._shortcut = Shortcut(library, self.helicities, self.pdg)

    def _ask_library(self) -> tuple[Any, int, int]:
        """The table of helicities, the size of the basis, and the number of orders."""
        ffi, functions, facts = self._library.ffi, self._library.functions, self._library.facts
        if facts.lines is None:
            table = ffi.buffer(functions["helicities"](), facts.helicities * self.n)
            return table, facts.basis_size, math.factorial(self.n - 2)
        sizes = ffi.new("int[3]")
        if status := functions["sizes"](self.pdg, sizes, sizes + 1, sizes + 2):
            raise RuntimeError(contract.Status(status).message)
        table = ffi.new("int8_t[]", sizes[0] * self.n)
        functions["helicities"](self.pdg, table)
        return ffi.buffer(table), sizes[1], sizes[2]

    def __reduce__(self) -> tuple[Any, ...]:
        if self._library.facts.lines is None:
            return getattr, (self._module, "_process")
        return self._module.process, (self.pdg,)

    def __repr__(self) -> str:
        return f"{self._library.facts.prefix}.process({str(self._channel)!r})"

    def with_parameters(self, card: Mapping[str, Any] | None = None, /, **values: Any) -> Process:
        """This channel with other parameters, by name or as `read_card` gives them."""
        if not self._channel.pair:
            raise ValueError("massless partons have no parameters but gs, which each call takes")
        process: Process = self._module.with_parameters(card, **values).process(self.pdg)
        return process

    @property
    def basis(self) -> tuple[str, ...]:
        """The labels of the multiplet basis."""
        return _labels(Path(self._module.__path__[0], contract.labels_file(self._channel.lines)))

    def _options(
        self,
        gs: ArrayLike,
        average: bool,
        incoming: int,
        threads: int,
        errors: Errors,
        pdg: ArrayLike | None = None,
    ) -> Options:
        if self._library.facts.lines is not None:
            if pdg is not None:
                raise ValueError(f"{self!r} has its codes: pdg= is for the module's own functions")
            pdg = np.array(crossed(self.pdg) if incoming == 0 else self.pdg, np.intc)
        return super()._options(gs, average, incoming, threads, errors, pdg)

    def _amplitudes(
        self, name: str, p: ArrayLike, helicity: ArrayLike, options: Options
    ) -> NDArray[np.complex128]:
        if helicity is None:
            raise ValueError(f"{name} needs a helicity")
        output = Output((self._orders if name == "ordered" else self._basis_size,), np.complex128)
        return self._library.call(name, [output], options, momenta=p, helicity=helicity)[0]

    def by_currents(self, name: str, p: ArrayLike, helicity: ArrayLike, incoming: int = 2) -> Any:
        """`m2` or `amplitudes` from off-shell currents, whatever the sector. For self-checks."""
        options = self._options(1.0, False, incoming, 1, "raise")
        options = options._replace(flags=options.flags | contract.BY_CURRENTS)
        if name == "m2":
            return self._squares(name, p, options, helicity)
        return self._amplitudes(name, p, helicity, options)

    def m2_by_helicity(
        self,
        p: ArrayLike,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.float64]:
        """`m2` for each row of `helicities`, along a last axis.

        With incoming=0, the first two signs of each row are to be reversed.
        """
        options = self._options(gs, average, incoming, threads, errors)
        output = Output((len(self.helicities),))
        return self._library.call("m2_by_helicity", [output], options, momenta=p)[0]

    def amplitudes(
        self,
        p: ArrayLike,
        helicity: ArrayLike,
        *,
        gs: ArrayLike = 1.0,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.complex128]:
        """The coefficient of each vector of `basis`. Their squares add up to `m2(p, helicity)`."""
        options = self._options(gs, False, incoming, threads, errors)
        return self._amplitudes("amplitudes", p, helicity, options)

    def ordered(
        self,
        p: ArrayLike,
        helicity: ArrayLike,
        *,
        gs: ArrayLike = 1.0,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.complex128]:
        """The primitive amplitudes. For gluons: A(1, sigma, n), sigma in lexicographic order."""
        options = self._options(gs, False, incoming, threads, errors)
        return self._amplitudes("ordered", p, helicity, options)

    def evolve(
        self,
        amplitudes: ArrayLike,
        weights: ArrayLike,
        *,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.complex128]:
        """exp(sum of w_ij T_i.T_j) times `amplitudes`, which have shape (..., len(basis)).

        `weights` is complex, of shape (n, n) or (..., n, n). Only i < j is read.
        """
        options = self._options(1.0, False, 2, threads, errors)
        output = Output((self._basis_size,), np.complex128)
        return self._library.call(
            "evolve", [output], options, amplitudes=amplitudes, weights=weights
        )[0]
