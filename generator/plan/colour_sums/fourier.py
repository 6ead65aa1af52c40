"""The fast Fourier transform on the symmetric group, as codelets.

The transform of a function on the orders of k letters is one square matrix for each Young diagram,
in Young's orthogonal form; they are stored one after another, row by row. Level k combines k
transforms of k - 1 letters, one for each first letter. It sums in Maslen's order, from the bottom
of the tableaux up, which takes a few multiply-adds per entry whatever the size of the matrices.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...colour.irreps import Diagram, with_box, without_box
from ..program import Builder, Codelet, Term

Tableau = tuple[Diagram, ...]  # the diagrams that it grows through, from the empty one

# The 24 entries of the first four levels fit in registers, so those levels are one codelet.
_FUSED_LEVELS = 4


@cache
def diagrams(boxes: int) -> tuple[Diagram, ...]:
    if boxes == 0:
        return ((),)
    return tuple(dict.fromkeys(big for small in diagrams(boxes - 1) for big in with_box(small)))


@cache
def tableaux(diagram: Diagram) -> tuple[Tableau, ...]:
    if not diagram:
        return (((),),)
    return tuple((*start, diagram) for small in without_box(diagram) for start in tableaux(small))


@cache
def offsets(boxes: int) -> dict[Diagram, int]:
    """Where the matrix of each diagram begins."""
    sizes = [len(tableaux(diagram)) ** 2 for diagram in diagrams(boxes)]
    return {diagram: sum(sizes[:index]) for index, diagram in enumerate(diagrams(boxes))}


@dataclass(frozen=True)
class Level:
    """Each codelet runs on `columns` neighbouring columns of a block of `letters`! entries."""

    letters: int
    codelets: tuple[Codelet, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True)
class Transform:
    letters: int
    levels: tuple[Level, ...]

    @property
    def operations(self) -> int:
        """Multiply-adds for complex input."""
        return sum(
            2 * columns * codelet.program.operations * self._blocks(level)
            for level in self.levels
            for codelet, columns in zip(level.codelets, level.columns, strict=True)
        )

    def _blocks(self, level: Level) -> int:
        return math.factorial(self.letters) // math.factorial(level.letters)

    def apply(self, function: NDArray[np.float64]) -> dict[Diagram, NDArray[np.float64]]:
        """Run the codelets in numpy."""
        for level in self.levels:
            source = function.reshape(self._blocks(level), -1)
            function = np.empty_like(source)
            for codelet, columns in zip(level.codelets, level.columns, strict=True):
                results = codelet.program.evaluate(
                    source[:, start : start + columns] for start in codelet.reads
                )
                for start, result in zip(codelet.writes, results, strict=True):
                    function[:, start : start + columns] = result
        flat = function.ravel()
        sizes = {diagram: len(tableaux(diagram)) for diagram in diagrams(self.letters)}
        return {
            diagram: flat[start : start + sizes[diagram] ** 2].reshape(sizes[diagram], -1)
            for diagram, start in offsets(self.letters).items()
        }


def plan_transform(letters: int) -> Transform:
    fused = min(letters, _FUSED_LEVELS)
    return Transform(letters, (_fused(fused), *map(_level, range(fused + 1, letters + 1))))


def _level(letters: int) -> Level:
    codelets = []
    for small in diagrams(letters - 1):
        reads = _reads(letters, small)
        builder = Builder(len(reads))
        results = _combine(builder, small, builder.inputs)
        codelets.append(Codelet(builder.finish(results.values()), reads, list(results)))
    columns = tuple(len(tableaux(small)) for small in diagrams(letters - 1))
    return Level(letters, tuple(codelets), columns)


def _fused(letters: int) -> Level:
    size = math.factorial(letters)
    builder = Builder(size)
    values = builder.inputs
    for level in range(2, letters + 1):
        combined = {}
        for block in range(0, size, math.factorial(level)):
            for small in diagrams(level - 1):
                for start in range(block, block + len(tableaux(small))):
                    inputs = [values[start + place] for place in _reads(level, small)]
                    for place, value in _combine(builder, small, inputs).items():
                        combined[start + place] = value
        values = [combined[place] for place in range(size)]
    return Level(letters, (Codelet(builder.finish(values), range(size), range(size)),), (1,))


def _reads(letters: int, small: Diagram) -> list[int]:
    """The first column of the matrix of `small`, in each of the smaller transforms."""
    size = len(tableaux(small))
    return [
        first * math.factorial(letters - 1) + offsets(letters - 1)[small] + row * size
        for first in range(letters)
        for row in range(size)
    ]


def _combine(builder: Builder, small: Diagram, inputs: Sequence[Term]) -> dict[int, Term]:
    """The sum over i of s_i s_(i+1) ... s_(k-1) X_i for one column, by place in the result.

    A state is the result's tableau up to box i, and the input's from box i - 1 on.
    """
    letters, size = sum(small) + 1, len(tableaux(small))
    state: dict[tuple[Tableau, Tableau], Term] = {}
    for box in range(1, letters + 1):
        terms = defaultdict(list)
        for (new, old), value in state.items():
            for top, content in with_box(new[-1]).items():
                if top in with_box(old[1]):
                    distance = content - with_box(old[0])[new[-1]]
                    entry = 1 / distance if new[-1] == old[1] else math.sqrt(1 - distance**-2)
                    terms[(*new, top), old[1:]].append((entry, value))
        for row, tableau in enumerate(tableaux(small)):
            for top in with_box(tableau[box - 1]):
                value = inputs[(letters - box) * size + row]
                terms[(*tableau[:box], top), tableau[box - 1 :]].append((1.0, value))
        state = {key: builder.add(parts) for key, parts in terms.items()}

    results = {}
    for big in with_box(small):
        rows = tableaux(big)
        column = rows.index((*tableaux(small)[0], big))
        for row, tableau in enumerate(rows):
            results[offsets(letters)[big] + row * len(rows) + column] = state[tableau, (small,)]
    return results
