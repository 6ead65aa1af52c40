"""HDF5: its datasets and attributes as named arrays, and the tables of LHEH5 as their columns."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from .blocks import Array, Field, Records, flattened
from .lhe import PARTICLE_COLUMNS
from .source import Source, extra

# For tables of LHEH5 that do not name their columns. Weights follow those of an event.
_STANDARD = {
    "events": ("pid", "nparticles", "start", "trials", "scale", "fscale", "rscale", "aqed", "aqcd"),
    "particles": PARTICLE_COLUMNS,
}
_OF_H5PY = (OSError, RuntimeError, KeyError, ValueError, TypeError, IndexError, OverflowError)


@contextmanager
def _asking_h5py() -> Iterator[None]:
    """Only its calls belong in here: it reports damage as errors that a bug would raise too."""
    try:
        yield
    except _OF_H5PY as error:
        raise InputError(f"the HDF5 file is cut short or damaged ({error})") from None


class _Dataset:
    def __init__(self, dataset: Any) -> None:
        self._dataset = dataset
        with _asking_h5py():
            self.shape, self.dtype = dataset.shape or (), dataset.dtype

    def __getitem__(self, rows: Any, /) -> NDArray[Any]:
        with _asking_h5py():
            return np.asarray(self._dataset[rows])


def _attributes(item: Any) -> dict[str, NDArray[Any]]:
    """Those that h5py can read."""
    with _asking_h5py():
        names = list(item.attrs)
    found = {}
    for name in names:
        with suppress(*_OF_H5PY):
            found[name] = np.asarray(item.attrs[name])
    return found


def _column_names(name: str, table: Array, attributes: dict[str, NDArray[Any]]) -> list[str]:
    """They are in the attribute `properties`, or in one that is named after the table."""
    given = [attributes.pop(key) for key in ("properties", name) if key in attributes]
    names = given[0].ravel().tolist() if given else _STANDARD[name]
    if len(names) > table.shape[1]:
        raise InputError(f"LHEH5's {name} has {table.shape[1]} columns, not {len(names)}")
    return [each.decode(errors="replace") if type(each) is bytes else str(each) for each in names]


def _named(
    datasets: dict[str, Array], attributes: dict[str, dict[str, NDArray[Any]]]
) -> Iterator[tuple[str, Array]]:
    tables = [datasets[name].shape for name in _STANDARD if name in datasets]
    is_lheh5 = [len(shape) for shape in tables] == [2, 2] and (
        tables[1][1] == len(PARTICLE_COLUMNS)
        or bool({"properties", "particles"} & attributes["particles"].keys())
    )
    for name, array in datasets.items():
        if is_lheh5 and name in _STANDARD:
            records = Records(array)
            for place, key in enumerate(_column_names(name, array, attributes[name])):
                yield f"{name}.{key}", Field(records, ((..., place),), array.shape[:1], array.dtype)
        else:
            yield name.replace("/", "."), array
    for name, own in attributes.items():
        yield from ((f"{name}/@{key}".replace("/", ".").lstrip("."), own[key]) for key in own)


@contextmanager
def open_hdf5(source: Source) -> Iterator[dict[str, Array]]:
    source.needs_seeking("an HDF5 file")
    h5py = extra("h5py", "an HDF5 file")
    with _asking_h5py():
        file = h5py.File(source.path, "r")
    with file:
        items = {"": file}
        with _asking_h5py():
            file.visititems(items.__setitem__)
        if any(not isinstance(name, str) for name in items):
            raise InputError("the HDF5 file is damaged: a name in it is not text")
        attributes = {name: _attributes(item) for name, item in items.items()}
        if any("pandas_type" in own or "transposed" in own for own in attributes.values()):
            raise InputError("this is pandas' own HDF5 layout: save it with to_parquet or to_csv")
        datasets: dict[str, Array] = {
            name: _Dataset(item) for name, item in items.items() if isinstance(item, h5py.Dataset)
        }
        yield flattened(_named(datasets, attributes))
