"""Gluon vertices, and the two local blocks that all else is made of: the swap and the splitting.

A gluon is a quark line and then an antiquark line, so a vertex is a sum of walks of two steps.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

from .irreps import Irrep, times_antiquark, times_gluon, times_quark
from .roots import Element, Field, Root, add_up, sqrt
from .steps import Walk, content, cross, dimension, weight


class Vertex(NamedTuple):
    """A gluon that takes the irrep `start` to `end`.

    `degree` is 0 if the two differ. Otherwise it counts from 1: the paper's f-type vertex, then
    its d-type, and so on.
    """

    start: Irrep
    end: Irrep
    degree: int


Pair = tuple[Vertex, Vertex]


@cache
def vertices(start: Irrep, nc: int | None) -> tuple[Vertex, ...]:
    """The vertices that leave `start`, in basis order."""
    return tuple(
        Vertex(start, end, degree)
        for end, multiplicity in times_gluon(start, nc).items()
        for degree in (range(multiplicity, 0, -1) if end == start else [0])
    )


@cache
def lines(over: Field, vertex: Vertex) -> dict[Irrep, Root]:
    """The amplitude of each irrep between the quark and the antiquark line of `vertex`."""
    if vertex.degree:
        return _diagonal_vertices(over, vertex.start)[vertex.degree]
    above_end = times_quark(vertex.end, over.nc)
    return {top: over.one for top in times_quark(vertex.start, over.nc) if top in above_end}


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
def _vertices_through(over: Field, start: Irrep, top: Irrep, end: Irrep) -> dict[Vertex, Root]:
    return {
        vertex: lines(over, vertex)[top]
        for vertex in vertices(start, over.nc)
        if vertex.end == end and top in lines(over, vertex)
    }


def _as_gluons(over: Field, walks: dict[Walk, Root]) -> dict[Pair, Root]:
    """Project walks of four steps on pairs of gluons, which drops the U(1)s."""
    halfway = add_up(
        ((first, walk[2:]), value.times(amplitude))
        for walk, value in walks.items()
        for first, amplitude in _vertices_through(over, *walk[:3]).items()
    )
    return add_up(
        ((first, second), value.times(amplitude))
        for (first, rest), value in halfway.items()
        for second, amplitude in _vertices_through(over, *rest).items()
    )


@cache
def swap(over: Field, first: Vertex, second: Vertex) -> dict[Pair, Root]:
    """Exchange two neighbouring gluons: one column of a normalised Wigner 6j block."""
    walks: dict[Walk, Root] = {
        (first.start, top, first.end, next_top, second.end): one.times(other)
        for (top, one), (next_top, other) in product(
            lines(over, first).items(), lines(over, second).items()
        )
    }
    for position in (1, 0, 2, 1):
        walks = cross(over, walks, position)
    return _as_gluons(over, walks)


@cache
def insertion(over: Field, irrep: Irrep) -> tuple[Vertex, Root]:
    """All the gluons that make up `irrep` radiate together: an f-type vertex, and its amplitude.

    The square of that is twice the Casimir, which is the mean square of the contents.
    """
    square = sum(
        dimension(over, top) / dimension(over, irrep) * content(over, irrep, top) ** 2
        for top in times_quark(irrep, over.nc)
    )
    return Vertex(irrep, irrep, 1), sqrt(over, square).scaled(-1)


@cache
def split(over: Field, vertex: Vertex) -> dict[Pair, Root]:
    """Let a gluon radiate through i f: the pairs (emitter, new gluon) that take its place."""
    # The new gluon is attached to one of the emitter's two lines, minus to the other.
    one_side = _as_gluons(
        over,
        {
            (vertex.start, top, bottom, top, vertex.end): value.times(weight(over, top, bottom))
            for top, value in lines(over, vertex).items()
            for bottom in times_antiquark(top, over.nc)
        },
    )
    other_side = [
        (swapped, value.times(amplitude).scaled(-1))
        for pair, value in one_side.items()
        for swapped, amplitude in swap(over, *pair).items()
    ]
    return add_up([*one_side.items(), *other_side])
