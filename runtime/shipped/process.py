"""The functions of a generated module."""

import gzip
import importlib
import math
import sys
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import contract
from .arguments import flags
from .library import Library, Options, Output
from .phase_space import Seed, random_points
from .shortcut import Shortcut

Errors = Literal["raise", "nan"]
Squares = float | NDArray[np.float64]


class Sample(NamedTuple):
    """What `sample` draws. A bad point has zeros, and NaN for `m2`."""

    helicity: NDArray[np.int8]
    """(..., n) of +1 and -1."""
    order: NDArray[np.intc]
    """(..., n): the cyclic order of the gluons, counted from 1 and beginning with 1."""
    tags: NDArray[np.intc]
    """(..., n, 2): each gluon's LHE colour and anticolour, from 501 on."""
    m2: Squares
    """The helicity sum, as `m2` gives it."""


class _Module(ModuleType):
    """A module that pickles, by its name or as `load` has set it."""

    _process: "Process"

    def __reduce__(self) -> tuple[Any, ...]:
        return vars(self).get("_reopen") or (importlib.import_module, (self.__name__,))

    @cached_property
    def basis(self) -> tuple[str, ...]:
        path = Path(self.__path__[0]) / "basis.txt.gz"
        return tuple(gzip.decompress(path.read_bytes()).decode().split())


class Process:
    def __init__(
        self,
        module_name: str,
        extension: Any,
        *,
        prefix: str,
        n: int,
        helicities: int,
        basis_size: int,
        operations: int,
    ) -> None:
        self._module = sys.modules[module_name]
        self._module.__class__ = _Module
        self._library = library = Library(extension, prefix, n, helicities, operations)
        self._n, self._basis_size = n, basis_size
        table = library.ffi.buffer(library.functions["helicities"](), helicities * n)
        self.helicities = np.frombuffer(table, np.int8).reshape(-1, n).astype(np.int64)
        self.helicities.flags.writeable = False
        self._shortcut = Shortcut(library, self.helicities)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._module, "_process")

    def m2(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """|M|^2 summed over colours, and over helicities too unless one is given.

        Args:
            p: Momenta (E, px, py, pz), of shape (n, 4) or (..., n, 4). Gluons 1 and 2 are incoming.
            helicity: Physical helicities: n values +1 or -1, a string such as "++-+--", or one
                of either for each point.
            gs: The strong coupling, a number or one for each point.
            average: Divide by 4 (Nc^2-1)^2 (n-2)!, as MadGraph does.
            incoming: 0 takes all-outgoing momenta and helicities.
            threads: Threads for a batch. The results do not depend on it.
            errors: "raise" makes a bad point a ValueError; "nan" gives NaN there.
        """
        if incoming == 2 and threads == 1 and errors == "raise" and isinstance(gs, float):
            squares = self._shortcut.m2(p, helicity, gs, average)
            if squares is not None:
                return squares
        options = Options(gs, flags(average, incoming), threads, errors)
        return self._squares("m2", p, options, helicity=helicity)

    def _squares(
        self, name: str, p: ArrayLike, options: Options, helicity: ArrayLike | None = None
    ) -> Squares:
        squares: Squares = self._library.call(name, p, [Output()], options, helicity)[0][()]
        return squares

    def _amplitudes(
        self, name: str, p: ArrayLike, helicity: ArrayLike, size: int, options: Options
    ) -> NDArray[np.complex128]:
        if helicity is None:
            raise ValueError(f"{name} needs a helicity")
        output = Output((size,), np.complex128)
        return self._library.call(name, p, [output], options, helicity=helicity)[0]

    def by_currents(self, name: str, p: ArrayLike, helicity: ArrayLike) -> Any:
        """`m2` or `amplitudes` from off-shell currents, whatever the sector. For self-checks."""
        options = Options(1.0, contract.BY_CURRENTS, 1, "raise")
        if name == "amplitudes":
            return self._amplitudes(name, p, helicity, self._basis_size, options)
        return self._squares(name, p, options, helicity=helicity)

    def m2_mhv(
        self,
        p: ArrayLike,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """The MHV and anti-MHV part of `m2(p)`."""
        return self._squares("m2_mhv", p, Options(gs, flags(average, incoming), threads, errors))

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
        options = Options(gs, flags(average, incoming), threads, errors)
        output = Output((len(self.helicities),))
        return self._library.call("m2_by_helicity", p, [output], options)[0]

    def m2_leading_colour(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """Nc^(n-2) (Nc^2-1) times the sum of |A|^2 over the (n-1)! cyclic orders."""
        options = Options(gs, flags(average, incoming), threads, errors)
        return self._squares("m2_leading_colour", p, options, helicity=helicity)

    def colour_correlated(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.float64]:
        """<M|T_i.T_j|M>, of shape (..., n, n). T_i.T_i is Nc, and each row adds up to 0."""
        options = Options(gs, flags(average, incoming), threads, errors)
        output = Output((self._n, self._n))
        return self._library.call("colour_correlated", p, [output], options, helicity=helicity)[0]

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
        options = Options(gs, flags(False, incoming), threads, errors)
        return self._amplitudes("amplitudes", p, helicity, self._basis_size, options)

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
        """The (n-2)! amplitudes A(1, sigma, n), with sigma in lexicographic order."""
        options = Options(gs, flags(False, incoming), threads, errors)
        return self._amplitudes("ordered", p, helicity, math.factorial(self._n - 2), options)

    def sample(
        self,
        p: ArrayLike,
        random: ArrayLike,
        *,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Sample:
        """Draw a helicity by its full-colour square, then a cyclic order by its |A|^2.

        `random` has shape (..., 2), in [0, 1): a number for each of the two draws.
        """
        n, options = self._n, Options(gs, flags(average, incoming), threads, errors)
        outputs = [
            Output(),
            Output((n,), np.int8, "int8_t[]"),
            Output((n,), np.intc, "int[]"),
            Output((n, 2), np.intc, "int[]"),
        ]
        m2, helicity, order, tags = self._library.call("sample", p, outputs, options, random=random)
        return Sample(helicity, order, tags, m2[()])

    def random_points(
        self, count: int, seed: Seed = None, energy: float = 1000.0
    ) -> NDArray[np.float64]:
        """Points flat in phase space, with the beams along z and this centre-of-mass energy."""
        return random_points(self._n, count, seed, energy)
