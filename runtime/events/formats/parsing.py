"""Whole blocks of plain rows to numbers: by pyarrow where it is installed, and else by numpy."""

import io
from collections.abc import Collection
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import numpy as np

from .blocks import Floats

# Bytes. For a small file, importing pyarrow would take longer than all else.
SMALLEST_FOR_ARROW = 2**16

_NEWLINE, _SPACE = b"\n "
_FORTRAN_LETTERS = bytes.maketrans(b"dDqQ", b"eeee")


def parse(
    text: bytes, shape: tuple[int, int], wanted: Collection[int], separator: str
) -> Floats | None:
    """The table, with zeros but in the wanted columns. None if it has another shape, or if these do
    not hold numbers. Blank lines are no rows, and a space stands for any blanks."""
    has_arrow = len(text) >= SMALLEST_FOR_ARROW and find_spec("pyarrow")
    for read in [_by_arrow, _by_numpy][not has_arrow :] if shape[0] else ():
        for fortran in (False, True):
            try:
                plain = text.translate(_FORTRAN_LETTERS) if fortran else text
                columns = read(plain, shape[1], wanted, separator)
            except ValueError:
                continue
            if any(len(column) != shape[0] for column in columns):
                return None
            table = (np.empty if len(wanted) == shape[1] else np.zeros)(shape, order="F")
            for place, column in zip(wanted, columns, strict=True):
                table[:, place] = column
            return table
    return None


def parse_with_text(
    text: bytes, shape: tuple[int, int], kinds: dict[int, str], separator: str
) -> dict[int, Any] | None:
    """The same for columns of numbers, "f8", and of text, "O". Slower, and by column."""
    try:
        columns = _load(text, shape[1], kinds, separator)
    except ValueError:
        return None
    return columns if all(len(column) == shape[0] for column in columns.values()) else None


def _by_numpy(text: bytes, width: int, wanted: Collection[int], separator: str) -> list[Floats]:
    return list(_load(text, width, dict.fromkeys(wanted, "f8"), separator).values())


def _load(text: bytes, width: int, kinds: dict[int, str], separator: str) -> dict[int, Any]:
    table = np.loadtxt(
        io.StringIO(text.decode(errors="replace")) if "O" in kinds.values() else io.BytesIO(text),
        [(str(place), kinds.get(place, "S1")) for place in range(width)],
        delimiter=None if separator == " " else separator,
        quotechar='"',
        comments=None,
        encoding="latin-1",
        ndmin=1,
    )
    return {place: table[str(place)] for place in kinds}


def _by_arrow(text: bytes, width: int, wanted: Collection[int], separator: str) -> list[Floats]:
    if separator != " ":
        return _arrow_columns(text, width, wanted, separator)
    # Where every field must be a number, a second blank cannot pass for one.
    if len(wanted) == width == text.count(b" ", 0, text.find(b"\n")) + 1:
        with suppress(ValueError):
            return _arrow_columns(text, width, wanted, separator)
    return _arrow_columns(_with_single_spaces(text), width, wanted, separator)


def _arrow_columns(
    content: Any, width: int, wanted: Collection[int], separator: str
) -> list[Floats]:
    import pyarrow as pa
    from pyarrow import csv

    types = {str(place): pa.float64() for place in wanted}
    names = list(map(str, range(width)))
    table = csv.read_csv(
        pa.py_buffer(content),
        csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
        csv.ParseOptions(delimiter=separator),
        csv.ConvertOptions(column_types=types, include_columns=list(types), null_values=[]),
    )
    # Its own conversion would import pandas.
    columns = (c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns)
    return [np.frombuffer(each.buffers()[1], count=len(each)) for each in columns]


def _with_single_spaces(text: bytes) -> Any:
    """Keeps a blank only as the last of those between two words of a line."""
    content = np.frombuffer(text, np.uint8)
    kept = content != _SPACE
    kept[:-1] |= content[1:] > _SPACE
    starts = np.append(0, np.flatnonzero(content[:-1] == _NEWLINE) + 1)
    is_indented = (content[starts] == _SPACE).any()
    if not kept.all():
        content = content[kept]
    if not is_indented:
        return content
    leading = content == _SPACE
    leading[1:] &= content[:-1] == _NEWLINE
    return content[~leading]
