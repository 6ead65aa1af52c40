"""What stands behind a generated module: one process of gluons, or all channels of n partons."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Sequence
from functools import cache, cached_property
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import contract
from .channels import all_channels, read_channel, valid_form
from .functions import Functions
from .library import Facts, Library
from .process import Process

__all__ = ["Facts", "open_gluons", "open_partons"]


class Partons(Functions):
    def __init__(self, module: ModuleType, library: Library) -> None:
        super().__init__(library)
        self._module, self._lines = module, library.facts.lines or 0
        self._process_of = cache(lambda channel: Process(module, library, channel))

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._module, "_process")

    def process(self, process: str | Sequence[int] | NDArray[np.integer[Any]]) -> Process:
        """One channel, from text such as "u g > u g g g" or from PDG codes. Both are physical."""
        return self._process_of(read_channel(process, self.n, self._lines))

    @cached_property
    def channels(self) -> NDArray[np.int64]:
        codes = np.array(list(all_channels(self.n, self._lines)), np.int64)
        codes.flags.writeable = False
        return codes

    def advice(self, name: str) -> str:
        if name not in (*contract.FUNCTIONS, "basis", "helicities", "pdg"):
            return ""
        form = valid_form(self.n, self._lines)
        return f": it depends on the channel, so use process(...).{name}; {form}"


class _Module(ModuleType):
    """A module that pickles, by its name or as `load` has set it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return vars(self).get("_reopen") or (importlib.import_module, (self.__name__,))


def _module(name: str) -> ModuleType:
    """What its `__all__` lists and it does not hold is made when first asked for."""
    module = sys.modules[name]
    module.__class__ = _Module
    held = vars(module)

    def late(attribute: str) -> Any:
        behind = held.get("_process")
        if attribute in held.get("__all__", ()):
            return getattr(behind, attribute)
        advice = behind.advice(attribute) if isinstance(behind, Partons) else ""
        raise AttributeError(f"module {name!r} has no attribute {attribute!r}{advice}")

    held.update(__getattr__=late, __dir__=lambda: sorted({*held, *held["__all__"]}))
    return module


def open_gluons(name: str, extension: Any, facts: Facts) -> Process:
    channel = read_channel([contract.GLUON] * facts.n)
    return Process(_module(name), Library(extension, facts), channel)


def open_partons(name: str, extension: Any, facts: Facts) -> Partons:
    return Partons(_module(name), Library(extension, facts))
