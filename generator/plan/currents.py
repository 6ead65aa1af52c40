"""Tables for off-shell currents that meet in the middle of each ordered amplitude.

With auxiliary fields every diagram is cubic, and has one vertex whose three branches each hold at
most half of the gluons. So only short currents are stored. At that vertex the two branches with the
fewest permuted gluons are joined once, and then meet every order of the third.

Gluons are numbered by their place in A(1, sigma, n), from 0; the first and the last stay put.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .orders import Indices, Words, all_orders, full_orders, letter_set, rank

Arc = tuple[int, ...]  # neighbouring places in the cyclic order
Shape = tuple[int, ...]  # an arc with its permuted places blanked
_PERMUTED = -1

_JOIN_OPERATIONS = 80
_MEETING_OPERATIONS = 16
_LOOK_AHEAD = 24
_CACHED_AMPLITUDES = 5040


class Run(NamedTuple):
    """`words` sums of `splits` pairs of currents each.

    The currents that the run stores, or that each of its words meets, come in sets of `orders`.
    If `reversal` is not 0, each set is followed by its reversed words, which are `reversal` times
    the same and need no work of their own.
    """

    words: int
    splits: int
    orders: int
    reversal: int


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
        joins = sum(run.words * run.splits for run in self.stored + self.central)
        meetings = sum(run.words * run.orders for run in self.central)
        return joins * _JOIN_OPERATIONS + meetings * _MEETING_OPERATIONS + 2 * len(self.targets)


class _Part(NamedTuple):
    run: Run
    pairs: Indices
    targets: Indices


def plan_currents(n: int) -> Currents:
    centres = _central_vertices(n)
    arcs = {arc for third, joined in centres.items() for pair in joined for arc in (third, *pair)}
    words = _Words(n, arcs)
    stored = [_stored_part(words, arc) for arc in words.arcs]

    # All vertices add to one cached block of the amplitudes before the next block is touched.
    central = []
    fixed = next(count for count in range(n) if math.factorial(n - 2 - count) <= _CACHED_AMPLITUDES)
    while centres:
        places = max(
            combinations(range(1, n - 1), fixed),
            key=lambda places: sum(set(places).isdisjoint(third) for third in centres),
        )
        blocks = [
            _central_parts(words, third, centres.pop(third), places)
            for third in list(centres)
            if set(places).isdisjoint(third)
        ]
        central += [part for block in zip(*blocks, strict=True) for part in block]

    gluons = [letter_set(words.one_order_each(arc)[:, arc]) for arc in words.arcs]
    targets = [part.targets for part in central]
    return Currents(
        np.concatenate([1 << np.arange(n), *gluons]).astype(np.uint16),
        tuple(part.run for part in stored),
        tuple(part.run for part in central),
        np.concatenate([part.pairs.ravel() for part in stored + central]).astype(np.uint16),
        np.concatenate([*targets, np.zeros(_LOOK_AHEAD, np.int64)]).astype(np.uint32),
    )


def _reversal(arc: Arc, n: int) -> int:
    """The sign that reversing a word gives its current, if that word is of the same shape."""
    if not 1 < len(arc) == _permuted(arc, n):
        return 0
    return 1 if len(arc) % 2 else -1


def _stored_part(words: "_Words", arc: Arc) -> _Part:
    orders, cuts, reversal = words.one_order_each(arc), range(1, len(arc)), _reversal(arc, words.n)
    computed = math.factorial(_permuted(arc, words.n))
    if reversal:
        orders, computed = orders[orders[:, arc[0]] < orders[:, arc[-1]]], computed // 2
    pairs = [words.number(orders, part) for cut in cuts for part in (arc[:cut], arc[cut:])]
    run = Run(len(orders), len(cuts), computed, reversal)
    return _Part(run, np.stack(pairs, axis=1), np.zeros(0, np.int64))


def _central_parts(
    words: "_Words", third: Arc, joined: list[tuple[Arc, Arc]], fixed_places: Arc
) -> list[_Part]:
    """One part for each choice of the gluons in `fixed_places`."""
    meetings = math.factorial(_permuted(third, words.n))
    block = words.number_of_letters(words.orders, fixed_places)
    rest = words.number_of_letters(words.orders, joined[0][0] + joined[0][1])
    targets = np.lexsort((words.number(words.orders, third), rest, block))
    orders = words.orders[targets[::meetings]]
    branches = [*(arc for pair in joined for arc in pair), third]
    pairs = np.stack([words.number(orders, arc) for arc in branches], axis=1)
    blocks = math.perm(words.n - 2, len(fixed_places))
    if reversal := _reversal(third, words.n):
        meetings //= 2
        targets = targets.reshape(-1, 2, meetings).transpose(0, 2, 1).ravel()
    run = Run(len(orders) // blocks, len(joined), meetings, reversal)
    parts = zip(np.split(pairs, blocks), np.split(targets, blocks), strict=True)
    return [_Part(run, *part) for part in parts]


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


@cache
def _reversed_last(length: int) -> Indices:
    """New numbers for all orders: first those that end above their start, then their reverses."""
    orders = all_orders(length)
    rising = orders[orders[:, 0] < orders[:, -1]]
    return np.argsort(rank(np.concatenate([rising, rising[:, ::-1]])))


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
        within = (
            _reversed_last(len(arc))[rank(letters)] if _reversal(arc, self.n) else rank(letters)
        )
        return sets * arrangements + within

    def number(self, orders: Words, arc: Arc) -> Indices:
        """The current of the gluons that each of `orders` has on `arc`."""
        if len(arc) == 1:
            return orders[:, arc[0]].astype(np.int64)
        return self._first[self._shape(arc)] + self.number_of_letters(orders, arc)

    def one_order_each(self, arc: Arc) -> Words:
        """An order that holds each word on `arc`, by the number of that word."""
        _, first = np.unique(self.number(self.orders, arc), return_index=True)
        return self.orders[first]
