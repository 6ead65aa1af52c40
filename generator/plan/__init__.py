"""The plan: plain frozen data that says what the C code computes, and with which tables.

Its rooms are those of `templates/src/`. `library` puts them together.
"""

from .library import Plan, make_plan

__all__ = ["Plan", "make_plan"]
