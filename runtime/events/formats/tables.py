"""Momenta in a text or CSV table: a row for each event, or a row for each parton.

A block of plain rows is parsed at once. Any other block is read line by line.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped import columns
from ...shipped.channels import NAMES
from ...shipped.contract import FEWEST_GLUONS, GLUON
from ..meaning.interpreter import Meaning
from ..meaning.particles import Floats, Gatherer, Particles
from .lines import Lines, Positions
from .parsing import parse
from .source import Source, at
from .table_layout import COMMENT, Layout, LayoutFinder, is_number, split, value

_LONGEST_LABEL = 64
_CODES = {name: code for code, name in NAMES.items()} | {"": GLUON}


@dataclass(frozen=True)
class _Rows:
    numbers: Floats
    lines: Positions
    gaps: NDArray[np.bool_]  # whether a blank line comes before
    labels: NDArray[Any] | None
    faults: dict[int, str] = field(default_factory=dict)


def _decoded(block: Lines) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(block.text.splitlines(), block.first):
        yield number, line.decode(errors="replace").lstrip("\ufeff").rstrip("\x1a")


def _find_layout(blocks: Iterator[Lines]) -> tuple[Layout, Lines]:
    """Also returns the rest of the block that has the header."""
    finder, number = LayoutFinder(), 1
    for block in blocks:
        for number, line in _decoded(block):
            if found := finder.look_at(number, line):
                done = number - block.first + (not found[1])
                start = block.ends[done - 1] + 1 if done else 0
                return found[0], Lines(block.text[start:], block.first + done)
    raise finder.failure(number)


def read(source: Source, n: int | None) -> Iterator[Particles]:
    blocks = source.blocks()
    layout, rest = _find_layout(blocks)
    table, gatherer = _Table(layout, source.notes), Gatherer(n)
    for block in chain([rest], blocks):
        rows = table.rows(block)
        if not len(rows.lines):
            continue
        particles = replace(table.particles(rows), share=source.share)
        yield from gatherer.add(particles, rows.labels, rows.gaps) if table.is_long else [particles]
    yield from gatherer.finish()


class _Table:
    def __init__(self, layout: Layout, notes: list[str]) -> None:
        self._layout, self._notes, self._units = layout, notes, set(layout.units)
        self._columns = named = layout.columns or columns.numbered(layout.width)
        self.is_long = named.partons == 1 if layout.columns else layout.width == 4
        self._is_ragged = not (layout.columns or self.is_long)
        self._meaning: Meaning | None = None
        unitless = Meaning(named, [])
        self._numeric, self._codes = unitless.numeric, unitless.candidates
        self._event = named.event if self.is_long else None
        self._after_gap = False

    def particles(self, rows: _Rows) -> Particles:
        if self._is_ragged:
            events, width = rows.numbers.shape
            values = {"momenta": rows.numbers.reshape(-1, 4)}
            return Particles(np.full(events, width // 4), values, rows.lines, rows.faults)
        self._meaning = self._meaning or Meaning(self._columns, self._notes, self._units)
        return self._meaning.particles(
            lambda i: rows.numbers[:, i], lines=rows.lines, faults=rows.faults
        )

    def rows(self, block: Lines) -> _Rows:
        return self._at_once(block) or self._one_by_one(block)

    def _at_once(self, block: Lines) -> _Rows | None:
        layout, text = self._layout, block.text.removeprefix("\ufeff".encode())
        if any(mark in text for mark in (b"#", b"%", b"!", b"\0")) or (
            self._is_ragged and not _holds_partons(layout.width)
        ):
            return None
        starts = np.append(0, block.ends[:-1] + 1)
        filled = np.flatnonzero(block.skip_blanks(starts) < block.ends)
        if layout.separator != "," and b"." not in text:
            text = text.replace(b",", b".")
        places = {*self._numeric, *self._codes, *[self._event or 0] * (self._event is not None)}
        table = parse(
            re.sub(rb"\r\n?", b"\n", text) if b"\r" in text else text,
            (len(filled), layout.skipped + layout.width),
            [layout.skipped + place for place in places],
            layout.separator,
        )
        if table is None:
            return None
        numbers, labels = table[:, layout.skipped :], None
        if self._event is not None:
            values, inverse = np.unique(numbers[:, self._event], return_inverse=True)
            if not (np.abs(values) < 2**53).all() or (values % 1).any():
                return None
            labels = values.astype(np.int64).astype("S")[inverse]
        gaps = np.diff(filled, prepend=-1 - self._after_gap) > 1
        self._after_gap = bool(filled[-1] < len(starts) - 2)
        return _Rows(numbers, block.first + filled, gaps, labels)

    def _one_by_one(self, block: Lines) -> _Rows:
        rows, lines, gaps, labels, faults = [], [], [], [], {}
        for number, line in _decoded(block):
            fields = split(COMMENT.sub("", line), self._layout.separator)
            if not fields:
                self._after_gap |= not COMMENT.search(line)
                continue
            if self._is_heading(fields):
                continue
            try:
                rows.append(self._numbers(fields[self._layout.skipped :]))
            except ValueError as error:
                faults[len(rows)] = str(at(number, str(error)))
                rows.append([])
            has_label = self._event is not None and self._event < len(fields)
            labels.append(_label(fields[self._event or 0]) if has_label else b"")
            lines.append(number)
            gaps.append(self._after_gap)
            self._after_gap = False
        width = max([4, *map(len, rows)]) if self._is_ragged else self._layout.width
        numbers = np.array([row + [0.0] * (width - len(row)) for row in rows]).reshape(-1, width)
        named = None if self._event is None else np.array(labels, "S")
        return _Rows(numbers, np.array(lines, np.intp), np.array(gaps, bool), named, faults)

    def _is_heading(self, fields: list[str]) -> bool:
        """A row of units, or the header again, as in joined files."""
        if all(field in ("", "-") or columns.is_unit(field) for field in fields):
            self._units.update(filter(None, map(columns.unit_in, fields)))
            return True
        return tuple(fields) == self._layout.heading

    def _numbers(self, fields: list[str]) -> list[float]:
        """Raises ValueError with the cause. Rows that have fewer partons get zeros."""
        width = self._layout.width
        if self._is_ragged:
            numbers = list(map(_cell, fields))
            if not _holds_partons(len(numbers)):
                raise ValueError(
                    f"the row has {len(numbers)} numbers, not E, px, py, pz for each of "
                    f"{FEWEST_GLUONS} or more partons: is it cut short, or without column names?"
                )
            return numbers
        if len(fields) > width:
            raise ValueError(f"the row has {len(fields)} columns, not {width}")
        fields, numbers = fields + [""] * (width - len(fields)), [0.0] * width
        partons = list(
            zip(
                *(places for key, places in self._columns.places.items() if key != "spin"),
                strict=True,
            )
        )
        while len(partons) > 1 and not any(fields[place] for place in partons[-1]):
            partons.pop()
        for place in chain(*partons):
            numbers[place] = _cell(fields[place])
        for place in self._codes:
            numbers[place] = self._code(fields[place], self._columns.names[place])
        return numbers

    @staticmethod
    def _code(field: str, name: str) -> float:
        """Other text under `id` is no code."""
        if field.lower() in _CODES:
            return _CODES[field.lower()]
        return np.nan if name.lower() == "id" and not is_number(field) else _cell(field)


def _label(field: str) -> bytes:
    """A whole number has one spelling, as it has in a block of plain rows."""
    if is_number(field) and abs(value(field)) < 2**53 and value(field).is_integer():
        field = str(int(value(field)))
    return field.encode()[:_LONGEST_LABEL]


def _holds_partons(width: int) -> bool:
    return width % 4 == 0 and width >= 4 * FEWEST_GLUONS


def _cell(field: str) -> float:
    try:
        return value(field)
    except ValueError:
        raise ValueError(
            f"{field!r} is not a number" if field else "a value is missing or cut off"
        ) from None
