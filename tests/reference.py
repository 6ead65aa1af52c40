"""A slow reference that shares nothing with the product: the Yang-Mills equation in Feynman gauge,
solved order by order, with explicit colour tensors and polarisation vectors."""

from functools import cache
from itertools import combinations, permutations

import numpy as np

METRIC = np.array([1.0, -1, -1, -1])


@cache
def structure_constants(nc):
    """f^abc for generators with Tr(t^a t^b) = delta^ab."""
    generators = []
    for i, j in combinations(range(nc), 2):
        for entry in (1, 1j):
            t = np.zeros((nc, nc), complex)
            t[i, j], t[j, i] = entry, np.conj(entry)
            generators.append(t)
    generators += [np.diag([1] * k + [-k] + [0] * (nc - k - 1)) for k in range(1, nc)]
    t = np.array([each / np.linalg.norm(each) for each in generators])
    traces = np.einsum("aij,bjk,cki->abc", t, t, t)
    return ((traces - traces.transpose(1, 0, 2)) / 1j).real


def polarisation(p, helicity):
    """Of an outgoing gluon; one of negative energy is the incoming one of opposite helicity."""
    direction = p[1:] / p[0]
    first = np.cross(direction, [0.3, 0.5, 0.8])
    first /= np.linalg.norm(first)
    return np.array([0, *(first - 1j * helicity * np.cross(direction, first))]) / np.sqrt(2)


def amplitude(p, helicity, nc):
    """M^(a1 ... an) for all-outgoing momenta and helicities, up to a phase."""
    n, adjoint = len(p), nc * nc - 1
    f = structure_constants(nc) / np.sqrt(2)

    def commutator(spins, left, right, gluons):
        """Fields have their Lorentz indices, then their own colour, then those of their gluons."""
        fields = [field.reshape(*field.shape[: -len(part)], -1) for field, part in (left, right)]
        product = np.einsum(
            f"abc,{spins[0]}bx,{spins[1]}cy->{spins[2]}axy", f, *fields, optimize=True
        )
        product = product.reshape(*product.shape[:-2], *[adjoint] * len(gluons))
        own = product.ndim - len(gluons)
        return product.transpose(*range(own), *(own + np.argsort(left[1] + right[1])))

    def splits(gluons):
        for size in range(1, len(gluons)):
            for left in combinations(gluons, size):
                yield left, tuple(gluon for gluon in gluons if gluon not in left)

    def source(gluons):
        total, result = p[list(gluons)].sum(axis=0) * METRIC, 0
        for left, right in splits(gluons):
            along = 1j * np.tensordot(total, potential(left), 1)
            lowered = np.tensordot(np.diag(METRIC), potential(left), 1)
            result += commutator(("", "n", "n"), (along, left), (potential(right), right), gluons)
            result += commutator(
                ("m", "mn", "n"), (lowered, left), (strength(right), right), gluons
            )
        return result

    @cache
    def potential(gluons):
        if len(gluons) == 1:
            return np.multiply.outer(
                polarisation(p[gluons[0]], helicity[gluons[0]]), np.eye(adjoint)
            )
        total = p[list(gluons)].sum(axis=0)
        return source(gluons) / (total @ (METRIC * total))

    @cache
    def strength(gluons):
        derivative = 1j * np.multiply.outer(p[list(gluons)].sum(axis=0), potential(gluons))
        result = derivative - derivative.swapaxes(0, 1)
        for left, right in splits(gluons):
            fields = (potential(left), left), (potential(right), right)
            result = result + commutator(("m", "n", "mn"), *fields, gluons)
        return result

    return np.tensordot(METRIC * polarisation(p[0], helicity[0]), source(tuple(range(1, n))), 1)


def ladder(order, nc):
    """The DDM colour tensor of gluons in this order, counted from 0."""
    tensor = np.eye(nc * nc - 1)
    for _ in order[2:]:
        tensor = np.tensordot(tensor, 1j * structure_constants(nc), 1)
    return tensor.transpose(np.argsort(order))


def dress(ordered, n, nc):
    """The sum of A(1, sigma, n) times its ladder."""
    sigmas = permutations(range(1, n - 1))
    return sum(a * ladder((0, *sigma, n - 1), nc) for a, sigma in zip(ordered, sigmas, strict=True))


def correlations(tensor, nc):
    """<M|T_i.T_j|M>, with T_i.T_i = Nc."""
    f = structure_constants(nc) / np.sqrt(2)
    charged = [np.moveaxis(np.tensordot(f, tensor, (2, i)), 1, i + 1) for i in range(tensor.ndim)]
    return np.array([[np.vdot(one, other).real for other in charged] for one in charged])


def cyclic_amplitudes(ordered, n):
    """A(1, rho) for all (n-1)! orders, by multiplying out the commutators of each ladder."""
    amplitudes = dict.fromkeys(((1, *rho) for rho in permutations(range(2, n + 1))), 0)
    for a, sigma in zip(ordered, permutations(range(2, n)), strict=True):
        words = [(1, (n,))]
        for gluon in reversed(sigma):
            words = [(s, (gluon, *w)) for s, w in words] + [(-s, (*w, gluon)) for s, w in words]
        for sign, word in words:
            amplitudes[1, *word] += sign * a
    return amplitudes
