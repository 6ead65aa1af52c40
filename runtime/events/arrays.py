"""Momenta in a .npy file: (n, 4), (..., n, 4), or (events, 4 n)."""

import math
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ..errors import InputError
from ..shipped.contract import FEWEST_GLUONS, MOST_GLUONS
from .event import Event
from .source import BROKEN_GZIP, Source

MAGIC = b"\x93NUMPY"
_EVENTS_PER_READ = 4096


def read(source: Source) -> Iterator[Event]:
    try:
        old = npy.read_magic(source.stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, by_columns, dtype = read_header(source.stream)
    except (ValueError, SyntaxError, TokenError, *BROKEN_GZIP) as error:
        raise InputError(f"the .npy header is cut short or damaged ({error})") from None
    if dtype.kind not in "iuf":
        raise InputError(f"the array must hold real numbers, not {dtype}")
    item = shape[-2:] if shape[-1:] == (4,) else shape[-1:]
    width = math.prod(item)
    if len(shape) < 2 or width % 4 or not FEWEST_GLUONS <= width // 4 <= MOST_GLUONS:
        raise InputError(
            f"the array has shape {shape}, but must have (events, n, 4) or (events, 4 n), with n "
            f"from {FEWEST_GLUONS} to the limit, {MOST_GLUONS}"
        )
    count = math.prod(shape) // width
    blocks = _mapped(source, count, width) if by_columns else _streamed(source, count, width, dtype)
    rows = (row for block in blocks for row in block.reshape(-1, width).tolist())
    return (Event(number, None, row) for number, row in enumerate(rows, 1))


def _streamed(
    source: Source, count: int, width: int, dtype: np.dtype[Any]
) -> Iterator[NDArray[Any]]:
    event_bytes = width * dtype.itemsize
    for done in range(0, count, _EVENTS_PER_READ):
        wanted = min(_EVENTS_PER_READ, count - done) * event_bytes
        try:
            data = source.stream.read(wanted)
        except BROKEN_GZIP:
            data = b""
        if len(data) < wanted:
            whole = done + len(data) // event_bytes
            raise InputError(f"the file is cut short after {whole} of its {count} events")
        yield np.frombuffer(data, dtype)


def _mapped(source: Source, count: int, width: int) -> Iterator[NDArray[Any]]:
    """In Fortran order an event is spread over the whole file."""
    for start in range(0, count * width, _EVENTS_PER_READ * width):
        try:
            # Mapped anew each time, so that pages once read do not stay resident.
            array = np.load(source.path, mmap_mode="r")
        except (ValueError, OSError):
            raise InputError("this array in Fortran order is cut short, or gzipped") from None
        yield np.array(array.flat[start : start + _EVENTS_PER_READ * width])
