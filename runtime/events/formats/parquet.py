"""Parquet: flat columns, or lists of particles as awkward and pylhe write them."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..meaning import arrays
from ..meaning.interpreter import Meaning
from ..meaning.particles import Particles
from .source import Source, extra

_ROWS_PER_READ = 4096

# A column's values, and the lengths of its lists or None.
Column = tuple[NDArray[Any], Any]


def _flattened(arrow: Any, name: str, column: Any, counts: Any = None) -> dict[str, Column]:
    if isinstance(column, arrow.ExtensionArray):
        return _flattened(arrow, name, column.storage, counts)
    if arrow.types.is_struct(column.type):
        fields = zip(column.type, column.flatten(), strict=True)
        parts = (
            _flattened(arrow, f"{name}.{key.name}".lstrip("."), part, counts)
            for key, part in fields
        )
        return dict(chain.from_iterable(part.items() for part in parts))
    if not hasattr(column, "value_lengths") and not arrow.types.is_fixed_size_list(column.type):
        return {name: (column.to_numpy(zero_copy_only=False), counts)}
    lengths = arrow.compute.list_value_length(column).fill_null(0).to_numpy()
    if counts is None:
        return _flattened(arrow, name, column.flatten(), lengths)
    if (lengths != 4).any():
        return {}
    values = column.flatten().to_numpy(zero_copy_only=False)
    return {key: (values[mu::4], counts) for mu, key in enumerate(("E", "px", "py", "pz"))}


def _blocks(source: Source) -> Iterator[tuple[dict[str, Column], float]]:
    arrow, parquet = extra("pyarrow", "a Parquet file"), extra("pyarrow.parquet", "a Parquet file")
    extra("pyarrow.compute", "a Parquet file")
    try:
        file, done = parquet.ParquetFile(source.stream, buffer_size=2**20, pre_buffer=False), 0
        for batch in file.iter_batches(_ROWS_PER_READ, use_threads=False):
            done += len(batch)
            parts = (
                _flattened(arrow, *pair)
                for pair in zip(batch.schema.names, batch.columns, strict=True)
            )
            yield (
                dict(chain.from_iterable(part.items() for part in parts)),
                done / max(done, file.metadata.num_rows),
            )
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is cut short or damaged ({error})") from None


def read(source: Source, n: int | None) -> Iterator[Particles]:
    source.needs_seeking("a Parquet file")
    blocks = _blocks(source)
    if not (first := next(blocks, None)):
        return
    blocks = chain([first], blocks)
    listed = [name for name, (_, counts) in first[0].items() if counts is not None]
    if columns := arrays.named_columns(listed):
        meaning = Meaning(columns, source.notes)
        for block, share in blocks:
            used = [block[listed[place]] for place in (*meaning.numeric, *meaning.candidates)]
            counts = used[0][1]
            if any(
                values.dtype.kind not in "iuf" or not np.array_equal(its, counts)
                for values, its in used
            ):
                raise InputError("the lists of particles must hold numbers, and be equally long")
            yield meaning.particles(
                [block[name][0] for name in listed].__getitem__, counts, share=share
            )
        return
    flat = [name for name in first[0] if name not in listed and not name.startswith("__index")]
    if not (columns := arrays.named_columns(flat)):
        raise InputError(
            f"the columns {', '.join(list(first[0])[:20])} name no momenta: use E, px, py, pz"
        )
    values = (({name: block[name][0] for name in flat}, share) for block, share in blocks)
    yield from arrays.events_in(values, columns, source.notes, n)
