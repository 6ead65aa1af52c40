"""Parquet: flat columns, and lists as awkward and pylhe write them."""

from collections.abc import Container, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from .blocks import Block, Column, Lists, unused
from .source import Source, extra

_ROWS_PER_READ = 4096


def _values(arrow: Any, column: Any) -> NDArray[Any]:
    """Dates, maps and the like are no numbers and no text, and their cells are left empty."""
    if arrow.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if arrow.types.is_integer(column.type) or arrow.types.is_floating(column.type):
        return np.asarray(column.to_numpy(zero_copy_only=False))
    if arrow.types.is_decimal(column.type):
        return _values(arrow, column.cast(arrow.float64()))
    cells = np.full(len(column), "", object)
    if str(column.type).removeprefix("large_") in ("string", "string_view"):
        column = column.cast(arrow.large_binary())  # so that stray bytes raise nothing
    if str(column.type).removeprefix("large_") == "binary":
        cells[:] = column.fill_null(b"").to_pylist()
    return cells


def _leaves(arrow: Any, name: str, column: Any, lengths: list[Any]) -> Iterator[tuple[str, Any]]:
    """Each with the lengths of the lists around it, from the outside in."""
    kinds = arrow.types.is_list, arrow.types.is_large_list, arrow.types.is_fixed_size_list
    if isinstance(column, arrow.ExtensionArray):
        yield from _leaves(arrow, name, column.storage, lengths)
    elif arrow.types.is_struct(column.type):
        for key, part in zip(column.type, column.flatten(), strict=True):
            yield from _leaves(arrow, f"{name}.{key.name}".lstrip("."), part, lengths)
    elif any(is_kind(column.type) for is_kind in kinds):
        own = arrow.compute.list_value_length(column).fill_null(0).to_numpy().astype(np.intp)
        yield from _leaves(arrow, name, column.flatten(), [*lengths, own])
    else:
        yield name, (column, lengths)


def _column(values: NDArray[Any], lengths: list[Any]) -> Column:
    """Lists in lists make a second axis if they are equally long. Else they are run together."""
    if not lengths:
        return values
    counts, *inner = lengths
    if len(inner) == 1 and len(values) and (inner[0] == inner[0][0]).all():
        return Lists(values.reshape(len(inner[0]), -1), counts)
    for each in inner:
        counts = np.diff(np.append(0, np.cumsum(each))[np.cumsum(counts)], prepend=0)
    return Lists(values, counts)


def _batches(source: Source, arrow: Any) -> Iterator[tuple[Any, int]]:
    parquet = extra("pyarrow.parquet", "a Parquet file")
    try:
        file = parquet.ParquetFile(source.stream, buffer_size=2**20, pre_buffer=False)
        for batch in file.iter_batches(_ROWS_PER_READ, use_threads=False):
            batch.validate()
            yield batch, file.metadata.num_rows
    except (arrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the Parquet file is cut short or damaged ({error})") from None


def read(source: Source, unneeded: Container[str]) -> Iterator[Block]:
    source.needs_seeking("a Parquet file")
    arrow, done = extra("pyarrow", "a Parquet file"), 0
    extra("pyarrow.compute", "a Parquet file")
    for batch, rows in _batches(source, arrow):
        leaves: dict[str, Any] = {}
        for pair in zip(batch.schema.names, batch.columns, strict=True):
            for name, leaf in _leaves(arrow, *pair, []):
                leaves[unused(name, leaves)] = leaf
        columns = {
            name: _column(_values(arrow, column), lengths)
            for name, (column, lengths) in leaves.items()
            if name not in unneeded
        }
        remarks = {
            f"the metadata {key.decode(errors='replace')!r}": text.decode(errors="replace")
            for key, text in ({} if done else batch.schema.metadata or {}).items()
        }
        done += len(batch)
        yield Block(columns, done / max(done, rows, 1), remarks=remarks)
