"""A derivation as text for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from gluonplet.runtime.shipped.contract import GLUON

from . import mhv
from .derivation import Derivation
from .matrices import Matrix
from .printing import TEXT, printed


def summary(result: Derivation) -> Iterator[str]:
    yield f"{result.title}: {len(result.basis)} vectors"
    yield _radiation_summary(result)
    if result.kinematic is None:
        yield f"no kinematic factors: {result.why_no_kinematic}"
    else:
        yield f"ordered amplitudes per vector: {result.kinematic.filled / len(result.basis):.1f}"
    if result.operators:
        filled = sum(matrix.filled for matrix in result.operators.values()) / len(result.operators)
        yield f"non-zero entries per column of T_i.T_j: {filled / len(result.basis):.1f}"


def _radiation_summary(result: Derivation) -> str:
    if not result.radiation:
        return "no radiation matrices: the process has no gluon"
    # The paper's average leaves out parton 1, which the recursion never lets radiate.
    legs = [leg for leg in result.radiation if leg != result.problem.leg(1)]
    filled = sum(result.radiation[leg].filled for leg in legs)
    names = [f"T{leg}" for leg in legs]
    which = ", ".join(names) if result.problem.partons.lines else f"{names[0]}..{names[-1]}"
    per_column = filled / len(legs) / len(result.smaller_basis)
    return f"non-zero entries per column of {which}: {per_column:.1f}"


def as_text(result: Derivation) -> Iterator[str]:
    problem = result.problem
    yield "\nBasis"
    yield from (f"  {index:>4}  {label}" for index, label in enumerate(result.basis))
    width = max(map(len, result.basis))

    def by_columns(matrix: Matrix, labels: Sequence[str]) -> Iterator[str]:
        for label, values in zip(labels, matrix.columns, strict=True):
            yield f"  from {label}"
            for row in sorted(values):
                text = printed(TEXT, matrix.over, values[row], matrix.with_tr)
                yield f"    {result.basis[row]:<{width}}  {text}"

    for leg, matrix in result.radiation.items():
        code = problem.channel.pdg[leg - 1]
        kind = "gluon" if code == GLUON else "quark" if code > 0 else "antiquark"
        yield f"\nT{leg}: {kind} {leg} radiates gluon {problem.leg(problem.partons.n)}"
        yield from by_columns(matrix, result.smaller_basis)
    for (i, j), matrix in result.operators.items():
        yield f"\nT{i}.T{j}, for TR = 1/2"
        yield from by_columns(matrix, result.basis)
    if result.kinematic is not None:
        yield "\nKinematic factors (those not listed are zero)"
        orders = [",".join(map(str, order)) for order in result.orders]
        for row, found in groupby(result.kinematic.entries(), key=lambda entry: entry.row):
            yield f"  {result.basis[row]}"
            for _, column, value in found:
                yield f"    A({orders[column]})  {printed(TEXT, result.kinematic.over, value)}"


def as_mhv_text(result: Derivation) -> Iterator[str]:
    problem, factors = result.problem, result.kinematic
    assert factors is not None
    a, b = mhv.negative_legs(problem)
    legs = f"legs {a} and {b} negative as outgoing"
    which = legs if problem.partons.lines else f"gluons {a} and {b} negative"
    yield f"\nMHV kinematic factors, {which}; angle(i, j) is <ij>"
    if problem.channel.pair:
        yield "C is the couplings and propagators of these helicities, and s the leptons' invariant"

    common, rests = mhv.ordered_amplitudes(problem, (a, b))
    signs, brackets = zip(*(rest.as_coeff_Mul() for rest in rests), strict=True)
    tails = [f"*{each}".replace("*1/", "/") for each in brackets]
    rows: list[list[str]] = [[] for _ in result.basis]
    for row, column, value in factors.entries():
        signed = value.scaled(int(signs[column]))
        rows[row].append(printed(TEXT, factors.over, signed) + tails[column])
    for label, terms in zip(result.basis, rows, strict=True):
        total = "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        yield f"  {label}  {common}*({terms[0]}{total})" if terms else f"  {label}  0"
