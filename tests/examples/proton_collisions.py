"""Plain Monte Carlo for the events of examples/madspace. It shares only the grid of densities."""

from importlib import metadata
from itertools import combinations

import numpy as np
from scipy.interpolate import RectBivariateSpline

ENERGY, PICOBARN = 13000.0, 0.3893793721e9
GRID = "NNPDF23_lo_as_0119_qed_0000.dat"
SMALLEST_PT, SMALLEST_DISTANCE, SMALLEST_MASS = 30.0, 0.4, 50.0


def densities(x, scale, codes):
    """x f(x), of shape (points, codes)."""
    [path] = (file.locate() for file in metadata.files("pythia8mc") if file.name == GRID)
    lines = path.read_text().split("---")[1].strip().splitlines()
    xs, scales, columns = (np.array(line.split(), float) for line in lines[:3])
    table = np.loadtxt(lines[3:]).reshape(len(xs), len(scales), -1)
    found = {}
    for code in set(codes):
        spline = RectBivariateSpline(np.log(xs), np.log(scales), table[..., [*columns].index(code)])
        found[code] = spline.ev(np.log(x), np.log(scale))
    return np.stack([found[code] for code in codes], axis=1)


def momentum(px, py, rapidity, square):
    size = np.sqrt(px**2 + py**2 + square)
    return np.stack([size * np.cosh(rapidity), px, py, size * np.sinh(rapidity)], axis=1)


def falling(random, count, least):
    """Numbers above `least`, and their Jacobians."""
    value = least / (1 - random.random(count))
    return value, value**2 / least


def pair_mass(random, count, parameters, codes):
    """Squares, and their Jacobians. A boson takes half from its peak, and half from the tail."""
    if "mt" in parameters:
        return falling(random, count, 4 * parameters["mt"] ** 2)
    boson, least = "w" if sum(codes) else "z", SMALLEST_MASS**2
    peak, width = parameters[f"m{boson}"] ** 2, parameters[f"m{boson}"] * parameters[f"w{boson}"]
    start = np.arctan((least - peak) / width)
    near = peak + width * np.tan(random.uniform(start, np.pi / 2, count))
    s = np.where(random.random(count) < 0.5, near, falling(random, count, least)[0])
    return s, 2 / (width / ((s - peak) ** 2 + width**2) / (np.pi / 2 - start) + least / s**2)


def decayed(random, parent, square, mass):
    """Two momenta, and the volume of their phase space."""
    speed, direction = np.sqrt(1 - 4 * mass**2 / square), random.normal(size=(len(parent), 3))
    k = direction * (speed * np.sqrt(square) / 2 / np.linalg.norm(direction, axis=1))[:, None]
    energy = parent[:, 0] / 2 + (k * parent[:, 1:]).sum(axis=1) / np.sqrt(square)
    k += (
        parent[:, 1:] * ((energy + np.sqrt(square) / 2) / (parent[:, 0] + np.sqrt(square)))[:, None]
    )
    first = np.column_stack([energy, k])
    return first, parent - first, speed / (8 * np.pi)


def phase_space(random, count, parameters, codes):
    """Outgoing momenta inside the cuts, and their weights, with ds / (2 pi) for the pair."""
    square, weight = pair_mass(random, count, parameters, codes[2:4])
    rapidities = random.logistic(0, 1, (len(codes) - 3, count))
    weight *= np.prod(4 * np.cosh(rapidities / 2) ** 2, axis=0) / (2 * np.pi)
    angles, jets = random.uniform(0, 2 * np.pi, (len(codes) - 4, count)), []
    for rapidity, angle in zip(rapidities[1:], angles, strict=True):
        pt, jacobian = falling(random, count, SMALLEST_PT)
        jets.append(momentum(pt * np.cos(angle), pt * np.sin(angle), rapidity, 0))
        weight *= pt * jacobian / (8 * np.pi**2)
    for i, j in combinations(range(len(jets)), 2):
        angle = np.arccos(np.cos(angles[i] - angles[j]))
        weight *= np.hypot(rapidities[i + 1] - rapidities[j + 1], angle) > SMALLEST_DISTANCE
    recoil = -sum(jets, np.zeros((count, 4)))
    parent = momentum(recoil[:, 1], recoil[:, 2], rapidities[0], square)
    *pair, volume = decayed(random, parent, square, parameters.get("mt", 0))
    return np.stack([*pair, *jets], axis=1), weight * volume


def weighted_points(module, channels, alpha_s, count, seed=1):
    """Momenta, and weights of shape (points, channels) whose rows' sums average to pb."""
    parameters = module.parameters
    outgoing, weight = phase_space(np.random.default_rng(seed), count, parameters, channels[0])
    energy, _, _, along = outgoing.sum(axis=1).T
    x = np.array([energy + along, energy - along]) / ENERGY
    inside = (x < 1).all(axis=0) & (weight > 0)
    x, outgoing, weight = x[:, inside], outgoing[inside], weight[inside] * inside.mean()
    beams = x.T[..., None] * ENERGY / 2 * np.array([[1, 0, 0, 1], [1, 0, 0, -1]])
    p = np.concatenate([beams, outgoing], axis=1)

    masses = (abs(channels[0, 2:]) == 6) * parameters.get("mt", 0)
    scale = np.sqrt((outgoing[..., 1:3] ** 2).sum(axis=-1) + masses**2).sum(axis=1) / 2
    coupling = 1 / (1 / alpha_s + 23 / (12 * np.pi) * np.log(scale**2 / 91.1876**2))
    squares = module.m2_by_channel(p, pdg=channels, gs=np.sqrt(4 * np.pi * coupling), average=True)
    first, second = (densities(x[beam], scale, channels[:, beam]) for beam in (0, 1))
    # The delta function fixes both x and the pair's pT, which leaves 2 pi / S; the flux is 1 / 2s.
    weight *= PICOBARN * np.pi / (x[0] * x[1] * ENERGY**2) ** 2
    return p, weight[:, None] * first * second * squares
