"""The colour algebra as sympy objects, for a number of gluons or for any process.

`nc=None` keeps the positive symbol `Nc`.
"""

from ..colour.roots import TR, Nc
from .functions import (
    basis,
    basis_paths,
    colour_operators,
    kinematic_factors,
    mhv_kinematic_factors,
    radiation_matrices,
)
from .mhv import angle
from .recoupling import six_j

__all__ = [
    "TR",
    "Nc",
    "angle",
    "basis",
    "basis_paths",
    "colour_operators",
    "kinematic_factors",
    "mhv_kinematic_factors",
    "radiation_matrices",
    "six_j",
]
