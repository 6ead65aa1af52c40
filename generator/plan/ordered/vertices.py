"""Tables for next-to-MHV amplitudes from two MHV vertices (Cachazo, Svrcek and Witten).

A cut divides the partons in two; it is named by the side S without parton 0, as bits from 1 on.
Its term is made of the brackets <a P_S>, which many cuts share. Quark lines change only
the numerators, so these tables serve them too.
"""

import math
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from ...colour.partons import Partons
from ..orders import Words, full_orders, letter_set

Table = NDArray[np.uint16]


@dataclass(frozen=True)
class Vertices:
    """Bracket 0 is zero, and `brackets` has a row for each other one. The first n (n - 1) are
    (a n + j, j), where P is the parton j. The rest are sums of two earlier brackets.
    """

    n: int
    brackets: Table
    # [cut, a]: twice the bracket, plus 1 if it is minus <a P> of the side that a is on.
    bracket_of: Table
    # <ab> / (<a P><b P>), for a outside and b inside a cut, as (a n + b, bracket, bracket).
    edges: Table
    edge_of: Table  # [cut, a n + b]
    chords: Table  # for each order and each of its cuts: the cut, and its two edges

    @property
    def signs(self) -> Table:
        """For each cut, the lowest bits of `bracket_of`: one for each parton."""
        return np.array((self.bracket_of % 2) @ (1 << np.arange(self.n)), np.uint16)

    @property
    def setup_operations(self) -> int:
        """For one point, whatever the helicity."""
        return 20 * len(self.brackets) + 8 * len(self.edges) + 12 * math.factorial(self.n - 2)

    def sum_operations(self, block: int) -> int:
        """For each set of numerators, when `block` of them share the products of edges."""
        per_order: float = 4 * len(self.chords[0]) * (block + 1) / block + 4
        return round(per_order * math.factorial(self.n - 2))

    def operations(self, block: int, lines: int) -> int:
        """For each helicity."""
        return (6 + 9 * lines) * len(self.bracket_of) + self.sum_operations(block)


def _shorter(one: frozenset[int], other: frozenset[int]) -> frozenset[int]:
    return min(one, other, key=lambda part: (len(part), min(part)))


def _brackets(n: int) -> tuple[dict[tuple[int, frozenset[int]], int], list[tuple[int, int]]]:
    """The number of each <a P>, and the rows. Shorter sums come first, so that a vector of rows
    needs only earlier vectors.
    """
    numbers: dict[tuple[int, frozenset[int]], int] = {}
    rows = []
    for size, a in product(range(1, (n + 1) // 2), range(n)):
        others = frozenset(range(n)) - {a}
        for side in map(frozenset, combinations(sorted(others), size)):
            j = max(side)
            if size == 1:
                rows.append((a * n + j, j))
            elif side == _shorter(side, others - side):
                rows.append((numbers[a, side - {j}], numbers[a, frozenset([j])]))
            else:
                continue
            numbers[a, side] = len(rows)
    return numbers, rows


def plan_vertices(n: int) -> Vertices:
    everyone = frozenset(range(n))
    numbers, brackets = _brackets(n)
    bracket_of = np.zeros((2 ** (n - 1), n), np.uint16)
    edge_of = np.zeros((2 ** (n - 1), n * n), np.uint16)
    edges: list[tuple[int, int, int]] = []
    for size in range(2, n - 1):
        for inside in map(frozenset, combinations(range(1, n), size)):
            cut = sum(1 << (parton - 1) for parton in inside)
            outside = everyone - inside
            own, from_inside = {}, {}
            for a in range(n):
                # The shorter sum is the more accurate; and both terms with this spurious pole
                # must use the same number, or it would not cancel.
                side = _shorter(inside - {a}, outside - {a})
                own[a], from_inside[a] = numbers[a, side], side <= inside
                bracket_of[cut, a] = 2 * own[a] + (from_inside[a] != (a in inside))
            for a, b in product(sorted(outside), sorted(inside)):
                edge_of[cut, a * n + b] = len(edges)
                pair = a * n + b if from_inside[a] == from_inside[b] else b * n + a
                edges.append((pair, own[a], own[b]))
    return Vertices(
        n,
        np.array(brackets, np.uint16),
        bracket_of,
        np.array(edges, np.uint16),
        edge_of,
        chords_of(full_orders(Partons(n)), edge_of),
    )


def chords_of(words: Words, edge_of: Table) -> Table:
    n, orders = words.shape[1], words.astype(np.int64)
    chords = []
    for first, last in combinations(range(1, n), 2):
        if last - first < n - 2:
            cut = letter_set(words[:, first : last + 1]) >> 1
            entering = edge_of[cut, orders[:, first - 1] * n + orders[:, first]]
            leaving = edge_of[cut, orders[:, (last + 1) % n] * n + orders[:, last]]
            chords.append((cut, entering, leaving))
    return np.array(chords, np.uint16).transpose(2, 0, 1)
