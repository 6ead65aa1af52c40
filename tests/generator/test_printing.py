"""Entries as a factor and one root."""

import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

from gluonplet.generator import TR, Nc
from gluonplet.generator.colour.partons import Partons
from gluonplet.generator.colour.radiation import radiation_matrix
from gluonplet.generator.colour.roots import field, sqrt, to_sympy
from gluonplet.generator.symbolic.printing import LATEX, MATHEMATICA, TEXT, printed

HALF = sympy.Rational(1, 2)


def root(nc, factor, radicand):
    over = field(nc)
    return over, sqrt(over, over.domain.convert(radicand)).scaled(over.domain.convert(factor))


@pytest.mark.parametrize(
    ("nc", "factor", "radicand", "text"),
    [
        (None, 1, 1, "1"),
        (None, -1, Nc + 1, "-sqrt(Nc + 1)"),
        (None, 3 - Nc, 1, "-(Nc - 3)"),
        (None, Nc - 3, 2, "(Nc - 3)*sqrt(2)"),
        (None, (Nc**2 - 1) ** 2 / (2 * Nc), 1, "(Nc**2 - 1)**2/(2*Nc)"),
        (None, 1 / (Nc - 2), 1 / (Nc - 2), "1/(Nc - 2)*sqrt(1/(Nc - 2))"),
        (None, -HALF, Nc * (Nc + 3) / (Nc + 2), "-1/2*sqrt(Nc*(Nc + 3)/(Nc + 2))"),
        (3, -HALF, 6, "-sqrt(3/2)"),
        (3, 3 * HALF**2, 5, "3/4*sqrt(5)"),
    ],
)
def test_text(nc, factor, radicand, text):
    assert printed(TEXT, *root(nc, factor, radicand)) == text


def test_each_notation():
    entry = *root(None, -1 / Nc**2, 2 * (Nc + 3) / (Nc**2 - 1)), True
    assert printed(TEXT, *entry) == "-1/Nc**2*sqrt(2*TR*(Nc + 3)/(Nc**2 - 1))"
    assert printed(MATHEMATICA, *entry) == "-1/Nc^2*Sqrt[2*TR*(Nc + 3)/(Nc^2 - 1)]"
    assert printed(LATEX, *entry) == (
        r"-\frac{1}{N_c^{2}} \sqrt{\frac{2 T_R \left(N_c + 3\right)}{N_c^{2} - 1}}"
    )


def test_derive_prints_as_the_paper_does(command):
    assert "  sqrt(2*Nc*TR/(Nc**2 - 1))\n" in command("derive", "--n", 4)[1]
    assert "  sqrt(3*TR/2)\n" in command("derive", "--n", 4, "--nc", 3)[1]


@pytest.mark.parametrize(
    ("partons", "nc"),
    [
        (Partons(5), None),
        pytest.param(Partons(6, 1), None, marks=pytest.mark.slow),
        (Partons(5), 1000),
    ],
)
def test_the_text_has_one_root_and_the_same_value_at_small_nc_too(partons, nc):
    over = field(nc)
    columns = radiation_matrix(over, partons, 3, False)
    for value in {value for column in columns for value in column.values()}:
        text, expected = printed(TEXT, over, value, True), to_sympy(over, value) * sympy.sqrt(TR)
        assert text.count("sqrt") == 1
        read = sympy.sympify(text, {"Nc": Nc, "TR": TR})
        for colours in (2, 3, 4):
            if (number := expected.xreplace({Nc: colours, TR: HALF})).is_finite:
                assert read.xreplace({Nc: colours, TR: HALF}) == number


def test_mathematica_reads_the_same_value():
    over, value = root(None, (3 - Nc) / (2 * Nc**2), 3 * (Nc + 1) / (Nc**2 - 4))
    read = parse_mathematica(printed(MATHEMATICA, over, value))
    assert read.subs("Nc", 5) == to_sympy(over, value).subs(Nc, 5)
