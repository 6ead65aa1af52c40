"""The colour factor of each ordered amplitude, in the multiplet basis, by recursion.

A gluon couples to the summed charge of all that stands after it in the order, and so does the gluon
that ties a quark line on. For gluons alone that gives the ladders of Del Duca, Dixon and Maltoni,
i f^(1 a x) i f^(x b y) ...; with quarks, the factors of Johansson and Ochirov.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from itertools import pairwise

from .irreps import SINGLET
from .partons import Partons
from .paths import Column, components, paths_between
from .primitives import Order
from .radiation import radiation_matrix
from .roots import Element, Field, add_up, product, sqrt
from .steps import cross, weight
from .wigner import Vertex

# A product of Kronecker deltas: the antiquark that takes the colour of each quark.
Deltas = frozenset[tuple[int, int]]


def ladder_matrix(
    over: Field,
    partons: Partons,
    orders: Iterable[Order],
    even: bool,
    advance: Callable[[], None] = lambda: None,
) -> list[Column]:
    """One column for each order. `advance` is called after each."""
    matrix = cache(
        lambda n, emitter: radiation_matrix(over, Partons(n, partons.lines), emitter, even)
    )

    @cache
    def radiated(order: Order, emitter: int) -> Column:
        columns = matrix(len(order) + 1, emitter)
        return add_up(
            (row, product(entry, value))
            for column, value in ladder(order).items()
            for row, entry in columns[column].items()
        )

    @cache
    def ladder(order: Order) -> Column:
        if len(order) == partons.seed.n:
            return _seed(over, partons.seed, order)
        place = order.index(len(order))
        before, after = order[:place], order[place + 1 :]
        if not after:
            return {row: value.scaled(-1) for row, value in radiated(before, before[-1]).items()}
        return add_up(term for other in after for term in radiated(before + after, other).items())

    columns = []
    for order in orders:
        columns.append(ladder(order))
        advance()
    return columns


def _seed(over: Field, partons: Partons, order: Order) -> Column:
    if not partons.lines:
        return {0: sqrt(over, over.colours**2 - 1)}
    return add_up(
        (row, value.scaled(factor))
        for deltas, factor in _tied_lines(over, order).items()
        for row, value in _in_basis(over, partons, deltas).items()
    )


def _tied_lines(over: Field, order: Order) -> dict[Deltas, Element]:
    """Takes off an innermost bracket, and ties it on again by the Fierz identity."""
    if len(order) == 2:
        return {frozenset([(order[0], order[1])]): over.domain.one}
    place = next(i for i in range(2, len(order)) if order[i] % 2)
    antiquark, quark = order[place - 1 : place + 1]
    after = order[place + 1 :]
    tied: dict[Deltas, Element] = defaultdict(lambda: over.domain.zero)
    for deltas, factor in _tied_lines(over, order[: place - 1] + after).items():
        for start, end in deltas:
            charge = factor * ((end in after) - (start in after))
            tied[deltas - {(start, end)} | {(start, antiquark), (quark, end)}] += charge
            tied[deltas | {(quark, antiquark)}] -= charge / over.colours
    return {deltas: factor for deltas, factor in tied.items() if factor}


@cache
def _in_basis(over: Field, partons: Partons, deltas: Deltas) -> Column:
    """Nested deltas are the walks that come back the way they went. Then antiquarks cross."""
    lines = partons.lines
    walks = {}
    for path in paths_between(SINGLET, SINGLET, partons.chain, over.nc):
        walk = (SINGLET, *(vertex.end for vertex in path))
        if walk == walk[::-1]:
            walks[walk] = weight(over, SINGLET, walk[lines])
    antiquarks = [antiquark for _, antiquark in sorted(deltas, reverse=True)]
    while misplaced := [i for i in range(lines - 1) if antiquarks[i] < antiquarks[i + 1]]:
        i = misplaced[0]
        antiquarks[i : i + 2] = antiquarks[i + 1], antiquarks[i]
        walks = cross(over, walks, lines + i)
    rows = components(over, partons, False)
    return {
        rows[tuple(Vertex(start, end, 0) for start, end in pairwise(walk))][0]: value
        for walk, value in walks.items()
    }
