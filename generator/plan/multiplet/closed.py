"""The MHV square of up to five partons, as a short sum of invariants.

Four partons have two ordered amplitudes. A fifth enters as an expectation value of T_i.T_j between
their colour factors, so the larger basis is never needed.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ...colour.counting import basis_size
from ...colour.partons import Partons
from ...colour.radiation import radiation_matrix
from ...colour.roots import Field
from .projection import as_array, kinematic_factors

MOST_PARTONS = 5


def plan_overlaps(over: Field, partons: Partons) -> NDArray[np.float64]:
    """Rows of the overlaps 00, 11 and 01: one row, or one of -2 T_i.T_j for each pair i < j.

    Two or three partons have one amplitude, and only the first overlap.
    """
    if partons.n < 4:
        return np.array([[np.sum(kinematic_factors(over, partons)[0] ** 2), 0, 0]])
    even = not partons.lines
    factors = np.hstack(kinematic_factors(over, Partons(4, partons.lines)))
    overlaps = [factors.T @ factors]
    if partons.n == MOST_PARTONS:
        size = basis_size(partons, over.nc, even)
        matrices = [as_array(radiation_matrix(over, partons, i, even), size) for i in range(1, 5)]
        overlaps = [-(i @ factors).T @ (j @ factors) for i, j in combinations(matrices, 2)]
    return np.array(overlaps)[:, (0, 1, 0), (0, 1, 1)]
