"""Vertices, and the two local blocks that all else is made of: the swap and the insertion.

A quark or an antiquark is one step of a walk. A gluon is a quark line and then an antiquark line,
so its vertex is a sum of walks of two steps.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

from .irreps import Irrep, times, times_gluon, times_quark
from .partons import Kind
from .roots import Element, Field, Root, add_up, sqrt
from .steps import Walk, content, cross, dimension, weight


class Vertex(NamedTuple):
    """A parton that takes the irrep `start` to `end`.

    `degree` is 0 if the two differ. Otherwise it counts from 1: the paper's f-type vertex, then
    its d-type, and so on.
    """

    start: Irrep
    end: Irrep
    degree: int

    @property
    def kind(self) -> Kind:
        return Kind(self.end.charge - self.start.charge)


Pair = tuple[Vertex, Vertex]


@cache
def vertices(start: Irrep, kind: Kind, nc: int | None) -> tuple[Vertex, ...]:
    """The vertices that leave `start`, in basis order."""
    return tuple(
        Vertex(start, end, degree)
        for end, multiplicity in times(start, kind, nc).items()
        for degree in (range(multiplicity, 0, -1) if end == start else [0])
    )


@cache
def as_walks(over: Field, vertex: Vertex) -> dict[Walk, Root]:
    start, end, degree = vertex
    if vertex.kind != Kind.GLUON:
        return {(start, end): over.one}
    if degree:
        tops = _diagonal_vertices(over, start)[degree]
        return {(start, top, end): amplitude for top, amplitude in tops.items()}
    above_end = times_quark(end, over.nc)
    return {(start, top, end): over.one for top in times_quark(start, over.nc) if top in above_end}


@cache
def _diagonal_vertices(over: Field, irrep: Irrep) -> list[dict[Irrep, Root]]:
    """sqrt(d(top)) P_k(content), for the polynomials orthonormal for that weight.

    Degree 0 is the U(1). Leading coefficients are positive.
    """
    tops = list(times_quark(irrep, over.nc))
    shares = {top: dimension(over, top) / dimension(over, irrep) for top in tops}
    found = []
    orthogonal: list[tuple[dict[Irrep, Element], Element]] = []
    for degree in range(len(tops)):
        values = {top: content(over, irrep, top) ** degree if degree else 1 for top in tops}
        for lower, lower_norm in orthogonal:
            overlap = sum(shares[top] * values[top] * lower[top] for top in tops) / lower_norm
            values = {top: values[top] - overlap * lower[top] for top in tops}
        norm = sum(shares[top] * values[top] ** 2 for top in tops)
        orthogonal.append((values, norm))
        unit = sqrt(over, norm).scaled(1 / norm)
        found.append(
            add_up((top, weight(over, irrep, top).times(unit).scaled(values[top])) for top in tops)
        )
    return found


@cache
def _as_vertices(over: Field, walk: Walk) -> dict[Vertex, Root]:
    """Project a walk on a parton's vertices, which drops a gluon's U(1)."""
    return {
        vertex: as_walks(over, vertex)[walk]
        for vertex in vertices(walk[0], Kind(walk[-1].charge - walk[0].charge), over.nc)
        if vertex.end == walk[-1] and walk in as_walks(over, vertex)
    }


@cache
def swap(over: Field, first: Vertex, second: Vertex) -> dict[Pair, Root]:
    """Exchange two neighbouring partons: one column of a normalised Wigner 6j block."""
    walks = {
        walk + onward[1:]: one.times(other)
        for (walk, one), (onward, other) in product(
            as_walks(over, first).items(), as_walks(over, second).items()
        )
    }
    passed, passing = (2 if vertex.kind == Kind.GLUON else 1 for vertex in (first, second))
    for line in range(passing):
        for position in reversed(range(line, line + passed)):
            walks = cross(over, walks, position)
    halfway = add_up(
        ((one, walk[passing:]), value.times(amplitude))
        for walk, value in walks.items()
        for one, amplitude in _as_vertices(over, walk[: passing + 1]).items()
    )
    return add_up(
        ((one, other), value.times(amplitude))
        for (one, rest), value in halfway.items()
        for other, amplitude in _as_vertices(over, rest).items()
    )


@cache
def casimir(over: Field, irrep: Irrep) -> Element:
    """T.T: the spread of the contents. Their mean belongs to the U(1)."""
    total, squares = (
        sum(
            dimension(over, top) / dimension(over, irrep) * content(over, irrep, top) ** power
            for top in times_quark(irrep, over.nc)
        )
        for power in (1, 2)
    )
    return squares - total**2 / over.colours


@cache
def insertion(over: Field, irrep: Irrep) -> dict[Vertex, Root]:
    """All the partons that make up `irrep` radiate together: an f-type vertex, unless a singlet."""
    if irrep not in times_gluon(irrep, over.nc):
        return {}
    return {Vertex(irrep, irrep, 1): sqrt(over, casimir(over, irrep)).scaled(-1)}


@cache
def split(over: Field, vertex: Vertex, gluon_first: bool) -> dict[Pair, Root]:
    """A parton radiates what the link after it does, less the link before.

    Gives the pairs that take its place: the new gluon after it, or before.
    """
    after = {(vertex, new): value for new, value in insertion(over, vertex.end).items()}
    before = {
        (new, vertex): value.scaled(-1) for new, value in insertion(over, vertex.start).items()
    }
    in_place, moved = (before, after) if gluon_first else (after, before)
    swapped = [
        (image, value.times(amplitude))
        for pair, value in moved.items()
        for image, amplitude in swap(over, *pair).items()
    ]
    return add_up([*in_place.items(), *swapped])
