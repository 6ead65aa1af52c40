"""The words of one set of partons, as signed sums of the joins of its parts."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from ..orders import Words
from .words import Vocabulary, Word

Split = tuple[Word, Word]

# Multiply-adds of a join: for its two sets, for each left current, and for each pair of currents.
# By the widths of the two currents, where a single gluon has width 1.
_JOIN_OPERATIONS = {
    (1, 4): (15, 0, 20),
    (4, 4): (8, 16, 56),
    (1, 2): (11, 0, 8),
    (4, 2): (8, 10, 12),
    (2, 2): (10, 0, 20),
}


class Joins:
    """Each split joins all currents of its left part with all of its right part, once.

    `words` has the terms of each word: 2 x join, + 1 if it is subtracted. With `negated`, all signs
    are the other way.
    """

    def __init__(
        self, vocabulary: Vocabulary, words: Sequence[Sequence[Split]], negated: bool = False
    ) -> None:
        self._vocabulary = vocabulary
        self.partons = tuple(sorted(sum(words[0][0], ())))
        self.first_join: dict[Word, int] = {}  # by the left part
        self.count = self.operations = 0
        self.words = [
            [term ^ negated for split in splits for term in self._terms(*split)] for splits in words
        ]
        self.width = vocabulary.width(self.partons)
        self.operations += 2 * self.width * sum(map(len, self.words))

    @property
    def parts(self) -> list[Word]:
        """The left and right part of each split."""
        rights = [tuple(p for p in self.partons if p not in left) for left in self.first_join]
        return [*self.first_join, *rights]

    def _side(self, word: Word) -> tuple[int, ...]:
        """Gluons stand left of quarks, and those of antiquarks; then small sets go first."""
        ends = self._vocabulary.open_ends(word)
        return 1 + ends[0] % 2 if ends else 0, len(word), min(word)

    def _terms(self, left: Word, right: Word) -> list[int]:
        vocabulary = self._vocabulary
        swapped = self._side(right) < self._side(left)
        if swapped:
            left, right = right, left
        part = tuple(sorted(left))
        lefts, rights = len(vocabulary.stored(part)), len(vocabulary.stored(tuple(sorted(right))))
        if part not in self.first_join:
            self.first_join[part] = self.count
            self.count += lefts * rights
            single_gluon = len(left) == 1 and not vocabulary.open_ends(left)
            widths = 1 if single_gluon else vocabulary.width(left), vocabulary.width(right)
            setup, each_left, each = _JOIN_OPERATIONS[widths]
            self.operations += setup + lefts * (each_left + each * rights)
        (left_sign, ones), (right_sign, others) = vocabulary.expand(left), vocabulary.expand(right)
        subtracted = swapped != (left_sign != right_sign)
        return [
            2 * (self.first_join[part] + one * rights + other) + subtracted
            for one, other in product(ones, others)
        ]

    def labellings(self) -> Words:
        """For each set of this pattern, what each parton becomes. Order within the set is kept."""
        n = self._vocabulary.partons.n
        letters = range(self._vocabulary.fixed, n)
        inside = [gluon for gluon in letters if gluon in self.partons]
        old = inside + [gluon for gluon in letters if gluon not in inside]
        new = [
            (*chosen, *(gluon for gluon in letters if gluon not in chosen))
            for chosen in combinations(letters, len(inside))
        ]
        labels = np.tile(np.arange(n, dtype=np.int8), (len(new), 1))
        labels[:, old] = new
        return labels
