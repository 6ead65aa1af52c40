"""Event files, read as streams: a source gives particles, and a selector makes batches of them."""

from .batches import Selector
from .formats import read_ahead, read_particles
from .source import open_source

__all__ = ["Selector", "open_source", "read_ahead", "read_particles"]
