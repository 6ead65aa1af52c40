"""Colour sums over arrays of ordered amplitudes."""
