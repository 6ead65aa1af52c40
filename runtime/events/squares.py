"""Squared amplitudes for batches of mixed multiplicities and channels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from ..errors import InputError
from ..shipped.contract import MOST_LINES, TOPS, noun_of
from .formats.blocks import Floats
from .meaning.batches import Batch, Group

_AMPLITUDES_PER_PIECE = 5 * 10**7  # so that output and progress show


@dataclass(frozen=True)
class Evaluator:
    module_for: Callable[[int, bool, str | None], ModuleType]  # by legs, quarks and pair
    quarks: bool
    threads: int
    allow_bad_points: bool
    keywords: dict[str, object]

    def pieces(self, batch: Batch) -> Iterator[tuple[slice, list[Group]]]:
        """Stretches of events that do not take long, each with its part of the groups."""
        work = np.zeros(len(batch.skips))
        for group in batch.groups:
            n = group.n
            work[group.events] = min(2**n * math.factorial(n - 2), _AMPLITUDES_PER_PIECE / 8)
        numbers = np.cumsum(work) // (_AMPLITUDES_PER_PIECE * self.threads)
        starts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(work)], strict=False):
            parts = (g.part(slice(*np.searchsorted(g.events, [start, stop]))) for g in batch.groups)
            yield slice(start, stop), [part for part in parts if len(part.events)]

    def squares(self, batch: Batch, group: Group, function: str, helicity: Any = None) -> Floats:
        """The module's `function` for each event of the group."""
        if isinstance(helicity, str) and len(helicity) != group.n:
            place, noun = batch.place(group.events[0]), noun_of(self.quarks, group.pair)
            raise InputError(f"{place}: {group.n} {noun}s, but {len(helicity)} helicities given")
        with_quarks = bool(group.pair) or (self.quarks and group.n in MOST_LINES)
        module, pdg = self.module_for(group.n, with_quarks, group.pair), group.pdg
        if group.parameters:
            module = module.with_parameters(**group.parameters)

        def codes(rows: Any) -> dict[str, Any]:
            return {"pdg": pdg[rows]} if with_quarks else {}

        p, factors = group.momenta, 1.0
        if group.pair == TOPS:  # each event in a unit of its own, in which its mass is the module's
            units = group.declared["mt"] / module.parameters["mt"]
            p, factors = p / units[:, None, None], units ** (8 - 2 * group.n)
        options = self.keywords | {"threads": self.threads, "errors": "nan"}
        values: Floats = getattr(module, function)(p, helicity, **codes(slice(None)), **options)
        if not self.allow_bad_points and np.isnan(values).any():
            bad = int(np.argmax(np.isnan(values)))
            if group.pair == TOPS:
                module = module.with_parameters(mt=group.declared["mt"][bad])
            try:
                getattr(module, function)(group.momenta[bad], **codes(bad), **self.keywords)
            except ValueError as error:
                cause = str(error).removeprefix("point 0: ").replace("incoming=", "--incoming ")
                advice = " (see --set mt=...)" * ("mt is" in cause and bool(group.parameters))
                raise InputError(f"{batch.place(group.events[bad])}: {cause}{advice}") from None
        return values * factors
