"""A file's particles: its kind is told from its content, and its columns get their meaning."""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor

from .formats import hdf5, lhe, npy, parquet, tables
from .formats.source import Source
from .meaning.flavours import Hints
from .meaning.interpreter import Interpreter
from .meaning.particles import Particles

_OF_ARRAYS = {b"\x93NUMPY": npy.open_npy, b"PK\x03\x04": npy.open_npz, b"\x89HDF": hdf5.open_hdf5}


def read_particles(source: Source, hints: Hints | None = None) -> Iterator[Particles]:
    interpreter = Interpreter(hints or Hints(), source.notes)
    for magic, open_arrays in _OF_ARRAYS.items():
        if source.start.startswith(magic):
            with open_arrays(source) as arrays:
                yield from interpreter.of_arrays(arrays)
            return
    if source.start.startswith(b"PAR1"):
        blocks = parquet.read(source, interpreter.unneeded)
    elif lhe.is_lhe(source):
        blocks = (chunk.block for chunk in lhe.LheFile(source).chunks())
    else:
        blocks = tables.read(source, interpreter)
    yield from interpreter.of_blocks(blocks)


def read_ahead(source: Source, hints: Hints) -> Generator[Particles, None, None]:
    """The same, with the next block read while this one is used. A pipe could wait for ever."""
    blocks = read_particles(source, hints)
    if not source.path.is_file():
        yield from blocks
        return
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(lambda: next(blocks, None))
        while block := pending.result():
            pending = pool.submit(lambda: next(blocks, None))
            yield block
