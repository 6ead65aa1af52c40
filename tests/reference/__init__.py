"""A slow reference that shares nothing with the product: the field equations of massless QCD in
Feynman gauge, solved order by order, with explicit colour tensors, polarisations and spinors.

Legs count from 0. Momenta, helicities and PDG codes are all-outgoing, except in `m2`, and
`pdg=None` means gluons.
"""

from .colour import (
    colour_factor,
    correlations,
    cyclic_orders,
    cyclic_squares,
    flow_tensor,
    ladder,
    structure_constants,
)
from .feynman import METRIC, amplitude, crossed, leading_flows, m2, polarisation

__all__ = [
    "METRIC",
    "amplitude",
    "colour_factor",
    "correlations",
    "crossed",
    "cyclic_orders",
    "cyclic_squares",
    "flow_tensor",
    "ladder",
    "leading_flows",
    "m2",
    "polarisation",
    "structure_constants",
]
