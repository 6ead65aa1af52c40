"""The figures that the paper prints."""

from itertools import pairwise, product

import pytest
import sympy

from gluonplet.generator import TR, Nc, basis, basis_paths, kinematic_factors, radiation_matrices
from gluonplet.generator.colour.counting import allowed_per_column, basis_size
from gluonplet.generator.colour.irreps import times_gluon
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.paths import basis_paths as vertex_paths
from tests.support import data

PAPER = data("paper_tables")
OPPOSITE_SIGN = {"20,27,27", "27,20,20"}  # as docs/paper.md says
GROUPS = {"nc3": 3, "large_nc": None}


def assert_printed(matrix, printed, n):
    ours = basis(n)
    assert sorted(ours) == sorted(PAPER["basis"][str(n)])
    expected = {}
    for row, column, text in printed:
        label = PAPER["basis"][str(n)][row]
        value = sympy.sympify(text, {"Nc": Nc, "TR": TR})
        expected[ours.index(label), column] = -value if label in OPPOSITE_SIGN else value
    assert matrix.todok().keys() == expected.keys()
    for place, value in expected.items():
        # Equal squares and equal signs: an exact comparison that needs no rules for roots.
        assert sympy.cancel(matrix[place] ** 2 - value**2) == 0
        assert (matrix[place] * value).subs({Nc: 7, TR: 1}).is_positive


def test_four_gluon_basis_is_in_the_papers_order():
    assert list(basis(4)) == PAPER["basis"]["4"]


@pytest.mark.parametrize("emitter", [2, 3, 4])
def test_radiation_matrices(emitter):
    assert_printed(radiation_matrices(5)[emitter], PAPER["radiation"][str(emitter)], 5)


@pytest.mark.parametrize("n", [4, 5])
def test_kinematic_factors(n):
    assert_printed(kinematic_factors(n), PAPER["kinematic"][str(n)], n)


@pytest.mark.parametrize("group", GROUPS)
def test_dimensions(group):
    nc = GROUPS[group]
    assert [basis_size(Partons(n), nc, even=False) for n in PAPER["n"]] == PAPER["dimension"][group]
    for n, size in PAPER["conjugation_even_dimension"][group].items():
        assert len(set(basis(int(n), nc))) == size


@pytest.mark.parametrize(("n", "nc"), list(product(range(3, 9), [2, 3, 4, None])))
def test_counting_agrees_with_building_and_labels_are_distinct(n, nc):
    assert len(set(basis(n, nc))) == basis_size(Partons(n), nc, even=True)
    assert (
        len(set(basis(n, nc, full=True)))
        == basis_size(Partons(n), nc, even=False)
        == len(basis_paths(n, nc))
    )


@pytest.mark.parametrize(("group", "index"), list(product(GROUPS, range(len(PAPER["n"])))))
def test_allowed_entries(group, index):
    n = PAPER["n"][index]
    allowed = allowed_per_column(Partons(n), GROUPS[group])
    assert allowed.largest == PAPER["allowed_per_column_max"][group][index]
    printed = PAPER["allowed_per_column_average"][group][index]
    if (group, n) == ("nc3", 12):  # the one figure that differs; see docs/paper.md
        assert (printed, round(allowed.average)) == (268, 373)
    else:
        assert round(float(allowed.average), 1 if printed < 100 else 0) == printed


def test_allowed_entries_by_listing_paths():
    n, cut = 6, 3
    old_paths = [[vertex.end for vertex in path] for path in vertex_paths(Partons(n - 1), 3, False)]
    new_paths = [[vertex.end for vertex in path] for path in vertex_paths(Partons(n), 3, False)]

    def count(old, new, depth, half):
        changed = all(new[k] in times_gluon(old[k], 3) for k in range(depth, half))
        return changed and new[:depth] == old[:depth] and new[half:] == old[half - 1 :]

    total = 0
    for old, new in product(old_paths, new_paths):
        for half, depths, step in ((cut, range(1, cut), 1), (n - 1 - cut, range(n - 1 - cut), -1)):
            old_read, new_read = old[:-1][::step], new[:-1][::step]
            for depth in depths:
                # Spectator vertices must be the same, and the irreps alone do not say so.
                same = [*pairwise(old_read[:depth]), *pairwise(old_read[half - 1 :])]
                vertices = sympy.prod(times_gluon(start, 3)[end] for start, end in same)
                total += sympy.Rational(count(old_read, new_read, depth, half), vertices)
    assert total / (len(old_paths) * (n - 2)) == allowed_per_column(Partons(n), 3).average


@pytest.mark.parametrize("n", [5, 6])
def test_nonzero_entries(n):
    matrices = radiation_matrices(n, full=True)
    average = sum(matrices[i].nnz() for i in range(2, n)) / (n - 2) / matrices[2].cols
    assert round(average, 1) == PAPER["nonzero_per_column_average_large_nc"][str(n)]


def test_ordered_amplitudes_per_vector():
    factors = kinematic_factors(6)
    assert (
        round(factors.nnz() / factors.rows, 1)
        == PAPER["ordered_amplitudes_per_vector_average"]["6"]
    )
