"""Squared amplitudes for a stream of events of mixed multiplicities."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import TypeVar

import numpy as np

from ..errors import InputError
from ..shipped.contract import MOST_GLUONS
from .event import Event

SomeEvent = TypeVar("SomeEvent", bound=Event)

# A batch is small in memory, and short enough for progress to show.
_BATCH_EVENTS = 2048
_BATCH_CHARACTERS = 2**21
_BATCH_AMPLITUDES = 5 * 10**7
_AMPLITUDES = [2**n * math.factorial(max(n - 2, 0)) for n in range(MOST_GLUONS + 1)]


@dataclass(frozen=True)
class Evaluator:
    module_for: Callable[[int], ModuleType]
    threads: int
    allow_bad_points: bool
    keywords: dict[str, object]

    def batches(self, events: Iterator[SomeEvent]) -> Iterator[list[SomeEvent]]:
        """If reading fails, the events before that place still come first."""
        batch: list[SomeEvent] = []
        characters = amplitudes = 0
        try:
            for event in events:
                if event.gluons > MOST_GLUONS:
                    raise InputError(
                        f"{event.place}: {event.gluons} gluons; the limit is {MOST_GLUONS}"
                    )
                batch.append(event)
                characters += event.size
                amplitudes += _AMPLITUDES[event.gluons]
                long = amplitudes > _BATCH_AMPLITUDES * self.threads and len(batch) >= self.threads
                if long or len(batch) == _BATCH_EVENTS or characters > _BATCH_CHARACTERS:
                    yield batch
                    batch, characters, amplitudes = [], 0, 0
        except InputError:
            yield batch
            raise
        yield batch

    def squares(
        self, batch: Sequence[Event], function: str, helicity: str | None = None, own: bool = False
    ) -> list[float]:
        """The module's `function` for each event, or NaN if it is not all-gluon.

        With `own`, events that have helicities are evaluated for those.
        """
        groups = defaultdict(list)
        for index, event in enumerate(batch):
            if event.gluons:
                groups[event.gluons, own and event.helicity is not None].append(index)
        results = np.full(len(batch), np.nan)
        for (n, polarised), members in groups.items():
            events = [batch[index] for index in members]
            if helicity and len(helicity) != n:
                raise InputError(
                    f"{events[0].place}: {n} gluons, but {len(helicity)} helicities given"
                )
            compute = getattr(self.module_for(n), function)
            p = np.array([event.momenta for event in events], np.float64).reshape(-1, n, 4)
            signs = np.array([event.helicity for event in events]) if polarised else helicity
            values = compute(p, signs, threads=self.threads, errors="nan", **self.keywords)
            results[members] = values
            if not self.allow_bad_points and np.isnan(values).any():
                bad = int(np.argmax(np.isnan(values)))
                try:
                    compute(p[bad], **self.keywords)
                except ValueError as error:
                    cause = str(error).removeprefix("point 0: ").replace("incoming=", "--incoming ")
                    raise InputError(f"{events[bad].place}: {cause}") from None
        return list(results.tolist())
