"""Events from a table that has a row for each particle."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.contract import MOST_GLUONS
from .particles import MOST_PARTICLES, Particles

TELL_APART = "to tell events apart, give --n, an event column, or blank lines"

_FIRST_EVENTS = 64  # stay together, since the flavours are told from them


def _joined(one: Particles, other: Particles) -> Particles:
    """The last event of `one` goes on in the first of `other`."""
    counts = np.concatenate([one.counts[:-1], one.counts[-1:] + other.counts[:1], other.counts[1:]])
    lines = (
        None if one.lines is None or other.lines is None else np.append(one.lines, other.lines[1:])
    )
    values, spare = (
        {key: np.concatenate([before[key], part]) for key, part in after.items()}
        for before, after in ((one.values, other.values), (one.spare, other.spare))
    )
    faults = {event + len(one.counts) - 1: fault for event, fault in other.faults.items()}
    faults |= one.faults
    return replace(other, counts=counts, values=values, spare=spare, lines=lines, faults=faults)


def _differ(label: Any, other: Any) -> bool:
    """One block may have its labels as numbers, and the next as text."""
    if isinstance(label, str) != isinstance(other, str):
        with suppress(TypeError, ValueError):
            return float(label) != float(other)
    return bool(label != other)


def _part(particles: Particles, start: int, stop: int) -> Particles:
    rows = slice(particles.counts[:start].sum(), particles.counts[:stop].sum())
    return replace(
        particles,
        counts=particles.counts[start:stop],
        values={key: part[rows] for key, part in particles.values.items()},
        spare={key: part[rows] for key, part in particles.spare.items()},
        lines=None if particles.lines is None else particles.lines[start:stop],
        faults={i - start: fault for i, fault in particles.faults.items() if start <= i < stop},
    )


class Gatherer:
    """Makes events of rows that each hold one particle. An event ends where its label changes, else
    after `n` rows, else at a gap."""

    def __init__(self, n: int | None) -> None:
        self._n, self._rows, self._events = n, 0, 0
        self._label: Any = None
        self._open: Particles | None = None

    def _begins(
        self, count: int, labels: NDArray[Any] | None, gaps: NDArray[np.bool_] | None
    ) -> Any:
        if labels is None:
            if self._n:
                return (self._rows + np.arange(count)) % self._n == 0
            return np.zeros(count, bool) if gaps is None else gaps
        # A spreadsheet may name an event only in its first row.
        blank = {"S": b"", "U": "", "O": ""}.get(labels.dtype.kind)
        named = np.flatnonzero(labels == labels if blank is None else labels != blank)
        begins = np.zeros(count, bool)
        if len(named):
            begins[named] = np.append(
                _differ(labels[named[0]], self._label), labels[named[1:]] != labels[named[:-1]]
            )
            self._label = labels[named[-1]]
        return begins

    def add(
        self, rows: Particles, labels: NDArray[Any] | None, gaps: NDArray[np.bool_] | None = None
    ) -> Iterator[Particles]:
        """`rows` has an event for each row. Gives the events that are complete."""
        count = len(rows.counts)
        if not count:
            return
        starts = np.append(0, np.flatnonzero(self._begins(count, labels, gaps)))
        if self._open is None and 0 in starts[1:2]:
            starts = starts[1:]
        events = np.searchsorted(starts, sorted(rows.faults, reverse=True), side="right") - 1
        found = replace(
            rows,
            counts=np.diff(starts, append=count),
            lines=None if rows.lines is None else rows.lines[starts],
            faults=dict(
                zip(
                    events.tolist(),
                    (rows.faults[i] for i in sorted(rows.faults, reverse=True)),
                    strict=True,
                )
            ),
        )
        found = found if self._open is None else _joined(self._open, found)
        self._rows += count
        limit = MOST_PARTICLES if "status" in found.values else MOST_GLUONS
        too_long = np.flatnonzero(found.counts > (MOST_PARTICLES if labels is not None else limit))
        whole = int(too_long[0]) if len(too_long) else len(found.counts) - 1
        if not (len(too_long) or self._events or whole >= _FIRST_EVENTS):
            whole = 0
        yield self._checked(_part(found, 0, whole))
        if len(too_long):
            place = "" if found.lines is None else f"line {found.lines[whole]}: "
            raise InputError(
                f"{place}event {self._events + 1} has more rows than the limit, {limit:,}: "
                + TELL_APART
            )
        self._open = _part(found, whole, len(found.counts))

    def finish(self) -> Iterator[Particles]:
        if self._open:
            yield self._checked(replace(self._open, share=1.0))

    def _checked(self, events: Particles) -> Particles:
        faults = {}
        for i in np.flatnonzero(events.counts < (self._n or 0)).tolist():
            place = "" if events.lines is None else f"line {events.lines[i]}: "
            number, count = self._events + i + 1, events.counts[i]
            faults[i] = f"{place}event {number} has only {count} partons: is it cut short?"
        self._events += len(events.counts)
        return replace(events, faults=faults | events.faults)
