"""Blocks of events from named arrays: which arrays share their rows, a few rows at a time."""

import math
import re
from collections.abc import Container, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..formats.blocks import Array, Block, Column, Lists, Positions
from .layout import Momenta, last_part
from .particles import MOST_PARTICLES
from .spare import LONGEST_ROW

VALUES_PER_READ = 2**17
LARGEST_ROW = 16 * MOST_PARTICLES  # values

_EVENTS_PER_READ = 2048


def _row_size(array: Array) -> int:
    return math.prod(array.shape[1:]) * (array.dtype.itemsize // 8 or 1)


class Rows:
    """An array that cannot be read from its start gets None for its cells, as it may be spare."""

    def __init__(self, arrays: Mapping[str, Array], momenta: Momenta, unneeded: Container[str]):
        self._needed, self._unneeded = set(momenta.names), unneeded
        main = arrays[momenta.names[0]]
        if max(_row_size(main), *map(abs, main.shape[1:] or [0])) > LARGEST_ROW:
            raise InputError(
                f"the shape {main.shape} is not that of some events with few particles"
            )
        self._arrays = {name: a for name, a in arrays.items() if _row_size(a) <= LARGEST_ROW}
        self._length = main.shape[0]
        self._cells = main.shape  # with one for each parton, or for each row of a wide table
        if not momenta.columns:
            self._cells = (*main.shape[:-1], *[main.shape[-1] // 4] * (main.shape[-1] > 4))

    def blocks(self) -> Iterator[Block]:
        index = {last_part(name).lower(): name for name in self._arrays}
        counts = self._arrays.get(index.get("nparticles", "?"))
        if len(self._cells) > 1 or counts is None or len(counts.shape) != 1:
            return self._aligned()
        if counts.shape == self._cells:  # a long table has it in every row
            return self._aligned()
        self._needed |= {index[key] for key in ("nparticles", "start") if key in index}
        return self._indexed(index["nparticles"], index.get("start"), {"id", "status"} <= {*index})

    def _read(self, name: str, rows: Any) -> NDArray[Any]:
        try:
            return self._arrays[name][rows]
        except InputError:
            if name in self._needed or (rows is not ... and rows.start):
                raise
            # One pickled object is mostly a run's settings, so only its name can raise a doubt.
            return np.array("pickle") if rows is ... else np.full(rows.stop - rows.start, None)

    def _wanted(self, names: list[str]) -> list[str]:
        return [name for name in names if name not in self._unneeded]

    def _of_length(self, length: int) -> list[str]:
        return [name for name, array in self._arrays.items() if array.shape[:1] == (length,)]

    def _constants(self, aligned: list[str]) -> dict[str, NDArray[Any]]:
        """The beginning of each other array."""
        found = {}
        for name, array in self._arrays.items():
            if name not in aligned and 0 not in array.shape:
                rows = min((*array.shape[:1], 1 + LONGEST_ROW // (_row_size(array) or 1)))
                found[name] = self._read(name, slice(0, rows) if array.shape else ...)
        return found

    def _aligned(self) -> Iterator[Block]:
        def serves_all_events(name: str) -> bool:
            """As one row of codes may, also where there are as many events as partons."""
            array, is_numbered = self._arrays[name], stems.count(re.sub(r"\d", "", name)) > 1
            is_row = array.shape == self._cells[1:][-1:] and array.dtype.kind in "iuf"
            return is_row and not is_numbered

        names = self._of_length(self._length)
        stems = [re.sub(r"\d", "", name) for name in names]
        names = [name for name in names if not serves_all_events(name)]
        constants, start = self._constants(names), 0
        while start < self._length:
            wanted = self._wanted(names)
            size = sum(_row_size(self._arrays[name]) for name in wanted)
            rows = slice(start, min(start + max(1, VALUES_PER_READ // (size or 1)), self._length))
            columns: dict[str, Column] = {name: self._read(name, rows) for name in wanted}
            yield Block(columns, rows.stop / self._length, constants)
            start = rows.stop

    def _indexed(
        self, counts_name: str, starts_name: str | None, standard: bool
    ) -> Iterator[Block]:
        """As in LHEH5, an event's particles start where it says, and unused rows may follow."""
        events, end = self._arrays[counts_name].shape[0], 0
        of_events, of_particles = self._of_length(events), self._of_length(self._length)
        if starts_name and self._arrays[starts_name].shape != (events,):
            raise InputError(f"{starts_name} has another shape than {counts_name}")
        constants = self._constants(of_events + of_particles)
        of_events = [name for name in of_events if name not in (counts_name, starts_name)]
        for first in range(0, events, _EVENTS_PER_READ):
            rows = slice(first, min(first + _EVENTS_PER_READ, events))
            counts = self._whole_numbers(counts_name, rows)
            before = np.cumsum(counts) - counts
            starts = self._whole_numbers(starts_name, rows) if starts_name else end + before
            used = counts != 0  # a row that was never written has no start either
            sound = ~used | ((counts > 0) & (starts >= 0) & (starts + counts <= self._length))
            end = max(end * (not used.any()), (starts + counts)[used].max(initial=0))
            begin = starts[used].min(initial=end)
            if not sound.all() or end - begin > LARGEST_ROW or counts.sum() > LARGEST_ROW:
                event = first + np.argmin(sound) + 1
                raise InputError(f"event {event} or one soon after points past its particles")
            own = np.arange(counts.sum()) + np.repeat(starts - begin - before, counts)
            columns: dict[str, Column] = {
                name: Lists(self._read(name, slice(int(begin), int(end)))[own], counts)
                for name in self._wanted(of_particles)
            }
            columns |= {name: self._read(name, rows) for name in self._wanted(of_events)}
            yield Block(columns, rows.stop / events, constants, is_standard=standard)

    def _whole_numbers(self, name: str, rows: slice) -> Positions:
        values = self._read(name, rows)
        if values.dtype.kind not in "iuf":
            raise InputError(f"{name} must hold whole numbers, not {values.dtype}")
        with np.errstate(invalid="ignore"):
            return np.asarray(np.clip(np.nan_to_num(values.astype(float)), -1, 2**50), np.intp)
