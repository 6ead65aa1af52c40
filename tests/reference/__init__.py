"""A slow reference that shares nothing with the product: the field equations of QCD in Feynman
gauge, solved order by order, with explicit colour tensors, polarisations and spinors. Tops have
their mass, and one lepton pair may be the source of a photon and Z, or of a W.

Legs count from 0. Momenta, helicities and PDG codes are all-outgoing, except in `m2`, and
`pdg=None` means gluons. `parameters` holds those that differ from `DEFAULTS`.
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
from .feynman import METRIC, amplitude, leading_flows, m2, polarisation
from .particles import DEFAULTS, crossed

__all__ = [
    "DEFAULTS",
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
