"""What runs beside generated code. It never imports the generator or sympy."""

from .card import read_card
from .loading import load

__all__ = ["load", "read_card"]
