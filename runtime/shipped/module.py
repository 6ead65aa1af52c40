"""What stands behind a generated module: one process of gluons, or all channels of n legs."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import contract
from .arguments import channel_rows, crossed_rows
from .channels import read_channel, valid_form
from .contract import Facts
from .functions import Errors, Functions
from .library import Library, Output
from .listing import all_channels, channels_of
from .parameters import Parameters
from .process import Process

__all__ = ["Facts", "open_gluons", "open_partons"]


class Partons(Functions):
    def __init__(self, module: ModuleType, library: Library, original: Partons | None) -> None:
        super().__init__(library)
        self._module, self._original = module, original or self
        self._scope = self.n, library.facts.lines or 0, library.facts.pair
        self._process_of = cache(lambda channel: Process(module, library, channel))

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._module, "_process")

    def process(self, process: str | Sequence[int] | NDArray[np.integer[Any]]) -> Process:
        """One channel, from text such as "u g > u g g g" or from PDG codes. Both are physical."""
        channel = read_channel(process, *self._scope)
        self._library.parameters.check_coupling(channel)
        return self._process_of(channel)

    def with_parameters(self, card: Mapping[str, Any] | None = None, /, **values: Any) -> Any:
        """A new module with other parameters, by name or as `read_card` gives them."""
        given = {**self._library.parameters.given(), **(card or {}), **values}
        parameters = Parameters(self._library.facts.pair, given)
        module = ModuleType(self._module.__name__)
        held = vars(module)
        held.update(vars(self._original._module))
        behind = Partons(module, self._library.with_parameters(parameters), self._original)
        held.update({name: getattr(behind, name) for name in held["__all__"] if name in held})
        held.update(_process=behind, _reopen=(self._original.with_parameters, (given,)))
        return _completed(module)

    @cached_property
    def channels(self) -> NDArray[np.int64]:
        codes = np.array(list(all_channels(*self._scope)), np.int64)
        codes.flags.writeable = False
        return codes

    def channels_of(self, process: str) -> NDArray[np.int64]:
        """The codes of each channel of text such as "p p > j j j", of shape (k, n).

        p and j are any parton, and a channel comes once up to the order of the outgoing ones. Those
        with more quark lines than this module has, or with a CKM element of 0, are left out.
        """
        return np.array(channels_of(process, *self._scope, self._library.parameters), np.int64)

    def m2_by_channel(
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
        """`m2` for each row of `pdg`, along a last axis. Rows of equal value share their work.

        `pdg` has shape (k, n), and None stands for `channels`. With incoming=0 given codes are all
        outgoing, and `channels` is crossed to match.
        """
        if pdg is None:
            pdg = self.channels if incoming else crossed_rows(self.channels)
        rows = channel_rows(pdg, self.n)
        options = self._options(gs, average, incoming, threads, errors, rows)
        return self._library.call(contract.BY_CHANNEL, [Output((len(rows),))], options, momenta=p)[
            0
        ]

    def advice(self, name: str) -> str:
        if name not in (*contract.FUNCTIONS, "basis", "helicities", "pdg"):
            return ""
        form = valid_form(*self._scope)
        return f": it depends on the channel, so use process(...).{name}; {form}"


class _Module(ModuleType):
    """A module that pickles, by its name or as `load` has set it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return vars(self).get("_reopen") or (importlib.import_module, (self.__name__,))


def _completed(module: ModuleType) -> ModuleType:
    """What its `__all__` lists and it does not hold is made when first asked for."""
    module.__class__ = _Module
    held = vars(module)

    def late(attribute: str) -> Any:
        behind = held.get("_process")
        if attribute in held.get("__all__", ()):
            return getattr(behind, attribute)
        advice = behind.advice(attribute) if isinstance(behind, Partons) else ""
        raise AttributeError(f"module {module.__name__!r} has no attribute {attribute!r}{advice}")

    held.update(__getattr__=late, __dir__=lambda: sorted({*held, *held["__all__"]}))
    return module


def open_gluons(name: str, extension: Any, facts: Facts) -> Process:
    channel = read_channel([contract.GLUON] * facts.n)
    return Process(_completed(sys.modules[name]), Library(extension, facts), channel)


def open_partons(name: str, extension: Any, facts: Facts) -> Partons:
    return Partons(_completed(sys.modules[name]), Library(extension, facts), None)
