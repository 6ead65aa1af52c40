"""The Python side of a generated module, copied into each one. It needs numpy and cffi only."""
