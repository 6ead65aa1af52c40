"""The currents of a set of partons: which words are stored, and how the others follow.

Partons count from 0. Every order runs from 0 to 1, so that around the cycle 1 stands just before
0. Only the gluons after the quarks, or after those two, are freely permuted. All cubic vertices are
antisymmetric, so a set of k partons has at most (k-1)! independent currents.

A lepton pair is one more letter, the boson. It has no colour, and so no place in an order: a word
has it last, and stands for all diagrams in which one given line emits it.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations, product

import numpy as np

from ..helicities import Legs
from ..orders import full_orders

Word = tuple[int, ...]
Split = tuple[Word, Word]


def as_bits(word: Word) -> int:
    return sum(1 << parton for parton in word)


class Vocabulary:
    def __init__(self, legs: Legs, emitter: int = 0, pinned: bool = False) -> None:
        """If `pinned`, only for the orders in which parton 2, a gluon, comes first."""
        self.legs, self.partons, self.emitter = legs, legs.partons, emitter
        partons = legs.partons
        self.fixed, self.boson = partons.seed.n + pinned, partons.n
        self._last_in_place = 1 + pinned
        orders = full_orders(partons)
        orders = orders[orders[:, 1] == 2] if pinned else orders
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
        return tuple(next(new) if self.is_free(parton) else parton for parton in word)

    def is_free(self, parton: int) -> bool:
        return self.fixed <= parton < self.boson

    def parted(self, word: Word) -> tuple[Word, Word]:
        """Its partons, and the boson if it has that."""
        partons = tuple(parton for parton in word if parton != self.boson)
        return partons, (self.boson,) * (len(word) - len(partons))

    def pattern(self, word: Word) -> Word:
        """The first set that differs from this one only in the labels of permuted gluons."""
        return self.filled(tuple(sorted(word)), range(self.fixed, self.partons.n))

    def open_ends(self, word: Word) -> Word:
        """The quarks and antiquarks whose line leaves the set. With several it has no current."""
        fermions = [parton for parton in word if parton < 2 * self.partons.lines]
        return tuple(parton for parton in fermions if parton ^ 1 not in fermions)

    def has_current(self, word: Word) -> bool:
        partons, boson = self.parted(word)
        if boson and partons and all(parton // 2 != self.emitter for parton in partons):
            return False
        return len(self.open_ends(word)) <= 1

    def splits(self, word: Word) -> list[Split]:
        """The parts that a vertex joins to this word, left and right."""
        partons, boson = self.parted(word)
        splits = [(partons[:cut], partons[cut:]) for cut in range(1, len(partons))]
        if boson:
            splits = [way for a, b in splits for way in ((a + boson, b), (a, b + boson))]
            # Around its vertex the boson always stands after the antiquark and before the quark.
            for end in self.open_ends(partons):
                splits.append((partons, boson) if end % 2 else (boson, partons))
        return [split for split in splits if all(map(self.has_current, split))]

    def field(self, word: Word) -> str:
        ends = self.open_ends(word)
        return "gluon" if not ends else "top" if self.legs.tops and ends[0] < 2 else "quark"

    def width(self, word: Word) -> int:
        """The complex numbers in a current."""
        return 2 if self.field(word) == "quark" else 4

    def is_permuted(self, word: Word) -> bool:
        """Whether each of the set's words, or else its reverse, is part of some order."""
        return (
            self._last_in_place < min(word) < self.boson
            and sum(parton < self.fixed for parton in word) <= 2
        )

    def _stored(self, letters: Word) -> dict[Word, int]:
        """Numbers the words of these sorted letters whose currents are stored."""
        partons, boson = self.parted(letters)
        if not partons:
            words: list[Word] = [()]
        elif self.is_permuted(partons):
            words = [(partons[0], *rest) for rest in permutations(partons[1:])]
        else:
            gluons = [parton for parton in partons if parton >= self.fixed]
            arcs = sorted(self._arcs[self.pattern(partons)])
            words = [self.filled(*pair) for pair in product(arcs, permutations(gluons))]
        return {word + boson: number for number, word in enumerate(words)}

    def expand(self, word: Word) -> tuple[int, list[int]]:
        """The current of `word` as a sign times a sum of stored ones (Kleiss and Kuijf)."""
        numbers = self.stored(tuple(sorted(word)))
        if word in numbers:
            return 1, [numbers[word]]
        word, boson = self.parted(word)
        place = word.index(min(word))
        shuffles = _shuffles(word[:place][::-1], word[place + 1 :])
        return (-1) ** place, [numbers[word[place], *rest, *boson] for rest in shuffles]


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
