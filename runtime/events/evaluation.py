"""A file's events with their processes and squares, in batches."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..shipped.channels import crossed
from ..shipped.spelling import name_of
from . import report
from .formats.blocks import Floats
from .formats.source import open_source
from .meaning.batches import Channels, Group, distinct_rows
from .meaning.selector import Selector
from .reading import read_ahead
from .squares import Evaluator


class Events:
    """Arrays with a row for each event that was computed, in the order of the file."""

    def __init__(
        self, first: int, groups: list[Group], squares: list[Floats], all_outgoing: bool
    ) -> None:
        self._groups, self._all_outgoing = groups, all_outgoing
        self._places = np.sort(np.concatenate([group.events for group in groups]))
        self.event: NDArray[np.intp] = first + self._places  # counted from 1 in the file
        self.n: NDArray[np.intp] = self._merged([np.full(len(g.events), g.n) for g in groups])
        self.m2: Floats = self._merged(squares)

    def __len__(self) -> int:
        return len(self.event)

    def _merged(self, parts: list[NDArray[Any]]) -> NDArray[Any]:
        merged = np.zeros((len(self._places), *max(p.shape[1:] for p in parts)), parts[0].dtype)
        for group, part in zip(self._groups, parts, strict=True):
            legs = merged[:, : group.n] if part.ndim > 1 else merged
            legs[np.searchsorted(self._places, group.events)] = part
        return merged

    @cached_property
    def pdg(self) -> Channels:
        """Padded with zeros to the largest n."""
        return self._merged([group.codes for group in self._groups])

    @cached_property
    def momenta(self) -> Floats:
        """Those that `m2` is for, padded with zeros to the largest n."""
        return self._merged([group.momenta for group in self._groups])

    @cached_property
    def process(self) -> NDArray[np.object_]:
        def names(group: Group) -> NDArray[np.object_]:
            channels, which = distinct_rows(group.codes)
            physical = map(crossed, channels) if self._all_outgoing else channels
            return np.array(list(map(name_of, physical)), object)[which]

        return self._merged(list(map(names, self._groups)))


class Evaluation:
    """An iterator of `Events`. The file is open from the start until its end, or until `close`."""

    def __init__(
        self,
        path: Path,
        selector: Selector,
        evaluator: Evaluator,
        helicity: str | None,
        reach: Callable[[float], None],
    ) -> None:
        self._selector, self._batches = selector, _run(path, selector, evaluator, helicity, reach)
        next(self._batches)

    @property
    def skipped(self) -> dict[str, int]:
        """The events so far that were not computed, by their cause in words."""
        return report.by_cause(self._selector)

    @property
    def notes(self) -> list[str]:
        """How the file was understood so far, and the parameters in use."""
        selector = self._selector
        return [*selector.settings.notes, *report.notes(selector), *report.repairs(selector)]

    def close(self) -> None:
        self._batches.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Events:
        events: Events = next(self._batches)
        return events


def _run(
    path: Path,
    selector: Selector,
    evaluator: Evaluator,
    helicity: str | None,
    reach: Callable[[float], None],
) -> Generator[Any, None, None]:
    """Yields None once the file is open."""
    hints, done = selector.hints, 0.0
    with open_source(path) as source, closing(read_ahead(source, hints)) as everything:
        yield None
        for particles in everything:
            while source.notes:
                selector.settings.note(source.notes.pop(0))
            for batch in selector.batches(particles):
                for events, groups in evaluator.pieces(batch):
                    squares = [evaluator.squares(batch, g, "m2", helicity) for g in groups]
                    if groups:
                        yield Events(batch.first, groups, squares, hints.all_outgoing)
                    reach(done + (batch.share - done) * events.stop / len(batch.skips))
                done = batch.share
