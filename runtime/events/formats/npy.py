"""numpy's own files, as streams."""

import math
import os
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...errors import InputError
from .blocks import Array, flattened
from .source import BROKEN_STREAM, WHAT_IS_READ, Source

_LARGEST_IN_MEMORY = 2**26  # bytes
_BROKEN = (
    *BROKEN_STREAM,
    zipfile.BadZipFile,
    NotImplementedError,
    RuntimeError,
    OSError,
    ValueError,
)


class _Stream:
    def __init__(self, stream: IO[bytes], path: Path | None) -> None:
        """With a `path`, the array can be mapped."""
        self._stream, self._path = stream, path
        self._whole: NDArray[Any] | None = None
        self._next_row = 0
        try:
            old = npy.read_magic(stream) == (1, 0)
            read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            self.shape, self._by_columns, self.dtype = read_header(stream)
        except (SyntaxError, TokenError, TypeError, *_BROKEN) as error:
            raise InputError(f"the .npy header is cut short or damaged ({error})") from None
        if min(self.shape, default=0) < 0:
            raise InputError(f"the .npy header is damaged: it has the shape {self.shape}")

    def _read(self, shape: tuple[int, ...], done: int) -> NDArray[Any]:
        if self.dtype.hasobject or not self.dtype.itemsize:  # a pickle is never opened
            raise InputError(f"the array must hold real numbers, not {self.dtype}")
        row = math.prod(shape[1:]) * self.dtype.itemsize
        size, skipped, self._next_row = shape[0] * row, done - self._next_row, done + shape[0]
        try:
            if skipped:
                self._stream.seek(skipped * row, os.SEEK_CUR)
            data = self._stream.read(size)
        except _BROKEN:
            data = b""
        if len(data) < size:
            whole, count = done + len(data) // row, math.prod(self.shape[:1])
            raise InputError(f"the file is cut short after {whole} of its {count} events")
        return np.frombuffer(data, self.dtype).reshape(
            shape, order="F" if self._by_columns else "C"
        )

    def __getitem__(self, rows: Any, /) -> NDArray[Any]:
        if not self.shape:
            return self._read((1,), 0).reshape(())
        if not self._by_columns:
            return self._read((rows.stop - rows.start, *self.shape[1:]), rows.start)
        # In Fortran order an event is spread over the whole file.
        if math.prod(self.shape) * self.dtype.itemsize <= _LARGEST_IN_MEMORY and not self._path:
            self._whole = self._read(self.shape, 0) if self._whole is None else self._whole
            return np.asarray(self._whole[rows])
        try:
            # Mapped anew each time, so that pages once read do not stay resident.
            return np.array(np.load(self._path or "", mmap_mode="r")[rows])
        except (ValueError, OSError, OverflowError):
            raise InputError(
                "this array in Fortran order is cut short, or packed and large"
            ) from None


@contextmanager
def open_npy(source: Source) -> Iterator[dict[str, Array]]:
    yield flattened([("", _Stream(source.stream, None if source.packing else source.path))])


@contextmanager
def open_npz(source: Source) -> Iterator[dict[str, Array]]:
    source.needs_seeking("a zip archive")
    with ExitStack() as stack:
        try:
            archive = stack.enter_context(zipfile.ZipFile(source.stream))
            members = [name for name in archive.namelist() if name.endswith(".npy")]
            streams = {name[:-4]: stack.enter_context(archive.open(name)) for name in members}
        except _BROKEN as error:
            raise InputError(f"the zip archive is cut short or damaged ({error})") from None
        if not streams:
            kind = (
                "a spreadsheet: save it as CSV"
                if "[Content_Types].xml" in archive.namelist()
                else "a zip archive without arrays"
            )
            raise InputError(f"this is {kind}. {WHAT_IS_READ}")
        yield flattened((name, _Stream(each, None)) for name, each in streams.items())
