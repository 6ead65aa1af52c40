"""PDG codes, and the masses and couplings of their particles."""

import numpy as np

GLUON, TOP = 21, 6
DEFAULTS = {
    "mt": 173.0,
    "alpha": 1 / 132.507,
    **{"mz": 91.188, "wz": 2.441404, "mw": 80.419002445756163, "ww": 2.0476},
    **{"vud": 1, "vus": 0, "vub": 0, "vcd": 0, "vcs": 1, "vcb": 0},
}
_QUARKS = dict(enumerate("duscbt", 1))


def is_lepton(code):
    return 11 <= abs(code) <= 16


def is_quark(code):
    """An antiquark is none."""
    return code in _QUARKS


def crossed(pdg):
    """All-outgoing codes from physical ones, or the reverse."""
    return [-code if leg < 2 and code != GLUON else code for leg, code in enumerate(pdg)]


def mass(code, parameters):
    return parameters["mt"] if abs(code) == TOP else 0


def isospin(code):
    """Of the left-handed part of a quark or lepton."""
    return -1 / 2 if code % 2 else 1 / 2


def charge(code):
    return isospin(code) + (-1 / 2 if is_lepton(code) else 1 / 6)


def coupling(quarks, leptons, s, parameters):
    """What joins the vector currents of two lines: their couplings, and the bosons' propagators.
    A line is (the fermion's code, the antifermion's, the fermion's helicity)."""
    lines = quarks, leptons
    mz, wz, mw, ww = (parameters[name] for name in ("mz", "wz", "mw", "ww"))
    sin2w, e2 = parameters.get("sin2w", 1 - (mw / mz) ** 2), 4 * np.pi * parameters["alpha"]
    if leptons[0] == -leptons[1]:
        photon = np.prod([charge(code) for code, _, _ in lines])
        z = np.prod([isospin(code) * (h < 0) - charge(code) * sin2w for code, _, h in lines])
        return e2 * (photon / s + z / (sin2w * (1 - sin2w)) / (s - mz**2 + 1j * mz * wz))
    if quarks[0] == -quarks[1] or any(h > 0 for _, _, h in lines):
        return 0
    down, up = sorted(map(abs, quarks[:2]), key=isospin)
    ckm = parameters[f"v{_QUARKS[up]}{_QUARKS[down]}"]
    return e2 * ckm / (2 * sin2w) / (s - mw**2 + 1j * mw * ww)
