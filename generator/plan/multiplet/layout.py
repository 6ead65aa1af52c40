"""The basis as rows and columns: the left and the right halves of its paths."""

import math
from typing import NamedTuple

from ...colour import paths
from ...colour.irreps import SINGLET, Irrep
from ...colour.partons import Partons
from ...colour.paths import Path

_KINDS = 5


class Row(NamedTuple):
    """Where the paths that begin with one left half stand in the basis.

    The path (row, column) is `column.factors[kind]` times entry `offset + column.indices[kind]`.
    Kind 0 leads its vector; 1 and 2 are conjugates of such, with sign + and -; 3 and 4 are their
    own conjugates, with sign + and -. With quarks each path is a vector, of kind 0.
    """

    offset: int
    kind: int


class Column(NamedTuple):
    """The same for one right half, for each kind of row."""

    indices: tuple[int, ...]
    factors: tuple[float, ...]


class Layout:
    def __init__(self, partons: Partons, cut: int, nc: int | None) -> None:
        chain, self.even, self.nc = partons.chain, not partons.lines, nc
        self.left_kinds, self.right_kinds = chain[:cut], chain[cut:]
        lefts = [
            left
            for left in paths.left_halves(chain, cut, nc)
            if paths.right_halves(chain, left, nc)
        ]
        self.middles = list(dict.fromkeys(left[-1].end for left in lefts))
        self.columns: dict[Path, Column] = {}
        self.rows: dict[Path, Row] = {}
        widths = {middle: self._place_columns(middle) for middle in self.middles}
        offset = 0
        for left in lefts:
            image = paths.conjugate(left)
            if self.even and image.comparison > 0:
                self.rows[left] = Row(self.rows[image.path].offset, 1 if image.sign > 0 else 2)
                continue
            kind = 0 if image.comparison or not self.even else 3 if image.sign > 0 else 4
            self.rows[left] = Row(offset, kind)
            offset += widths[left[-1].end][kind]

    @property
    def spans(self) -> list[tuple[int, ...]]:
        """Each row, with the first of its `columns` and the end of them: all paths, in order."""
        numbers = {right: number for number, right in enumerate(self.columns)}
        rights = {middle: self.rights(middle) for middle in self.middles}
        ends = {key: (numbers[own[0]], numbers[own[-1]] + 1) for key, own in rights.items()}
        return [(*row, *ends[left[-1].end]) for left, row in self.rows.items()]

    def lefts(self, middle: Irrep) -> tuple[Path, ...]:
        return paths.paths_between(SINGLET, middle, self.left_kinds, self.nc)

    def rights(self, middle: Irrep) -> tuple[Path, ...]:
        return paths.paths_between(middle, SINGLET, self.right_kinds, self.nc)

    def _place_columns(self, middle: Irrep) -> dict[int, int]:
        """Fill in `columns`. Returns how many vectors a row of each leading kind has."""
        half = math.sqrt(0.5)
        rights = self.rights(middle)
        if not self.even:
            for index, right in enumerate(rights):
                self.columns[right] = Column((index,) * _KINDS, (1.0,) * _KINDS)
            return {0: len(rights)}
        mirror = {right: index for index, right in enumerate(self.rights(middle.conjugate))}
        leading: dict[int, dict[Path, int]] = {1: {}, -1: {}}
        for index, right in enumerate(rights):
            image = paths.conjugate(right)
            places = [(index, half)]
            places += [(mirror[image.path], sign * image.sign * half) for sign in (1, -1)]
            for sign, led in leading.items():
                if middle != middle.conjugate:
                    places.append((0, 0.0))
                elif image.comparison > 0:
                    places.append((led[image.path], sign * image.sign * half))
                elif image.comparison < 0 or image.sign == sign:
                    led[right] = len(led)
                    places.append((led[right], half if image.comparison else 1.0))
                else:
                    places.append((0, 0.0))
            self.columns[right] = Column(*zip(*places, strict=True))
        return {0: len(rights), 3: len(leading[1]), 4: len(leading[-1])}
