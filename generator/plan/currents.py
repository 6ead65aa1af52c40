"""Tables for off-shell currents that meet in the middle of each ordered amplitude.

With auxiliary fields every diagram is cubic, and has one vertex whose three branches each hold at
most half of the gluons. So only short currents are stored. At that vertex the two branches with the
fewest permuted gluons are joined once, and then meet every order of the third.

Gluons are numbered by their place in A(1, sigma, n), from 0; the first and the last stay put.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from .orders import Indices, Words, full_orders, letter_set, rank

Arc = tuple[int, ...]  # neighbouring places in the cyclic order
Shape = tuple[int, ...]  # an arc with its permuted places blanked
_PERMUTED = -1

_JOIN_OPERATIONS = 80
_CONTRACT_OPERATIONS = 16
_LOOK_AHEAD = 24


@dataclass(frozen=True)
class Run:
    """`count` words with `splits` pairs of currents each, that each meet `meetings` currents."""

    count: int
    splits: int
    meetings: int


@dataclass(frozen=True)
class Currents:
    """Currents are numbered in the order they are computed, single gluons first."""

    gluons: NDArray[np.uint16]  # of each current, as bits
    stored: tuple[Run, ...]
    central: tuple[Run, ...]
    # For each word its pairs; for a central one, then the first of the currents that it meets.
    pairs: NDArray[np.uint16]
    targets: NDArray[np.uint32]  # for each meeting, the amplitude that it adds to
    look_ahead: int = _LOOK_AHEAD  # spare entries at the end of `targets`

    @property
    def operations(self) -> int:
        return sum(
            run.count * (run.splits * _JOIN_OPERATIONS + run.meetings * _CONTRACT_OPERATIONS)
            for run in self.stored + self.central
        )


def plan_currents(n: int) -> Currents:
    centres = _central_vertices(n)
    arcs = {arc for third, joined in centres.items() for pair in joined for arc in (third, *pair)}
    words = _Words(n, arcs)
    pairs, targets, stored, central = [], [], [], []

    for arc in words.arcs:
        orders = words.one_order_each(arc)
        cuts = range(1, len(arc))
        parts = [words.number(orders, part) for cut in cuts for part in (arc[:cut], arc[cut:])]
        pairs.append(np.stack(parts, axis=1).ravel())
        stored.append(Run(len(orders), len(cuts), 0))

    for third, joined in centres.items():
        meetings = math.factorial(_permuted(third, n))
        rest = words.number_of_letters(words.orders, joined[0][0] + joined[0][1])
        grouped = np.lexsort((words.number(words.orders, third), rest))
        orders = words.orders[grouped[::meetings]]
        parts = [words.number(orders, arc) for pair in joined for arc in pair]
        pairs.append(np.stack([*parts, words.number(orders, third)], axis=1).ravel())
        targets.append(grouped)
        central.append(Run(len(orders), len(joined), meetings))

    gluons = [1 << np.arange(n)] + [
        letter_set(words.one_order_each(arc)[:, arc]) for arc in words.arcs
    ]
    return Currents(
        np.concatenate(gluons).astype(np.uint16),
        tuple(stored),
        tuple(central),
        np.concatenate(pairs).astype(np.uint16),
        np.concatenate([*targets, np.zeros(_LOOK_AHEAD)]).astype(np.uint32),
    )


def _permuted(arc: Arc, n: int) -> int:
    return sum(0 < place < n - 1 for place in arc)


def _central_vertices(n: int) -> dict[Arc, list[tuple[Arc, Arc]]]:
    """The pairs of branches that meet each third one."""
    centres = defaultdict(list)
    for i, j, k in combinations(range(n), 3):
        branches = [tuple(range(i, j)), tuple(range(j, k)), (*range(k, n), *range(i))]
        # Gluon 0 weighs a little more, which breaks ties.
        if all(2 * len(arc) + (0 in arc) <= n for arc in branches):
            third = max(range(3), key=lambda index: _permuted(branches[index], n))
            centres[branches[third]].append((branches[third - 2], branches[third - 1]))
    return centres


class _Words:
    """Numbers the words of each shape, so that the orders of the same gluons are neighbours."""

    def __init__(self, n: int, needed: set[Arc]) -> None:
        self.n = n
        self.orders = full_orders(n)
        parts = {
            arc[start:stop]
            for arc in needed
            for start, stop in combinations(range(len(arc) + 1), 2)
            if stop - start > 1
        }
        by_length = sorted(parts, key=lambda arc: (len(arc), arc))
        # One arc of each shape, short ones first.
        self.arcs = list({self._shape(arc): arc for arc in by_length}.values())
        self._first: dict[Shape, int] = {}
        count = n
        for arc in self.arcs:
            self._first[self._shape(arc)] = count
            count += math.perm(n - 2, _permuted(arc, n))
        sizes = np.array([letters.bit_count() for letters in range(2**n)])
        permuted = np.arange(2**n) & (1 | 1 << n - 1) == 0
        self._set_number = np.zeros(2**n, np.int64)
        for size in range(n):
            members = permuted & (sizes == size)
            self._set_number[members] = np.arange(members.sum())

    def _shape(self, arc: Arc) -> Shape:
        return tuple(_PERMUTED if 0 < place < self.n - 1 else place for place in arc)

    def number_of_letters(self, orders: Words, arc: Arc) -> Indices:
        letters = orders[:, [place for place in arc if 0 < place < self.n - 1]]
        arrangements = math.factorial(letters.shape[1])
        sets: Indices = self._set_number[letter_set(letters)]
        return sets * arrangements + rank(letters)

    def number(self, orders: Words, arc: Arc) -> Indices:
        """The current of the gluons that each of `orders` has on `arc`."""
        if len(arc) == 1:
            return orders[:, arc[0]].astype(np.int64)
        return self._first[self._shape(arc)] + self.number_of_letters(orders, arc)

    def one_order_each(self, arc: Arc) -> Words:
        """An order that holds each word on `arc`, by the number of that word."""
        _, first = np.unique(self.number(self.orders, arc), return_index=True)
        return self.orders[first]
