"""Ordered amplitudes, from MHV vertices and from off-shell currents."""
