"""LHE events with leptons, tops, resonances and masses, made without the product's mappings."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.runtime.events.samples import HEADER
from tests.support import boosted, codes_of

MT = 173.0


class Row(NamedTuple):
    code: int
    status: int
    p: np.ndarray
    mass: float = 0.0
    spin: int = 9


def mass_of(p):
    return np.sqrt(max(p[0] ** 2 - p[1:] @ p[1:], 0))


def decay(parent, masses, seed=0):
    """Momenta with these masses that add up to the parent."""
    k = np.random.default_rng(seed).normal(size=(len(masses), 3))
    k -= k.mean(axis=0)

    def energies(factor):
        return np.hypot(factor * np.linalg.norm(k, axis=1), masses)

    factor = brentq(lambda x: energies(x).sum() - mass_of(parent), 0, 1e5, xtol=1e-15, rtol=1e-15)
    return boosted(np.column_stack([energies(factor), factor * k]), parent[1:] / parent[0])


def event(name, seed=0, masses=None, energy=500.0):
    """In a moving frame. `masses` is by code, or by its size; tops have MT."""
    codes, masses = codes_of(name) if isinstance(name, str) else name, {6: MT} | (masses or {})
    own = [0, 0, *(masses.get(code, masses.get(abs(code), 0)) for code in codes[2:])]
    beams = energy / 2 * np.array([[1.25, 0, 0, 1.25], [0.8, 0, 0, -0.8]])
    p = [*beams, *decay(beams.sum(axis=0), own[2:], seed)]
    return [Row(code, -1 if i < 2 else 1, p[i], own[i]) for i, code in enumerate(codes)]


def with_parent(rows, code, legs):
    p = sum(rows[leg].p for leg in legs)
    return [*rows[:2], Row(code, 2, p, mass_of(p)), *rows[2:]]


def decayed(rows, unlisted=(), products=((-11, 12), (1, -2))):
    """Each top goes to a b and a W, and that to two `products`. The codes `unlisted` get no row."""
    result, later = [], []
    for row in rows:
        if abs(row.code) != 6:
            result.append(row)
            continue
        sign, mw = np.sign(row.code), min(80.0, 0.7 * row.mass)
        b, w = decay(row.p, [4.7, mw], 7 + sign)
        result.append(row._replace(status=2))
        later += [Row(5 * sign, 1, b, 4.7), Row(24 * sign, 2, w, mw)]
        pair = zip(products[row.code < 0], decay(w, [0, 0], 17 + sign), strict=True)
        later += [Row(code, 1, p) for code, p in pair]
    return [row for row in result + later if row.code not in unlisted]


def momenta(rows):
    return np.array([row.p for row in rows if row.status != 2])


def lhe(*events, card=None, digits=17):
    lines = []
    for rows in events:
        lines += ["<event>", f"{len(rows)} 1 2.5 91.0 0.0078 0.118"]
        for code, status, p, mass, spin in rows:
            numbers = " ".join(f"{x:.{digits}g}" for x in (*p[1:], p[0], mass))
            lines.append(f" {code} {status} 0 0 0 0 {numbers} 0. {spin}.")
        lines.append("</event>")
    header = HEADER.replace("</header>", f"<slha>\n{card}</slha>\n</header>") if card else HEADER
    return header + "\n".join(lines) + "\n</LesHouchesEvents>\n"


def near(expected, tolerance):
    """Squares can be smaller than the absolute tolerance that pytest would add."""
    return pytest.approx(expected, rel=tolerance, abs=0)


def processes_of(output):
    return [line.split(",")[3] for line in output.splitlines()[1:]]
