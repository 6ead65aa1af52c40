"""Event files, read as streams: `formats` gives columns, and `meaning` batches of processes."""

from .formats.source import open_source
from .meaning.batches import Selector
from .meaning.flavours import Hints
from .reading import read_ahead, read_particles

__all__ = ["Hints", "Selector", "open_source", "read_ahead", "read_particles"]
