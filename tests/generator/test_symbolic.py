import hashlib
from collections import defaultdict
from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest
import sympy

from gluonplet.generator import (
    TR,
    Nc,
    angle,
    basis,
    basis_paths,
    kinematic_factors,
    mhv_kinematic_factors,
    radiation_matrices,
    six_j,
)
from gluonplet.generator.colour import paths, radiation, wigner
from gluonplet.generator.colour.ladders import ladder_matrix
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.primitives import public_orders
from gluonplet.generator.colour.roots import add_up, field, sqrt
from tests import reference
from tests.support import assert_close, crossing, draw_channels

SIZES = [(3, None), (4, None), (5, None), (6, None), (7, 2), (7, 3), (6, 4), (6, 1000)]


@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize(("n", "nc"), SIZES)
def test_radiation_conserves_colour_and_has_the_casimir_as_its_norm(n, nc, even):
    over = field(nc)
    matrices = [radiation.radiation_matrix(over, Partons(n), i, even) for i in range(1, n)]
    for columns in zip(*matrices, strict=True):
        assert add_up(term for column in columns for term in column.items()) == {}
    for matrix in matrices:
        rows = defaultdict(list)
        for column, entries in enumerate(matrix):
            for row, value in entries.items():
                rows[row].append((column, value))
        gram = add_up(((i, j), a.times(b)) for row in rows.values() for i, a in row for j, b in row)
        assert gram == {(i, i): over.one.scaled(2 * over.colours) for i in range(len(matrix))}


def test_the_same_holds_for_the_sympy_matrices():
    matrices = radiation_matrices(5)
    assert list(matrices) == [1, 2, 3, 4]
    assert sum(matrices.values(), sympy.zeros(22, 6)).applyfunc(sympy.simplify).is_zero_matrix
    for matrix in matrices.values():
        assert isinstance(matrix, sympy.SparseMatrix)
        norms = [sympy.cancel(sum(x**2 for x in matrix[:, j])) for j in range(matrix.cols)]
        assert norms == [2 * Nc * TR] * 6
    for matrix in radiation_matrices(6, 3).values():
        assert (matrix.T * matrix).expand() == 6 * TR * sympy.eye(16)


@pytest.mark.parametrize("n", [4, 5, 6, pytest.param(7, marks=pytest.mark.slow)])
def test_putting_in_nc_gives_that_result_on_the_vectors_that_survive(n):
    symbolic = radiation_matrices(n) | ({0: kinematic_factors(n)} if n < 7 else {})
    for nc in (2, 3, 4):
        put_in = cache(lambda value, nc=nc: value.subs(Nc, nc))
        direct = radiation_matrices(n, nc) | {0: kinematic_factors(n, nc)}
        rows, columns = (
            {basis(m).index(label): i for i, label in enumerate(basis(m, nc))} for m in (n, n - 1)
        )
        for key, matrix in symbolic.items():
            kept = columns if key else {j: j for j in range(matrix.cols)}
            surviving = {
                (rows[i], kept[j]): put_in(value)
                for (i, j), value in matrix.todok().items()
                if i in rows and j in kept and put_in(value) != 0
            }
            assert surviving == direct[key].todok()


def scalar_products(over, order):
    """The paper's section 2: a ladder is the path of octets with f vertices, in its own order of
    the gluons; 6j blocks recouple it to the order of the basis."""
    n, target = len(order), Partons(len(order)).chain_order
    [path] = [
        path
        for path in paths.basis_paths(Partons(n), over.nc, False)
        if all(vertex.degree == 1 and vertex.end == path[0].end for vertex in path[1:-1])
    ]
    norm = sqrt(over, (2 * over.colours) ** (n - 2) * (over.colours**2 - 1))
    vector, order = {path: norm}, list(order)
    while swaps := [i for i in range(n - 1) if target.index(order[i]) > target.index(order[i + 1])]:
        i = swaps[0]
        order[i : i + 2] = order[i + 1], order[i]
        vector = add_up(
            ((*path[:i], *pair, *path[i + 2 :]), value.times(amplitude))
            for path, value in vector.items()
            for pair, amplitude in wigner.swap(over, path[i], path[i + 1]).items()
        )
    components = paths.components(over, Partons(n), True)
    return add_up((components[p][0], value.times(components[p][1])) for p, value in vector.items())


@pytest.mark.parametrize(("n", "nc"), [(3, None), (4, None), (5, None), (6, 3), (6, 5)])
def test_both_routes_to_the_kinematic_factors_agree(n, nc):
    over = field(nc)
    by_products = [scalar_products(over, (1, *sigma, n)) for sigma in permutations(range(2, n))]
    assert ladder_matrix(over, Partons(n), public_orders(Partons(n), ()), True) == by_products


@pytest.mark.parametrize(
    ("n", "nc", "full"), [(5, 4, False), (6, 3, False), (5, 3, True), (7, 2, False)]
)
def test_kinematic_factors_have_the_overlaps_of_explicit_tensors(n, nc, full):
    factors = np.array(kinematic_factors(n, nc, full=full), float)
    sigmas = permutations(range(1, n - 1))
    ladders = np.array([reference.ladder((0, *sigma, n - 1), nc).ravel() for sigma in sigmas])
    assert_close(factors.T @ factors, (ladders.conj() @ ladders.T).real)


def test_six_j_blocks_build_a_representation_of_the_permutations():
    states = basis_paths(5, 3)

    def swap(position):
        matrix = sympy.zeros(len(states))
        for column, path in enumerate(states):
            start = path[position - 1][0] if position else "1"
            (middle, first), (end, second) = path[position : position + 2]
            inner, block = six_j(start, end, 3)
            for row, (one, between, two) in enumerate(inner):
                image = (*path[:position], (between, one), (end, two), *path[position + 2 :])
                matrix[states.index(image), column] = block[
                    row, inner.index((first, middle, second))
                ]
        return matrix

    a, b = swap(1), swap(2)
    assert (a * a).expand() == (b * b).expand() == sympy.eye(len(states))
    assert a != b
    assert (a * b * a).expand() == (b * a * b).expand()


@pytest.mark.parametrize("name", [5, *draw_channels(4), *draw_channels(5), *draw_channels(6, 0, 2)])
def test_mhv_factors_are_the_compiled_amplitudes(process, name):
    module = process(name)
    p = module.random_points(1, seed=3)[0]
    size = p[:, 0] + np.abs(p[:, 3])
    transverse = p[:, 1] + 1j * p[:, 2]
    spinors = np.where(p[:, 3] >= 0, [size, transverse], [transverse.conj(), size]) / np.sqrt(size)
    brackets = {
        angle(i + 1, j + 1): spinors[1, i] * spinors[0, j] - spinors[0, i] * spinors[1, j]
        for j in range(module.n)
        for i in range(j)
    }
    pairs = list(combinations(range(module.n, 0, -1), 2))
    helicities = [
        crossing(module.n) * [-1 if leg + 1 in pair else 1 for leg in range(module.n)]
        for pair in pairs
    ]
    allowed = [each for each in zip(pairs, helicities, strict=True) if module.m2(p, each[1])]
    assert allowed
    for negative, h in allowed[:: 1 if module.n < 6 else 3]:
        factors = mhv_kinematic_factors(name, 3, negative=negative)
        assert_close(module.amplitudes(p, h), [complex(x.xreplace(brackets)) for x in factors])


def test_the_order_and_signs_of_the_released_basis_stay():
    signs = np.sign(np.array(radiation_matrices(7, 4)[3].subs(TR, 1), float)).astype(int).tolist()
    digest = hashlib.sha256(repr((basis(7, 4), signs)).encode()).hexdigest()
    assert digest[:16] == "64f97b7fb3e1a384"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: basis(2), "from 3 to 12"),
        (lambda: basis(5, 1), "from 2 to 1000"),
        (lambda: basis(5.0), "integer"),
        (lambda: basis(12), "limit is 2,000,000"),
        (lambda: radiation_matrices(9), "limit is 10,000"),
        (lambda: kinematic_factors(8), "limit is 200,000"),
        (lambda: mhv_kinematic_factors(4, negative=(2, 2)), "two different"),
        (lambda: six_j("9", "8"), "no irrep"),
        (lambda: six_j("0", "8", 3), "does not exist"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
