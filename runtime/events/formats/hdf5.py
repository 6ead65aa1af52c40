"""HDF5: named arrays, or the events and particles of LHEH5."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError
from ..meaning import arrays
from ..meaning.interpreter import Meaning
from ..meaning.particles import MOST_PARTICLES, Particles
from .source import Source, extra

_EVENTS_PER_READ = 2048


def read(source: Source, n: int | None) -> Iterator[Particles]:
    source.needs_seeking("an HDF5 file")
    h5py = extra("h5py", "an HDF5 file")
    try:
        with h5py.File(source.path, "r") as file:
            found: dict[str, Any] = {}
            file.visititems(
                lambda name, item: (
                    found.update({name: item}) if isinstance(item, h5py.Dataset) else None
                )
            )
            if {"events", "particles"} <= found.keys() and "properties" in found["particles"].attrs:
                yield from _read_lheh5(found["events"], found["particles"])
            elif any(item.attrs.get("transposed") is not None for item in found.values()):
                raise InputError(
                    "this is pandas' own HDF5 layout: save it with to_parquet or to_csv"
                )
            else:
                # The group that all have in common is no part of their names.
                depth = min((len(name.split("/")) for name in found), default=1) - 1
                depth *= len({tuple(name.split("/")[:depth]) for name in found}) == 1
                named = {
                    ".".join(name.split("/")[depth:]): item
                    for name, item in found.items()
                    if item.shape
                }
                yield from arrays.read(named, source.notes, n)
    except InputError:
        raise
    except (
        OSError,
        RuntimeError,
        KeyError,
        ValueError,
        TypeError,
        IndexError,
        OverflowError,
    ) as error:
        raise InputError(f"the HDF5 file is cut short or damaged ({error})") from None


def _properties(table: Any) -> list[str]:
    return [
        name.decode() if isinstance(name, bytes) else str(name)
        for name in table.attrs["properties"]
    ]


def _read_lheh5(events: Any, particles: Any) -> Iterator[Particles]:
    """An event's particles start where it says, and may be followed by unused rows."""
    about, columns = _properties(events), arrays.named_columns(_properties(particles))
    if not columns or not {"nparticles", "start"} <= set(about):
        raise InputError("this LHEH5 file lacks the momenta, or where each event's particles are")
    meaning = Meaning(columns, [])
    for first in range(0, len(events), _EVENTS_PER_READ):
        block = events[first : first + _EVENTS_PER_READ]
        counts, starts = (block[:, about.index(key)] for key in ("nparticles", "start"))
        sound = (counts >= 0) & (starts >= 0) & (starts + counts <= len(particles))
        if (
            not sound.all()
            or (starts + counts).max() - starts.min() > arrays.LARGEST_ROW
            or counts.sum() > MOST_PARTICLES
        ):
            raise InputError(
                f"event {first + np.argmin(sound) + 1} or one soon after points past its particles"
            )
        counts, starts = counts.astype(np.intp), starts.astype(np.intp)
        rows = np.arange(counts.sum()) + np.repeat(
            starts - starts.min() - np.cumsum(counts) + counts, counts
        )
        table = particles[starts.min() : (starts + counts).max()][rows]
        share = (first + len(block)) / len(events)
        yield meaning.particles(table.T.__getitem__, counts, share=share, is_table=False)
