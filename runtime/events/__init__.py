"""Event files, read as streams: `formats` gives columns, and `meaning` batches of processes."""

from .formats.source import open_source
from .meaning.causes import Scope
from .meaning.flavours import Hints
from .meaning.selector import Selector
from .reading import read_ahead, read_particles

__all__ = ["Hints", "Scope", "Selector", "open_source", "read_ahead", "read_particles"]
