"""A block's columns by their shapes: cells of particles, and cells of events."""

import math
from collections.abc import Container
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.columns import Columns, Reader
from ..formats.blocks import Block, Column, Floats, Lists
from .digits import Digits
from .layout import Momenta
from .particles import Particles
from .spare import LONGEST_ROW


def _real(name: str, column: Column) -> NDArray[Any]:
    if column.dtype.kind not in "iuf":
        raise InputError(f"{name or 'the array'} must hold real numbers, not {column.dtype}")
    return column.values if isinstance(column, Lists) else column


def _for_each_event(cells: NDArray[Any], events: int) -> NDArray[Any]:
    row = cells.ravel()[:LONGEST_ROW] if cells.size else np.zeros(1)
    return np.broadcast_to(row, (events, len(row)))


def with_constants(particles: Particles, constants: dict[str, NDArray[Any]]) -> Particles:
    rows = {name: _for_each_event(each, len(particles.counts)) for name, each in constants.items()}
    return replace(particles, about=particles.about | rows) if rows else particles


def _padded(column: Lists) -> NDArray[Any]:
    """The beginning of each list, as a row."""
    sizes = column.counts * math.prod(column.values.shape[1:])
    places = np.arange(np.clip(sizes.max(initial=0), 1, LONGEST_ROW))
    flat = np.append(column.values.ravel(), np.zeros(1, column.dtype))
    starts = np.cumsum(sizes) - sizes
    rows: NDArray[Any] = flat[np.where(places < sizes[:, None], starts[:, None] + places, -1)]
    return rows


class Shaper:
    def __init__(self, momenta: Momenta) -> None:
        self.momenta = momenta
        self.units = momenta.columns.units if momenta.columns else set()
        self._digits: dict[str, Digits] = {}
        self._of_particles: dict[str, bool] = {}

    def particles(self, block: Block, unneeded: Container[str]) -> tuple[Particles, bool]:
        """Also whether the rows are particles. Each is then an event, until they are gathered."""
        main = block.columns[self.momenta.names[0]]
        values = self._values(block)
        shape = values["momenta"].shape[:-1]
        is_long = len(shape) == 1 and not isinstance(main, Lists)
        if isinstance(main, Lists):
            counts = main.counts * math.prod(shape[1:])
        else:
            counts = np.full(shape[0], 1) if is_long else np.full(math.prod(shape[:-1]), shape[-1])
        values = {key: each.reshape(-1, *each.shape[len(shape) :]) for key, each in values.items()}
        particles = Particles(
            counts,
            values,
            lines=block.lines,
            faults=block.faults,
            share=block.share,
            is_table=not block.is_standard,
            writer=block.writer,
            header=block.header,
        )
        own = set(self.momenta.names)
        for name, column in block.columns.items():
            if name not in own and name not in unneeded:
                self._put_aside(particles, name, column, shape, is_long)
        return particles, is_long

    def _put_aside(
        self, particles: Particles, name: str, column: Column, shape: tuple[int, ...], is_long: bool
    ) -> None:
        """A column of lists stays of the kind that it had in the first block."""
        events = len(particles.counts)
        if isinstance(column, Lists):
            fits = column.values.ndim == 1 and np.array_equal(column.counts, particles.counts)
            if self._of_particles.setdefault(name, fits):
                if not fits:
                    raise InputError(f"the lists of {name} must be as long as those of the momenta")
                particles.spare[name] = column.values
                return
            column = _padded(column)
        if is_long and column.size == events:
            particles.spare[name] = column.ravel()
        elif is_long:  # a row of cells in each row: its text serves as well
            particles.spare[name] = np.array([str(row.tolist()) for row in column], object)
        elif column.ndim > 1 and column.shape == shape:
            particles.spare[name] = column.ravel()
        elif column.size and events and column.size % events == 0:
            particles.about[name] = column.reshape(events, -1)[:, :LONGEST_ROW]
        else:
            particles.about[name] = _for_each_event(column, events)

    def _values(self, block: Block) -> dict[str, Floats]:
        """With the same leading axes, of which the last is for the partons."""
        named, first = self.momenta.columns, block.columns[self.momenta.names[0]]
        if named is None:
            p = _real(self.momenta.owner, first)
            if p.ndim < 2 or p.shape[-1] % 4:
                raise InputError(f"{self.momenta.owner} must hold E, px, py, pz for each parton")
            with np.errstate(invalid="ignore"):
                p = np.asarray(p, float)
            p = p if p.shape[-1] == 4 else p.reshape(*p.shape[:-1], p.shape[-1] // 4, 4)
            return {"momenta": p} | self._rounding(p)

        def read(place: int) -> NDArray[Any]:
            column = block.columns[named.names[place]]
            if column.shape != first.shape or (
                isinstance(column, Lists)
                and isinstance(first, Lists)
                and not np.array_equal(column.counts, first.counts)
            ):
                raise InputError("the lists of particles must be equally long")
            return _real(named.names[place], column)

        with np.errstate(invalid="ignore"):
            values = {"momenta": named.momenta(read)}
            for key in named.places.keys() & {"status", "mass"}:
                values[key] = _stacked(named, key, read)
        if named.is_polar:
            values |= self._polar_rounding(named, read)
        else:
            values |= self._rounding(values["momenta"])
        if named.partons > 1:
            return values
        axis = values["momenta"].ndim - 2
        return {key: each.squeeze(axis) for key, each in values.items()}

    def _digits_of(self, quantity: str, values: Floats) -> Digits:
        if quantity not in self._digits:
            self._digits[quantity] = Digits.of(values)
        return self._digits[quantity]

    def _rounding(self, p: Floats) -> dict[str, Floats]:
        """Energies are left out, since some programs compute them from the rounded rest."""
        digits = self._digits_of("p", p[..., 1:])
        return {"rounding": digits.error(p[..., 0])} if digits else {}

    def _polar_rounding(self, named: Columns, read: Reader) -> dict[str, Floats]:
        polar = {key: _stacked(named, key, read) for key in ("pt", "eta", "phi")}
        digits = {key: self._digits_of(key, values) for key, values in polar.items()}
        if not all(digits.values()):
            return {}
        error = {key: digits[key].error(values) for key, values in polar.items()}
        with np.errstate(all="ignore"):
            stretch = np.cosh(np.where(polar["pt"] == 0, 0, polar["eta"]))
            angles = stretch * error["eta"] + error["phi"]
            return {"rounding": stretch * error["pt"] + polar["pt"] * angles}


def _stacked(named: Columns, quantity: str, read: Reader) -> Floats:
    values = named.stacked(quantity, read)
    assert values is not None
    return values
