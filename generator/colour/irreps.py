"""Irreps of SU(Nc) as pairs of Young diagrams, and their products with a quark or a gluon.

The pair ([2], [1, 1]) is the highest weight (2, 0, ..., 0, -1, -1). Nc decides only which pairs
exist, so nothing here grows with it. `nc=None` stands for any large enough Nc.
"""

from __future__ import annotations

from collections import Counter
from functools import cache
from typing import NamedTuple

from .partons import Kind

Diagram = tuple[int, ...]


class Irrep(NamedTuple):
    quarks: Diagram
    antiquarks: Diagram

    @property
    def conjugate(self) -> Irrep:
        return Irrep(self.antiquarks, self.quarks)

    @property
    def charge(self) -> int:
        """The quark number of the partons that make it up."""
        return sum(self.quarks) - sum(self.antiquarks)

    @property
    def sort_key(self) -> tuple[int, Diagram, Diagram]:
        """Small irreps first, then long rows first: 1, 8, 27, 10, 10bar, 0."""
        return (
            sum(self.quarks),
            tuple(-row for row in self.quarks),
            tuple(-row for row in self.antiquarks),
        )

    def distance(self, other: Irrep) -> int:
        """No fewer partons lead from the one to the other."""
        return max(abs(sum(one) - sum(two)) for one, two in zip(self, other, strict=True))

    def exists(self, nc: int | None) -> bool:
        return nc is None or len(self.quarks) + len(self.antiquarks) <= nc


SINGLET = Irrep((), ())


class Box(NamedTuple):
    """A box added to a highest weight. Its content is `offset`, less Nc if `from_bottom`."""

    offset: int
    from_bottom: bool


def with_box(diagram: Diagram) -> dict[Diagram, int]:
    """The diagrams with one more box, each with the column minus the row of that box."""
    rows = (*diagram, 0)
    return {
        (*diagram[:row], length + 1, *diagram[row + 1 :]): length - row
        for row, length in enumerate(rows)
        if row == 0 or rows[row - 1] > length
    }


def without_box(diagram: Diagram) -> dict[Diagram, int]:
    """The diagrams with one box less, each with the column minus the row of that box."""
    rows = (*diagram, 0)
    return {
        tuple(filter(None, (*diagram[:row], length - 1, *diagram[row + 1 :]))): length - 1 - row
        for row, length in enumerate(diagram)
        if length > rows[row + 1]
    }


@cache
def times_quark(irrep: Irrep, nc: int | None) -> dict[Irrep, Box]:
    """The irreps in `irrep` x quark, each with the box that leads there."""
    boxes = {
        Irrep(quarks, irrep.antiquarks): Box(content, from_bottom=False)
        for quarks, content in with_box(irrep.quarks).items()
    } | {
        Irrep(irrep.quarks, antiquarks): Box(-content, from_bottom=True)
        for antiquarks, content in without_box(irrep.antiquarks).items()
    }
    return {larger: box for larger, box in boxes.items() if larger.exists(nc)}


@cache
def times_antiquark(irrep: Irrep, nc: int | None) -> tuple[Irrep, ...]:
    return tuple(larger.conjugate for larger in times_quark(irrep.conjugate, nc))


@cache
def times(irrep: Irrep, kind: Kind, nc: int | None) -> dict[Irrep, int]:
    """The irreps in `irrep` x a parton, in basis order, each with its multiplicity."""
    if kind == Kind.GLUON:
        tops = times_quark(irrep, nc)
        found = Counter(end for top in tops for end in times_antiquark(top, nc))
        found[irrep] -= 1  # quark x antiquark holds the U(1) too
    else:
        found = Counter(iter((times_quark if kind == Kind.QUARK else times_antiquark)(irrep, nc)))
    return {end: found[end] for end in sorted(+found, key=lambda end: end.sort_key)}


def times_gluon(irrep: Irrep, nc: int | None) -> dict[Irrep, int]:
    return times(irrep, Kind.GLUON, nc)
