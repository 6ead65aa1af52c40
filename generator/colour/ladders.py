"""The colour ladders of Del Duca, Dixon and Maltoni in the multiplet basis, by recursion.

The ladder of (1, a, b, ..., z) is i f^(1 a x) i f^(x b y) ... with z as its last index.
"""

from collections.abc import Callable
from functools import cache
from itertools import permutations

from .radiation import Column, radiation_matrix
from .roots import Field, add_up, product, sqrt


def ladder_matrix(over: Field, n: int, even: bool, advance: Callable[[], None]) -> list[Column]:
    """One column for each ladder (1, sigma, n). `advance` is called after each."""
    matrix = cache(lambda gluons, emitter: radiation_matrix(over, gluons, emitter, even))

    @cache
    def radiated(order: tuple[int, ...], emitter: int) -> Column:
        columns = matrix(len(order) + 1, emitter)
        return add_up(
            (row, product(entry, value))
            for column, value in ladder(order).items()
            for row, entry in columns[column].items()
        )

    @cache
    def ladder(order: tuple[int, ...]) -> Column:
        if len(order) == 2:
            return {0: sqrt(over, over.colours**2 - 1)}
        place = order.index(len(order))
        before, after = order[:place], order[place + 1 :]
        if not after:
            return {row: value.scaled(-1) for row, value in radiated(before, before[-1]).items()}
        # By colour conservation, a rung radiates as all the gluons beyond it do together.
        return add_up(term for gluon in after for term in radiated(before + after, gluon).items())

    columns = []
    for sigma in permutations(range(2, n)):
        columns.append(ladder((1, *sigma, n)))
        advance()
    return columns
