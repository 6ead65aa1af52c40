"""What runs beside generated code. It never imports the generator or sympy."""

from .loading import load

__all__ = ["load"]
