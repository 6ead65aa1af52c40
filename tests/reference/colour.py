"""Explicit colour tensors, with one index for each leg, in the order of the legs. A lepton's has
one value."""

from functools import cache, reduce
from itertools import combinations, permutations

import numpy as np
from scipy import sparse

from .particles import GLUON, is_lepton


def tensor_shape(pdg, nc):
    return [nc * nc - 1 if code == GLUON else 1 if is_lepton(code) else nc for code in pdg]


@cache
def generators(nc):
    """t^a_ij, with Tr(t^a t^b) = delta^ab."""
    matrices = []
    for i, j in combinations(range(nc), 2):
        for entry in (1, 1j):
            t = np.zeros((nc, nc), complex)
            t[i, j], t[j, i] = entry, np.conj(entry)
            matrices.append(t)
    matrices += [np.diag([1] * k + [-k] + [0] * (nc - k - 1)) for k in range(1, nc)]
    return np.array([each / np.linalg.norm(each) for each in matrices])


@cache
def structure_constants(nc):
    """f^abc for generators with Tr(t^a t^b) = delta^ab."""
    t = generators(nc)
    traces = np.einsum("aij,bjk,cki->abc", t, t, t)
    return ((traces - traces.transpose(1, 0, 2)) / 1j).real


def charges(code, nc):
    if is_lepton(code):
        return np.zeros((nc * nc - 1, 1, 1))
    if code == GLUON:
        return -1j * structure_constants(nc)
    return generators(nc) if code > 0 else -generators(nc).conj()


def charged(tensor, axis, code, nc):
    """T^a of the parton on this axis, applied to the tensor; a is a new last index."""
    return np.moveaxis(np.tensordot(tensor, charges(code, nc), (axis, 2)), -1, axis)


@cache
def _exchange(one, other, nc):
    """T^a T^a on the two indices of these partons, taken as one."""
    dense = np.tensordot(charges(one, nc), charges(other, nc), (0, 0)).transpose(0, 2, 1, 3)
    return sparse.csr_array(dense.reshape(dense.shape[0] * dense.shape[1], -1))


def correlations(tensor, nc, pdg=None):
    """<M|T_i.T_j|M>, with T_i.T_i = Nc or (Nc^2 - 1) / (2 Nc)."""
    pdg = [GLUON] * tensor.ndim if pdg is None else pdg
    casimirs = [np.linalg.norm(charges(code, nc)) ** 2 / charges(code, nc).shape[1] for code in pdg]
    result = np.diag(casimirs) * np.vdot(tensor, tensor).real
    for i, j in combinations(range(len(pdg)), 2):
        pair = np.moveaxis(tensor, (i, j), (0, 1)).reshape(tensor.shape[i] * tensor.shape[j], -1)
        result[i, j] = result[j, i] = np.vdot(pair, _exchange(pdg[i], pdg[j], nc) @ pair).real
    return result / 2


@cache
def _straight_ladder(n, nc):
    tensor = np.eye(nc * nc - 1)
    for _ in range(n - 2):
        tensor = np.tensordot(tensor, 1j * structure_constants(nc), 1)
    return tensor


def ladder(order, nc):
    """The DDM colour tensor of gluons in this order, counted from 0."""
    return _straight_ladder(len(order), nc).transpose(np.argsort(order))


def colour_factor(order, pdg, nc):
    """The Johansson-Ochirov tensor of a primitive order, which runs from a quark to its antiquark.
    Between them, each other line is a bracket that its antiquark opens and its quark closes."""
    if pdg[order[0]] == GLUON:
        return ladder(order, nc)
    tensor, axes = np.eye(nc), {order[0]: 0, order[-1]: 1}
    # The ends of the open lines: all that comes later in the order takes its charge from them.
    ends = [(1, -1)]
    for leg in order[1:-1]:
        if 0 < pdg[leg] != GLUON:
            axes[leg], _ = ends.pop()
            continue
        tensor = -sum(charged(tensor, axis, code, nc) for axis, code in ends)
        if pdg[leg] < 0:
            tensor = np.tensordot(tensor, generators(nc), 1)
            ends.append((tensor.ndim - 2, 1))
        axes[leg] = tensor.ndim - 1
    return tensor.transpose([axes[leg] for leg in sorted(axes)]).reshape(tensor_shape(pdg, nc))


def flow_tensor(strings, pdg, nc):
    """The product of (t^a ... t^b)_(q qbar), each given by its legs (q, a, ..., b, qbar).
    A string of gluons alone is a trace."""

    def factor(string):
        tensor = np.eye(nc)
        for leg in string:
            if pdg[leg] == GLUON:
                tensor = np.tensordot(tensor, generators(nc), (-1, 1))
        return np.trace(tensor, axis1=0, axis2=-1) if pdg[string[0]] == GLUON else tensor

    tensor = reduce(np.multiply.outer, map(factor, strings))
    return tensor.transpose(np.argsort(np.concatenate(strings))).reshape(tensor_shape(pdg, nc))


@cache
def cyclic_orders(n):
    """The (n-1)! orders (1, rho), and the matrix that takes the A(1, sigma, n) to their amplitudes.
    It comes from multiplying out the commutators of each ladder."""
    rows = {rho: row for row, rho in enumerate(permutations(range(2, n + 1)))}
    matrix = np.zeros((len(rows), len(rows) // (n - 1)))
    for column, sigma in enumerate(permutations(range(2, n))):
        words = [(1, (n,))]
        for gluon in reversed(sigma):
            words = [(s, (gluon, *w)) for s, w in words] + [(-s, (*w, gluon)) for s, w in words]
        for sign, word in words:
            matrix[rows[word], column] += sign
    return [(1, *rho) for rho in rows], matrix


def cyclic_squares(ordered, n):
    """|A|^2 for each of `cyclic_orders`, along the last axis."""
    _, matrix = cyclic_orders(n)
    return sum((part.copy() @ matrix.T) ** 2 for part in (ordered.real, ordered.imag))
