"""Bytes to named columns, and back. Nothing here knows what a column means."""
