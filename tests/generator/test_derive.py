import json

import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.parsing.mathematica import parse_mathematica

from gluonplet.generator import TR, Nc, basis, kinematic_factors, radiation_matrices
from tests.support import assert_close


def test_prints_labels_entries_and_brackets(command):
    status, output, _ = command("derive", "--n", 4, "--mhv")
    assert status == 0
    assert "A(1,2,3,4)  -2*Nc\n" in output
    assert "T3: gluon 3 radiates gluon 4" in output
    assert "angle(1, 2)" in output


def test_three_gluons(command):
    assert "A(1,2,3)" in command("derive", "--n", 3, "--nc", 3)[1]


def test_json_holds_the_exact_matrices(command, tmp_path):
    assert command("derive", "--n", 5, "--json", tmp_path / "five.json")[0] == 0
    stored = json.loads((tmp_path / "five.json").read_text())
    assert (stored["format"], tuple(stored["basis"])) == (1, basis(5))
    pairs = [
        (stored["radiation"]["3"], radiation_matrices(5)[3]),
        (stored["kinematic"], kinematic_factors(5)),
    ]
    for listed, matrix in pairs:
        assert tuple(listed["shape"]) == matrix.shape
        assert len(listed["entries"]) == matrix.nnz()
        for row, column, text in listed["entries"]:
            assert (sympy.sympify(text, {"Nc": Nc, "TR": TR}) - matrix[row, column]).expand() == 0


def test_mathematica_and_latex_hold_every_entry(command, tmp_path):
    files = tmp_path / "four.m", tmp_path / "four.tex"
    assert command("derive", "--n", 4, "--mathematica", files[0], "--latex", files[1])[0] == 0
    factors = kinematic_factors(4).subs(Nc, 5)
    rules = files[0].read_text().split("kinematicFactors")[1].split("}, {6, 2}")[0].splitlines()[1:]
    assert len(rules) == factors.nnz()
    for rule in rules:
        place, value = rule.rstrip(",").split(" -> ")
        row, column = (int(index) - 1 for index in place.strip(" {}").split(","))
        assert parse_mathematica(value).subs("Nc", 5) == factors[row, column]
    latex = files[1].read_text()
    assert latex.count(r"\[") == sum(matrix.nnz() for matrix in radiation_matrices(4).values())
    assert latex.count("{") == latex.count("}")


def test_npz_and_plot(command, tmp_path):
    words = "--npz", tmp_path / "six", "--tr", 0.5, "--plot", tmp_path / "six.png"
    assert command("derive", "--n", 6, "--nc", 3, *words)[0] == 0
    matrix = scipy.sparse.load_npz(tmp_path / "six" / "T4.npz")
    assert matrix.shape == (75, 16)
    assert_close((matrix.T @ matrix).toarray(), 3 * np.eye(16))
    assert scipy.sparse.load_npz(tmp_path / "six" / "kinematic_factors.npz").shape == (75, 24)
    assert (tmp_path / "six.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--n", 9], "limit is 10,000"),
        (["--n", 8, "--npz", "somewhere"], "needs --nc"),
        (["--n", 8, "--json", "no/such/folder.json"], "no folder"),
        (["--n", 8, "--plot", "picture.doc"], "ending in"),
        (["--n", 8, "--mhv"], "limit is 200,000"),
    ],
)
def test_refuses_before_the_work(command, words, message):
    status, _, error = command("derive", *words)
    assert status == 2
    assert message in error


def test_info(command):
    status, output, _ = command("info", "--n", 10, "--nc", 3)
    assert status == 0
    assert {"107160", "106.4", "962", "362880", "40320"} <= set(output.split())
