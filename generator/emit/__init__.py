"""Writes the sources of a generated folder. The templates decide nothing about physics."""

from .sources import write_sources

__all__ = ["write_sources"]
