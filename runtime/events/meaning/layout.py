"""Which of a file's columns or arrays are the momenta."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from ...errors import InputError
from ...shipped import columns
from ...shipped.columns import CARTESIAN, Columns
from ...shipped.contract import FEWEST_GLUONS, MOST_GLUONS

_PREFERRED = ("momenta", "momentum", "p", "p4")


class Shaped(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...


@dataclass(frozen=True)
class Momenta:
    """One array of four-vectors, or else `columns`. `owner` is that array, or their table."""

    owner: str
    columns: Columns | None = None

    @property
    def names(self) -> list[str]:
        if not self.columns:
            return [self.owner]
        places = sorted({place for own in self.columns.places.values() for place in own})
        return [self.columns.names[place] for place in places]


def last_part(name: str) -> str:
    """Without the group or table that holds it. A number there is a parton's, as in pdg.1."""
    rest, _, last = name.rpartition(".")
    return f"{last_part(rest)}.{last}" if rest and last.isdigit() else last.lstrip("@")


def _named(names: list[str], table: str) -> Columns | None:
    own = [name.removeprefix(f"{table}.") if table else name for name in names]
    if len(own) % 4 == 0 and own and columns.are_numbers(own):
        return replace(columns.numbered(len(own)), names=tuple(names))
    found = columns.from_names(own)
    return found and replace(found, names=tuple(names))


def _in_components(arrays: Mapping[str, Shaped], faults: list[str]) -> list[Momenta]:
    """Components have one shape. The name of their table may be part of theirs, as in p1.x."""
    tables: dict[tuple[tuple[int, ...], str], list[str]] = defaultdict(list)
    for name, array in arrays.items():
        parts = name.split(".")
        for depth in range(len(parts) if array.shape else 0):
            tables[array.shape, ".".join(parts[:depth])].append(name)
    found = []
    for (_, table), names in tables.items():
        try:
            if named := _named(names, table):
                found.append(Momenta(table, named))
        except ValueError as error:
            faults.append(str(error))
    # Of two that share their columns, the fuller one stays; of equal ones, the inner.
    found.sort(key=lambda each: (-len(each.names), -len(each.owner)))
    return [
        each
        for place, each in enumerate(found)
        if not any(set(each.names) & set(earlier.names) for earlier in found[:place])
    ]


def _holds_vectors(array: Shaped) -> bool:
    width = array.shape[-1] if len(array.shape) > 1 else 0
    return width == 4 or (width % 4 == 0 and FEWEST_GLUONS <= width // 4 <= MOST_GLUONS)


def find_momenta(arrays: Mapping[str, Shaped]) -> Momenta:
    faults: list[str] = []
    named = _in_components(arrays, faults)
    vectors = [Momenta(name) for name, array in arrays.items() if _holds_vectors(array)]
    deep = [each for each in vectors if len(arrays[each.owner].shape) > 2]

    def preferred(some: list[Momenta]) -> list[Momenta]:
        return [each for each in some if last_part(each.owner).lower() in _PREFERRED]

    # Arrays of components, of codes or of helicities have a last axis of 4 too, for four partons.
    chosen = preferred(deep) or preferred(named) or named or preferred(vectors) or deep
    if not chosen and faults:
        raise InputError(faults[0])
    real = [each for each in chosen or vectors if arrays[each.names[0]].dtype.kind == "f"]
    if len(chosen := real or chosen or vectors) == 1:
        return chosen[0]
    if chosen:
        owners = " and ".join(each.owner or each.names[0] for each in chosen)
        raise InputError(f"{owners} may each hold the momenta: name one 'momenta'")
    described = "; ".join(
        f"{name or 'the array'} has shape {array.shape}"
        for name, array in list(arrays.items())[:12]
    )
    raise InputError(
        f"{described or 'there are no arrays'}, but momenta have the shape (events, n, 4) or "
        f"(events, 4 n), with n from {FEWEST_GLUONS} to the limit, {MOST_GLUONS}, or names such as "
        + ", ".join(CARTESIAN)
    )
