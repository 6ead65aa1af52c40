"""The kind of a file, told from its content."""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor

from .formats import hdf5, lhe, npy, parquet, tables
from .formats.source import Source
from .meaning.particles import Particles

_BY_MAGIC = {
    b"\x93NUMPY": npy.read_npy,
    b"PK\x03\x04": npy.read_npz,
    b"\x89HDF": hdf5.read,
    b"PAR1": parquet.read,
}


def read_particles(source: Source, n: int | None = None) -> Iterator[Particles]:
    """`n` is the rows of an event, for a table that has one row for each parton."""
    for magic, read in _BY_MAGIC.items():
        if source.start.startswith(magic):
            return read(source, n)
    if lhe.is_lhe(source):
        return (chunk.particles for chunk in lhe.LheFile(source).chunks())
    return tables.read(source, n)


def read_ahead(source: Source, n: int | None) -> Generator[Particles, None, None]:
    """The same, with the next block read while this one is used. A pipe could wait for ever."""
    blocks = read_particles(source, n)
    if not source.path.is_file():
        yield from blocks
        return
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(lambda: next(blocks, None))
        while block := pending.result():
            pending = pool.submit(lambda: next(blocks, None))
            yield block
