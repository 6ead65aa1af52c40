"""Squared amplitudes for batches of mixed multiplicities and channels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from ..errors import InputError
from ..shipped.contract import MOST_LINES
from .formats.blocks import Floats
from .meaning.batches import Batch, Group

_AMPLITUDES_PER_PIECE = 5 * 10**7  # so that output and progress show


@dataclass(frozen=True)
class Evaluator:
    module_for: Callable[[int, bool], ModuleType]  # by partons, and whether with quarks
    quarks: bool
    threads: int
    allow_bad_points: bool
    keywords: dict[str, object]

    def pieces(self, batch: Batch) -> Iterator[tuple[slice, list[Group]]]:
        """Stretches of events that do not take long, each with its part of the groups."""
        work = np.zeros(len(batch.skips))
        for group in batch.groups:
            n = group.codes.shape[1]
            work[group.events] = min(2**n * math.factorial(n - 2), _AMPLITUDES_PER_PIECE / 8)
        numbers = np.cumsum(work) // (_AMPLITUDES_PER_PIECE * self.threads)
        starts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(work)], strict=False):
            parts = (g.part(slice(*np.searchsorted(g.events, [start, stop]))) for g in batch.groups)
            yield slice(start, stop), [part for part in parts if len(part.events)]

    def squares(self, batch: Batch, group: Group, function: str, helicity: Any = None) -> Floats:
        """The module's `function` for each event of the group."""
        n = group.codes.shape[1]
        if isinstance(helicity, str) and len(helicity) != n:
            noun = "partons" if self.quarks else "gluons"
            raise InputError(
                f"{batch.place(group.events[0])}: {n} {noun}, but {len(helicity)} helicities given"
            )
        with_quarks = self.quarks and n in MOST_LINES
        compute = getattr(self.module_for(n, with_quarks), function)

        def codes(rows: Any) -> dict[str, Any]:
            return {"pdg": group.codes[rows]} if with_quarks else {}

        options = self.keywords | {"threads": self.threads, "errors": "nan"}
        values: Floats = compute(group.momenta, helicity, **codes(slice(None)), **options)
        if not self.allow_bad_points and np.isnan(values).any():
            bad = int(np.argmax(np.isnan(values)))
            try:
                compute(group.momenta[bad], **codes(bad), **self.keywords)
            except ValueError as error:
                cause = str(error).removeprefix("point 0: ").replace("incoming=", "--incoming ")
                raise InputError(f"{batch.place(group.events[bad])}: {cause}") from None
        return values
