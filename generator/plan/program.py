"""Linear maps with real coefficients, as sequences of short sums."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

PANEL_ROWS = 6  # of a matrix, applied together: that many complex sums fit in 16 vector registers


class Term(NamedTuple):
    """`factor` times the variable `source`."""

    factor: float
    source: int


ZERO = Term(0.0, 0)


@dataclass(frozen=True)
class Program:
    """The inputs are the first variables, and each sum defines the next one.

    The first factor of every sum is 1.
    """

    inputs: int
    sums: tuple[tuple[Term, ...], ...]
    outputs: tuple[Term, ...]

    @property
    def operations(self) -> int:
        """Multiply-adds for real inputs."""
        return sum(len(terms) - 1 for terms in self.sums) + len(self.outputs)

    def evaluate(self, inputs: Iterable[NDArray[np.float64]]) -> list[NDArray[np.float64]]:
        values = list(inputs)
        zero = np.zeros_like(values[0])
        for terms in self.sums:
            values.append(sum((factor * values[source] for factor, source in terms), zero))
        return [factor * values[source] for factor, source in self.outputs]


class Builder:
    """Records a program. Common factors are carried along and applied once, at the outputs."""

    def __init__(self, inputs: int) -> None:
        self.inputs = [Term(1.0, index) for index in range(inputs)]
        self._sums: list[tuple[Term, ...]] = []

    def add(self, terms: Iterable[tuple[float, Term]]) -> Term:
        """The sum of one or more weighted values."""
        scaled = sorted(
            (Term(weight * value.factor, value.source) for weight, value in terms),
            key=lambda term: -abs(term.factor),
        )
        if len(scaled) == 1:
            return scaled[0]
        common = scaled[0].factor
        self._sums.append(tuple(Term(_snap(factor / common), source) for factor, source in scaled))
        return Term(common, len(self.inputs) + len(self._sums) - 1)

    def add_nonzero(self, terms: Iterable[tuple[float, Term]]) -> Term:
        """The same, where any or all of them may be zero."""
        kept = [(weight, value) for weight, value in terms if weight * value.factor]
        return self.add(kept) if kept else ZERO

    def run(self, program: Program, inputs: Iterable[Term]) -> list[Term]:
        """Records another program, applied to these values."""
        values = list(inputs)
        for terms in program.sums:
            values.append(self.add_nonzero((factor, values[source]) for factor, source in terms))
        return [self.add_nonzero([(factor, values[source])]) for factor, source in program.outputs]

    def finish(self, outputs: Iterable[Term]) -> Program:
        results = tuple(outputs)  # which may still add sums
        return Program(len(self.inputs), tuple(self._sums), results)


def _snap(factor: float) -> float:
    """Undo the rounding of a factor of +-1, so that it needs no multiplication."""
    return float(round(factor)) if abs(abs(factor) - 1) < 1e-15 else factor


@dataclass(frozen=True)
class Codelet:
    """A program to be written as straight-line code, with the place of each input and output."""

    program: Program
    reads: Sequence[int]
    writes: Sequence[int]
