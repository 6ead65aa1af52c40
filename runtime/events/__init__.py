"""Event files, read as streams: LHE, .npy, and text or CSV tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import arrays, lhe, tables
from .event import Event
from .source import open_source


@contextmanager
def read_events(path: Path, n: int | None = None) -> Iterator[Iterator[Event]]:
    """The events of a file, whose kind is told from its content.

    `n` is the gluons in an event, for a table that has one row for each gluon.
    """
    with open_source(path) as source:
        if source.start.startswith(arrays.MAGIC):
            yield arrays.read(source)
        elif lhe.is_lhe(source):
            yield lhe.LheFile(source).events()
        else:
            yield tables.read(source, n)
