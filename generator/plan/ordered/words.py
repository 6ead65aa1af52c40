"""The currents of a set of partons: which words are stored, and how the others follow.

Partons count from 0. Every order runs from 0 to 1, so that around the cycle 1 stands just before
0. Only the gluons after the quarks, or after those two, are freely permuted. All cubic vertices are
antisymmetric, so a set of k partons has at most (k-1)! independent currents.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations, product

import numpy as np

from ...colour.partons import Partons
from ..orders import full_orders

Word = tuple[int, ...]


def as_bits(word: Word) -> int:
    return sum(1 << parton for parton in word)


class Vocabulary:
    def __init__(self, partons: Partons) -> None:
        self.partons, self.fixed = partons, partons.seed.n
        orders = full_orders(partons)
        gluons = orders[orders >= self.fixed].reshape(len(orders), -1)
        # One order for each way to place the gluons among the others.
        self.skeletons: list[Word] = list(map(tuple, orders[(np.diff(gluons) > 0).all(1)].tolist()))
        self._arcs: dict[Word, set[Word]] = defaultdict(set)
        for order, start, size in product(self.skeletons, range(partons.n), range(1, partons.n)):
            arc = self.filled((order + order)[start : start + size], range(self.fixed, partons.n))
            self._arcs[self.pattern(arc)].add(arc)
        self.stored = cache(self._stored)

    def filled(self, word: Word, gluons: Word | range) -> Word:
        """With these in the places of its permuted gluons."""
        new = iter(gluons)
        return tuple(parton if parton < self.fixed else next(new) for parton in word)

    def pattern(self, word: Word) -> Word:
        """The first set that differs from this one only in the labels of permuted gluons."""
        return self.filled(tuple(sorted(word)), range(self.fixed, self.partons.n))

    def open_ends(self, word: Word) -> Word:
        """The quarks and antiquarks whose line leaves the set. With several it has no current."""
        fermions = [parton for parton in word if parton < 2 * self.partons.lines]
        return tuple(parton for parton in fermions if parton ^ 1 not in fermions)

    def has_current(self, word: Word) -> bool:
        return len(self.open_ends(word)) <= 1

    def width(self, word: Word) -> int:
        """The complex numbers in a current."""
        return 2 if self.open_ends(word) else 4

    def is_permuted(self, word: Word) -> bool:
        """Whether each of the set's words, or else its reverse, is part of some order."""
        return min(word) > 1 and sum(parton < self.fixed for parton in word) <= 2

    def _stored(self, partons: Word) -> dict[Word, int]:
        """Numbers the words of these sorted partons whose currents are stored."""
        if self.is_permuted(partons):
            words = [(partons[0], *rest) for rest in permutations(partons[1:])]
        else:
            gluons = [parton for parton in partons if parton >= self.fixed]
            arcs = sorted(self._arcs[self.pattern(partons)])
            words = [self.filled(*pair) for pair in product(arcs, permutations(gluons))]
        return {word: number for number, word in enumerate(words)}

    def expand(self, word: Word) -> tuple[int, list[int]]:
        """The current of `word` as a sign times a sum of stored ones (Kleiss and Kuijf)."""
        numbers = self.stored(tuple(sorted(word)))
        if word in numbers:
            return 1, [numbers[word]]
        place = word.index(min(word))
        shuffles = _shuffles(word[:place][::-1], word[place + 1 :])
        return (-1) ** place, [numbers[word[place], *rest] for rest in shuffles]


def _shuffles(one: Word, other: Word) -> Iterator[Word]:
    if not (one and other):
        yield one + other
        return
    yield from ((one[0], *rest) for rest in _shuffles(one[1:], other))
    yield from ((other[0], *rest) for rest in _shuffles(one, other[1:]))


def up_to_reversal(partons: Word) -> list[Word]:
    """Of each word and its reverse, the one with its lowest parton nearer the front."""
    lowest = min(partons)
    return [
        word
        for word in permutations(partons)
        if (word.index(lowest), word) < (word[::-1].index(lowest), word[::-1])
    ]
