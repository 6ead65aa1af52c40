import json
import re

import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.parsing.mathematica import parse_mathematica

from gluonplet.generator import (
    TR,
    Nc,
    angle,
    basis,
    kinematic_factors,
    mhv_kinematic_factors,
    radiation_matrices,
)
from tests.support import assert_close

SYMBOLS = {"Nc": Nc, "TR": TR, "angle": angle}
GLUON_KEYS = {
    *("generator", "format", "n", "nc", "full"),
    *("basis", "smaller_basis", "orders", "radiation", "kinematic"),
}


def assert_holds(listed, matrix):
    """Equal squares and equal signs: an exact comparison that needs no rules for roots."""
    assert tuple(listed["shape"]) == matrix.shape
    assert len(listed["entries"]) == matrix.nnz()
    for row, column, text in listed["entries"]:
        value, expected = sympy.sympify(text, SYMBOLS), matrix[row, column]
        assert sympy.cancel(value**2 - expected**2) == 0
        assert (value * expected).subs({Nc: 7, TR: 1}).is_positive


@pytest.fixture
def exported(command, tmp_path):
    """The text of the file that `derive` writes in this format."""

    def run(export, *words):
        assert command("derive", *words, f"--{export}", tmp_path / export)[0] == 0
        return (tmp_path / export).read_text()

    return run


def test_prints_labels_entries_and_brackets(command):
    status, output, _ = command("derive", "--n", 4, "--mhv")
    assert status == 0
    assert "A(1,2,3,4)  -2*Nc\n" in output
    assert "T3: gluon 3 radiates gluon 4" in output
    assert "angle(1, 2)" in output


def test_three_gluons(command):
    assert "A(1,2,3)" in command("derive", "--n", 3, "--nc", 3)[1]


def test_prints_a_process_in_its_own_legs(command):
    status, output, _ = command("derive", "--process", "g u~ > g u~")
    assert status == 0
    assert output.startswith("g u~ > g u~, symbolic Nc, full basis: 3 vectors\n")
    assert re.findall("T.: (.*) radiates gluon 3", output) == [
        "gluon 1",
        "antiquark 2",
        "antiquark 4",
    ]
    assert set(re.findall(r"A\((.*?)\)", output)) == {"2,1,3,4", "2,3,1,4"}


@pytest.mark.parametrize("process", ["g g > g g g", "u g > g u", "u u~ > g u~ u"])
def test_printed_mhv_amplitudes_are_those_of_the_function(command, process):
    output = command("derive", "--process", process, "--nc", 3, "--mhv")[1]
    labels, texts = zip(
        *(line.split(maxsplit=1) for line in output.split("is <ij>\n")[1].splitlines()), strict=True
    )
    assert labels == basis(process, 3)
    brackets = {angle(i, j): i * j + j**3 for j in range(6) for i in range(j)}
    found = sympy.Matrix([sympy.sympify(text, SYMBOLS) for text in texts])
    assert (found - mhv_kinematic_factors(process, 3)).xreplace(brackets).expand().is_zero_matrix


def test_json_holds_the_exact_matrices(exported):
    stored = json.loads(exported("json", "--n", 5))
    assert stored.keys() == GLUON_KEYS
    assert (stored["format"], tuple(stored["basis"])) == (1, basis(5))
    assert_holds(stored["radiation"]["3"], radiation_matrices(5)[3])
    assert_holds(stored["kinematic"], kinematic_factors(5))


def test_json_of_a_process(exported):
    process = "u g > u u u~"
    stored = json.loads(exported("json", "--process", process))
    assert stored.keys() == GLUON_KEYS | {"process", "pdg"}
    assert (stored["format"], stored["n"], stored["full"]) == (2, 5, True)
    assert (stored["process"], stored["pdg"]) == (process, [2, 21, 2, 2, -2])
    assert tuple(stored["basis"]) == basis(process)
    assert tuple(stored["smaller_basis"]) == basis("u u > u u")
    assert stored["orders"] == [
        *([3, 5, 4, 2, 1], [3, 5, 2, 4, 1], [3, 2, 5, 4, 1]),
        *([3, 1, 4, 2, 5], [3, 1, 2, 4, 5], [3, 2, 1, 4, 5]),
    ]
    assert list(stored["radiation"]) == ["1", "3", "4", "5"]
    for leg, matrix in radiation_matrices(process).items():
        assert_holds(stored["radiation"][str(leg)], matrix)
    assert_holds(stored["kinematic"], kinematic_factors(process))


@pytest.mark.parametrize("export", ["json", "latex", "mathematica"])
def test_a_process_of_gluons_exports_what_n_does(exported, export):
    assert exported(export, "--process", "g g > g g") == exported(export, "--n", 4)


@pytest.mark.parametrize("process", ["g g > g g", "u u~ > g g", "u u > u u"])
def test_mathematica_and_latex_hold_every_entry(exported, process):
    factors = kinematic_factors(process).subs(Nc, 5)
    text = exported("mathematica", "--process", process)
    rules = re.findall(r"\{(\d+), (\d+)\} -> ([^,}]*)", text.split("kinematicFactors")[1])
    assert len(rules) == factors.nnz()
    for row, column, value in rules:
        assert parse_mathematica(value).subs("Nc", 5) == factors[int(row) - 1, int(column) - 1]
    latex = exported("latex", "--process", process)
    matrices = radiation_matrices(process).values() if "g" in process else []
    assert latex.count(r"\[") == sum(matrix.nnz() for matrix in matrices)
    assert latex.count(" A(") == factors.nnz()
    assert latex.count("{") == latex.count("}")


def test_mathematica_and_latex_name_the_process(exported):
    text = exported("mathematica", "--process", "u u~ > g g")
    assert text.startswith("(* gluonplet, format 2: ")
    assert 'process = "u u~ > g g";\npdg = {2, -2, 21, 21};' in text
    assert "gluonOrders = {{2, 3, 4, 1}, {2, 4, 3, 1}};" in text
    latex = exported("latex", "--process", "u u~ > g g")
    assert latex.startswith("% gluonplet, format 2\n% process u u~ > g g, pdg [2, -2, 21, 21]\n")
    assert r"\section*{$u \bar{u} \to g g$, symbolic Nc" in latex
    assert r"\mathrm{\overline{6},\overline{6}}" in latex


def test_npz_and_plot_of_a_process(command, tmp_path):
    process = "u g > u g g"
    words = "--npz", tmp_path, "--tr", 0.5, "--plot", tmp_path / "five.png"
    assert command("derive", "--process", process, "--nc", 3, *words)[0] == 0
    index = json.loads((tmp_path / "index.json").read_text())
    assert (index["format"], index["process"], index["pdg"]) == (2, process, [2, 21, 2, 21, 21])
    matrices = {f"T{leg}": matrix for leg, matrix in radiation_matrices(process, 3).items()}
    matrices["kinematic_factors"] = kinematic_factors(process, 3)
    assert index["matrices"] == list(matrices)
    for name, matrix in matrices.items():
        stored = scipy.sparse.load_npz(tmp_path / f"{name}.npz").toarray()
        assert_close(stored, np.array(matrix.subs(TR, 0.5), float))
    assert (tmp_path / "five.png").read_bytes().startswith(b"\x89PNG")


def test_a_process_without_gluons_has_only_kinematic_factors(command, tmp_path):
    words = "--process", "u d > u d", "--nc", 3
    status, output, _ = command("derive", *words)
    assert status == 0
    assert "no radiation matrices" in output
    assert "A(3,2,4,1)" in output
    assert command("derive", *words, "--npz", tmp_path, "--json", tmp_path / "all.json")[0] == 0
    stored = json.loads((tmp_path / "all.json").read_text())
    assert (stored["radiation"], stored["smaller_basis"]) == ({}, [])
    assert [path.name for path in tmp_path.glob("*.npz")] == ["kinematic_factors.npz"]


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
        ([], "one of the arguments --n --process is required"),
        (["--n", 4, "--process", "g g > g g"], "not allowed with"),
        (["--process", ""], "cannot read"),
        (["--process", "e+ e- > t t~"], "leptons together with tops"),
        (["--process", "u g > u g g g g g g"], "limit is 10,000"),
        (["--process", "u d > u d s s~ c c~ b b~ u u~"], "limit is 200,000"),
        (["--process", "u d > u d s s~", "--mhv"], "no MHV amplitude"),
        (["--process", "u d > u d", "--plot", "picture.png"], "has no gluon"),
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


def test_info_on_a_process(command):
    def rows(process):
        status, output, _ = command("info", "--process", process)
        assert status == 0
        return {line[:36].strip(): line[36:].split() for line in output.splitlines()[1:]}

    counts = rows("u u > u u g g g")
    assert counts["basis vectors"] == ["50", "64"]
    assert counts["colour flows, k (n-k-1)!"] == ["48", "48"]
    assert counts["primitive amplitudes, (n-2)!/k!"] == ["60", "60"]
    assert counts["pairings of equal flavours"] == ["2", "2"]
    assert "conjugation-even vectors" not in counts
    assert counts.keys() - rows("u d > u d").keys() == {
        "allowed entries per column, average",
        "allowed entries per column, most",
    }
    assert command("info", "--process", "g g > g g g") == command("info", "--n", 5)
    assert command("info", "--process", "u u > u d")[0] == command("info")[0] == 2
