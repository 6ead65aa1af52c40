"""Event files, read as streams: a source gives particles, and a selector makes batches of them."""

from .formats.source import open_source
from .meaning.batches import Selector
from .reading import read_ahead, read_particles

__all__ = ["Selector", "open_source", "read_ahead", "read_particles"]
