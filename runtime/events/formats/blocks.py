"""What every format gives: named columns in blocks of rows, or named arrays to be read so."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Positions = NDArray[np.intp]


class Lists(NamedTuple):
    """A column with a list in each row: all their values, and how many each row has."""

    values: NDArray[Any]
    counts: Positions

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.counts), -1, *self.values.shape[1:]

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.values.dtype


Column = NDArray[Any] | Lists


@dataclass(frozen=True)
class Block:
    """A cell that holds neither a number nor text is None."""

    columns: dict[str, Column]
    share: float  # how much of the file is done
    constants: dict[str, NDArray[Any]] = field(default_factory=dict)  # that belong to no row
    remarks: dict[str, str] = field(default_factory=dict)  # titles and comments, by their place
    lines: Positions | None = None
    gaps: NDArray[np.bool_] | None = None  # whether a blank line or a rule comes before a row
    faults: dict[int, str] = field(default_factory=dict)  # why a row could not be read
    units: frozenset[str] = frozenset()  # that stand beside or below the names
    is_standard: bool = False  # the names are those of the Les Houches accord
    writer: str = ""  # the program that has signed the file
    header: bytes = b""  # of an LHE file


class Array(Protocol):
    """Slices of the first axis are asked for, mostly in turn; `...` gives one with no axis."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...
    def __getitem__(self, rows: Any, /) -> NDArray[Any]: ...


class Records:
    """An array with several columns, which is read once for all of them."""

    def __init__(self, array: Array) -> None:
        self.array = array
        self._last: tuple[Any, Any] = None, None

    def read(self, rows: Any) -> Any:
        if rows != self._last[0]:
            self._last = rows, self.array[rows]
        return self._last[1]


@dataclass(frozen=True)
class Field:
    """A column of some records. `keys` lead to it from their rows."""

    records: Records
    keys: tuple[Any, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    def __getitem__(self, rows: Any, /) -> NDArray[Any]:
        values = self.records.read(rows)
        for key in self.keys:
            values = values[key]
        return np.asarray(values)


def flattened(arrays: Iterable[tuple[str, Array]]) -> dict[str, Array]:
    """Each field of a structured array becomes an array, under a dotted name."""
    found: dict[str, Array] = {}

    def add(name: str, whole: Field) -> None:
        if not whole.dtype.names:
            found[unused(name, found)] = whole if whole.keys else whole.records.array
        for key in whole.dtype.names or ():
            own = whole.dtype[key]
            part = Field(whole.records, (*whole.keys, key), whole.shape + own.shape, own.base)
            add(f"{name}.{key}" if name else key, part)

    for name, array in arrays:
        add(name, Field(Records(array), (), array.shape, array.dtype))
    return found


def unused(name: str, taken: Iterable[str]) -> str:
    """A name that comes again gets a prime, so that no column hides another."""
    while name in taken:
        name += "'"
    return name
