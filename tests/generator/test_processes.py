"""The symbolic functions, given a process."""

from collections import defaultdict
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
import sympy

from gluonplet.generator import (
    TR,
    Nc,
    UsageError,
    angle,
    basis,
    basis_paths,
    kinematic_factors,
    mhv_kinematic_factors,
    radiation_matrices,
)
from gluonplet.generator.colour import paths
from gluonplet.generator.colour.counting import allowed_per_column, basis_size
from gluonplet.generator.colour.irreps import times_gluon
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.primitives import public_orders
from gluonplet.generator.colour.radiation import radiation_matrix
from gluonplet.generator.colour.roots import add_up, field
from gluonplet.runtime.shipped.channels import read_channel
from tests import reference
from tests.support import assert_close, crossing, with_beams

# For each number of lines and of partons: Nc = 3, and large Nc.
SIZES = {
    1: {
        4: (3, 3),
        5: (10, 11),
        6: (40, 53),
        7: (177, 309),
        8: (847, 2119),
        9: (4300, 16687),
        10: (22878, 148329),
    },
    2: {4: (2, 2), 5: (4, 4), 6: (13, 14), 7: (50, 64), 8: (217, 362), 9: (1024, 2428)},
    3: {6: (6, 6), 7: (17, 18), 8: (63, 78)},
    4: {8: (23, 24)},
}


def codes(n, lines):
    quarks = [sign * flavour for flavour in range(1, lines + 1) for sign in (1, -1)]
    return quarks + [21] * (n - 2 * lines)


@pytest.mark.parametrize(("lines", "n"), [(lines, n) for lines in SIZES for n in SIZES[lines]])
def test_sizes_are_as_counted_and_labels_are_distinct(lines, n):
    for nc, size in zip((3, None), SIZES[lines][n], strict=True):
        labels = basis(codes(n, lines), nc)
        assert len(labels) == len(set(labels)) == basis_size(Partons(n, lines), nc, False) == size
        if n < 9:
            assert len(set(basis_paths(codes(n, lines), nc))) == size


@pytest.mark.parametrize(
    "function", [basis, basis_paths, radiation_matrices, kinematic_factors, mhv_kinematic_factors]
)
def test_every_way_to_name_the_partons(function):
    assert function("g g > g g") == function([21] * 4) == function(np.array(4)) == function(n=4)
    assert function("u u~ > g") == function(np.array([2, -2, 21])) == function(n=(2, -2, 21))
    if function is not basis_paths:
        assert function("g g > g g", full=True) == function(4, full=True)
        assert function("u g > u g", full=True) == function("u g > u g")


@pytest.mark.parametrize(("n", "lines"), [(3, 1), (4, 1), (6, 1), (5, 2), (6, 2), (7, 3)])
def test_radiation_conserves_colour_and_has_the_casimir_as_its_norm(n, lines):
    over = field(None)
    matrices = [radiation_matrix(over, Partons(n, lines), i, False) for i in range(1, n)]
    for columns in zip(*matrices, strict=True):
        assert add_up(term for column in columns for term in column.items()) == {}
    for parton, matrix in enumerate(matrices):
        rows = defaultdict(list)
        for column, entries in enumerate(matrix):
            for row, value in entries.items():
                rows[row].append((column, value))
        gram = add_up(((i, j), a.times(b)) for row in rows.values() for i, a in row for j, b in row)
        casimir = over.colours - 1 / over.colours if parton < 2 * lines else 2 * over.colours
        assert gram == {(i, i): over.one.scaled(casimir) for i in range(len(matrix))}


@pytest.mark.parametrize(
    ("process", "smaller", "gluons", "quarks"),
    [
        ("g u > g u", "g u > u", [1], [2, 4]),
        ("g u > u d d~", "u d > u d", [], [2, 3, 4, 5]),
        ("u g > g g u", "u g > g u", [2, 3], [1, 5]),
    ],
)
def test_radiation_matrices_are_keyed_by_leg(process, smaller, gluons, quarks):
    matrices = radiation_matrices(process)
    assert list(matrices) == sorted(gluons + quarks)
    total = sum(matrices.values(), sympy.zeros(len(basis(process)), len(basis(smaller))))
    assert total.subs(Nc, 5).expand().is_zero_matrix
    for leg, matrix in matrices.items():
        casimir = TR * (2 * Nc if leg in gluons else Nc - 1 / Nc)
        for column in range(matrix.cols):
            assert sympy.cancel(sum(x**2 for x in matrix[:, column]) - casimir) == 0


@pytest.mark.parametrize(("n", "lines"), [(5, 1), (6, 1), (6, 2), (7, 3)])
def test_putting_in_nc_gives_that_result_on_the_vectors_that_survive(n, lines):
    process = codes(n, lines)
    symbolic = radiation_matrices(process) | {0: kinematic_factors(process)}
    for nc in (2, 3, 4):
        put_in = cache(lambda value, nc=nc: value.subs(Nc, nc))
        direct = radiation_matrices(process, nc) | {0: kinematic_factors(process, nc)}
        rows, columns = (
            {basis(each).index(label): i for i, label in enumerate(basis(each, nc))}
            for each in (process, process[:-1])
        )
        for key, matrix in symbolic.items():
            kept = columns if key else {j: j for j in range(matrix.cols)}
            surviving = {
                (rows[i], kept[j]): put_in(value)
                for (i, j), value in matrix.todok().items()
                if i in rows and j in kept and put_in(value) != 0
            }
            assert surviving == direct[key].todok()


@pytest.mark.parametrize(
    ("process", "nc"),
    [
        ("u u~ > g", 3),
        ("g u~ > g u~ g", 4),
        ("g g > g b b~ g", 2),
        ("u u > u u", 3),
        ("u g > d~ u d", 4),
        ("u u~ > g u~ g u", 3),
        ("u d > u d u u~", 4),
        ("u~ g > u~ u u~ u u~", 3),
        ("u d > d s~ u s c c~", 2),
    ],
)
def test_kinematic_factors_have_the_overlaps_of_explicit_tensors(process, nc):
    channel = read_channel(process)
    orders = public_orders(Partons(len(channel.pdg), channel.lines), channel.flavours)
    outgoing = reference.crossed(channel.pdg)
    in_legs = [[channel.legs[parton - 1] for parton in order] for order in orders]
    tensors = np.array([reference.colour_factor(order, outgoing, nc).ravel() for order in in_legs])
    factors = np.array(kinematic_factors(process, nc), float)
    assert_close(factors.T @ factors, tensors.conj() @ tensors.T)


@pytest.mark.parametrize("process", ["g u > g u g", "u d~ > d~ u", "u u > u g u", "g u~ > u u~ u~"])
def test_mhv_factors_square_to_the_feynman_diagrams(process):
    pdg = read_channel(process).pdg
    n = len(pdg)
    p = with_beams(np.random.default_rng(n).normal(size=(n - 2, 3)))
    size, transverse = p[:, 0] + np.abs(p[:, 3]), p[:, 1] + 1j * p[:, 2]
    spinors = np.where(p[:, 3] >= 0, [size, transverse], [transverse.conj(), size]) / np.sqrt(size)
    brackets = {
        angle(i + 1, j + 1): spinors[1, i] * spinors[0, j] - spinors[0, i] * spinors[1, j]
        for i, j in combinations(range(n), 2)
    }
    found, expected = [], []
    for negative in combinations(range(1, n + 1), 2):
        amplitudes = mhv_kinematic_factors(process, 3, negative=negative)
        helicity = crossing(n) * [-1 if leg in negative else 1 for leg in range(1, n + 1)]
        found.append(sum(abs(complex(x.xreplace(brackets))) ** 2 for x in amplitudes))
        expected.append(reference.m2(p, pdg, 3, helicity))
        assert amplitudes.is_zero_matrix or expected[-1] > 0
    assert_close(np.array(found), expected)


def test_the_phases_of_mhv_factors():
    # The orders are (2, 3, 4, 1) and (2, 4, 3, 1), and legs 2 and 4 are negative.
    i, factors = sympy.I, kinematic_factors("u u~ > g g", 3)
    numerator = i * angle(2, 4) ** 3 * angle(1, 4) / angle(1, 2)
    ordered = [
        -numerator / (angle(2, 3) * angle(3, 4) * angle(1, 4)),
        numerator / (angle(2, 4) * angle(3, 4) * angle(1, 3)),
    ]
    difference = mhv_kinematic_factors("u u~ > g g", 3) - factors * sympy.Matrix(ordered)
    assert difference.expand().is_zero_matrix

    # The orders are (3, 2, 4, 1) and (3, 1, 4, 2), and the second has the Fermi sign.
    numerator, factors = i * angle(3, 4) ** 2, kinematic_factors("u u > u u", 3)
    ordered = [numerator / (angle(2, 4) * angle(1, 3)), -numerator / (angle(1, 4) * angle(2, 3))]
    difference = mhv_kinematic_factors("u u > u u", 3) - factors * sympy.Matrix(ordered)
    assert difference.expand().is_zero_matrix


@pytest.mark.parametrize("partons", [Partons(6, 1), Partons(7, 2)])
def test_allowed_entries_by_listing_paths(partons):
    def read(path, from_left):
        """Each irrep with its vertex, from one end of the chain."""
        return [(v.end, v.degree) for v in path] if from_left else [v[::2] for v in path[::-1]]

    def is_allowed(old, new, depth, half):
        changed = all(new[k][0] in times_gluon(old[k][0], 3) for k in range(depth, half))
        spectators = new[:depth] == old[:depth] and new[half + 1 :] == old[half:]
        return changed and spectators and new[half][0] == old[half - 1][0]

    old_paths, new_paths = (
        paths.basis_paths(each, 3, False) for each in (partons.smaller, partons)
    )
    counts = []
    for emitter, old in product(range(2, partons.n), old_paths):
        left, depth = emitter % 2, (emitter - 1) // 2
        half = partons.smaller.cut if left else partons.smaller.n - partons.smaller.cut
        counts.append(
            sum(is_allowed(read(old, left), read(new, left), depth, half) for new in new_paths)
        )
    assert allowed_per_column(partons, 3) == (sympy.Rational(sum(counts), len(counts)), max(counts))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: basis("u u~ g g"), "cannot read.*a valid process is"),
        (lambda: basis("u g > d g"), "breaks flavour"),
        (lambda: basis([11, -11, 6, -6]), "leptons together with tops"),
        (lambda: basis([2, -2, 21.5]), "list of PDG codes"),
        (lambda: basis("u u~ >"), "from 3 to 12"),
        (lambda: basis(codes(13, 1)), "from 3 to 12"),
        (lambda: basis("u g > u g", 1), "from 2 to 1000"),
        (lambda: basis(codes(12, 1)), "limit is 2,000,000"),
        (lambda: radiation_matrices("u d > u d"), "no gluon"),
        (lambda: radiation_matrices(codes(9, 1)), "16,687 basis vectors.*limit is 10,000"),
        (lambda: kinematic_factors("u u > u u g g g g"), "260,640 .* limit is 200,000"),
        (lambda: mhv_kinematic_factors("u d > u d s s~"), "no MHV amplitude"),
        (lambda: mhv_kinematic_factors("u g > u g", negative=(1, 1)), "two different legs"),
        (lambda: mhv_kinematic_factors("u g > u g", negative=(1, 5)), "from 1 to 4"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(UsageError, match=message):
        call()
