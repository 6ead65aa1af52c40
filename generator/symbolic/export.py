"""A derivation as text, JSON, LaTeX, Mathematica input, or numeric sparse matrices."""

import json
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import sympy

from gluonplet.runtime.files import written_whole

from . import TR, Nc, with_parke_taylor
from .derivation import Derivation, entries

FORMAT = 1

_plain = cache(str)
_mathematica = cache(sympy.mathematica_code)


@cache
def _latex(value: sympy.Expr) -> str:
    return str(sympy.latex(value, symbol_names={Nc: "N_c", TR: "T_R"}))


def summary(result: Derivation) -> Iterator[str]:
    yield f"{result.title}: {len(result.basis)} vectors"
    # The paper's average leaves out gluon 1, which the recursion never lets radiate.
    counts = [matrix.nnz() for emitter, matrix in result.radiation.items() if emitter > 1]
    per_column = sum(counts) / len(counts) / len(result.smaller_basis)
    yield f"non-zero entries per column of T2..T{result.n - 1}: {per_column:.1f}"
    if result.kinematic is None:
        yield f"no kinematic factors: {result.why_no_kinematic}"
    else:
        yield f"ordered amplitudes per vector: {result.kinematic.nnz() / len(result.basis):.1f}"


def as_text(result: Derivation) -> Iterator[str]:
    yield "\nBasis"
    yield from (f"  {index:>4}  {label}" for index, label in enumerate(result.basis))
    width = max(map(len, result.basis))
    for emitter, matrix in result.radiation.items():
        yield f"\nT{emitter}: gluon {emitter} radiates gluon {result.n}"
        for column, found in groupby(entries(matrix.T), key=lambda entry: entry.row):
            yield f"  from {result.smaller_basis[column]}"
            for _, row, value in found:
                yield f"    {result.basis[row]:<{width}}  {_plain(value)}"
    if result.kinematic is not None:
        yield "\nKinematic factors (those not listed are zero)"
        orders = [",".join(map(str, order)) for order in result.orders]
        for row, found in groupby(entries(result.kinematic), key=lambda entry: entry.row):
            yield f"  {result.basis[row]}"
            yield from (f"    A({orders[column]})  {_plain(value)}" for _, column, value in found)


def as_mhv_text(result: Derivation) -> Iterator[str]:
    yield f"\nMHV kinematic factors, gluons 1 and {result.n} negative; angle(i, j) is <ij>"
    amplitudes = with_parke_taylor(result.kinematic, result.n, 1, result.n)
    yield from (
        f"  {label}  {value}" for label, value in zip(result.basis, amplitudes, strict=True)
    )


def _description(result: Derivation) -> dict[str, Any]:
    return {
        "generator": "gluonplet",
        "format": FORMAT,
        "n": result.n,
        "nc": result.nc,
        "full": result.full,
        "basis": result.basis,
        "smaller_basis": result.smaller_basis,
        "orders": result.orders,
    }


def as_json(result: Derivation) -> Iterator[str]:
    def sparse(matrix: sympy.SparseMatrix) -> dict[str, Any]:
        listed = [[row, column, _plain(value)] for row, column, value in entries(matrix)]
        return {"shape": matrix.shape, "entries": listed}

    yield json.dumps(
        _description(result)
        | {
            "radiation": {emitter: sparse(matrix) for emitter, matrix in result.radiation.items()},
            "kinematic": None if result.kinematic is None else sparse(result.kinematic),
        }
    )


def as_mathematica(result: Derivation) -> Iterator[str]:
    def sparse(matrix: sympy.SparseMatrix) -> str:
        rules = ",\n".join(
            f"  {{{row + 1}, {column + 1}}} -> {_mathematica(value)}"
            for row, column, value in entries(matrix)
        )
        return f"SparseArray[{{\n{rules}}}, {{{matrix.rows}, {matrix.cols}}}]"

    def listed(items: Any) -> str:
        return "{" + ", ".join(items) + "}"

    yield f"(* gluonplet, format {FORMAT}: {result.title} *)"
    yield f"multipletBasis = {listed(map(json.dumps, result.basis))};"
    yield f"smallerBasis = {listed(map(json.dumps, result.smaller_basis))};"
    for emitter, matrix in result.radiation.items():
        yield f"radiationMatrix[{emitter}] = {sparse(matrix)};"
    if result.kinematic is not None:
        yield f"gluonOrders = {listed(listed(map(str, order)) for order in result.orders)};"
        yield f"kinematicFactors = {sparse(result.kinematic)};"


def as_latex(result: Derivation) -> Iterator[str]:
    """One line for each entry, so that matrices of any size break over pages."""

    def name(label: str) -> str:
        text = label.replace("10bar", r"\overline{10}").replace("+cc", r"+\text{c.c.}")
        return rf"\mathrm{{{text}}}"

    yield f"% gluonplet, format {FORMAT}"
    yield from (r"\documentclass{article}", r"\usepackage{amsmath}", r"\begin{document}")
    yield rf"\section*{{{result.title}}}"
    for emitter, matrix in result.radiation.items():
        yield rf"\subsection*{{Radiation matrix $\mathbf{{T}}_{{{emitter}}}$}}"
        for row, column, value in entries(matrix):
            indices = rf"{name(result.basis[row])};\,{name(result.smaller_basis[column])}"
            yield rf"\[(\mathbf{{T}}_{{{emitter}}})_{{{indices}}} = {_latex(value)}\]"
    if result.kinematic is not None:
        yield r"\subsection*{Kinematic factors}"
        orders = [",".join(map(str, order)) for order in result.orders]
        for row, found in groupby(entries(result.kinematic), key=lambda entry: entry.row):
            terms = (
                rf"\left({_latex(value)}\right) A({orders[column]})" for _, column, value in found
            )
            yield rf"\begin{{flushleft}}$A^{{{name(result.basis[row])}}} = {' + '.join(terms)}$"
            yield r"\end{flushleft}"
    yield r"\end{document}"


def write_text(lines: Iterator[str], path: Path) -> None:
    with written_whole(path) as file:
        file.writelines(f"{line}\n".encode() for line in lines)


def write_npz(result: Derivation, folder: Path, tr: float) -> None:
    import scipy.sparse

    number = cache(lambda value: float(value.subs(TR, tr)))
    matrices = {f"T{emitter}": matrix for emitter, matrix in result.radiation.items()}
    if result.kinematic is not None:
        matrices["kinematic_factors"] = result.kinematic
    folder.mkdir(exist_ok=True)
    for name, matrix in matrices.items():
        rows, columns, values = zip(*entries(matrix), strict=True)
        data = list(map(number, values))
        with written_whole(folder / f"{name}.npz") as file:
            scipy.sparse.save_npz(
                file, scipy.sparse.csr_array((data, (rows, columns)), matrix.shape)
            )
    index = _description(result) | {"tr": tr, "matrices": list(matrices)}
    write_text(iter([json.dumps(index)]), folder / "index.json")
