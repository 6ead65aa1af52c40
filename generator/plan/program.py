"""Linear maps with real coefficients, as sequences of short sums."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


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

    def finish(self, outputs: Iterable[Term]) -> Program:
        return Program(len(self.inputs), tuple(self._sums), tuple(outputs))


def _snap(factor: float) -> float:
    """Undo the rounding of a factor of +-1, so that it needs no multiplication."""
    return float(round(factor)) if abs(abs(factor) - 1) < 1e-15 else factor


@dataclass(frozen=True)
class Codelet:
    """A program to be written as straight-line code, with the place of each input and output."""

    program: Program
    reads: Sequence[int]
    writes: Sequence[int]


@dataclass(frozen=True)
class Tape:
    """A program as tables for an interpreter. The inputs are in the first slots.

    Each run holds equally long sums, as the slot of the result and then those of the terms.
    """

    runs: list[list[list[int]]]
    factors: list[float]  # of every term but the first
    outputs: list[Term]  # sources are slots
    slots: int


def record(program: Program) -> Tape:
    """Sort sums by length, so that branches are predictable, and reuse slots, to stay in cache."""
    level = [0] * program.inputs
    for terms in program.sums:
        level.append(1 + max(level[source] for _, source in terms))
    sums = dict(enumerate(program.sums, program.inputs))
    schedule = sorted(sums, key=lambda variable: (level[variable], len(sums[variable])))

    last_use = {source: variable for variable in schedule for _, source in sums[variable]}
    kept = {term.source for term in program.outputs}
    freed_by = defaultdict(list)
    for source, variable in last_use.items():
        if source not in kept:
            freed_by[variable].append(source)

    slot = {index: index for index in range(program.inputs)}
    slots = program.inputs
    free: list[int] = []
    runs: list[list[list[int]]] = []
    factors: list[float] = []
    for _, variables in groupby(schedule, key=lambda variable: len(sums[variable])):
        runs.append([])
        for variable in variables:
            free += [slot[source] for source in freed_by[variable]]
            if not free:
                free.append(slots)
                slots += 1
            slot[variable] = free.pop()
            runs[-1].append([slot[variable], *(slot[source] for _, source in sums[variable])])
            factors += [factor for factor, _ in sums[variable][1:]]
    outputs = [Term(factor, slot[source]) for factor, source in program.outputs]
    return Tape(runs, factors, outputs, slots)
