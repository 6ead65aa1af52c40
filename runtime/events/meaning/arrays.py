"""Events in named arrays, whichever file holds them. Arrays are read a few rows at a time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped import columns
from ...shipped.columns import Columns
from ...shipped.contract import FEWEST_GLUONS, MOST_GLUONS
from .interpreter import Meaning
from .particles import MOST_PARTICLES, Gatherer, Particles

VALUES_PER_READ = 2**17
LARGEST_ROW = 16 * MOST_PARTICLES  # values

_COMPONENTS = ("E", "px", "py", "pz")
_PREFERRED = ("momenta", "momentum", "p", "p4")

Block = dict[str, NDArray[Any]]


class Array(Protocol):
    """Slices of the first axis are asked for in turn."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...
    def __getitem__(self, rows: slice, /) -> NDArray[Any]: ...


def named_columns(names: list[str]) -> Columns | None:
    if len(names) % 4 == 0 and names and columns.are_numbers(names):
        return replace(columns.numbered(len(names)), names=tuple(names))
    try:
        return columns.from_names(names)
    except ValueError as error:
        raise InputError(str(error)) from None


def leaves(name: str, dtype: np.dtype[Any]) -> list[str]:
    if not dtype.base.names:
        return [name]
    fields = dtype.base.names
    return [leaf for key in fields for leaf in leaves(f"{name}.{key}".lstrip("."), dtype.base[key])]


def _fields(name: str, values: NDArray[Any]) -> Block:
    if not values.dtype.names:
        return {name: values}
    parts = (_fields(f"{name}.{key}".lstrip("."), values[key]) for key in values.dtype.names)
    return {key: value for part in parts for key, value in part.items()}


def events_in(
    blocks: Iterator[tuple[Block, float]], found: Columns, notes: list[str], n: int | None
) -> Iterator[Particles]:
    """Each block has the columns by name, and the share of the file that is done with it."""
    meaning, gatherer = Meaning(found, notes), Gatherer(n)
    for block, share in blocks:
        shape = block[found.names[meaning.numeric[0]]].shape

        def read(place: int, block: Block = block, shape: tuple[int, ...] = shape) -> NDArray[Any]:
            name = found.names[place]
            if block[name].dtype.kind not in "iuf":
                raise InputError(
                    f"{name or 'the array'} must hold real numbers, not {block[name].dtype}"
                )
            if block[name].shape not in (shape, shape[1:]):
                raise InputError(f"{name} has another shape than the momenta")
            return np.broadcast_to(block[name], shape).reshape(-1, *shape[1:][-1:])

        particles = meaning.particles(read, share=share)
        if len(shape) == 1 and found.partons == 1:
            labels = None if found.event is None else block[found.names[found.event]]
            yield from gatherer.add(particles, labels)
        else:
            yield particles
    yield from gatherer.finish()


def _holds_momenta(array: Array) -> bool:
    if array.dtype.names:
        return named_columns(leaves("", array.dtype)) is not None
    width = array.shape[-1] if len(array.shape) > 1 else 0
    return width == 4 or (width % 4 == 0 and FEWEST_GLUONS <= width // 4 <= MOST_GLUONS)


def _choose(arrays: Mapping[str, Array]) -> str:
    """The array of momenta, where its components have no arrays of their own."""
    fitting = [name for name, array in arrays.items() if _holds_momenta(array)]
    preferred = [name for name in fitting if name.rpartition(".")[2].lower() in _PREFERRED]
    deepest = [name for name in fitting if len(arrays[name].shape) > 2]
    if len(chosen := preferred or deepest or fitting) == 1:
        return chosen[0]
    if chosen:
        raise InputError(f"{' and '.join(chosen)} may each hold the momenta: name one 'momenta'")
    described = "; ".join(
        f"{name or 'the array'} has "
        + (f"the fields {', '.join(a.dtype.names)}" if a.dtype.names else f"shape {a.shape}")
        for name, a in list(arrays.items())[:8]
    )
    raise InputError(
        f"{described or 'there are no arrays'}, but momenta have the shape (events, n, 4) or "
        f"(events, 4 n), with n from {FEWEST_GLUONS} to the limit, {MOST_GLUONS}, or names such as "
        "E, px, py, pz"
    )


def read(arrays: Mapping[str, Array], notes: list[str], n: int | None) -> Iterator[Particles]:
    """The momenta are arrays named for their components, or else one array."""
    main, owners = None, {name: name for name, array in arrays.items() if not array.dtype.names}
    if not (found := named_columns(list(owners))):
        main = _choose(arrays)
        own = leaves("", arrays[main].dtype) if arrays[main].dtype.names else _COMPONENTS
        owners = dict.fromkeys(own, main) | {
            k: v for k, v in owners.items() if k != main and k not in own
        }
        found = named_columns(list(owners))
        assert found
    meaning = Meaning(found, [])
    used = [
        found.names[i]
        for i in (*meaning.numeric, *meaning.candidates, found.event)
        if i is not None
    ]
    names = list(dict.fromkeys(owners[name] for name in used))
    return events_in(_blocks({name: arrays[name] for name in names}, main), found, notes, n)


def _blocks(arrays: Mapping[str, Array], main: str | None) -> Iterator[tuple[Block, float]]:
    first = next(iter(arrays.values()))
    size = max(
        math.prod(array.shape[1:]) * (array.dtype.itemsize // 8 or 1) for array in arrays.values()
    )
    if not first.shape or size > LARGEST_ROW:
        raise InputError(f"the shape {first.shape} is not that of some events with few particles")
    count, step = first.shape[0], max(1, VALUES_PER_READ // max(1, size) // len(arrays))
    is_plain = main is not None and not first.dtype.names
    partons = first.shape[1:-1] if first.shape[-1] == 4 else (first.shape[-1] // 4,)
    # One row of codes may serve all events.
    common = {
        name: array[0 : array.shape[0]]
        for name, array in arrays.items()
        if array is not first
        and len(array.shape) == 1
        and array.shape == (partons if is_plain else first.shape[1:])[-1:]
    }
    for name, array in arrays.items():
        if name not in common and array.shape[:1] != (count,):
            raise InputError(f"{name} has another length than the momenta")
    for start in range(0, count, step):
        block, rows = dict(common), slice(start, min(start + step, count))
        for name in arrays.keys() - common.keys():
            values = arrays[name][rows]
            if name == main and is_plain:
                momenta = (
                    values if values.shape[-1] == 4 else values.reshape(*values.shape[:-1], -1, 4)
                )
                block |= {key: momenta[..., mu] for mu, key in enumerate(_COMPONENTS)}
            else:
                block |= _fields("" if name == main else name, values)
        yield block, rows.stop / count
