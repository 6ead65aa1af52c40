"""A text or CSV table as columns. Without names it is one column of rows of numbers.

A block of plain rows is parsed at once. Any other block is read line by line.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.columns import is_unit, unit_in
from .blocks import Block, Column
from .lines import Lines
from .parsing import parse, parse_with_text
from .source import Source, at
from .table_layout import COMMENT, RULE, Guide, Layout, LayoutFinder, is_number, split, value

_EXACT = 2**53  # from here on, a whole number needs its text


def _decoded(block: Lines) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(block.text.splitlines(), block.first):
        yield number, line.decode(errors="replace").lstrip("\ufeff").rstrip("\x1a")


def _find_layout(blocks: Iterator[Lines], guide: Guide) -> tuple[Layout, Lines, dict[str, str]]:
    """Also returns the rest of the block that has the header, and the lines above that."""
    finder, number, titles = LayoutFinder(guide), 1, dict[str, int]()
    for block in blocks:
        for number, line in _decoded(block):
            if found := finder.look_at(number, line):
                done = number - block.first + (not found[1])
                start = block.ends[done - 1] + 1 if done else 0
                remarks = {f"line {place}": title for title, place in titles.items()}
                return found[0], Lines(block.text[start:], block.first + done), remarks
            titles.setdefault(line, number)
    raise finder.failure(number)


def read(source: Source, guide: Guide) -> Iterator[Block]:
    blocks = source.blocks()
    layout, rest, remarks = _find_layout(blocks, guide)
    table = _Table(layout, guide)
    for lines in chain([rest], blocks):
        block = table.at_once(lines) or table.one_by_one(lines)
        remarks |= block.remarks
        if block.lines is not None and len(block.lines):
            yield replace(block, share=source.share, remarks=remarks, units=frozenset(table.units))
            remarks = {}


class _Table:
    def __init__(self, layout: Layout, guide: Guide) -> None:
        self._layout, self._guide, self.units = layout, guide, set(layout.units)
        self._is_ragged = not layout.names and layout.width != 4
        self._groups = layout.numeric or (tuple(range(layout.width)),)
        self._numeric = sorted(chain(*self._groups))
        self._after_gap = False

    def _others(self) -> list[int]:
        """The columns that are needed, and may hold anything."""
        names, numeric = self._layout.names, set(self._numeric)
        wanted = (i for i, name in enumerate(names) if name not in self._guide.unneeded)
        return [place for place in wanted if place not in numeric]

    def _named(self, columns: dict[int, NDArray[Any]]) -> dict[str, Column]:
        return {self._layout.names[place]: columns[place] for place in sorted(columns)}

    def at_once(self, block: Lines) -> Block | None:
        layout, text = self._layout, block.text.removeprefix("\ufeff".encode())
        if any(mark in text for mark in (b"#", b"%", b"!", b"\0")) or (
            self._is_ragged and self._guide.misfit(layout.width)
        ):
            return None
        starts = np.append(0, block.ends[:-1] + 1)
        filled = np.flatnonzero(block.skip_blanks(starts) < block.ends)
        if layout.separator != "," and b"." not in text:
            text = text.replace(b",", b".")
        text = re.sub(rb"\r\n?", b"\n", text) if b"\r" in text else text
        columns = self._parsed(text, len(filled)) if len(filled) else None
        if columns is None:
            return None
        gaps = np.diff(filled, prepend=-1 - self._after_gap) > 1
        self._after_gap = bool(filled[-1] < len(starts) - 2)
        return Block(columns, 0.0, lines=block.first + filled, gaps=gaps)

    def _parsed(self, text: bytes, rows: int) -> dict[str, Column] | None:
        layout, others = self._layout, self._others()
        shape, places = (rows, layout.skipped + layout.width), [*self._numeric, *others]
        table = parse(text, shape, [layout.skipped + i for i in places], layout.separator)
        if not layout.names:
            return None if table is None else {"": table[:, layout.skipped :]}
        if table is not None and not (np.abs(table[:, others]) >= _EXACT).any():
            return self._named({place: table[:, place] for place in places})
        kinds = dict.fromkeys(self._numeric, "f8") | dict.fromkeys(others, "O")
        columns = parse_with_text(text, shape, kinds, layout.separator) if others else None
        if columns is None:
            return None
        return self._named(columns | {place: _typed(columns[place].tolist()) for place in others})

    def one_by_one(self, block: Lines) -> Block:
        rows, cells, lines, gaps, faults, comments = [], [], [], [], {}, dict[str, int]()
        for number, line in _decoded(block):
            if comment := COMMENT.search(line):
                line = line[: comment.start()]
                comments.setdefault(comment[0], number)
            fields = [] if RULE.fullmatch(line) else split(line, self._layout.separator)
            if not fields:
                self._after_gap |= not comment
                continue
            if self._is_heading(fields):
                continue
            try:
                rows.append(self._numbers(fields[self._layout.skipped :]))
            except ValueError as error:
                faults[len(rows)] = str(at(number, str(error)))
                rows.append([])
            cells.append(fields if self._layout.names else [])
            lines.append(number)
            gaps.append(self._after_gap)
            self._after_gap = False
        width = max([16, *map(len, rows)]) if self._is_ragged else self._layout.width
        numbers = np.array([row + [0.0] * (width - len(row)) for row in rows]).reshape(-1, width)
        columns: dict[str, Column] = {"": numbers}
        if self._layout.names:
            others = {
                place: _typed([row[place] if place < len(row) else "" for row in cells])
                for place in self._others()
            }
            columns = self._named({place: numbers[:, place] for place in self._numeric} | others)
        return Block(
            columns,
            0.0,
            remarks={f"line {place}": comment for comment, place in comments.items()},
            lines=np.array(lines, np.intp),
            gaps=np.array(gaps, bool),
            faults=faults,
        )

    def _is_heading(self, fields: list[str]) -> bool:
        """A row of units, or the header again, as in joined files."""
        if all(field in ("", "-") or is_unit(field) for field in fields):
            self.units.update(filter(None, map(unit_in, fields)))
            return True
        return tuple(fields) == self._layout.heading

    def _numbers(self, fields: list[str]) -> list[float]:
        """Raises ValueError with the cause. Groups that a row lacks get zeros."""
        width = self._layout.width
        if self._is_ragged:
            numbers = list(map(_cell, fields))
            if misfit := self._guide.misfit(len(numbers)):
                raise ValueError(misfit)
            return numbers
        if len(fields) > width:
            raise ValueError(f"the row has {len(fields)} columns, not {width}")
        fields, numbers = fields + [""] * (width - len(fields)), [0.0] * width
        groups = list(self._groups)
        while len(groups) > 1 and not any(fields[place] for place in groups[-1]):
            groups.pop()
        for place in chain(*groups):
            numbers[place] = _cell(fields[place])
        return numbers


def _typed(cells: list[str]) -> NDArray[Any]:
    """Numbers, with NaN for an empty cell, if that loses nothing. Else the text."""
    numbers = {}
    for cell in dict.fromkeys(cells):
        if cell.strip() and not (is_number(cell) and not abs(value(cell)) >= _EXACT):
            return np.array(list(map(str.strip, cells)), object)
        numbers[cell] = value(cell) if cell.strip() else np.nan
    return np.array([numbers[cell] for cell in cells])


def _cell(field: str) -> float:
    try:
        return value(field)
    except ValueError:
        raise ValueError(
            f"{field!r} is not a number" if field else "a value is missing or cut off"
        ) from None
