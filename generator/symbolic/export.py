"""A derivation as JSON, LaTeX, Mathematica input, or numeric sparse matrices."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from gluonplet.runtime.files import written_whole
from gluonplet.runtime.shipped.contract import LEPTONS

from .derivation import Derivation
from .matrices import Matrix
from .printing import LATEX, MATHEMATICA, TEXT, Notation, printed

GLUON_FORMAT = 1
# A reader of format 1 would take the partons for n gluons.
QUARK_FORMAT = 2
# One of format 2 would look for every leg in the orders and the operators.
LEPTON_FORMAT = 3
_MOST_PARTONS_UPRIGHT = 7  # whose longest entries fit the width of a page
_LATEX_NAMES = {
    **{">": r"\to", "mu": r"\mu", "ta": r"\tau"},
    **{"ve": r"\nu_e", "vm": r"\nu_\mu", "vt": r"\nu_\tau"},
}


def _format(result: Derivation) -> int:
    if result.problem.channel.pair == LEPTONS:
        return LEPTON_FORMAT
    return QUARK_FORMAT if result.problem.partons.lines else GLUON_FORMAT


def _entries(matrix: Matrix, notation: Notation) -> Iterator[tuple[int, int, str]]:
    for row, column, value in matrix.entries():
        yield row, column, printed(notation, matrix.over, value, matrix.with_tr)


def _description(result: Derivation) -> dict[str, Any]:
    problem, channel = result.problem, result.problem.channel
    return {
        "generator": "gluonplet",
        "format": _format(result),
        **({"process": str(channel), "pdg": channel.pdg} if channel.lines else {}),
        "n": len(channel.pdg),
        "nc": problem.nc,
        "full": not problem.even,
        "basis": result.basis,
        "smaller_basis": result.smaller_basis,
        "orders": result.orders,
    }


def as_json(result: Derivation) -> Iterator[str]:
    def sparse(matrix: Matrix) -> dict[str, Any]:
        return {"shape": matrix.shape, "entries": list(_entries(matrix, TEXT))}

    operators = {f"{i},{j}": sparse(matrix) for (i, j), matrix in result.operators.items()}
    yield json.dumps(
        _description(result)
        | {
            "radiation": {emitter: sparse(matrix) for emitter, matrix in result.radiation.items()},
            "kinematic": None if result.kinematic is None else sparse(result.kinematic),
        }
        | ({"operators": operators} if operators else {})
    )


def as_mathematica(result: Derivation) -> Iterator[str]:
    def listed(items: Iterable[object]) -> str:
        return "{" + ", ".join(map(str, items)) + "}"

    def sparse(matrix: Matrix) -> str:
        rules = ",\n".join(
            f"  {listed([row + 1, column + 1])} -> {text}"
            for row, column, text in _entries(matrix, MATHEMATICA)
        )
        return f"SparseArray[{{\n{rules}}}, {listed(matrix.shape)}]"

    yield f"(* gluonplet, format {_format(result)}: {result.title} *)"
    if (channel := result.problem.channel).lines:
        yield f'process = "{channel}";'
        yield f"pdg = {listed(channel.pdg)};"
    yield f"multipletBasis = {listed(map(json.dumps, result.basis))};"
    yield f"smallerBasis = {listed(map(json.dumps, result.smaller_basis))};"
    for emitter, matrix in result.radiation.items():
        yield f"radiationMatrix[{emitter}] = {sparse(matrix)};"
    if result.kinematic is not None:
        yield f"gluonOrders = {listed(map(listed, result.orders))};"
        yield f"kinematicFactors = {sparse(result.kinematic)};"
    for (i, j), matrix in result.operators.items():
        yield f"colourOperator[{i}, {j}] = {sparse(matrix)};"


def _latex_of(word: str) -> str:
    """A word of a process."""
    stem = word.rstrip("~+-")
    symbol = _LATEX_NAMES.get(stem, stem)
    return rf"\bar{{{symbol}}}" if word[-1] == "~" else symbol + f"^{word[-1]}" * (word != stem)


def as_latex(result: Derivation) -> Iterator[str]:
    """One line for each entry, so that matrices of any size break over pages."""

    @cache
    def name(label: str) -> str:
        text = re.sub(r"(\d+)bar", r"\\overline{\1}", label).replace("+cc", r"+\text{c.c.}")
        return rf"\mathrm{{{text}}}"

    title = result.title
    yield f"% gluonplet, format {_format(result)}"
    if (channel := result.problem.channel).lines:
        yield f"% process {channel}, pdg {list(channel.pdg)}"
        formula = " ".join(map(_latex_of, str(channel).split()))
        title = title.replace(str(channel), f"${formula}$")
    page = "margin=15mm" + ",landscape" * (result.problem.partons.n > _MOST_PARTONS_UPRIGHT)
    yield from (r"\documentclass{article}", rf"\usepackage[{page}]{{geometry}}")
    yield from (r"\usepackage{amsmath}", r"\begin{document}")
    yield rf"\section*{{{title}}}"

    def section(kind: str, symbol: str, matrix: Matrix, columns: Sequence[str]) -> Iterator[str]:
        yield rf"\subsection*{{{kind} ${symbol}$}}"
        for row, column, text in _entries(matrix, LATEX):
            indices = rf"{name(result.basis[row])};\,{name(columns[column])}"
            yield rf"\[({symbol})_{{{indices}}} = {text}\]"

    for emitter, matrix in result.radiation.items():
        yield from section(
            "Radiation matrix", rf"\mathbf{{T}}_{{{emitter}}}", matrix, result.smaller_basis
        )
    for legs, matrix in result.operators.items():
        symbol = r"\cdot".join(rf"\mathbf{{T}}_{{{leg}}}" for leg in legs)
        yield from section("Colour operator", symbol, matrix, result.basis)
    if result.kinematic is not None:
        yield r"\subsection*{Kinematic factors}"
        orders = [",".join(map(str, order)) for order in result.orders]
        for row, found in groupby(_entries(result.kinematic, LATEX), key=lambda entry: entry[0]):
            terms = (rf"\left({text}\right) A({orders[column]})" for _, column, text in found)
            yield rf"\begin{{flushleft}}$A^{{{name(result.basis[row])}}} = {' + '.join(terms)}$"
            yield r"\end{flushleft}"
    yield r"\end{document}"


def write_text(lines: Iterator[str], path: Path) -> None:
    with written_whole(path) as file:
        file.writelines(f"{line}\n".encode() for line in lines)


def write_npz(result: Derivation, folder: Path, tr: float) -> None:
    import scipy.sparse

    number = cache(float)
    matrices = {f"T{emitter}": matrix for emitter, matrix in result.radiation.items()}
    if result.kinematic is not None:
        matrices["kinematic_factors"] = result.kinematic
    matrices |= {f"T{i}_T{j}": matrix for (i, j), matrix in result.operators.items()}
    folder.mkdir(exist_ok=True)
    for name, matrix in matrices.items():
        entries, factor = matrix.entries(), math.sqrt(tr) if matrix.with_tr else 1
        data = [factor * number(entry.value) for entry in entries]
        places = [entry.row for entry in entries], [entry.column for entry in entries]
        with written_whole(folder / f"{name}.npz") as file:
            scipy.sparse.save_npz(file, scipy.sparse.csr_array((data, places), matrix.shape))
    index = _description(result) | {"tr": tr, "matrices": list(matrices)}
    write_text(iter([json.dumps(index)]), folder / "index.json")
