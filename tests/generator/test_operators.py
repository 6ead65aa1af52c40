"""T_i.T_j, exactly. The soft anomalous dimensions are those of Kidonakis, Oderda and Sterman, and
the gluons' cubic that of Dokshitzer and Marchesini."""

import json
from itertools import product

import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy import Matrix, Rational
from sympy.polys.matrices import DomainMatrix

from gluonplet.generator import TR, Nc, UsageError, colour_operators, radiation_matrices
from tests.support import codes_of

T, U, LAMBDA = sympy.symbols("T U lambda")
FIELD = sympy.QQ.frac_field(Nc, T, U, LAMBDA)
CF = (Nc**2 - 1) / (2 * Nc)


def is_zero(matrix):
    return not any(sympy.cancel(sympy.expand(entry)) for entry in matrix.values())


def characteristic(matrix):
    exact = DomainMatrix(
        [list(map(FIELD.from_sympy, row)) for row in matrix.tolist()], matrix.shape, FIELD
    )
    return sum(c * FIELD(LAMBDA) ** k for k, c in enumerate(exact.charpoly()[::-1]))


def with_split_roots(entry):
    split = sympy.expand_power_base(entry, force=True)
    return split.replace(
        lambda x: x.is_Pow and x.base.is_Pow, lambda x: x.base.base ** (x.base.exp * x.exp)
    )


def gamma(name, nc=None, **keywords):
    """With each basis vector scaled so that no root is left, which changes no eigenvalue."""
    found = colour_operators(name, nc, **keywords)
    w = {pair: Matrix(m).applyfunc(with_split_roots) for pair, m in found.items()}
    size, scales = w[1, 3].rows, {}
    while len(scales) < size:
        links = ((i, j, m[i, j]) for i, j, m in product(scales, range(size), w.values()))
        first = min(set(range(size)) - scales.keys()), sympy.S.One
        j, scale = next(((j, scales[i] * x) for i, j, x in links if x and j not in scales), first)
        scales[j] = scale
    w = {
        p: Matrix(size, size, lambda i, j, m=m: m[i, j] * scales[i] / scales[j])
        for p, m in w.items()
    }
    return -T * (w[1, 3] + w[2, 4]) - U * (w[1, 4] + w[2, 3])


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("u d > u d", [[2 * CF * T, CF * U / Nc], [2 * U, 2 * CF * U - (T + U) / Nc]]),
        (
            "u g > u g",
            [
                [(CF + Nc) * T, 0, U],
                [0, CF * T + Nc * U / 2, Nc * U / 2],
                [2 * U, (Nc**2 - 4) * U / (2 * Nc), CF * T + Nc * U / 2],
            ],
        ),
    ],
)
def test_anomalous_dimensions_with_quarks(name, published):
    assert characteristic(gamma(name)) == characteristic(Matrix(published))


@pytest.mark.parametrize(("nc", "full"), [(None, False), (None, True), (3, False)])
def test_the_cubic_of_four_gluons(nc, full):
    n = sympy.sympify(nc or Nc)
    b, x, y = (T - U) / (T + U), 1 / n, Rational(2, 3) - LAMBDA / (n * (T + U))
    cubic = (
        y**3 - (1 + 3 * b**2) * (1 + 3 * x**2) * y / 3 - 2 * (1 - 9 * b**2) * (1 - 9 * x**2) / 27
    )
    simple = (LAMBDA - n * T) * (LAMBDA - n * U) * (LAMBDA - n * (T + U))
    rest = cubic * (-n * (T + U)) ** 3 if nc is None else cubic / y * (n * (T + U)) ** 2
    assert characteristic(gamma(4, nc, full=full)) == FIELD.from_sympy(simple ** (1 + full) * rest)


@pytest.mark.parametrize(
    ("name", "nc"),
    [
        (3, None),
        (4, None),
        (6, 3),
        ("g d~ > g d~ g", 4),
        ("g d~ > g d~", None),
        ("u u > s u s~ u", None),
    ],
)
def test_they_are_symmetric_and_conserve_colour(name, nc):
    operators, codes = colour_operators(name, nc), codes_of(name)
    assert len(operators) == len(codes) * (len(codes) - 1) // 2
    assert all(i < j and matrix == matrix.T for (i, j), matrix in operators.items())
    for leg, code in enumerate(codes, 1):
        own = [matrix for pair, matrix in operators.items() if leg in pair]
        casimir = (Nc if code == 21 else CF).subs(Nc, nc or Nc)
        assert is_zero(sum(own, casimir * sympy.eye(own[0].rows)))


@pytest.mark.parametrize(("name", "larger"), [(5, 6), ("u g > g u", "u g > g u g")])
def test_they_are_overlaps_of_radiation_matrices(name, larger):
    radiation = {i: m.subs(TR, Rational(1, 2)) for i, m in radiation_matrices(larger, 3).items()}
    for (i, j), matrix in colour_operators(name, 3).items():
        assert is_zero(radiation[i].T * radiation[j] - matrix)


def test_too_large_a_size_is_refused():
    with pytest.raises(UsageError, match="for exact operators"):
        colour_operators(8, 3)


def test_derive_prints_and_exports_them_if_asked(command, tmp_path):
    words, expected = (
        ("derive", "--process", "u d > u d", "--nc", 3),
        colour_operators("u d > u d", 3),
    )
    assert "T1.T3, for TR = 1/2" in command(*words, "--operators")[1]
    exports = [
        word
        for kind in ("json", "latex", "mathematica", "npz")
        for word in (f"--{kind}", tmp_path / kind)
    ]
    assert command(*words, *exports)[0] == 0
    plain = json.loads((tmp_path / "json").read_text())
    assert command(*words, *exports, "--operators")[0] == 0
    found = json.loads((tmp_path / "json").read_text())
    entries = found.pop("operators")["1,4"]["entries"]
    assert found == plain
    assert {(i, j): sympy.sympify(text) for i, j, text in entries} == expected[1, 4].todok()
    stored = scipy.sparse.load_npz(tmp_path / "npz" / "T1_T4.npz").toarray()
    np.testing.assert_allclose(stored, np.array(expected[1, 4].tolist(), float), rtol=1e-15)
    assert "colourOperator[3, 4] = SparseArray" in (tmp_path / "mathematica").read_text()
    assert r"\mathbf{T}_{3}\cdot\mathbf{T}_{4}" in (tmp_path / "latex").read_text()
