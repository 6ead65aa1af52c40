"""The functions whose results have the same shape in every channel."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import flags
from .contract import TOPS
from .library import Library, Options, Output
from .phase_space import Seed, random_points
from .shortcut import Shortcut

Errors = Literal["raise", "nan"]
Squares = Union[float, NDArray[np.float64]]


class Sample(NamedTuple):
    """What `sample` draws. A bad point has zeros, and NaN for `m2`."""

    helicity: NDArray[np.int8]
    """(..., n) of +1 and -1."""
    order: NDArray[np.intc]
    """(..., n): the legs, counted from 1, along the colour lines."""
    tags: NDArray[np.intc]
    """(..., n, 2): each leg's LHE colour and anticolour, from 501 on; 0 where it has none."""
    m2: Squares
    """The helicity sum, as `m2` gives it."""


class Functions:
    def __init__(self, library: Library) -> None:
        self._library, self._shortcut = library, Shortcut(library)
        self.n, self.nc = library.n, library.facts.nc
        self._tops: tuple[int, ...] = (2, 3) if library.facts.pair == TOPS else ()

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The masses, widths and couplings in use. `with_parameters` gives others."""
        return self._library.parameters

    def _options(
        self,
        gs: ArrayLike,
        average: bool,
        incoming: int,
        threads: int,
        errors: Errors,
        pdg: ArrayLike | None = None,
    ) -> Options:
        return Options(gs, flags(average, incoming), threads, errors, pdg)

    def _squares(
        self,
        name: str,
        p: ArrayLike,
        options: Options,
        helicity: ArrayLike | None = None,
        **more: ArrayLike,
    ) -> Squares:
        [found] = self._library.call(
            name, [Output()], options, momenta=p, helicity=helicity, **more
        )
        squares: Squares = found[()]
        return squares

    def m2(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """|M|^2 summed over colours, and over helicities too unless one is given.

        Args:
            p: Momenta (E, px, py, pz), of shape (n, 4) or (..., n, 4). Legs 1 and 2 are incoming.
            helicity: Physical helicities: n values +1 or -1, a string such as "++-+--", or one
                of either for each point.
            pdg: For a module of partons, but not its processes: n PDG codes, or n for each point.
            gs: The strong coupling, a number or one for each point.
            average: Divide by the initial spins and colours, and by the factorials of identical
                outgoing partons, as MadGraph does.
            incoming: 0 takes all-outgoing momenta, helicities and `pdg`.
            threads: Threads for a batch. The results do not depend on it.
            errors: "raise" makes a bad point a ValueError; "nan" gives NaN there.
        """
        is_plain = incoming == 2 and threads == 1 and errors == "raise"
        if is_plain and isinstance(gs, float):
            squares = self._shortcut.m2(p, helicity, pdg, gs, average)
            if squares is not None:
                return squares
        options = self._options(gs, average, incoming, threads, errors, pdg)
        return self._squares("m2", p, options, helicity)

    def m2_mhv(
        self,
        p: ArrayLike,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """The MHV and anti-MHV part of `m2(p)`. Three or more quark lines have none, nor have
        two with leptons. With tops it raises ValueError."""
        options = self._options(gs, average, incoming, threads, errors, pdg)
        return self._squares("m2_mhv", p, options)

    def m2_leading_colour(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """Nc^(m-k-2) (Nc^2-1) times the sum of |A|^2 over the flows, for m partons on k lines."""
        options = self._options(gs, average, incoming, threads, errors, pdg)
        return self._squares("m2_leading_colour", p, options, helicity)

    def colour_correlated(
        self,
        p: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.float64]:
        """<M|T_i.T_j|M>, of shape (..., n, n). T_i.T_i is CA or CF, and each row adds up to 0."""
        options = self._options(gs, average, incoming, threads, errors, pdg)
        output = Output((self.n, self.n))
        return self._library.call(
            "colour_correlated", [output], options, momenta=p, helicity=helicity
        )[0]

    def spin_correlated(
        self,
        p: ArrayLike,
        vectors: ArrayLike,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.float64]:
        """Row i is v_mu v_nu <M^mu|T_i.T_j|M^nu> / (-v^2), for gluon i and v = vectors[i].

        `vectors` has shape (..., n, 4). Each is spacelike and orthogonal to its momentum. A vector
        of zeros, and any vector of a fermion, gives a row of zeros.
        """
        options = self._options(gs, average, incoming, threads, errors, pdg)
        output = Output((self.n, self.n))
        return self._library.call("spin_correlated", [output], options, momenta=p, vectors=vectors)[
            0
        ]

    def spin_tensor(
        self,
        p: ArrayLike,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> NDArray[np.float64]:
        """Re <M^mu|M^nu> for each gluon, of shape (..., n, 4, 4); zero for a fermion.

        Polarisations have no time component in the frame of `p`. The metric trace is -m2.
        """
        options = self._options(gs, average, incoming, threads, errors, pdg)
        return self._library.call("spin_tensor", [Output((self.n, 4, 4))], options, momenta=p)[0]

    def m2_evolved(
        self,
        p: ArrayLike,
        weights: ArrayLike,
        helicity: ArrayLike | None = None,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Squares:
        """The square of exp(sum of w_ij T_i.T_j) M, summed over helicities unless one is given.

        `weights` is complex, of shape (n, n) or (..., n, n). Only i < j is read.
        """
        options = self._options(gs, average, incoming, threads, errors, pdg)
        return self._squares("m2_evolved", p, options, helicity, weights=weights)

    def sample(
        self,
        p: ArrayLike,
        random: ArrayLike,
        *,
        pdg: ArrayLike | None = None,
        gs: ArrayLike = 1.0,
        average: bool = False,
        incoming: int = 2,
        threads: int = 1,
        errors: Errors = "raise",
    ) -> Sample:
        """Draw a helicity by its full-colour square, then a colour flow by its |A|^2.

        `random` has shape (..., 2), in [0, 1): a number for each of the two draws.
        """
        n, options = self.n, self._options(gs, average, incoming, threads, errors, pdg)
        outputs = [
            Output(),
            Output((n,), np.int8, "int8_t[]"),
            Output((n,), np.intc, "int[]"),
            Output((n, 2), np.intc, "int[]"),
        ]
        m2, helicity, order, tags = self._library.call(
            "sample", outputs, options, momenta=p, random=random
        )
        return Sample(helicity, order, tags, m2[()])

    def random_points(
        self, count: int, seed: Seed = None, energy: float = 1000.0
    ) -> NDArray[np.float64]:
        """Points flat in phase space, with the beams along z and this centre-of-mass energy.

        Tops stand where the process has them, or for a module on legs 3 and 4, as in `channels`.
        """
        return random_points(self.n, count, seed, energy, self._tops, self.parameters.get("mt", 0))
